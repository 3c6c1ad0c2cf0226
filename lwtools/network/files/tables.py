"""Decide whether a table is a matrix or an edge list."""

import numpy as np

from lwtools.network.files.cells import SAMPLE, Row, Table, trimmed
from lwtools.network.files.edges import from_edge_table, is_declared
from lwtools.network.files.grids import check_widths, from_grid, is_hollow, is_numeric, is_plain
from lwtools.network.files.headers import (
    TITLES,
    about_nodes,
    header_at,
    is_heading,
    is_title,
    named_weight,
    skip,
    usual_width,
)
from lwtools.network.files.labels import from_labelled, without_totals
from lwtools.network.files.links import Links, Options, some
from lwtools.network.files.text import integer, is_number

WIDEST_EDGES = 4  # source, target, weight and time: bare numbers in more columns are a matrix


def from_table(table: Table, options: Options) -> Links:
    rows = trimmed(table.rows)
    if not rows:
        raise ValueError("the file is empty, or holds only comments. Give it one link a line, such as 1,2.")
    for line, cells in rows[:TITLES]:
        if cells[1:] == ["*"] and is_number(cells[0]):  # MATLAB's display, which also rounds
            raise ValueError(f"line {line} is a scale factor. Save the matrix with writematrix instead.")
    rows = without_totals(table, rows)
    links = None if options.format == "edges" else from_labelled(table, rows)
    if links is None:
        at = None if options.format == "matrix" else header_at(rows)
        header, rows = _top(table, rows, at)
        listed = options.format == "edges" or at is not None or options.chose_weight or is_declared(table)
        weighed = named_weight(header) is not None and not is_hollow(rows)
        if options.format == "matrix" or not (listed or weighed):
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
        if is_title(rows[at:]):
            skip(table, rows[: at + 1])
            return [], trimmed(rows[at + 1 :])
    skip(table, rows[:at])
    header, *rows = trimmed(rows[at:])
    return header.cells, rows


def _bare(table: Table, header: list[str], rows: list[Row], forced: bool) -> Links | None:
    """A matrix with labels on one side at most, or None for an edge list."""
    if not rows:
        return None
    n, width, sides = len(rows), max(len(row.cells) for row in rows), [row.cells[0] for row in rows]
    inner = [Row(line, cells[1:]) for line, cells in rows]
    if not is_numeric(inner) and not forced and not (n > WIDEST_EDGES and width == n):
        return None
    counted = _counts(sides) and n > 2 and width == n + 1 and is_numeric(inner) and is_plain(table, inner)
    if counted or (not any(map(is_number, sides)) and all(sides) and width > 2):
        if header and not counted and not _counts(header[1:]):
            odd = sorted(set(header[1:]) ^ set(sides)) or sorted(s for s in set(sides) if sides.count(s) > 1)
            if forced or not header[0] or width in (n + 1, n + 2) or set(header[1:]) & set(sides):
                raise ValueError(f"each label needs one row and one column, and these have not: {some(odd)}.")
        elif width == n + 1:
            return from_grid(table, inner, header[1:] if counted and header else sides)
    if not header and n == width + 1 and width > 2 and _counts(rows[0].cells) and is_plain(table, rows[1:]):
        return from_grid(table, rows[1:], rows[0].cells)
    square = _square(table, rows, len(header))
    if square and (forced or len(square) > WIDEST_EDGES or is_numeric(square)):
        if forced or len(square) > WIDEST_EDGES or is_plain(table, square):
            if n > 3 and sides == rows[0].cells == [str(k) for k in range(n)]:
                table.notices.append("Took 0, 1, 2, ... for weights. If they are labels, clear the corner.")
            return from_grid(table, square, header)
        if about_nodes(header):
            return None
        raise ValueError(
            f"this {n} by {n} table could be a matrix or an edge list. "
            "Say which with --format matrix or --format edges."
        )
    if forced or (is_numeric(rows) and _is_cut_off(rows, width, bool(header))):
        check_widths(rows, usual_width(rows))
        raise ValueError(
            f"a matrix is square, but this table has {n} rows and {width} columns. "
            "If it is cut off, save it again; if a row or column is all blank, write its zeros; "
            "if its rows are links, use --format edges."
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
        if not labels and not is_hollow(rows) and not any(cell.startswith("-") for cell in cells):
            return None
    return rows if len(rows) > 1 and all(len(row.cells) == len(rows) for row in rows) else None


def _is_cut_off(rows: list[Row], width: int, header: bool) -> bool:
    """Whether bare numbers that are not square look more like a part of a matrix than like links."""
    ends = [row.cells[:2] for row in rows[:SAMPLE]]
    if any(integer(cell) is None or cell.startswith("-") for pair in ends for cell in pair):
        return width > WIDEST_EDGES or (not header and len(rows) <= width + 1)
    binary = all(integer(cell) in (0, 1) for pair in ends for cell in pair)
    if width > 2 and binary and len(rows) > 1 and (width > 3 or any(len(set(pair)) == 1 for pair in ends)):
        return True
    return (width > WIDEST_EDGES and not header) or (width > max(3, len(rows)) and is_hollow(rows))


def _counts(cells: list[str]) -> bool:
    """Whether these are the numbers that pandas and R give to unnamed rows and columns."""
    return [integer(cell) for cell in cells] in (list(range(len(cells))), list(range(1, len(cells) + 1)))
