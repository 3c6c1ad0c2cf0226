"""Matrices that carry labels along the top and down one column."""

import re

from lwtools.files.links import Links, some
from lwtools.files.tables.cells import Row, Table, padded, trimmed
from lwtools.files.tables.grids import ZEROS, check_widths, from_grid, is_numeric
from lwtools.files.tables.headers import TITLES, usual_width
from lwtools.files.tables.text import integer, is_number
from lwtools.files.tables.titles import is_title, skip

SPARE_COLUMNS = 4  # beside a labelled matrix: its labels, and perhaps notes or sums
_TOTAL = re.compile(r"(grand )?totals?:?|sum|all|degree", re.I)


def without_totals(table: Table, rows: list[Row]) -> list[Row]:
    """A pivot table's sums would otherwise pass for an agent that everyone listens to."""
    line, (name, *sums) = rows[-1]
    if not _TOTAL.fullmatch(name) or not is_numeric([Row(line, sums)]) or len(rows) < 4:
        return rows
    table.notices.append(f"Left out {name!r} on line {line}, as a row of sums.")
    return rows[:-1]


def from_labelled(table: Table, rows: list[Row]) -> Links | None:
    """A matrix whose header and one of whose columns hold the same labels, in any order."""
    for k in range(min(TITLES, len(rows) - 2)):
        n = len(rows) - k - 1
        if n <= sum(map(bool, rows[k].cells)) <= n + SPARE_COLUMNS:
            (_, header), *body = trimmed(rows[k:])
            if len(header) == n and usual_width(body) == n + 1:
                header = ["node", *header]
            if links := _by_label(table, header, body):
                skip(table, rows[:k])
                return links
        names_all = sum(map(bool, rows[k].cells)) == n == usual_width(rows) and not is_title(rows[k:])
        if names_all or sum(map(is_number, rows[k].cells[:2])) > 1:
            break
    return None


def _by_label(table: Table, header: list[str], body: list[Row]) -> Links | None:
    full = padded([Row(0, header), *body])[1:]
    columns = [[row.cells[k] for row in full] for k in range(len(header))]
    text = [k for k, cells in enumerate(columns) if not any(map(is_number, cells)) and all(cells)]
    for side in dict.fromkeys([0, *text[:SPARE_COLUMNS]]):
        spare = {k for k, name in enumerate(header) if k in text or _TOTAL.fullmatch(name)} - {side}
        for kept in ([k for k in range(len(header)) if k not in {side, *extra}] for extra in ((), spare)):
            labels = [header[k] for k in kept]
            if (order := _match(labels, columns[side])) and _are_labels(table, header[side], labels, body):
                check_widths(body, len(header))
                if len(kept) + 1 < len(header):
                    table.notices.append(f"Left out the columns {some([header[k] for k in sorted(spare)])}.")
                rows = [Row(body[at].line, [body[at].cells[k] for k in kept]) for at in order]
                return from_grid(table, rows, labels)
    return None


def _match(labels: list[str], sides: list[str]) -> list[int] | None:
    """The row of each label: spelled exactly, else as a number, else in any case and punctuation."""
    for key in (str, integer, str.casefold, lambda name: re.sub(r"^x(?=\d)|\W|_", "", name.casefold())):
        where = {key(side): k for k, side in enumerate(sides)}
        if len(labels) == len(sides) == len(where.keys() - {None}) and set(map(key, labels)) == set(where):
            return [where[key(label)] for label in labels]
    return None


def _are_labels(table: Table, corner: str, labels: list[str], body: list[Row]) -> bool:
    """Numbers along the top and the side could also be the first row and column of a symmetric matrix."""
    if not all(map(is_number, labels)):
        return all(labels)
    values = [value for label in labels if (value := integer(label)) is not None]
    if corner not in ZEROS:
        return not is_number(corner)
    if len(values) < len(labels) or all(cell in (*ZEROS, "0") for row in body for cell in row.cells[1:]):
        return False
    if any(cell not in ZEROS for k, row in enumerate(body, 1) for cell in row.cells[k : k + 1]):
        return True  # were the corner a blank for zero, the diagonal would be blank too
    way_out = "In the empty corner, write a word if they are labels, or 0 if they are weights."
    # One agent is seldom linked to all the others, with weights that all differ.
    if len(values) > 3 or (len(values) == 3 and values == sorted(values)):
        table.notices.append(f"Took {some(values)} for labels. {way_out}")
        return True
    raise ValueError(f"{some(values)} could be labels or the first agent's weights. {way_out}")
