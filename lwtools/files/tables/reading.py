"""One way to read a table, and the signs that it is the wrong one."""

from dataclasses import dataclass
from enum import Flag, auto

KINDS = {
    "edges": "each row is a link",
    "matrix": "it is a matrix",
    "columns": "each column is a link",
    "adjlist": "each row is an agent and its neighbors",
}
WIDEST_LIST = 4  # source, target, weight and time: bare numbers in more columns are a matrix


class Sign(Flag):
    """What a reading leaves unexplained. A network may have any of these, but a misreading usually does."""

    NONE = 0
    SELF_LOOPS = auto()
    REPEATS = auto()
    ZERO_WEIGHTS = auto()
    DISCONNECTED = auto()
    SQUARE = auto()  # a list has the shape of a matrix
    FIRST_ROW = auto()  # it looks like data and is read as a header, or the other way round
    UNLIKE_ENDS = auto()  # one end is numbered and the other named, or an end is missing
    AGENTS_LEFT_OUT = auto()  # an unused column holds agents' names


@dataclass(frozen=True)
class Reading:
    """The first five fields are what ``--format``, ``--header``, ``--ends`` and ``--weight`` set."""

    kind: str
    header: tuple[str, ...] = ()
    first: int = 0  # the first row of data: 1 if the table's own first row is taken for the header
    ends: tuple[int, ...] = ()  # the columns of a link's two ends, or the one of a matrix's labels
    weight: int | None = None
    signs: Sign = Sign.NONE
    rare: bool = False  # it is taken only if it explains a sign that the usual reading leaves

    @property
    def absurd(self) -> bool:
        return bool(self.signs & (Sign.UNLIKE_ENDS | Sign.AGENTS_LEFT_OUT))

    @property
    def shape(self) -> tuple:
        return (self.kind, self.ends) if self.kind == "matrix" else (self.kind,)
