"""Right answers to sheet 13 that come near a rule or a limit."""

import numpy as np
from numpy.random import MT19937, PCG64, Generator, Philox, default_rng

from tests.exercises.wrong.sheet13 import moved_on

SHARED = default_rng(1)  # moves on between calls, so the same log gives another error bar


def resampled(log):
    terms = np.nanmean(log, axis=1)
    return terms.mean(), SHARED.choice(terms, (50, len(terms))).mean(axis=1).std(ddof=1)


RIGHT = {
    "13.triangles": [moved_on(6)],
    "13.stream": [
        lambda *job: default_rng(hash(job) % 2**64),
        lambda *job: Generator(MT19937(job)),
        lambda seed, i, j: Generator(PCG64([seed, i]).jumped(j)),
        lambda seed, i, j: Generator(Philox(key=seed, counter=[0, 0, i, j])),
        lambda seed, i, j: default_rng((seed * (10**9 + 1) + i) * (10**9 + 1) + j),
    ],
    "13.deadline": [resampled],
}
