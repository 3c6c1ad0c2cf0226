"""What must hold on every network, tried on seeded random ones: weighted or not, directed or not."""

import math

import numpy as np
import pytest
from pytest import approx

import lwtools as lw
from tests.oracles import kronecker_margin, random_gain, random_network

pytestmark = pytest.mark.parametrize("seed", range(30))
both = pytest.mark.parametrize("protocol", ["neighbor", "uniform"])


def draw(seed, largest=7, directed=None):
    rng = np.random.default_rng([1, seed])
    return random_network(rng, largest, directed), random_gain(rng), rng


@both
def test_the_margin_agrees_with_the_kronecker_pencil(seed, protocol):
    A, gamma, _ = draw(seed, 6)
    margin = lw.Consensus(A, gamma, protocol).margin()
    assert (margin.tau, margin.exact) == (approx(kronecker_margin(A, gamma, protocol), rel=1e-9), True)


@both
def test_relabelling_changes_nothing(seed, protocol):
    A, gamma, rng = draw(seed, 14)
    order = rng.permutation(len(A))
    first, second = (lw.Consensus(M, gamma, protocol) for M in (A, A[order][:, order]))
    assert second.margin().tau == approx(first.margin().tau, rel=1e-10)
    assert second.rate(0.1) == approx(first.rate(0.1), rel=1e-7)


def test_an_undirected_margin_is_never_below_the_degree_bound(seed):
    A, gamma, _ = draw(seed, 20, directed=False)
    omega = math.sqrt(2 * A.sum(axis=1).max())
    assert lw.Consensus(A, gamma).margin().tau >= 2 * math.atan(gamma * omega) / omega * (1 - 1e-12)


@both
def test_roots_are_stable_below_the_margin_and_on_the_axis_at_it(seed, protocol):
    A, gamma, _ = draw(seed, 10)
    net = lw.Consensus(A, gamma, protocol)
    margin = net.margin()
    if margin.omega is None:
        assert (net.rate(0.5 if margin.tau else 0) > 0) == (margin.tau > 0)
    else:
        assert min(net.rate(share * margin.tau) for share in (0.3, 0.7, 0.9999)) > 0
        assert abs(net.roots(margin.tau) - 1j * margin.omega).min() < 1e-9


@both
def test_stable_delays_agree_with_the_roots(seed, protocol):
    A, gamma, rng = draw(seed, 6)
    net = lw.Consensus(A, gamma, protocol)
    windows = net.stable_delays(5)
    for tau in [*rng.uniform(0, 5, 3), *((low + high) / 2 for low, high in windows)]:
        assert any(low < tau < high for low, high in windows) == (net.rate(tau) > 0)


@both
def test_scaling_the_weights_rescales_time(seed, protocol):
    A, gamma, rng = draw(seed, 12)
    k = 10 ** rng.uniform(-6, 6)
    scaled = lw.Consensus(k * A, gamma / math.sqrt(k), protocol).margin()
    assert scaled.tau * math.sqrt(k) == approx(lw.Consensus(A, gamma, protocol).margin().tau, rel=1e-9)
