"""Plausible wrong answers to sheet 10."""

import math

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

import mclib as mc
from tests.check.answers import summary


def digits_by_logarithm(i, base):
    count = int(math.log(i, base)) + 1 if i else 0
    return sum(i // base**k % base / base ** (k + 1) for k in range(count))


def digits_as_text(i, base):
    text = ""
    while i:
        i, text = i // base, text + str(i % base)
    return sum(int(d) / base**k for k, d in enumerate(text, 1))


def waits(rng, n, **options):
    return np.ptp(np.asfortranarray(qmc.Sobol(5, rng=rng, **options).random(n)), axis=1)


def one_seed(rng, n):
    seed = rng.integers(2**32)
    return summary([waits(seed, n // 2).mean() for _ in range(2)])


def spectrum(q, keep_pilot=False, spare=3 / 4):
    def estimate(rng, n, f):
        x = rng.random(n // 4)
        pilot = f(x)
        P = np.sqrt(np.bincount((64 * x).astype(int), pilot**2, minlength=64))
        P = 0.95 * P / P.sum() + 0.05 / 64
        b = np.repeat(np.arange(64), rng.multinomial(int(spare * n), P))
        T = f((b + rng.random(b.size)) / 64) / q(P[b])
        return summary(np.append(pilot, T) if keep_pilot else T)

    return estimate


def unclipped(rng, n):
    return summary(1 - 2 * np.sqrt(rng.random(n) * rng.random(n)))


def uncapped_on_sobol(rng, n):
    sets = [qmc.Sobol(2, rng=rng).random(n // 8) for _ in range(8)]
    return summary([np.mean(u[:, 1] ** 2 / (4 * u[:, 0])) for u in sets])


def plain(rng, n, f):
    return summary(f(rng.standard_normal((n, 8))))


def sobol_alone(rng, n, f):
    return summary([f(ndtri(qmc.Sobol(8, rng=rng).random(n // 4))).mean() for _ in range(4)])


# Every exercise by its name, which must not change: answers, and words that each must be told.
WRONG = {
    "10.new_edges": [
        (lambda: (0.472, 0.58, 0.67), "not proportional to the sums"),
        (lambda: (0.1, 0.4, 0.9), "its inverse"),
    ],
    "10.radical_inverse": [
        (lambda i, base: i / base ** len(np.base_repr(i, base)), "not reversed"),
        (lambda i, base: float("0." + np.base_repr(i, base)[::-1]), "in base 10"),
        (digits_by_logarithm, "243 is a power of 3"),
        (digits_as_text, "above 10"),
    ],
    "10.friends": [
        (lambda rng, n: summary(waits(rng, n)), "as if they were independent"),
        (lambda rng, n: summary(waits(rng, n).reshape(8, -1).mean(axis=1)), "successive blocks"),
        (lambda rng, n: summary([waits(rng, n).mean() for _ in range(8)]), "32,768 points"),
        (lambda rng, n: summary(waits(None, n, scramble=False)), "without scramble=False"),
        (one_seed, "seem to be identical"),
    ],
    "10.spectrum": [
        (spectrum(lambda P: P), "needs its width"),
        (spectrum(lambda P: 1), "never dividing by q"),
        (spectrum(lambda P: 64 * P, keep_pilot=True), "pilot's noisy terms"),
        (spectrum(lambda P: 64 * P, spare=1), "The pilot counts"),
        (lambda rng, n, f: summary(f(rng.random(n))), "no more often near the line"),
        (lambda rng, n, f: mc.integrate(f, (0, 1), n, method="adaptive", rng=rng), "rules out"),
        (
            lambda rng, n, f: mc.integrate(f, (0, 1), n, method="lattice", rng=rng),
            "mclib's lattice",
        ),
        (
            lambda rng, n, f: mc.integrate(f, (0, 1), n, method="mixture", rng=rng),
            "mclib's mixture",
        ),
        (lambda rng, n, f: mc.integrate(f, (0, 1), n, method="auto", rng=rng), "mclib's auto"),
    ],
    "10.real_roots": [
        (unclipped, "sometimes negative"),
        (uncapped_on_sobol, "between 0 and 1"),
        (lambda rng, n: summary(rng.random(n) ** 2 / (4 * rng.random(n))), "between 0 and 1"),
    ],
    "10.hidden_direction": [
        (plain, "Learn the direction"),
        (sobol_alone, "Learn the direction"),
        (lambda rng, n, f: summary(rng.random(n)), "never call f"),
    ],
}
