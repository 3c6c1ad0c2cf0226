"""A panel that notebooks 04 and 09 share: on which branches the eigenvalues of W22 lie."""

from typing import Any

import numpy as np

from lwtools import plots
from lwtools.delay.lambert import branch_of
from lwtools.plots import Panel


def on_branches(w: np.ndarray, title: str, **view: Any) -> Panel:
    """The numbers ``w``, marked by branch, with the border of branch 0, ``w = -y cot y + i y``."""
    y = np.linspace(-2.2, 2.2, 100)
    border = {"border of branch 0": (-y / np.tan(y), y)}
    k = branch_of(w)
    groups = {"on branch 0": w[k == 0], "on branch −1": w[k == -1], "on another": w[(k > 0) | (k < -1)]}
    dots = {name: (group.real, group.imag) for name, group in groups.items() if len(group)}
    return plots.curves(None, border, xlabel="Re w", ylabel="Im w", title=title, dots=dots, **view)
