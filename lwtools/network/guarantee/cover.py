"""Cover every frequency with proofs, for as long a delay as they allow.

A network that is stable without delay can only lose stability through a root on the imaginary axis. So it is
stable for every choice of delays up to ``tau`` if each band of frequencies has a proof that no such choice
puts a root there. A band that no proof covers is halved; a frequency that none covers refutes that ``tau``.
"""

import math
from typing import NamedTuple, Protocol

from lwtools.network.guarantee import degrees
from lwtools.network.guarantee.lag import Lag
from lwtools.network.guarantee.loop import Loop
from lwtools.network.guarantee.loop_gain import LoopGain
from lwtools.network.guarantee.small_gain import SmallGain
from lwtools.network.guarantee.tuning import TunedMultipliers
from lwtools.network.guarantee.work import Work

RESOLUTION = 0.006  # the share of the delay to which the longest provable one is sought
SHORTEST = 1e-4  # of the ceiling: a shorter delay is not worth proving
NARROWEST = 1e-6  # a band narrower than this share of its top (from 0: of sqrt(d_min)) is not halved
BAND_COST = 60  # units of work for handling a band, beside its proofs
PATIENCE = 0.5  # the share of the remaining work that one delay may take


class Proof(Protocol):
    least_work: float  # with less than this, it is not worth starting

    def holds(self, low: float, high: float, tau: float, work: Work) -> bool:
        """True only if no delays up to ``tau`` give a root ``j w``, with ``w > 0``, in this band."""


class Band(NamedTuple):
    """Frequencies at which no delays up to ``safe`` give a root. Nothing is known if that is 0."""

    low: float
    high: float
    safe: float


class Cover:
    """Bands that take in every frequency at which ``loop`` could have a root."""

    def __init__(self, loop: Loop) -> None:
        self.loop, self.reciprocal = loop, degrees.reciprocal(loop)
        self.bands = [self._band(0.0, loop.top_frequency(), 0.0)]
        self.any_delay = None if loop.uniform else LoopGain(loop)
        self.proofs: list[Proof] = []
        self.hardest = 0.0  # the frequency that refuted the last delay

    @property
    def safe(self) -> float:
        return min(band.safe for band in self.bands)

    def extend(self, ceiling: float, work: Work) -> float:
        """The longest delay that can be proven safe with this much work, sought up to ``ceiling``."""
        if self.safe >= ceiling or not work.spend(1000 + self.loop.A.nnz / 2):
            return self.safe
        self.proofs = [proof for proof in _proofs(self.loop, self.reciprocal) if proof.least_work < work.left]
        refuted, tau = ceiling, ceiling
        while self.safe < refuted * (1 - RESOLUTION) and (self.safe or tau > SHORTEST * ceiling):
            if not self._prove(tau, work.share(PATIENCE)):
                refuted = tau
            tau = math.sqrt(self.safe * refuted) if self.safe else refuted / 3
        return self.safe

    def _prove(self, tau: float, work: Work) -> bool:
        """Raise every band to ``tau``, beginning where that is least likely, or return False."""
        waiting = [band for band in self.bands if band.safe < tau]
        waiting.sort(key=lambda band: -max(band.low - self.hardest, self.hardest - band.high))
        self.bands = [band for band in self.bands if band.safe >= tau]
        while waiting and work.spend(BAND_COST + self.loop.n / 20):
            low, high, safe = waiting[-1]
            if proven := safe if safe >= tau else self._try(low, high, tau, work):
                self.bands.append(waiting.pop()._replace(safe=proven))
                continue
            middle = (low + high) / 2
            too_narrow = high - low < NARROWEST * (high if low else math.sqrt(self.loop.d.min()))
            # Asking for a little more at one frequency spares the many bands that a near miss would take.
            if too_narrow or not self._holds_at(middle, tau * (1 + RESOLUTION / 2), work):
                self.hardest = middle
                break
            waiting[-1:] = [self._band(low, middle, safe), self._band(middle, high, safe)]
        self.bands += waiting
        return not waiting

    def _band(self, low: float, high: float, safe: float) -> Band:
        by_degrees = degrees.safe_below(high, self.loop.gamma) if self.reciprocal else 0.0
        return Band(low, high, max(safe, by_degrees))

    def _holds_at(self, omega: float, tau: float, work: Work) -> bool:
        return self._band(omega, omega, 0.0).safe >= tau or self._try(omega, omega, tau, work) > 0

    def _try(self, low: float, high: float, tau: float, work: Work) -> float:
        """The delay that some proof shows to be safe in this band: inf, ``tau`` or 0."""
        if self.any_delay and self.any_delay.holds(low, high, tau, work):
            return math.inf
        return tau if any(proof.holds(low, high, tau, work) for proof in self.proofs) else 0.0


def _proofs(loop: Loop, reciprocal: bool) -> list[Proof]:
    """The proofs that suit a group, in the order in which to try them."""
    if loop.uniform:
        return [SmallGain(loop)]
    if reciprocal:
        return [TunedMultipliers(loop)]
    return [Lag(loop), SmallGain(loop), TunedMultipliers(loop)]
