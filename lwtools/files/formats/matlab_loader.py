"""A program that turns a .mat file on standard input into plain .npy arrays on standard output.

SciPy's reader can crash the interpreter on a damaged file, and allocates whatever a header claims.
It therefore runs here, in a process of its own. Each variable is written as its name, its shape if
it is sparse, and its values: one array if dense, the three arrays of a CSC matrix if sparse.
"""

import contextlib
import io
import math
import re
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


def read_version_5(file: io.BytesIO, most_bytes: int) -> Iterator[list[Any]]:
    with contextlib.suppress(TypeError):  # whosmat cannot list an object, which loadmat passes over
        for name, shape, kind in whosmat(file):
            check(name, shape, max(shape) if kind == "sparse" else math.prod(shape), most_bytes)
    for name, value in loadmat(file).items():
        if not name.startswith("__"):
            yield from variables(name, value)


def read_hdf5(file: io.BytesIO, most_bytes: int) -> Iterator[list[Any]]:
    """Version 7.3 is HDF5, with each array transposed. Cells and objects lie under ``#refs#``."""
    import h5py

    def values(dataset: Any) -> np.ndarray:
        if dataset.external or dataset.is_virtual:
            sys.exit(f"{dataset.name} is stored in another file")
        check(dataset.name, dataset.shape, dataset.size, most_bytes)
        return dataset[()].T

    with h5py.File(file) as root:
        paths: list[str] = []
        root.visit(paths.append)
        for path in paths:
            item, name = root[path], path.replace("/", ".")
            kind = np.asarray(item.attrs.get("MATLAB_class", ""), str).item()
            if path.startswith("#") or not re.fullmatch(r"double|single|logical|u?int\d+", kind):
                continue
            if "MATLAB_sparse" in item.attrs and "data" in item:
                data, rows, starts = (values(item[key]) for key in ("data", "ir", "jc"))
                shape = int(item.attrs["MATLAB_sparse"]), len(starts) - 1
                yield [name, shape, data, rows.astype(np.int64), starts.astype(np.int64)]
            elif isinstance(item, h5py.Dataset):
                yield [name, (), values(item)]


def check(name: str, shape: tuple[int, ...], count: int, most_bytes: int) -> None:
    if 8 * count > most_bytes:
        sys.exit(f"{name} claims the shape {shape}, which is past the limit")


def main(most_bytes: int) -> None:
    data = sys.stdin.buffer.read()
    with contextlib.suppress(ImportError, OSError, ValueError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (3 * most_bytes, 3 * most_bytes))
    read = read_hdf5 if b"\x89HDF" in (data[:4], data[512:516]) else read_version_5
    output = io.BytesIO()
    for arrays in read(io.BytesIO(data), most_bytes):
        for array in arrays:
            np.save(output, array, allow_pickle=False)
    sys.stdout.buffer.write(output.getbuffer())


if __name__ == "__main__":
    main(int(sys.argv[1]))
