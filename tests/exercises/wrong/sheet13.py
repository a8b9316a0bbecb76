"""Plausible wrong answers to sheet 13."""

import os
import zlib
from copy import deepcopy

import numpy as np
from numpy.random import PCG64, Generator, Philox, default_rng

from tests.check.answers import summary


def pool(squares):
    def merge(counts, means, errors):
        N, mean = counts.sum(), np.average(means, weights=counts)
        within = np.sum(errors**2 * counts * (counts - 1))
        return mean, np.sqrt(squares(within, counts, means, mean) / (N - 1) / N)

    return merge


def by_squares(within, counts, means, mean):
    return within + np.sum(counts * means**2) - counts.sum() * mean**2


def errors_as_deviations(counts, means, errors):
    merge = pool(lambda within, counts, means, mean: within + counts @ (means - mean) ** 2)
    return merge(counts, means, errors / np.sqrt(counts))


def areas(rng, n):
    (x1, x2, x3), (y1, y2, y3) = rng.random((2, 3, n))
    return np.abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1)) / 2


def on_worker(rng, n):
    return areas(deepcopy(rng), n)


def gather(streams, each):
    return summary(np.concatenate([on_worker(stream, each) for stream in streams]))


def moved_on(draws):
    def estimate(rng, n):
        terms = []
        for _ in range(8):
            terms.append(on_worker(rng, n // 8))
            rng.random(draws * n // 8)  # a triangle takes six
        return summary(np.concatenate(terms))

    return estimate


def by_arrival():
    numbers = {}
    return lambda seed, *job: default_rng([seed, numbers.setdefault(job, len(numbers))])


def per_game(log):
    T = np.nanmean(log, axis=1)
    return T.mean(), T.std(ddof=1) / np.sqrt(np.isfinite(log).sum())


# Every exercise by its name, which must not change: answers, and words that each must be told.
WRONG = {
    "13.clock": [
        (lambda: (3.46, 0.428), "five seeds"),
        (lambda: (1.55, 0.794), "do not count equally"),
        (lambda: (2, 0.683), "Use 1.96"),
        (lambda: (2, 0.836), "either side"),
    ],
    "13.best_team": [
        (lambda: (120, 120), "leaves out the overhead"),
        (lambda: (120, 60), "10 seconds"),
        (lambda: (120, 51.6), "one core has no overhead"),
    ],
    "13.pool": [
        (lambda counts, means, errors: (means.mean(), errors.mean()), "more terms"),
        (pool(lambda within, *_: within), "means differ"),
        (pool(by_squares), "sums of squares"),
        (errors_as_deviations, "not its standard deviation"),
    ],
    "13.triangles": [
        (lambda rng, n: gather([rng] * 8, n // 8), "the same seed in every worker"),
        (moved_on(5), "moved on too little"),
        (lambda rng, n: gather(map(default_rng, range(8)), n // 8), "reseeds inside"),
        (lambda rng, n: gather(default_rng().spawn(8), n // 8), "Spawn eight new generators"),
        (lambda rng, n: gather(rng.spawn(8), n // 64), "all eight workers"),
        (lambda rng, n: gather(rng.spawn(8), n), "share the n terms"),
        (lambda rng, n: summary(areas(rng, n)), "eight calls of on_worker"),
    ],
    "13.stream": [
        (lambda seed, i, j: default_rng([seed, i]), "only in the block"),
        (lambda *job: default_rng(abs(hash(str(job)))), "hash() of text"),
        (lambda *job: default_rng([*job, os.getpid()]), "number of the process"),
        (lambda *job: default_rng(zlib.crc32(str(job).encode())), "about 32 bits"),
        (by_arrival(), "as they arrive"),
        (lambda seed, i, j: Generator(PCG64([seed, i]).advance(10**4 * j)), "number 10,001 on"),
        (lambda seed, i, j: Generator(Philox([seed, i]).advance(10**9 * j)), "4,000,000,001"),
        (lambda seed, i, j: default_rng([seed, 1_000_003 * i + j]), "(0, 0, 1000003)"),
        (lambda seed, i, j: default_rng([seed, j]), "All three numbers"),
        (lambda seed, i, j: default_rng(seed + i + j), "Keep the three numbers apart"),
        (lambda seed, i, j: default_rng([seed, 1000 * i + j]), "(0, 0, 1000)"),
        (lambda seed, i, j: default_rng(seed).spawn(i + 1)[i].spawn(j + 1)[j], "earlier ones"),
        (lambda seed, i, j: default_rng(), "different streams"),
    ],
    "13.deadline": [
        (lambda log: summary(log[np.isfinite(log)]), "all the finished games"),
        (lambda log: summary(log.mean(axis=1)), "padding"),
        (lambda log: summary(log[:, 0]), "the target is 2.5"),
        (lambda log: summary(12 / np.isfinite(log).sum(axis=1)), "game that was lost"),
        (lambda log: summary(log[:, 1][np.isfinite(log[:, 1])]), "time that was left"),
        (lambda log: summary((3 + np.nanmean(log, axis=1)) / 2), "Use only the log"),
        (lambda log: summary(log[:, 0]), "n = 512 workers"),
        (per_game, "number of games"),
    ],
}
