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
    part: the variable, sheet or relation to read, in a file that holds several networks.
    ends: the columns of a link's source and target, by name or by number from 1.
    header: True if a table's first row is no link, False if it is one.
    delays: the column or edge attribute that holds each link's delay. The edges carry it under that name.

    What was assumed or left out is logged, and kept in ``graph.graph["notices"]``. A source that
    cannot be read, or a network that cannot reach consensus, raises ValueError.

    >>> graph = read_network([("a", "b", 0.2), ("b", "c", 0)], ends=(1, 2), delays=3)
    >>> list(graph.edges(data=3))
    [('a', 'b', 0.2), ('b', 'c', 0.0)]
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
    values: dict[Any, list[float]] = {"weight": network.A.data.tolist()} if network.weighted else {}
    if network.delays is not None:
        if network.delays_from in values:
            raise ValueError("the delays are called 'weight', as the weights will be. Rename their column.")
        values[network.delays_from] = network.delays.tolist()
    kind = nx.DiGraph if network.directed or directed else nx.Graph
    graph = kind(name=network.name, notices=list(network.notices))
    if network.guesses:
        graph.graph["guesses"] = list(network.guesses)
    nodes, entries = network.nodes, network.A.tocoo()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(
        (nodes[i], nodes[j], {key: values[key][k] for key in values})
        for k, (i, j) in enumerate(zip(entries.row.tolist(), entries.col.tolist(), strict=True))
    )
    return graph
