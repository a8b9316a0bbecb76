"""Right answers to sheet 1 that come near a rule or a limit."""

import numpy as np

from tests.check.answers import summary

RIGHT = {
    "01.plate": [lambda rng, n: summary(4 * (1 - rng.random(n) ** 4) ** (1 / 4))],
    "01.buffon": [lambda rng, n: summary(np.sin(rng.uniform(0, np.pi / 2, n)))],
}
