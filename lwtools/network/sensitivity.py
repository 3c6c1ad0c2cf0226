"""Which links limit the margin: its slope in each link's weight.

At the margin ``F(omega, theta)`` has the null vectors ``x`` and ``y``. If one weight changes by ``dw``, the
crossing moves so that ``y F x`` stays 0::

    (y F_omega x) d omega + (y F_theta x) d theta + (y F_w x) dw = 0

The real and imaginary parts give ``d omega`` and ``d theta``, and the margin is ``theta / omega``.
"""

import numpy as np
from scipy.sparse.linalg import splu

from lwtools.delay.equation import ROUNDING, Equation
from lwtools.delay.stacks import inverses
from lwtools.network.groups import MAX_GROUP
from lwtools.network.links import Links


def slopes(links: Links, gamma: float, omega: float, tau: float) -> np.ndarray:
    """The slope of a simple crossing's delay in the weight of each link, one way at a time."""
    equation, theta = links.equation(gamma), omega * tau
    terms = equation.weights * equation.lags(np.array([1j * theta]))[0]
    x, y = _null_vectors(equation, terms, equation.g(1j * omega))

    along_omega = 1j * equation.g_slope(1j * omega) * (y @ x)
    along_theta = -1j * np.sum(equation.ratios * terms * y[equation.rows] * x[equation.columns])
    own = np.exp(-1j * theta * links.own) * x[links.listener]
    heard = np.exp(-1j * theta * links.heard) * x[links.speaker]
    along_weights = y[links.listener] * (own - heard)

    matrix = np.array([[along_omega.real, along_theta.real], [along_omega.imag, along_theta.imag]])
    d_omega, d_theta = np.linalg.solve(matrix, -np.array([along_weights.real, along_weights.imag]))
    return (d_theta - tau * d_omega) / omega


def _null_vectors(equation: Equation, terms: np.ndarray, g: complex) -> tuple[np.ndarray, np.ndarray]:
    """The column and the row of the inverse at its largest diagonal entry, which are right in any units."""
    if equation.size <= MAX_GROUP:
        G = inverses(equation.matrices(terms[None], g))[0]
        k = abs(G.diagonal()).argmax()
        return G[:, k] / G[k, k], G[k] / G[k, k]
    lu = splu(equation.sparse_matrix(terms, g * (1 + ROUNDING)))
    pattern = np.cos(np.arange(1.0, equation.size + 1) ** 2) + 0j
    k = abs(lu.solve(pattern) * lu.solve(pattern, "T")).argmax()
    unit = (np.arange(equation.size) == k) + 0j
    x, y = lu.solve(unit), lu.solve(unit, "T")
    return x / x[k], y / y[k]
