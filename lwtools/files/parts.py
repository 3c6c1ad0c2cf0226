"""Choose among the variables or sheets of a file that holds several."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lwtools.files.links import Links, Options, some

Part = TypeVar("Part")
_EDGES = {"edges", "links", "edgelist", "edge_list", "edge_index"}
_USUAL = {"a", "adj", "adjacency", "w", "weights", "l", "laplacian", "matrix", *_EDGES}


def choose(parts: Mapping[str, Part], reader: Callable[[Part, Options], Links], options: Options) -> Links:
    """Read the part that was asked for, or else the only network there is."""

    def read(name: str) -> Links:
        return reader(parts[name], replace(options, likely_edges=_short(name) in _EDGES))

    if options.part is not None:
        wanted = [name for name in parts if options.part.casefold() in (name.casefold(), _short(name))]
        if not wanted:
            raise ValueError(
                f"there is no {options.part!r} in the file. --part takes {some(list(parts), 20)}."
            )
        return read(options.part if options.part in wanted else wanted[0])
    if len(parts) == 1:
        return read(next(iter(parts)))
    found = {name: read(name) for name in parts if _short(name) in _USUAL}
    failures = []
    for name in () if found else parts:
        try:
            links = read(name)
        except ValueError as error:
            failures.append(f" In {name!r}, {error}")
            continue
        # A list of nodes or a note reads as links too, but as too few to join up.
        if np.size(links.i) >= max(2, len(links.nodes) - 1):
            found[name] = links
    if not found:
        raise ValueError(
            f"no matrix or edge list was found. Save either as one table.{''.join(failures[:3])}"
        )
    (name, links), *others = found.items()
    if any(_pairs(other) != _pairs(links) for _, other in others):
        raise ValueError(f"the file holds several networks: {some(list(found), 20)}. Name one with --part.")
    links.notices.insert(
        0, f"Read {name!r}, not {some([n for n in parts if n != name])}. --part picks another."
    )
    return links


def _short(name: str) -> str:
    """``Problem.A`` is also called A."""
    return name.rpartition(".")[2].casefold()


def _pairs(links: Links) -> set[tuple]:
    """Equal for an adjacency matrix and its Laplacian."""
    return set(
        zip(*(array.tolist() for array in np.broadcast_arrays(links.i, links.j, links.w)), strict=True)
    )
