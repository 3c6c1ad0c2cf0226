"""Who listens to whom: any source of a network, as a checked adjacency matrix."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lwtools.files.adjacency import adjacency
from lwtools.files.links import Links, Options, check_size, plural, some
from lwtools.files.read import FORMATS, is_path, read
from lwtools.network.names import NAMES, named

UNNAMED = "your network"
SHOWN = 4  # links that `Topology.as_read` names


@dataclass(frozen=True, eq=False, repr=False)
class Topology:
    """A network that can reach consensus. ``A[i, j] > 0`` means that agent i listens to agent j.

    It is ``directed`` if any link's weight or delay differs from that of the link back.
    """

    A: csr_array
    nodes: list[Any]
    links: int
    directed: bool
    weighted: bool
    name: str = UNNAMED
    notices: tuple[str, ...] = ()
    delays: np.ndarray | None = None  # one for each entry of ``A.data``
    delays_from: str | int | None = None  # their column or attribute
    guesses: tuple[str, ...] = ()

    def describe(self) -> str:
        return (
            f"{len(self.nodes)} agents, {self.links} link{'s' * (self.links != 1)}, "
            f"{'' if self.directed else 'un'}directed, {'' if self.weighted else 'un'}weighted"
        )

    def as_read(self) -> str:
        """The counts, the first few links by name, and each guess, for a person to check."""
        entries = self.A.tocoo()
        shown = np.flatnonzero((entries.row < entries.col) | self.directed)[:SHOWN]
        links = ", ".join(self._link(entries.row[k], entries.col[k], k) for k in shown)
        more = f", and {self.links - SHOWN:,} more" if self.links > SHOWN else ""
        guessed = f"\n  Guessed: {'; '.join(self.guesses)}" if self.guesses else ""
        return f"{self!r}\n  Links: {links}{more}{guessed}"

    def _link(self, i: int, j: int, k: int) -> str:
        values = [f"weight {self.A.data[k]:g}"] if self.weighted else []
        if self.delays is not None:
            values.append(f"delay {self.delays[k]:g}")
        link = f"{some([self.nodes[i]])} {'listens to' if self.directed else '--'} {some([self.nodes[j]])}"
        return f"{link} ({', '.join(values)})" if values else link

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
    directed, header = _switch("directed", directed), _switch("header", header)
    reverse = _switch("reverse", reverse) or False
    weight = None if _switch("unweighted", unweighted) else weight
    options = Options(weight, directed, format, part, ends or None, header, delays)
    _check(options)
    if (
        isinstance(source, Topology)
        and not reverse
        and options in (Options(), Options(delays=source.delays_from))
    ):
        return source
    largest = _switch("largest_component", largest_component) or False
    name, notices, guesses = _history(source)
    try:
        links = _links(source, options)
        if reverse:
            links.i, links.j = links.j, links.i
        network = _network(links, options, largest)
    except ValueError as error:
        raise ValueError(str(error) if name == UNNAMED else f"{name}: {error}") from None
    for notice in network.notices:
        logging.getLogger("lwtools").warning(notice, extra={"network": name})
    return replace(
        network,
        name=name,
        notices=notices + network.notices,
        guesses=guesses + network.guesses,
        delays_from=source.delays_from if isinstance(source, Topology) else delays,
    )


def _switch(name: str, value: Any) -> bool | None:
    """papermill hands ``false`` over as text, which Python would count as true."""
    meanings = {"true": True, "1": True, "false": False, "0": False, "none": None}
    if (word := str(value).strip().lower()) not in meanings:
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return meanings[word]


def _check(options: Options) -> None:
    if options.format not in (None, *FORMATS):
        raise ValueError(f"there is no format {options.format!r}: --format takes {', '.join(FORMATS)}.")
    if options.ends is not None and np.shape(options.ends) != (2,):
        raise ValueError(f"--ends takes two columns, the source's and the target's, not {options.ends!r}.")
    if isinstance(options.delays, bool) or not isinstance(options.delays, str | int | None):
        raise ValueError("--delays takes the name of a column or an attribute, or a column's number from 1.")


def _history(source: Any) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    """The source's label, and its notices and guesses if it has been read before."""
    if isinstance(source, Topology):
        return source.name, source.notices, source.guesses
    if isinstance(source, nx.Graph) and "notices" in source.graph:
        return source.name or UNNAMED, tuple(source.graph["notices"]), tuple(source.graph.get("guesses", ()))
    return (Path(source).name.strip() if is_path(source) else "") or UNNAMED, (), ()


