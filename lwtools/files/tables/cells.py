"""Split text into rows of cells: find the delimiter, and tell comments from names with ``#``."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from lwtools.files.tables.text import doubtful_point, integer, is_number, numbered, numbers, words

SAMPLE = 200  # lines that settle the delimiter: far more than any title takes
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_COMMENT = re.compile(r"\s*(#|%|//)")
_GAP = re.compile(r"\s{2,}|\t")
_RULE = re.compile(r"[-=+|:,;\s]*")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Table:
    rows: list[Row]
    comments: list[tuple[int, str]] = field(default_factory=list)  # those above the data, by line
    delimiter: str = ""  # none for spaces
    decimal: str = ""  # the decimal mark that the delimiter suggests
    notices: list[str] = field(default_factory=list)

    def weights(self, cells: list[str], lines: list[int]) -> list[float]:
        values = numbers(cells, lines, self.decimal)
        if self.decimal == "," and (cell := doubtful_point(cells)):
            self.notices.append(f"Took the point in {cell} as decimal. If it marks thousands, remove it.")
        return values


def split(text: str) -> Table:
    lines = [(k, line) for k, line in numbered(text) if not _is_rule(line)]
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1], re.I) if lines else None
    lines = lines[1:] if declared else lines
    marked = [(k, line) for k, line in lines if _COMMENT.match(line)]
    lines = [(k, line) for k, line in lines if not _COMMENT.match(line)]
    # A comment's mark is usually followed by a space, and the "#" of a name is not.
    doubtful = [(k, line) for k, line in marked if re.match(r"\s*#[^\s#]", line)]
    if all(line.rstrip().endswith("}") for _, line in lines) and lines:
        return _with_attributes(sorted(lines + [(k, line) for k, line in doubtful if "{" in line]))
    if all(line.rstrip().endswith(";") and line.count(";") == 1 for _, line in lines[:-1] or lines):
        lines = [(k, line.rstrip("; ")) for k, line in lines]
    sample = [line for _, line in lines[:SAMPLE] + (doubtful[:SAMPLE] if len(lines) < 3 else [])]
    delimiter = declared[1] if declared else _delimiter(sample)
    table = Table(
        _rows(lines, delimiter), delimiter=delimiter.strip(" "), decimal="," if delimiter == ";" else ""
    )
    if len(table.rows) > 1 and lines[1][1].startswith('"1"'):  # R gives its column of row numbers no name
        header, first = (row.cells for row in table.rows[:2])
        header[:0] = [""] if len(header) + 1 == len(first) else []
    if doubtful:
        _restore(
            table,
            [row for line in doubtful if line[1].count('"') % 2 == 0 for row in _rows([line], delimiter)],
        )
    if marked and table.rows:
        start = _first_data(table.rows[:SAMPLE]).line
        table.comments = [(k, line) for k, line in marked if k < start]
    cells = {cell for row in table.rows[:SAMPLE] if any(row.cells) for cell in row.cells}
    if "" in cells and "0" not in cells:
        # Where blanks stand for zeros, some programs leave out those that end a row.
        table.rows = padded(table.rows)
    return table


def padded(rows: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > 1000 * sum(len(row.cells) for row in rows):
        raise ValueError(f"one row has {width} cells, far more than the others. Remove the stray cells.")
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def trimmed(rows: list[Row]) -> list[Row]:
    """Without empty rows and empty columns."""
    used = {k for row in rows for k, cell in enumerate(row.cells) if cell}
    if len(used) == max((len(row.cells) for row in rows), default=0):  # the usual case needs no copies
        return [row for row in rows if any(row.cells)]
    return [Row(line, [c for k, c in enumerate(cells) if k in used]) for line, cells in rows if any(cells)]


def _first_data(rows: list[Row]) -> Row:
    """Unlike a title, a row of data starts with a number or has a cell that recurs."""
    seen = Counter(cell for row in rows for cell in set(row.cells) if cell)
    filled = (row for row in rows if row.cells)
    data = (row for row in filled if is_number(row.cells[0]) or any(seen[cell] > 1 for cell in row.cells))
    return next(data, rows[0])


def _is_rule(line: str) -> bool:
    """A line that only draws a table, or fences it in Markdown."""
    return line.startswith("```") or (("---" in line or "===" in line) and bool(_RULE.fullmatch(line)))


def _only_in_names(mark: str, lines: list[str]) -> bool:
    """Commas cut every line alike, and ``mark`` is missing from some. A title may lack a semicolon."""
    lines = [line for line in lines if line.strip()]
    commas = {line.count(",") for line in lines}
    return len(commas) == 1 and commas != {0} and any(mark not in line for line in lines[mark == ";" :])


def _delimiter(sample: list[str]) -> str:
    """One character, or " " for any run of spaces, or "  " for runs of two or more."""
    bare = re.sub(r'"[^"]*"', "x", "\n".join(sample)).split("\n")
    whole = bare[len(bare) // 2 :]  # titles come first, so the later lines speak for the table
    uncommented = [re.split(r"\s[#%]\s", line)[0] for line in bare]
    later = uncommented[len(bare) // 2 :]
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in whole) <= len(whole) or mark not in "".join(uncommented):
            continue
        if mark in ";|" and _only_in_names(mark, bare):
            continue
        if mark == "\t" and _loosely_tabbed(bare, later):
            return " "
        if mark != "," or not all(_has_decimal_commas(line.split()) for line in later):
            return mark
    columns = [_GAP.split(line.strip()) for line in whole]
    aligned = len(set(map(len, columns))) == 1 and len(columns[0]) > 1
    cells = [cell for row in columns for cell in row]
    spaced = any(" " in cell and not all(map(is_number, cell.split())) for cell in cells)
    return "  " if aligned and spaced and not any(map(_COMMENT.match, cells)) else " "


def _loosely_tabbed(lines: list[str], later: list[str]) -> bool:
    """Tabs that stand for spaces: mixed with them between numbers, or doubled to line columns up."""
    if any(line.startswith("\t") for line in lines):
        return False
    if any(re.match(r"\s*\d+ +\d+(\s|$)", line) for line in lines):
        return True
    tabbed = [line for line in lines if "\t" in line]
    alike = len({len(line.split()) for line in tabbed}) == 1 and not any(" " in line for line in later)
    return alike and len({line.rstrip().count("\t") for line in lines}) > 1


def _has_decimal_commas(cells: list[str]) -> bool:
    return len(cells) > 2 and all(is_number(cell) for cell in cells if "," in cell)


def _rows(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    if delimiter == " ":
        return [Row(k, _uncommented(words(line))) for k, line in lines]
    if delimiter == "  ":
        return [Row(k, [_clean(cell) for cell in _GAP.split(line.strip())]) for k, line in lines]
    # The last line is a sentinel: a quote that never closes would swallow it with the rest of the file.
    reader = csv.reader(
        [*(line + "\n" for _, line in lines), "end"], delimiter=delimiter, skipinitialspace=True
    )
    rows, start = [], 0
    for cells in reader:
        if start < len(lines):
            if reader.line_num > len(lines):
                raise ValueError(f'line {lines[start][0]}: a quote (") never closes. Close it, or remove it.')
            if cells and (" #" in cells[-1] or " %" in cells[-1]):
                first = re.split(" [#%]", cells[-1])[0]
                cells[-1] = first if is_number(first.strip()) else cells[-1]
            rows.append(Row(lines[start][0], [_clean(cell) for cell in cells]))
        start = reader.line_num
    return rows


def _clean(cell: str) -> str:
    cell = cell.strip().replace("\n", " ")
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] + cell[-1] in ("''", '""', "“”") else cell


def _uncommented(cells: list[str]) -> list[str]:
    """Past the two names of a link, ``#`` starts a comment, unless the row is a matrix's labels."""
    for k, cell in enumerate(cells[2:], 2):
        if cell in ("#", "%", "//") or (cell[:1] in ("#", "%") and is_number(cells[k - 1])):
            return cells[:k]
    return cells


