"""Fit a mixture of normals to |g|, by way of |g|^β with β rising from 0 to 1.

Uniform points seldom hit a narrow peak, but they do hit the wide peak of |g|^β for a small β. Each
round draws from the last fit, raises β as far as the weights allow, finds the separate peaks, and
fits a normal to each by the EM algorithm. A sample's *worth* is its effective sample size.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.integration import peaks
from mclib.integration.adaptive import effective_size, tempered
from mclib.integration.integrand import Integrand, log_mean
from mclib.integration.mixture_map import MixtureMap
from mclib.integration.sobol_points import sobol_points
from mclib.integration.trial import trial_size
from mclib.sampling.mixture import Mixture, joined, parts_of

ROUNDS, PARTS, MOST_AXES = 24, 8, 32  # at most
FLAT = 0.25  # g needs no mixture if uniform points are worth this share of their number
KEEP = 0.3  # a rise in β must keep this share of the weights' worth
SCOUTS = 128  # the points of a round among which peaks are looked for
CLIMBERS = 6  # and those that climb in search of a lost one
CLOSE, BENT = 0.05, 0.3  # misfits from which a fit gets heavier tails, and more parts than peaks


@dataclass(frozen=True)
class Sample:
    """Points x that were drawn with the log density `log_q`, and the `heights` log |g(x)|."""

    x: Array
    log_q: Array
    heights: Array

    def log_weights(self, beta: float) -> Array:
        """Return the log weights that make this a sample from |g|^β, with the largest at 0."""
        logs = beta * self.heights - self.log_q
        return np.asarray(logs - logs.max())

    def misfit(self, fit: Mixture, beta: float) -> float:
        """Return the variance under |g|^β of the log of its ratio to the fit: ideally 0."""
        ratios = beta * self.heights - fit.logpdf(self.x)
        return float(np.cov(ratios, aweights=np.exp(self.log_weights(beta)), ddof=0))

    def worth(self, beta: float) -> float:
        """Return the effective sample size of those weights."""
        return effective_size(np.exp(self.log_weights(beta)))


def learn_mixture(g: Integrand, run: Run) -> MixtureMap | None:
    """Return a proposal for g, or None if g is flat, is hardly ever hit, or has too many axes."""
    size = trial_size(g, run)
    size = size if size <= 1024 else min(size // 2, 2**13)  # many small rounds beat a few large
    if g.dim > min(size // 16, MOST_AXES):
        return None
    heights = _Heights(g, run)
    # Two fifths of the points are kept for the estimate, however costly the last round is.
    reserve = run.left * 2 // 5 + size + 2 * peaks.cost(SCOUTS + 2 * PARTS, CLIMBERS, g.dim)
    fit: Mixture | None = None
    samples: list[Sample] = []
    beta, polish, misses, searches = 0.0, 0, 0, 3
    for _ in range(ROUNDS):
        if polish >= 3 or misses == 4 or run.left < reserve:
            break
        rng = run.pilot(0)
        if len((sample := _draw(heights, fit, rng, size)).x) <= g.dim + 1:
            misses += 1
            continue
        if fit is None and sample.worth(1) > FLAT * size:
            return None
        samples.append(sample)
        beta = _next_beta(sample, beta)
        fit = _fit(sample, beta, _summits(sample, beta, fit, heights), rng)
        if beta < 1 or sample.worth(1) < 2 * math.sqrt(size):
            continue
        polish += 2 if sample.worth(1) > 0.6 * size else 1  # a good fit needs fewer rounds
        if searches and (lost := _lost_peaks(fit, samples[0], heights)) is not None:
            fit, polish, searches = joined([fit, lost], [1, 0.1]), 0, searches - 1
        else:
            searches = 0
    return None if fit is None else _widened(fit, samples[-1])


class _Heights:
    """The function log |g|. Several integrals share one proposal, and each has an equal say."""

    def __init__(self, g: Integrand, run: Run) -> None:
        self.g, self.run, self.masses = g, run, np.zeros((1, 1))

    def __call__(self, x: Array) -> Array:
        """Return the heights at points that were not drawn, and may lie right on a singularity."""
        self.run.spend(len(x))
        return log_mean(np.fmax(self.g.lenient().log_sizes(x), -np.inf) - self.masses, axis=0)

    def drawn(self, x: Array, log_q: Array) -> Array:
        """Return the heights at random points, which also show the mass of each integral."""
        self.run.spend(len(x))
        logs = self.g.logs(x)
        self.masses = np.nan_to_num(log_mean(logs - log_q, axis=1)[:, None], neginf=0)
        return log_mean(logs - self.masses, axis=0)


def _draw(heights: _Heights, fit: Mixture | None, rng: np.random.Generator, size: int) -> Sample:
    """Return those of `size` points from the fit at which g is not 0."""
    [x], log_q = sobol_points(rng, size, heights.g.dim, size), np.zeros(size)
    if fit is not None:
        # A narrow peak has little mass until β is near 1. Nearly equal shares keep it alive.
        even = np.sqrt(fit.shares) + 0.3
        x, log_q = MixtureMap(replace(fit, shares=even, factors=1.05 * fit.factors)).draw(x)
    found = heights.drawn(x, log_q)
    return Sample(*(part[found > -np.inf] for part in (x, log_q, found)))


def _next_beta(sample: Sample, beta: float) -> float:
    """Return the highest β, up to 1, at which the weights keep enough of their worth."""
    least = KEEP * sample.worth(beta)
    if beta == 1 or sample.worth(1) >= least:
        return 1.0
    low, high = max(beta, 1e-30), 1.0
    while high > 1.05 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if sample.worth(middle) >= least else (low, middle)
    return low


def _summits(sample: Sample, beta: float, fit: Mixture | None, heights: _Heights) -> Array:
    """Return a high point on each peak, from the heaviest points, some others, and the last fit."""
    heaviest = np.argsort(sample.log_weights(beta))[-SCOUTS // 2 :]
    scouts = np.union1d(heaviest, np.linspace(0, len(sample.x) - 1, SCOUTS // 2).astype(np.intp))
    x, found = sample.x[scouts], sample.heights[scouts]
    if fit is not None:
        x, found = np.vstack([x, fit.means]), np.append(found, heights(fit.means))
    return peaks.summits(x, found, heights)[:PARTS]


def _lost_peaks(fit: Mixture, uniform: Sample, heights: _Heights) -> Mixture | None:
    """Climb from the uniform points that the fit explains worst. Return a part for each new peak.

    A narrow peak has almost no mass while β is small, so tempering can lose it. But its slopes
    cover much of the cube, and there g has fallen far less than the fit has.
    """
    tops, fitted_tops = heights(fit.means), fit.logpdf(fit.means)
    fall = np.maximum(tops.max() - uniform.heights, 0) + 5  # not near 0, even at a top
    starts = uniform.x[np.argsort((fitted_tops.max() - fit.logpdf(uniform.x)) / fall)[-CLIMBERS:]]
    x, found = peaks.climbed(starts, heights(starts), heights)
    summits = peaks.summits(np.vstack([fit.means, x]), np.append(tops, found), heights)
    # A summit is new if g stands much further above the fit there than at any known one.
    excess = heights(summits) - fit.logpdf(summits) - np.max(tops - fitted_tops)
    new = summits[excess > 2][:CLIMBERS]
    if len(new) == 0:
        return None
    return Mixture(np.ones(len(new)), new, fit.factors[[fit.shares.argmax()] * len(new)])


def _fit(sample: Sample, beta: float, summits: Array, rng: np.random.Generator) -> Mixture:
    """Fit a normal to each peak. If that leaves a poor fit, as on a bent ridge, add more."""
    weights = tempered(np.exp(sample.log_weights(beta)))
    fit = _em(sample.x, weights, summits)
    spare = min(PARTS, int(sample.worth(beta) / (8 * sample.x.shape[1]))) - len(summits)
    if spare <= 0 or sample.misfit(fit, beta) < BENT:
        return fit
    more = rng.choice(sample.x, spare, replace=False, p=weights / weights.sum())
    return _em(sample.x, weights, np.vstack([summits, more]))


def _em(x: Array, weights: Array, centres: Array) -> Mixture:
    """Give each point to the nearest centre. Then fit parts and share out the points in turn."""
    weights = weights * 1e200  # so that no part is dropped for being light
    members = peaks.squared_distances(x, centres).argmin(axis=1) == np.c_[: len(centres)]
    fit = parts_of(x, members * weights, math.inf)
    for _ in range(3 if len(centres) > 1 else 0):
        fit = parts_of(x, fit.members(x) * weights, math.inf)
    return fit


def _widened(fit: Mixture, sample: Sample) -> MixtureMap:
    """Return the fit with heavier tails than g's, so that the terms g/q die away smoothly."""
    # Widening costs a little on every axis, so it can be generous only where there are few.
    light = replace(fit, factors=fit.factors * (1 + min(2.4 / sample.x.shape[1] ** 2, 0.2)))
    heavy = joined([light, replace(fit, factors=2 * fit.factors)], [0.75, 0.25])
    misfit = sample.misfit(fit, 1)
    return MixtureMap(light if misfit < CLOSE else heavy, misfit)
