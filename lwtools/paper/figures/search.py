"""The figures of notebook 15: a grid that misses a crossing, the cells of a search, and a long platoon."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lwtools import plots
from lwtools.network.run import Run
from lwtools.plots import Panel, Picture
from lwtools.plots.cells import Box, cells

ZOOM = 0.02  # how far the last panel of cells reaches from the crossing, as a share of its coordinates
SLOW_END = {"xlim": (0.3, 1.7), "ylim": (-0.15, 0.15)}  # of the platoon's spectrum, where rounding shows

Stage = tuple[float, Sequence[Box], Sequence[Box]]  # the safe delay, the open cells and the cleared ones


def missed_bump(grid: np.ndarray, on_grid: np.ndarray, fine: np.ndarray, on_fine: np.ndarray) -> Picture:
    """``on_grid`` and ``on_fine`` have the rising sizes of z at each frequency of the two grids."""
    peak = on_fine[:, 0].argmax()
    spacing, height = grid[1] - grid[0], on_fine[peak, 0] - 1
    series = {"agents moving against each other": on_fine[:, 0], "all moving together": on_fine[:, -1]}
    xlabel, ylabel = "frequency ω", "size of z"
    whole = plots.curves(fine, series, xlabel, ylabel, "All frequencies", level=1)
    close = plots.curves(
        fine,
        {"agents moving against each other": on_fine[:, 0]},
        xlabel,
        ylabel,
        "The top of the lower curve",
        dots={"the coarse grid": (grid, on_grid[:, 0])},
        level=1,
        xlim=(fine[peak] - spacing, fine[peak] + spacing),
        ylim=(1 - 8 * height, 1 + 3 * height),
    )
    caption = "The lower curve rises above 1 between two points of the grid, and the sweep sees nothing."
    return plots.figure("missed-crossing", caption, whole, close)


def closing_in(stages: Sequence[Stage], omega: float, tau: float) -> Picture:
    """The search at several stages, of which the last is magnified around the crossing."""
    theta = omega * tau
    top = max(box[1] for box in [*stages[0][1], *stages[0][2]])
    whole = {"xlim": (0, top), "ylim": (0, math.tau)}
    near = np.array([1 - ZOOM, 1 + ZOOM])
    magnified = {"xlim": omega * near, "ylim": theta * near}

    def panel(stage: Stage, view: Mapping, remark: str = "") -> Panel:
        safe, still_open, cleared = stage
        return cells(cleared, still_open, safe, (omega, theta), f"{len(cleared)} cleared{remark}", **view)

    panels = [*(panel(stage, whole) for stage in stages[:-1]), panel(stages[-1], magnified, ", magnified")]
    caption = """The cells close in. No crossing lies below the dashed ray, whose slope is a delay. It turns
        upward until it meets the first crossing, and the cells far above it are never examined."""
    return plots.figure("cells", caption, *panels)


def scattered(spectra: Mapping[str, Sequence[np.ndarray]]) -> Picture:
    """For each choice of units, the eigenvalues computed with the cars in order, and shuffled."""
    panels = [
        plots.plane({"cars in order": first}, title, "λ", crosses={"cars shuffled": second}, **SLOW_END)
        for title, (first, second) in spectra.items()
    ]
    caption = """The smallest eigenvalues of one Laplacian, as computed. The loops on the left are the work of
        rounding, and yours will differ. On the right the two numberings agree, and the values are real."""
    return plots.figure("platoon-eigenvalues", caption, *panels)


def wave(run: Run) -> Picture:
    """How far some cars are from the leader's new place, and the most that each car ever is."""
    errors = abs(run.x - run.x[:, :1])[:, 1:]
    followers = errors.shape[1]
    series = {f"car {car}": errors[:, car - 1] for car in (followers // 4, followers // 2, followers)}
    ylabel = "distance from its place"
    in_time = plots.curves(run.t, series, "time t", ylabel, "Three cars", floor=1e-4, yscale="log")
    peaks = np.arange(1, followers + 1)[::2], errors.max(axis=0)[::2]
    by_car = plots.curves(
        None, {}, "car", ylabel, "The worst moment", dots={"every other car": peaks}, yscale="log"
    )
    caption = "A stable platoon, with no delay. The leader's step grows from car to car before it dies out."
    return plots.figure("platoon-wave", caption, in_time, by_car)