def _restore(table: Table, doubtful: list[Row]) -> None:
    """Put back the lines whose leading ``#`` belongs to a name."""
    in_rows = {cell for row in table.rows for cell in row.cells}
    known = in_rows | {cell for row in doubtful for cell in row.cells[1:]}
    widths = Counter(len(row.cells) for row in table.rows or doubtful)
    numbered_nodes = bool(table.rows) and all(
        integer(c) is not None for row in table.rows[-2:] for c in row.cells[:2]
    )
    firsts = Counter(row.cells[0] for row in doubtful)
    for row in doubtful:
        name, *rest = row.cells
        if len(row.cells) not in widths or not rest:
            continue
        linked = rest[0] in in_rows or rest[0] in firsts or firsts[name] > 1
        if (
            name in known
            or SPREADSHEET_ERROR.fullmatch(name)
            or (linked and name[1:] not in known and not numbered_nodes)
        ):
            table.rows.append(row)
        elif linked:
            table.notices.append(
                f"Took line {row.line} for a comment. If {name!r} is a name, put it in quotes."
            )
    table.rows.sort()
    del table.notices[3:]


def _with_attributes(lines: list[tuple[int, str]]) -> Table:
    """networkx's ``a b {'weight': 2}``, as a table with a header. The braces are matched, never run."""
    pairs = re.compile(r"""['"]([^'"]{1,99})['"]\s*:\s*(?:np\.\w+\()?['"]?([^,}'")]*)""")
    ends = [(k, line.partition("{")[0]) for k, line in lines]
    found = [dict(pairs.findall(line.partition("{")[2])) for _, line in lines]
    keys = list(dict.fromkeys(key for attributes in found for key in attributes))
    if len(keys) > SAMPLE:
        raise ValueError(
            f"the links have {len(keys)} different attributes. Save them with their weights alone."
        )
    rows = [Row(0, ["source", "target", *keys])]
    for row, attributes in zip(
        _rows(ends, _delimiter([line for _, line in ends[:SAMPLE]])), found, strict=True
    ):
        if len(pair := [cell for cell in row.cells if cell]) != 2:
            raise ValueError(
                f"line {row.line}: expected two names before the braces. Quote names with spaces."
            )
        rows.append(Row(row.line, pair + [attributes.get(key, "1").strip() for key in keys]))
    return Table(rows, decimal=".")
