"""Changes of variable that make an integrand periodic on the unit cube, as a lattice needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mclib.inputs.arguments import Array
from mclib.integration.integrand import Map


def tent(u: Array) -> tuple[Array, float]:
    """Run from 0 to 1 and back, so that the two ends meet. Uniform points stay uniform."""
    return 2 * np.minimum(u, 1 - u), 1.0


@dataclass(frozen=True)
class Beta:
    """The CDF of a Beta(p, q) distribution, which is near u^p at 0 and flat to order q at 1.

    Its Jacobian vanishes at both ends, and turns x^(-α) into about u^(p(1 - α) - 1). Points
    nearer to 0 than `low`, or nearer to 1 than `high`, get no weight.
    """

    p: int
    q: int
    low: float
    high: float

    def __call__(self, u: Array) -> tuple[Array, Array]:
        """Return x and dx/du. For whole p and q this is a polynomial, much faster than betainc."""
        p, q, v = self.p, self.q, 1 - u
        series, rise = np.zeros(len(u)), u ** (p - 1)
        for j in reversed(range(q)):
            series *= v
            series += float(math.comb(p - 1 + j, j))
        x, slope = rise * u * series, rise * v ** (q - 1) * float(p * math.comb(p + q - 1, p))
        return x, slope * ((self.low <= x) & (x <= 1 - self.high))


def on_each_axis(maps: Sequence[Map]) -> Map:
    """Return the map of the cube that sends column j through `maps[j]`."""

    def together(u: Array) -> tuple[Array, Array]:
        x, jacobian = np.empty_like(u), np.ones(len(u))
        for j, one in enumerate(maps):
            x[:, j], slope = one(u[:, j])
            jacobian *= slope
        return x, jacobian

    return together
