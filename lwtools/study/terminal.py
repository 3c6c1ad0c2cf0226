"""What ``lwtools margin`` finds, as lines of text or as JSON."""

import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from tqdm import tqdm

from lwtools.network.consensus import Consensus
from lwtools.study import wording

Result = TypeVar("Result")
WIDTH = 110
LABEL = 44  # columns for a protocol and its meaning
PATIENCE = 1.5  # seconds before a bar appears


def as_lines(nets: Mapping[str, Consensus]) -> Iterator[str]:
    """Each line comes as soon as it is known, so that slow or failed work later on loses none."""
    neighbor = nets["neighbor"]
    has_delays = neighbor.topology.delays is not None
    yield neighbor.topology.as_read()
    margins = _each(nets, "margin", Consensus.margin)
    yield f"Delay margins at gamma = {neighbor.gamma:.12g}, {wording.margin_condition(has_delays)}:"
    for name, net in nets.items():
        yield f"  {f'{name} ({wording.meaning(net)}) ':<{LABEL}}{wording.in_words(margins[name])}"
    yield from (_hanging("  Note: ", note) for note in wording.notes(margins))

    if has_delays:
        yield "With your delays as they stand (tau = 1):"
        yield from (_hanging(f"  {name:<10}", wording.stability(net, 1)[1]) for name, net in nets.items())

    guarantees = _each(nets, "guarantee", wording.find_guarantee)
    yield f"Guarantee, {wording.guarantee_condition(neighbor)}:"
    yield from (f"  {name:<10}{found}" for name, found in guarantees.items())
    if has_delays:
        yield f"  {wording.longest_delay(neighbor)}"
    yield from (_hanging("  Note: ", note) for note in wording.notes(guarantees))


def as_json(nets: Mapping[str, Consensus]) -> dict[str, Any]:
    """``guarantee`` is the neighbor protocol's, and holds the other one as ``uniform``."""
    neighbor = nets["neighbor"]
    network = neighbor.topology
    margins = _each(nets, "margin", Consensus.margin)
    guarantees = _each(nets, "guarantee", wording.find_guarantee)
    found = {
        "agents": len(network.nodes),
        "links": network.links,
        "directed": network.directed,
        "weighted": network.weighted,
        "notices": [*network.notices, *wording.notes(margins, guarantees)],
        "gamma": neighbor.gamma,
        "delays": network.delays_from,
        "own": neighbor.own,
        **{name: wording.as_json(margin) for name, margin in margins.items()},
        "guarantee": wording.as_json(guarantees["neighbor"])
        | {"uniform": wording.as_json(guarantees["uniform"])},
    }
    if network.delays is not None:
        found["stable"] = {name: wording.stability(net, 1)[0] for name, net in nets.items()}
    return found


def _each(nets: Mapping[str, Consensus], what: str, find: Callable[..., Result]) -> dict[str, Result]:
    return {name: _with_progress(f"{name} {what}", find, net) for name, net in nets.items()}


def _with_progress(title: str, find: Callable[..., Result], net: Consensus) -> Result:
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(desc=title, total=1.0, delay=PATIENCE, leave=False, miniters=0, bar_format=layout) as bar:
        return find(net, progress=lambda done: bar.update(done - bar.n))


def _hanging(label: str, text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent=label, subsequent_indent=" " * len(label))
