"""Decide whether a table is a matrix or an edge list, and read it if it is a matrix."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lwtools.network.files.cells import Row, Table, padded, trimmed
from lwtools.network.files.edges import from_edge_table, is_declared
from lwtools.network.files.headers import TITLES, header_at, is_heading, named_weight, usual_width
from lwtools.network.files.links import Links, Options, check_size, some
from lwtools.network.files.matrices import from_matrix
from lwtools.network.files.text import integer, is_number, labelled, numbers

WIDEST_EDGES = 4  # source, target, weight and time: bare numbers in more columns are a matrix
SPARE_COLUMNS = 4  # beside a labelled matrix: its labels, and perhaps notes or sums
_TOTAL = re.compile(r"(grand )?totals?:?|sum|all|degree", re.I)
_ZEROS = ("", "-", "–", "—", ".")
_NO_SELF = ("na", "nan", "n/a", "x")  # what people put on a diagonal


def from_table(table: Table, options: Options) -> Links:
    rows = trimmed(table.rows)
    if not rows:
        raise ValueError("the file is empty, or holds only comments. Give it one link a line, such as 1,2.")
    for line, cells in rows[:TITLES]:
        if cells[1:] == ["*"] and is_number(cells[0]):  # MATLAB's display, which also rounds
            raise ValueError(f"line {line} is a scale factor. Save the matrix with writematrix instead.")
    rows = _without_totals(table, rows)
    links = None if options.format == "edges" else _labelled(table, rows)
    if links is None:
        at = None if options.format == "matrix" else header_at(rows)
        header, rows = _top(table, rows, at)
        listed = options.format == "edges" or at is not None or options.chose_weight or is_declared(table)
        if options.format == "matrix" or not (listed or named_weight(header) is not None):
            links = _bare(table, header, rows, options.format == "matrix")
        links = links or from_edge_table(table, header, rows, options)
    links.notices[:0] = table.notices
    if not links.columns and options.directed is None and len(links.nodes) > 2:
        side = np.sign(np.subtract(links.i, links.j))
        if (side > 0).any() != (side < 0).any():
            links.notices.append("Only one triangle is filled: read as directed. --undirected mirrors it.")
    return links


def _top(table: Table, rows: list[Row], at: int | None) -> tuple[list[str], list[Row]]:
    """The header, if there is one, and the rows below it."""
    if at is None:
        at = next((k for k in range(TITLES) if not is_heading(rows[k:])), TITLES) - 1
        if at < 0:
            return [], rows
        if len(rows[at].cells) != usual_width(rows) or sum(map(bool, rows[at].cells)) == 1:
            _skip(table, rows[: at + 1])
            return [], trimmed(rows[at + 1 :])
    _skip(table, rows[:at])
    header, *rows = trimmed(rows[at:])
    return header.cells, rows


def _skip(table: Table, titles: list[Row]) -> None:
    if titles:
        text = [" ".join(row.cells).strip() for row in titles]
        table.notices.append(f"Skipped as a title, down to line {titles[-1].line}: {some(text, 3)}.")


def _without_totals(table: Table, rows: list[Row]) -> list[Row]:
    """A pivot table's sums would otherwise pass for an agent that everyone listens to."""
    line, (name, *sums) = rows[-1]
    if not _TOTAL.fullmatch(name) or not _is_numeric([Row(line, sums)]) or len(rows) < 4:
        return rows
    table.notices.append(f"Left out {name!r} on line {line}, as a row of sums.")
    return rows[:-1]


def _labelled(table: Table, rows: list[Row]) -> Links | None:
    """A matrix whose header and one of whose columns hold the same labels, in any order."""
    for k in range(min(TITLES, len(rows) - 2)):
        n = len(rows) - k - 1
        if n <= sum(map(bool, rows[k].cells)) <= n + SPARE_COLUMNS:
            (_, header), *body = trimmed(rows[k:])
            if len(header) == n and usual_width(body) == n + 1:
                header = ["node", *header]
            if links := _by_label(table, header, body):
                _skip(table, rows[:k])
                return links
        if sum(map(is_number, rows[k].cells[:4])) > 1:
            break
    return None


