"""Cut a cell down to the part in which ``F`` can be singular: Newton's method, with error bounds.

Eliminate every unknown but one, as in a Kron reduction. If ``F11``, the matrix without one row and one
column, stays regular in the cell, then ``F`` is singular exactly where one number is 0::

    f = y F x - (y F) inv(F11) (F x)        for any y with 1 at that row, and any x with 1 at that column

With the ``x`` and ``y`` that are right at the centre, the last term is of second order in the cell's
width. So ``f = f0 + a p + b q + r``, with a known bound on ``|r|``. The real and imaginary parts of
``f = 0`` are two linear equations, which confine ``(p, q)`` to a small box. If that box misses the cell,
the cell is clear. If it lies inside, the cell does hold a singular point, by Brouwer's fixed-point theorem.
"""

from dataclasses import dataclass

import numpy as np

from lwtools.delay.crossings.cells import Cells
from lwtools.delay.crossings.exclusion import error_bound, geometric_sum
from lwtools.delay.crossings.expansion import Expansion, reach
from lwtools.delay.equation import ROUNDING, Equation
from lwtools.delay.stacks import inverses, pivots

WIDE_ROUNDING = 8 * float(np.finfo(np.longdouble).eps)  # as ROUNDING, for the one sum in the widest floats
WEIGHT_ROUNDING = float(np.finfo(float).eps) / 2  # of the weights themselves, as they were typed
FLAT = 1e-3  # caps that allowance where f is flat: a multiple zero cannot be a near miss
TINY = 1e-290  # keeps a bound positive where it would underflow


@dataclass(frozen=True)
class Reduction:
    """``f = f0 + slopes . (p, q) + r`` in each cell, where ``|r| <= bend + rounding``."""

    f0: np.ndarray
    slopes: np.ndarray
    bend: np.ndarray  # infinite where F11 is not proven to stay regular
    rounding: np.ndarray


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


def _largest_product(expansion: Expansion, x: np.ndarray) -> np.ndarray:
    """A bound on ``|F x|`` across each cell."""
    changes = (
        expansion.dg[..., None] * x[:, None] + expansion.du[..., None] * _times(expansion.K_slope, x)[:, None]
    )
    first_order = np.maximum(abs(changes[:, 0] + changes[:, 1]), abs(changes[:, 0] - changes[:, 1]))
    rest = _times(expansion.bend + ROUNDING * expansion.sizes, abs(x))
    return abs(_times(expansion.F0, x)) + first_order + rest


def _value(equation: Equation, expansion: Expansion, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """``y F0 x`` in the widest floats there are: at large gains its terms cancel to twelve digits."""
    s, u, y, x = (part.astype(np.clongdouble) for part in (expansion.s, expansion.u, y, x))
    terms = equation.exact_weights * equation.lags(u) * y[:, equation.rows] * x[:, equation.columns]
    return (equation.g(s) * (y * x).sum(axis=1) + terms.sum(axis=1)).astype(complex)


def reduce(equation: Equation, expansion: Expansion, G: np.ndarray, simple: np.ndarray) -> Reduction:
    """Reduce ``F`` to one number in each cell. ``G``, its inverse, says which row and column to keep.

    A root that misses the axis only by the rounding of the weights counts as touching it. So that rounding
    is allowed for too, until a cell is known to be ``simple``.
    """
    F0, identity = expansion.F0, np.eye(equation.size, dtype=bool)
    row, column = (identity[k] for k in pivots(G, expansion.sizes))
    in_F11 = ~row[:, :, None] & ~column[:, None, :]
    G11 = inverses(np.where(in_F11, F0, row[:, :, None] & column[:, None, :])) * in_F11.mT
    x = column - _times(G11, _times(F0, column))
    y = row - _times(G11.mT, _times(F0.mT, row))

    # |inv(F11) (F x)| <= |G11| (I + P + P P + ...) |F x|
    P = error_bound(expansion, G11) * ~row[:, :, None] * ~row[:, None, :]
    summed, regular = geometric_sum(P, _largest_product(expansion, x) * ~row + TINY)
    second_order = (_largest_product(expansion.transposed(), y) * _times(abs(G11), summed)).sum(axis=1)
    bend = (abs(y) * _times(expansion.bend, abs(x))).sum(axis=1) + second_order

    terms = (abs(y) * _times(expansion.sizes, abs(x))).sum(axis=1)
    along_g = (y * x).sum(axis=1, keepdims=True)
    along_u = (y * _times(expansion.K_slope, x)).sum(axis=1, keepdims=True)
    slopes = expansion.dg * along_g + expansion.du * along_u
    near_miss = np.minimum(WEIGHT_ROUNDING * terms, FLAT * abs(slopes).sum(axis=1))
    return Reduction(
        f0=_value(equation, expansion, y, x),
        slopes=slopes,
        bend=np.where(regular, bend, np.inf),
        rounding=WIDE_ROUNDING * terms + near_miss * ~simple,
    )


def shrink(cells: Cells, reduction: Reduction) -> tuple[Cells, np.ndarray, np.ndarray]:
    """What is left of each cell, whether anything is, and whether it surely holds a singular point."""
    f0, slopes = reduction.f0[:, None], reduction.slopes
    error = (reduction.bend + reduction.rounding)[:, None] + ROUNDING * abs(f0)

    # Times the conjugate of one slope, the imaginary part of f is free of that slope's coordinate.
    other = slopes[:, ::-1].conj()
    pivot = (other * slopes).imag
    middle, spread = -(other * f0).imag / pivot, error * abs(other) / abs(pivot)
    spread = spread + ROUNDING * (abs(middle) + 1) * abs(other * slopes) / abs(pivot)

    centre, width = cells.centre, reach(cells)
    low = np.nextafter(centre + (middle - spread) * width, -np.inf)
    high = np.nextafter(centre + (middle + spread) * width, np.inf)
    simple = (abs(middle) + spread < 1).all(axis=1)
    sign = np.where(simple, np.where(pivot[:, 1] > 0, 1, -1), cells.sign)
    inside = ((low >= cells.low) & (high <= cells.high)).all(axis=1)

    left = Cells(np.fmax(low, cells.low), np.fmin(high, cells.high), sign)  # fmax passes over a NaN
    out_of_reach = abs(f0) > abs(slopes).sum(axis=1, keepdims=True) + error
    return left, ~((left.low > left.high) | out_of_reach).any(axis=1), simple & inside
