"""Right answers to sheet 6 that come near a rule or a limit."""

import numpy as np

from tests.exercises.wrong.sheet06 import two_bars


def one_count_if_empty(samples, edges):
    N, h, counts = len(samples), np.diff(edges), np.histogram(samples, edges)[0]
    theta = np.maximum(counts, 1) / N
    return counts / (N * h), np.sqrt(theta * (1 - theta) / N) / h


RIGHT = {
    "06.bars": [one_count_if_empty],
    "06.hidden": [lambda: (0.00826, 27_000)],
    "06.height": [two_bars(18), two_bars(48)],  # the narrowest and the widest that meet the target
}
