"""Tell a file's format, and hand it to its reader."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from lwtools.network.files.links import Links, Options
from lwtools.network.files.matrices import from_matrix

FORMATS = ("edges", "matrix", "xlsx", "mat", "npy", "npz", "mtx", "graphml", "gml", "gexf", "pajek")


def from_array(array: Any, options: Options) -> Links:
    table = np.asarray(array, float)
    nodes, ends = np.unique(table[:, :2].astype(int), return_inverse=True)
    w = table[:, 2] if table.shape[1] > 2 else 1.0
    return Links(nodes.tolist(), ends[:, 0], ends[:, 1], w, not options.directed)


def read_typed(text: str, options: Options) -> Links:
    rows = [re.findall(r"[-+.\de]+", row) for row in re.split(r"[;\]]", text[text.index("[") :])]
    return from_matrix([[float(cell) for cell in row] for row in rows if row])


def read_file(path: Path, options: Options) -> Links:
    return from_array(np.loadtxt(path, ndmin=2), options)