def _by_label(table: Table, header: list[str], body: list[Row]) -> Links | None:
    columns = list(zip(*(row.cells for row in padded([Row(0, header), *body])[1:]), strict=True))[
        : len(header)
    ]
    text = [k for k, cells in enumerate(columns) if not any(map(is_number, cells)) and all(cells)]
    for side in dict.fromkeys([0, *text[:SPARE_COLUMNS]]):
        spare = {k for k, name in enumerate(header) if k in text or _TOTAL.fullmatch(name)} - {side}
        for kept in ([k for k in range(len(header)) if k not in {side, *extra}] for extra in ((), spare)):
            labels = [header[k] for k in kept]
            if (order := _match(labels, columns[side])) and _are_labels(header[side], labels, body):
                _check_widths(body, len(header))
                if len(kept) + 1 < len(header):
                    table.notices.append(f"Left out the columns {some([header[k] for k in sorted(spare)])}.")
                rows = [Row(body[at].line, [body[at].cells[k] for k in kept]) for at in order]
                return _matrix(table, rows, labels)
    return None


def _match(labels: list[str], sides: Sequence[str]) -> list[int] | None:
    """The row of each label: spelled exactly, else as a number, else in any case and punctuation."""
    for key in (str, integer, str.casefold, lambda name: re.sub(r"^x(?=\d)|\W|_", "", name.casefold())):
        where = {key(side): k for k, side in enumerate(sides)}
        if (
            len(where) == len(labels) == len(sides)
            and None not in where
            and set(map(key, labels)) == set(where)
        ):
            return [where[key(label)] for label in labels]
    return None


def _are_labels(corner: str, labels: list[str], body: list[Row]) -> bool:
    """Numbers along the top and the side could also be the first row and column of a symmetric matrix."""
    values = [integer(label) for label in labels]
    if not all(map(is_number, labels)):
        return all(labels)
    if corner not in _ZEROS:
        return not is_number(corner)
    if None in values or 0 in values or any("0" in row.cells for row in body):
        return None not in values
    if len(labels) > 2 and set(values) == set(range(1, len(labels) + 1)):
        return True
    raise ValueError(
        f"{some(labels)} could be labels or the first agent's weights. In the empty corner, "
        "write a word if they are labels, or 0 if they are weights."
    )


def _bare(table: Table, header: list[str], rows: list[Row], forced: bool) -> Links | None:
    """A matrix with labels on one side at most, or None for an edge list."""
    if not rows:
        return None
    n, width, sides = len(rows), max(len(row.cells) for row in rows), [row.cells[0] for row in rows]
    inner = [Row(line, cells[1:]) for line, cells in rows]
    if not _is_numeric(inner) and not forced and not (n > WIDEST_EDGES and width == n):
        return None
    counted = _counts(sides) and n > 2 and width == n + 1 and _is_numeric(inner) and _is_plain(table, inner)
    if counted or (not any(map(is_number, sides)) and all(sides) and width > 2):
        if header and not counted and not _counts(header[1:]):
            odd = sorted(set(header[1:]) ^ set(sides)) or sorted(s for s in set(sides) if sides.count(s) > 1)
            if forced or not header[0] or width in (n + 1, n + 2) or set(header[1:]) & set(sides):
                raise ValueError(f"each label needs one row and one column, and these have not: {some(odd)}.")
        elif width == n + 1:
            return _matrix(table, inner, header[1:] if counted and header else sides)
    if not header and n == width + 1 and width > 2 and _counts(rows[0].cells) and _is_plain(table, rows[1:]):
        return _matrix(table, rows[1:], rows[0].cells)
    square = _square(table, rows, len(header))
    if square and (forced or len(square) > WIDEST_EDGES or _is_numeric(square)):
        if forced or len(square) > WIDEST_EDGES or _is_plain(table, square):
            return _matrix(table, square, header)
        raise ValueError(
            f"this {n} by {n} table could be a matrix or an edge list. "
            "Say which with --format matrix or --format edges."
        )
    if forced or (_is_numeric(rows) and _is_cut_off(rows, width, bool(header))):
        _check_widths(rows, usual_width(rows))
        raise ValueError(
            f"a matrix is square, but this table has {n} rows and {width} columns. "
            "If it is cut off, save it again; if its rows are links, use --format edges."
        )
    return None


