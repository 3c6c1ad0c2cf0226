"""A network of double integrators that tries to agree in spite of a delay."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from lwtools.delay import inputs
from lwtools.delay.crossings.search import Progress
from lwtools.delay.equation import Equation
from lwtools.delay.factor import Factor
from lwtools.delay.margin import UNSTABLE, Margin, Survey, stable_intervals
from lwtools.delay.roots import in_order, rightmost
from lwtools.delay.simulate import simulate
from lwtools.delay.system import stable_delays
from lwtools.delay.threads import threads_for
from lwtools.network.groups import MAX_GROUP, Group, neighbor_parts, split, uniform_modes
from lwtools.network.margin.crossings import neighbor_survey, uniform_survey
from lwtools.network.modes import Mode, state_matrices
from lwtools.network.run import Run
from lwtools.network.topology import topology

PROTOCOLS = ("neighbor", "uniform")
MAX_DENSE = 5000  # agents; T then takes 0.8 GB
MAX_SAMPLES = 100_000_000  # numbers in a run's x
SCALES = (1e-30, 1e30)  # of gamma and the degrees; beyond, their fourth powers leave the range of floats
ON_AXIS = 1e-13  # a root without delay whose real part is below this share of its size is not stable


class Consensus:
    """Double integrators on ``network``, with the gain ``gamma`` on relative velocity.

    Under the ``"neighbor"`` protocol, the paper's (6), an agent's own state is fresh and its neighbors' are
    late. Under ``"uniform"`` every state is late. ``network`` and the other keywords are those of
    `read_network`. The root at 0, which is the freedom to agree on any position, is never instability.
    """

    def __init__(self, network: Any, gamma: float = 1.0, protocol: str = "neighbor", **options: Any) -> None:
        self._gamma, self._protocol = (
            inputs.number(gamma, "gamma"),
            inputs.choice(protocol, "protocol", PROTOCOLS),
        )
        self.topology = topology(network, **options)
        self.nodes, self.degrees = self.topology.nodes, self.topology.A.sum(axis=1)
        sizes = np.append(self.degrees[self.degrees > 0], self.gamma)
        if sizes.min() < SCALES[0] or sizes.max() > SCALES[1]:
            raise ValueError(
                f"gamma and the weights must lie from {SCALES[0]} to {SCALES[1]}; use other units."
            )
        self._margin: Margin | None = None

    @property
    def gamma(self) -> float:
        return self._gamma

    @property
    def protocol(self) -> str:
        return self._protocol

    def __repr__(self) -> str:
        return f"{self.topology!r}; {self.protocol} protocol, gamma = {self.gamma:g}"

    @property
    def A(self) -> np.ndarray:
        """The adjacency matrix: ``A[i, j] > 0`` when i listens to j. ``topology.A`` is the sparse one."""
        if len(self.nodes) > MAX_DENSE:
            raise ValueError(
                f"Dense matrices are limited to {MAX_DENSE:,} agents; use the sparse topology.A."
            )
        return self.topology.A.toarray()

    @property
    def D(self) -> np.ndarray:
        """The degree matrix."""
        return np.diag(self.A.sum(axis=1))

    @property
    def T(self) -> np.ndarray:
        """The matrix of the fresh terms in equation (7), for the state ``(x, v)``."""
        return self._state_matrices()[0]

    @property
    def Td(self) -> np.ndarray:
        """The matrix of the late terms."""
        return self._state_matrices()[1]

    def _state_matrices(self) -> tuple[np.ndarray, np.ndarray]:
        return state_matrices(*self._fresh_and_late(self.D, self.A), self.gamma)

    def _fresh_and_late(self, D: Any, A: Any) -> tuple[Any, Any]:
        return (D, A) if self.protocol == "neighbor" else (0 * D, A - D)

    @cached_property
    def _split(self) -> tuple[np.ndarray, list[Group]]:
        return split(self.topology.A, self.topology.directed)

    @cached_property
    def _laplacian_modes(self) -> list[Mode]:
        return uniform_modes(*self._split)

    @cached_property
    def parts(self) -> list[Mode | Group]:
        """The factors of the characteristic function."""
        return neighbor_parts(*self._split) if self.protocol == "neighbor" else [*self._laplacian_modes]

    @cached_property
    def factors(self) -> list[Factor]:
        """The same as delay systems, without the consensus root."""
        return [part.factor(self.gamma) for part in self.parts]

    @cached_property
    def _undelayed(self) -> np.ndarray:
        """The roots but 0 at ``tau = 0``, where the protocols agree: ``s^2 = a (1 + gamma s)``."""
        modes = self._laplacian_modes
        a = np.repeat([mode.a for mode in modes], [mode.repeats for mode in modes])
        first = self.gamma * a / 2 * (1 + np.sqrt(1 + 4 / (self.gamma**2 * a)))
        second = np.where((a.imag == 0) & (first.imag != 0), first.conj(), -a / first)
        roots = np.array([first, second])
        return in_order(np.append(roots, roots[:, a.imag != 0].conj()))

    def _other_roots(self, tau: float, count: int) -> np.ndarray:
        tau = inputs.number(tau, "tau", zero=True)
        with threads_for(len(self.nodes)):
            return rightmost(self.factors, tau, count) if tau else self._undelayed

    def roots(self, tau: float, count: int = 10) -> np.ndarray:
        """The ``count`` rightmost roots, or all if there are fewer, with the consensus root at 0."""
        others = self._other_roots(tau, inputs.whole(count, "count"))
        brakes = tau > 0 and self.protocol == "neighbor" and self.degrees.all()  # else the root is double
        return in_order(np.append(np.zeros(1 if brakes else 2), others))[:count]

    def rate(self, tau: float) -> float:
        """How fast the slowest motion dies out: minus the largest real part of the roots that are not 0."""
        return float(-self._other_roots(tau, 1)[0].real)

    def _survey(self, limit: float, first_only: bool, progress: Progress | None) -> Survey:
        if self.protocol == "uniform" and not self.topology.directed:
            return uniform_survey(self._split[1][0], self.gamma)
        done = 0.0

        def report(share: float) -> None:  # the stages of a search overlap, and a bar should not go back
            nonlocal done
            if progress and share >= done:
                progress(done := share)

        with threads_for(len(self.nodes)):
            return Survey.join(
                part.survey(self.gamma)
                if isinstance(part, Mode)
                else neighbor_survey(part, self.gamma, limit, first_only, report)
                for part in self.parts
            )

    def margin(self, progress: Progress | None = None) -> Margin:
        """The first delay at which consensus fails. ``progress`` is called with the share that is done."""
        if self._margin is None:
            s = self._undelayed if self.topology.directed else np.zeros(0)
            unstable = (s.real >= -ON_AXIS * abs(s)).any()
            self._margin = UNSTABLE if unstable else self._survey(math.inf, True, progress).margin()
        return self._margin

    def stable_delays(self, up_to: float, progress: Progress | None = None) -> list[tuple[float, float]]:
        """Every interval of delays up to ``up_to`` inside which the agents reach consensus."""
        up_to = inputs.number(up_to, "up_to")
        if (
            self.protocol == "uniform" and (margin := self.margin()).exact
        ):  # its roots only cross to the right
            return [(0.0, min(margin.tau, up_to))] if margin.tau else []
        if len(self.nodes) > MAX_GROUP and up_to > (margin := self.margin(progress)).tau and not margin.exact:
            raise ValueError(
                f"Beyond {MAX_GROUP:,} agents the margin is only known to be {margin}; use a smaller up_to."
            )
        survey = self._survey(up_to, False, progress)
        if self.topology.directed:
            return stable_delays(survey, up_to, self.factors, self._undelayed)
        return stable_intervals(survey.events(up_to), 0, up_to)

    def simulate(
        self, tau: float, x0: Any, v0: Any, t_final: float, history: str = "constant", points: int = 601
    ) -> Run:
        """Run from positions ``x0`` and velocities ``v0``, and sample the result at ``points`` times.

        Before ``t = 0`` the state was ``"constant"``; with ``"zero"``, nothing is heard before ``t = tau``.
        """
        n = len(self.nodes)
        tau, t_final = inputs.number(tau, "tau", zero=True), inputs.number(t_final, "t_final")
        start = np.append(inputs.vector(x0, "x0", n, "agent"), inputs.vector(v0, "v0", n, "agent"))
        past = start if inputs.choice(history, "history", ("constant", "zero")) == "constant" else 0 * start
        if inputs.whole(points, "points") * n > MAX_SAMPLES:
            raise ValueError(
                f"{points:,} points for {n:,} agents is over {MAX_SAMPLES:,} samples; ask for fewer."
            )
        A, agents = self.topology.A, np.arange(n)
        rows = np.append(agents, np.repeat(agents, np.diff(A.indptr)))
        ratios = np.append(np.full(n, float(self.protocol == "uniform")), np.ones(A.nnz))
        weights = np.append(self.degrees, -A.data)
        equation = Equation(n, rows, np.append(agents, A.indices), weights, ratios, self.gamma)
        return Run(simulate(equation, tau, past, start, t_final), np.linspace(0, t_final, points))
