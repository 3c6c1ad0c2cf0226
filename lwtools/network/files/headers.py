"""The top of a table: titles, the header, and what its column names mean."""

import re
from collections import Counter

from lwtools.network.files.cells import SAMPLE, Row
from lwtools.network.files.text import is_number

TITLES = 30  # rows searched for a header
_ENDS = (
    "source src from origin sender tail start ego follower listener quelle von origen origine de",
    "target tgt trg to destination dest dst receiver recipient head end sink alter leader followee ziel nach "
    "destino cible vers",
)
_NODES = "node vertex agent id name bus person user actor station city site router gene protein knoten"


def terms(cell: str) -> list[str]:
    """``FromNodeId`` and ``from_node_id`` both give from, node, id."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).casefold())


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """The columns that the header calls source and target, or the like."""
    found = []
    for meaning in _ENDS:
        ranked = [
            (len(parts), meaning.split().index(part), k)
            for k, parts in enumerate(map(terms, header[:SAMPLE]))
            for part in parts
            # "Start time" and "distance to hub" name no end of a link.
            if part in meaning.split() and set(parts) <= {part, "label", "airport", "code", *_NODES.split()}
        ]
        if not ranked:
            return None
        found.append(min(ranked)[2])
    return found[0], found[1]


def named_weight(header: list[str]) -> int | None:
    ranked = [
        (len(parts), k)
        for k, parts in enumerate(map(terms, header))
        if parts[:1] in (["weight"], ["weights"]) or parts in (["edge", "weight"], ["link", "weight"])
    ]
    return min(ranked)[1] if ranked else None


def header_at(rows: list[Row]) -> int | None:
    """The row that names a source and a target column, unless those are the names of two nodes."""
    for k, (_, cells) in enumerate(rows[:TITLES]):
        if (ends := named_ends(cells)) and (len(rows) == k + 1 or len(cells) <= usual_width(rows[k:]) + 2):
            pair = {cells[end] for end in ends}
            usual = {name.lower() for name in pair} in ({"source", "target"}, {"from", "to"})
            if (usual and k == 0) or not any(pair & set(row.cells) for row in rows if row.cells != cells):
                return k
    return None


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows[::-1][:SAMPLE]).most_common(1)[0][0]


def is_heading(rows: list[Row]) -> bool:
    """Whether the first row is words about the rest: its cells are of another kind, and recur nowhere."""
    if len(rows) < 2:
        return False
    cells, last = rows[0].cells, rows[-1].cells
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and (len(cells) == 1 or not is_number(filled[0])):
        return not any(filled[0] in row.cells for row in rows[1:]) or is_number(filled[0])
    if not cells[0] and all(cells[1:]) and all(row.cells[0] for row in rows[1:]):  # above a column of labels
        return cells[1] == "0" or not (is_number(cells[1]) and is_number(last[0]))
    lead = {cell for cell in filled[:2] if not is_number(cell)}
    if is_number(filled[0]) or any(lead & set(row.cells[:3]) for row in rows[1:]):
        return False
    if len(cells) != usual_width(rows):
        return len(lead) == 2 or len(cells) > usual_width(rows)
    if len(lead) < 2:
        return False
    if any(
        cell and not is_number(cell) and is_number(below) for cell, below in zip(cells, last, strict=False)
    ):
        return True
    return (
        _about_nodes(filled[:2])
        and not _about_nodes(last[:2])
        and max(map(len, last)) > 1 - (len(filled[0]) > 1)
    )


def _about_nodes(cells: list[str]) -> bool:
    short = "".join(cells).lower() in ("uv", "ij", "v1v2")
    return short or all(set(terms(cell)) & set(_NODES.split()) for cell in cells)
