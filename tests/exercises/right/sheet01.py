"""Right answers to sheet 1 that come near a rule or a limit."""

import numpy as np

from tests.check.answers import summary


def needle_in_degrees(rng, n):
    y = rng.uniform(0, 90, n)
    return summary(np.floor(y) != np.floor(y + np.sin(np.radians(rng.uniform(0, 360, n)))))


def compares_with_pi(rng, n):
    value, error = summary(3 / np.sqrt(1 - rng.uniform(0, 1 / 2, n) ** 2))
    print("off by", value - np.pi)
    assert abs(value - np.pi) < 8 * error
    return value, error


RIGHT = {
    "01.plate": [
        lambda rng, n: summary(4 * (1 - rng.random(n) ** 4) ** (1 / 4)),
        lambda rng, n: summary(4 * (np.sum(rng.random((2, n)) ** 4, axis=0) < 1)),
    ],
    "01.buffon": [lambda rng, n: summary(np.sin(rng.uniform(0, np.pi / 2, n))), needle_in_degrees],
    "01.stick": [lambda rng, n: summary(1 / 2 - abs(rng.random(n) - 1 / 2))],
    "01.better_pi": [compares_with_pi],
}
