"""DelaySystem with several delays, against published values, closed forms and second methods."""

import math

import numpy as np
import pytest
from pytest import approx

import lwtools as lw
from lwtools.paper.measures import mismatch
from tests.oracles import chebyshev_roots, swept_margin


def test_the_two_neurons_of_shayer_and_campbell_2000():
    """The values are those in NEP-PACK's documentation."""
    system = lw.DelaySystem(-0.5 * np.eye(2), [[[0, 1], [2.34, 0]], -np.eye(2)], ratios=[0.2, 1.5])
    published = [
        0.30886599775839135,
        -0.09712795241565722,
        -0.45584765486526174 + 1.6884551234089458j,
        -0.8832708076887316 + 5.325050575287575j,
    ]
    assert mismatch(np.array(published), system.roots(1, 12)) < 1e-8
    assert system.roots(1, 1) == approx(published[:1], abs=1e-8)


def test_an_oscillator_that_only_delay_makes_stable():
    """From the examples of PIETOOLS (Peet and others), which prints 1.3722."""
    system = lw.DelaySystem([[0, 1], [-1, 0.1]], [[[0, 0], [-1, 0]], [[0, 0], [1, 0]]], ratios=[0.5, 1])
    (start, end), *_ = system.stable_delays(2)
    assert end == approx(1.3722, abs=2e-4)
    assert [system.roots(tau, 1)[0].real for tau in (start, end)] == approx([0, 0], abs=1e-10)
    assert system.margin().tau == 0


@pytest.mark.parametrize("ratio", [2, math.sqrt(2), math.pi, 1e-3])
def test_two_equal_terms(ratio):
    """y' = -y(t - tau) - y(t - r tau) crosses where the mean phase is a right angle."""
    theta = math.pi / (1 + ratio)
    omega = 2 * math.cos(theta * (ratio - 1) / 2)
    margin = lw.DelaySystem(0, [-1, -1], ratios=[1, ratio]).margin(up_to=1e3)
    assert (margin.tau, margin.omega, margin.exact) == (approx(theta / omega, rel=1e-10), approx(omega), True)


@pytest.mark.parametrize("seed", range(10))
def test_random_systems_against_a_sweep_and_collocation(seed):
    rng = np.random.default_rng([4, seed])
    T, *Td = rng.standard_normal((4, n := rng.integers(2, 4), n))
    T -= (np.linalg.eigvals(T + sum(Td)).real.max() + rng.uniform(0.05, 0.5)) * np.eye(n)
    ratios = rng.uniform(0.1, 1, 3)
    system, matrices = lw.DelaySystem(T, Td, ratios), {0.0: T, **dict(zip(ratios, Td, strict=True))}
    margin = system.margin(up_to=2)
    assert margin.tau == approx(min(2, swept_margin(matrices, 8 * margin.tau, 500)), rel=1e-9)
    windows = system.stable_delays(2)
    for tau in rng.uniform(0.1, 2, 3):
        theirs = chebyshev_roots(matrices, tau, 48)
        assert system.roots(tau, 4).real == approx(theirs[:4].real, abs=1e-8)
        assert any(low < tau < high for low, high in windows) == (theirs[0].real < 0)


def test_equal_ratios_are_one_delay():
    assert lw.DelaySystem(0, [-0.25, -0.75], ratios=[2, 2]).margin().tau == approx(math.pi / 4, rel=1e-12)
    assert lw.DelaySystem(0, [-1, -2], ratios=[0, 1]).margin() == lw.DelaySystem(-1, -2).margin()
    assert lw.DelaySystem(0, -1, ratios=[0]).margin().tau == math.inf


def test_weak_delayed_terms_have_no_end_to_their_margin():
    assert lw.DelaySystem(-3, [1, -1], ratios=[1, math.e]).margin() == lw.Margin(
        math.inf, None, math.inf, True
    )


def test_a_search_that_finds_nothing_ends_at_its_horizon():
    """The two terms nearly cancel until their phases have drifted apart."""
    system = lw.DelaySystem(-1, [-2, 0.9], ratios=[1, 1.001])
    assert system.margin(up_to=2) == lw.Margin(2, None, math.inf, False)


def test_a_root_at_zero_is_named():
    L = np.array([[1.0, -1], [-1, 1]])
    margin = lw.DelaySystem(0 * L, -L).margin()
    assert margin.tau == 0
    assert "s = 0 stays there" in str(margin)
    assert "remove it" in str(margin)
    assert "without delay" not in str(margin)
    assert lw.DelaySystem(0, -2).margin().tau == approx(math.pi / 4)  # the way out: the difference alone


@pytest.mark.parametrize(
    ("Td", "ratios", "words"),
    [
        ([[[1]], [[2]]], None, "give each its delay"),
        ([1, 2], [1, 2, 3], "one matrix for each"),
        (1, [1, 2], "one matrix for each"),
        ([1, 2], [1, -2], "not negative"),
        ([1, 2], [1, math.nan], "NaN"),
        ([1, np.eye(2)], [1, 2], "the same"),
    ],
)
def test_bad_input(Td, ratios, words):
    with pytest.raises(ValueError, match=words):
        lw.DelaySystem(0, Td, ratios)
