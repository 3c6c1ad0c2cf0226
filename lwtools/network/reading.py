"""Any source of a network, as a networkx graph."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from lwtools.files.read import FORMATS
from lwtools.network.topology import topology

__all__ = ["FORMATS", "read_network"]


def read_network(
    source: Any,
    *,
    weight: str | int | None = "weight",
    unweighted: bool = False,
    directed: bool | None = None,
    reverse: bool = False,
    largest_component: bool = False,
    format: str | None = None,
    part: str | None = None,
    ends: Sequence[str | int] | None = None,
    header: bool | None = None,
    delays: str | int | None = None,
) -> nx.Graph | nx.DiGraph:
    """Read a file, a name such as ``cycle:9``, a matrix or a graph. An edge (i, j) means i listens to j.

    weight: the column (by name, or by number from 1) or edge attribute that holds the weights.
    unweighted: give every link weight 1, as ``weight=None`` does.
    directed: True keeps the directions of an edge list; False makes every link run both ways.
    reverse: an edge (i, j) of the source means that j listens to i.
    largest_component: keep the largest component of a disconnected network.
    format: one of `FORMATS`, where the file's content does not settle it.
    part: the variable or sheet to read, in a file that holds several networks.

    What was assumed or left out is logged, and kept in ``graph.graph["notices"]``. A source that
    cannot be read, or a network that cannot reach consensus, raises ValueError.
    """
    network = topology(
        source,
        weight=weight,
        unweighted=unweighted,
        directed=directed,
        reverse=reverse,
        largest_component=largest_component,
        format=format,
        part=part,
        ends=ends,
        header=header,
        delays=delays,
    )
    kind = nx.DiGraph if network.directed or directed else nx.Graph
    graph, nodes, A = kind(name=network.name, notices=list(network.notices)), network.nodes, network.A.tocoo()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(
        (nodes[i], nodes[j], {"weight": w} if network.weighted else {})
        for i, j, w in zip(A.row.tolist(), A.col.tolist(), A.data.tolist(), strict=True)
    )
    if network.delays is not None:
        for i, j, delay in zip(A.row.tolist(), A.col.tolist(), network.delays.tolist(), strict=True):
            graph[nodes[i]][nodes[j]]["delay" if delays is None else delays] = delay
    return graph