def _links(source: Any, options: Options) -> Links:
    if isinstance(source, Topology):
        entries = source.A.tocoo()
        delays = source.delays if options.delays in (None, source.delays_from) else None
        return Links(source.nodes, entries.row, entries.col, entries.data, delays=delays)
    if not is_path(source):
        return read(source, options)
    path = os.path.expanduser(source)
    if isinstance(source, str) and not os.path.isfile(path) and (links := named(source)):
        return links
    if not os.path.exists(path):
        raise ValueError(
            f"there is no file {path!r}. Give a path from {os.getcwd()}, a matrix such as [0 1; 1 0], "
            f"or a name such as {NAMES}."
        )
    return read(Path(path), options)


def _network(links: Links, options: Options, largest: bool) -> Topology:
    """The checked network. An error names the guesses that led to it."""
    check_size(len(links.nodes))
    if options.delays is not None and links.delays is None:
        raise ValueError(
            f"this source has no {options.delays!r} to take delays from. List the links in a table with a "
            "column of delays, or in GraphML with an attribute; in Python, give Consensus a matrix of delays."
        )
    given = {"weight": options.chose_weight, "ends": options.ends, "header": options.header is not None}
    for flag in given:
        if given[flag] and flag not in links.takes:
            links.notices.append(f"--{flag} is not used: this source has no columns to choose from.")
    try:
        if len(links.nodes) < 2:
            raise ValueError(f"a network needs at least 2 agents, and this one has {len(links.nodes)}.")
        A, delays = adjacency(links, options)
        kept = _component(A, links, largest)
        nodes = [links.nodes[k] for k in np.flatnonzero(kept)]
        if not kept.all():
            delays = None if delays is None else delays[np.repeat(kept, np.diff(A.indptr))]
            A = A[kept][:, kept]
        symmetric = _is_symmetric(A, A.data) and (delays is None or _is_symmetric(A, delays))
        if not symmetric:
            _check_leader(A, nodes)
    except ValueError as error:
        guessed = [f"Guessed: {'; '.join(links.guesses)}."] if links.guesses else []
        raise ValueError(" ".join([str(error), *guessed, *links.doubts])) from None
    count = A.nnz // 2 if symmetric else A.nnz
    check_size(links=count)
    if options.directed and np.all(links.mutual):
        links.notices.append("Every link is marked as running both ways, so --directed changes nothing.")
    weighted, notices, guesses = bool((A.data != 1).any()), tuple(links.notices), tuple(links.guesses)
    return Topology(A, nodes, count, not symmetric, weighted, notices=notices, delays=delays, guesses=guesses)


def _is_symmetric(A: csr_array, values: np.ndarray) -> bool:
    """Whether each entry of A has one across the diagonal, with the same value."""
    B = csr_array((values, A.indices, A.indptr), shape=A.shape).T.tocsr()
    return all(map(np.array_equal, (A.indptr, A.indices, values), (B.indptr, B.indices, B.data)))


def _component(A: csr_array, links: Links, largest: bool) -> np.ndarray:
    """Which agents to keep: all, or the largest component if that was asked for."""
    nodes = links.nodes
    if not A.nnz:
        raise ValueError(
            f"the network has no links, so its agents form {len(nodes)} components. Link them, "
            "or say how to read the file with --format."
        )
    count, labels = connected_components(A, connection="weak")
    inside = labels == np.bincount(labels).argmax()
    outside = [nodes[k] for k in np.flatnonzero(~inside)]
    if outside and not largest:
        way_out = (
            f"Link them, or keep the largest ({plural(inside.sum(), 'agent')}) with --largest-component."
        )
        raise ValueError(
            f"the network is disconnected: it has {count} components, which cannot reach consensus. "
            f"No path joins {nodes[inside.argmax()]!r} to {some(outside)}. "
            + ("The likely cause is a wrong guess." if links.split_by_guess else way_out)
        )
    if outside:
        left_out = f"{plural(len(outside), 'agent')}: {some(outside)}"
        links.notices.append(f"Kept the largest of {count} components; left out {left_out}.")
    return inside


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
