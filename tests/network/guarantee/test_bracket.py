"""The guarantee, against closed forms and against roots by collocation."""

import math
from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import lwtools as lw
from lwtools.network.guarantee import Guarantee, guarantee
from tests import oracles
from tests.network.guarantee.second_method import platoon, random_delays, roots

BOW_TIE = nx.Graph([(0, 1), (0, 4), (1, 4), (2, 3), (2, 4), (3, 4)])
UNKNOWN = lw.Margin.between(0, math.inf)
# What is proven at least, and where a choice fails at most.
BRACKETS = {
    "cycle:9": (1.10, 1.19),
    "path:8": (1.18, 1.20),
    "star:6": (1.50, 1.54),
    "bow-tie": (1.15, 1.27),
    "karate": (0.97, 1.14),
}


def bracket(network, gamma=1.0, protocol="neighbor", **options):
    net = lw.Consensus(network, gamma, protocol)
    return net, guarantee(net.topology.A, gamma, protocol, net.margin(), **options)


@cache
def named(name):
    return bracket(BOW_TIE if name == "bow-tie" else name)


def assert_fails_as_stated(A, gamma, protocol, found):
    assert found.delays.max() == pytest.approx(found.upper, rel=1e-12)
    assert found.delays.min() >= 0 and not found.delays[A == 0].any()
    if (A == A.T).all():
        assert (found.delays == found.delays.T).all()
    points = 14 + int(found.omega * found.upper)
    assert abs(roots(A, gamma, protocol, found.delays, points) - 1j * found.omega).min() < 1e-7


@pytest.mark.parametrize("name", BRACKETS)
def test_brackets_of_named_networks(name):
    net, found = named(name)
    proven, failing = BRACKETS[name]
    assert proven <= found.tau <= found.upper <= min(failing, net.margin().upper)
    assert found.note == ""
    assert_fails_as_stated(net.A, 1.0, "neighbor", found)


@pytest.mark.parametrize("seed", range(8))
def test_random_choices_below_the_guarantee_are_stable(seed):
    rng = np.random.default_rng(seed)
    A, gamma = oracles.random_network(rng, 6, directed=seed > 1), rng.uniform(0.7, 3)
    protocol = "uniform" if seed > 4 else "neighbor"
    _, found = bracket(A, gamma, protocol)
    assert found.tau > 0
    for _ in range(10):
        delays = random_delays(rng, A, min(found.tau * (1 - 1e-6), 5))
        assert roots(A, gamma, protocol, delays, 20)[0].real < 0
    if found.upper < math.inf:
        assert_fails_as_stated(A, gamma, protocol, found)


def test_a_regular_bipartite_graph_attains_the_degree_bound():
    _, found = bracket("cycle:6")
    assert (found.tau, found.upper) == pytest.approx((math.atan(2), math.atan(2)), rel=1e-9)


def test_equal_delays_are_worst_under_the_uniform_protocol():
    net, found = bracket(BOW_TIE, protocol="uniform")
    assert found.tau == found.upper == net.margin().tau
    assert_fails_as_stated(net.A, 1.0, "uniform", found)
    rng = np.random.default_rng(0)
    for _ in range(10):
        assert roots(net.A, 1.0, "uniform", random_delays(rng, net.A, 0.999 * found.tau))[0].real < 0


def test_cars_that_only_look_ahead():
    A = platoon(30, [1, 1], 0)
    _, found = bracket(A)
    assert (found.tau, found.upper, found.delays) == (math.inf, math.inf, None)
    _, found = bracket(A, protocol="uniform")
    omega = math.sqrt(2 + math.sqrt(8))
    assert (found.tau, found.upper) == pytest.approx((math.atan(omega) / omega,) * 2)


@pytest.mark.parametrize(("cars", "ahead", "behind"), [(80, [1, 1], 1), (400, [1], 20)])
def test_long_platoons(cars, ahead, behind):
    """The second one's scales span 260 decades."""
    A = platoon(cars, ahead, behind)
    found = guarantee(sparse.csr_array(A), 1.0, "neighbor", UNKNOWN, quick=True)
    assert 0.5 * found.upper < found.tau < found.upper < math.inf


def test_a_failing_choice_is_placed_in_its_group():
    """A leader, a pair and a triangle, in mixed order; the triangle is the weakest."""
    A = np.zeros((6, 6))
    A[[5, 0, 3, 0, 1, 4, 4], [0, 3, 5, 1, 4, 1, 2]] = [2, 2, 2, 0.1, 1, 1, 1]
    _, found = bracket(A)
    assert found.omega > 1.8 and found.tau > 0
    assert_fails_as_stated(A, 1.0, "neighbor", found)


def test_a_network_that_is_unstable_without_delay():
    _, found = bracket(nx.cycle_graph(12, nx.DiGraph), gamma=0.5)
    assert (found.tau, found.upper, found.delays.max()) == (0, 0, 0)
    assert "unstable without delay" in str(found)


def test_it_says_where_nothing_is_proven():
    A = sparse.csr_array(platoon(3000, [1, 1], 1))
    found = guarantee(A, 1.0, "uniform", lw.Margin.between(0.2, 0.25, 4.0), quick=True)
    assert (found.tau, found.upper) == (0, 0.25)
    assert found.note.startswith("Nothing is proven")
    assert str(found).startswith("no delay is proven safe")


def test_a_large_network_gets_at_least_the_degree_bound():
    A = sparse.csr_array(nx.adjacency_matrix(nx.star_graph(6000)), dtype=float)
    found = guarantee(A, 1.0, "neighbor", lw.Margin.between(1.0, 2.0, 1.0), quick=True)
    assert found.tau > 10 * 2 * math.atan(math.sqrt(12000)) / math.sqrt(12000)
    assert sparse.issparse(found.delays) and found.delays.max() == 2


def test_units_of_time_do_not_matter():
    net, found = named("path:8")
    _, faster = bracket(1e6 * net.A, gamma=1e-3)
    assert (1e3 * faster.tau, 1e3 * faster.upper) == pytest.approx((found.tau, found.upper), rel=0.01)


def test_it_repeats_itself_and_reports_progress():
    shares = []
    _, found = bracket("star:6", progress=shares.append)
    assert found.tau == named("star:6")[1].tau
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] == 1


def test_printed_digits_stay_true():
    assert str(Guarantee(1.1999, 1.2001, None, 1.0)) == (
        "any link delays below 1.19 are safe; a choice with none above 1.21 fails"
    )
