"""Long platoons, whose matrices are far from normal. The values are from an independent calculation."""

import math

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import lwtools as lw
from tests.banded import Banded, platoon


@pytest.mark.parametrize(
    ("A", "gamma", "protocol", "expected"),
    [
        (platoon(40), 0.3, "neighbor", 0.531544),
        (platoon(40), 0.3, "uniform", 0.1713126),
        (platoon(60), 1, "neighbor", 3.283216),
        (platoon(200), 1, "neighbor", 3.258370),
        (platoon(200), 1, "uniform", 0.2469114),
        (platoon(50, [1], [2]), 1, "neighbor", 1.124112),
    ],
    ids=["40", "40 uniform", "60", "200", "200 uniform", "50 that look back"],
)
def test_margins(A, gamma, protocol, expected):
    margin = lw.Consensus(A, gamma, protocol).margin()
    assert (margin.tau, margin.exact) == (approx(expected, abs=5e-7), True)
    assert Banded(A, gamma, protocol).distance_from_root(1j * margin.omega, margin.tau) < 1e-10


@pytest.mark.parametrize(("cars", "gamma", "expected"), [(40, 0.3, 0.0598837), (200, 1, 0.1948722)])
def test_rates_without_delay(cars, gamma, expected):
    assert lw.Consensus(platoon(cars), gamma).rate(0) == approx(expected, abs=5e-8)


def test_every_value_is_a_root_and_none_is_left_out():
    A = platoon(150)
    roots, truth = lw.Consensus(A, 1, "uniform").roots(0.2, 12)[2:], Banded(A, 1, "uniform")
    assert max(truth.distance_from_root(s, 0.2) for s in roots[::2]) < 1e-10
    assert len(np.unique(roots.round(6))) == 10
    assert truth.roots_right_of((roots[7].real + roots[8].real) / 2, 0.2) == 8


def test_the_order_of_the_cars_does_not_matter():
    order = np.random.default_rng(0).permutation(60)
    assert lw.Consensus(platoon(60)[order][:, order]).margin().tau == approx(3.283216, abs=5e-7)


def test_a_platoon_as_a_delay_system():
    net, followers = lw.Consensus(platoon(40), 0.3), np.ix_(*[np.r_[1:40, 41:80]] * 2)
    system = lw.DelaySystem(net.T[followers], net.Td[followers])
    assert system.roots(0, 1).real == approx([-0.0598837], abs=5e-8)


@pytest.mark.parametrize("protocol", ["neighbor", "uniform"])
@pytest.mark.parametrize(("ahead", "behind"), [([1], [2]), ([1], [2, 0.5])])
def test_a_platoon_that_barely_hears_its_leader(ahead, behind, protocol):
    """Its slowest roots are far below rounding, and still have their own digits."""
    A = platoon(60, ahead, behind)
    net, truth = lw.Consensus(A, 1, protocol), Banded(A, 1, protocol)
    margin = net.margin()
    assert margin.exact
    assert truth.distance_from_root(1j * margin.omega, margin.tau) < 1e-10
    assert truth.roots_right_of(1e-7, 0.999 * margin.tau) == 0
    for tau in (0, 0.1):
        slow = net.roots(tau, 3)[2]
        assert -1e-15 < slow.real < 0
        assert truth.distance_from_root(slow, tau) < 1e-6 * abs(slow)


def test_the_user_is_told_that_disturbances_grow():
    assert "can grow more than 1e+05 times" in str(lw.Consensus(platoon(40), 0.3).margin())
    assert lw.Consensus(platoon(8)).margin().note == ""
    assert lw.Consensus("path:200").margin(up_to=0.1).note == ""


def test_the_growth_along_a_chain_is_its_closed_form():
    """Each car multiplies a swing by |1 + s| / |s^2 + s + 1|, whose peak is sqrt(1 + 2 / sqrt(3))."""
    note = lw.Consensus(nx.path_graph(41, nx.DiGraph)).margin().note
    assert f"{10 ** math.floor(20 * math.log10(1 + 2 / math.sqrt(3))):.0e}" in note


@pytest.mark.parametrize("reverse", [False, True])
def test_the_consensus_root_of_a_directed_ring_is_no_crossing(reverse):
    exact = (2 * math.pi / 3 - math.atan(2 * math.sqrt(2))) / math.sqrt(2)
    margin = lw.Consensus(nx.cycle_graph(3, nx.DiGraph), reverse=reverse).margin()
    assert (margin.tau, margin.exact) == (approx(exact, rel=1e-12), True)
