"""The search that notebook 15 writes out, against the Kronecker pencil."""

import numpy as np
import pytest
from pytest import approx

from tests.lessons import cells
from tests.oracles import kronecker_margin, random_network


@pytest.fixture(scope="module")
def search():
    """The notebook is run only as far as its definition."""
    variables = {}
    for cell in cells("15", "code"):
        exec(cell.source, variables)
        if "search" in variables:
            return variables["search"]


@pytest.mark.parametrize("seed", range(8))
def test_it_stops_just_below_the_margin(search, seed):
    rng = np.random.default_rng(seed)
    A, gamma = random_network(rng, 5, directed=False), rng.uniform(0.2, 2)
    safe, margin = search(np.diag(A.sum(axis=1)), A, gamma)[0], kronecker_margin(A, gamma)
    assert safe <= margin
    assert safe == approx(margin, rel=1e-4)


@pytest.mark.parametrize("A", [np.roll(np.eye(3), 1, axis=1), np.eye(4, k=1)], ids=["ring", "chain"])
def test_it_claims_nothing_of_a_directed_network(search, A):
    assert search(np.diag(A.sum(axis=1)), A, 1.0)[0] == 0
