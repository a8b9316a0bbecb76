"""Catch NumPy's integers wrapping round, which they do silently, as in 20**k."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.values import point

Rows: TypeAlias = Callable[[Any], Array]  # from m points to values of shape (k, m)

# What a function raises if it takes no floats, or none of Python's own integers.
_CANNOT_CHECK = (TypeError, ValueError, LookupError, AttributeError, ArithmeticError)


def check_overflow(f: Rows, exactly: Rows, x: Array, values: Array, name: str) -> None:
    """Refuse `values` = f(x) at integers x, if floats and `exactly` both give something else."""
    found = None
    with suppress(*_CANNOT_CHECK), np.errstate(all="ignore"):
        found = _first_overflow(f, exactly, x, values)
    if found:
        raise ValueError(
            "{} gives {:.6g} at the integer x = {}, where it should give {:.6g}. NumPy's integers "
            "overflow above 9e18: first convert each argument, as in x = x.astype(float).".format(
                name, *found
            )
        )


def _first_overflow(
    f: Rows, exactly: Rows, x: Array, values: Array
) -> tuple[float, str, float] | None:
    if x.ndim == 1:
        x, first = np.unique(x, return_index=True)
        values = values[:, first]
    floats = f(x.astype(np.float64))
    largest = np.abs(floats).max(axis=1, where=np.isfinite(floats), initial=0, keepdims=True)
    rows, columns = np.nonzero(np.isfinite(floats) & ~(np.abs(floats - values) <= 1e-6 * largest))
    if len(rows) == 0:
        return None
    # Take the smallest point, for exact powers of the largest could take hours.
    smallest = np.abs(x[columns]).reshape(len(columns), -1).sum(axis=1).argmin()
    row, i = rows[smallest], columns[smallest]
    copies, seen, wanted = x[[i] * 16], values[row, i], floats[row, i]
    # A function with random numbers of its own differs even from itself.
    repeats = np.allclose(f(copies)[row], seen, atol=0, equal_nan=True)
    repeats &= np.allclose(f(copies.astype(np.float64))[row], wanted, atol=0)
    # Floats are the ones at fault in k**2 % 10, for one. Python's own integers settle it.
    with suppress(*_CANNOT_CHECK):
        repeats &= np.isclose(exactly(x[i : i + 1])[row, 0], wanted, atol=0)
    return (seen, point(x[i]), wanted) if repeats else None
