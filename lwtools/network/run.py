"""One simulation of a network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lwtools.delay.simulate import Trajectory


@dataclass(frozen=True, repr=False)
class Run:
    """Positions ``x``, velocities ``v`` and controls ``u``, with a row for each time in ``t``."""

    trajectory: Trajectory
    t: np.ndarray

    @cached_property
    def _states(self) -> list[np.ndarray]:
        return np.hsplit(self.trajectory(self.t), 2)

    @property
    def x(self) -> np.ndarray:
        return self._states[0]

    @property
    def v(self) -> np.ndarray:
        return self._states[1]

    @cached_property
    def u(self) -> np.ndarray:
        return self.control(self.t)

    @property
    def rho(self) -> np.ndarray:
        """The energy function, the sum of the squared controls: equation (40)."""
        return (self.u**2).sum(axis=1)

    @cached_property
    def energy(self) -> float:
        """The index nu, equation (41). It is integrated step by step, and does not depend on ``t``."""
        return self.trajectory.squared_speed(slice(self.trajectory.coefficients.shape[2] // 2, None))

    def control(self, t: Any) -> np.ndarray:
        """The controls at any times."""
        return np.split(self.trajectory(t, derivative=True), 2, axis=-1)[1]

    def __repr__(self) -> str:
        return f"Run of {self.x.shape[1]} agents to t = {self.t[-1]:g}, with energy index {self.energy:.6g}"
