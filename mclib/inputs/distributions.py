"""One interface for SciPy's several kinds of distribution, and for a user's own class."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.functions import Batched

SMALL, LARGE = 1e-300, 1e300  # a density between these is safe in a float
FEW_DIGITS = 1e-317  # below this, a float has fewer than six digits left

# These number their points along the last axis, and the rest of SciPy along the first.
_POINTS_LAST = {"gaussian_kde", "dirichlet", "wishart", "invwishart"}


class Distribution:
    """A way to draw points, and the density at any point.

    `family` is SciPy's name for it, and is empty for a user's class. `support` is the pair of
    ends that it declares, or None. `axes` is the shape of its parameters, if they are arrays:
    SciPy reads those as a distribution for each coordinate, and gives a density for each.
    """

    def __init__(self, source: Any, name: str) -> None:
        self.source, self.name = source, name
        bases = {c.__name__ for c in type(source).__mro__ if c.__module__.startswith("scipy.")}
        self.from_scipy, self.is_kde = bool(bases), "gaussian_kde" in bases
        family = type(getattr(source, "dist", source))
        self.family = family.__name__.removesuffix("_gen").removesuffix("_frozen")
        if not family.__module__.startswith("scipy."):
            self.family = ""
        # A new-style SciPy distribution has both pdf and pmf, so only its class tells.
        has_pdf = hasattr(source, "pdf") or hasattr(source, "logpdf")
        self.discrete = "DiscreteDistribution" in bases or not has_pdf
        self._check_methods()
        self.support = self._support() if bases and hasattr(source, "support") else None
        self.axes = () if self.support is None else self.support.shape[1:]
        method = "pmf" if self.discrete else "pdf"
        self.pdf, self.logpdf = self._method(method), self._method(f"log{method}")

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """Return `size` points, one in each row."""
        if size == 1:  # SciPy would drop the first axis
            return self.sample(rng, 2)[:1]
        if self.is_kde:
            x = self.source.resample(size, rng)
            x = x[0] if len(x) == 1 else x.T
        elif hasattr(self.source, "rvs"):
            x = self.source.rvs(size=(size, *self.axes) if self.axes else size, random_state=rng)
        else:
            x = self.source.sample(size, rng=rng)
        if np.shape(x)[:1] != (size,) or isinstance(x, tuple):
            raise ValueError(
                f"{self.name} drew shape {np.shape(x)} when asked for {size} points. "
                f"It must return one array, of shape ({size},) or ({size}, d)."
            )
        return np.asarray(x)

    def log_densities(self, x: Array) -> Array:
        """Return the log density at each point or, with `axes`, at each of its coordinates."""
        with np.errstate(all="ignore"):
            if self.logpdf is not None and (self.family or self.pdf is None):
                return self.logpdf(x)
            assert self.pdf is not None
            logs = np.log(self.pdf(x))  # a user's pdf has the last word, wherever it is safe
            is_safe = np.abs(logs) < math.log(LARGE)
            if self.logpdf is None or is_safe.all():
                return np.asarray(logs)
            return np.where(is_safe, logs, self.logpdf(x))

    def log_density(self, x: Array) -> Array:
        """Return the log density at each point."""
        logs = self.log_densities(x)
        return np.asarray(logs.reshape(len(x), -1).sum(axis=1)) if self.axes else logs

    def _check_methods(self) -> None:
        source, name = self.source, self.name
        kind = self.family or type(source).__name__
        is_unfrozen = self.family and type(source).__name__.endswith("_gen")
        needs_parameters = getattr(source, "numargs", not kind.startswith("multivariate_"))
        if isinstance(source, type) or (is_unfrozen and needs_parameters):
            raise TypeError(
                f"{name} is a whole family of distributions. Call it with its parameters, as in "
                "scipy.stats.gamma(2) or scipy.stats.Normal(mu=0, sigma=1)."
            )
        draws = self.is_kde or hasattr(source, "rvs") or hasattr(source, "sample")
        has_density = any(hasattr(source, m) for m in ("pdf", "logpdf", "pmf", "logpmf"))
        if not (draws and has_density):
            lack = f", which has no {'density' if draws else 'rvs'}" * (draws or has_density)
            raise TypeError(
                f"{name} must be a SciPy distribution, such as scipy.stats.norm(0, 1), a list of "
                "them, or an object with the methods rvs(size, random_state) and pdf(x) or "
                f"logpdf(x), but its type is {kind}{lack}."
            )

    def _support(self) -> Array:
        support = np.array(np.broadcast_arrays(*self.source.support()), dtype=float)
        if np.isnan(support).any():
            raise ValueError(
                f"{self.name} has parameters that SciPy does not allow, such as a scale that is "
                "not above 0. Check them against SciPy's page for this distribution."
            )
        return support

    def _method(self, name: str) -> Callable[[Array], Array] | None:
        method = getattr(self.source, name, None)
        if method is None:
            return None
        if self.is_kde or self.family in _POINTS_LAST:
            return partial(_with_points_last, method)
        if self.axes or (self.family and self.support is not None):  # known to take any array
            return method  # type: ignore[no-any-return]
        return Batched(method, f"{self.name}.{name}", "any")


def _with_points_last(method: Callable[[Array], Array], x: Array) -> Array:
    return np.reshape(method(np.moveaxis(x, 0, -1)), len(x))
