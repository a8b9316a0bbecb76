"""Find where a density lives, whatever the units of x, and cut that range into cells."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from mclib.inputs.arguments import Array

LogDensity: TypeAlias = Callable[[Array], Array]

CELLS = 2**13  # equal ones, on a finite support
STEP = 1 / 230  # each other cell is this much longer than the last: 0.4%
REACH = 345  # distances run from exp(-345) to exp(345), or 1e-150 to 1e150
INNER, OUTER = math.log(1e-8), math.log(1e-30)  # mass that may be left to one cell, and left out

TOO_SLOW = "pdf decays too slowly to be normalised. Give a finite support."


def first_edges(log_density: LogDensity, a: float, b: float) -> Array:
    """Return the edges of cells that cover the density, from a to b.

    A density is written about 0 or about an end of its support. So we walk away from each of
    these in steps that grow in proportion, through every order of magnitude, and keep the
    stretch in which there is mass.
    """
    anchors = sorted(
        {end for end in (a, b) if math.isfinite(end)} | ({0.0} if a < 0 < b else set())
    )
    routes = [(start, end) for start in anchors for end in (a, b) if end != start]
    for step in (STEP, STEP / 8):  # look again, more closely, if nothing is seen
        walks = [_Walk(log_density, start, end, step) for start, end in routes]
        top = max(walk.log_mass.max(initial=-math.inf) for walk in walks)
        if top > -math.inf:
            break
    edges = [np.array(anchors), *(walk.edges(top) for walk in walks)]
    if math.isfinite(a) and math.isfinite(b):
        edges.append(np.linspace(a, b, CELLS + 1))
    cuts = np.unique(np.concatenate(edges))
    # With no sign of mass, any cells will do for the caller to find what is wrong.
    size = float(np.abs(cuts).max()) or 1.0
    below = [cuts[0] - size * 1e-9] if math.isinf(a) and cuts[0] == anchors[0] else []
    above = [cuts[-1] + size * 1e-9] if math.isinf(b) and cuts[-1] == anchors[-1] else []
    return np.concatenate([below, cuts, above])


class _Walk:
    """Points `x` from `start` towards `end`, and the log of the mass of the step at each."""

    def __init__(self, log_density: LogDensity, start: float, end: float, step: float) -> None:
        nearest = max(math.log(1e5 * math.ulp(start)), -REACH)  # floats must tell steps apart
        log_distance = np.arange(nearest, min(math.log(abs(end - start)) - step, REACH), step)
        self.log_density, self.is_endless = log_density, math.isinf(end)
        self.decade = round(math.log(10) / step)  # the steps in a factor of 10
        self.x: Array = start + math.copysign(1, end - start) * np.exp(log_distance)
        log_mass = _values(log_density, self.x) + log_distance
        is_valid = log_mass < math.inf
        self.log_mass = np.where(is_valid, log_mass, -math.inf)
        if is_valid.any():
            # Very near the start, a formula such as 1/(exp(x) - 1) is all rounding error. If it
            # fails at under a millionth of the way to the mass, keep well clear of there.
            bulk = np.flatnonzero(self.log_mass >= self.log_mass.max() - 7)[-1]
            failures = np.flatnonzero(~is_valid[: max(bulk - 6 * self.decade, 0)])
            self.log_mass[: failures[-1] + 4 * self.decade if len(failures) else 0] = -math.inf

    def edges(self, top: float) -> Array:
        """Return the points between which the mass is not negligible beside exp(top)."""
        counts = self.log_mass > top + OUTER
        counts[1:] |= np.diff(self.log_mass) > 100  # so steep a rise is the foot of a narrow hump
        if not counts.any():
            return self.x[:0]
        first = np.argmax(self.log_mass >= self.log_mass.max() + INNER)
        last = int(np.flatnonzero(counts)[-1])
        if self.is_endless and self.log_mass[last] > top + INNER and self._is_cut_short(last):
            raise ValueError(TOO_SLOW)
        return self.x[max(first - 2, 0) : last + 3]

    def _is_cut_short(self, last: int) -> bool:
        """Return whether a long tail ends only because it overflows, as x/(1 + x**2) does."""
        is_long = self.log_mass[max(last - 4 * self.decade, 0)] > self.log_mass[last] - 7
        try:
            with np.errstate(over="raise" if is_long else "ignore"):
                self.log_density(self.x[last : last + 2])
        except FloatingPointError:
            return True
        return False


def _values(log_density: LogDensity, x: Array) -> Array:
    """Return the log density, with NaN near any point at which the formula raises an error."""
    with suppress(ArithmeticError, ValueError):
        return log_density(x)
    values = np.full(len(x), np.nan)
    for i in range(0, len(x), 32):
        with suppress(ArithmeticError, ValueError):
            values[i : i + 32] = log_density(x[i : i + 32])
    return values
