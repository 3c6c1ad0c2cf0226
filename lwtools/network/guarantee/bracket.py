"""The guarantee: a delay that is proven safe, and a choice of delays that is not.

The characteristic function is a product over the strongly connected groups of agents, and no two groups share
a link. So each is treated alone, and the weakest sets both ends of the bracket.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lwtools.delay.margin import EXACT, Margin
from lwtools.delay.spectrum import irreducible_parts
from lwtools.delay.threads import threads_for
from lwtools.network.guarantee import degrees
from lwtools.network.guarantee.cover import RESOLUTION, Cover
from lwtools.network.guarantee.failing import Search
from lwtools.network.guarantee.loop import Loop
from lwtools.network.guarantee.work import Work

MAX_DENSE = 5000  # agents; the delays of a larger network come as a sparse matrix
LEAST_WORK, WORK_PER_PAIR = 0.4e6, 90  # the budget grows with the square of the number of agents
DIRECTED_WORK = 4  # times as much, since directed groups take more proofs
MOST_WORK, QUICK_WORK = 20e6, 2e6
SEARCH_SHARE = 0.25  # of a group's work goes to the search for a failing choice
GROUP_COST = 1500  # units of work for setting up a group
HORIZON = 100  # over the root of the median degree: the longest delay tried when none is known to fail
WIDE = 1.25  # a bracket whose ends are further apart than this factor gets a note


@dataclass(frozen=True, eq=False)
class Guarantee:
    """How long the delays may be, if each link has its own and they are unknown.

    Every choice of constant delays below ``tau`` is stable. The choice ``delays``, whose longest is
    ``upper``, is not: it has the root ``j omega``. So the exact answer lies from ``tau`` to ``upper``.
    ``delays`` is a matrix like ``A``, sparse beyond 5,000 agents, or None if ``upper`` is inf.
    ``note`` says where nothing is proven, or why the bracket is wide; otherwise it is empty.

    >>> from lwtools import Consensus
    >>> safe = Consensus("path:8", protocol="uniform").guarantee()
    >>> round(safe.tau, 4), round(safe.upper, 4)
    (0.3336, 0.3336)
    """

    tau: float
    upper: float
    delays: np.ndarray | sparse.csr_array | None = field(repr=False)
    omega: float | None
    note: str = ""

    def __str__(self) -> str:
        if self.upper == 0:
            return "none: unstable without delay"
        if self.tau == math.inf:
            return "any link delays are safe, however long"
        safe = f"any link delays below {_digits(self.tau, math.floor)} are safe"
        failing = "no failing choice was found"
        if self.upper < math.inf:
            failing = f"a choice with none above {_digits(self.upper, math.ceil)} fails"
        return f"{safe if self.tau else 'no delay is proven safe'}; {failing}"

    def _repr_markdown_(self) -> str:
        return f"Guarantee: {self}. {self.note}".strip()


def _digits(delay: float, rounding: Callable[[float], int]) -> str:
    """Three digits, rounded to the side on which the statement stays true."""
    unit = 10.0 ** (math.floor(math.log10(delay or 1)) - 2)
    return f"{rounding(delay / unit) * unit:#.3g}".rstrip(".")


def guarantee(
    A: sparse.csr_array,
    gamma: float,
    protocol: str,
    margin: Margin,
    *,
    quick: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Guarantee:
    """Bracket the longest delay up to which every choice of link delays is stable.

    ``A[i, j] > 0`` when i listens to j. If ``A`` is symmetric, a link has one delay for both ways.
    ``margin`` is the network's margin for equal delays. ``quick`` allows a few seconds' work at most, and
    settles for a wider bracket. ``progress`` is called with the share that is done.
    """
    A = sparse.csr_array(A, dtype=float, copy=True)
    A.sum_duplicates()
    A.eliminate_zeros()
    undirected, uniform = (A != A.T).nnz == 0, protocol == "uniform"
    safe, upper, omega, ratios = math.inf, margin.upper, margin.omega, np.ones(A.nnz)
    if upper == 0:
        return Guarantee(0.0, 0.0, _delays(A, 0 * ratios), None, "The network is unstable without delay.")
    if undirected and uniform:  # equal delays are the worst
        return Guarantee(margin.tau, upper, _delays(A, upper * ratios), omega)

    labels = csgraph.connected_components(A, connection="strong")[1]
    in_groups = np.bincount(labels)[labels] > 1
    if uniform and (lone := A.sum(axis=1)[~in_groups].max(initial=0)):
        safe = degrees.lone_agent(lone, gamma)
    waiting, searched = int(in_groups.sum()), True
    work = _budget(waiting, undirected, quick, progress)
    for loop, entries in _loops(A, in_groups, gamma, uniform, undirected):
        if not work.spend(GROUP_COST):
            safe = 0.0
            break
        share = work.share(loop.n / waiting)
        waiting -= loop.n
        with threads_for(loop.n):
            search = Search(loop, share.share(SEARCH_SHARE))
            searched &= search.affordable
            failure = search.worst(margin) if search.affordable else None
            if failure and failure.tau < upper * (1 - EXACT):
                upper, omega, ratios = float(failure.tau), float(failure.omega), np.ones(A.nnz)
                ratios[entries] = failure.ratios
            horizon = upper * (1 - RESOLUTION) if upper < math.inf else HORIZON / math.sqrt(np.median(loop.d))
            safe = min(safe, Cover(loop).extend(min(safe, horizon), share))
    if progress:
        progress(1.0)
    safe = float(min(safe, upper))
    note = _note(safe, upper, undirected, searched, quick)
    return Guarantee(safe, upper, _delays(A, upper * ratios), omega, note)


def _budget(agents: int, undirected: bool, quick: bool, progress: Callable[[float], object] | None) -> Work:
    amount = (LEAST_WORK + WORK_PER_PAIR * agents**2) * (1 if undirected else DIRECTED_WORK)
    amount = min(amount, QUICK_WORK if quick else MOST_WORK)
    work: Work = Work(amount, lambda _: progress and progress(1 - work.left / amount))
    return work


def _loops(
    A: sparse.csr_array, in_groups: np.ndarray, gamma: float, uniform: bool, undirected: bool
) -> Iterator[tuple[Loop, np.ndarray]]:
    """Each group of two or more agents, largest first, and where its links are in ``A.data``."""
    members = np.flatnonzero(in_groups)
    if not len(members):
        return
    for part in sorted(irreducible_parts(A[members][:, members]), key=len, reverse=True):
        agents = members[part]  # in rising order, so that the links keep theirs
        rows = A[agents]
        listeners = np.repeat(np.arange(len(agents)), np.diff(rows.indptr))
        places = np.searchsorted(agents, rows.indices).clip(max=len(agents) - 1)
        inside = agents[places] == rows.indices
        links = sparse.csr_array((rows.data[inside], (listeners[inside], places[inside])), (len(agents),) * 2)
        leak = np.bincount(listeners, rows.data * ~inside, len(agents))
        entries = np.arange(rows.nnz) + (A.indptr[agents] - rows.indptr[:-1])[listeners]
        yield Loop(links, leak, gamma, uniform, undirected), entries[inside]


def _delays(A: sparse.csr_array, values: np.ndarray) -> np.ndarray | sparse.csr_array | None:
    if not np.isfinite(values).all():
        return None
    delays = sparse.csr_array((values, A.indices, A.indptr), shape=A.shape)
    return delays.toarray() if A.shape[0] <= MAX_DENSE else delays


def _note(safe: float, upper: float, undirected: bool, searched: bool, quick: bool) -> str:
    if upper <= WIDE * safe:
        return ""
    if safe == 0:
        note = "Nothing is proven: a directed group of agents is beyond our proofs, or too large for them."
    elif searched:
        proofs = "the proofs" if undirected else "the proofs for directed cycles"
        note = f"The bracket is wide: {proofs} are cautious, and the search may miss the worst choice."
    else:
        note = "The bracket is wide: the network is too large to search for a choice worse than equal delays."
    return f"{note} This was a quick try; guarantee() works longer." if quick else note
