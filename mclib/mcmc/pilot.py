"""Find the posterior's modes and shapes, by tempering a population of points from the prior."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.mcmc.model import Model
from mclib.mcmc.population import Population
from mclib.sampling.mixture import Mixture, joined

MOST_POINTS, FITTED = 20_000, 3000
PEAKS, RESCUE = 10, 0.3  # so many possible modes share this part of the copies


def learn(model: Model, run: Run) -> tuple[Mixture, float]:
    """Return a mixture q near the posterior, and the variance there of log(posterior / q)."""
    # Tempering needs more steps in more dimensions, so each point is allowed more evaluations.
    size = min(int(run.n / (50 * math.sqrt(model.dim))), MOST_POINTS)
    if size < (least := 20 * (model.dim + 1)):
        raise ValueError(
            f"n must be at least {math.ceil(least * 50 * math.sqrt(model.dim)):,} for a prior with "
            f"{model.dim} coordinate(s), but it is {run.n:,}. Raise it."
        )
    rng = run.pilot(size)
    points = Population.at(model, None, model.draw(rng, size))
    if np.isneginf(points.gain).all():
        raise ValueError(
            f"loglik is -inf at all {size:,} points drawn from the prior. If it takes the log of a "
            "product, that may have underflowed: add the logs of the factors. Otherwise raise n, "
            "or use a prior that gives more weight to the values which the data allow."
        )
    # The first pass looks for modes. The second starts from what it found, and weighs them.
    _, fits = _temper(points, run, rng, reserve=run.n // 2, explore=True)
    found = joined([fits[-1], fits[len(fits) // 2], fits[0]], [0.85, 0.1, 0.05])
    points = Population.at(model, found, found.draw(run.pilot(size), size))
    points, fits = _temper(points, run, rng, reserve=run.n // 4, explore=False)
    run.doubts += model.map.rounded(model.map.x(points.y))
    best, whole = Mixture.fit(rng, points.y), Mixture.fit(rng, points.y, most=1)
    # The wider ones are a defence: they draw what the best fit has missed.
    wide = replace(best, factors=2 * best.factors)
    base = joined([best, wide, whole, found], [0.65, 0.1, 0.1, 0.15])
    # The last fit was made before the points moved, so it does not flatter them.
    return base, float(np.var(points.log_q + points.gain - fits[-1].logpdf(points.y)))


def _temper(
    points: Population, run: Run, rng: np.random.Generator, *, reserve: int, explore: bool
) -> tuple[Population, list[Mixture]]:
    """Raise β from 0 to 1: weight, resample, fit and move. Return the points, and every fit."""
    beta, fits, cost = 0.0, [Mixture.fit(rng, points.y[:FITTED])], 2 * len(points.y)
    while beta < 1 and (spare := run.left - reserve) >= cost:
        rise = _rise(points.gain, 1 - beta)
        beta = 1.0 if rise == 1 - beta else beta + rise
        weights = _shares(rise * points.gain)
        if explore:
            weights = _favour_the_rare(weights, points, beta, fits[-1])
        points = points.resampled(rng, weights)
        fits.append(Mixture.fit(rng, points.y[:FITTED]))
        # Nobody knows how many temperatures are to come, so each takes a share of what is left.
        for _ in range(min(max(spare // (12 * cost), 1), 3)):
            points = points.moved(rng, beta, fits[-1], stay=explore)
            run.spend(cost)
    if beta < 1 and not explore:
        run.doubts.append(
            "Budget too small: the pilot ran out of evaluations before it reached the posterior. "
            "Raise n, or use a narrower prior."
        )
    return points, fits


def _favour_the_rare(weights: Array, points: Population, beta: float, fit: Mixture) -> Array:
    """Return weights that give small modes more copies than their mass deserves.

    A narrow mode holds almost no mass until β is near 1, so plain tempering would lose it. A pilot
    need not be unbiased, and can keep such a mode alive.
    """
    members = fit.members(points.y)
    mass_of_own_part = (members @ weights) @ members
    weights = weights / np.sqrt(mass_of_own_part + 1e-300)  # halfway to equal parts
    weights *= (1 - RESCUE) / weights.sum()

    height = points.log_q + beta * points.gain
    high = np.argsort(-height)[: min(np.isfinite(height).sum() // 2 + 1, FITTED // 2)]
    peak = _peaks(points.y[high])
    weights[high] += RESCUE / PEAKS / np.bincount(peak)[peak]  # an equal share for each peak
    return weights


def _peaks(y: Array) -> NDArray[np.intp]:
    """Return the peak that each point belongs to, for points in order of falling density.

    Each point is linked to the nearest one above it. The longest links are cut, since they may
    cross from one mode to another.
    """
    z = (y - y[0]) / (np.abs(y - np.median(y, axis=0)).mean(axis=0) + 1e-150)
    squares = np.sum(z**2, axis=1)
    distances = squares[:, None] + squares - 2 * z @ z.T
    distances[~np.tri(len(z), k=-1, dtype=bool)] = np.inf
    above = distances.argmin(axis=1)
    cut = np.argsort(distances.min(axis=1))[-PEAKS:]
    above[cut] = cut
    while (above != above[above]).any():
        above = above[above]  # follow the links upwards, until each ends at a peak
    return np.asarray(above)


def _shares(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def _rise(gain: Array, most: float) -> float:
    """Return the rise in β at which the weights are worth half of the points."""
    from scipy.optimize import brentq  # slow to import

    below = gain[gain > -np.inf] - gain.max()

    def surplus(log_rise: float) -> float:
        weights = np.exp(math.exp(log_rise) * below)
        return float(weights.sum() ** 2 / (weights @ weights) - len(below) / 2)

    if surplus(math.log(most)) >= 0:
        return most
    return math.exp(brentq(surplus, -740, math.log(most), xtol=1e-3))
