"""One way to read a table."""

from dataclasses import dataclass

KINDS = {
    "edges": "each row is a link",
    "matrix": "it is a matrix",
    "columns": "each column is a link",
    "adjlist": "each row is an agent and its neighbors",
}
WIDEST_LIST = 4  # source, target, weight and time: bare numbers in more columns are a matrix


@dataclass(frozen=True)
class Reading:
    """The first five fields are what ``--format``, ``--header``, ``--ends`` and ``--weight`` set."""

    kind: str
    header: tuple[str, ...] = ()
    first: int = 0  # the first row of data: 1 if the table's own first row is taken for the header
    ends: tuple[int, ...] = ()  # the columns of a link's two ends, or the one of a matrix's labels
    weight: int | None = None
    signs: tuple[str, ...] = ()  # of misreading
    rare: bool = False  # a usual reading goes before it, unless that one leaves more signs
