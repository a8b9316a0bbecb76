"""Ranges that are more than two numbers: with an infinite end, or with limits that vary."""

import math
import numbers
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.functions import Batched


def to_infinity(u: Array, end: Any, direction: float, scale: Any) -> tuple[Array, Array]:
    """Map u in (0, 1) to x and (dx/du)/scale, on a range from `end` to `direction` · ∞.

    With an infinite `end`, the range is the whole line. Half the points fall within about `scale`.
    """
    t = np.clip(u, 1e-100, 1 - 2**-53)
    if np.ndim(end) == 0 and math.isinf(end):
        t = np.maximum(t, 2**-53)
        return scale * (1 / (1 - t) - 1 / t), (1 - t) ** -2 + t**-2
    return end + direction * scale * t / (1 - t), (1 - t) ** -2


class Between:
    """The range of one coordinate, with limits that are functions of the earlier coordinates."""

    dim = cube_dim = 1
    is_cut, is_even = False, False

    def __init__(self, low: Any, high: Any) -> None:
        self.limits = [_as_limit(low, "The lower limit"), _as_limit(high, "The upper limit")]
        self.open_axes = [0] if any(end in (-math.inf, math.inf) for end in self.limits) else []

    def place_after(self, earlier: Array, u: Array, scale: Array) -> tuple[Array, Array]:
        """Return this coordinate and its weight, for `earlier` coordinates of shape (m, j)."""
        a, b = (limit(earlier) if callable(limit) else limit for limit in self.limits)
        if not self.open_axes:
            return a + (b - a) * u[:, 0], b - a
        end, infinity, sign = (a, b, 1) if callable(self.limits[0]) else (b, a, -1)
        direction = math.copysign(1, infinity)
        x, slope = to_infinity(u[:, 0], end, direction, scale)
        return x, sign * direction * slope

    def __repr__(self) -> str:
        return "({}, {})".format(*("function" if callable(end) else end for end in self.limits))


def varies(limits: Any) -> bool:
    """Return whether `limits` is a pair (low, high) that holds a function."""
    ends = limits if isinstance(limits, list | tuple) and len(limits) == 2 else ()
    return any(map(callable, ends)) and not any(isinstance(end, list | tuple) for end in ends)


def _as_limit(limit: Any, name: str) -> Any:
    if callable(limit):
        return Batched(
            limit,
            name,
            shape_advice="It is given all the earlier coordinates, so on the third axis write "
            "lambda x, y: ..., even if it needs only one of them.",
            value_advice="For an open end, give np.inf in place of the function.",
        )
    if not isinstance(limit, numbers.Real) or math.isnan(limit):
        raise TypeError(f"{name} must be a number or a function, but it is {limit!r}.")
    return float(limit)
