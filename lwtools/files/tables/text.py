"""Bytes to text, and text to numbers and names, as people's programs save them."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from lwtools.files.links import MAX_ENTRIES, some

_MARKS = {  # UTF-32's mark begins with UTF-16's, so it is tried first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOK_ALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2212": "-", "\x0c": "\n"}
_LOOK_ALIKES |= dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)}
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_FRACTION = re.compile(r"([-+]?[0-9]+(?:\.[0-9]*)?)/([1-9][0-9]*(?:\.[0-9]*)?)")
_WORDS = {"true": 1.0, "false": 0.0}


def decode(data: bytes, notices: list[str]) -> str:
    """The text of a file, with plain line endings and without invisible characters."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding == "utf-8" and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError(f"the file is cut off, or is not {encoding}. Save it again as UTF-8.") from None
        if declared := re.match(rb"\s*<\?xml[^>]{0,80}encoding=.((?!utf)[\w-]+)", data, re.I):
            text = data.decode(declared[1].decode())
        else:
            # Byte by byte, so that a file pasted together from both encodings spells each name one way.
            text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS)
            notices.append("Not UTF-8, so read as Windows-1252. If names look wrong, save the file as UTF-8.")
    text = re.sub(r"\r{1,2}\n|\r", "\n", text.rstrip("\x00\x1a"))
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(
            f"this is a binary file of no known format, or text with a stray {control[0]!r} on line {line}. "
            "Save the network as CSV or GraphML."
        )
    for character, plain in _LOOK_ALIKES.items():
        text = text.replace(character, plain)
    return unicodedata.normalize("NFC", text)


def numbered(text: str) -> list[tuple[int, str]]:
    """The lines that are not empty, each with its number."""
    # Each cell becomes a Python string, so the count is bounded before any is made.
    if text.count("\n") > 2 * MAX_ENTRIES or max(map(text.count, ",;\t")) > 5 * MAX_ENTRIES:
        raise ValueError("the table is too large to read. Save the network as a sparse .npz or .mat file.")
    return [(k, line) for k, line in enumerate(text.split("\n"), 1) if line and not line.isspace()]


def words(line: str) -> list[str]:
    """Split at spaces, but not inside quotes."""
    if '"' not in line and "'" not in line:
        return line.split()
    return ["".join(found) for found in re.findall(r"\"([^\"]*)\"|'([^']{0,200})'(?!\S)|(\S+)", line)]


def is_number(cell: str) -> bool:
    """Unlike ``float``, this leaves ``Nan``, ``inf`` and ``1_000`` to be names."""
    return any(form.fullmatch(cell) for form in (_PLAIN, _GROUPED, _FRACTION)) or cell.lower() in _WORDS


def numbers(cells: Sequence[str], lines: Sequence[int], decimal: str = "") -> list[float]:
    """Weights from their cells. ``decimal`` is the mark to assume for ``1,250`` if no cell shows which."""
    distinct = dict.fromkeys(cells)
    shown = {_decimal_mark(cell) for cell in distinct} - {""}
    if not shown and decimal == ",":
        decimal = "" if any("." in cell for cell in distinct) else ","
    elif shown:
        decimal = shown.pop() if len(shown) == 1 else ""
    values = {}
    for cell in distinct:
        try:
            values[cell] = _number(cell, decimal)
        except ValueError as error:
            raise ValueError(f"line {lines[cells.index(cell)]}: the weight {some([cell])} {error}") from None
    return [values[cell] for cell in cells]


def doubtful_point(cells: Sequence[str]) -> str | None:
    """A cell such as ``1.250``, if no other cell shows whether its point is decimal."""
    distinct = dict.fromkeys(cells)
    return (
        None if any(map(_decimal_mark, distinct)) else next((c for c in distinct if c.count(".") == 1), None)
    )


def _decimal_mark(cell: str) -> str:
    """The decimal mark that this cell proves: ``0,5`` and ``1,000.5`` prove one, ``1,000`` does not."""
    if grouped := _GROUPED.fullmatch(cell):
        return grouped[2] or ""
    return "".join({",", "."} & set(cell)) if _PLAIN.fullmatch(cell) else ""


def _number(cell: str, decimal: str) -> float:
    if grouped := _GROUPED.fullmatch(cell):
        mark = grouped[1]
        if mark in ".," and not grouped[2] and cell.count(mark) == 1:
            if mark == "," and not decimal:
                raise ValueError(
                    f"could be {cell.replace(',', '.')} or {cell.replace(',', '')}. Write which."
                )
            if mark == (decimal or "."):
                return float(cell.replace(",", "."))
        return float(cell.replace(mark, "").replace(",", "."))
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    if fraction := _FRACTION.fullmatch(cell):
        return float(fraction[1]) / float(fraction[2])
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    raise ValueError("is not a finite number. Correct it; in an edge list, --unweighted ignores the weights.")


def integer(cell: str) -> int | None:
    """The integer in ``7``, ``7.0`` or ``7.0e+00``, which is how numpy.savetxt writes a node."""
    if cell.isdecimal() and len(cell) <= 40:
        return int(cell)
    if re.fullmatch(r"-?[0-9]{1,40}(?:[.,]0{1,2})?", cell):
        return int(re.split("[.,]", cell)[0])
    if re.fullmatch(r"-?[0-9]++(?:\.0*|\.?[0-9]*[eE][-+][0-9]{2})", cell) and float(cell).is_integer():
        return int(float(cell))
    return None


def names(cells: Sequence[str]) -> list[Any]:
    """Integers if every name is one; ``007`` and ``7`` are two names, so they stay text."""
    values = [None if re.match(r"-?0[0-9]", cell) else integer(cell) for cell in cells]
    return list(cells) if None in values else values


def labelled(ids: Sequence[str], labels: Sequence[str | None]) -> list[Any]:
    """Nodes go by their labels where that tells them all apart, else by their ids."""
    for cells in ([(label or "").strip() for label in labels], ids):
        if all(cells) and len(set(nodes := names(cells))) == len(ids):
            return nodes
    return list(ids)
