import networkx as nx
import pytest
from pytest import approx

import lwtools as lw


def test_repaired_finds_the_margin_of_a_regular_graph():
    result = lw.algorithm1(lw.Consensus("cycle:9"), tau0=1.2)
    assert (result.tau, result.reason) == (1.238, "eta_1 is not negative at tau = 1.239")
    assert result.path[:, 0] == approx([1.2 + k / 1000 for k in range(40)])
    assert "true margin is 1.2389" in repr(result)


def test_repaired_can_stop_early_or_late():
    assert lw.algorithm1(lw.Consensus("path:8"), 0.01).tau == approx(1.1)
    late = lw.algorithm1(lw.Consensus(nx.windmill_graph(2, 3)), 0.05)
    assert late.tau > late.margin.tau


def test_printed_turns_complex_and_does_not_stop():
    result = lw.algorithm1(lw.Consensus("cycle:9"), 0.01, "printed", tau0=0.05)
    assert (result.tau, result.reason) == (20, "it had not stopped by tau_max = 20")
    assert 0.17 <= result.complex_from <= 0.2


def test_it_says_why_it_could_not_start():
    singular = lw.algorithm1(lw.Consensus("path:5"), form="printed")
    assert (singular.tau, len(singular.path)) == (0, 0)
    assert "singular" in singular.reason
    assert lw.algorithm1(lw.Consensus("cycle:9"), tau0=1.3).tau == 0


@pytest.mark.parametrize(
    "options", [{"step": 0}, {"step": 1e-9}, {"form": "other"}, {"tau0": 2, "tau_max": 1}]
)
def test_bad_input(options):
    with pytest.raises(ValueError, match=r"step|form"):
        lw.algorithm1(lw.Consensus("path:2"), **options)
