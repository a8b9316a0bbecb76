"""Right answers to sheet 2 that come near a rule or a limit."""

import numpy as np
from scipy import stats

from tests.check.answers import summary


def from_the_upper_end(T, level):
    _, high = stats.t.interval(level, len(T) - 1, T.mean(), stats.sem(T))
    return T.mean(), high - T.mean()


def binomial_darts(rng, n):
    share = rng.binomial(10, 1 / 3, n) / 10
    return summary(abs(share - 1 / 3) <= 1.96 * np.sqrt(share * (1 - share) / 9))


def windows_with_covariances(rng, n):
    u = rng.random(n + 4)
    T = np.max([u[i : i + n] for i in range(5)], axis=0)
    D = T - T.mean()
    return T.mean(), np.sqrt(D @ D + 2 * sum(D[j:] @ D[:-j] for j in range(1, 5))) / n


RIGHT = {
    "02.interval": [from_the_upper_end],
    "02.ten_darts": [binomial_darts],
    "02.best_of_five": [lambda rng, n: summary(rng.random(n) ** (1 / 5)), windows_with_covariances],
    "02.no_crash": [lambda: (0.001, 3e6)],
    "02.lamp": [lambda spots: np.sort(spots)[165:335].mean()],
}
