"""The cases on which a notebook checks a claim: the paper's three graphs, and the reader's network."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from lwtools.delay import inputs
from lwtools.network.consensus import Consensus
from lwtools.paper import published
from lwtools.paper.solvents import Solvent, solvent

GRAPHS = {"cycle": "paper:cycle", "line": "paper:line", "stand-in": "paper:stand-in"}
LARGEST = 60  # agents; the lemmas' notebooks take many solvents, which are dense matrices of twice that order


@dataclass(eq=False)
class Case:
    """A network at a gain and a delay. ``skipped`` collects why something could not be computed for it."""

    name: str
    net: Consensus
    tau: float
    yours: bool = False
    skipped: list[str] = field(default_factory=list)

    @cached_property
    def solvent(self) -> Solvent:
        return solvent(self.net, self.tau)

    @property
    def regular(self) -> bool:
        """Is it undirected, with equal degrees?"""
        return not self.net.topology.directed and bool(
            np.allclose(self.net.degrees, self.net.degrees[0], 1e-14, 0)
        )

    @property
    def unmet(self) -> list[str]:
        """The assumptions of the paper's Section II-B that this network does not meet."""
        graph, n = self.net.topology, len(self.net.nodes)
        tests = {
            "it is directed": graph.directed,
            "its links have weights": graph.weighted,
            "its adjacency matrix is singular": n <= 10 * LARGEST and np.linalg.matrix_rank(self.net.A) < n,
        }
        return [reason for reason, found in tests.items() if found]

    def __repr__(self) -> str:
        return f"{self.name}: {self.net.topology.describe()}, gamma = {self.net.gamma:g}, tau = {self.tau:g}"


def small_graphs(largest: int) -> Iterator[nx.Graph]:
    """The graphs that meet the paper's assumptions, smallest first, up to ``largest`` (at most 7) agents."""
    for graph in nx.graph_atlas_g():
        if (
            2 <= len(graph) <= largest
            and nx.is_connected(graph)
            and round(np.linalg.det(nx.to_numpy_array(graph)))
        ):
            yield graph


def links_of(graph: nx.Graph) -> str:
    """The links as text, such as ``0-1, 1-2``."""
    return ", ".join(f"{i}-{j}" for i, j in graph.edges)


class Cases:
    """The paper's ``graphs`` at its gain and at ``paper_tau``, then the reader's ``network`` at theirs."""

    def __init__(
        self,
        network: Any,
        gamma: float,
        tau: float = published.TAU,
        paper_tau: float = published.TAU,
        graphs: Any = None,
    ) -> None:
        nets = [Consensus(source, published.GAMMA) for source in graphs or GRAPHS.values()]
        names = [
            next((k for k, v in GRAPHS.items() if v == net.topology.name), net.topology.name) for net in nets
        ]
        self.paper = [Case(name, net, paper_tau) for name, net in zip(names, nets, strict=True)]
        net = Consensus(network, gamma)
        self.yours = Case(
            f"yours ({net.topology.name})", net, inputs.number(tau, "tau", zero=True), yours=True
        )

    def __iter__(self) -> Iterator[Case]:
        return iter([*self.paper, self.yours])

    def each(self, check: Callable[[Case], object], largest: int = LARGEST, needs_delay: bool = True) -> None:
        """Call ``check`` on every case. Where the reader's is too large or cannot be computed, note why."""
        for case in self.paper:
            check(case)
        try:
            if len(self.yours.net.nodes) > largest:
                raise ValueError(f"Some checks take at most {largest} agents; 14_your_network takes more.")
            if needs_delay and not self.yours.tau:
                raise ValueError("The Lambert W form divides by the delay; give a tau above 0.")
            check(self.yours)
        except ValueError as error:
            self.yours.skipped += [str(error)] * (str(error) not in self.yours.skipped)

    def __repr__(self) -> str:
        unmet = (
            self.yours.unmet
            and f"Your network is outside the paper's assumptions: {'; '.join(self.yours.unmet)}."
        )
        return "\n".join(filter(None, [*map(repr, self), *self.yours.net.topology.notices, unmet or ""]))
