"""Checks on the numbers and arrays that users hand in."""

import math
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse


def number(value: Any, name: str, *, zero: bool = False) -> float:
    """A finite number above 0, or 0 as well when ``zero`` allows it."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and not isinstance(value, bool):
        result = float(value)
        if math.isfinite(result) and (result > 0 or (zero and result == 0)):
            return result
    wanted = "a finite number that is not negative" if zero else "a positive, finite number"
    raise ValueError(f"{name} is {value!r}; give {wanted}, such as 0.5.")


def whole(value: Any, name: str) -> int:
    """A whole number of at least 1."""
    if not isinstance(value, int | np.integer) or value < 1:
        raise ValueError(f"{name} is {value!r}; give a whole number of at least 1.")
    return int(value)


def array(value: Any, name: str, *, real: bool = True) -> np.ndarray:
    """A copy of ``value`` as an array of finite numbers."""
    try:
        result = np.array(value.toarray() if sparse.issparse(value) else value, dtype=complex)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} is not an array of numbers; give numbers, in rows of equal length."
        ) from None
    if not np.isfinite(result).all():
        raise ValueError(f"{name} holds NaN or infinity; replace those entries with finite numbers.")
    if real and result.imag.any():
        raise ValueError(f"{name} is complex; give its real and imaginary parts as separate real states.")
    return result if result.imag.any() else result.real.copy()


def square(value: Any, name: str, *, real: bool = True) -> np.ndarray:
    """A square matrix; a single number counts as 1 by 1."""
    result = np.atleast_2d(array(value, name, real=real))
    if result.ndim != 2 or result.shape[0] != result.shape[1] or not result.size:
        raise ValueError(f"{name} has shape {result.shape}; give a square matrix.")
    return result


def vector(value: Any, name: str, length: int, per: str) -> np.ndarray:
    """A vector with one entry for each ``per``."""
    result = np.atleast_1d(array(value, name).squeeze())
    if result.shape != (length,):
        found = f"length {len(result)}" if result.ndim == 1 else f"shape {result.shape}"
        raise ValueError(f"{name} has {found}; give {length} numbers, one for each {per}.")
    return result


def choice(value: Any, name: str, options: tuple[str, ...]) -> str:
    """One of ``options``."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} is {value!r}; give {' or '.join(map(repr, options))}.")
    return value


def delayed_terms(Td: Any, ratios: Any, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """A stack of matrices of that shape, and the ratio of each one's delay to ``tau``."""
    if ratios is None:
        if array(Td, "Td").ndim == 3:
            raise ValueError("Td holds several matrices; give each its delay, as in ratios=[0.5, 1].")
        return _of_shape([Td], shape), np.ones(1)

    ratios = np.atleast_1d(array(ratios, "ratios"))
    if ratios.ndim != 1 or not len(ratios) or (ratios < 0).any():
        raise ValueError(f"ratios is {ratios.tolist()}; give a list of numbers that are not negative.")
    if len(ratios) == 1 and array(Td, "Td").ndim < 3:
        Td = [Td]
    if not np.iterable(Td) or len(list(Td)) != len(ratios):
        raise ValueError(f"There are {len(ratios)} ratios; give Td as a list with one matrix for each.")
    return _of_shape(Td, shape), ratios


def _of_shape(matrices: Any, shape: tuple[int, ...]) -> np.ndarray:
    checked = [square(matrix, "Td") for matrix in matrices]
    for matrix in checked:
        if matrix.shape != shape:
            raise ValueError(f"T has shape {shape} and Td has shape {matrix.shape}; give both the same.")
    return np.array(checked)
