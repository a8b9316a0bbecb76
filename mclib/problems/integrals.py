"""Integrals over the unit cube: tame ones, and ones on which the usual error bar lies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array, as_array, as_count, as_number, as_positive
from mclib.inputs.functions import Function
from mclib.integration.domains import Ball


@dataclass(frozen=True)
class Problem:
    """An integrand `f` on the unit cube of `dim` dimensions, and its `exact` integral.

    Examples
    --------
    >>> problem = mc.problems.TAME["x^2"]
    >>> e = mc.integrate(problem.f, problem.domain, 1e4, rng=1)
    >>> abs(e.value - problem.exact) < 4 * e.stderr
    True
    """

    name: str
    f: Function = field(repr=False)
    dim: int
    exact: float

    @property
    def domain(self) -> Any:
        """The limits, for `mclib.integrate`."""
        return (0, 1) if self.dim == 1 else [(0, 1)] * self.dim


def power(alpha: float) -> Problem:
    """Return x^(-alpha) on (0, 1), whose variance is infinite from alpha = 1/2.

    Examples
    --------
    >>> mc.problems.power(0.75).exact
    4.0
    """
    if as_number(alpha, "alpha") >= 1:
        raise ValueError(f"alpha must be below 1, or the integral diverges, but it is {alpha}.")
    return Problem(f"x^({-alpha:g})", lambda x: x**-alpha, 1, 1 / (1 - alpha))


def singularity(point: Sequence[float], alpha: float) -> Problem:
    """Return r^(-alpha), where r is the distance from `point`, or -log r if alpha is 0.

    The variance is infinite once alpha is half the dimension.

    Examples
    --------
    >>> corner = mc.problems.singularity([0, 0], 1)
    >>> print(corner.name, f"{corner.exact:.5f}")
    r^(-1) from (0, 0) 1.76275
    """
    from scipy.integrate import quad  # slow to import

    c, alpha = as_array(point, "point"), as_number(alpha, "alpha")
    if c.ndim != 1 or not len(c) or not ((c >= 0) & (c <= 1)).all():
        raise ValueError(f"point must be a list of coordinates from 0 to 1, but it is {point!r}.")
    if not 0 <= alpha < len(c):
        raise ValueError(
            f"alpha must be at least 0, and below the dimension {len(c)} or the integral "
            f"diverges, but it is {alpha}."
        )

    def f(x: Array) -> Any:
        squares = ((_rows(x) - c) ** 2).sum(axis=1)
        return squares ** (-alpha / 2) if alpha else -np.log(squares) / 2

    # Both are mixtures of the bells exp(-s²r²), whose integrals are products over the axes.
    def bell(s: float) -> float:
        sides = (math.erf(s * a) + math.erf(s * (1 - a)) for a in c)
        return math.prod(side * math.sqrt(math.pi) / (2 * s) for side in sides)

    def mixed(s: float) -> float:
        if alpha:
            return 2 * math.pow(s, alpha - 1) * bell(s) / math.gamma(alpha / 2)
        return (bell(s) - math.exp(-s * s)) / s

    exact = sum(quad(mixed, a, b, epsabs=0, epsrel=1e-10)[0] for a, b in [(0, 1), (1, math.inf)])
    name = f"r^({-alpha:g})" if alpha else "-log r"
    return Problem(f"{name} from ({', '.join(f'{a:.3g}' for a in c)})", f, len(c), exact)


def product(dim: int) -> Problem:
    """Return ∏2xᵢ, whose integral is 1 and whose variance is (4/3)^dim - 1.

    Examples
    --------
    >>> mc.problems.product(40)
    Problem(name='product of 2x, 40-D', dim=40, exact=1.0)
    """
    dim = as_count(dim, "dim")
    return Problem(f"product of 2x, {dim}-D", lambda x: (2 * _rows(x)).prod(axis=1), dim, 1.0)


def peak(dim: int, sharpness: float = 100, centers: Sequence[float] = (0.5,)) -> Problem:
    """Return the mean of normalised peaks exp(-sharpness |x - c|²), with each c on the diagonal.

    Examples
    --------
    >>> print(f"{mc.problems.peak(8).exact:.6f}")
    1.000000
    """
    dim, root = as_count(dim, "dim"), math.sqrt(as_positive(sharpness, "sharpness"))
    height = (sharpness / math.pi) ** (dim / 2) / len(centers)

    def f(x: Array) -> Any:
        return height * sum(np.exp(-sharpness * ((_rows(x) - c) ** 2).sum(axis=1)) for c in centers)

    inside = [((math.erf(root * c) + math.erf(root * (1 - c))) / 2) ** dim for c in centers]
    name = "peak" if len(centers) == 1 else f"{len(centers)} peaks"
    return Problem(f"{name}, {dim}-D", f, dim, sum(inside) / len(centers))


def ball_volume(dim: int) -> Problem:
    """Return the volume of the unit ball, as an indicator on [-1, 1]^dim rescaled to the cube.

    Examples
    --------
    >>> print(f"{mc.problems.ball_volume(2).exact:.5f}")
    3.14159
    """

    def f(x: Array) -> Any:
        return 2.0**dim * (((2 * _rows(x) - 1) ** 2).sum(axis=1) < 1)

    return Problem(f"ball, {dim}-D", f, dim, Ball(dim).volume)


def _rows(x: Array) -> Array:
    return x[:, None] if x.ndim == 1 else x


def by_name(*problems: Problem) -> dict[str, Problem]:
    """Return a suite: the problems, each under its name."""
    return {problem.name: problem for problem in problems}


TAME = by_name(
    Problem("exp(-x)", lambda x: np.exp(-x), 1, -math.expm1(-1)),
    Problem("x^2", lambda x: x**2, 1, 1 / 3),
    Problem("sqrt(x)", np.sqrt, 1, 2 / 3),
    Problem("quarter disc", lambda x: (x**2).sum(axis=1) < 1, 2, math.pi / 4),
    Problem("event of 0.02", lambda x: x < 0.02, 1, 0.02),
    Problem("cos(sum), 4-D", lambda x: np.cos(x.sum(1)), 4, math.cos(2) * (2 * math.sin(0.5)) ** 4),
    Problem("sum of x^2, 10-D", lambda x: (x**2).sum(axis=1), 10, 10 / 3),
)

HOSTILE = by_name(
    power(0.5),
    power(0.75),
    power(0.9),
    Problem("abs(x-y)^(-0.7)", lambda x: np.abs(x[:, 0] - x[:, 1]) ** -0.7, 2, 2 / (0.3 * 1.3)),
    Problem("corner of 1e-5, 5-D", lambda x: x.max(axis=1) < 0.1, 5, 0.1**5),
    peak(8),
    product(40),
)
