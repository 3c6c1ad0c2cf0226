"""The rightmost roots of ``det(s I - T - Td exp(-s tau))``.

The degree of each factor's approximant is raised until it is accurate wherever a wanted root could be.
Newton's method on the true equation then polishes the estimates.
"""

import math
from dataclasses import replace

import numpy as np

from lwtools.delay.factor import MAX_ORDER, TO_FIND, TO_POLISH, Factor, check_order, degree_for, reach_of

DEEPEST = 30.0  # left of -DEEPEST / tau, exp(-s tau) drowns the rest of the equation in rounding
LONG = 50.0  # beyond this |s| tau, many small windows along the axis cost less than one large approximant
WINDOW = 6.0  # half the height of such a window, in s tau


def in_order(roots: np.ndarray) -> np.ndarray:
    """The roots of a real system, rightmost first, each complex one followed by its conjugate."""
    upper = roots[roots.imag >= 0]
    upper = upper[np.lexsort((upper.imag, -upper.real))]
    return np.array([z for s in upper for z in ((s, s.conjugate()) if s.imag else (s,))], complex)


def rightmost(factors: list[Factor], tau: float, count: int) -> np.ndarray:
    """At least the ``count`` rightmost roots of the product of ``factors``, or all of them, in order.

    The product is real: a complex factor stands for its conjugate as well.
    """
    if any(f.Td.any() for f in factors) and tau > 0:
        check_order(count // sum(2 * f.repeats for f in factors))
    long = [
        i
        for i, f in enumerate(factors)
        if f.growth < math.inf and f.Td.any() and tau * f.radius(0, tau) > LONG
    ]
    roots = _search(factors, tau, count, {i: _along_axis(factors[i], tau) for i in long})
    if long and (len(roots) < count or roots[count - 1].real < 0):
        return _search(factors, tau, count, {})
    return roots


def _along_axis(factor: Factor, tau: float) -> np.ndarray:
    """Estimates of all the roots right of the axis, from an approximant about each of many points on it."""
    degree = degree_for(math.hypot(WINDOW + 1, factor.growth), 1e3 * TO_POLISH)
    n, found, low = len(factor.T), [], 0.0
    windows = math.ceil(tau * factor.radius(0, tau) / (2 * WINDOW) + 0.5)
    # The order of one real problem of the same cost; no window costs less than one of order 200.
    check_order(int(max(n * (1 + degree / 2), 200) * (3 * windows) ** (1 / 3)))
    for centre in 2 * WINDOW * np.arange(windows):
        turned = replace(
            factor, T=factor.T - 1j * centre / tau * np.eye(n), Td=factor.Td * np.exp(-1j * centre), null=None
        )
        x = (turned if centre else factor).estimates(tau, degree) * tau + 1j * centre
        x = x[x.real >= -1e-6]
        # Hand over to the next window where no root is, so that none is lost or counted twice.
        marks = np.sort(np.append(x.imag - centre - WINDOW, [-0.5, 0.5]).clip(-0.5, 0.5))
        high = centre + WINDOW + marks[np.diff(marks).argmax() :][:2].mean()
        found.append(x[(x.imag >= low) & (x.imag < high)] / tau)
        low = high
    return in_order(np.concatenate(found))


def _search(factors: list[Factor], tau: float, count: int, known: dict[int, np.ndarray]) -> np.ndarray:
    delayed = [i for i, f in enumerate(factors) if tau > 0 and f.Td.any() and i not in known]
    wanted = {i: 0 for i in range(len(factors)) if i not in known}
    wanted |= {i: min(degree_for(1.7 * tau * factors[i].radius(0, tau), TO_FIND), 12) for i in delayed}
    copies = [f.repeats * (2 if np.iscomplexobj(f.Td) else 1) for f in factors]
    degrees: dict[int, int] = {}
    found = {i: known.get(i, np.zeros(0)) for i in range(len(factors))}
    edge = -math.inf
    while True:
        found |= {i: factors[i].estimates(tau, degree) for i, degree in wanted.items()}
        degrees |= wanted
        parts = np.sort(np.concatenate([np.tile(s.real, copies[i]) for i, s in found.items()]))
        before, edge = edge, parts[-count] if len(parts) >= count else -math.inf
        near, wanted = [s[s.real >= edge] for s in found.values()], {}
        for i in delayed:
            if edge * tau > -DEEPEST:
                radius = factors[i].radius(edge, tau)
                near[i] = _candidates(found[i], edge, radius, tau, degrees[i])
                need = max(degree_for(tau * radius, TO_FIND), _to_polish(near[i] * tau))
            elif degrees[i] < 4 * (count + DEEPEST):
                need = MAX_ORDER
            else:
                raise ValueError(
                    f"At a delay of {tau:g}, some of the {count} rightmost roots lie left of "
                    f"{-DEEPEST / tau:.3g}, where rounding hides them. Ask for a smaller count."
                )
            order = degrees[i] * len(factors[i].T) // 2
            settled = math.isclose(edge, before, rel_tol=1e-3)
            if edge > -math.inf and order > MAX_ORDER / (10 if settled else 4):
                check_order(order * need // degrees[i])  # refuse now, and not after minutes of creeping up
            if need > degrees[i]:
                wanted[i] = min(need + need // 10, 2 * degrees[i] + 2)
        if not wanted:
            return _polished(factors, near, tau)


def nearest(factors: list[Factor], tau: float, radius: float) -> np.ndarray:
    """The roots within ``radius`` of 0 that rounding does not hide, rightmost first."""
    found = [f.estimates(tau, degree_for(tau * radius, TO_POLISH) * bool(f.Td.any())) for f in factors]
    return _polished(factors, [s[(abs(s) <= radius) & (s.real * tau > -DEEPEST * 2 / 3)] for s in found], tau)


def _polished(factors: list[Factor], estimates: list[np.ndarray], tau: float) -> np.ndarray:
    roots: list[complex] = []
    with np.errstate(all="ignore"):  # a step that is not finite ends the polishing
        for factor, values in zip(factors, estimates, strict=True):
            real = np.isrealobj(factor.Td)
            for s in values[values.imag >= 0] if real else values:
                root = factor.polish(s, tau)
                roots += ([root, root.conjugate()] if s.imag or not real else [root]) * factor.repeats
    return in_order(np.array(roots, complex))


def _to_polish(x: np.ndarray) -> int:
    """The degree at which the error of the estimates ``x = s tau`` is small beside their distances."""
    gap = abs(x - x[:, None])[np.triu_indices(len(x), 1)].min(initial=1.0)
    digits = 4 if gap > 1e-2 else 2 if gap > 1e-3 else 0  # an error e moves a double root by sqrt(e)
    return degree_for(abs(x).max(initial=0), TO_POLISH * 10**digits)


def _candidates(values: np.ndarray, edge: float, radius: float, tau: float, degree: int) -> np.ndarray:
    """The estimates that are right of ``edge``, or could be once their error is removed."""
    slack = 1e-9 * abs(values)
    if degree:
        slack += 10 / tau * (abs(values) * tau / reach_of(degree, 1.0)) ** (2 * degree + 1)
    return values[values.real + slack * (abs(values) <= 1.01 * radius) >= edge]
