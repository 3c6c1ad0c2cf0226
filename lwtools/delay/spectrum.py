"""Eigenvalues that can be trusted when they are repeated or defective."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

ROUNDING = 16 * np.finfo(float).eps  # the backward error of an eigenvalue solve, relative to the norm


def irreducible_parts(pattern: Any) -> list[np.ndarray]:
    """Index sets that make a matrix block triangular: its determinant is the product of theirs."""
    labels = csgraph.connected_components(sparse.csr_array(pattern != 0), connection="strong")[1]
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _is_eigenvalue(H: np.ndarray, z: complex) -> bool:
    """Is ``z`` an eigenvalue of a matrix within rounding of ``H``?"""
    return bool(linalg.svdvals(H - z * np.eye(len(H)))[-1] <= ROUNDING * np.linalg.norm(H, 1))


def eigenvalues(H: np.ndarray, anchors: tuple[float, ...] = ()) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues of ``H`` and an estimate of the error of each.

    Rounding scatters a Jordan block of size p over a circle of radius eps^(1/p), but hardly moves the
    mean. So eigenvalues that rounding cannot tell apart are replaced by their mean, and those that it
    cannot tell from one of the ``anchors`` by that anchor.
    """
    values, errors = H.diagonal().astype(complex), np.zeros(len(H))
    for part in irreducible_parts(H):
        if len(part) > 1:
            block = linalg.matrix_balance(H[np.ix_(part, part)], permute=False)[0]
            values[part], errors[part] = _merged(block, anchors)
    return values, errors


def _merged(H: np.ndarray, anchors: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    values, left, right = linalg.eig(H, left=True)
    floor = ROUNDING * np.linalg.norm(H, 1)
    errors = floor / np.maximum(abs(np.sum(left.conj() * right, axis=0)), 1e-100)
    gaps = abs(values - values[:, None])
    tree = sparse.coo_array(csgraph.minimum_spanning_tree(sparse.csr_array(gaps + floor)))
    links = np.zeros(gaps.shape, bool)
    for i, j in zip(tree.row, tree.col, strict=True):
        if gaps[i, j] <= errors[i] + errors[j]:
            links[i, j] = gaps[i, j] <= floor or _is_eigenvalue(H, (values[i] + values[j]) / 2)
    labels = csgraph.connected_components(links, directed=False)[1]
    for label in np.flatnonzero(np.bincount(labels) > 1):
        group = labels == label
        mean, spread = values[group].mean(), gaps[np.ix_(group, group)].max()
        # A true Jordan block scatters evenly, so that the squares of the deviations cancel too.
        even = abs(np.sum((values[group] - mean) ** 2)) <= 100 * floor * np.linalg.norm(H, 1)
        values[group], errors[group] = mean, floor if even else spread
    if np.isrealobj(H):
        values.imag[abs(values.imag) <= floor] = 0
    for anchor in anchors:
        nearest = values[abs(values - anchor).argmin()]
        if _is_eigenvalue(H, anchor) and _is_eigenvalue(H, (anchor + nearest) / 2):
            values[values == nearest] = anchor
    return values, errors
