"""Invert a CDF numerically, from nothing but the density."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclib.inputs.arguments import Array, as_array
from mclib.inputs.functions import Batched, Function
from mclib.inputs.limits import as_limits
from mclib.inputs.terms import NO_UNIT
from mclib.sampling.survey import TOO_SLOW, LogDensity, first_edges

TOLERANCE = 1e-9  # on the probability that a cell misplaces
MAX_CELLS = 2**21
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)

FIT = "Give a support that fits closely around where the density lives."
IN_LOGS = "make pdf return its logarithm, and pass log=True."


def inverse_cdf(
    pdf: Function, support: ArrayLike, *, log: bool = False
) -> Callable[[ArrayLike], Any]:
    """Return the inverse CDF of a density, for use with `inversion`.

    The support is cut into cells, which are halved until the CDF is straight within each.
    The inverse then reads that table backwards.

    Parameters
    ----------
    pdf : callable
        The density, or any multiple of it. It may have gaps, jumps and integrable poles.
    support : (a, b)
        Where it lives. An end may be infinite, and x may be in any units from about 1e-100 to
        1e100. A hump can be missed if its width is under about 1e-4 of its distance from 0 and
        from the ends.
    log : bool
        Whether `pdf` returns the log of the density. Use it if the density would underflow.

    Returns
    -------
    callable
        ``ppf(u)``, for a number or an array in [0, 1].

    Examples
    --------
    >>> ppf = mc.inverse_cdf(lambda x: np.exp(-x), (0, np.inf))
    >>> print(f"{ppf(0.5):.6f} {np.log(2):.6f}")
    0.693147 0.693147
    """
    limits = as_limits(support, "support")
    if limits.ndim != 1 or not limits[0] < limits[1]:
        raise ValueError(f"support must be one pair (a, b) with a < b, but it is {support!r}.")
    density = Batched(pdf, "pdf", "log density" if log else "density")
    unchecked = Batched(pdf, "pdf", "any")

    def in_logs(f: Batched) -> LogDensity:
        return f if log else lambda x: np.log(f(x))

    with np.errstate(all="ignore"):  # far tails overflow harmlessly; Batched checks what is left
        edges = first_edges(in_logs(unchecked), *limits)
        left, right = edges[:-1], edges[1:]
        log_mass = _log_mass(in_logs(density), left, right)
        _check_total(left, right, log_mass, log)
        left, right, mass = _refine(in_logs(density), left, right, log_mass)
    if any(math.isinf(limits[end]) and mass[end] > 1e-9 * mass.sum() for end in (0, -1)):
        raise ValueError(TOO_SLOW)
    left, right, mass = left[mass > 0], right[mass > 0], mass[mass > 0]
    cdf = np.concatenate([[0], np.cumsum(mass)])
    cdf /= cdf[-1]
    return partial(_read_table, left, right, cdf)


def _read_table(left: Array, right: Array, cdf: Array, u: ArrayLike) -> Any:
    u = as_array(u, "u")
    if not ((u >= 0) & (u <= 1)).all():
        raise ValueError("u must lie between 0 and 1: it is a probability.")
    i = np.maximum(np.searchsorted(cdf, u) - 1, 0)
    fraction = (u - cdf[i]) / np.maximum(cdf[i + 1] - cdf[i], 1e-300)
    return np.minimum(left[i] + fraction * (right[i] - left[i]), right[i])


def _check_total(left: Array, right: Array, log_mass: Array, log: bool) -> None:
    if log_mass.max() == -math.inf:
        raise ValueError(
            f"The integral of pdf over support came out as 0. {FIT}"
            + f" If pdf is so small that it may underflow, {IN_LOGS}" * (not log)
        )
    # No value is known to better than the smallest float. Over the cells, that must add up to
    # a negligible part of the mass.
    unknown = math.log(math.ulp(0)) + np.log((right - left)[log_mass > -math.inf].sum())
    if not log and unknown > np.logaddexp.reduce(log_mass) + math.log(1e-7):
        raise ValueError(
            "pdf underflows: its values are below 1e-308, where a float has few digits or none. "
            f"To avoid underflow, {IN_LOGS}"
        )


def _log_mass(log_density: LogDensity, left: Array, right: Array) -> Array:
    # Gauss's rule never evaluates the ends of a cell, where a pole may sit.
    x = left + np.outer((NODES + 1) / 2, right - left)
    logs = log_density(x.ravel()).reshape(x.shape)
    top = np.maximum(logs.max(axis=0), NO_UNIT)
    return np.asarray(top + np.log(WEIGHTS / 2 @ np.exp(logs - top)) + np.log(right - left))


def _refine(
    log_density: LogDensity, left: Array, right: Array, log_mass: Array
) -> tuple[Array, Array, Array]:
    unit = log_mass.max()  # masses are in units of the largest, so that none underflows
    mass = np.exp(log_mass - unit)
    narrowest = max(1e-275 * np.abs([left, right])[:, mass > 1e-3].max(), 1e-300)
    finished: list[Array] = []
    total = 0.0
    while True:
        middle = (left + right) / 2
        lower = np.exp(_log_mass(log_density, left, middle) - unit)
        upper = np.exp(_log_mass(log_density, middle, right) - unit)
        error = np.abs(lower - upper) + np.abs(lower + upper - mass)
        whole = total + (lower + upper).sum()
        if not 0 < whole < math.inf:
            raise ValueError(f"pdf has a peak that is too narrow to integrate. {FIT}")
        room = right - left > np.maximum(256 * np.spacing(np.abs(middle)), narrowest)
        if (stuck := ~room & (error > 1e-4 * whole)).any():
            raise ValueError(
                f"pdf has a pole near x = {middle[stuck][0]:.6g} that is too sharp to integrate. "
                "Its integral may be infinite. Leave it out of support or, if it is not at x = 0, "
                "shift it there, where floats are finest."
            )
        rough = room & (error > TOLERANCE * whole)
        finished.append(np.array([left, right, lower + upper])[:, ~rough])
        total += finished[-1][2].sum()
        if not rough.any():
            break
        if 2 * rough.sum() > MAX_CELLS:
            raise ValueError(f"pdf is too rough for the limit of {MAX_CELLS:,} cells. Smooth it.")
        left, right, mass = np.hstack(
            [np.array([left, middle, lower])[:, rough], np.array([middle, right, upper])[:, rough]]
        )
    table = np.hstack(finished)
    left, right, mass = table[:, np.argsort(table[0])]
    return left, right, mass
