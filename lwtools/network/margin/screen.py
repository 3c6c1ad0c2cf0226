"""A cheap test for the large cells of an undirected network: one Cholesky factorization, and no inverse.

With one delay, and each agent measured in units of the root of its degree, so that no hub dominates::

    F = I + g inv(D) - z B,        z = exp(-j theta),        B[i, j] = A[i, j] / sqrt(d_i d_j)

Across a cell ``g`` and ``z`` change by at most ``dg`` and ``dz``. So ``F`` is regular there if
``|F0 x| > dg |inv(D) x| + dz |B x|`` for every ``x``. For any ``k > 0`` that follows if this matrix is
positive definite::

    F0* F0 - (1 + k) dg**2 inv(D)**2 - (1 + 1 / k) dz**2 B B

It is as sparse as the network's paths of two links. It also clears wider cells than the general test, which
adds up the sizes of a row's many entries. The small cells next to a crossing go on to the general test.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lwtools.delay.crossings.cells import Cells
from lwtools.delay.crossings.expansion import Plane, g_bend
from lwtools.delay.crossings.round import Round, examine
from lwtools.network.groups import MAX_GROUP, Group
from lwtools.network.margin.definite import factor_work, is_definite

ROUNDING = 1e-13  # taken off the diagonal of F* F, so that rounding cannot make it look definite
SMALL_CELL = 0.01  # F changes by this share of |Im g| in a cell that is next to a crossing
SMALLEST_CELL = 1e-5  # of the mean degree; squaring F leaves too few digits for smaller cells
SPREAD = 1e4  # of the degrees
SPARSE_FROM = 150  # agents; below, a dense factorization is always faster
SPARSE_GAIN = 60  # above, a sparse one must have this many times fewer operations than the size cubed
TEST_WORK = 0.03  # the cost of a factorization, beside a cell of the general test


class Screen:
    """Stands in for `examine` on a symmetric group with one delay."""

    def __init__(self, group: Group) -> None:
        self.plane = Plane.of_crossings(group.equation)
        self.d, self.ratio = group.degrees, group.equation.delays[0]
        units = sparse.diags_array(self.d**-0.5)
        self.B = units @ group.A @ units
        if group.size < SPARSE_FROM:
            self.B = self.B.toarray()
        self.square = self.B @ self.B
        if SPARSE_FROM <= group.size <= MAX_GROUP and SPARSE_GAIN * self.sparse_work > group.size**3:
            self.B, self.square = self.B.toarray(), self.square.toarray()

    @cached_property
    def sparse_work(self) -> float:
        """The multiplications in one sparse factorization."""
        return factor_work(sparse.csr_array(self.square + self.B))

    @staticmethod
    def suits(group: Group) -> bool:
        """Its cells are shaped for the mean degree, so it is weak if the degrees are far apart."""
        return group.degrees.max() <= SPREAD * group.degrees.min()

    def __call__(self, cells: Cells) -> Round:
        """Drop the cells that are clear, hand on the small ones, and quarter the large ones."""
        work = TEST_WORK * len(cells)
        cells = self.doubtful(cells)
        steepness = self.steepness(cells)
        g = self.plane.equation.g(1j * cells.centre[:, 0])
        change = (steepness * cells.half_width).sum(axis=1)
        small = change <= np.maximum(SMALL_CELL * abs(g.imag), SMALLEST_CELL * self.d.mean())

        outcome = examine(self.plane, cells[small]) if small.any() else Round(0)
        quarters = cells[~small].quartered(steepness[~small])
        return replace(outcome, work=work + outcome.work, open=outcome.open + quarters)

    def steepness(self, cells: Cells) -> np.ndarray:
        """How fast ``F`` changes with the frequency, and with the phase."""
        along_omega = abs(self.plane.equation.g_slope(1j * cells.centre[:, 0]))
        return np.column_stack([along_omega, np.full(len(cells), self.ratio * self.d.mean())])

    def doubtful(self, cells: Cells) -> Cells:
        """The cells that the test does not clear."""
        omega, theta = cells.centre.T
        changes = self.steepness(cells) * cells.half_width
        dg = changes[:, 0] + g_bend(self.plane, cells)
        dz = self.ratio * cells.half_width[:, 1]
        k = np.clip(changes[:, 1] / dg, 0.1, 10)  # the best k, if |B x| is about |x|

        own = 1 + self.plane.equation.g(1j * omega)[:, None] / self.d
        noise = ROUNDING * (abs(own) ** 2 + self.square.diagonal())
        diagonals = abs(own) ** 2 - ((1 + k) * dg**2)[:, None] / self.d**2 - noise
        shares = 1 - (1 + 1 / k) * dz**2
        turned = own.conj() * np.exp(-1j * self.ratio * theta)[:, None]
        clear = [self._is_definite(*parts) for parts in zip(diagonals, shares, turned, strict=True)]
        return cells[~np.array(clear, bool)]

    def _is_definite(self, diagonal: np.ndarray, share: float, turned: np.ndarray) -> bool:
        """Is ``diagonal + share B B - turned B - (turned B)*`` positive definite?"""
        if sparse.issparse(self.B):
            cross = sparse.diags_array(turned) @ self.B
            return is_definite(sparse.diags_array(diagonal) + share * self.square - cross - cross.conj().T)
        M = share * self.square - (turned[:, None] + turned.conj()) * self.B
        M.flat[:: len(M) + 1] += diagonal
        return is_definite(M)
