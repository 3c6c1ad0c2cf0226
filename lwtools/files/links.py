"""What every reader returns, the options it is given, and the limits it keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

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
    likely_edges: bool = False  # its variable or sheet has a name such as "edges"

    @property
    def chose_weight(self) -> bool:
        return self.weight not in ("weight", None)


@dataclass
class Links:
    """Links as a source lists them: ``nodes[i[k]]`` listens to ``nodes[j[k]]`` with weight ``w[k]``."""

    nodes: list[Any]
    i: ArrayLike
    j: ArrayLike
    w: ArrayLike = 1.0
    mutual: ArrayLike = False  # which links also run from j to i
    lines: Sequence[int] | None = None
    notices: list[str] = field(default_factory=list)
    columns: bool = False  # the source has columns or attributes for --weight to choose from
    delays: ArrayLike | None = None
    if_apart: str = ""  # another way out, should the network prove disconnected

    def name(self, k: int) -> str:
        i, j = np.asarray(self.i)[k], np.asarray(self.j)[k]
        line = f" (line {self.lines[k]})" if self.lines else ""
        return f"{self.nodes[i]!r} and {self.nodes[j]!r}{line}"

    def adjacency(self, options: Options) -> tuple[csr_array, np.ndarray | None, list[str]]:
        """The adjacency matrix without self-loops or repeats, and notices of what was left out."""
        n, i, j = len(self.nodes), np.asarray(self.i, np.int64), np.asarray(self.j, np.int64)
        w = np.full(len(i), 1.0 if options.weight is None else self.w, float)
        mutual = np.full(len(i), self.mutual, bool)
        for bad, what in ((~np.isfinite(w), "NaN or infinite weights"), (w < 0, "negative weights")):
            if bad.any():
                k = int(bad.argmax())
                raise ValueError(
                    f"the network has {what}, such as {w[k]:g} between {self.name(k)}. "
                    "Weights must be positive and finite: correct them, or ignore them with --unweighted."
                )
        notices = []
        if loops := np.count_nonzero(i == j):
            notices.append(f"Dropped {plural(loops, 'self-loop')}.")
        if zeros := np.count_nonzero((w == 0) & (i != j)):
            notices.append(f"Dropped {plural(zeros, 'link')} of weight 0.")
        kept = np.flatnonzero((i != j) & (w > 0))
        low, high = np.minimum(i, j), np.maximum(i, j)
        listed = np.sort((np.where(mutual, low * n + high, i * n + j) * 2 + mutual)[kept])
        if repeats := np.count_nonzero(listed[1:] == listed[:-1]):
            notices.append(f"Merged {plural(repeats, 'parallel link')}: a pair listed again counts once.")

        back = kept if options.directed is False else kept[mutual[kept]]
        keys = np.concatenate([i[kept] * n + j[kept], j[back] * n + i[back]])
        order = np.argsort(keys, kind="stable")
        keys, origin = keys[order], np.concatenate([kept, back])[order]
        first, w = np.diff(keys, prepend=-1) != 0, w[origin]
        clash = ~first[1:] & (abs(np.diff(w)) > ROUNDING * w[1:])
        if clash.any():
            k = int(clash.argmax())
            opposed = bool(i[origin[k]] != i[origin[k + 1]])
            raise ValueError(
                f"a pair has two different weights: {w[k]:.15g} between {self.name(origin[k])}, "
                f"{w[k + 1]:.15g} between {self.name(origin[k + 1])}. Keep one, "
                f"{'read each direction apart with --directed, ' * opposed}or ignore both with --unweighted."
            )
        delays = None
        if self.delays is not None:
            delays = np.asarray(self.delays, float)[origin]
            bad = ~(np.isfinite(delays) & (delays >= 0))
            bad[1:] |= ~first[1:] & (np.diff(delays) != 0)
            if bad.any():
                link = self.name(origin[bad.argmax()])
                raise ValueError(f"the delay between {link} is missing, negative or contradictory.")
            delays = delays[first]
        # The least of weights that differ by rounding is the same in both directions.
        w, keys = np.minimum.reduceat(w, np.flatnonzero(first)), keys[first]
        starts = np.searchsorted(keys, np.arange(n + 1) * n)
        A = csr_array((w, (keys % n).astype(np.int32), starts.astype(np.int32)), shape=(n, n))
        return A, delays, notices


def check_size(agents: int = 0, links: int = 0, entries: int = 0) -> None:
    """Refuse a network past the limits; ``entries`` may count each link twice."""
    for count, most, what in (
        (agents, MAX_AGENTS, "agents"),
        (links, MAX_LINKS, "links"),
        (entries, MAX_ENTRIES, "entries"),
    ):
        if count > most:
            raise ValueError(
                f"the network is too large, with {count:,} {what}: the limit is {MAX_AGENTS:,} agents "
                f"and {MAX_LINKS:,} links. Use a part of it."
            )


def plural(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[Any], most: int = 5) -> str:
    """The first few of ``names``, for a message."""
    return ", ".join(repr(name)[:60] for name in names[:most]) + (" and more" if len(names) > most else "")
