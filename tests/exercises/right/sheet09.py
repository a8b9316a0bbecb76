"""Right answers to sheet 9 that come near a rule or a limit."""

import numpy as np
from scipy.special import expit
from scipy.stats import qmc

from tests.check.answers import summary
from tests.exercises.wrong.sheet09 import late


def box_muller(rng, n):
    u, v = rng.random((2, n // 2))
    z = np.sqrt(-2 * np.log1p(-u)) * np.cos(2 * np.pi * v)
    return summary((expit(1 + z) + expit(1 - z)) / 2)


def sobol(rng, n):
    return summary([late(qmc.Sobol(1, bits=53, rng=rng).random(n // 16)).mean() for _ in range(16)])


RIGHT = {"09.patients": [box_muller], "09.project": [sobol]}
