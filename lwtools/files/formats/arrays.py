"""Binary arrays: NumPy's .npy and .npz, and MATLAB's .mat. Pickles are never loaded."""

import io
import math
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from lwtools.files.links import MAX_BYTES, Links, Options, check_size
from lwtools.files.matrices import from_matrix, numeric
from lwtools.files.parts import choose
from lwtools.files.tables.cells import Row, Table
from lwtools.files.tables.tables import WIDEST_EDGES, from_table

MAT_SECONDS = 120  # a .mat file within the limits loads in a few


def from_array(array: Any, options: Options) -> Links:
    """A matrix, or an array of links in its rows or in its columns."""
    if sparse.issparse(array) or options.format == "matrix":
        return from_matrix(array)
    array = array if np.ndim(array) == 2 and np.asarray(array).dtype.kind == "U" else numeric(array)
    array = np.asarray(array)
    if min(array.shape) > WIDEST_EDGES and options.format != "edges":
        return from_matrix(array)
    if len(array) in (2, 3) and array.shape[1] > len(array) + 1:
        array = array.T
    check_size(entries=max(array.shape))
    rows = [Row(k, [str(value) for value in row]) for k, row in enumerate(array.tolist(), 1)]
    return from_table(Table(rows, decimal="."), options)


def read_npy(data: bytes, options: Options) -> Links:
    array = _load(io.BytesIO(data), len(data))
    if array is None:
        raise ValueError("the array holds pickled objects, which could run code. Save plain numbers.")
    return from_array(array, options)


def read_npz(data: bytes, options: Options) -> Links:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
        loaded = {entry.filename[:-4]: _load(archive.open(entry), entry.file_size) for entry in entries}
    arrays = {name: array for name, array in loaded.items() if array is not None}
    if {"format", "shape", "data"} <= arrays.keys():
        check_size(int(arrays["shape"].max()))
        return from_matrix(_checked(sparse.load_npz(io.BytesIO(data))))
    return _choose(arrays, options)


def read_mat(data: bytes, options: Options) -> Links:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise ValueError("this is an HDF5 (-v7.3) file. In MATLAB, save it again with save(..., '-v7').")
    command = [sys.executable, "-P", str(Path(__file__).with_name("matlab.py")), str(MAX_BYTES)]
    # Each BLAS thread reserves memory, which would count against the program's limit.
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, input=data, env=env, capture_output=True, timeout=MAT_SECONDS)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "SciPy's reader crashed"
        raise ValueError(f"the .mat file is damaged or too large ({reason[:200]}). Save it again with -v7.")
    stream, arrays = io.BytesIO(done.stdout), {}
    while stream.tell() < len(done.stdout):
        name, shape = str(np.load(stream)), np.load(stream)
        arrays[name] = np.load(stream)
        if shape.size:
            check_size(int(shape.max()))
            arrays[name] = _checked(sparse.csc_array((arrays[name], np.load(stream), np.load(stream)), shape))
    return _choose(arrays, options)


def _load(stream: IO[bytes], size: int) -> np.ndarray | None:
    """One .npy array, or None for pickled objects. Its header is checked before memory is taken."""
    version = np.lib.format.read_magic(stream)
    read_header = (
        np.lib.format.read_array_header_1_0 if version[0] == 1 else np.lib.format.read_array_header_2_0
    )
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        return None
    check_size(min(shape) if len(shape) == 2 else 0, entries=max(shape, default=0))
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError(
            f"the file is cut off: it is too short for an array of shape {shape}. Save it again."
        )
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def _checked(matrix: Any) -> Any:
    """SciPy trusts a compressed matrix's indices, and crashes on ones that are out of range."""
    if hasattr(matrix, "indptr"):
        if (matrix.indptr[1:] < matrix.indptr[:-1]).any():
            raise ValueError("the sparse matrix is damaged: its rows overlap. Save it again.")
        matrix.check_format(full_check=True)
    return matrix


def _choose(arrays: dict[str, Any], options: Options) -> Links:
    tables = {name: a for name, a in arrays.items() if a.ndim == 2 and (min(a.shape) > 1 or name == "edges")}
    if not tables:
        raise ValueError(
            "the file holds no matrix and no array of links. Save the adjacency matrix as plain numbers: "
            "pickles and MATLAB objects are not loaded (for a graph G, save adjacency(G, 'weighted'))."
        )
    square = {name: a for name, a in tables.items() if a.shape[0] == a.shape[1]}
    by_shape = square and options.part is None and options.format != "edges" and "edges" not in tables
    links = choose(square if by_shape else tables, from_array, options)
    if links.columns and options.weight is not None:
        links.notices += [
            f"The vector {name!r} is not used. For weights, save it as a third column of the links."
            for name, a in arrays.items()
            if name not in tables and a.shape in ((m := np.size(links.i),), (m, 1), (1, m))
        ]
    return links
