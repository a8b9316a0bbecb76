"""Model-labelled answers to sheet 13, written without sight of its checks or solutions."""

import hashlib
import pickle
from fractions import Fraction
from functools import partial as P

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


e = "13.clock"
wrong(e, "treats the five distinct blocks as equally weighted")(lambda: (1.549, 0.794))
wrong(e, "lets the last three workers share one seed")(lambda: (2.121, 0.644))
wrong(e, "takes off only one tail")(lambda: (2, 0.836))
right(e, "the coverage by erf")(lambda: [48**0.5 / 12**0.5, special.erf(0.98 / 2**0.5)])

e = "13.best_team"
wrong(e, "charges the 10 seconds for each worker too")(lambda: (19, 9.37))
wrong(e, "enters the hour as 60 beside times in seconds")(lambda: (15.5, 3.38))
wrong(e, "adds the 0.25 seconds only once in the speed-up")(lambda: (120, 3600 / 40.25))
right(e, "tries every whole K")(
    lambda: max(((K, 3600 / (10 + K / 4 + 3600 / K)) for K in range(1, 999)), key=lambda r: r[1])
)


def pooler(slip):
    def pool(counts, means, errors):
        n, m, s = (np.asarray(a, float) for a in (counts, means, errors))
        N = n.sum()
        mean = n @ m / N
        within = (s * s * n * (n - 1)).sum()
        between = n @ (m - (m.mean() if slip == "centre" else mean)) ** 2
        if slip == "pairs":
            between = n @ (m[:, None] - m) ** 2 @ n / (2 * N)
        if slip == "size":
            between = (n - 1) @ (m - mean) ** 2
        return mean, np.sqrt((within + between) / (N - (len(n) if slip == "dof" else 1)) / N)

    return pool


e = "13.pool"
wrong(e, "measures the workers' spread from the unweighted mean of means")(pooler("centre"))
wrong(e, "weights the between-worker squares by n_j - 1")(pooler("size"))
wrong(e, "divides by N - K, as for a pooled variance")(pooler("dof"))
right(e, "the between part from pairwise differences of the means")(pooler("pairs"))


@right(e, "raw sums of squares, made safe by exact fractions")
def pool_fractions(counts, means, errors):
    rows = [
        (int(n), Fraction(float(m)), Fraction(float(s))) for n, m, s in zip(counts, means, errors)
    ]
    N, S = sum(r[0] for r in rows), sum(n * m for n, m, _ in rows)
    SS = sum(n * (n - 1) * s * s + n * m * m for n, m, s in rows)
    return float(S / N), float((SS - S * S / N) / (N * (N - 1))) ** 0.5


def areas(rng, n):
    (x1, x2, x3), (y1, y2, y3) = rng.random((2, 3, n))
    return np.abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1)) / 2


def on_worker(rng, n):
    return areas(pickle.loads(pickle.dumps(rng)), n)


def triangles(rng, n, slip):
    T = []
    for _ in range(8):
        g = rng
        if slip == "small":
            g = np.random.default_rng(rng.integers(10))
        if slip == "jump":
            g = np.random.Generator(rng.bit_generator.jumped())
        if slip == "philox":
            g = np.random.Generator(np.random.Philox(key=int.from_bytes(rng.bytes(16), "big")))
        T.append(on_worker(g, n // 8))
        if slip == "nudge":
            rng.random()
        if slip == "burn":
            rng.random(6 * (n // 8))
    return ms(np.concatenate(T))


e = "13.triangles"
wrong(e, "moves rng on by one draw between workers: streams overlap")(P(triangles, slip="nudge"))
wrong(e, "seeds each worker with rng.integers(10), so seeds collide")(P(triangles, slip="small"))
wrong(e, "jumped() returns a copy, so every worker gets the same jump")(P(triangles, slip="jump"))
right(e, "after each call, discards just the numbers that it used")(P(triangles, slip="burn"))
right(e, "a Philox generator for each worker, keyed by bytes of rng")(P(triangles, slip="philox"))

e = "13.stream"
wrong(e, "joins the digits with no separator, so (1, 23) meets (12, 3)")(
    lambda seed, experiment, block: np.random.default_rng(int(f"{seed}{experiment}{block}"))
)
wrong(e, "hashes a string with hash(), which differs from process to process")(
    lambda seed, experiment, block: np.random.default_rng(abs(hash(f"{seed}-{experiment}-{block}")))
)
wrong(e, "advances by block draws, so the blocks are shifted copies")(
    lambda seed, experiment, block: np.random.Generator(
        np.random.PCG64([seed, experiment]).advance(int(block))
    )
)
right(e, "SHA-256 of the three numbers with separators")(
    lambda seed, experiment, block: np.random.default_rng(
        int(hashlib.sha256(f"{seed}/{experiment}/{block}".encode()).hexdigest(), 16)
    )
)
right(e, "packs the three numbers without overlap into a Philox key")(
    lambda seed, experiment, block: np.random.Generator(
        np.random.Philox(key=int(seed) << 80 | int(experiment) << 40 | int(block))
    )
)

e = "13.deadline"
wrong(e, "averages only the first two games: unbiased, but 2.66 misses the target")(
    lambda log: ms(np.nanmean(log[:, :2], axis=1))
)
wrong(e, "right row means, but the error divides by the root of the number of games")(
    lambda log: (
        np.nanmean(log, axis=1).mean(),
        np.nanmean(log, axis=1).std(ddof=1) / np.sqrt(np.isfinite(log).sum()),
    )
)
wrong(e, "divides the 12 minutes by each worker's count of games")(
    lambda log: ms(12 / np.isfinite(log).sum(axis=1))
)


@right(e, "groups the workers by their count of games")
def deadline_groups(log):
    k = np.isfinite(log).sum(axis=1)
    return ms(np.concatenate([log[k == j, :j].mean(axis=1) for j in np.unique(k)]))


@right(e, "a flat list of games, each weighted by one over its worker's count")
def deadline_weights(log):
    who, when = np.nonzero(~np.isnan(log))
    T = np.bincount(who, log[who, when] / np.bincount(who)[who])
    return float(T.mean()), float(stats.sem(T))
