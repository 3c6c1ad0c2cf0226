"""Decide whether a table is a matrix, an adjacency list or an edge list."""

import numpy as np

from lwtools.files.links import Links, Options, some
from lwtools.files.tables.adjacency_lists import from_adjacency_list, is_adjacency_list
from lwtools.files.tables.cells import SAMPLE, Row, Table, trimmed
from lwtools.files.tables.edges import from_edge_table, is_declared
from lwtools.files.tables.grids import check_widths, from_grid, is_hollow, is_numeric, is_plain
from lwtools.files.tables.headers import (
    TITLES,
    about_nodes,
    counts,
    index_columns,
    named_ends,
    named_weight,
    usual_width,
)
from lwtools.files.tables.labels import from_labelled, without_totals
from lwtools.files.tables.text import integer, is_number
from lwtools.files.tables.titles import commented_header, skip, split_header

WIDEST_EDGES = 4  # source, target, weight and time: bare numbers in more columns are a matrix


def from_table(table: Table, options: Options) -> Links:
    rows = table.rows
    if commented := commented_header(table):
        skip(table, [row for row in rows if row.line < commented.line and any(row.cells)])
        rows = [commented, *(row for row in rows if row.line > commented.line)]
    rows = trimmed(rows)
    if not rows:
        raise ValueError("the file is empty, or holds only comments. Give it one link a line, such as 1,2.")
    for line, cells in rows[:TITLES]:
        if cells[1:] == ["*"] and is_number(cells[0]):  # MATLAB's display, which also rounds
            raise ValueError(f"line {line} is a scale factor. Save the matrix with writematrix instead.")
    rows = without_totals(table, rows)
    links = None
    settled = options.format or options.chose_weight or is_declared(table)
    if not settled and not is_hollow(rows) and is_adjacency_list(rows):
        links = from_adjacency_list(table, options)
    elif options.format == "matrix" or not (options.format or _is_unnamed_frame(table, rows)):
        links = from_labelled(table, rows)
    if links is None:
        header, rows = (rows[0].cells, rows[1:]) if commented else split_header(table, rows, options)
        if rows and not _says_edges(table, header, rows, options):
            links = _matrix(table, header, rows, options)
        links = links or from_edge_table(table, header, rows, options)
    links.notices[:0] = table.notices
    if not links.columns and not np.any(links.mutual) and options.directed is None and len(links.nodes) > 2:
        side = np.sign(np.subtract(links.i, links.j))
        if (side > 0).any() != (side < 0).any():
            links.notices.append("Only one triangle is filled: read as directed. --undirected mirrors it.")
    return links


def _ambiguous(n: int) -> ValueError:
    return ValueError(
        f"this {n} by {n} table could be a matrix or an edge list. "
        "Say which with --format matrix or --format edges."
    )


def _is_unnamed_frame(table: Table, rows: list[Row]) -> bool:
    """pandas numbers the rows and columns of two or three links just as it does those of a matrix."""
    n, inner = len(rows) - 1, _inner(rows[1:4])
    if n not in (2, 3) or rows[0].cells != ["", "0", "1", "2"][: n + 1]:
        return False
    if not counts([row.cells[0] for row in rows[1:]]) or is_hollow(inner) or is_plain(table, inner):
        return False
    if is_numeric(inner):
        raise _ambiguous(n)
    return not any(is_number(cell) for row in inner for cell in row.cells[:2])


def _says_edges(table: Table, header: list[str], rows: list[Row], options: Options) -> bool:
    """Whether a flag, a comment or the header settles it, whatever the numbers look like."""
    if options.format or options.ends or options.delays is not None:
        return options.format != "matrix"
    weighted = named_weight(header) is not None and not is_hollow(rows)
    return options.chose_weight or is_declared(table) or bool(named_ends(header)) or weighted


def _matrix(table: Table, header: list[str], rows: list[Row], options: Options) -> Links | None:
    """A matrix with labels on one side at most, or None for an edge list."""
    forced = options.format == "matrix"
    n, width, inner = len(rows), max(len(row.cells) for row in rows), _inner(rows)
    if not (forced or is_numeric(inner) or WIDEST_EDGES < n == width):
        return None
    if links := _labelled_rows(table, header, rows, forced):
        return links
    if not header and n == width + 1 and _are_labels(table, rows[0].cells, rows[1:]):
        return from_grid(table, rows[1:], rows[0].cells)
    if not forced and index_columns(header, rows):
        return None
    square = _square(table, rows, len(header))
    if square and (forced or len(square) > WIDEST_EDGES or is_plain(table, square)):
        if n > 3 and [row.cells[0] for row in rows] == rows[0].cells == [str(k) for k in range(n)]:
            table.notices.append("Took 0, 1, 2, ... for weights. If they are labels, clear the corner.")
        return from_grid(table, square, header)
    if square and is_numeric(square):
        if about_nodes(header) or options.likely_edges:
            return None
        raise _ambiguous(n)
    if forced or (is_numeric(rows) and _is_cut_off(rows, width, bool(header))):
        check_widths(rows, usual_width(rows))
        raise ValueError(
            f"a matrix is square, but this table has {n} rows and {width} columns. "
            "If it is cut off, save it again; if a row or column is all blank, write its zeros; "
            "if its rows are links, use --format edges."
        )
    return None


def _labelled_rows(table: Table, header: list[str], rows: list[Row], forced: bool) -> Links | None:
    """A matrix whose first column holds labels, which the header does not repeat."""
    sides, inner, top = [row.cells[0] for row in rows], _inner(rows), header[1:]
    spare = max(len(row.cells) for row in inner) - len(rows)
    if any(map(is_number, sides)):
        if not (_are_labels(table, sides, inner) or (top and not spare and is_hollow(inner))):
            return None
    elif not all(sides) or len(rows) + spare < 2:
        return None
    if (
        not top or counts(sides) or (counts(top) and not is_number(sides[0]))
    ):  # mere numbering gives way to the other side's names
        return None if spare else from_grid(table, inner, top if top and counts(sides) else sides)
    if forced or not header[0] or spare in (0, 1) or set(top) & set(sides):
        odd = sorted(set(top) ^ set(sides)) or sorted({side for side in sides if sides.count(side) > 1})
        raise ValueError(f"each label needs one row and one column, and these have not: {some(odd)}.")
    return None


def _are_labels(table: Table, cells: list[str], square: list[Row]) -> bool:
    """Whether the whole numbers along one side of a square name its agents."""
    values = {integer(cell) for cell in cells} - {None}
    if not 1 < len(values) == len(cells) == len(square) == len(square[0].cells):
        return False
    if not is_plain(table, square):
        return counts(cells) and len(cells) > WIDEST_EDGES
    if len(cells) == 2:  # too few to tell from links, unless the weights are spelled unlike them
        return all(map(str.isdecimal, cells)) and "." in square[0].cells[1] and is_hollow(square)
    return counts(cells) or is_hollow(square)


def _inner(rows: list[Row]) -> list[Row]:
    return [Row(line, cells[1:]) for line, cells in rows]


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
