"""Problems of the same kinds as the two suites, with dimensions and parameters drawn at random."""

import math

import numpy as np
from scipy import special, stats

from mclib.problems import GENZ_FAMILIES, Problem, ball_volume, genz, peak, singularity
from mclib.problems.hard import asian_call, keister, shell


def genz_like(seed: int) -> list[Problem]:
    """Return Genz's families, three sums of peaks and a ball."""
    rng = np.random.default_rng(seed)
    problems = [
        genz(family, rng.integers(2, 11), difficulty=rng.uniform(0.5, 2), rng=rng)
        for family in GENZ_FAMILIES
    ]
    for low, high, count in [(2, 6, 1), (6, 11, 1), (2, 6, 2)]:
        centers = rng.uniform(0.2, 0.8, count)
        problems.append(peak(rng.integers(low, high), rng.uniform(50, 200), centers))
    return [*problems, ball_volume(int(rng.integers(2, 8)))]


def hard_like(seed: int) -> list[Problem]:
    """Return one problem for each of the hard suite's."""
    rng = np.random.default_rng(seed)

    def between(low: int, high: int) -> int:
        return int(rng.integers(low, high + 1))

    corner = between(2, 3)
    return [
        ridge(rng, between(2, 5)),
        ridge(rng, between(6, 10)),
        peaks(rng, between(3, 8), between(2, 4)),
        shell(between(2, 5), rng.uniform(0.2, 0.32), rng.uniform(0.015, 0.025)),
        keister(between(4, 12)),
        asian_call(between(8, 32), vol=rng.uniform(0.1, 0.5)),
        genz("oscillatory", between(4, 8), difficulty=rng.uniform(0.5, 1.5), rng=rng),
        genz("oscillatory", between(2, 3), difficulty=rng.uniform(0.2, 0.6), rng=rng),
        genz("corner peak", 2, difficulty=rng.uniform(0.5, 2), rng=rng),
        singularity(rng.integers(0, 2, corner), round(rng.uniform(0.5, 0.7) * corner, 2)),
        powers(rng, between(1, 3)),
        ball_volume(between(3, 7)),
    ]


def ridge(rng: np.random.Generator, dim: int) -> Problem:
    """Return a tilted normal density, of which the cube holds all but 1e-10."""
    loadings = rng.choice([-1, 1], dim) * rng.uniform(0.75, 0.97, dim)
    correlation = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    sigma = rng.uniform(0.03, 0.06, dim)
    normal = stats.multivariate_normal(
        rng.uniform(0.42, 0.58, dim), correlation * np.outer(sigma, sigma)
    )
    return Problem(f"ridge, {dim}-D", normal.pdf, dim, 1.0)


def peaks(rng: np.random.Generator, dim: int, count: int) -> Problem:
    """Return normal peaks that differ in place, mass and width."""
    centers, masses = rng.uniform(0.2, 0.8, (count, dim)), rng.uniform(0.5, 2, count)
    sigmas = rng.uniform(0.03, 0.05, count)
    heights = masses / (math.sqrt(2 * math.pi) * sigmas) ** dim

    def f(x: np.ndarray) -> np.ndarray:
        parts = zip(heights, centers, sigmas, strict=True)
        return sum(h * np.exp(-((x - c) ** 2).sum(axis=1) / (2 * s * s)) for h, c, s in parts)

    inside = special.ndtr((1 - centers.T) / sigmas) - special.ndtr(-centers.T / sigmas)
    return Problem(f"{count} unequal peaks, {dim}-D", f, dim, float(masses @ inside.prod(axis=0)))


def powers(rng: np.random.Generator, dim: int) -> Problem:
    """Return ∏ xᵢ^(-αᵢ) times cos(Σ bᵢxᵢ), with each α from 0.3 to 0.9."""
    alphas, b = rng.uniform(0.3, 0.9, dim), rng.uniform(0, 1.5, dim)

    def f(x: np.ndarray) -> np.ndarray:
        x = x.reshape(len(x), dim)
        return (x**-alphas).prod(axis=1) * np.cos((b * x).sum(axis=1))

    series = [
        sum((1j * rate) ** k / math.factorial(k) / (k + 1 - alpha) for k in range(30))
        for alpha, rate in zip(alphas, b, strict=True)
    ]
    return Problem(f"powers to {-alphas.max():.2f}, {dim}-D", f, dim, float(np.prod(series).real))
