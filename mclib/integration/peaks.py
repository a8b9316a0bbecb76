"""Find the separate peaks of a function. Two points share one if no valley divides them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from mclib.inputs.arguments import Array

HeightAt: TypeAlias = Callable[[Array], Array]  # the log of the function, at each of some points

SUSPECTS = 16  # the most points that get the second test
BETWEEN = np.array([0.15, 0.5])  # how far along a line the second test looks
CLIMBS, STRIDES = 3, 0.01 * 1.5 ** np.arange(12)
DIP = 1e-6  # a fall in the log of the function that is more than rounding


def summits(x: Array, heights: Array, height_at: HeightAt) -> Array:
    """Return the highest of the points x on each peak, the highest first."""
    order = np.argsort(-heights, kind="stable")
    x, heights = x[order], heights[order]
    # First, look halfway from each point to the nearest one above it.
    distances = squared_distances(x, x) + np.where(np.tri(len(x), k=-1), 0, np.inf)
    halfway = (x + x[distances.argmin(axis=1)])[1:] / 2
    suspects = np.append(True, height_at(halfway) < heights[1:] - DIP)
    x, heights = x[suspects][:SUSPECTS], heights[suspects][:SUSPECTS]
    if len(x) == 1:
        return x
    # Then a summit must be cut off from every suspect above it.
    low, high = np.tril_indices(len(x), k=-1)
    line = x[low] + BETWEEN[:, None, None] * (x[high] - x[low])
    lowest = height_at(line.reshape(-1, x.shape[1])).reshape(len(BETWEEN), -1).min(axis=0)
    return np.delete(x, low[lowest >= heights[low] - DIP], axis=0)


def climbed(x: Array, heights: Array, height_at: HeightAt) -> tuple[Array, Array]:
    """Move points of the unit cube uphill, each time to the first top along the steepest line."""
    (m, d), rows = x.shape, np.arange(len(x))
    for _ in range(CLIMBS):
        nudges = np.where(x < 0.5, 1e-6, -1e-6)
        nearby = height_at((x[:, None] + nudges[:, None] * np.eye(d)).reshape(-1, d)).reshape(m, d)
        slopes = np.nan_to_num(nearby - heights[:, None], neginf=0) / nudges
        slopes /= np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-300
        line = (x[:, None] + STRIDES[:, None] * slopes[:, None]).clip(1e-6, 1 - 1e-6)
        found = np.c_[heights, height_at(line.reshape(-1, d)).reshape(m, -1)]
        top = np.cumprod(found[:, 1:] > found[:, :-1], axis=1).sum(axis=1)
        x, heights = np.hstack([x[:, None], line])[rows, top], found[rows, top]
    return x, heights


def cost(points: int, climbers: int, dim: int) -> int:
    """Return the most evaluations that `summits` and `climbed` can take together."""
    lines = len(BETWEEN) * SUSPECTS * (SUSPECTS - 1) // 2
    return points + lines + climbers * CLIMBS * (dim + len(STRIDES))


def squared_distances(x: Array, y: Array) -> Array:
    """Return the squared distance from each row of x to each row of y."""
    x, y = x - y[0], y - y[0]  # so that close points keep their digits
    return np.asarray((x * x).sum(axis=1)[:, None] + (y * y).sum(axis=1) - 2 * x @ y.T)
