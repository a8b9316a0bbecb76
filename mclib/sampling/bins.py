"""The edges of a histogram's bins: given, counted out evenly, or chosen by a rule."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclib.inputs.arguments import Array, as_array, as_choice, as_count
from mclib.sampling.grid import SLACK, Grid, find_grid

RULES = ("auto", "fd", "scott", "sturges", "sqrt")
MAX_BINS = 10**6
MAX_AUTOMATIC_BINS = 1000  # one far outlier would otherwise ask for billions
NEGLIGIBLE = 1e-10  # automatic bins leave out a tail that holds less of the weight than this


def choose_edges(x: Array, w: Array | None, bins: Any, span: ArrayLike | None) -> Array:
    """Return the edges that `bins` and `span` ask for. The weights `w`, if any, add up to 1."""
    if isinstance(bins, str):
        return _automatic_edges(x, w, as_choice(bins, "bins", RULES), span)
    if np.iterable(bins):
        return _given_edges(bins, span)
    return _even_edges(*_limits(x, span), as_count(bins, "bins", most=MAX_BINS))


def _given_edges(bins: Any, span: ArrayLike | None) -> Array:
    edges = as_array(bins, "bins")
    if span is not None:
        raise ValueError("range has no use when bins gives the edges. Leave one of them out.")
    as_count(edges.size - 1, "The number of bins", most=MAX_BINS)
    if edges.ndim != 1 or not np.isfinite(edges).all() or not (np.diff(edges) > 0).all():
        raise ValueError("The edges in bins must be finite and strictly rising.")
    return edges


def _limits(x: Array, span: ArrayLike | None) -> tuple[float, float]:
    limits = np.array([x.min(), x.max()]) if span is None else as_array(span, "range")
    if span is not None and not (limits.shape == (2,) and -np.inf < limits[0] < limits[1] < np.inf):
        raise ValueError(f"range must be finite (low, high) with low < high, but it is {span!r}.")
    low, high = limits.tolist()
    margin = max(0.5, abs(low) * 1e-9) if low == high else 0.0
    return low - margin, high + margin


def _even_edges(low: float, high: float, count: int) -> Array:
    return np.unique(np.linspace(low, high, count + 1))  # nearly equal values have few floats


def _automatic_edges(x: Array, w: Array | None, rule: str, span: ArrayLike | None) -> Array:
    if w is None:
        x = np.sort(x)
    else:
        order = np.argsort(x)
        x, w = x[order], w[order]
        matters = w > 0
        if span is None:  # a wide proposal draws points far beyond the target
            matters &= np.minimum(np.cumsum(w), np.cumsum(w[::-1])[::-1]) > NEGLIGIBLE
        x, w = x[matters], w[matters]
    low, high = _limits(x, span)
    inside = slice(np.searchsorted(x, low), np.searchsorted(x, high, "right"))
    width = _width((x[inside] - low) / (high - low), None if w is None else w[inside], rule)
    width = max(width, 1 / MAX_AUTOMATIC_BINS)
    if grid := find_grid(x):
        # A range holds the grid points within it. Otherwise even a stray sample needs a bin.
        edges = _grid_edges(grid, low, high, width, reach=0.5 if span is None else SLACK)
        if len(edges) > 1:
            return edges
    return _even_edges(low, high, math.ceil(1 / width))


def _width(u: Array, w: Array | None, rule: str) -> float:
    """Return the width that `rule` gives for sorted samples `u` between 0 and 1."""
    if len(u) < 2 or u[0] == u[-1]:
        return 1.0
    if w is None:
        n, std = float(len(u)), u.std()
        quartiles = np.interp([(n - 1) / 4, 3 * (n - 1) / 4], np.arange(n), u)
    else:
        w = w / w.sum()
        n, std = 1 / float(w @ w), np.sqrt(w @ (u - w @ u) ** 2)
        quartiles = np.interp([0.25, 0.75], np.cumsum(w) - w / 2, u)
    sturges = 1 / (math.log2(n) + 1)
    fd = 2 * np.ptp(quartiles) * n ** (-1 / 3) or sturges
    scott = (24 * math.sqrt(math.pi) / n) ** (1 / 3) * std
    widths = {"auto": min(fd, sturges), "fd": fd, "scott": scott, "sturges": sturges}
    return float(widths.get(rule, n**-0.5))


def _grid_edges(grid: Grid, low: float, high: float, width: float, reach: float) -> Array:
    """Return edges halfway between grid points, or none if the grid does not suit the limits.

    Bins that held now two grid points and now three would show a comb that is not in the data.
    """
    start, stop = (low - grid.origin) / grid.step, (high - grid.origin) / grid.step
    if max(-start, stop) > 2**51:  # so far out, floats have no halves
        return np.empty(0)
    first, last = math.ceil(start - reach), math.floor(stop + reach)
    if (points := last - first + 1) < 1:
        return np.empty(0)
    each = max(round(width * (stop - start)), math.ceil(points / MAX_AUTOMATIC_BINS), 1)
    # The last bin may be narrower, since reaching past the last point would lower its bar.
    each = math.ceil(points / math.ceil(points / each))  # as many bins, and as even as can be
    k = np.append(np.arange(0.0, points, each), points) + first - 0.5
    return np.unique(grid.origin + grid.step * k)
