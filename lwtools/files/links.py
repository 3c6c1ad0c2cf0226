"""What every reader returns, the options it is given, and the limits it keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

MAX_AGENTS = 100_000
MAX_LINKS = 5_000_000
MAX_ENTRIES = 2 * MAX_LINKS + MAX_AGENTS  # every link written both ways, and a diagonal
MAX_BYTES = 1_000_000_000  # room for MAX_LINKS in GraphML, the wordiest format
ROUNDING = 1e-13  # relative noise that arithmetic leaves; below the 1e-12 that weights may span


@dataclass(frozen=True)
class Options:
    """The keywords of ``read_network`` that a reader needs."""

    weight: str | int | None = "weight"
    directed: bool | None = None
    format: str | None = None
    part: str | None = None
    ends: Sequence[str | int] | None = None
    header: bool | None = None
    delays: str | int | None = None
    likely: str = ""  # the format that the name or shape of a variable suggests

    @property
    def chose_weight(self) -> bool:
        return self.weight not in ("weight", None)


@dataclass
class Links:
    """Links as a source lists them: ``nodes[i[k]]`` listens to ``nodes[j[k]]`` with weight ``w[k]``."""

    nodes: list[Any]
    i: np.ndarray
    j: np.ndarray
    w: Any = 1.0  # like ``mutual``, one value for all links or one for each
    mutual: Any = False  # which links also run from j to i
    lines: np.ndarray | None = None
    delays: np.ndarray | None = None
    notices: list[str] = field(default_factory=list)  # what was left out or assumed
    guesses: list[str] = field(default_factory=list)  # a few words for each thing that the source left open
    doubts: list[str] = field(default_factory=list)  # the notices that name another reading
    split_by_guess: bool = False  # the network is disconnected, and another reading of it is not
    takes: tuple[str, ...] = ()  # those of weight, ends and header that mean something for this source

    def name(self, k: int) -> str:
        line = "" if self.lines is None else f" (line {self.lines[k]})"
        return f"{self.nodes[self.i[k]]!r} and {self.nodes[self.j[k]]!r}{line}"

    def doubt(self, notice: str) -> None:
        self.notices.append(notice)
        self.doubts.append(notice)

    def guess_undirected(self) -> None:
        """Let every link run both ways. That needs no notice if every pair is listed both ways."""
        self.mutual = True
        self.guesses.append("undirected")
        i, j = self.i[self.i != self.j], self.j[self.i != self.j]
        listed = np.sort(2 * (np.minimum(i, j) * len(self.nodes) + np.maximum(i, j)) + (i > j))
        pairs = np.count_nonzero(np.diff(listed // 2, prepend=-1))
        both = np.count_nonzero(np.diff(listed, prepend=-1)) - pairs
        if both < pairs:
            though = f", though only {both} of {pairs} pairs appear both ways" if both else ""
            self.notices.append(
                f"Read as undirected{though}. With --directed, a row (i, j) means that i listens to j."
            )

    def is_connected(self) -> bool:
        """Whether the links join all agents, whatever their weights and directions."""
        pairs = coo_array((np.ones(len(self.i)), (self.i, self.j)), shape=(len(self.nodes),) * 2)
        return connected_components(pairs, connection="weak")[0] == 1

    def is_triangle(self) -> bool:
        """Whether these are the entries of a matrix on one side of its diagonal."""
        return not np.any(self.mutual) and bool((self.i > self.j).any() != (self.i < self.j).any())


def check_size(agents: int = 0, links: int = 0, entries: int = 0) -> None:
    """Refuse a network past the limits; ``entries`` may count each link twice."""
    for count, most, what in (
        (agents, MAX_AGENTS, "agents"),
        (links, MAX_LINKS, "links"),
        (entries, MAX_ENTRIES, "entries"),
    ):
        if count > most:
            raise ValueError(
                f"the network is too large, with {count:,} {what} or more: the limit is {MAX_AGENTS:,} "
                f"agents and {MAX_LINKS:,} links. Use a part of it."
            )


def plural(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[Any], most: int = 5) -> str:
    """The first few of ``names``, for a message."""
    return ", ".join(repr(name)[:60] for name in names[:most]) + (" and more" if len(names) > most else "")
