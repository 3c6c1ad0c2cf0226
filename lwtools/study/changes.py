"""What would buy a longer margin: another weight on one link, or another gain."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lwtools.delay.margin import EXACT, Margin
from lwtools.network.consensus import Consensus
from lwtools.show import attempt, delay_text, margin_text

STEP = 0.1  # the share by which a weight is changed
NAMED = 3  # links
TIE = 6  # decimals, of the largest effect; links that agree to these keep their order on every machine
OCTAVES = (-4, 3)  # the gains that are tried, as powers of two times the user's
SMALL, LARGE = 40, 400  # agents; a margin takes a search of some hundredths of a second, and of seconds
NOT_SEARCHED = (
    f"not searched: this report tries other gains on up to {LARGE} agents, or {SMALL} with delays or own. "
    "lwtools sweep takes more."
)


@dataclass(frozen=True)
class Change:
    """Multiply the weight of ``link`` by ``factor``. By its slope, the margin then grows by ``buys``."""

    link: tuple[Any, Any]
    slope: float
    factor: float
    buys: float
    name: str

    def __str__(self) -> str:
        return f"{'strengthen' if self.factor > 1 else 'weaken'} {self.name}"


def best_changes(net: Consensus) -> list[Change]:
    """The few links on which a change of a tenth buys most, best first. ValueError if there are no slopes."""
    slopes, place = net.sensitivity(), _places(net)
    links = list(slopes)
    listeners, speakers = np.array([(place[i], place[j]) for i, j in links]).T
    effects = STEP * net.topology.A[listeners, speakers] * np.array(list(slopes.values()))
    sizes = np.round(abs(effects) / (abs(effects).max() or 1), TIE)
    wording = "({} listens to {})" if net.topology.directed else "{} -- {}"
    return [
        Change(
            links[k],
            slopes[links[k]],
            factor=1 + math.copysign(STEP, effects[k]),
            buys=abs(float(effects[k])),
            name=wording.format(*links[k]),
        )
        for k in np.argsort(-sizes, kind="stable")[:NAMED]
        if sizes[k]
    ]


def changed(net: Consensus, change: Change) -> Consensus:
    """The network after that change. An undirected link changes both ways."""
    i, j = (_places(net)[agent] for agent in change.link)
    A = net.topology.A.copy()
    A[i, j] *= change.factor
    if not net.topology.directed:
        A[j, i] *= change.factor
    return _like(net, net.gamma, A=A, weighted=True)


def _places(net: Consensus) -> dict[Any, int]:
    return {agent: k for k, agent in enumerate(net.nodes)}


def _like(net: Consensus, gamma: float, **fields: Any) -> Consensus:
    """The same protocol and delays, with this gain and these ``fields`` of the topology."""
    network = replace(net.topology, delays=net.links.heard, **fields)
    return Consensus(network, gamma, net.protocol, own=net.own)


@dataclass(frozen=True)
class Advice:
    """The best ``changes``, and the margin ``before`` and ``after`` the first; or ``why_not``."""

    changes: list[Change]
    before: Margin
    after: Margin | None = None
    why_not: str = ""

    def __str__(self) -> str:
        if self.after is None:
            return self.why_not
        first, *others = self.changes
        outcome = f"from {margin_text(self.before)} to {margin_text(self.after)}"
        if self.after.tau <= self.before.tau * (1 + EXACT):
            outcome += ", which is no gain: another motion fails first"
        rest = f" Next: {'; '.join(map(str, others))}." if others else ""
        return f"{first} by {STEP:.0%}, and the margin, computed again, goes {outcome}.{rest}"


def advice(net: Consensus) -> Advice:
    """The best changes, with the first confirmed by a new search for the margin."""
    margin = net.margin()
    if not (margin.exact and margin.omega):
        return Advice([], margin, why_not="none can be named, since the margin is 0, infinite or not exact.")
    try:
        changes = best_changes(net)
        return Advice(changes, margin, changed(net, changes[0]).margin())
    except ValueError as error:
        return Advice([], margin, why_not=f"none can be named. {error}")


@dataclass(frozen=True)
class GainCurve:
    """The margin at each gain that was tried. Where it is a bracket, its lower end is what counts."""

    gains: list[float]
    margins: list[Margin]

    @property
    def taus(self) -> np.ndarray:
        return np.array([margin.tau for margin in self.margins])

    def __str__(self) -> str:
        if len(self.gains) == 1:
            return NOT_SEARCHED
        best = int(self.taus.argmax())
        gain, margin = self.gains[best], self.margins[best]
        tried = f"of {len(self.gains)} gains from {self.gains[0]:.3g} to {self.gains[-1]:.3g}"
        if margin.tau == 0:
            return f"none {tried} gives a margin above 0."
        if margin.tau == math.inf:
            return f"gamma = {gain:.3g} is the least, {tried}, with an infinite margin."
        edge = " It is the last on its side, so a better one may lie beyond." * (
            best in (0, len(self.gains) - 1)
        )
        size = margin_text(margin) if margin.exact else f"at least {delay_text(margin.tau)}"
        return f"gamma = {gain:.3g}, with a margin of {size}, is the best {tried}.{edge}"


def margin_by_gain(net: Consensus) -> GainCurve:
    """The margins from a sixteenth of the gain to eight times it, at as many gains as the size allows."""
    n = len(net.nodes)
    closed_form = net.protocol == "uniform" and net.one_delay and not net.topology.directed
    if n > (LARGE if net.one_delay else SMALL) and not closed_form:
        return GainCurve([net.gamma], [net.margin()])
    per_octave = 1 if n > LARGE else 4 if closed_form else 2 if n <= SMALL and net.one_delay else 1
    steps = range(OCTAVES[0] * per_octave, OCTAVES[1] * per_octave + 1)
    gains = [net.gamma * 2 ** (step / per_octave) for step in steps]
    return GainCurve(gains, [_margin_at(net, gain) for gain in gains])


def _margin_at(net: Consensus, gain: float) -> Margin:
    found = attempt(lambda: (net if gain == net.gamma else _like(net, gain)).margin())
    return Margin.between(0, math.inf) if isinstance(found, ValueError) else found
