"""Right answers to sheet 8 that come near a rule or a limit."""

import numpy as np

from tests.check.answers import summary
from tests.exercises.wrong.sheet08 import claims


def scaled_afterwards(rng, n):
    x = 4 * rng.exponential(size=n)
    return summary(4 * x**3 * np.exp(x / 4) / np.expm1(x))


def strong_pole(rng, n):
    x = rng.random(n) ** 2.5
    return summary(5 * x**0.6 / np.sqrt(x + x**3))


def by_rejection(rng, n):
    """Draw from exp(-5h) inside each ball, with about 70 random numbers for each pair."""
    h = np.empty(0)
    while len(h) < 2 * n:
        depth = rng.uniform(0, 2, 16 * n)
        h = np.append(
            h, depth[0.14 * rng.random(16 * n) < depth * (2 - depth) * np.exp(-5 * depth)]
        )
    h = h[: 2 * n].reshape(2, n)
    s = np.sqrt(h * (2 - h) * rng.random((2, n))) * np.exp(2j * np.pi * rng.random((2, n)))
    r = np.hypot(h.sum(axis=0), abs(s[0] - s[1]))
    mass = 4 * np.pi * (5 * np.cosh(5) - np.sinh(5)) * np.exp(-5) / 5**3
    return summary(mass**2 * np.exp(-5 * (r - h.sum(axis=0))) / r)


RIGHT = {
    "08.glow": [scaled_afterwards],
    "08.claims": [claims(10, hits_only=False)],
    "08.both_ends": [strong_pole],
    "08.touching": [by_rejection],
}
