"""Excel workbooks, read by openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from lwtools.files.links import Links, Options, check_size
from lwtools.files.parts import choose
from lwtools.files.tables.cells import Row, Table, padded, split
from lwtools.files.tables.tables import from_table
from lwtools.files.tables.text import decode


def read_xlsx(data: bytes, options: Options) -> Links:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
            for cached in (True, False)
        )
        with closing(values), closing(formulas):
            sheets = {sheet.title: list(_rows(sheet, formulas[sheet.title])) for sheet in values.worksheets}
    filled = {name: rows for name, rows in sheets.items() if any(any(row.cells) for row in rows)}
    if not filled:
        raise ValueError("the workbook is empty. Give it one link a row, or a matrix.")
    return choose(filled, _read, options)


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    count = 0
    for line, (cells, sources) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        check_size(entries=(count := count + max(len(cells), 1)))
        yield Row(line, [_text(cell, source) for cell, source in zip(cells, sources, strict=True)])


def _text(cell: Any, source: Any) -> str:
    if cell.value is None:
        # A formula that was never calculated must not pass for a blank, and so for a zero.
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    return decode(cell.value.encode(), []).strip() if isinstance(cell.value, str) else str(cell.value)


def _read(rows: list[Row], options: Options) -> Links:
    if not any(any(row.cells[1:]) for row in rows):  # a CSV file that Excel left in one column, or prose
        lines = ["".join(row.cells) for row in rows]
        if all(re.search(r"[,;\t]|\d \d", line) for line in list(filter(None, lines))[-2:]):
            return from_table(split("\n".join(lines)), options)
    return from_table(Table(padded(rows), decimal="."), options)
