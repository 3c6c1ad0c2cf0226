import math

import numpy as np
import pytest
from pytest import approx

from lwtools import Consensus
from lwtools.study import changes, figures

KITE = np.array([[0, 1, 2, 0], [1, 0, 0.5, 0], [2, 0.5, 0, 3], [0, 0, 3, 0]])
LOOP = np.array([[0, 1, 0, 0], [0.5, 0, 2, 0], [1, 0, 0, 1], [0, 1.5, 0, 0]])
DELAYS = 1 - 0.02 * np.add.outer(range(4), range(4))


@pytest.mark.parametrize("A", [KITE, LOOP], ids=["undirected", "directed"])
@pytest.mark.parametrize("options", [{}, {"protocol": "uniform"}, {"delays": DELAYS, "own": 0.3}])
def test_the_named_change_is_the_best_of_all_that_can_be_tried(A, options):
    def margin_after(link, factor):
        B = A.copy()
        B[link] *= factor
        if A is KITE:
            B[link[::-1]] *= factor
        return Consensus(B, **options).margin().tau

    found = changes.advice(Consensus(A, **options))
    best = max(margin_after(link, factor) for link in zip(*A.nonzero(), strict=True) for factor in (0.9, 1.1))
    assert found.after.tau == approx(best)
    assert found.changes[0].buys == approx(best - found.before.tau, rel=0.2)


@pytest.mark.parametrize(
    ("net", "reason"),
    [
        (Consensus("cycle:9"), "repeated root"),
        (Consensus("cycle:9", protocol="uniform"), "repeated root"),
        (Consensus("cycle:9", own=2), "the margin is 0"),
        (Consensus([[0, 0], [1, 0]]), "infinite"),
    ],
)
def test_without_slopes_no_link_is_named(net, reason):
    found = changes.advice(net)
    assert found.changes == []
    assert reason in str(found)


def test_the_best_gain_agrees_with_the_closed_form():
    gains = np.geomspace(0.1, 5, 2000)
    omega = np.sqrt(2 * gains**2 + np.sqrt(4 * gains**4 + 4))  # two agents, uniform protocol
    best = gains[(np.arctan(gains * omega) / omega).argmax()]
    said = str(changes.margin_by_gain(Consensus("path:2", protocol="uniform")))
    assert float(said.split()[2].rstrip(",")) == approx(best, rel=0.1)
    assert "beyond" not in said


def test_other_gains_keep_the_delays_and_own():
    curve = changes.margin_by_gain(Consensus(KITE, delays=DELAYS, own=0.3))
    assert curve.taus[0] == approx(Consensus(KITE, 1 / 16, delays=DELAYS, own=0.3).margin().tau)


def test_other_gains_are_not_tried_on_many_agents_with_unequal_delays():
    assert str(changes.margin_by_gain(Consensus("star:50", own=2))).startswith("not searched")


def test_with_a_hub_both_protocols_fill_the_figure():
    curves = {
        name: changes.margin_by_gain(Consensus("star:12", protocol=name)) for name in ("neighbor", "uniform")
    }
    *_, low, high = figures.gains(curves, 1, 0.26, False).limits[0]
    uniform = curves["uniform"].taus
    assert 0 < low < uniform.min()
    assert math.log(uniform.max() / uniform.min()) > 0.2 * math.log(high / low)