def _square(table: Table, rows: list[Row], labels: int) -> list[Row] | None:
    """The rows of a square matrix. Where blanks are zeros, an empty row or column may be one of its own."""
    cells = {cell for row in rows for cell in row.cells}
    if ("" in cells and "0" not in cells) or labels > len(rows):
        above = max(
            (row.line for row in table.rows if row.line < rows[0].line and any(row.cells)), default=-1
        )
        whole = [row for row in table.rows if row.line > above]
        if all(len(row.cells) == len(whole) for row in whole) and labels in (0, len(whole)):
            return whole
        if not labels and any(row.cells[k : k + 1] != [""] for k, row in enumerate(rows)):
            return None
    return rows if len(rows) > 1 and all(len(row.cells) == len(rows) for row in rows) else None


def _is_plain(table: Table, rows: list[Row]) -> bool:
    """Whether a small square table makes sense as a matrix alone."""
    if any(len(row.cells) != len(rows) for row in rows) or not _is_numeric(rows):
        return False
    M = _values(replace(table, decimal=table.decimal or "."), rows)
    ends, diagonal = M[:, :2], np.diag(M)
    if (ends < 0).any() or (ends != ends.round()).any() or np.isin(M, (0, 1)).all():
        return True
    if len(M) == 2:
        return not diagonal.any() and (M[0, 1] == M[1, 0] or not M[0, 1] * M[1, 0])
    return not diagonal.any() or bool((diagonal == diagonal[0]).all() and (M == M.T).all())


def _is_cut_off(rows: list[Row], width: int, header: bool) -> bool:
    """Whether bare numbers that are not square look more like a part of a matrix than like links."""
    ends = [row.cells[:2] for row in rows]
    if any(integer(cell) is None or cell.startswith("-") for pair in ends for cell in pair):
        return not header or width > WIDEST_EDGES
    binary = all(integer(cell) in (0, 1) for pair in ends for cell in pair)
    if width > 2 and binary and len(rows) > 1 and (width > 3 or any(len(set(pair)) == 1 for pair in ends)):
        return True
    hollow = 1 < len(rows) < width and all(row.cells[k : k + 1] == ["0"] for k, row in enumerate(rows))
    return (width > WIDEST_EDGES and not header) or (width > 3 and hollow)


def _counts(cells: list[str]) -> bool:
    """Whether these are the numbers that pandas and R give to unnamed rows and columns."""
    return [integer(cell) for cell in cells] in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _is_numeric(rows: list[Row]) -> bool:
    cells = {cell for row in rows for cell in row.cells}
    return all(is_number(cell) or cell in _ZEROS or cell.lower() in ("nan", "inf") for cell in cells)


def _check_widths(rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) != width:
            raise ValueError(
                f"line {line} has {len(cells)} values where {width} are expected. Correct that row."
            )


def _values(table: Table, rows: list[Row]) -> np.ndarray:
    _check_widths(rows, len(rows))
    cells = [
        "0" if cell in _ZEROS or (i == j and cell.lower() in _NO_SELF) else cell
        for i, row in enumerate(rows)
        for j, cell in enumerate(row.cells)
    ]
    lines = [row.line for row in rows for _ in rows]
    return np.reshape(numbers(cells, lines, table.decimal), (len(rows), len(rows)))


def _matrix(table: Table, rows: list[Row], labels: list[str]) -> Links:
    check_size(len(rows))
    nodes = labelled([str(k) for k in range(len(rows))], labels) if len(labels) == len(rows) else None
    links = from_matrix(_values(table, rows), nodes)
    links.lines = [rows[i].line for i in np.asarray(links.i)]
    return links
