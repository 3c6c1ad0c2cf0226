"""Crossings of the imaginary axis, and the margins and stable intervals that follow from them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

EXACT = 1e-9  # a bracket narrower than this share of the margin counts as a point
MAX_EVENTS = 1_000_000  # crossings that stable_intervals will put in order


@dataclass(frozen=True)
class Margin:
    """How much delay a system bears: it is stable at every delay below ``tau``.

    ``tau`` is 0 if the system is unstable without delay, and inf if no delay destabilizes it.
    The true margin lies in [``tau``, ``upper``], and ``exact`` says that the two meet.
    ``omega`` is the frequency of the root that is on the axis at ``upper``, if there is one.
    """

    tau: float
    omega: float | None
    upper: float
    exact: bool

    @classmethod
    def between(cls, low: float, high: float, omega: float | None = None) -> "Margin":
        """The margin known to lie from ``low`` to ``high``."""
        if low >= high * (1 - EXACT):
            return cls(float(min(low, high)), omega, float(min(low, high)), True)
        return cls(float(max(low, 0.0)), omega, float(high), False)

    def __str__(self) -> str:
        if not self.exact:
            return f"between {self.tau:.10g} and {self.upper:.10g} (not exact)"
        if self.omega is None:
            return "0: unstable without delay" if self.tau == 0 else "infinite: no delay destabilizes it"
        return f"{self.tau:.10g}, at frequency {self.omega:.6g}"

    def _repr_markdown_(self) -> str:
        return f"Delay margin {self}"


UNSTABLE = Margin(0.0, None, 0.0, True)


@dataclass(frozen=True)
class Crossing:
    """The roots ``+-j omega``, present at the delays ``(theta + 2 pi k) / omega``.

    As the delay grows they move right (``direction`` 1), move left (-1) or only touch the axis (0).
    ``error`` is the uncertainty of the first of those delays.
    """

    omega: float
    theta: float
    direction: int = 0
    error: float = 0.0

    @property
    def tau(self) -> float:
        return self.theta / self.omega


@dataclass(frozen=True)
class Survey:
    """The crossings that a search found. It missed none at delays below ``proven``."""

    crossings: list[Crossing]
    proven: float = math.inf

    @classmethod
    def join(cls, parts: Iterable["Survey"]) -> "Survey":
        """One survey for a system, from one for each factor of its characteristic function."""
        parts = list(parts)
        proven = min((part.proven for part in parts), default=math.inf)
        return cls([crossing for part in parts for crossing in part.crossings], proven)

    def margin(self) -> Margin:
        """The margin of a system that is stable without delay."""
        if not self.crossings:
            return Margin.between(self.proven, math.inf)
        low = min(self.proven, *(c.tau - c.error for c in self.crossings))
        first = min(self.crossings, key=lambda c: c.tau + c.error)
        return Margin.between(low, first.tau + first.error, first.omega)

    def events(self, up_to: float) -> list[tuple[float, int]]:
        """Every (delay, direction) below ``up_to``, in order."""
        if self.proven < up_to:
            raise ValueError(
                f"The search cannot vouch for delays above {self.proven:.6g}: roots stay too close to the "
                "axis to be told apart, or there are too many. Use a smaller up_to, or roots() at one delay."
            )
        if sum(c.omega for c in self.crossings) * up_to / math.tau > MAX_EVENTS:
            raise ValueError(
                f"Roots cross the axis over {MAX_EVENTS:,} times by {up_to:g}; use a smaller up_to."
            )
        return sorted(
            (c.tau + k * math.tau / c.omega, c.direction)
            for c in self.crossings
            for k in range(math.ceil((up_to * c.omega - c.theta) / math.tau))
        )


def stable_intervals(
    events: list[tuple[float, int]], unstable: int, up_to: float, start: float = 0.0
) -> list[tuple[float, float]]:
    """The intervals with no root on the right, where ``unstable`` roots are just after ``start``."""
    intervals = []
    for delay, direction in [*events, (up_to, 0)]:
        if unstable == 0 and delay - start > EXACT * delay:
            intervals.append((float(start), float(delay)))
        start, unstable = delay, unstable + 2 * direction
    return intervals
