"""What stands above a table's data: titles, a header, or a header behind a comment mark."""

import re

from lwtools.files.links import Options, some
from lwtools.files.tables.cells import SAMPLE, Row, Table, trimmed
from lwtools.files.tables.grids import is_hollow
from lwtools.files.tables.headers import (
    TITLES,
    about_nodes,
    comment_words,
    counts,
    index_columns,
    named_ends,
    named_weight,
    usual_width,
)
from lwtools.files.tables.text import is_number

_CAPTIONS = ("table", "figure", "fig.", "example", "case")


def split_header(table: Table, rows: list[Row], options: Options) -> tuple[list[str], list[Row]]:
    """The header, if there is one, and the rows below it."""
    if options.header is not None:
        return (rows[0].cells, rows[1:]) if options.header else ([], rows)
    at = None if options.format == "matrix" else _names_ends_at(rows)
    if at is None:
        at = next((k for k in range(TITLES) if not _is_heading(rows[k:])), TITLES) - 1
        if at < 0 or is_title(rows[at:]):
            skip(table, rows[: at + 1])
            return [], trimmed(rows[at + 1 :])
    skip(table, rows[:at])
    header, *rows = trimmed(rows[at:])
    return header.cells, rows


def commented_header(table: Table) -> Row | None:
    """The header, if it starts with a comment mark, as in SNAP's files and those of numpy.savetxt."""
    rows = [row for row in table.rows if any(row.cells)] if table.comments else []
    if not rows or _names_ends_at(rows) is not None:
        return None
    for line, comment in table.comments[::-1][:TITLES]:
        # A comment cannot label more rows than it has characters.
        below = [row for row in rows[: SAMPLE + len(comment)] if row.line > line]
        if below and (cells := _as_header(table, line, comment, below)):
            return Row(line, [cells[0] or "#", *cells[1:]])
    return None


def _as_header(table: Table, line: int, comment: str, rows: list[Row]) -> list[str]:
    width, sides, words = usual_width(rows), [row.cells[0] for row in rows], comment_words(comment)
    delimited = [cell.strip(' "') for cell in comment.lstrip("#%/ ").split(table.delimiter or "\n")]
    marked = ["#", *words]  # the mark itself may be a matrix's corner, or head a column of row numbers
    for cells in (delimited, words, marked):
        if len(cells) == width == len(rows) + 1 > 2 and set(sides) == set(cells[1:]):
            return cells
    for cells in (delimited, words):
        if len(cells) == width and _names_columns(cells, rows, cells is delimited):
            return cells
    numbered = len(marked) == width and sides[0] == "1" and counts(sides) and "FromNodeId" not in words
    if not numbered or not _names_columns(marked, rows, False):
        return []
    if named_weight(marked) is None:
        raise ValueError(
            f"line {line} names one column too few: the first could number the rows, or the last could "
            "hold weights. Name every column."
        )
    return marked


def _names_columns(cells: list[str], rows: list[Row], delimited: bool) -> bool:
    """Prose splits into words too, so words must say more than delimited cells to pass for a header."""
    if any(map(is_number, cells)) or _is_heading(rows):
        return False
    weight, ends = named_weight(cells), named_ends(cells)
    if delimited:
        pair = len(cells) == 2 and about_nodes(cells)
        return bool(ends or pair or weight is not None or index_columns(cells, rows) or is_hollow(rows))
    if ends:
        return abs(ends[0] - ends[1]) == 1
    return weight is not None and about_nodes(cells[:weight] + cells[weight + 1 :])


def skip(table: Table, titles: list[Row]) -> None:
    if titles:
        text = [" ".join(row.cells).strip() for row in titles]
        table.notices.append(f"Skipped as a title, down to line {titles[-1].line}: {some(text, 3)}.")


def is_title(rows: list[Row]) -> bool:
    """Whether a heading is a title, and so not the names of the columns."""
    cells = rows[0].cells
    if len(cells) != usual_width(rows) or sum(map(bool, cells)) == 1 or cells[0].lower() in _CAPTIONS:
        return True
    words = " ".join(cells).split()
    sentence = words[0].istitle() and any(word.islower() for word in words[1:])
    return named_weight(cells) is None and (not cells[-1] or (_stands_apart(rows) and sentence))


def _names_ends_at(rows: list[Row]) -> int | None:
    """The row that names a source and a target column, unless those are the names of two nodes."""
    for k, (_, cells) in enumerate(rows[:TITLES]):
        ends = named_ends(cells)
        # A title such as "Flows from plant to store" splits into more words than there are columns.
        if ends and (sorted(ends) == [0, 1] or any(len(cells) <= len(row.cells) for row in rows[k + 1 :])):
            pair = {cells[end] for end in ends}
            usual = {name.lower() for name in pair} in ({"source", "target"}, {"from", "to"})
            if (usual and k == 0) or not any(pair & set(row.cells) for row in rows if row.cells != cells):
                return k
    return None


def _is_heading(rows: list[Row]) -> bool:
    """Whether the first row is words about the rest: its cells are of another kind, and recur nowhere."""
    if len(rows) < 2:
        return False
    cells, last = rows[0].cells, rows[-1].cells
    filled = [cell for cell in cells if cell]
    if not cells[0] and all(cells[1:]) and all(row.cells[0] for row in rows[1:]) and len(filled) > 1:
        # Either labels beside an empty corner, or a matrix whose zeros are blank, down its whole diagonal.
        written = len(set(filled)) == len(filled) and (rows[1].cells[0] == "0" or all(rows[1].cells[1:2]))
        return written or not (is_number(cells[1]) and is_number(last[0]))
    if is_number(filled[0]):  # a count of agents, or the numbers that pandas gives to columns
        named = not any(is_number(cell) for row in rows[1:] for cell in row.cells[:2])
        return len(cells) == 1 or (cells[0] == "0" and counts(cells) and named)
    if (weight := named_weight(cells)) is not None and is_number("".join(last[weight : weight + 1])):
        return True
    lead = {cell for cell in filled[:2] if not is_number(cell)}
    if any(lead & set(row.cells[:3]) for row in rows[1:]):
        return False
    if len(filled) == 1 or filled[0].lower() in _CAPTIONS or len(filled) > usual_width(rows):
        return True
    if len(lead) < 2:
        return False
    looks = {_look(name) for row in rows[1:SAMPLE] for name in row.cells[:2]}
    return (
        len(cells) != usual_width(rows)
        or any(
            cell and not is_number(cell) and is_number(below)
            for cell, below in zip(cells, last, strict=False)
        )
        or (_stands_apart(rows) and max(len(cell.split()) for cell in lead) > 2)
        or (about_nodes(filled) and _stem(filled[0]) != _stem(last[0]))
        or (len(rows) > 2 and all(len(cell) > 1 and _look(cell) not in looks for cell in lead))
    )


def _stands_apart(rows: list[Row]) -> bool:
    return len(rows) > 2 and rows[1].line - rows[0].line > rows[2].line - rows[1].line


def _stem(name: str) -> str:
    """What ``node1`` shares with ``node2``, and ``u`` with ``w``."""
    return re.sub(r"\d+$|\b\w$", "", name)


def _look(name: str) -> tuple[bool, bool, bool]:
    """Agents tend to be named alike: all numbered or lettered, all in capitals, or all in lower case."""
    return _stem(name) != name, name.isupper(), name[:1].islower()
