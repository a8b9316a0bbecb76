"""Model-labelled answers to sheet 3, written without sight of its checks or solutions."""

import copy
import itertools

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


wrong("03.crack", "leaves the increment as -10, outside 0 to 30")(lambda: (22, -10, 27))
wrong("03.crack", "finds c as 110 - 7 instead of 7 - 110")(lambda: (22, 10, 16))
wrong("03.crack", "reduces the next state modulo 30, since the states end at 30")(
    lambda: (22, 21, (22 * 20 + 21) % 30)
)
right("03.crack", "differences are multiplied by a; uses the inverse of 2; a NumPy array")(
    lambda: np.array([13 * 16, 7 - 5 * 13 * 16, 20 + 13 * 13 * 16]) % 31
)


def codes(u):
    x, y, z = np.reshape(u, (-1, 3)).T
    return 4 * (x < y) + 2 * (y < z) + 1 * (x < z)


def six(u):
    return np.bincount(codes(u), minlength=8)[[0, 2, 3, 4, 5, 7]]


@wrong("03.orders", "codes three comparisons as bits, and keeps the two impossible cells")
def orders_eight(u):
    mu = len(u) / 18
    return np.sum((np.bincount(codes(u), minlength=8) - mu) ** 2 / mu)


@wrong("03.orders", "finds the expected count by whole-number division")
def orders_floor(u):
    mu = len(u) // 3 // 6
    return np.sum((six(u) - mu) ** 2 / mu)


wrong("03.orders", "hands shares to stats.chisquare in place of counts")(
    lambda u: stats.chisquare(six(u) / (len(u) / 3)).statistic
)
right("03.orders", "three comparison bits, and the identity 6 sum(H**2)/n - n")(
    lambda u: 6 * float(np.sum(six(u) ** 2)) / (len(u) // 3) - len(u) // 3
)


@right("03.orders", "ranks within rows, matched against every permutation, then SciPy")
def orders_ranks(u):
    R = stats.rankdata(np.reshape(u, (-1, 3)), axis=1)
    return stats.chisquare([(R == p).all(1).sum() for p in itertools.permutations([1, 2, 3])])[0]


@wrong("03.connection", "gives the bus a copy of the generator, so the two times are tied")
def connection_copy(rng, n):
    other = copy.deepcopy(rng)
    return summary(rng.uniform(10, 30, n) < other.uniform(20, 28, n))


wrong("03.connection", "draws whole minutes, so that ties count as misses")(
    lambda rng, n: summary(rng.integers(10, 30, n) < rng.integers(20, 28, n))
)
wrong("03.connection", "leaves out the size for the bus, so one bus serves the whole run")(
    lambda rng, n: summary(rng.uniform(10, 30, n) < rng.uniform(20, 28))
)


@right("03.connection", "two child generators, seeded from the given one")
def connection_children(rng, n):
    train, bus = (np.random.default_rng(s) for s in rng.integers(2**63, size=2))
    return summary(train.uniform(10, 30, n) < bus.uniform(20, 28, n))


right("03.connection", "draws the bus with SciPy, and averages the train's CDF there")(
    lambda rng, n: summary(stats.uniform(10, 20).cdf(stats.uniform(20, 8).rvs(n, rng)))
)

wrong("03.backup", "gives the chance that both fail, not the conditional one")(
    lambda: (0.01 / 16807, 0.0)
)
wrong("03.backup", "takes the second test for the complement of the first")(
    lambda: (0.0595, 0.9405)
)
wrong("03.backup", "does not clip (top - 0.99)/top at zero")(
    lambda: (0.01 / 0.16807, (0.16807 - 0.99) / 0.16807)
)
right("03.backup", "counts the generator's states that fail the pump")(
    lambda: [
        float(f"{np.mean(t):.3g}")
        for u in [np.arange(1, 21475) * 16807 / (2**31 - 1)]
        for t in (u < 0.01, u > 0.99)
    ]
)


@wrong("03.jump", "halves k with int(k / 2), which loses digits above 2**53")
def jump_float(a, c, m, x, k):
    while k:
        if k % 2:
            x = (a * x + c) % m
        a, c, k = a * a % m, (a + 1) * c % m, int(k / 2)
    return x


@wrong("03.jump", "reduces k modulo m, as if every LCG had the period m")
def jump_period(a, c, m, x, k):
    return jump_recursive(a, c, m, x, k % m)


@wrong("03.jump", "sums the geometric series, but reduces modulo m before dividing by a - 1")
def jump_divide(a, c, m, x, k):
    A = pow(a, k, m)
    return (A * x + c * (k if a == 1 else (A - 1) // (a - 1))) % m


@right("03.jump", "recursion: one step if k is odd, then half as many double steps")
def jump_recursive(a, c, m, x, k):
    if k == 0:
        return x
    return jump_recursive(a * a % m, (a + 1) * c % m, m, (a * x + c) % m if k & 1 else x, k >> 1)


@right("03.jump", "the geometric series, with the power taken modulo m(a - 1)")
def jump_series(a, c, m, x, k):
    total = k if a == 1 else min(k, 1) if a == 0 else (pow(a, k, m * (a - 1)) - 1) // (a - 1)
    return (x + ((a - 1) * x + c) * total) % m


M = 8191


def full(a):
    return all(pow(a, 8190 // p, M) != 1 for p in (2, 3, 5, 7, 13))


def shortest(first=range(-20, 21), second=range(21)):
    """Return the least squared length of h, for every multiplier."""
    a, best = np.arange(M), np.full(M, M * M)
    for h1, h2 in itertools.product(first, second):
        if h1 or h2:
            r = (h1 * a + h2 * a * a) % M
            best = np.minimum(best, np.minimum(r, M - r) ** 2 + h1 * h1 + h2 * h2)
    return best


@wrong("03.multiplier", "tests the period only by a**8190 = 1, which holds for every a")
def multiplier_fermat():
    L = shortest()
    return next(a for a in range(2, M) if L[a] > 0.048**-2 and pow(a, 8190, M) == 1)


@wrong("03.multiplier", "looks only at pairs, with h2 = 0, and takes the best of those")
def multiplier_pairs():
    L = shortest(range(1, 100), [0])
    return max(filter(full, range(2, M)), key=L.__getitem__)


@wrong("03.multiplier", "tries only h1 >= 0 and h2 >= 0, thinking that signs do not matter")
def multiplier_signs():
    return max(filter(full, range(2, M)), key=shortest(range(21)).__getitem__)


@right("03.multiplier", "the very best primitive root, found by the factors of 8190")
def multiplier_best():
    return max(filter(full, range(2, M)), key=shortest().__getitem__)


@right("03.multiplier", "the largest that will do, as a NumPy integer")
def multiplier_last():
    return next(a for a in np.flatnonzero(shortest() > 0.048**-2)[::-1] if full(int(a)))
