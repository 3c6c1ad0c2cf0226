"""The measurements that run in the peers' environment. Every pair of answers must agree."""

import contextlib
import json
import resource
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

import control
import jitcdde
import networkx as nx
import numpy as np
import tdcpy
from scipy import optimize

import lwtools as lw
from lwtools.paper.measures import mismatch
from tests.oracles import method_of_steps

Rows = Iterator[dict]


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The best of up to nine runs, as many as fit in two seconds, and the result."""
    times: list[float] = []
    while sum(times) < 2 and len(times) < 9:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def row(work: str, beside: str, ours: float, theirs: float, **target: Any) -> dict:
    print(f"{work}, beside {beside}: {ours:.3g} and {theirs:.3g}", file=sys.stderr)
    return {"work": work, "beside": beside, "ours": ours, "theirs": theirs, **target}


def irregular(n: int) -> nx.Graph:
    return nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=0)


def tdcpy_roots(net: lw.Consensus, tau: float, right_of: float) -> np.ndarray:
    system = tdcpy.RDDE(A=np.stack([net.T, net.Td], axis=2), hA=np.array([0, tau]))
    return tdcpy.roots(system, r=right_of)[0]


def large_margins() -> Rows:
    for n in (235, 1000):
        net = lw.Consensus(graph := irregular(n))
        ours, margin = timed(lambda graph=graph: lw.Consensus(graph).margin())
        G = net.A / (net.degrees - margin.omega**2 / (1 + 1j * margin.omega))[:, None]
        theirs, m = timed(lambda G=G: np.linalg.eigvals(G))
        assert margin.exact and mismatch(np.exp(1j * margin.omega * margin.tau), m) < 1e-9
        yield row(f"neighbor margin, {n:,} agents", "one complex `eigvals`", ours, theirs, most=60)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    yield row("peak memory of the process so far", "2 GB", peak, 2, most=1, unit="GB")


def small_margin() -> Rows:
    net = lw.Consensus(graph := irregular(30))
    ours, margin = timed(lambda: lw.Consensus(graph).margin())

    def rightmost(tau: float) -> float:
        roots = tdcpy_roots(net, tau, -0.05)
        return roots[abs(roots) > 1e-6].real.max()

    theirs, tau = timed(lambda: optimize.brentq(rightmost, 0.99 * margin.tau, 1.02 * margin.tau, xtol=1e-8))
    assert margin.exact and abs(tau - margin.tau) < 2e-8
    yield row("neighbor margin, 30 agents", f"tdcpy {version('tdcpy')} in `brentq`", ours, theirs, faster=300)


def closed_forms() -> Rows:
    cases = {"uniform": irregular(2000), "neighbor": nx.random_regular_graph(4, 2000, seed=0)}
    for protocol, graph in cases.items():
        net = lw.Consensus(graph)
        ours, margin = timed(lambda graph=graph, protocol=protocol: lw.Consensus(graph, 1, protocol).margin())
        theirs, values = timed(lambda L=net.D - net.A: np.linalg.eigvalsh(L))
        s, z = 1j * margin.omega, np.exp(-1j * margin.omega * margin.tau)
        late = values * z if protocol == "uniform" else 4 - (4 - values) * z
        assert margin.exact and abs(s**2 + (1 + s) * late).min() < 1e-8
        kind = "regular " * (protocol == "neighbor")
        yield row(
            f"{protocol} margin, 2,000 agents{kind and ', regular'}", "one `eigvalsh`", ours, theirs, most=5
        )


def roots() -> Rows:
    net, tau, n = lw.Consensus(graph := irregular(100)), 0.26, 100
    ours, found = timed(lambda: lw.Consensus(graph).roots(tau, 10))
    for s in found:
        assert np.linalg.svd(s * np.eye(2 * n) - net.T - net.Td * np.exp(-s * tau))[1][-1] < 1e-10

    def by_pade() -> np.ndarray:  # only x + v is delayed, which is the smallest model that will do
        delay, one = control.tf2ss(*control.pade(tau, 5)), np.eye(n)
        heard, pushed = np.hstack([one, one]), np.vstack([0 * one, net.A])
        top = [net.T + delay.D[0, 0] * net.Td, np.kron(delay.C, pushed)]
        return np.linalg.eigvals(np.block([top, [np.kron(delay.B, heard), np.kron(delay.A, one)]]))

    peers = {
        f"tdcpy {version('tdcpy')}": (lambda: tdcpy_roots(net, tau, found[-1].real - 0.01), 20),
        f"python-control {version('control')}, Pade(5)": (by_pade, 1),
    }
    for name, (call, target) in peers.items():
        theirs, values = timed(call)
        assert len(values) >= 10 and mismatch(found, values) < 1e-7
        yield row("10 rightmost roots, 100 agents", name, ours, theirs, faster=target)


def simulation() -> Rows:
    net, x0, v0 = lw.Consensus("cycle:9"), np.arange(1.0, 10), np.zeros(9)
    T, Td, start = net.T, net.Td, np.append(x0, v0)
    ours, energy = timed(lambda: lw.Consensus("cycle:9").simulate(0.26, x0, v0, 6).energy)

    def by_dop853(tolerance: float) -> float:
        return method_of_steps(T, Td, 0.26, lambda t: start, 6, tolerance)[1]

    def by_jitcdde(tolerance: float) -> float:
        now, then = (
            [jitcdde.y(i, jitcdde.t - lag) if lag else jitcdde.y(i) for i in range(18)] for lag in (0, 0.26)
        )
        slopes = list(T @ now + Td @ then)
        solver = jitcdde.jitcdde([*slopes, sum(u**2 for u in slopes[9:])], max_delay=0.26, verbose=False)
        with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):  # setuptools reads the folder
            solver.compile_C(simplify=False)
        solver.constant_past([*start, 0])
        solver.set_integration_parameters(
            atol=tolerance, rtol=tolerance, first_step=1e-3, max_step=0.26, min_step=1e-14
        )
        solver.adjust_diff(1e-8)
        return solver.integrate(6)[-1]

    for name, call, target in (
        ("SciPy's DOP853", by_dop853, 5),
        (f"jitcdde {version('jitcdde')}", by_jitcdde, 20),
    ):
        # Each peer gets the loosest tolerance at which it agrees with us to 1e-9.
        tolerance = next(t for t in np.geomspace(1e-6, 1e-13, 8) if abs(call(t) / energy - 1) < 1e-9)
        theirs = timed(lambda call=call, tolerance=tolerance: call(tolerance))[0]
        yield row("simulation with energy, `cycle:9`", name, ours, theirs, faster=target)


def scaling() -> Rows:
    costs = []
    for n in (10_000, 1000):
        net, x0 = lw.Consensus(irregular(n)), np.random.default_rng(0).standard_normal(n)
        seconds, run = timed(lambda net=net, x0=x0: net.simulate(0.26, x0, 0 * x0, 6))
        assert abs(np.trapezoid(run.rho, run.t) / run.energy - 1) < 1e-2
        tracemalloc.start()
        net.simulate(0.26, x0, 0 * x0, 6)
        costs.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    for (large, small), what, unit in zip(
        zip(*costs, strict=True), ("time", "memory"), ("s", "MB"), strict=True
    ):
        # Ten times the links, and room for the larger graph's higher top degree, which shortens the steps.
        yield row(f"simulation {what}, 10,000 agents", "1,000 agents", large, small, most=15, unit=unit)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers' own
    print(
        json.dumps(
            [
                r
                for part in (large_margins, small_margin, closed_forms, roots, simulation, scaling)
                for r in part()
            ]
        )
    )
