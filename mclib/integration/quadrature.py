"""Product rules on a grid: the baseline that Monte Carlo overtakes in many dimensions."""

import math
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array, as_choice, as_count
from mclib.inputs.functions import Function
from mclib.inputs.terms import Terms
from mclib.integration.integrand import Integrand
from mclib.integration.scales import fit_scales

MAX_POINTS = 10**9
MAX_PER_AXIS = 10**7
SEARCH = 10**4  # the scale of an infinite range is sought as for a run of this many points


def quadrature(
    f: Function,
    domain: Any,
    points_per_axis: float,
    *,
    args: Any = (),
    log: bool = False,
    rule: str = "midpoint",
) -> Any:
    """Integrate `f` on a regular grid. There is no randomness, and so no error bar.

    Parameters
    ----------
    f, domain, args, log
        As for `integrate`.
    points_per_axis : int
        In d dimensions the grid has this to the power d points, which may be 1e9 at most.
    rule : {"riemann", "midpoint", "simpson"}
        Of order 1, 2 and 4. Riemann uses left ends. Simpson needs an odd number of points.

    Returns
    -------
    float, or dict of floats and arrays

    Examples
    --------
    Simpson's rule is exact for a cubic.

    >>> round(mc.quadrature(lambda x, y: x**3 * y, [(0, 2), (0, 1)], 3, rule="simpson"), 12)
    2.0
    """
    g = Integrand(f, domain, args, log)
    k = as_count(points_per_axis, "points_per_axis", most=MAX_PER_AXIS)
    if k**g.dim > MAX_POINTS:
        raise ValueError(
            f"points_per_axis = {k} in {g.dim} dimensions makes a grid of about "
            f"1e{g.dim * math.log10(k):.0f} points, but the limit is {MAX_POINTS:,}. "
            "Use fewer points, or mc.integrate, whose cost does not grow like this."
        )
    nodes, weights = _rule(as_choice(rule, "rule", ["riemann", "midpoint", "simpson"]), k)
    if not g.domain.bounded:
        fit_scales(g, Run(SEARCH, progress=False))
    g.scale[(g.scale > 1 / 32) & (g.scale < 32)] = 1  # where the grid needs no help, leave it be

    def partial_sum(start: int) -> Terms:
        number = np.arange(start, min(start + g.batch, k**g.dim))
        digits = np.array([number // k**j % k for j in range(g.dim)])  # the index along each axis
        terms: Terms = g(nodes[digits].T) * weights[digits].prod(axis=0)
        return terms.with_values(terms.values.sum(axis=1, keepdims=True))

    total = reduce(add, map(partial_sum, range(0, k**g.dim, g.batch)))
    sums = total.values[:, 0]
    if total.notes.log_units is not None:
        with np.errstate(divide="ignore"):
            sums = np.log(sums) + total.notes.log_units
    return total.layout.arrange(sums.tolist())


def _rule(rule: str, k: int) -> tuple[Array, Array]:
    if rule != "simpson":
        return (np.arange(k) + (0.5 if rule == "midpoint" else 0.0)) / k, np.full(k, 1 / k)
    if k < 3 or k % 2 == 0:
        raise ValueError(f"points_per_axis must be odd and at least 3 for Simpson's rule, not {k}.")
    weights = np.where(np.arange(k) % 2, 4.0, 2.0)
    weights[[0, -1]] = 1
    return np.linspace(0, 1, k), weights / (3 * (k - 1))
