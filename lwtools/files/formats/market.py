"""Matrix Market.

``scipy.io.mmread`` takes ``0,5`` for 0 and an "integer" 1.5 for 1, accepts a cut-off symmetric array,
and crashes the interpreter on a last line that ends in a space. Guarding it means checking every line,
which is nearly all of reading them.
"""

import numpy as np

from lwtools.files.links import Links, Options, check_size
from lwtools.files.matrices import from_matrix, without_degrees
from lwtools.files.tables.text import integer, numbered, numbers


def read_mtx(text: str, options: Options) -> Links:
    lines = numbered(text.lower())
    banner = next((line.split() for _, line in lines if "matrixmarket" in line), [])
    rows = [(k, line.split()) for k, line in lines if not line.lstrip().startswith(("%", "#"))]
    if {"complex", "hermitian", "skew-symmetric"} & set(banner):
        raise ValueError("the matrix has complex or negative weights. Save a real adjacency matrix.")
    dense, symmetric = "array" in banner, "symmetric" in banner
    size = [
        count for cell in (rows[0][1] if rows else []) if (count := integer(cell)) is not None and count >= 0
    ]
    if len(size) != 3 - dense:
        raise ValueError(
            "the line of sizes (rows, columns, entries) is missing. For links, use --format edges."
        )
    n, rows = size[0], rows[1:]
    check_size(max(size[:2]))
    count = size[2] if not dense else n * (n + 1) // 2 if symmetric else n * n
    check_size(entries=count)
    if n != size[1]:
        raise ValueError(
            f"an adjacency matrix is square, but this one is {n} by {size[1]}. Save a square one."
        )
    if len(rows) != count:
        raise ValueError(
            f"the header promises {count} entries and the file has {len(rows)}. "
            "If it is cut off, fetch it again; else correct the header."
        )
    width = (
        1 if dense else 3 if "pattern" not in banner and (banner or any(len(c) > 2 for _, c in rows)) else 2
    )
    at = [k for k, _ in rows]
    for k, cells in rows:
        if len(cells) != width or not (dense or all(1 <= (integer(cell) or 0) <= n for cell in cells[:2])):
            form = (
                "one value"
                if dense
                else f"a row and a column from 1 to {n}" + ", then a value" * (width == 3)
            )
            raise ValueError(f"line {k} should hold {form}. Correct it, or the header.")
    w = np.ones(count) if width == 2 else np.array(numbers([cells[-1] for _, cells in rows], at))
    if dense:  # column by column
        M = np.zeros((n, n))
        j, i = np.triu_indices(n) if symmetric else np.divmod(np.arange(count), n)
        M[i, j] = w
        return from_matrix(M + np.tril(M, -1).T if symmetric else M, list(range(1, n + 1)))
    i, j = (np.array([integer(cells[end]) for _, cells in rows], int) - 1 for end in (0, 1))
    return without_degrees(Links(list(range(1, n + 1)), i, j, w, symmetric, at))
