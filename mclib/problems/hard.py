"""Twelve integrals that a map of each axis on its own cannot make easy."""

import math
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.integration.domains import Ball
from mclib.problems.integrals import Problem, ball_volume, by_name, peak, power


def _correlated_normal(dim: int, rho: float, sigma: float = 0.06) -> Problem:
    # The variance is `along` in the direction of the diagonal, and `across` in all the others.
    along, across = sigma**2 * (1 + (dim - 1) * rho), sigma**2 * (1 - rho)
    height = ((2 * math.pi) ** dim * along * across ** (dim - 1)) ** -0.5

    def f(x: Array) -> Any:
        squares = (x.mean(axis=1) - 0.5) ** 2 / along + x.var(axis=1) / across
        return height * np.exp(-dim * squares / 2)

    # The walls are over eight deviations away, so less than 1e-15 of the mass is outside.
    return Problem(f"normal, correlation {rho}, {dim}-D", f, dim, 1.0)


def shell(dim: int = 4, radius: float = 0.3, width: float = 0.02) -> Problem:
    """Return a spherical shell with a Gaussian profile, which must lie well inside the cube."""

    def f(x: Array) -> Any:
        r = np.sqrt(((x - 0.5) ** 2).sum(axis=1))
        return np.exp(-(((r - radius) / width) ** 2) / 2)

    # The sphere of radius r has the measure dim · Ball(dim).volume · r^(dim - 1), and r is normal.
    z, weights = np.polynomial.hermite_e.hermegauss(dim)
    exact = dim * Ball(dim).volume * width * float(weights @ (radius + width * z) ** (dim - 1))
    return Problem(f"shell, {dim}-D", f, dim, exact)


def keister(dim: int = 9) -> Problem:
    """Return Keister's integral of cos|x| exp(-|x|²), through the normal quantile function."""

    def f(x: Array) -> Any:
        return math.pi ** (dim / 2) * np.cos(np.sqrt((_normals(x) ** 2).sum(axis=1) / 2))

    # Average the cosine's series term by term, using the moments of a chi-squared variable.
    ratios = [-(dim / 2 + j) / ((2 * j + 1) * (2 * j + 2)) for j in range(30)]
    return Problem(f"Keister, {dim}-D", f, dim, math.pi ** (dim / 2) * _series(ratios))


def asian_call(dates: int = 16, price: float = 100, r: float = 0.05, vol: float = 0.3) -> Problem:
    """Return the price of a call on the geometric mean of a share's prices."""
    # The log of the geometric mean over one year is normal. The strike is today's price.
    mean = (r - vol**2 / 2) * (dates + 1) / (2 * dates)
    weights = vol * np.arange(dates, 0, -1) / dates**1.5  # a step moves every later date
    s, today = math.hypot(*weights), price * math.exp(-r)

    def f(x: Array) -> Any:
        return today * np.maximum(np.expm1(mean + (_normals(x) * weights).sum(axis=1)), 0)

    exact = today * (math.exp(mean + s**2 / 2) * _phi(mean / s + s) - _phi(mean / s))
    return Problem(f"Asian call, {dates}-D", f, dates, exact)


def _normals(x: Array) -> Any:
    from scipy.special import ndtri  # slow to import

    return ndtri(x.clip(2**-53, 1 - 2**-53))


def _phi(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _series(ratios: list[float]) -> float:
    return 1 + math.fsum(np.cumprod(ratios))


HARD = by_name(
    _correlated_normal(4, 0.9),
    _correlated_normal(8, 0.7),
    peak(6, 1 / (2 * 0.04**2), [0.27, 0.5, 0.73]),
    shell(),
    keister(),
    asian_call(),
    Problem(
        "cos(1 + 1.5 sum), 6-D",
        lambda x: np.cos(1 + 1.5 * x.sum(axis=1)),
        6,
        math.cos(5.5) * (math.sin(0.75) / 0.75) ** 6,
    ),
    Problem(
        "sin(sum), 3-D",
        lambda x: np.sin(x.sum(axis=1)),
        3,
        math.sin(1.5) * (2 * math.sin(0.5)) ** 3,
    ),
    Problem("1/(1 + x + y)", lambda x: 1 / (1 + x.sum(axis=1)), 2, math.log(27 / 16)),
    Problem(
        "Watson, 3-D",
        lambda x: 1 / (1 - np.cos(np.pi * x).prod(axis=1)),
        3,
        math.gamma(0.25) ** 4 / (4 * math.pi**3),
    ),
    power(0.75),
    ball_volume(5),
)
