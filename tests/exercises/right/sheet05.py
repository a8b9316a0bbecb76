"""Right answers to sheet 5 that come near a rule or a limit."""

import numpy as np
from scipy import stats

from tests.check.answers import rejection
from tests.exercises.wrong.sheet05 import box, speeds, tail


def two_chances(rng, n):
    x, (u, v) = rng.uniform(-1, 1, 3 * n), rng.random((2, 3 * n))
    return x[(u < 1 / 2) | (v < x**2)][:n]


def spare_trials(rng, n):
    t = rng.exponential(1 / 4, 10 * n)
    return 4 + t[rng.random(10 * n) < np.exp(-(t**2) / 2)][:n]


def coarse_squeeze(rng, n, curve, m=100):
    heights, samples = curve(np.linspace(0, 1, m + 1)), np.empty(0)
    while (missing := n - len(samples)) > 0:
        cell = rng.choice(m, missing, p=heights[:-1] / heights[:-1].sum())
        x, y = (cell + rng.random(missing)) / m, heights[cell] * rng.random(missing)
        hit = y < heights[cell + 1]
        hit[~hit] = y[~hit] < curve(x[~hit])
        samples = np.append(samples, x[hit])
    return samples


RIGHT = {
    "05.sky": [box(2), two_chances],
    "05.speeds": [
        speeds(lambda x: 3.999 * np.exp(-x)),  # a maximum found on a grid
        rejection(
            lambda rng, n: stats.expon.ppf(rng.random(n)),
            lambda x: x**2 * np.exp(x - x**2 / 2) / 4,
        ),
    ],
    "05.tail": [
        spare_trials,
        tail(1 / 2.2, lambda x: np.exp(2.2 * (x - 4) + 8 - x**2 / 2)),  # accepts 52%
        lambda rng, n: rng.choice(
            tail(1 / 4, lambda x: np.exp(-((x - 4) ** 2) / 2))(rng, 3 * n), n, replace=False
        ),
        lambda rng, n: stats.norm.isf(stats.norm.sf(4) * (1 - rng.random(n))),
    ],
    "05.thrifty": [coarse_squeeze],
}
