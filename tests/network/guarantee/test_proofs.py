"""No proof may hold where a root is known to lie, however it is tuned."""

import math

import numpy as np
import pytest
from scipy import optimize, sparse

from lwtools.network.guarantee import degrees
from lwtools.network.guarantee.cover import Cover
from lwtools.network.guarantee.lag import Lag
from lwtools.network.guarantee.loop import Loop
from lwtools.network.guarantee.loop_gain import LoopGain
from lwtools.network.guarantee.small_gain import SmallGain
from lwtools.network.guarantee.tuning import TunedMultipliers
from lwtools.network.guarantee.work import Work
from tests.network.guarantee.second_method import random_delays, roots

KINDS = [("neighbor", True), ("neighbor", False), ("uniform", False)]


def random_loop(rng, protocol, undirected):
    """A ring with chords, and the same with a leader that some agents hear, as its first row."""
    n = rng.integers(3, 6)
    A = np.maximum(np.roll(np.eye(n), 1, axis=1), rng.random((n, n)) < 0.4) * (1 - np.eye(n))
    A *= rng.uniform(0.5, 2, (n, n))
    A = A + A.T if undirected else A
    leak = np.eye(n)[0] * (0 if undirected else rng.choice([0, 0.2]))
    whole = np.block([[np.zeros((1, n + 1))], [leak[:, None], A]]) if leak.any() else A
    return Loop(sparse.csr_array(A), leak, rng.uniform(1, 2), protocol == "uniform", undirected), whole


def root_on_the_axis(rng, A, gamma, protocol):
    """The longest delay and the frequency of a failing choice, found by collocation."""
    while True:
        ratios = random_delays(rng, A, 1.0)

        def rightmost(tau, ratios=ratios):
            return roots(A, gamma, protocol, tau * ratios)[0]

        for tau in 0.2 * 1.4 ** np.arange(9):
            if rightmost(tau).real > 1e-6:
                tau = optimize.brentq(lambda tau: rightmost(tau).real, 0.01, tau, xtol=1e-8)
                return tau * ratios.max(), abs(rightmost(tau).imag)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("protocol", "undirected"), KINDS)
def test_no_proof_covers_a_root(protocol, undirected, seed):
    rng = np.random.default_rng(seed)
    loop, whole = random_loop(rng, protocol, undirected)
    tau, omega = root_on_the_axis(rng, whole, loop.gamma, protocol)
    assert omega < loop.top_frequency()
    assert not (degrees.reciprocal(loop) and degrees.safe_below(omega, loop.gamma) > tau)
    for kind in [SmallGain] if loop.uniform else [SmallGain, Lag, LoopGain, TunedMultipliers]:
        proof = kind(loop)
        proof.holds(omega, omega, 0.8 * tau, Work(1e6))  # a certificate that nearly fits
        for below, above in [(1, 1), (0.9, 1), (1, 1.1), (0, 1)]:
            assert not proof.holds(below * omega, above * omega, tau * (1 + 1e-6), Work(1e6))
    assert Cover(loop).extend(3 * tau, Work(1e5)) <= tau


@pytest.mark.parametrize("n", [3, 6, 12])
def test_the_lag_of_a_directed_ring_in_closed_form(n):
    """One walk returns. From the next agent it has n - 1 hops left, each lagging by w tau + arg(1 - c)."""
    loop = Loop(sparse.csr_array(np.roll(np.eye(n), 1, axis=1)), np.zeros(n), 1.0, False, False)
    omega = 0.1
    longest = (math.pi / (2 * n - 1) - np.angle(1 - loop.c(omega))) / omega
    assert Lag(loop).holds(omega, omega, 0.999 * longest, Work(1e6))
    assert not Lag(loop).holds(omega, omega, 1.001 * longest, Work(1e6))


@pytest.mark.parametrize("undirected", [True, False])
def test_the_gradient_of_the_tuning_agrees_with_differences(undirected):
    rng = np.random.default_rng(1)
    tuning = TunedMultipliers(random_loop(rng, "neighbor", undirected)[0])
    start = tuning._first_guess(1.5)
    start += 0.1 * rng.normal(size=len(start))
    differences = optimize.approx_fprime(start, lambda x: tuning._loss(x, 1.5, 1.0, 0.05)[0])
    assert tuning._loss(start, 1.5, 1.0, 0.05)[1] == pytest.approx(differences, abs=1e-5)
