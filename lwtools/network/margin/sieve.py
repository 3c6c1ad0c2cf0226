"""Rule out crossings cell by cell in frequency and phase, with one Cholesky factorization a cell.

Let ``F = D - c I - z A`` at a cell's centre. If ``|F x| > |dc| |x| + |dz| |A x|`` for every x, no matrix in
the cell is singular. This needs no eigenvalues, so it tightens the bracket of a large network, and
clears the crowded frequencies of a small gain faster than snapshots do.
"""

import heapq
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from lwtools.delay.crossings.pencil import Pencil, solve
from lwtools.delay.crossings.search import PAST, Floor, Spans
from lwtools.delay.margin import Crossing
from lwtools.network.groups import MAX_GROUP
from lwtools.network.margin.extremes import factor_work, is_definite

FINEST = 0.004  # a cell smaller than this share of |Im c| is next to a crossing, and is left open
ROUNDING = 1e-13  # taken off the diagonal of F* F, so that rounding cannot make it look definite

Cell = tuple[float, float, float, float, float]  # least delay, two frequencies, two phases


class Sieve:
    def __init__(self, pencil: Pencil, floor: Floor) -> None:
        self.pencil, self.curve, self.floor = pencil, pencil.curve, floor
        self.d, self.A = pencil.B.astype(float), sparse.csr_array(pencil.A)
        self.found: list[Crossing] = []
        self.gram = sparse.csr_array(self.A.T @ self.A)
        self.work = factor_work(self.gram + self.A + self.A.T)
        self.dense = len(self.d) <= MAX_GROUP and self.work > len(self.d) ** 3 / 60

    def _radii(self, cell: Cell) -> tuple[float, float]:
        """Bounds on ``|dc|`` and ``|dz|``, from the curve's slope at the centre and its bend."""
        _, low, high, first, last = cell
        half = (high - low) / 2
        dc = half * abs(self.curve.slope(low + half)) + half**2 / 2 * float(self.curve.bend(np.array(low)))
        return dc, (last - first) / 2

    def _clears(self, cell: Cell) -> bool:
        _, low, high, first, last = cell
        (dc, dz), own = self._radii(cell), self.d - self.curve((low + high) / 2)
        cross = sparse.diags_array(own.conj() * np.exp(-0.5j * (first + last))) @ self.A
        diagonal = abs(own) ** 2 - 2 * dc**2 - ROUNDING * (abs(own) ** 2 + self.gram.diagonal())
        M = sparse.diags_array(diagonal) + (1 - 2 * dz**2) * self.gram - cross - cross.conj().T
        return is_definite(M.toarray() if self.dense else M)

    def _trimmed(self, low: float, high: float, first: float, last: float, limit: float) -> list[Cell]:
        least = self.floor.least((low, high))
        first, last = max(first, low * least), min(last, high * limit, math.tau)
        return [(max(least, first / high), low, high, first, last)] if first < last and least < limit else []

    def _halves(self, cell: Cell, limit: float) -> list[Cell]:
        _, low, high, first, last = cell
        (dc, dz), omega, theta = self._radii(cell), (low + high) / 2, (first + last) / 2
        if dc > dz * self.d.mean():
            return self._trimmed(low, omega, first, last, limit) + self._trimmed(
                omega, high, first, last, limit
            )
        return self._trimmed(low, high, first, theta, limit) + self._trimmed(low, high, theta, last, limit)

    def _crossing_near(self, cell: Cell) -> Crossing | None:
        omega, theta = (cell[1] + cell[2]) / 2, (cell[3] + cell[4]) / 2
        F, x = self.pencil.shifted(omega) - np.exp(-1j * theta) * self.pencil.A, np.cos(self.d.cumsum())
        return self.pencil.polish(omega, theta, solve(F, solve(F, x + 0j)))

    def open_cells(
        self, spans: Spans, limit: float, budget: int, tick: Callable[[int], object]
    ) -> list[Cell]:
        """The cells that ``budget`` tests, earliest first, leave open.

        They hold every crossing up to ``limit``, or up to the earliest one met, which is kept in ``found``.
        """
        todo = sorted(cell for low, high in spans for cell in self._trimmed(low, high, 0, math.tau, limit))
        kept: list[Cell] = []
        for spent in range(budget):
            if not todo or todo[0][0] >= limit:
                break
            if not self._clears(cell := heapq.heappop(todo)):
                dc, dz = self._radii(cell)
                if dc + dz * self.d.mean() >= FINEST * abs(self.curve(cell[2]).imag):
                    for half in self._halves(cell, limit):
                        for quarter in self._halves(half, limit):
                            heapq.heappush(todo, quarter)
                else:
                    kept.append(cell)
                    if cell[0] < (1 - 2 * FINEST) * limit and (crossing := self._crossing_near(cell)):
                        self.found.append(crossing)
                        limit = min(limit, crossing.tau * PAST)
            tick(spent)
        return [cell for cell in kept + todo if cell[0] < limit]
