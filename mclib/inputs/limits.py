"""Limits of integration, as one pair or as a pair for each axis."""

from typing import Any

import numpy as np

from mclib.inputs.arguments import MAX_DIMENSION, Array, as_array, as_count


def as_limits(value: Any, name: str) -> Array:
    """Return (a, b) with shape (2,), or a list of d such pairs with shape (d, 2)."""
    try:
        limits = as_array(value, name)
    except TypeError as error:
        error.add_note(
            "A limit may be a function only in a plain list of (low, high) pairs, as in "
            "mc.integrate(f, [(0, 1), (0, lambda x: x)], n). For an open end, use np.inf."
        )
        raise
    forms = "(a, b), or a pair for each axis: [(a1, b1), (a2, b2), ...]"
    if limits.ndim == 2 and len(limits) == 2 and _looks_like_corners(value, limits):
        pairs, rows = ([tuple(pair) for pair in a.tolist()] for a in (limits.T, limits))
        could_be_pairs = limits.shape[1] == 2 and (limits[:, 0] != limits[:, 1]).all()
        raise ValueError(
            f"{name} looks like two corners, as SciPy takes them. Give a list with a "
            f"(low, high) pair for each axis. For these corners that is {pairs}."
            + (f" If you meant pairs, write {rows}." if could_be_pairs else "")
        )
    if limits.ndim not in (1, 2) or limits.shape[-1] != 2:
        raise ValueError(f"{name} must be {forms}, but it has shape {limits.shape}.")
    if np.isnan(limits).any():
        raise ValueError(f"{name} holds NaN. Give numbers, with np.inf for an open end.")
    as_count(limits.size // 2, f"The dimension of {name}", most=MAX_DIMENSION)
    return limits


def _looks_like_corners(value: Any, limits: Array) -> bool:
    if limits.shape[1] != 2:
        return True
    # In two dimensions both forms are 2 by 2. Corners give themselves away by making an axis
    # empty. Rows that are not tuples also do so by running backwards, or by sitting in a tuple.
    if not (limits[0] < limits[1]).all():
        return False
    low, high = limits.T
    has_tuples = isinstance(value, list | tuple) and isinstance(value[0], tuple)
    suspect = isinstance(value, tuple) or (low > high).any()
    return bool((low == high).any() or (suspect and not has_tuples))
