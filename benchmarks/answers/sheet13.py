"""Model-labelled answers to sheet 13, written without sight of its checks or solutions."""

import hashlib
import math
import pickle
from fractions import Fraction

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    T = np.asarray(T)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


# 1
E = "13.clock"


def covered(ratio):
    return ratio, 2 * stats.norm.cdf(1.96 / ratio) - 1


right(E, "with scipy")(lambda: covered(2))
right(E, "from a table")(lambda: [2.00, 0.673])
wrong(E, "treats the five streams as equally weighted")(lambda: covered((12 / 5) ** 0.5))
wrong(E, "gives the ratio of the variances")(lambda: covered(4))
wrong(E, "takes only one tail off")(lambda: (2, stats.norm.cdf(0.98)))
wrong(E, "treats the last three workers as sharing a seed")(lambda: covered((54 / 12) ** 0.5))
wrong(E, "gives the chance of missing the truth")(lambda: (2, 0.327))


# 2
E = "13.best_team"
right(E, "exact")(lambda: (120, 3600 / 70))
right(E, "three digits in a list")(lambda: [120.0, 51.4])
wrong(E, "leaves the 10 seconds out of the total")(lambda: (120, 60))
wrong(E, "leaves the wait for each worker out of the total")(lambda: (120, 90))
wrong(E, "charges the one core the overheads too")(lambda: (120, 3610.25 / 70))
wrong(E, "multiplies by 0.25 under the root instead of dividing")(lambda: (30, 3600 / 137.5))
wrong(E, "returns the time, not the speed-up")(lambda: (120, 70))


# 3
E = "13.pool"


def parts(counts, means, errors):
    n, m, e = [np.asarray(a, dtype=float) for a in (counts, means, errors)]
    return n, m, e, n.sum(), n @ m / n.sum()


@right(E, "squares within and between the workers")
def pool_vector(counts, means, errors):
    n, m, e, N, mean = parts(counts, means, errors)
    return mean, np.sqrt(np.sum(e**2 * n * (n - 1) + n * (m - mean) ** 2) / (N - 1) / N)


@right(E, "merges two at a time")
def pool_merge(counts, means, errors):
    N, mean, Q = 0, 0.0, 0.0
    for n, m, e in zip(counts, means, errors):
        n, gap = int(n), m - mean
        Q += e**2 * n * (n - 1) + gap**2 * N * n / (N + n)
        mean += gap * (n / (N + n))
        N += n
    return mean, math.sqrt(Q / (N - 1) / N)


@right(E, "raw sums of squares, in exact fractions")
def pool_fractions(counts, means, errors):
    N = total = squares = 0
    for n, m, e in zip(counts, means, errors):
        n, m, e = int(n), Fraction(float(m)), Fraction(float(e))
        N, total, squares = N + n, total + n * m, squares + e * e * n * (n - 1) + n * m * m
    return float(total / N), math.sqrt((squares - total**2 / N) / (N - 1) / N)


@wrong(E, "leaves out the squares between the workers")
def pool_within(counts, means, errors):
    n, m, e, N, mean = parts(counts, means, errors)
    return mean, np.sqrt(np.sum(e**2 * n * (n - 1)) / (N - 1) / N)


@wrong(E, "subtracts raw sums of squares, which cancel near 1e9")
def pool_raw(counts, means, errors):
    n, m, e, N, mean = parts(counts, means, errors)
    return mean, np.sqrt((np.sum(e**2 * n * (n - 1) + n * m**2) - N * mean**2) / (N - 1) / N)


@wrong(E, "recovers Q with n, not n - 1")
def pool_n(counts, means, errors):
    n, m, e, N, mean = parts(counts, means, errors)
    return mean, np.sqrt(np.sum(e**2 * n * n + n * (m - mean) ** 2) / (N - 1) / N)


@wrong(E, "weights the workers by inverse variance")
def pool_inverse(counts, means, errors):
    w = 1 / np.asarray(errors) ** 2
    return np.average(means, weights=w), 1 / np.sqrt(w.sum())


@wrong(E, "treats the standard errors as standard deviations")
def pool_sd(counts, means, errors):
    n, m, e, N, mean = parts(counts, means, errors)
    return mean, np.sqrt(np.sum(e**2 * (n - 1) + n * (m - mean) ** 2) / (N - 1) / N)


# 4
E = "13.triangles"


def areas(rng, n):
    (x1, x2, x3), (y1, y2, y3) = rng.random((2, 3, n))
    return np.abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1)) / 2


def on_worker(rng, n):
    return areas(pickle.loads(pickle.dumps(rng)), n)


