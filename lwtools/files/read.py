"""Tell a file's format from its content, and hand it to its reader."""

import bz2
import gzip
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path

from lwtools.files.formats.arrays import read_mat, read_npy, read_npz
from lwtools.files.formats.gml import read_gml
from lwtools.files.formats.market import read_mtx
from lwtools.files.formats.markup import read_xml
from lwtools.files.formats.pajek import read_pajek
from lwtools.files.links import MAX_BYTES, Links, Options
from lwtools.files.parts import choose
from lwtools.files.tables.adjacency_lists import from_adjacency_list
from lwtools.files.tables.cells import split
from lwtools.files.tables.tables import from_table
from lwtools.files.tables.text import decode
from lwtools.files.tables.typed import is_typed, literals
from lwtools.files.tables.workbooks import read_xlsx

_BINARY = {"xlsx": read_xlsx, "mat": read_mat, "npy": read_npy, "npz": read_npz}
_TEXT = {"mtx": read_mtx, "graphml": read_xml, "gml": read_gml, "gexf": read_xml, "pajek": read_pajek}
FORMATS = ("edges", "matrix", *_BINARY, *_TEXT)

_SIGNS = {
    "mtx": r"^%+ *matrixmarket",
    "graphml": r"\A\s*<(\?xml|!--|!doctype|graphml|gexf|html)",
    "pajek": r"^[ \t]*\*vertices\b",
    "gml": r"(^|\" )[ \t]*graph\s*\[",
}
_NETWORKX_LIST = r"#.*\n# GMT "  # the command line and the time, which only its adjacency lists carry
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "this is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.",
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "this is a pickle, and loading one could run code. Save the network as GraphML or .npy.",
    ),
}


def read_file(path: Path, options: Options) -> Links:
    if path.is_dir():
        raise ValueError("this is a folder, not a file. Name the network's file inside it.")
    try:
        return _read(_contents(path), [suffix.lower() for suffix in path.suffixes], options)
    except PermissionError:
        raise ValueError("the file may not be read. Check its permissions, or close it in Excel.") from None
    except Exception as error:
        if type(error) is ValueError and str(error).endswith("."):
            raise
        # zipfile, openpyxl, NumPy and SciPy report damage with a dozen kinds of exception, none a sentence.
        reason = f"{type(error).__name__}: {error}"[:200]
        raise ValueError(
            f"the file is damaged or cut off ({reason}). Save it again, or set --format."
        ) from error


def read_typed(text: str, options: Options) -> Links:
    """A matrix in a string means what the same nested lists would."""
    return choose(literals(text), from_table, replace(options, format=options.format or "matrix"))


def _contents(path: Path) -> bytes:
    _check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        start = file.peek(10)
        packed = (
            gzip.open if start.startswith(b"\x1f\x8b") else bz2.open if start[4:10] == b"1AY&SY" else None
        )
        stream, data = packed(file) if packed else file, bytearray()
        while chunk := stream.read(1 << 20):
            data += chunk
            _check_bytes(len(data))
    return bytes(data)


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the file is too large: the limit is {MAX_BYTES:,} bytes. Save a sparse matrix.")


def _read(data: bytes, suffixes: list[str], options: Options) -> Links:
    binary = _binary_format(data, suffixes)
    if kind := options.format if options.format in _BINARY else binary:
        return _BINARY[kind](data, options)
    text = decode(data, notices := list[str]())
    kind = options.format or next(
        (k for k, sign in _SIGNS.items() if re.search(sign, text[:100_000], re.I | re.M)), None
    )
    if kind is None and text.strip() and suffixes[-1:] in ([".mtx"], [".gml"]):
        kind = suffixes[-1][1:]
    if kind in _TEXT:
        links = _TEXT[kind](text, options)
    elif re.match(r"\s*(\[?\s*\{\s*\"|(strict )?(di)?graph\b[^\n]{0,99}\{)", text[:1000]):
        raise ValueError("JSON and DOT graphs are not read. Save the network as GraphML or as an edge list.")
    elif is_typed(text):
        links = choose(literals(text), from_table, options)
    elif kind is None and (".adjlist" in suffixes or re.match(_NETWORKX_LIST, text)):
        if re.search(r"\}$", text, re.M):
            raise ValueError("multiline adjacency lists are not read. Save the network with write_edgelist.")
        links = from_adjacency_list(split(text), options)
    else:
        listed = kind is None and {".edges", ".edgelist"} & set(suffixes)
        links = from_table(split(text), replace(options, format="edges") if listed else options)
    links.notices[:0] = notices
    return links


def _binary_format(data: bytes, suffixes: list[str]) -> str | None:
    for start, reason in _REFUSED.items():
        if data.startswith(start):
            raise ValueError(reason)
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_bytes(sum(entry.file_size for entry in archive.infolist()))
            if any(name.startswith("xl/") for name in archive.namelist()):
                return "xlsx"
            if any(name.endswith(".npy") for name in archive.namelist()):
                return "npz"
        raise ValueError("this archive is neither .xlsx nor .npz. Unpack it, or save the table as CSV.")
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    # MATLAB's oldest format has no mark, but unlike text in any encoding it starts with two zeros in a row.
    old = ".mat" in suffixes and b"\0\0" in data[:4]
    return "mat" if old or re.match(rb"MATLAB \d\.\d MAT-file|\x89HDF", data) else None
