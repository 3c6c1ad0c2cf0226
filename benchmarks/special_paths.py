"""Each special path beside the general method that would do without it. It stays only while it pays."""

from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np

import lwtools as lw
from benchmarks.measure import Rows, irregular, row, timed
from lwtools.delay.roots.finder import Finder
from lwtools.network.groups import Group
from lwtools.network.margin.screen import Screen

PAYS = 2  # times faster


def rows() -> Rows:
    regular, graph, small = nx.random_regular_graph(4, 100, seed=0), irregular(150), irregular(40)
    paths: list[tuple[str, str, Any, AbstractContextManager]] = [
        (
            "closed forms: margin, 100 agents, regular",
            "the search",
            lambda: lw.Consensus(regular).margin().tau,
            patch.object(Group, "parts", property(lambda group: [group])),
        ),
        (
            "Cholesky screen: margin, 150 agents",
            "the general test alone",
            lambda: lw.Consensus(graph).margin().tau,
            patch.object(Screen, "suits", return_value=False),
        ),
        (
            "eigenvalue estimates: 10 roots, 40 agents",
            "the search on cells",
            lambda: lw.Consensus(small).roots(0.26),
            patch.object(Finder, "_is_affordable", return_value=False),
        ),
    ]
    for work, beside, call, switched_off in paths:
        ours, answer = timed(call)
        with switched_off:
            theirs, general_answer = timed(call)
        assert np.allclose(answer, general_answer, rtol=1e-9, atol=0)
        yield row(work, beside, ours, theirs, faster=PAYS)
