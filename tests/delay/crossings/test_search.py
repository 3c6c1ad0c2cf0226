"""The proof behind the search, checked by brute force, and what it says when it has to stop."""

import math

import numpy as np
import pytest

from lwtools.delay.crossings import search as module
from lwtools.delay.crossings.pencil import Curve, Pencil
from lwtools.delay.crossings.search import Floor, search
from lwtools.delay.crossings.snapshot import Snapshot
from tests.oracles import kronecker_crossings


@pytest.mark.parametrize("seed", range(20))
def test_a_snapshot_never_clears_a_cell_that_holds_a_crossing(seed):
    rng = np.random.default_rng(seed)
    T, Td = rng.standard_normal((2, 5, 5))
    crossings, edges, cleared = kronecker_crossings(T, Td), np.linspace(0.01, 6, 600), 0
    for omega in [*rng.uniform(0.1, 4, 4), *(1.01 * omega for _, omega in crossings)]:
        limit = rng.uniform(0.2, 5)
        with np.errstate(all="ignore"):
            clear = Snapshot(Pencil(-T, Td, Curve()), omega).clears(edges, limit)
        cleared += clear.sum()
        assert not any(
            clear[np.searchsorted(edges, w) - 1] for tau, w in crossings if tau < limit and 0.01 < w < 6
        )
    assert cleared > 0


def test_a_search_that_runs_out_of_snapshots_returns_a_bracket(monkeypatch):
    monkeypatch.setattr(module, "BUDGET", (1, 1))
    T, Td = np.diag([0.0, -0.1]), np.array([[-1, 0.3], [0.2, -3]])
    floor = Floor(np.array([0, 4.0]), np.array([0.1]))
    survey = search(Pencil(-T, Td, Curve()), floor, math.inf, first_only=True)
    assert not survey.margin().exact
    assert survey.margin().tau == 0.1 < kronecker_crossings(T, Td)[0][0] <= survey.margin().upper * (1 + 1e-9)
    with pytest.raises(ValueError, match="cannot vouch"):
        survey.events(1.0)
