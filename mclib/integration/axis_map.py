"""A change of variables that stretches each axis of the unit cube on its own: the VEGAS idea."""

import numpy as np

from mclib.inputs.arguments import Array

CELLS = 2**11  # along each axis; a power of two, so that Sobol points fill them evenly
EVEN = np.linspace(0, 1, CELLS + 1)
FLOOR = 0.03  # in one update every stretch of an axis keeps this share of its points
NARROWEST = 1e-12  # cells stay wide enough for floats to tell their points apart


class AxisMap:
    """Sends equal cells of u to cells of x between `edges`. Narrow cells get points densely."""

    def __init__(self, edges: Array) -> None:
        self.edges = edges  # shape (dim, CELLS + 1)
        self.widths = np.diff(edges, axis=1)

    @classmethod
    def identity(cls, dim: int) -> "AxisMap":
        """Return the map x = u."""
        return cls(np.tile(EVEN, (dim, 1)))

    def __call__(self, u: Array) -> tuple[Array, Array]:
        """Return the points x, and the Jacobian dx/du = 1/q(x) at each."""
        x, jacobian = u * CELLS, np.ones(len(u))
        for column, edges, widths in zip(x.T, self.edges, self.widths, strict=True):
            cell = column.astype(np.intp)
            width = widths.take(cell)
            column[:] = edges.take(cell) + (column - cell) * width
            jacobian *= CELLS * width
        return x, jacobian

    def jacobian_at(self, x: Array) -> Array:
        """Return 1/q(x) at points that may have come from anywhere."""
        jacobian = np.ones(len(x))
        for column, edges, widths in zip(x.T, self.edges, self.widths, strict=True):
            jacobian *= CELLS * widths[np.searchsorted(edges[1:-1], column)]
        return jacobian

    def updated(self, u: Array, weights: Array, knots: int) -> "AxisMap":
        """Return a map that sends more points where those at `u` had large `weights`."""
        levels = np.maximum(_local_means(u, weights / weights.mean(), knots), FLOOR)
        middles, places = (EVEN[1:] + EVEN[:-1]) / 2 * knots, np.arange(knots + 1.0)
        cdf, new_edges = np.zeros(CELLS + 1), []
        for heights, edges in zip(levels, self.edges, strict=True):
            # Straight lines between the levels keep the density smooth, as Sobol points need.
            np.interp(middles, places, heights).cumsum(out=cdf[1:])
            new_edges.append(np.interp(EVEN * cdf[-1], cdf, edges))
        blend = CELLS * NARROWEST
        return AxisMap((1 - blend) * np.array(new_edges) + blend * EVEN)

    def diluted(self, share: float) -> "AxisMap":
        """Return a map that spreads `share` of the points evenly along each axis."""
        cdfs = share * self.edges + (1 - share) * EVEN  # the new CDF, at the old edges
        pairs = zip(cdfs, self.edges, strict=True)
        return AxisMap(np.array([np.interp(EVEN, cdf, edges) for cdf, edges in pairs]))


def _local_means(u: Array, weights: Array, knots: int) -> Array:
    # Each point counts towards the knots on either side of it, the nearer one more.
    # The knots of all the axes are numbered in one row, so that one count serves them all.
    position, dim = u.T * knots, u.shape[1]
    below = position.astype(np.intp)
    near_above = position - below
    index, size = (below + (knots + 1) * np.arange(dim)[:, None]).ravel(), dim * (knots + 1)

    def total(values: Array | float) -> Array:
        sums = np.bincount(index, (values * (1 - near_above)).ravel(), size)
        return np.asarray(sums + np.bincount(index + 1, (values * near_above).ravel(), size))

    return (total(weights) / total(1.0)).reshape(dim, knots + 1)
