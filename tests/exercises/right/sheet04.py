"""Right answers to sheet 4 that come near a rule or a limit."""

import numpy as np
from scipy import stats


def chords(rng, n):
    """Its x is a number that was drawn, as a dart's is, but no point is thrown away."""
    x = 4 * rng.beta(3 / 2, 3 / 2, n) - 2
    return np.column_stack([x, np.sqrt(4 - x**2) * rng.uniform(-1, 1, n)])


def degrees_converted(rng, n):
    R, phi = 2 * rng.random((2, n)).max(axis=0), np.radians(rng.uniform(0, 360, n))
    return np.column_stack([R * np.cos(phi), R * np.sin(phi)])


RIGHT = {
    "04.pond": [chords, degrees_converted],
    "04.first_six": [
        lambda rng, n: np.ceil(rng.exponential(1 / np.log(6 / 5), n)),
        lambda rng, n: stats.geom.ppf(stats.uniform.rvs(size=n, random_state=rng), 1 / 6),
    ],
}
