"""Turning typed text into checked notebook parameters.

Papermill only warns about a misspelled name and hands over lists as text, so nothing is left to it.
"""

import ast
import itertools
import json
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from lwtools.suite.notebooks import Notebook, suggestion

NETWORKS = ("network", "graph_a", "graph_b", "graph_c")
MAX_RUNS = 10_000  # each run keeps a megabyte or two, so this is already tens of gigabytes
WORDS = {"true": True, "false": False, "none": None, "null": None}


class Rule(NamedTuple):
    wanted: str
    accepts: Callable[[Any], bool]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308


def _is_vector(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_number, value))


def _is_network(value: object) -> bool:
    return bool(value) and (
        isinstance(value, str) or (isinstance(value, list) and all(map(_is_vector, value)))
    )


def _is_format(value: object) -> bool:
    from lwtools.network.reading import FORMATS  # loads SciPy, so only when a format is given

    return str(value).lower() in FORMATS


POSITIVE = Rule("a positive, finite number such as 0.5", lambda v: is_number(v) and v > 0)
BY_TYPE: dict[type, Rule] = {
    bool: Rule("true or false", lambda v: isinstance(v, bool)),
    int: Rule("a whole number, as its default is", lambda v: type(v) is int),
    float: Rule("a finite number such as 0.5", is_number),
    str: Rule("text", lambda v: isinstance(v, str)),
    **dict.fromkeys((list, tuple), Rule("a list such as [1, 2]", lambda v: isinstance(v, list))),
    dict: Rule("a dictionary such as {'a': 1}", lambda v: isinstance(v, dict)),
}
BY_NAME: dict[str, Rule] = {
    **dict.fromkeys(("gamma", "t_final", "step"), POSITIVE),
    "tau": Rule("a finite number, 0 or more", lambda v: is_number(v) and v >= 0),
    "seed": Rule("a whole number, 0 or more", lambda v: type(v) is int and v >= 0),
    "history": Rule("constant or zero", lambda v: v in ("constant", "zero")),
    **dict.fromkeys(
        ("x0", "v0"), Rule("a list of numbers such as [1, 0, -1]", lambda v: v is None or _is_vector(v))
    ),
    **dict.fromkeys(NETWORKS, Rule("a name, a file, or a matrix such as [[0, 1], [1, 0]]", _is_network)),
    **dict.fromkeys(("directed", "reverse", "largest_component"), BY_TYPE[bool]),
    **dict.fromkeys(("weight", "part"), Rule("a name, or none", lambda v: v is None or isinstance(v, str))),
    "format": Rule("one of those that `lwtools margin --format` takes", _is_format),
}


def parse(name: str, text: str, default: Any) -> Any:
    """The value that ``text`` means for a parameter. Text stays as typed wherever text is allowed."""
    rule = BY_NAME.get(name)
    if rule is None or not (default is None or rule.accepts(default)):  # a user's notebook may reuse a name
        rule = BY_TYPE.get(type(default), Rule("a value", lambda _: True))
    literal = _literal(text)
    if literal is None and default is None:
        return None
    # A file may be called 007 or 1e3, so text comes first; but not for a matrix, none, or an untyped value.
    untyped = default is None and name not in BY_NAME
    literal_first = untyped or literal is None or text.lstrip().startswith("[")
    readings: list[Any] = [literal, text] if literal_first else [text, literal]
    if is_number(literal) and literal == int(literal):
        readings.append(int(literal))  # 1e3 where a whole number is wanted
    for value in readings:
        if rule.accepts(value):
            return float(value) if isinstance(default, float) else value
    raise ValueError(f"{name} must be {rule.wanted}, not {text!r}.")


def _literal(text: str) -> Any:
    """A number, list, dictionary, truth value or None if the text spells one; otherwise the text."""
    if text.strip().lower() in WORDS:
        return WORDS[text.strip().lower()]
    for read in (int, float, json.loads, ast.literal_eval):
        try:
            with warnings.catch_warnings(action="ignore"):  # the compiler has opinions on file names
                value = read(text.strip())
            # Through JSON, so that tuples become lists, and sets, infinities and NaN are no values.
            return json.loads(json.dumps(value, allow_nan=False))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return text


def _check_names(names: Sequence[str], notebooks: Sequence[Notebook]) -> None:
    declared = sorted({name for notebook in notebooks for name in notebook.defaults})
    for name in names:
        if name not in declared:
            where = notebooks[0].name if len(notebooks) == 1 else "these notebooks"
            hint = suggestion(name, declared) if declared else "Assign it in a cell tagged `parameters`."
            raise ValueError(f"There is no parameter {name!r} in {where}. {hint}")
        if names.count(name) > 1:
            raise ValueError(f"The parameter {name} is given twice. Give it once.")


def assign(pairs: Sequence[tuple[str, str]], notebooks: Sequence[Notebook]) -> list[dict[str, Any]]:
    """For each notebook, the values of those ``(name, text)`` pairs that it declares."""
    _check_names([name for name, _ in pairs], notebooks)
    return [
        {
            name: parse(name, text, notebook.defaults[name])
            for name, text in pairs
            if name in notebook.defaults
        }
        for notebook in notebooks
    ]


def grid(axes: Sequence[str], notebook: Notebook) -> list[dict[str, Any]]:
    """Every combination of the ``NAME=V1,V2,...`` axes; the last axis changes fastest."""
    names, texts = [], []
    for axis in axes:
        name, _, values = axis.partition("=")
        names.append(name.strip())
        texts.append(list(_split(values)))
        if not all(texts[-1]):
            raise ValueError(
                f"--grid {axis!r} lacks a value. Write NAME=V1,V2,... as in --grid gamma=0.5,1,2"
            )
    _check_names(names, [notebook])
    if (runs := math.prod(map(len, texts))) > MAX_RUNS:
        raise ValueError(
            f"This grid has {runs:,} runs, and the limit is {MAX_RUNS:,}. Thin it, or split it up."
        )
    columns = []
    for name, column in zip(names, texts, strict=True):
        parsed = (parse(name, text, notebook.defaults[name]) for text in column)
        columns.append({json.dumps(value): value for value in parsed}.values())  # a repeated value runs once
    return [dict(zip(names, point, strict=True)) for point in itertools.product(*columns)]


def _split(text: str) -> Iterator[str]:
    """Cut at commas, but not inside a value that opens with a bracket or a quote."""
    pieces = iter(text.split(","))
    for piece in pieces:
        value = piece.lstrip()
        while _is_open(value):
            if (more := next(pieces, None)) is None:
                raise ValueError(f"The value {value!r} opens a bracket or a quote. Close it.")
            value += "," + more
        value = value.rstrip()
        yield value[1:-1] if value.startswith(("'", '"')) and value[-1] == value[0] else value


def _is_open(value: str) -> bool:
    if value.startswith(("'", '"')):
        return value.count(value[0]) == 1
    return value.startswith(("[", "(", "{")) and sum(map(value.count, "[({")) > sum(map(value.count, "])}"))
