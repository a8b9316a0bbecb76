"""Model-labelled answers to sheet 3, written without sight of its checks or solutions."""

import itertools
import math
from collections import Counter

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


E = "03.crack"
right(E, "by hand")(lambda: (22, 21, 27))


@right(E, "by a modular inverse")
def crack_inverse():
    a = 13 * pow(2, -1, 31) % 31
    c = (7 - 5 * a) % 31
    return [a, c, (20 * a + c) % 31]


wrong(E, "divides 13 by 2 as real numbers")(lambda: (6.5, 5.5, 11.5))
wrong(E, "rounds 13/2 down to 6")(lambda: (6, 8, 4))
wrong(E, "does not reduce the next state")(lambda: (22, 21, 461))
wrong(E, "drops the sign of c = -103 before reducing")(lambda: (22, 10, 16))
wrong(E, "forgets c in the next state")(lambda: (22, 21, 6))

E = "03.orders"


def six(x, y, z):
    return np.array([np.sum((a < b) & (b < c)) for a, b, c in itertools.permutations([x, y, z])])


def counts(u):
    return six(*u.reshape(-1, 3).T)


def chi2(H, mu):
    return np.sum((H - mu) ** 2 / mu)


right(E, "six masks")(lambda u: chi2(counts(u), len(u) / 18))


@right(E, "a Counter of rankings")
def orders_counter(u):
    seen = Counter(tuple(sorted(range(3), key=lambda j: u[i + j])) for i in range(0, len(u), 3))
    mu = len(u) / 3 / 6
    return sum((seen[p] - mu) ** 2 / mu for p in itertools.permutations(range(3)))


@right(E, "codes from argsort, and stats.chisquare")
def orders_scipy(u):
    o = np.argsort(u.reshape(-1, 3), axis=1)
    return stats.chisquare(np.bincount(2 * o[:, 0] + (o[:, 1] > o[:, 2]), minlength=6)).statistic


