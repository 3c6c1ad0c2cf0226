"""The examples in docstrings are run, and every public name has one."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import lwtools as lw

PACKAGE = Path(lw.__file__).parent
WITH_EXAMPLES = [path for path in sorted(PACKAGE.rglob("*.py")) if b">>> " in path.read_bytes()]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.relative_to(PACKAGE).as_posix())
def test_the_examples_give_what_they_show(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    failed, tried = doctest.testmod(import_module(".".join(parts).removesuffix(".__init__")))
    assert tried > failed == 0


@pytest.mark.parametrize("name", lw.__all__)
def test_a_public_name_has_an_example(name):
    assert ">>> " in getattr(lw, name).__doc__
