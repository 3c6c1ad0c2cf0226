"""What the names of columns mean."""

import re
from collections import Counter

from lwtools.files.tables.cells import SAMPLE, Row
from lwtools.files.tables.text import integer

TITLES = 30  # rows searched for a header
_ENDS = (
    "source src from origin sender tail start ego follower listener quelle von origen origine de",
    "target tgt trg to destination dest dst receiver recipient head end sink alter leader followee ziel nach "
    "destino cible vers",
)
_NODES = (
    "node vertex agent id name bus person user actor station city site router gene protein knoten "
    "robot neighbor neighbour parent child"
)
INDEX = re.compile(r"|#|id|index|unnamed.*|no\.?|nr\.?|row|(edge|link)[ _]?(id)?", re.I)


def _terms(cell: str) -> list[str]:
    """``FromNodeId`` and ``from_node_id`` both give from, node, id."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).casefold())


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """The columns that the header calls source and target, or the like."""
    found = []
    for meaning in _ENDS:
        ranked = [
            (len(parts), meaning.split().index(part), k)
            for k, parts in enumerate(map(_terms, header[:SAMPLE]))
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
        for k, parts in enumerate(map(_terms, header))
        if parts[:1] in (["weight"], ["weights"]) or parts in (["edge", "weight"], ["link", "weight"])
    ]
    return min(ranked)[1] if ranked else None


def about_nodes(header: list[str]) -> bool:
    """Whether just the first two columns have names such as ``Node 1`` and ``Node 2``, or ``u`` and ``v``."""
    named = [bool(set(_terms(cell)) & set(_NODES.split())) for cell in header[:3]]
    return named in ([True, True], [True, True, False]) or "".join(header[:2]).lower() in ("uv", "ij", "v1v2")


def index_columns(header: list[str], rows: list[Row]) -> int:
    """How many leading columns only number the rows. pandas adds one each time a table is saved."""
    for k, title in enumerate(header[:-2]):
        if not INDEX.fullmatch(title):
            return k
        column, beside = ({"".join(row.cells[at : at + 1]) for row in rows} for at in (k, k + 1))
        if len(column) < len(rows) or None in map(integer, column & beside):  # "id" can head agents, too
            return k
    return len(header[:-2])


def counts(cells: list[str]) -> bool:
    """Whether these are the numbers that pandas and R give to unnamed rows and columns."""
    return [integer(cell) for cell in cells] in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def comment_words(comment: str) -> list[str]:
    return re.split(r"[\s,;|]+", comment.strip("#%/ \t"))


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows[-SAMPLE:][::-1]).most_common(1)[0][0]
