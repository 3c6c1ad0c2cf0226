"""A square of cells, as a matrix."""

import numpy as np

from lwtools.files.links import Links, check_size
from lwtools.files.matrices import from_matrix
from lwtools.files.tables.cells import Row, Table
from lwtools.files.tables.text import integer, is_number, labelled

ZEROS = ("", "-", "–", "—", ".")
_NO_SELF = ("na", "nan", "n/a", "x")  # what people put on a diagonal


def from_grid(table: Table, rows: list[Row], labels: list[str]) -> Links:
    check_size(len(rows))
    nodes = labelled([str(k) for k in range(len(rows))], labels) if len(labels) == len(rows) else None
    links = from_matrix(_values(table, rows), nodes)
    links.lines = [rows[i].line for i in np.asarray(links.i)]
    return links


def is_plain(table: Table, rows: list[Row]) -> bool:
    """Whether a small square table makes sense as a matrix alone."""
    if any(len(row.cells) != len(rows) for row in rows) or not is_numeric(rows):
        return False
    M = _values(Table([], decimal=table.decimal or "."), rows)
    ends, diagonal = M[:, :2], np.diag(M)
    if (ends < 0).any() or (ends != ends.round()).any() or np.isin(M, (0, 1)).all():
        return True
    if len(M) == 2:
        return not diagonal.any() and (M[0, 1] == M[1, 0] or not M[0, 1] * M[1, 0])
    return not diagonal.any() or bool((diagonal == diagonal[0]).all() and (M == M.T).all())


def is_hollow(rows: list[Row]) -> bool:
    """Whether there is a diagonal, and it is zero."""
    return len(rows) > 1 and all(
        k < len(row.cells) and integer(row.cells[k] or "0") == 0 for k, row in enumerate(rows)
    )


def is_numeric(rows: list[Row]) -> bool:
    cells = {cell for row in rows for cell in row.cells}
    return all(is_number(cell) or cell in ZEROS or cell.lower() in ("nan", "inf") for cell in cells)


def check_widths(rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) != width:
            raise ValueError(
                f"line {line} has {len(cells)} values where {width} are expected. Correct that row."
            )


def _values(table: Table, rows: list[Row]) -> np.ndarray:
    check_widths(rows, len(rows))
    cells = [
        "0" if cell in ZEROS or (i == j and cell.lower() in _NO_SELF) else cell
        for i, row in enumerate(rows)
        for j, cell in enumerate(row.cells)
    ]
    lines = [row.line for row in rows for _ in rows]
    return np.reshape(table.weights(cells, lines), (len(rows), len(rows)))
