"""Catch a function whose value at one point depends on the other points of its batch.

``x * np.linalg.norm([x, y])`` is right for one point. On a batch it runs without complaint, but
takes the norm of all the points together. The only trace is that a point alone gives another value.
"""

from collections.abc import Callable

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.calling import CANNOT_CHECK

SLIGHT = 1e-4  # of the range of the values: more than rounding, even in float32
GROSS = 0.02  # more than a solver would change by, if it chose its steps for the whole batch


def mixing(f: Callable[[Array], Array], x: Array, values: Array, count: int) -> float:
    """Return how far `values` = f(x), of shape (k, m), change when `count` points are taken alone.

    The change is a share of the range of the values, or 0 if it is slight or cannot be told.
    """
    chosen = [int(values[0].argmin()), int(values[0].argmax())]
    chosen += [i * len(x) // (count - 1) for i in range(1, count - 1)]

    def alone() -> Array:
        return np.concatenate([f(x[i : i + 1]).copy() for i in chosen], axis=1)

    try:
        with np.errstate(all="ignore"):
            single = alone()
            if single.tolist() == values.take(chosen, axis=1).tolist():
                return 0.0
            change = _change(single, values[:, chosen], values)
            # A function with random numbers of its own differs even from itself.
            is_real = change > SLIGHT and _same(alone(), single) and _same(f(x), values)
    except CANNOT_CHECK:  # it needs the whole batch, perhaps for a parameter of each chain
        return 0.0
    return change if is_real else 0.0


def _change(a: Array, b: Array, values: Array) -> float:
    finite = np.isfinite(values)
    high = values.max(axis=1, where=finite, initial=-np.inf, keepdims=True)
    low = values.min(axis=1, where=finite, initial=np.inf, keepdims=True)
    shares = np.nan_to_num(np.abs(a - b) / np.maximum(high - low, 0), nan=np.inf)
    return float(shares.max(initial=0, where=~np.isclose(a, b, 1e-6, 0, equal_nan=True)))


def _same(a: Array, b: Array) -> bool:
    return np.array_equal(a, b, equal_nan=True)
