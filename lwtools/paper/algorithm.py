"""The paper's Algorithm 1: raise the delay in steps until Lemma 5's test fails."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwtools.delay import inputs
from lwtools.delay.lambert import lambertw
from lwtools.delay.margin import Margin
from lwtools.network.consensus import Consensus
from lwtools.paper.solvents import lower_blocks, solvent

MAX_STEPS = 200_000
SINGULAR = 1e12  # a condition number beyond which an inverse is noise

Test = Callable[[float], tuple[float, float, bool]]  # a delay -> eta_1, mu_1, and whether W is real


@dataclass(frozen=True, repr=False)
class Search:
    """What Algorithm 1 returned. ``tau`` is not a safe margin; ``margin`` is the true one.

    ``tau`` is the last delay that passed, or 0 if none did. ``path`` has a row (tau, eta_1, mu_1) for each
    delay tried. ``complex_from`` is the first of them at which W was complex, and real parts were compared.
    """

    form: str
    tau: float
    reason: str
    path: np.ndarray
    complex_from: float | None
    margin: Margin

    def __repr__(self) -> str:
        return (
            f"Algorithm 1 ({self.form}) gives {self.tau:.6g}: {self.reason}. The true margin is "
            f"{self.margin}."
        )


def _printed(net: Consensus, tau0: float) -> Test:
    """Q is solved once, so M grows in proportion to tau and its eigenvectors Z never change."""
    start = solvent(net, tau0)
    (M21, M22), (T21, T22) = lower_blocks(start.M), lower_blocks(net.T)
    if max(np.linalg.cond(M21), np.linalg.cond(M22)) > SINGULAR:
        raise ValueError("Z2 has no inverse, because the adjacency matrix is singular")
    m, Z4 = np.linalg.eig(M22)
    branches, inverse = [start.branch(value) for value in m], np.linalg.inv(Z4)
    Z1_over_Z2 = -np.linalg.solve(M21, M22)  # the null space of M: M21 Z1 + M22 Z2 = 0

    def test(tau: float) -> tuple[float, float, bool]:
        W22 = Z4 * lambertw(m * tau / tau0, branches) @ inverse
        blocks = [W22 / tau + T22, -W22 @ Z1_over_Z2 / tau + T21]
        eta, mu = np.linalg.eigvals(blocks).real.max(axis=1)
        return eta, mu, abs(W22.imag).max() <= 1e-9 * abs(W22).max()

    return test


def algorithm1(
    net: Consensus,
    step: float = 0.001,
    form: str = "repaired",
    tau0: float | None = None,
    tau_max: float = 20.0,
) -> Search:
    """Run Algorithm 1 from ``tau0`` (by default one step) until its test fails or ``tau_max`` is reached.

    The ``"printed"`` form solves for Q once and uses Z1 Z2^-1. The ``"repaired"`` form solves for S
    at every delay and leaves out the zero mu of the consensus root. Either can stop too late.
    """
    step, tau_max = inputs.number(step, "step"), inputs.number(tau_max, "tau_max")
    tau0 = step if tau0 is None else inputs.number(tau0, "tau0")
    inputs.choice(form, "form", ("repaired", "printed"))
    if not 0 <= (tau_max - tau0) / step <= MAX_STEPS:
        raise ValueError(
            f"From tau0 = {tau0:g} to tau_max = {tau_max:g} must be 0 to {MAX_STEPS:,} steps of {step:g}."
        )
    path, passed, complex_from, reason = [], 0.0, None, f"it had not stopped by tau_max = {tau_max:g}"
    try:
        test = _printed(net, tau0) if form == "printed" else lambda tau: (*solvent(net, tau).leading, True)
        for k in range(int((tau_max - tau0) / step + 1e-9) + 1):
            eta, mu, real = test(tau := float(f"{tau0 + k * step:.14g}"))
            path.append((tau, eta, mu))
            complex_from = complex_from or (None if real else tau)
            if not (eta < 0 and mu < 0):
                reason = f"{'mu_1' if eta < 0 else 'eta_1'} is not negative at tau = {tau:.6g}"
                break
            passed = tau
    except ValueError as error:
        reason = f"it could not go on ({str(error).rstrip('.')})"
    return Search(form, passed, reason, np.reshape(path, (-1, 3)), complex_from, net.margin())
