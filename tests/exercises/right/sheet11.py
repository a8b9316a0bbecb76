"""Right answers to sheet 11 that come near a rule or a limit."""

import math

import numpy as np

from tests.exercises.wrong.sheet11 import hop, log_lighthouse, log_roots, two_bells, walk


def jackknife(rng, n):
    theta = rng.beta(10, 2, n)
    w = np.exp(-50 * (theta - 0.5) ** 2)
    left_out = (w @ theta - w * theta) / (w.sum() - w)
    return w @ theta / w.sum(), math.sqrt((n - 1) * left_out.var())


def log_weight(x):
    return log_roots(x) + x * x / (2 * 0.7**2) - math.log(math.cosh(3 * x / 0.7**2))


RIGHT = {
    "11.sceptic": [jackknife],
    "11.lighthouse": [lambda rng, n: walk(log_lighthouse, 2, 0.0)(rng, 2 * n)[::2]],
    "11.two_roots": [hop(two_bells(0.7), log_weight)],
}
