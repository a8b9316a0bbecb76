"""Right answers to sheet 10 that come near a rule or a limit."""

import numpy as np
from scipy import stats

import mclib as mc
from tests.check.answers import summary


def shifted(rng, n):
    points = stats.qmc.Sobol(5, scramble=False).random(n // 8)
    return summary([np.ptp((points + rng.random(5)) % 1, axis=1).mean() for _ in range(8)])


def by_mclib(rng, n, f):
    x = rng.random(n // 2)
    P = np.sqrt(np.bincount((64 * x).astype(int), f(x) ** 2, minlength=64))
    q = stats.rv_histogram((P / P.sum() + 0.5 / 64, np.linspace(0, 1, 65)), density=False)
    return mc.importance(f, q, n // 2, rng=rng)


def by_text(i, base):
    digits = np.base_repr(i, base)
    return int(digits[::-1], base) / base ** len(digits)


RIGHT = {"10.radical_inverse": [by_text], "10.friends": [shifted], "10.spectrum": [by_mclib]}
