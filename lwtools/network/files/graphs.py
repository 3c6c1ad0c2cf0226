"""Nodes and edges that carry attributes: networkx graphs, and what GraphML, GEXF and GML hold."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from lwtools.network.files.links import Links, Options, check_size, some

Edge = tuple[Any, Any, Mapping[Any, Any], bool]  # its two ends, its attributes, and whether it is mutual


def from_graph(graph: nx.Graph, options: Options) -> Links:
    check_size(len(graph), entries=graph.number_of_edges())
    mutual = not graph.is_directed()
    return from_edges(list(graph), [(*edge, mutual) for edge in graph.edges(data=True)], options)


def from_edges(nodes: list[Any], edges: Sequence[Edge], options: Options) -> Links:
    """An edge without the weight attribute has weight 1, as in networkx."""
    index = {node: k for k, node in enumerate(nodes)}
    mutual = [edge[3] for edge in edges]
    links = Links(nodes, [index[e[0]] for e in edges], [index[e[1]] for e in edges], 1.0, mutual)
    if options.weight is None:
        return links
    keys = list(dict.fromkeys(key for edge in edges for key in edge[2]))
    alike = [key for key in keys if str(key).casefold() == str(options.weight).casefold()]
    if not alike and options.chose_weight:
        raise ValueError(
            f"no link has the attribute {options.weight!r}; they have {some(keys, 20) or 'none'}. "
            "Name one with --weight, or use --unweighted."
        )
    if alike:
        key = options.weight if options.weight in alike else alike[0]
        links.w = [_weight(edge, key) for edge in edges]
    return links


def _weight(edge: Edge, key: Any) -> float:
    value = edge[2].get(key, 1.0)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"the weight between {edge[0]!r} and {edge[1]!r} is {some([value])}, which is not a number. "
            "Correct it, name another attribute with --weight, or use --unweighted."
        ) from None
