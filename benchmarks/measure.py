"""What the measurements share."""

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx

Rows = Iterator[dict]


def timed(call: Callable[[], Any], seconds: float = 2) -> tuple[float, Any]:
    """The best of up to nine runs, as many as start within ``seconds``, and the result."""
    times: list[float] = []
    while sum(times) < seconds and len(times) < 9:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def row(work: str, beside: str, ours: float, theirs: float, **target: Any) -> dict:
    print(f"{work}, beside {beside}: {ours:.3g} and {theirs:.3g}", file=sys.stderr)
    return {"work": work, "beside": beside, "ours": ours, "theirs": theirs, **target}


def irregular(n: int) -> nx.Graph:
    return nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=0)
