"""A program that turns a .mat file on standard input into plain .npy arrays on standard output.

SciPy's reader can crash the interpreter on a damaged file, and allocates whatever a header claims.
It therefore runs here, in a process of its own. Each variable is written as its name, its shape if
it is sparse, and its values: one array if dense, the three arrays of a CSC matrix if sparse.
"""

import contextlib
import io
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat
from scipy.sparse import issparse


def variables(name: str, value: Any) -> Iterator[list[Any]]:
    """The numeric arrays in ``value``, through any depth of structs and cells."""
    if issparse(value):
        value = value.tocsc()
        yield [name, value.shape, value.data, value.indices, value.indptr]
    elif type(value) is np.ndarray and value.dtype.kind in "biufc":
        yield [name, (), value]
    elif type(value) is np.ndarray and value.dtype.hasobject:
        for k, item in enumerate(value.flat, 1):
            label = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names or ():
                yield from variables(f"{label}.{field}", item[field])
            if not value.dtype.names:
                yield from variables(label, item)


def main(most_bytes: int) -> None:
    file = io.BytesIO(sys.stdin.buffer.read())
    with contextlib.suppress(ImportError, OSError, ValueError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (3 * most_bytes, 3 * most_bytes))
    for name, shape, kind in whosmat(file):
        if (max(shape) if kind == "sparse" else np.prod(shape, dtype=float)) * 8 > most_bytes:
            sys.exit(f"{name} claims the shape {shape}, which is past the limit")
    output = io.BytesIO()
    for name, value in loadmat(file).items():
        for arrays in () if name.startswith("__") else variables(name, value):
            for array in arrays:
                np.save(output, array, allow_pickle=False)
    sys.stdout.buffer.write(output.getbuffer())


if __name__ == "__main__":
    main(int(sys.argv[1]))
