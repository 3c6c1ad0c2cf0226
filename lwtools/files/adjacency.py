"""Links as a source lists them -> the adjacency matrix, and a delay for each of its entries."""

import numpy as np
from scipy.sparse import csr_array

from lwtools.files.links import ROUNDING, Links, Options, plural


def adjacency(links: Links, options: Options) -> tuple[csr_array, np.ndarray | None]:
    """The matrix without self-loops or repeats. What is left out is added to the links' notices."""
    n, i, j = len(links.nodes), links.i.astype(np.int64), links.j.astype(np.int64)
    w = np.full(len(i), 1.0 if options.weight is None else links.w, float)
    mutual = np.full(len(i), links.mutual, bool)
    way_out = "Weights must be positive and finite: correct them, or ignore them with --unweighted."
    _refuse(links, ~np.isfinite(w), w, "NaN or infinite weights", way_out)
    _refuse(links, w < 0, w, "negative weights", way_out)
    kept = (i != j) & (w > 0)
    _count_left_out(links, i, j, mutual, kept)

    # Entry (i, j) has the key i n + j, so sorted keys are in the matrix's order and repeats are neighbors.
    forth = np.flatnonzero(kept)
    back = forth if options.directed is False else np.flatnonzero(kept & mutual)
    keys = np.concatenate([(i * n + j)[forth], (j * n + i)[back]])
    order = np.argsort(keys)
    keys, listed = keys[order], np.concatenate([forth, back])[order]
    new = np.diff(keys, prepend=-1) != 0

    weights = _agreed(links, w, listed, new, "weights")
    row_starts = np.searchsorted(keys[new], np.arange(n + 1) * n)
    A = csr_array((weights, (keys[new] % n).astype(np.int32), row_starts.astype(np.int32)), shape=(n, n))
    if links.delays is None:
        return A, None
    way_out = "Give every link a delay, of 0 if it has none."
    _refuse(links, kept & ~np.isfinite(links.delays), links.delays, "missing or infinite delays", way_out)
    _refuse(links, kept & (links.delays < 0), links.delays, "negative delays", way_out)
    return A, _agreed(links, links.delays, listed, new, "delays")


def _refuse(links: Links, bad: np.ndarray, values: np.ndarray, what: str, way_out: str) -> None:
    if bad.any():
        k = int(bad.argmax())
        raise ValueError(f"the network has {what}, such as {values[k]:g} between {links.name(k)}. {way_out}")


def _count_left_out(links: Links, i: np.ndarray, j: np.ndarray, mutual: np.ndarray, kept: np.ndarray) -> None:
    if loops := np.count_nonzero(i == j):
        links.notices.append(f"Dropped {plural(loops, 'self-loop')}.")
    if zeros := np.count_nonzero(~kept) - loops:
        links.notices.append(f"Dropped {plural(zeros, 'link')} of weight 0.")
    n = len(links.nodes)
    pairs = np.where(mutual & (i > j), j * n + i, i * n + j)
    listed = np.sort((2 * pairs + mutual)[kept])
    if repeats := np.count_nonzero(listed[1:] == listed[:-1]):
        links.notices.append(f"Merged {plural(repeats, 'parallel link')}: a pair listed again counts once.")


def _agreed(links: Links, values: np.ndarray, listed: np.ndarray, new: np.ndarray, what: str) -> np.ndarray:
    """One value for each entry, on which all the links that list it must agree."""
    ordered = values[listed]
    clash = ~new[1:] & (abs(np.diff(ordered)) > ROUNDING * ordered[1:])
    if clash.any():
        a, b = sorted(listed[clash.argmax() :][:2])
        ways_out = ["Keep one"]
        if links.i[a] != links.i[b]:
            ways_out.append("read each direction apart with --directed")
        if what == "weights":
            ways_out.append("ignore both with --unweighted")
        raise ValueError(
            f"a pair has two different {what}: {values[a]:.15g} between {links.name(a)}, "
            f"{values[b]:.15g} between {links.name(b)}. {', or '.join(ways_out)}."
        )
    # The least of values that differ by rounding is the same in both directions.
    return np.minimum.reduceat(ordered, np.flatnonzero(new))
