"""Who listens to whom: any source of a network, as a checked adjacency matrix."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lwtools.files.formats.arrays import from_array
from lwtools.files.formats.graphs import from_graph
from lwtools.files.links import Links, Options, check_size, plural, some
from lwtools.files.matrices import from_matrix
from lwtools.files.read import FORMATS, read_file, read_typed
from lwtools.network.names import NAMES, named

UNNAMED = "your network"


@dataclass(frozen=True, eq=False, repr=False)
class Topology:
    """A network that can reach consensus. ``A[i, j] > 0`` means that agent i listens to agent j."""

    A: csr_array
    nodes: list[Any]
    links: int
    directed: bool
    weighted: bool
    name: str = UNNAMED
    notices: tuple[str, ...] = ()
    delays: np.ndarray | None = None  # one for each entry of ``A.data``

    def describe(self) -> str:
        return (
            f"{len(self.nodes)} agents, {self.links} link{'s' * (self.links != 1)}, "
            f"{'' if self.directed else 'un'}directed, {'' if self.weighted else 'un'}weighted"
        )

    def as_read(self) -> str:
        """What was read, for a person to check."""
        return repr(self)

    def __repr__(self) -> str:
        return f"{self.name}: {self.describe()}"


def topology(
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
) -> Topology:
    """Read and check ``source``. The options are those of `read_network`."""
    format = None if format is None else str(format).lower()
    if format not in (None, *FORMATS):
        raise ValueError(f"there is no format {format!r}: --format takes {', '.join(FORMATS)}.")
    options = Options(None if unweighted else weight, directed, format, part, ends or None, header, delays)
    if isinstance(source, Topology) and options == Options() and not reverse:
        return source
    name, earlier = _history(source)
    try:
        links = _links(source, options)
        check_size(len(links.nodes))
        if len(links.nodes) < 2:
            raise ValueError(f"a network needs at least 2 agents, and this one has {len(links.nodes)}.")
        if delays is not None and links.delays is None:
            raise ValueError("this source holds no delays. Give a table of links with a column for them.")
        if reverse:
            links.i, links.j = links.j, links.i
        A, late, notices = links.adjacency(options)
        notices = links.notices + notices
        if options.chose_weight and not links.columns:
            notices.append(f"--weight {weight} is not used: this source has no columns to choose from.")
        whole = A
        A, nodes = _connected(A, links, largest_component, notices)
        if late is not None:
            kept = set(nodes)
            late = late[np.repeat([node in kept for node in links.nodes], np.diff(whole.indptr))]
        B = A.T.tocsr()
        symmetric = all(map(np.array_equal, (A.indptr, A.indices, A.data), (B.indptr, B.indices, B.data)))
        if symmetric and late is not None:
            symmetric = np.array_equal(late, csr_array((late, A.indices, A.indptr)).T.tocsr().data)
        count = A.nnz // 2 if symmetric else A.nnz
        check_size(links=count)
        if not symmetric:
            _check_leader(A, nodes)
        elif directed and np.all(links.mutual):
            notices.append("Every link is marked as running both ways, so --directed changes nothing.")
    except ValueError as error:
        raise ValueError(str(error) if name == UNNAMED else f"{name}: {error}") from None
    for notice in notices:
        logging.getLogger("lwtools").warning(notice)
    return Topology(
        A, nodes, count, not symmetric, bool((A.data != 1).any()), name, (*earlier, *notices), late
    )


def _history(source: Any) -> tuple[str, tuple[str, ...]]:
    """The source's label, and the notices already given if it has been read before."""
    if isinstance(source, Topology):
        return source.name, source.notices
    if isinstance(source, nx.Graph) and "notices" in source.graph:
        return source.name or UNNAMED, tuple(source.graph["notices"])
    if isinstance(source, str | os.PathLike) and not _is_typed(source):
        return Path(source).name.strip() or UNNAMED, ()
    return UNNAMED, ()


def _is_typed(source: Any) -> bool:
    return isinstance(source, str) and source.rstrip("; )\n").endswith("]") and not os.path.exists(source)


def _links(source: Any, options: Options) -> Links:
    if isinstance(source, Topology):
        entries = source.A.tocoo()
        return Links(source.nodes, entries.row, entries.col, entries.data, delays=source.delays)
    if isinstance(source, nx.Graph):
        return from_graph(source, options)
    if not isinstance(source, str | os.PathLike):
        return from_array(source, options) if options.format == "edges" else from_matrix(source)
    if _is_typed(source):
        return read_typed(str(source), options)
    path = os.path.expanduser(source)
    if isinstance(source, str) and not os.path.isfile(path) and (links := named(source)):
        return links
    if not os.path.exists(path):
        raise ValueError(
            f"there is no file {path!r}. Give a path from {os.getcwd()}, a matrix such as [0 1; 1 0], "
            f"or a name such as {NAMES}."
        )
    return read_file(Path(path), options)


def _connected(A: csr_array, links: Links, largest: bool, notices: list[str]) -> tuple[csr_array, list]:
    nodes = links.nodes
    if not A.nnz:
        raise ValueError(
            f"the network has no links, so its agents form {len(nodes)} components. Link them, "
            "or say how to read the file with --format."
        )
    count, labels = connected_components(A, connection="weak")
    if count == 1:
        return A, nodes
    inside = labels == np.bincount(labels).argmax()
    kept, outside = np.flatnonzero(inside), [nodes[k] for k in np.flatnonzero(~inside)]
    if not largest:
        raise ValueError(
            f"the network is disconnected: it has {count} components, which cannot reach consensus. "
            f"No path joins {nodes[kept[0]]!r} to {some(outside)}. "
            f"Link them, or keep the largest ({plural(len(kept), 'agent')}) with --largest-component."
            + links.if_apart
        )
    notices.append(
        f"Kept the largest of {count} components; left out {plural(len(outside), 'agent')}: {some(outside)}."
    )
    return A[kept][:, kept], [nodes[k] for k in kept]


def _check_leader(A: csr_array, nodes: list[Any]) -> None:
    """Consensus needs exactly one group of agents that listens to nobody outside itself."""
    count, labels = connected_components(A, connection="strong")
    listener, speaker = np.repeat(labels, np.diff(A.indptr)), labels[A.indices]
    closed = np.setdiff1d(np.arange(count), listener[listener != speaker])
    if len(closed) > 1:
        leaders = [nodes[k] for k in np.sort(np.unique(labels, return_index=True)[1][closed])]
        raise ValueError(
            f"the network is directed and has no agent that all the others follow: {len(closed)} groups, "
            f"those of {some(leaders)}, listen to nobody outside. A link (i, j) means that i listens to j. "
            "Use --reverse if yours point the other way, or --undirected if they run both ways."
        )
