"""An integral over any domain, restated as a mean over the unit cube."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from mclib.estimation.runner import batch_size
from mclib.inputs.arguments import Array
from mclib.inputs.functions import Batched, Function
from mclib.inputs.terms import NO_UNIT, Terms
from mclib.inputs.values import AVOID, COMBINE, OVERFLOW, SEVERAL
from mclib.integration.domains import as_domain

# A map takes u to x and the Jacobian dx/du, so that the mean of g(x) dx/du is the mean of g(u).
Map: TypeAlias = Callable[[Array], tuple[Array, Array | float]]

TOO_LARGE = "If f itself is too large for a float, return its logarithm and pass log=True."


class Integrand:
    """The function g on the unit cube whose mean is the integral of `f` over `domain`."""

    def __init__(self, f: Function, domain: Any, args: Any = (), log: bool = False) -> None:
        self.domain, self.log = as_domain(domain, in_logs=bool(log)), log
        self.f = as_integrand(f, args, log, far=not self.domain.bounded, disposable=True)
        self.dim = self.domain.cube_dim
        self.batch = batch_size(self.dim)
        self.scale = np.ones(self.dim)  # of each axis that has an infinite end

    def __call__(self, u: Array) -> Terms:
        """Return g at points u of shape (m, dim)."""
        return self.consume(u.copy(order="F"))

    def consume(self, u: Array) -> Terms:
        """Return g at points u that are not needed afterwards."""
        x, weight = self.domain.place(u, self.scale)
        if not self.log:
            terms = weighted(
                self._f, x, weight if self.domain.bounded else weight * self.scale.prod()
            )
        elif np.min(weight) >= 0:
            terms = weighted(lambda x: self._f(x).exp(), x, weight)
            terms = terms.times_exp(self.domain.log_factor + np.log(self.scale).sum())
        else:
            raise ValueError(
                "log=True needs limits that run from low to high, since a negative integral has "
                "no logarithm. Swap them."
            )
        if self.domain.is_cut:  # whether a point is in a Region is a True-or-False test too
            return Terms(terms.values, replace(terms.notes, events=(True,) * len(terms.events)))
        return terms

    def through(self, map: Map | None, u: Array) -> Terms:
        """Return the terms g(x) dx/du, at the points x to which `map` sends u."""
        if map is None:
            return self(u)
        with np.errstate(over="ignore", divide="ignore"):  # as in exp(-1/x**9), very near 0
            return weighted(self, *map(u))

    def lenient(self) -> "Integrand":
        """Return a copy for looking around, which lets f give any value, and says nothing."""
        g = copy(self)
        g.f = copy(self.f)
        g.f.kind, g.f.quiet = "any", True
        return g

    def logs(self, u: Array, scale: Array | None = None) -> Array:
        """Return log |g| for each entry, which cannot underflow. Each point may have a `scale`."""
        scale = self.scale[:, None] if scale is None else scale
        with np.errstate(all="ignore"):
            x, weight = self.domain.place(u.copy(order="F"), scale)
            weight = np.full(len(u), weight)
            values = weighted(self._f, x, (weight != 0) * 1.0).values
            logs = values if self.log else np.log(np.abs(values))
            stretch = np.log(np.abs(weight)) + np.log(scale).sum(axis=0) + self.domain.log_factor
            return np.asarray(logs + stretch)

    def log_sizes(self, u: Array, scale: Array | None = None) -> Array:
        """Return the `logs` of a lenient copy, with NaN wherever f fails or is infinite."""
        with suppress(ArithmeticError, ValueError):
            logs = self.logs(u, scale)
            return np.where(logs < np.inf, logs, np.nan)
        if len(u) == 1:
            return np.full((1, 1), np.nan)
        halves = [
            self.log_sizes(u[i], None if scale is None else scale[:, i])
            for i in np.array_split(np.arange(len(u)), 2)
        ]
        entries = max(len(half) for half in halves)
        return np.hstack([np.broadcast_to(half, (entries, half.shape[1])) for half in halves])

    def _f(self, x: Array) -> Terms:
        if self.domain.bounded:
            return self.f.terms(x)
        with np.errstate(over="ignore"):  # far out, 1/(exp(x) - 1) overflows harmlessly
            return self.f.terms(x)


def as_integrand(
    f: Function, args: Any, log: bool, *, far: bool, disposable: bool = False
) -> Batched:
    """Wrap the user's integrand. `far` says that the points may be very far out."""
    if log not in (True, False):
        raise TypeError(f"log must be True or False, but it is {log!r}.")
    return Batched(
        f,
        kind="log density" if log else "finite",
        args=args,
        shape_advice=f"{COMBINE} {SEVERAL}",
        value_advice=" ".join([AVOID] + [OVERFLOW] * far + [TOO_LARGE] * (not log)),
        disposable=disposable,
    )


def weighted(f: Function, x: Array, weight: Array | float) -> Terms:
    """Return the terms f(x) times the weight, without calling f where the weight is 0."""
    terms: Terms
    if not isinstance(weight, np.ndarray) or weight.all():
        terms = f(x)
        return terms if isinstance(weight, float) and weight == 1 else terms * weight
    counted = weight != 0
    terms = f(x[counted])
    values = np.zeros((len(terms.values), len(x)))
    for row, inside in zip(values, terms.values, strict=True):
        row[counted] = inside * weight[counted]
    return terms.with_values(values)


def log_mean(logs: Array, axis: int) -> Array:
    """Return the log of the mean of exp(logs). SciPy's logsumexp takes several times as long."""
    top = logs.max(axis=axis, keepdims=True).clip(min=NO_UNIT)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.exp(logs - top).mean(axis=axis)) + top.squeeze(axis))


def uniform(rng: np.random.Generator, size: int, dim: int) -> Array:
    """Return `size` uniform points in the unit cube."""
    return rng.random((dim, size)).T  # column by column, so that x.sum(axis=1) is quick
