"""Catch NumPy's integers wrapping round, which they do silently, as in 20**k."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.calling import CANNOT_CHECK
from mclib.inputs.values import point

Rows: TypeAlias = Callable[[Any], Array]  # from m points to values of shape (k, m)

LARGEST_EXACT = 1000  # exact powers of far larger integers could take hours


def check_overflow(f: Rows, exactly: Rows, x: Array, values: Array, name: str) -> None:
    """Refuse `values` = f(x) at integers x, if floats and `exactly` both give something else."""
    found = None
    with suppress(*CANNOT_CHECK), np.errstate(all="ignore"):
        found = _first_overflow(f, exactly, x, values)
    if found:
        raise ValueError(
            "{} gives {:.6g} at the integer x = {}, where it should give {:.6g}. NumPy's integers "
            "overflow above 9e18: take powers and products of x.astype(float).".format(name, *found)
        )


def _first_overflow(f: Rows, exactly: Rows, x: Array, values: Array) -> tuple[Any, ...] | None:
    if x.ndim == 1:
        x, first = np.unique(x, return_index=True)
        values = values[:, first]
    sizes = np.abs(x).reshape(len(x), -1).max(axis=1)

    def in_floats(x: Array) -> Array:
        return f(x.astype(np.float64))

    reference: Rows
    try:
        reference, wanted = in_floats, in_floats(x)
    except CANNOT_CHECK:  # it needs integers, so try a few exact ones, which is slow
        order = np.argsort(sizes)[: np.count_nonzero(sizes < LARGEST_EXACT)]
        few = order[np.linspace(0, len(order) - 1, 8).astype(np.intp)]
        x, values, sizes = x[few], values[:, few], sizes[few]
        reference, wanted = exactly, exactly(x)
    largest = np.abs(wanted).max(axis=1, where=np.isfinite(wanted), initial=0, keepdims=True)
    rows, columns = np.nonzero(np.isfinite(wanted) & ~(np.abs(wanted - values) <= 1e-6 * largest))
    if len(rows) == 0:
        return None
    row, i = rows[sizes[columns].argmin()], columns[sizes[columns].argmin()]
    copies, seen, right = x[[i] * 16], values[row, i], wanted[row, i]
    # A function with random numbers of its own differs even from itself.
    is_real = np.allclose(f(copies)[row], seen, atol=0, equal_nan=True)
    is_real &= np.allclose(reference(copies)[row], right, atol=0)
    # Floats are the ones at fault in k**2 % 10, for one. Python's own integers settle it.
    with suppress(*CANNOT_CHECK):
        is_real &= np.isclose(exactly(x[i : i + 1])[row, 0], right, atol=0)
    return (seen, point(x[i]), right) if is_real else None
