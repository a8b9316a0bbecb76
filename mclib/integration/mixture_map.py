"""A mixture of normals and the uniform distribution, as a map of evenly spread points."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array
from mclib.sampling.mixture import Mixture

SLOTS = 32  # equal runs of a Sobol set, each of which is a Sobol set too
UNIFORM = 1 / SLOTS  # the last one stays uniform, as a defence against what the fit has missed


class MixtureMap:
    """Gives each normal a whole number of slots, so that its own points are evenly spread too."""

    def __init__(self, fit: Mixture, misfit: float = math.inf) -> None:
        self.misfit = misfit  # how far the fit was from the integrand, if that was measured
        slots = np.ones(len(fit.shares), dtype=np.intp)
        while slots.sum() < SLOTS - 1:
            slots[np.argmax(fit.shares / (slots + 0.5))] += 1
        # These shares add up to 1 - UNIFORM, so the density of the whole is theirs plus UNIFORM.
        self.normals, self.ends = replace(fit, shares=slots / SLOTS), slots.cumsum()

    def __call__(self, u: Array) -> tuple[Array, Array]:
        """Return the points x and their weights, which are 0 outside the cube.

        Weights 1/q(x) would do, but they leave part of every peak to the few uniform points, which
        then make most of the error. Veach's power heuristic shares out each x by the squares of
        the two densities. The shares still add up to 1, so there is no bias.
        """
        x, inside = self._place(u)
        normal = np.exp(np.minimum(self.normals.logpdf(x), 300))
        own = np.where(np.arange(len(u)) < (1 - UNIFORM) * len(u), normal, UNIFORM)
        return x, inside * own / (normal**2 + UNIFORM**2)

    def draw(self, u: Array) -> tuple[Array, Array]:
        """Return those of the points that fall in the cube, and the log density at each."""
        x, inside = self._place(u)
        return x[inside], self.log_density(x)[inside]

    def log_density(self, x: Array) -> Array:
        """Return log q(x), at points in the cube."""
        return np.logaddexp(self.normals.logpdf(x), math.log(UNIFORM))

    def _place(self, u: Array) -> tuple[Array, NDArray[np.bool_]]:
        from scipy.special import ndtri  # slow to import

        x, ends = u.copy(order="F"), self.ends * len(u) // SLOTS
        parts = zip(self.normals.means, self.normals.factors, [0, *ends[:-1]], ends, strict=True)
        for mean, factor, start, end in parts:
            x[start:end] = (factor @ ndtri(u[start:end].T.clip(min=2**-53))).T + mean
        return x, (x.min(axis=1) > 0) & (x.max(axis=1) < 1)
