"""Finding, reading and handing out notebooks."""

import ast
import difflib
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from lwtools.resources import shipped


@dataclass(frozen=True)
class Notebook:
    """A notebook as it was when read, and the defaults in its ``parameters`` cell."""

    path: Path
    node: nbformat.NotebookNode
    defaults: dict[str, Any]

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def title(self) -> str:
        return title(self.node)


def title(node: nbformat.NotebookNode) -> str:
    """The first top-level heading, or nothing."""
    prose = (cell.source for cell in node.cells if cell.cell_type == "markdown")
    return next((line[2:].strip() for text in prose for line in text.splitlines() if line[:2] == "# "), "")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message: the nearest known word, if one is near, and then all of them."""
    known = list(known)
    nearest = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.5)
    return (f"Did you mean {nearest[0]!r}? " if nearest else "") + f"Choose from: {', '.join(known)}."


def find(names: Sequence[str | Path]) -> list[Notebook]:
    """Notebooks by path, folder, name (``11_table_1``, ``table_1``) or number; by default all of ours."""
    paths = [path for name in names or [shipped("notebooks")] for path in _paths(str(name))]
    return [read(path) for path in {path.resolve(): path for path in paths}.values()]


def _paths(name: str) -> list[Path]:
    path = Path(name)
    if path.is_file():
        return [path]
    if path.is_dir() and (inside := _notebooks_in(path)):
        return inside
    ours = _notebooks_in(shipped("notebooks"))
    for candidate in ours:
        number, _, topic = candidate.stem.partition("_")
        if name in (candidate.name, candidate.stem, topic) or name.zfill(2) == number:
            return [candidate]
    problem = f"The folder {name} holds no notebook" if path.is_dir() else f"There is no notebook {name!r}"
    hint = suggestion(path.stem, (candidate.stem for candidate in ours))
    raise ValueError(f"{problem}. Give the path of an .ipynb file, or a name. {hint}")


def _notebooks_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*.ipynb"))


def read(path: Path) -> Notebook:
    data = path.read_bytes()
    try:
        with warnings.catch_warnings(action="ignore"):  # about missing cell ids, which nbformat then adds
            node = nbformat.reads(data.decode("utf-8-sig"), as_version=4, capture_validation_error={})
        tagged = [cell.source for cell in node.cells if "parameters" in cell.metadata.get("tags", [])]
    except Exception as error:  # nbformat raises many kinds, depending on where the file goes wrong
        raise ValueError(f"{path} is not a notebook that Jupyter can open. Give an .ipynb file.") from error
    return Notebook(path, node, _defaults(tagged[0], path) if tagged else {})


def _defaults(source: str, path: Path) -> dict[str, Any]:
    """The cell's assignments, read without running it. A default that is no literal counts as None."""
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        raise ValueError(
            f"Line {error.lineno} of the parameters cell of {path} is not Python. "
            "Write one `name = value` a line."
        ) from error
    defaults = {}
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                try:
                    defaults[name] = ast.literal_eval(value)
                except ValueError:
                    defaults[name] = None
    return defaults


def copy_to(folder: Path) -> list[Path]:
    """Copy the notebooks that ``folder`` lacks, and return them. One that differs is left, and reported."""
    copied, changed = [], []
    for source in _notebooks_in(shipped("notebooks")):
        target, content = folder / source.name, source.read_bytes()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as file:
                file.write(content)
            copied.append(target)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != content:
                changed.append(source.name)
        except OSError as error:
            raise ValueError(f"Cannot write to {target}: {error.strerror}. Choose another folder.") from error
    if changed:
        raise ValueError(
            f"Not overwriting your changes in {folder}: {', '.join(changed)}. The others are in place. "
            "For fresh copies of these, rename yours or choose another folder."
        )
    return copied
