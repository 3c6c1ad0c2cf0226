"""Nodes and edges that carry attributes: networkx graphs, and what GraphML and GEXF hold."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from lwtools.files.links import Links, Options, check_size, some
from lwtools.files.tables.text import is_number, labelled

_NO_WEIGHTS = ("id", "key", "networkx_key", "label", "directed")
Edge = tuple[Any, Any, Mapping[Any, Any], bool]  # its two ends, its attributes, and whether it is mutual


def from_graph(graph: nx.Graph, options: Options) -> Links:
    check_size(len(graph), entries=graph.number_of_edges())
    mutual = not graph.is_directed()
    return _from_edges(list(graph), [(a, b, data, mutual) for a, b, data in graph.edges(data=True)], options)


def from_document(
    nodes: list[dict[str, str]], edges: list[tuple[dict[str, str], bool]], options: Options
) -> Links:
    """Nodes with an ``id``, and edges with a ``source`` and a ``target``, each marked as mutual or not."""
    check_size(len(nodes), entries=len(edges))
    ids = [node.get("id", "") for node in nodes]
    if faulty := [key for key, count in Counter(ids).items() if count > 1 or not key]:
        raise ValueError(f"node ids are missing or repeated: {some(faulty)}. Give each node its own.")
    labels = [node.get("label") or node.get("name") for node in nodes]
    name = dict(zip(ids, labelled(ids, labels), strict=True))
    ends = [(edge.pop("source", None), edge.pop("target", None)) for edge, _ in edges]
    if unknown := list(dict.fromkeys(end for pair in ends for end in pair if end not in name)):
        raise ValueError(f"edges end at {some(unknown)}, which no node has as its id. Add the nodes.")
    joined = [(name[a or ""], name[b or ""], *edge) for (a, b), edge in zip(ends, edges, strict=True)]
    return _from_edges(list(name.values()), joined, options)


def _from_edges(nodes: list[Any], edges: Sequence[Edge], options: Options) -> Links:
    """An edge without the weight attribute has weight 1, as in networkx."""
    index = {node: k for k, node in enumerate(nodes)}
    mutual = [edge[3] for edge in edges]
    links = Links(nodes, [index[e[0]] for e in edges], [index[e[1]] for e in edges], 1.0, mutual)
    links.columns = True
    if options.delays is not None:
        links.delays = [float(edge[2].get(options.delays, "nan")) for edge in edges]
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
    for key in () if options.chose_weight else keys:
        unused = key not in (*alike, options.delays) and str(key).lower() not in _NO_WEIGHTS
        if unused and all(is_number(str(edge[2][key])) for edge in edges if key in edge[2]):
            links.notices.append(f"The numeric attribute {key!r} is not used. --weight {key} uses it.")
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