def gather(streams, n):
    return summary(np.concatenate([on_worker(s, n // 8) for s in streams]))


right(E, "spawn")(lambda rng, n: gather(rng.spawn(8), n))


@right(E, "draws a seed for each worker, and keeps a list")
def triangles_seeds(rng, n):
    terms = []
    for _ in range(8):
        terms.extend(on_worker(np.random.default_rng(rng.integers(2**63)), n // 8))
    return summary(terms)


@right(E, "labels the workers under one drawn seed, and combines their errors")
def triangles_labels(rng, n):
    seed = int(rng.integers(2**63))
    reports = [summary(on_worker(np.random.default_rng([seed, j]), n // 8)) for j in range(8)]
    means, errors = np.transpose(reports)
    return means.mean(), np.linalg.norm(errors) / 8


wrong(E, "seeds the workers 0 to 7, so rng decides nothing")(
    lambda rng, n: gather([np.random.default_rng(j) for j in range(8)], n)
)
wrong(E, "gives the workers unseeded generators, so the run cannot be repeated")(
    lambda rng, n: gather([np.random.default_rng() for _ in range(8)], n)
)
wrong(E, "spawns one child and sends it to all eight")(lambda rng, n: gather(rng.spawn(1) * 8, n))


@wrong(E, "draws one number between the calls, so the workers' streams overlap")
def triangles_nudge(rng, n):
    blocks = []
    for _ in range(8):
        blocks.append(on_worker(rng, n // 8))
        rng.random()
    return summary(np.concatenate(blocks))


@wrong(E, "keeps the copies and widens the error bar: only n/8 independent terms")
def triangles_widen(rng, n):
    mean, error = gather([rng] * 8, n)
    return mean, error * np.sqrt(8)


# 5
E = "13.stream"


@right(E, "a spawn key")
def stream_key(seed, experiment, block):
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(experiment, block)))


@right(E, "a list of three numbers as the seed")
def stream_list(seed, experiment, block):
    return np.random.default_rng([seed, experiment, block])


@right(E, "SHA-256 of a label with separators")
def stream_digest(seed, experiment, block):
    digest = hashlib.sha256(f"{seed}/{experiment}/{block}".encode()).digest()
    return np.random.Generator(np.random.Philox(int.from_bytes(digest, "big")))


@wrong(E, "packs the numbers with multipliers too small for their range")
def stream_packed(seed, experiment, block):
    return np.random.default_rng(int(seed) * 10**12 + int(experiment) * 10**6 + int(block))


@wrong(E, "joins the digits with no separator")
def stream_joined(seed, experiment, block):
    return np.random.default_rng(int(f"{seed}{experiment}{block}"))


@wrong(E, "adds the experiment to the seed")
def stream_added(seed, experiment, block):
    return np.random.default_rng(np.random.SeedSequence(seed + experiment, spawn_key=(block,)))


@wrong(E, "hashes a string, which Python salts differently in every process")
def stream_hash(seed, experiment, block):
    return np.random.default_rng(abs(hash(f"{seed}-{experiment}-{block}")))


@wrong(E, "advances one stream by the block number, so blocks overlap")
def stream_advanced(seed, experiment, block):
    return np.random.Generator(np.random.PCG64([seed, experiment]).advance(int(block)))


# 6
E = "13.deadline"
right(E, "the mean of each row")(lambda log: summary(np.nanmean(log, axis=1)))


@right(E, "a loop over the workers")
def deadline_loop(log):
    rows = [[x for x in row if not math.isnan(x)] for row in np.asarray(log).tolist()]
    return summary([sum(row) / len(row) for row in rows])


@right(E, "masked arrays and scipy's sem")
def deadline_masked(log):
    T = np.ma.masked_invalid(log).mean(axis=1).compressed()
    return float(T.mean()), float(stats.sem(T))


wrong(E, "the first games only: unbiased, but misses the target")(lambda log: summary(log[:, 0]))
wrong(E, "the first two columns, though long second games are lost")(
    lambda log: summary(log[:, :2][~np.isnan(log[:, :2])])
)
wrong(E, "divides the deadline by each worker's number of games")(
    lambda log: summary(12 / np.sum(~np.isnan(log), axis=1))
)


@wrong(E, "divides the spread of the row means by the root of the number of games")
def deadline_bar(log):
    T = np.nanmean(log, axis=1)
    return T.mean(), T.std(ddof=1) / np.sqrt(np.sum(~np.isnan(log)))


@wrong(E, "drops each worker's last finished game, unless it is the only one, and pools the rest")
def deadline_drop(log):
    keep = np.maximum(np.sum(~np.isnan(log), axis=1) - 1, 1)
    return summary(log[np.arange(log.shape[1]) < keep[:, None]])
