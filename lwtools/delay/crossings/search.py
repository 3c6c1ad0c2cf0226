"""Find the crossings of a pencil, and prove that none is missed.

Frequencies are open until a snapshot clears them or a crossing is pinned down in them.
Whatever is still open at the end lowers the delay up to which the answer is proven.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from lwtools.delay.crossings.pencil import Pencil
from lwtools.delay.crossings.snapshot import Snapshot
from lwtools.delay.margin import Crossing, Survey

Progress = Callable[[float], object]
Spans = list[tuple[float, float]]

OFFSETS = 2.0 ** np.arange(-37, 3)  # cells double in width away from a snapshot, from 1e-11 of its frequency
NARROW = 1e-4  # a window that is cleared on both sides within this share of omega holds a plain crossing
BLIND = 1e-7  # the first window given up around a frequency where nothing can be cleared
GUESSES = 3  # predicted crossings polished after each snapshot
BUDGET = (25, 600)  # the least and the most snapshots that a search may take
WORK = 4e10  # in between, their number times the cube of the order: a few minutes
CONDITIONS = (1e4, 1e2, 1e7)  # far from a normal matrix no one basis is best, so snapshots take turns
PATIENCE = 2  # snapshots before the caller's own test is tried
PAST = 1 + 1e-6  # the arc reaches just past the best crossing, so that the crossing itself is pinned down


@dataclass(frozen=True)
class Floor:
    """What is known beforehand: crossings between two ``edges`` have at least that cell's delay.

    There is no crossing above the last edge.
    """

    edges: np.ndarray
    delays: np.ndarray

    def least(self, span: tuple[float, float]) -> float:
        """The smallest delay that a crossing in ``span`` could have."""
        inside = (self.edges[1:] > span[0]) & (self.edges[:-1] < span[1])
        return float(self.delays[inside].min(initial=math.inf))

    def likeliest(self) -> float:
        """The frequency at which the floor is lowest."""
        cell = int(self.delays.argmin())
        return float(self.edges[cell : cell + 2].mean())


def _runs(edges: np.ndarray, chosen: np.ndarray) -> Spans:
    """The chosen cells, with neighbors joined."""
    ends = edges[np.flatnonzero(np.diff(chosen, prepend=False, append=False))].tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))


def _common(first: Spans, second: Spans) -> Spans:
    return [(max(a, c), min(b, d)) for a, b in first for c, d in second if max(a, c) < min(b, d)]


def _union(spans: Spans) -> Spans:
    joined: Spans = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1]:
            low, end = joined.pop()
            high = max(high, end)
        joined.append((low, high))
    return joined


class _Search:
    def __init__(self, pencil: Pencil, floor: Floor, limit: float, first_only: bool) -> None:
        self.pencil, self.floor, self.limit, self.first_only = pencil, floor, limit, first_only
        self.open = _runs(floor.edges, floor.delays < limit)
        self.found: list[Crossing] = []
        self.polished: list[Crossing] = []
        self.leads: list[Crossing] = []  # where to take the next snapshots
        self.conditions = cycle(CONDITIONS)
        self.proven, self.blind = math.inf, BLIND

    def next_frequency(self) -> float:
        self.leads = [c for c in self.leads if c.tau <= self.limit and self._span(c.omega)]
        if self.leads:
            self.leads.sort(key=lambda c: -c.tau)
            return self.leads.pop().omega
        low, high = min(self.open, key=self.floor.least)
        return math.sqrt(low * high) if 0 < 4 * low < high else (low + high) / 2

    def _span(self, omega: float) -> tuple[float, float] | None:
        return next((span for span in self.open if span[0] <= omega <= span[1]), None)

    def _remove(self, low: float, high: float) -> None:
        self.open = _common(self.open, [(0, low), (high, math.inf)])

    def _lower(self, delay: float) -> None:
        if self.first_only and delay < self.limit:
            self.limit = delay
            self.open = _common(self.open, _runs(self.floor.edges, self.floor.delays < delay))

    def visit(self, omega: float) -> None:
        low, high = self._span(omega) or (omega, omega)
        try:
            shot = Snapshot(self.pencil, omega, next(self.conditions))
        except np.linalg.LinAlgError:  # a pole of G, or eigenvectors that do not span: look just beside it
            self.leads.append(Crossing(omega + (high - omega) / 7, 0.0))
            return
        around = [omega * (1 + OFFSETS), omega / (1 + OFFSETS), np.linspace(low, high, 25)]
        edges = np.unique(np.concatenate([*around, np.geomspace(max(low, omega / 1e3), high, 25)]))
        edges = edges[abs(edges - omega) > omega * OFFSETS[0] / 2]
        self._follow(shot, edges)
        blocked = _runs(edges, ~shot.clears(edges, self.limit))
        for a, b in blocked:
            if (
                a < omega < b
                and self._span(omega)
                and not (b - a < NARROW * omega and self._settle(shot, a, b))
            ):
                self._give_up(shot)
        self.open = _common(self.open, [(0, edges[0]), *blocked, (edges[-1], math.inf)])

    def _follow(self, shot: Snapshot, edges: np.ndarray) -> None:
        """Polish the earliest crossings that the snapshot predicts in open frequencies."""
        tracks = shot.tracks(edges)
        height = np.log(abs(tracks))
        guesses = []
        for cell, i in np.argwhere(height[:-1] * height[1:] < 0):
            share = height[cell, i] / (height[cell, i] - height[cell + 1, i])
            omega = edges[cell] + share * (edges[cell + 1] - edges[cell])
            theta = np.angle(tracks[cell, i] + share * (tracks[cell + 1, i] - tracks[cell, i])) % math.tau
            if theta < 1.1 * omega * self.limit and self._span(omega) and not self._is_known(omega, theta):
                guesses.append((theta / omega, omega, theta, i))
        for delay, omega, theta, i in sorted(guesses)[:GUESSES]:
            if delay < 1.1 * self.limit and (lead := self.pencil.polish(omega, theta, shot.vectors[:, i])):
                self.add(lead)

    def add(self, lead: Crossing) -> None:
        """Take note of a polished crossing, and plan a snapshot at it."""
        self.leads.append(lead)
        self.polished.append(lead)
        if self.first_only:
            self.found.append(lead)
            self._lower(lead.tau * PAST)

    def _is_known(self, omega: float, theta: float) -> bool:
        return any(abs(c.omega / omega - 1) + abs(c.theta - theta) < 1e-7 for c in self.polished)

    def _suspects(self, shot: Snapshot, low: float, high: float) -> np.ndarray:
        """The eigenvalues that come within rounding of the arc between two frequencies."""
        distances = shot.distances(np.array([low, high]), self.limit)[0]
        return np.flatnonzero((distances <= 2 * shot.noise.diagonal())[:-1])

    def _pin(self, shot: Snapshot, i: int, low: float, high: float) -> Crossing | None:
        crossing = self.pencil.polish(shot.omega, np.angle(shot.m[i]) % math.tau, shot.vectors[:, i])
        return crossing if crossing and low <= crossing.omega <= high else None

    def _settle(self, shot: Snapshot, low: float, high: float) -> bool:
        """Record the crossings in a narrow window. False if it holds anything else."""
        outside = (abs(shot.tracks(np.array([low, high]))) > 1).astype(int)
        crossings: list[Crossing] = []
        pinned: dict[complex, Crossing | None] = {}  # a multiple eigenvalue is polished once
        for i in self._suspects(shot, low, high):
            if (key := complex(np.round(shot.m[i], 14))) not in pinned:
                pinned[key] = self._pin(shot, i, low, high)
            if (crossing := pinned[key]) is None or outside[0, i] == outside[1, i]:
                return False
            crossings.append(replace(crossing, direction=int(outside[0, i] - outside[1, i])))
        if crossings:
            self.found += [c for c in crossings if self._span(c.omega)]
            self._remove(low, high)
            self._lower(min(c.tau for c in crossings) * PAST)
        return bool(crossings)

    def _give_up(self, shot: Snapshot) -> None:
        """Close a window that cannot be resolved, and keep the delay up to which it is still clear."""
        low, high = shot.omega / (1 + self.blind), shot.omega * (1 + self.blind)
        suspects = self._suspects(shot, low, high)
        if not len(suspects) or shot.noise.diagonal()[suspects].max() > NARROW:
            return  # the basis is at fault, not the frequency
        self.blind *= 4
        touches = [c for i in suspects if (c := self._pin(shot, i, low, high))]
        self.found += touches
        self._remove(low, high)
        if touches and not self.first_only and self._outside(low) == self._outside(high):
            return  # no root changes sides here
        delay = min([self.limit, *(np.angle(shot.m[suspects]) % math.tau / high)])
        trials = min(delay, math.tau / high) * (1 - np.geomspace(1e-8, 0.9, 17))
        safe = next((t for t in trials if shot.clears(np.linspace(low, high, 9), t).all()), 0.0)
        safe = max(float(safe), self.floor.least((low, high)))
        self.proven = min(self.proven, safe)
        self._lower(safe)

    def _outside(self, omega: float) -> int:
        return int((abs(Snapshot(self.pencil, omega).m) > 1).sum())


def search(
    pencil: Pencil,
    floor: Floor,
    limit: float,
    first_only: bool,
    progress: Progress | None = None,
    sift: Callable[[Spans, float], tuple[Spans, list[Crossing]]] | None = None,
) -> Survey:
    """The crossings at delays below ``limit``: all of them, or with ``first_only`` at least the earliest.

    If snapshots prove slow, ``sift(spans, delay)`` is asked which frequencies could hold an earlier
    crossing, and which crossings it met.
    """
    state = _Search(pencil, floor, limit, first_only)
    state.leads.append(Crossing(floor.likeliest(), 0.0))
    budget = int(np.clip(WORK / len(pencil.B) ** 3, *BUDGET))
    spent, widest = 0, 0.0
    with np.errstate(all="ignore"):  # an infinity or a NaN fails the test, as it should
        while state.open and spent < budget + (0 if first_only else len(state.found)):
            state.visit(state.next_frequency())
            spent += 1
            if sift and spent >= PATIENCE and state.open and state.limit < math.inf:
                (spans, met), sift = sift(state.open, state.limit), None
                state.open = _union(spans)
                for crossing in met:
                    state.add(crossing)
            width = sum(high - low for low, high in state.open)
            widest = max(widest, width)
            if progress:
                progress(1 - width / widest if width else 1.0)
    return Survey(state.found, min([state.proven, *map(floor.least, state.open)]))
