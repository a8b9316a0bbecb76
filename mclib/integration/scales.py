"""Find how far out an integrand lives on an infinite range, so that its units do not matter.

The mass between x and 2x, an octave, is about x·|f(x)|. We climb from x = 1, an octave at a time,
to a peak of that mass. Then we survey the octaves around it, and take their centre of mass.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.integration.integrand import Integrand

MARGIN = 4  # octaves that must lie on either side of a peak
FARTHEST = 340  # octaves from 1, which is beyond 1e100
SURVEYED = 24  # octaves on either side of the peak
UNIT = (5**0.5 - 1) / 2  # u = UNIT and u = 1 - UNIT land about one scale from the origin

SEVERAL_SCALES = (
    "Several scales: f has mass near |x| = {:.1g}, where hardly any points fall, since the rest of "
    "it lies on a very different scale. Split the range, or integrate over log x."
)


def fit_scales(g: Integrand, run: Run, tails: bool = False) -> None:
    """Set the scale of each open axis of g, and charge the points that this takes to `run`.

    `tails` says that the method follows a power law to either end itself, as a lattice does.
    """
    axes, search = list(g.domain.open_axes), _Search(g.lenient(), run.n // 4)
    if g.dim > 1:  # first find any point at which g is not 0
        search.climb(axes, roam=True)
    found = [axis for axis in axes if search.climb([axis], roam=False)]
    g.scale = search.scale.copy()
    # The survey has a sixteenth of the budget, to be shared among its octaves.
    density = min(max(run.n // (16 * 4 * SURVEYED * len(axes)), 1), 16)
    for axis in found:
        octaves, shares = search.survey(axis, density)
        centre = float(np.average(octaves, weights=shares**4 if tails else shares))
        g.scale[axis] = 2.0 ** round(centre)
        out_of_reach = shares * (np.abs(octaves - centre) > math.log2(max(run.n / 10, 1000)))
        if tails:  # only a second hump counts, where the mass rises again on the way out
            out_of_reach *= np.gradient(np.append(shares, 0))[:-1] * (octaves - centre) > 0
        if out_of_reach.max() > 0.01:
            run.doubts.append(SEVERAL_SCALES.format(2 ** octaves[out_of_reach.argmax()]))
    g.scale[np.abs(np.log2(g.scale)) <= 2] = 1  # the survey is no more precise than this
    run.spend(run.n // 4 - search.left)
    run.hints.append(
        "The infinite range was sampled with x on a scale of "
        + ", ".join(f"{g.scale[axis]:.2g}" for axis in axes[:12])
        + ", measured from its finite end or from 0. If f lives on another scale, or in a narrow "
        "peak far from there, shift and rescale x, or give finite limits."
    )


class _OutOfPoints(Exception):
    """The search has spent its budget."""


class _Search:
    """The point `u` and the `scale` of the highest peak so far, and how many points are `left`."""

    def __init__(self, g: Integrand, budget: int) -> None:
        self.g, self.left = g, budget
        self.u, self.scale = np.full(g.dim, UNIT), np.ones(g.dim)
        self.rng = np.random.default_rng(0)  # the scales must not depend on the user's seed

    def climb(self, axes: list[int], *, roam: bool) -> bool:
        """Move `axes` to a peak, if there is one. With `roam`, the other axes are not held."""
        points: dict[int, Array] = {}

        def height(k: int) -> float:
            u = self.rng.random(len(self.u)) if roam else self.u
            pair, logs = self._look(u, axes, np.array([k]))
            points[k] = pair[logs.max(axis=0).argmax()]
            return float(logs.max())

        with suppress(_OutOfPoints):
            if (best := _peak(height, round(math.log2(self.scale[axes[0]])))) is not None:
                self.u, self.scale[axes] = points[best], 2.0**best
                return True
        return False

    def survey(self, axis: int, density: int) -> tuple[Array, Array]:
        """Return the octaves around the peak, and the share of the mass in each."""
        peak, span = math.log2(self.scale[axis]), min(SURVEYED, (self.left // density - 2) // 4)
        octaves, within = peak + np.arange(-span, span + 1), np.arange(density) / density
        _, logs = self._look(self.u, [axis], np.add.outer(octaves, within).ravel())
        logs = logs[np.isfinite(logs).any(axis=1)]  # a row for each entry of a dict
        if len(logs) == 0:
            return np.array([peak]), np.ones(1)
        mass = np.exp(logs - logs.max(axis=1, keepdims=True))
        shares = (mass / mass.sum(axis=1, keepdims=True)).mean(axis=0)  # each has an equal say
        return octaves + within.mean(), shares.reshape(len(octaves), -1).sum(axis=1)

    def _look(self, u: Array, axes: list[int], octaves: Array) -> tuple[Array, Array]:
        # Two points for each octave, since the whole line has two sides.
        if self.left < 2 * len(octaves):
            raise _OutOfPoints
        self.left -= 2 * len(octaves)
        points = np.tile(u, (2 * len(octaves), 1))
        points[::2, axes] = np.where(u[axes] > 0.5, UNIT, 1 - UNIT)
        points[1::2, axes] = 1 - points[::2, axes]
        scale = np.repeat(self.scale[:, None], len(points), axis=1)
        scale[axes] = 2.0 ** octaves.repeat(2)
        return points, np.fmax(self.g.log_sizes(points, scale), -np.inf)  # NaN counts as no mass


def _peak(height: Callable[[int], float], start: int) -> int | None:
    # Widen the range on whichever side the best octave is near, or on both until one has mass.
    low = high = best = start
    top = height(start)
    while max(-low, high) <= FARTHEST:
        octaves = [low - 1] * (best - low < MARGIN) + [high + 1] * (high - best < MARGIN)
        if top > -math.inf and not octaves:
            return best
        for k in octaves or [low - 1, high + 1]:
            low, high = min(low, k), max(high, k)
            if (h := height(k)) > top:
                best, top = k, h
    return None
