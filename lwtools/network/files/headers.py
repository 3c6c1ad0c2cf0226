"""The top of a table: titles, the header, and what its column names mean."""

import re
from collections import Counter

from lwtools.network.files.cells import SAMPLE, Row, Table
from lwtools.network.files.links import some
from lwtools.network.files.text import is_number

TITLES = 30  # rows searched for a header
_ENDS = (
    "source src from origin sender tail start ego follower listener quelle von origen origine de",
    "target tgt trg to destination dest dst receiver recipient head end sink alter leader followee ziel nach "
    "destino cible vers",
)
_NODES = "node vertex agent id name bus person user actor station city site router gene protein knoten"
_CAPTIONS = ("table", "figure", "fig.", "example", "case")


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
        ends = named_ends(cells)
        # A title such as "Flows from plant to store" splits into more words than there are columns.
        if ends and (sorted(ends) == [0, 1] or any(len(cells) <= len(row.cells) for row in rows[k + 1 :])):
            pair = {cells[end] for end in ends}
            usual = {name.lower() for name in pair} in ({"source", "target"}, {"from", "to"})
            if (usual and k == 0) or not any(pair & set(row.cells) for row in rows if row.cells != cells):
                return k
    return None


def skip(table: Table, titles: list[Row]) -> None:
    if titles:
        text = [" ".join(row.cells).strip() for row in titles]
        table.notices.append(f"Skipped as a title, down to line {titles[-1].line}: {some(text, 3)}.")


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows[::-1][:SAMPLE]).most_common(1)[0][0]


def is_heading(rows: list[Row]) -> bool:
    """Whether the first row is words about the rest: its cells are of another kind, and recur nowhere."""
    if len(rows) < 2:
        return False
    cells, last = rows[0].cells, rows[-1].cells
    filled = [cell for cell in cells if cell]
    if not cells[0] and all(cells[1:]) and all(row.cells[0] for row in rows[1:]) and len(filled) > 1:
        return cells[1] == "0" or not (is_number(cells[1]) and is_number(last[0]))  # above labels
    if is_number(filled[0]):
        return len(cells) == 1  # a count of agents
    if (weight := named_weight(cells)) is not None and is_number("".join(last[weight : weight + 1])):
        return True
    lead = {cell for cell in filled[:2] if not is_number(cell)}
    if any(lead & set(row.cells[:3]) for row in rows[1:]):
        return False
    if len(filled) == 1 or filled[0].lower() in _CAPTIONS or len(filled) > usual_width(rows):
        return True
    if len(lead) < 2:
        return False
    return (
        len(cells) != usual_width(rows)
        or any(
            cell and not is_number(cell) and is_number(below)
            for cell, below in zip(cells, last, strict=False)
        )
        or (_stands_apart(rows) and max(len(cell.split()) for cell in lead) > 2)
        or (about_nodes(filled) and _stem(filled[0]) != _stem(last[0]))
    )


def is_title(rows: list[Row]) -> bool:
    """Whether a heading is a title, and so not the names of the columns."""
    cells = rows[0].cells
    if len(cells) != usual_width(rows) or sum(map(bool, cells)) == 1 or cells[0].lower() in _CAPTIONS:
        return True
    return named_weight(cells) is None and (not cells[-1] or (_stands_apart(rows) and _is_sentence(cells)))


def about_nodes(header: list[str]) -> bool:
    """Whether just the first two columns have names such as ``Node 1`` and ``Node 2``, or ``u`` and ``v``."""
    named = [bool(set(terms(cell)) & set(_NODES.split())) for cell in header[:3]]
    return named in ([True, True], [True, True, False]) or "".join(header[:2]).lower() in ("uv", "ij", "v1v2")


def _is_sentence(cells: list[str]) -> bool:
    words = " ".join(cells).split()
    return words[0].istitle() and any(word.islower() for word in words[1:])


def _stands_apart(rows: list[Row]) -> bool:
    return len(rows) > 2 and rows[1].line - rows[0].line > rows[2].line - rows[1].line


def _stem(name: str) -> str:
    """What ``node1`` shares with ``node2``, and ``u`` with ``w``."""
    return re.sub(r"\d+$|\b\w$", "", name)
