"""The matrix ``B - c(omega) I - exp(-j theta) A``, which is singular where a root is on the axis.

For ``y' = T y + Td y(t - tau)`` it has ``B = -T``, ``A = Td``, ``c = -j omega`` and ``theta = omega tau``.
A system with structure can bring a smaller pencil and a curve ``c`` of its own.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lwtools.delay.margin import Crossing

NEWTON_STEPS = 45  # enough for the linear convergence at a root that only touches the axis
SETTLED = 1e-13  # a relative Newton step at rounding level
CONVERGED = 1e-7  # about the square root of rounding, which is all that a touching root allows


class Curve:
    """``c(omega) = -j omega``, with its slope and a bound on its second derivative."""

    def __call__(self, omega: Any) -> Any:
        return -1j * omega

    def slope(self, omega: float) -> complex:
        return -1j

    def bend(self, omega: np.ndarray) -> np.ndarray:
        """A bound on ``|c''|`` from each ``omega`` upward."""
        return np.zeros_like(omega)


@dataclass(frozen=True)
class Pencil:
    """``B`` is a matrix or the diagonal of one. With a diagonal ``B``, ``A`` may be sparse."""

    B: np.ndarray
    A: Any
    curve: Curve

    def shifted(self, omega: float) -> Any:
        """``B - c(omega) I``, as a matrix."""
        if self.B.ndim == 2:
            return self.B - self.curve(omega) * np.eye(len(self.B))
        diagonal = self.B.astype(float) - self.curve(omega)
        return sparse.diags_array(diagonal) if sparse.issparse(self.A) else np.diag(diagonal)

    def _residual(self, omega: float, theta: float, x: np.ndarray) -> np.ndarray:
        # At large gains the terms cancel to twelve digits, so use the widest floats there are.
        x = x.astype(np.clongdouble)
        own = self.B @ x if self.B.ndim == 2 else self.B * x
        z = np.exp(-1j * np.longdouble(theta))
        return (own - self.curve(np.longdouble(omega)) * x - z * (self.A @ x)).astype(complex)

    def polish(self, omega: float, theta: float, x: np.ndarray) -> Crossing | None:
        """The crossing that Newton's method reaches from a guess and its null vector, if it reaches one."""
        best, smallest = None, CONVERGED
        for count in range(NEWTON_STEPS):
            x = x / np.linalg.norm(x)
            z = np.exp(-1j * theta)
            sides = [-self.curve.slope(omega) * x, 1j * z * (self.A @ x), self._residual(omega, theta, x)]
            try:
                moves = solve(self.shifted(omega) - z * self.A, np.column_stack(sides))
                along = x.conj() @ moves
                d_omega, d_theta = np.linalg.solve(
                    [along[:2].real, along[:2].imag], [-along[2].real, -along[2].imag]
                )
            except np.linalg.LinAlgError:
                break
            size = abs(d_omega) / omega + abs(d_theta) / max(abs(theta), 1e-3)
            if not np.isfinite(size) or (count > 8 and size > 0.01):
                break
            damping = min(1.0, 0.3 / max(abs(d_omega) / omega, abs(d_theta), 0.3))
            x = x - damping * moves @ [d_omega, d_theta, 1]
            omega, theta = float(omega + damping * d_omega), float(theta + damping * d_theta)
            if size < smallest and np.linalg.norm(sides[2]) <= 10 * CONVERGED * np.linalg.norm(sides[1]):
                # At a defective root convergence is linear, and the error is a few times the last step.
                error = 5 * abs(d_theta - theta * d_omega / omega) / omega
                best, smallest = Crossing(omega, theta % math.tau, 0, float(error)), size
            elif best:
                break
            if best and size < SETTLED:
                break
        return best


def solve(matrix: Any, sides: np.ndarray) -> np.ndarray:
    """Solve with a matrix that is nearly singular on purpose, and now and then exactly so."""
    for nudge in (0.0, 1e-15):
        try:
            if sparse.issparse(matrix):
                shift = sparse.diags_array(nudge * (abs(matrix).sum(axis=1) + 1e-100))
                options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.1}
                return splu(sparse.csc_array(matrix + shift), **options).solve(sides)
            shift = np.diag(nudge * (abs(matrix).sum(axis=1) + 1e-100)) if nudge else 0
            return np.linalg.solve(matrix + shift, sides)
        except (np.linalg.LinAlgError, RuntimeError):
            continue
    raise np.linalg.LinAlgError("singular matrix")
