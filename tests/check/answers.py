"""Correct and faulty answers, shared by the tests and by benchmarks/checks.py."""

import math
from functools import partial

import numpy as np
from scipy import signal, stats
from scipy.stats import qmc

import mclib as mc
from mclib import check
from mclib.check.sheets.programs import rejection, summary

E = math.e - 1  # the integral of exp on [0, 1]


def plain(rng, n):
    return summary(np.exp(rng.random(n)))


def antithetic(rng, n):
    u = rng.random(n // 2)
    return summary((np.exp(u) + np.exp(1 - u)) / 2)


def stratified(rng, n):
    y = np.exp((np.arange(n // 2) + rng.random((2, n // 2))) / (n // 2))
    return y.mean(), np.sqrt(y.var(axis=0, ddof=1).sum() / 2) / (n // 2)


def sobol(rng, n):
    return summary([np.exp(qmc.Sobol(1, bits=53, rng=rng).random(n // 4)).mean() for _ in range(4)])


def zero_variance(rng, n):
    x = np.log1p(E * rng.random(n))
    return summary(np.exp(x) / (np.exp(x) / E))


def self_normalised(rng, n):
    x = 2 * rng.normal(size=n)
    w = np.exp(-3 * x**2 / 8)
    value = np.sum(w * x**2) / w.sum()
    return value, np.sqrt(np.sum((w * (x**2 - value)) ** 2)) / w.sum()


def looped(rng, n):
    terms = []
    for _ in range(n):
        x = rng.random()
        terms.append(math.exp(x))
    return summary(terms)


def metropolis(logp, start=0.5, step=2.4, keep_all=True, log=math.log):
    def walk(rng, n):
        x, draws = start, []
        while len(draws) < n:
            y = x + step * rng.normal()
            if log(rng.random()) < logp(y) - logp(x):
                x = y
            elif not keep_all:
                continue
            draws.append(x)
        return draws

    return walk


def log_normal(x):
    return -x * x / 2


def ball(rng, n, power=1 / 3):
    z = rng.normal(size=(n, 3))
    return z / np.linalg.norm(z, axis=1, keepdims=True) * rng.random((n, 1)) ** power


BALL = {
    "the radius": (lambda x: np.linalg.norm(x, axis=1), stats.powerlaw(3)),
    "the first coordinate": (lambda x: x[:, 0], stats.beta(2, 2, loc=-1, scale=2)),
}


def sampler(fn, law):
    return partial(check.sampler, fn, law)


def estimator(fn, exact, **options):
    return partial(check.estimator, fn, exact, **options)


CORRECT = {
    "sampler: normal": sampler(lambda rng, n: rng.normal(size=n), stats.norm()),
    "sampler: inversion": sampler(lambda rng, n: -np.log1p(-rng.random(n)), stats.expon()),
    "sampler: SciPy, Cauchy": sampler(
        lambda rng, n: stats.cauchy.rvs(size=n, random_state=rng), stats.cauchy()
    ),
    "sampler: rejection": sampler(
        rejection(lambda rng, n: rng.random(n), lambda x: 4 * x * (1 - x)), stats.beta(2, 2)
    ),
    "sampler: single precision": sampler(lambda rng, n: rng.random(n, "f"), stats.uniform()),
    "sampler: Poisson": sampler(lambda rng, n: rng.poisson(3, n), stats.poisson(3)),
    "sampler: loop": sampler(lambda rng, n: [rng.random() for _ in range(n)], stats.uniform()),
    "points: ball": partial(check.points, ball, 3, BALL),
    "estimator: plain": estimator(plain, E),
    "estimator: on its variance target": estimator(plain, E, variance=(math.e**2 - 1) / 2 - E**2),
    "estimator: antithetic": estimator(antithetic, E),
    "estimator: stratified": estimator(stratified, E),
    "estimator: Sobol replicates": estimator(sobol, E),
    "estimator: zero variance": estimator(zero_variance, E),
    "estimator: self-normalised": estimator(self_normalised, 1),
    "estimator: four hits a run": estimator(lambda rng, n: summary(rng.random(n) < 1e-3), 1e-3),
    "estimator: heavy tail": estimator(lambda rng, n: summary(rng.random(n) ** -0.4), 1 / 0.6),
    "estimator: mclib": estimator(lambda rng, n: mc.integrate(np.exp, (0, 1), n, rng=rng), E),
    "estimator: loop": estimator(looped, E),
    "chain: Metropolis": partial(check.chain, metropolis(log_normal), stats.norm()),
    "chain: slow mixing": partial(
        check.chain,
        lambda rng, n: signal.lfilter([math.sqrt(1 - 0.99**2)], [1, -0.99], rng.normal(size=n)),
        stats.norm(),
    ),
}

SUBTLY_WRONG = {
    "sampler: shifted by 1% of σ": sampler(lambda rng, n: rng.normal(0.01, 1, n), stats.norm()),
    "sampler: mean 1% high": sampler(lambda rng, n: rng.exponential(1.01, n), stats.expon()),
    "sampler: 5% too wide": sampler(lambda rng, n: rng.normal(0, 1.05, n), stats.norm()),
    "estimator: 1% bias": estimator(plain, E / 1.01),
    "estimator: 1% bias, σ twice the mean": estimator(
        lambda rng, n: summary(rng.random(n) < 0.202), 0.2
    ),
    "estimator: 1% bias, loop": estimator(looped, E / 1.01),
    "estimator: 5% too large": estimator(lambda rng, n: 1.05 * np.array(plain(rng, n)), E),
    "estimator: error bar √2 too wide": estimator(
        lambda rng, n: plain(rng, n) * np.sqrt([1, 2]), E
    ),
    "estimator: error bar 20% too wide": estimator(
        lambda rng, n: plain(rng, n) * np.array([1, 1.2]), E
    ),
    "sampler: envelope 5% too low": sampler(
        rejection(lambda rng, n: rng.uniform(-1, 1, n), lambda x: (1 + x**2) / 1.9),
        check.Law(lambda x: (4 + 3 * x + x**3) / 8, (-1, 1)),
    ),
    "chain: 5% too wide": partial(check.chain, metropolis(log_normal), stats.norm(0, 1 / 1.05)),
    "chain: accepted moves only": partial(
        check.chain, metropolis(log_normal, keep_all=False), stats.norm()
    ),
}
