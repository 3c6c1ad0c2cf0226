"""A run of an unstable network that looks unstable.

The plain run can mislead in three ways. Slow growth has not begun to show by ``t_final``. Fast growth
flattens all that came before its last swing. And a symmetric start may hold none of the motion that grows.
"""

from dataclasses import replace

import numpy as np

from lwtools.network.run import Run
from lwtools.study.behavior import Behavior

GROWN = 20  # a run ends when the agents are this many times further apart than at first
E_FOLDS = 12  # of its growth, which is enough for that even if the start holds little of the growing motion
LONGEST = 10  # times t_final
NUDGE = 0.01  # of the start's spread: the most that is added to a velocity


def telling_run(at: Behavior) -> tuple[Run | ValueError, str]:
    """The run to draw, and a remark for its title."""
    run = _until_grown(at)
    if at.stable is None or _shows_growth(run):
        return run, ""
    x, v = np.split(at.state, 2)
    nudge = NUDGE * (np.ptp(at.state) or 1) * np.random.default_rng(0).random(len(v))
    nudged = _until_grown(replace(at, state=np.append(x, v + nudge)))
    return (nudged, ", once nudged") if _shows_growth(nudged) else (run, ", too slowly to see")


def _shows_growth(run: Run | ValueError) -> bool:
    """Is the effort greatest in the second half? A run that was refused says why, and needs no remark."""
    return isinstance(run, ValueError) or bool(run.rho.argmax() > len(run.t) / 2)


def _until_grown(at: Behavior) -> Run | ValueError:
    growth = -(at.rate or 0)
    horizon = min(E_FOLDS / growth, LONGEST * at.t_final) if growth > 0 else at.t_final
    run = at.run if horizon <= at.t_final and isinstance(at.run, Run) else at.simulate(horizon)
    if isinstance(run, ValueError):
        return run
    run = Run(run.trajectory, np.linspace(0, horizon, len(run.t)))
    at_first = max(np.ptp(run.x[0]), at.net.gamma * np.ptp(run.v[0]))
    grown = run.t[np.ptp(run.x, axis=1) > GROWN * at_first]
    return Run(run.trajectory, np.linspace(0, grown[0], len(run.t))) if at_first and len(grown) else run