wrong(E, "expects len(u)/6 in each cell")(lambda u: chi2(counts(u), len(u) / 6))
wrong(E, "reshape(3, -1) cuts thirds, not consecutive triples")(
    lambda u: chi2(six(*u.reshape(3, -1)), len(u) / 18)
)
wrong(E, "overlapping triples")(lambda u: chi2(six(u[:-2], u[1:-1], u[2:]), (len(u) - 2) / 6))
wrong(E, "rounds the expected count down with //")(lambda u: chi2(counts(u), len(u) // 3 // 6))


@wrong(E, "np.unique drops the empty cells")
def orders_unique(u):
    H = np.unique(np.argsort(u.reshape(-1, 3), axis=1), axis=0, return_counts=True)[1]
    return chi2(H, len(u) / 18)


E = "03.connection"


def catch(first, second, n):
    return summary(first.uniform(10, 30, n) < second.uniform(20, 28, n))


right(E, "draws both from rng")(lambda rng, n: catch(rng, rng, n))
right(E, "two spawned streams")(lambda rng, n: catch(*rng.spawn(2), n))


@right(E, "a loop over the days")
def connection_loop(rng, n):
    p = sum(10 + 20 * rng.random() < 20 + 8 * rng.random() for _ in range(n)) / n
    return p, math.sqrt(p * (1 - p) / n)


@wrong(E, "only deletes the 42, so a run cannot be repeated")
def connection_unseeded(rng, n):
    return catch(np.random.default_rng(), np.random.default_rng(), n)


@wrong(E, "one generator, but seeded with 42 inside the function")
def connection_fixed(rng, n):
    rng = np.random.default_rng(42)
    return catch(rng, rng, n)


@wrong(E, "takes one seed from rng and gives it to both the train and the bus")
def connection_shared(rng, n):
    seed = rng.integers(2**32)
    return catch(np.random.default_rng(seed), np.random.default_rng(seed), n)


@wrong(E, "seeds the train with 42 and the bus with 43, so every run is the same")
def connection_two_seeds(rng, n):
    return catch(np.random.default_rng(42), np.random.default_rng(43), n)


@wrong(E, "draws whole minutes with rng.integers")
def connection_integers(rng, n):
    return summary(rng.integers(10, 31, n) < rng.integers(20, 29, n))


E = "03.backup"
right(E, "formula")(lambda: (0.01 / (16807 * 1e-5), 0))
right(E, "three digits")(lambda: [0.0595, 0.0])
wrong(E, "assumes independence")(lambda: (0.01, 0.01))
wrong(E, "takes the two tests to be symmetric")(lambda: (0.0595, 0.0595))
wrong(E, "gives the joint chance, not the conditional")(lambda: (0.01 / 16807, 0))
wrong(E, "gives the largest next number as the chance")(lambda: (0.168, 0))
wrong(E, "takes the second test as the complement of the first")(lambda: (0.0595, 0.9405))

E = "03.jump"


@right(E, "doubles the rule")
def jump_doubling(a, c, m, x, k):
    while k:
        if k % 2:
            x = (a * x + c) % m
        a, c, k = a * a % m, (a * c + c) % m, k // 2
    return x


@right(E, "the geometric sum, modulo (a - 1) m")
def jump_closed(a, c, m, x, k):
    if a == 1:
        return (x + c * k) % m
    if a == 0:
        return c % m if k else x
    return (pow(a, k, m) * x + c * ((pow(a, k, (a - 1) * m) - 1) // (a - 1))) % m


@right(E, "recursion")
def jump_recursive(a, c, m, x, k):
    if k == 0:
        return x
    if k % 2:
        return jump_recursive(a, c, m, (a * x + c) % m, k - 1)
    return jump_recursive(a * a % m, c * (a + 1) % m, m, x, k // 2)


@wrong(E, "squares a before using it to update c")
def jump_order(a, c, m, x, k):
    while k:
        if k % 2:
            x = (a * x + c) % m
        a = a * a % m
        c = (a * c + c) % m
        k //= 2
    return x


@wrong(E, "halves k with int(k / 2), which loses digits above 2**53")
def jump_float(a, c, m, x, k):
    while k:
        if k % 2:
            x = (a * x + c) % m
        a, c, k = a * a % m, (a * c + c) % m, int(k / 2)
    return x


@wrong(E, "divides by a - 1 after reducing a**k modulo m")
def jump_division(a, c, m, x, k):
    A = pow(a, k, m)
    return (A * x + c * (k if a == 1 else (A - 1) // (a - 1))) % m


@wrong(E, "takes every step, so it never finishes for large k")
def jump_slow(a, c, m, x, k):
    for _ in range(k):
        x = (a * x + c) % m
    return x


@wrong(E, "reduces k modulo m, as if every LCG had period m")
def jump_period(a, c, m, x, k):
    return jump_doubling(a, c, m, x, k % m)


E = "03.multiplier"
M = 8191


def full(a):
    x, steps = a, 1
    while x != 1:
        x, steps = x * a % M, steps + 1
    return steps == M - 1


def search(low=-20, high=20, limit=0.048, period=full):
    h1, h2 = np.array([h for h in itertools.product(range(low, high + 1), repeat=2) if any(h)]).T
    for a in range(2, M):
        r = (h1 * a + h2 * a * a) % M
        h0 = np.minimum(r, M - r)
        if (h0**2 + h1**2 + h2**2).min() ** -0.5 < limit and period(a):
            return a


right(E, "searches for the first")(lambda: search())
right(E, "the best one, found in another cell")(lambda: 3256)


@right(E, "plain loops from the top down, period by prime factors")
def multiplier_loops():
    for a in range(M - 1, 1, -1):
        if any(pow(a, 8190 // p, M) == 1 for p in (2, 3, 5, 7, 13)):
            continue
        for h1, h2 in itertools.product(range(-20, 21), repeat=2):
            r = (h1 * a + h2 * a * a) % M
            if (h1 or h2) and 1 / math.hypot(min(r, M - r), h1, h2) >= 0.048:
                break
        else:
            return a


wrong(E, "never tests the period")(lambda: search(period=lambda a: True))
wrong(E, "tries only h1, h2 >= 0")(lambda: search(low=0))
wrong(E, "tries h1 and h2 only up to 10")(lambda: search(low=-10, high=10))
wrong(E, "rounds the target to 0.05; found 513, with gap 0.0487, in another cell")(lambda: 513)
wrong(E, "tests only that a**4095 is not 1 for the period")(
    lambda: search(period=lambda a: pow(a, 4095, M) != 1)
)
