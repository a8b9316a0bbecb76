"""Whether samples lie on a grid, as counts and rounded measurements do."""

from typing import NamedTuple

import numpy as np

from mclib.inputs.arguments import Array

SLACK = 0.1  # how far rounding may have moved a value from its grid point, in steps
FINEST = 1e-4  # values closer than this share of the spread are one value, rounded two ways
SPARSEST = 64  # the most steps that a typical gap between values may span


class Grid(NamedTuple):
    """The points origin + k·step, for every whole number k."""

    origin: float
    step: float


def find_grid(ordered: Array) -> Grid | None:
    """Return the coarsest grid that holds sorted samples, but for a stray 1%, if there is one."""
    starts = np.flatnonzero(np.concatenate([[True], ordered[1:] > ordered[:-1]]))
    values, n = ordered[starts], len(ordered)
    gaps = _gaps(values)
    if len(gaps) == 0 or n < 3:
        return None
    counts = np.diff(starts, append=n)
    origin = float(values[counts.argmax()])
    # A few numbers come close to some grid by chance, so the fewer, the better they must fit.
    # Repeated values make a grid far more likely.
    chance = 1e-4 if n >= 2 * len(values) else 1e-9
    slack = min(SLACK, chance ** (1 / max(len(gaps) - 1, 1)))
    strays = max(n // 100, 1) if n >= 30 else 0
    for step in _steps(gaps, slack):
        with np.errstate(over="ignore", invalid="ignore"):  # a far outlier is a stray
            k = (values - origin) / step
            if counts[np.abs(k - np.rint(k)) <= slack].sum() >= n - strays:
                return Grid(origin, step)
    return None


def _gaps(values: Array) -> Array:
    """Return the gaps between distinct values, without those due to rounding or to outliers."""
    if len(values) < 2:
        return np.empty(0)
    gaps, half = np.diff(values), len(values) // 2
    spread = (values[half:] - values[:-half]).min()  # of the densest half of the values
    wide = gaps > max(FINEST * spread, 4 * np.spacing(abs(values[half])))
    if gaps.sum(where=~wide) > spread / 10 > FINEST * gaps.sum(where=wide) or not wide.any():
        return np.empty(0)  # the tiny gaps fill a stretch, so the values are continuous
    gaps = gaps[wide]
    return np.asarray(gaps[gaps / 100 <= np.quantile(gaps, 0.5, method="lower")])


def _steps(gaps: Array, slack: float) -> list[float]:
    """Return the steps of which most gaps are whole multiples, from the coarsest down."""
    typical = np.quantile(gaps, 0.5, method="lower")
    trials = typical / np.arange(1, SPARSEST + 1)
    some = gaps[:: len(gaps) // 64 + 1] / trials[:, None]
    steps = []
    for trial in trials[(np.abs(some - np.rint(some)) <= slack).mean(axis=1) >= 0.7]:
        multiples = np.rint(gaps / trial)
        fits = np.abs(gaps / trial - multiples) <= 2 * slack  # both ends of a gap may be off
        steps.append(float(gaps[fits].sum() / multiples[fits].sum()))  # rounding errors cancel
    return steps
