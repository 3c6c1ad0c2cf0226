"""How much a disturbance can grow on its way through a directed network, before it dies out.

The margin and the rate speak of the long run. A long platoon can be stable and yet pass a wobble of its
leader on to the last car a million times larger: its matrix is far from normal. We shake the leader, or the
first agent of the leading group, at a range of frequencies with no delay, and compare the others' swings.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from lwtools.network.links import Links

FREQUENCIES = 24  # from a tenth of the weakest agent's own frequency up to twice the strongest's
MAX_AGENTS = 5000  # a larger network may take minutes to factor
FEWEST_AGENTS = 8  # a smaller one has no chain long enough to matter
WORRYING = 100.0  # a swing this many times the leader's is worth a warning
HUGE = 1e300


def amplification(links: Links, gamma: float) -> float:
    """The largest swing of any agent, as a multiple of the shaken one's. The true peak is at least this."""
    equation, degrees = links.equation(gamma), links.by_agent(links.weight)
    labels = connected_components(links.matrix(links.weight), connection="strong")[1]
    followers = labels[links.listener[labels[links.listener] != labels[links.speaker]]]
    leader = np.flatnonzero(~np.isin(labels, followers))[0]
    others = np.flatnonzero(np.arange(links.agents) != leader)

    largest = 1.0
    for omega in np.geomspace(
        np.sqrt(degrees[degrees > 0].min()) / 10, 2 * np.sqrt(degrees.max()), FREQUENCIES
    ):
        F = equation.sparse_matrix(equation.weights + 0j, equation.g(1j * omega))[others]
        try:
            swings = abs(splu(F[:, others]).solve(F[:, [leader]].toarray()))
        except RuntimeError:  # overflow has made it look singular
            return HUGE
        largest = max(largest, float(np.nan_to_num(swings, nan=HUGE, posinf=HUGE).max()))
    return largest


def warning(links: Links, gamma: float) -> str:
    """A sentence for the user if the growth is large, and nothing otherwise."""
    growth = amplification(links, gamma) if FEWEST_AGENTS <= links.agents <= MAX_AGENTS else 1.0
    if growth < WORRYING:
        return ""
    return (
        "This network is far from normal: even with no delay, a disturbance can grow more than "
        f"{10.0 ** np.floor(np.log10(growth)):.0e} times on its way through before it dies out. "
        "The margin and the rate speak only of the long run."
    )
