import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import linalg, special

import lwtools as lw
from tests.oracles import method_of_steps

T, Td = np.array([[0, 1], [-2, -0.3]]), np.array([[0.1, 0], [0.5, -0.4]])


def test_the_scalar_closed_form():
    """y' = -y(t - 1) from y = 1 is a sum of powers that switch on one by one."""
    run, times = lw.DelaySystem(0, -1).simulate(1, [1], 7.3), np.linspace(0, 7.3, 50)
    exact = [sum((-max(t - k + 1, 0)) ** k / math.factorial(k) for k in range(9)) for t in times]
    assert run(times)[:, 0] == approx(exact, abs=1e-13)
    assert run(0.5) == approx([0.5])
    assert run(-0.5) == approx([1])


def test_no_delay_is_the_matrix_exponential():
    assert lw.DelaySystem(T, Td).simulate(0, [1, 2], 9)(9) == approx(
        linalg.expm(9 * (T + Td)) @ [1, 2], abs=1e-13
    )


@pytest.mark.parametrize("tau", [1e-9, 1e-6, 0.004, 0.03])
def test_a_very_short_delay_follows_its_slow_root(tau):
    """Late, y' = -y(t - tau) is the residue at its rightmost root s: exp(s t) / (-s (1 + s tau))."""
    s = float(mpmath.lambertw(-tau) / tau)
    assert lw.DelaySystem(0, -1).simulate(tau, [1], 6)(6) == approx(
        [math.exp(6 * s) / (-s * (1 + s * tau))], rel=1e-11
    )


@pytest.mark.parametrize("tau", [0.3, 2.5, 20])
@pytest.mark.parametrize(
    "history",
    [lambda t: np.array([math.cos(5 * t), math.exp(t)]), lambda t: np.array([abs(t + 0.1), t > -0.17])],
)
def test_a_given_history_against_dop853(history, tau):
    exact, _ = method_of_steps(T, Td, tau, history, 4.1)
    assert lw.DelaySystem(T, Td).simulate(tau, history, 4.1)(4.1) == approx(exact, abs=2e-9)


def test_a_history_on_a_root_stays_on_it():
    s = special.lambertw(-1.3, 2)
    run = lw.DelaySystem(0, -1.3).simulate(1, lambda t: np.exp(s * t).real, 3)
    assert run(np.array([1.7, 3]))[:, 0] == approx(np.exp(s * np.array([1.7, 3])).real, abs=1e-11)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lw.DelaySystem(T, Td).simulate(1, [1, 2, 3], 1), "length 3; give 2"),
        (lambda: lw.DelaySystem(T, Td).simulate(1, lambda t: [math.nan, 0], 1), "NaN"),
        (lambda: lw.DelaySystem(T, Td).simulate(1, [1, 2], 0), "t_final"),
        (lambda: lw.DelaySystem(T, Td).simulate(1, [1, 2], 1)(2), "larger t_final"),
        (lambda: lw.DelaySystem(T, Td).simulate(1, [1, 2], 1e9), "steps"),
        (lambda: lw.DelaySystem(T, Td).simulate(0, [1, 2], 1e300), "steps"),
        (lambda: lw.DelaySystem(5, 1).simulate(1, [1], 1000), "overflow"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
