"""Find how far out an integrand lives on an infinite range, so that its units do not matter.

The mass between x and 2x is about x·|f(x)|. A search doubles or halves x, uphill from 1, until
that mass has passed its peak. It takes some thirty evaluations if x is of order 1.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mclib.inputs.arguments import Array
from mclib.integration.integrand import Integrand

MARGIN = 6  # doublings that must lie on either side of the peak
FARTHEST = 340  # doublings from 1, which is beyond 1e100
UNIT = (5**0.5 - 1) / 2  # u = UNIT and u = 1 - UNIT land about one scale from the origin


def fit_scales(g: Integrand, budget: int) -> int:
    """Set the scale of each open axis of g, and return how many points of `budget` that took."""
    axes = list(g.domain.open_axes)
    if not axes:
        return 0
    search = _Search(g.lenient(), budget)
    if g.dim > 1:  # first find any point at which g is not 0
        search.climb(axes, anywhere=True)
    for axis in axes:
        search.climb([axis], anywhere=False)
    g.scale = search.scale
    return budget - search.left


def describe_scales(g: Integrand) -> str:
    """Say where the points went, for when the estimate turns out unreliable."""
    scales = ", ".join(f"{g.scale[axis]:.2g}" for axis in g.domain.open_axes[:12])
    return (
        f"The infinite range was sampled with x on a scale of {scales}, measured from its finite "
        "end or from 0. If f lives on another scale, or in a narrow peak far from there, shift and "
        "rescale x, or give finite limits."
    )


class _Search:
    """The best point and scales so far, and how many evaluations are left."""

    def __init__(self, g: Integrand, budget: int) -> None:
        self.g, self.left = g, budget
        self.u, self.scale = np.full(g.dim, UNIT), np.ones(g.dim)
        self.rng = np.random.default_rng(0)  # the scales must not depend on the user's seed

    def climb(self, axes: list[int], *, anywhere: bool) -> None:
        """Move the scale of `axes` to the peak. `anywhere` lets the other coordinates roam."""
        tried: dict[int, tuple[Array, Array]] = {}
        if (best := _peak(partial(self._log_mass, axes, anywhere, tried))) is not None:
            self.u, self.scale = tried[best]

    def _log_mass(
        self, axes: list[int], anywhere: bool, tried: dict[int, tuple[Array, Array]], k: int
    ) -> float:
        if self.left < 2:
            return math.nan
        self.left -= 2
        u = np.tile(self.rng.random(len(self.u)) if anywhere else self.u, (2, 1))
        u[0, axes] = np.where(u[0, axes] > 0.5, UNIT, 1 - UNIT)
        u[1, axes] = 1 - u[0, axes]
        self.g.scale = self.scale.copy()
        self.g.scale[axes] = 2.0**k
        sizes = self.g.log_sizes(u)
        tried[k] = u[sizes.argmax()], self.g.scale
        return float(sizes.max())


def _peak(height: Callable[[int], float]) -> int | None:
    # Widen the range of k on whichever side the peak is near, or on both until one is seen.
    low = high = best = 0
    top = height(0)
    while True:
        ks = [low - 1] * (best - low < MARGIN) + [high + 1] * (high - best < MARGIN)
        if top > -math.inf and not ks:
            return best
        for k in ks or [low - 1, high + 1]:
            low, high, h = min(low, k), max(high, k), height(k)
            if abs(k) > FARTHEST or math.isnan(h):  # no peak, or no points left to find it
                return None
            if h > top:
                best, top = k, h
