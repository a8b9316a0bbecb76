"""Find the separate peaks of a function. Two points share one if no valley divides them."""

from collections.abc import Callable

import numpy as np

from mclib.inputs.arguments import Array

SUSPECTS = 16  # the most points that get the second test
BETWEEN = np.array([0.15, 0.5])  # how far along a line the second test looks
DIP = 1e-6  # a fall in the log of the function that is more than rounding


def summits(x: Array, heights: Array, height_at: Callable[[Array], Array]) -> Array:
    """Return the highest of the points x on each peak, the highest first.

    This calls `height_at` on at most `cost(len(x))` more points.
    """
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


def cost(points: int) -> int:
    """Return the most evaluations that `summits` can take for so many points."""
    return points + len(BETWEEN) * SUSPECTS * (SUSPECTS - 1) // 2


def squared_distances(x: Array, y: Array) -> Array:
    """Return the squared distance from each row of x to each row of y."""
    x, y = x - y[0], y - y[0]  # so that close points keep their digits
    return np.asarray((x * x).sum(axis=1)[:, None] + (y * y).sum(axis=1) - 2 * x @ y.T)
