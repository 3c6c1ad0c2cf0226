"""A reading of a table as a matrix -> its links."""

import numpy as np

from lwtools.files.links import Links, Options, plural, some
from lwtools.files.matrices import from_matrix
from lwtools.files.spelling import labelled
from lwtools.files.tables.cells import BLANK, Table
from lwtools.files.tables.reading import Reading
from lwtools.files.tables.squares import inner, layout
from lwtools.files.tables.vocabulary import UNDEFINED, ZEROS, is_numbering


def links(table: Table, reading: Reading, options: Options) -> Links:
    table, labels = table[reading.first :], list(reading.header)
    check_widths(table, table.cells.shape[1])
    if reading.ends and labels and (places := layout(labels, table, reading.ends[0])):
        columns, rows = places
        labels = [""] * (table.cells.shape[1] - len(labels)) + labels
        if spare := [label for k, label in enumerate(labels) if k not in {*columns, *reading.ends}]:
            table.notices.append(f"Left out the columns {some(spare)}.")
        table, labels = table[rows].columns(columns), [labels[k] for k in columns]
    elif reading.ends:  # mere numbering gives way to the other side's names
        sides = table.text(table.cells[:, 0])
        table, labels = inner(table), labels[1:] if labels and is_numbering(sides) else sides
    nodes = labelled([str(k) for k in range(len(table))], labels) if len(labels) == len(table) else None
    found = from_matrix(_weights(table), nodes, table.lines)
    if found.is_triangle() and options.directed is None and len(table) > 2:
        found.doubt("Only one triangle is filled: read as directed. --undirected mirrors it.")
    found.takes = ("header",)
    return found


def _weights(square: Table) -> np.ndarray:
    blank, unset = square.cells == BLANK, [w for w in square.words.spelled if w.lower() in (*UNDEFINED, "x")]
    diagonal = np.eye(len(square), dtype=bool)
    if (gaps := np.argwhere(blank & ~diagonal)).size and ((square.cells == 0) & ~diagonal).any():
        square.notices.append(
            f"Took {plural(len(gaps), 'blank')} for 0, from line {square.lines[gaps[0, 0]]}."
        )
    cells = np.where(square.holds(ZEROS, square.cells), 0, square.cells)
    cells[diagonal & square.holds(unset, cells)] = 0
    if (odd := np.argwhere(square.holds(unset, cells))).size:
        line, (cell,) = square.lines[odd[0, 0]], square.text(cells[tuple(odd[:1].T)])
        raise ValueError(f"line {line}: {cell!r} is not a finite number. Write 0 where there is no link.")
    return square.numbers(cells, np.broadcast_to(square.lines[:, None], cells.shape))


def check_widths(table: Table, width: int) -> None:
    """Where blanks stand for zeros, some programs leave out those that end a row. Elsewhere it is a fault."""
    written = np.arange(table.cells.shape[1]) < table.widths[:, None]
    blank_zeros = (written & (table.cells == BLANK)).any() and not (table.cells == 0).any()
    if (odd := np.flatnonzero(table.widths != width)).size and not blank_zeros:
        line, count = table.lines[odd[0]], plural(table.widths[odd[0]], "value")
        raise ValueError(f"line {line} has {count} where {width} are expected. Correct that row.")
