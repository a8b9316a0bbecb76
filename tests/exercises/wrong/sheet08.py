"""Plausible wrong answers to sheet 8."""

import numpy as np

import mclib as mc
from tests.check.answers import summary


def ready_made(f, method):
    return lambda rng, n: mc.integrate(f, (0, np.inf), n, method=method, rng=rng)


def glow(q, scale=4):
    def estimate(rng, n):
        x = rng.exponential(scale, n)
        return summary(x**3 / np.expm1(x) / q(x))

    return estimate


def claims(factors, hits_only):
    def estimate(rng, n):
        total = rng.gamma(10, 2.5, n)
        w = 2.5**factors * np.exp(-0.6 * total)
        return summary(w[total > 25] if hits_only else w * (total > 25))

    return estimate


def error_of_hits(rng, n):
    total = rng.gamma(10, 2.5, n)
    T = 2.5**10 * np.exp(-0.6 * total[total > 25])
    return T.sum() / n, T.std(ddof=1) / np.sqrt(len(T))


def cauchy(rng, n):
    x = np.tan(np.pi / 2 * rng.random(n))
    return summary(np.pi / 2 * (1 + x**2) / np.sqrt(x + x**3))


def weak_pole(rng, n):
    """Draw with density like x^(-0.4) near 0, so that the variance is small but the terms grow."""
    x = rng.random(n) ** (1 / 0.6)
    return summary(2 * x**0.4 / (0.6 * np.sqrt(x + x**3)))


def scaled_error_of_hits(rng, n):
    total = rng.exponential(2.5, (n, 10)).sum(axis=1)
    value, error = summary(2.5**10 * np.exp(-0.6 * total[total > 25]))
    return np.mean(total > 25) * value, np.mean(total > 25) * error


def many_pairs(rng, n):
    z = rng.standard_normal((2, n, 25, 3))
    x, y = z / np.linalg.norm(z, axis=3, keepdims=True) * np.cbrt(rng.random((2, n, 25, 1)))
    r = np.linalg.norm(x - y + [2, 0, 0], axis=2)
    return summary((4 * np.pi / 3) ** 2 * np.mean(np.exp(-5 * r) / r, axis=1))


def left_half(rng, n):
    return summary(2 / np.sqrt(1 + rng.random(n) ** 4))


def cut_off(rng, n):
    x = rng.random(n) ** rng.choice([2, -2], n)
    return summary(4 * (x < 1000) * np.maximum(x, 1) / np.sqrt(1 + x**2))


def discs(terms, radius=np.sqrt):
    def estimate(rng, n, d):
        s, r, angle = radius(rng.random(n)), rng.uniform(0, 2, n), rng.uniform(0, np.pi, n)
        inside = s**2 + r**2 + 2 * s * r * np.cos(angle) < 1
        return summary(terms(4 * np.pi**2 * np.exp(-r), r, inside))

    return estimate


def touching(pi=np.pi, radius=np.sqrt, shape=2):
    def estimate(rng, n):
        h = rng.gamma(shape, 1 / 5, (2, n))
        s = np.sqrt(np.maximum(h * (2 - h), 0)) * radius(rng.random((2, n)))
        cosine = np.cos(rng.uniform(0, np.pi, n))
        r = np.sqrt(h.sum(axis=0) ** 2 + s[0] ** 2 + s[1] ** 2 - 2 * s[0] * s[1] * cosine)
        weights = np.prod(pi * np.maximum(2 - h, 0) * np.exp(5 * h) / 25, axis=0)
        return summary(weights * np.exp(-5 * r) / r)

    return estimate


# Every exercise by its name, which must not change: answers, and words that each must be told.
WRONG = {
    "08.best_rate": [
        (lambda: (20, 1 / 3, 2), "variance of one term"),
        (lambda: (0.024, 1 / 3, 2), "Subtract I²"),
        (lambda: (0.02, 1 / 2, 2), "peak of f"),
        (lambda: (0.02, 1 / 3, 1), "still finite"),
    ],
    "08.glow": [
        (glow(lambda x: 1), "never dividing by q. Each term"),
        (glow(lambda x: np.exp(-x / 4)), "does not integrate to 1"),
        (glow(lambda x: np.exp(-x / 4) / 4, scale=1 / 4), "rate and the mean are mixed up"),
        (glow(lambda x: np.exp(-x / 3) / 3, scale=3), "with mean 4"),
        (ready_made(lambda x: x**3 * np.exp(-x) / -np.expm1(-x), "lattice"), "mclib's lattice"),
    ],
    "08.claims": [
        (claims(1, hits_only=True), "Both bugs"),
        (claims(1, hits_only=False), "One bug is left"),
        (claims(10, hits_only=True), "dividing by the hits, not by n"),
        (error_of_hits, "all n terms"),
        (scaled_error_of_hits, "from the hits alone"),
    ],
    "08.both_ends": [
        (cauchy, "terms are huge"),
        (weak_pole, "not bounded"),
        (left_half, "both sides of 1"),
        (cut_off, "cut the range off"),
        (ready_made(lambda x: (x + x**3) ** -0.5, "auto"), "mclib's auto"),
    ],
    "08.two_balls": [
        (discs(lambda T, r, inside: T[inside]), "dividing by the hits, not by n"),
        (discs(lambda T, r, inside: T), "must give a term of 0"),
        (discs(lambda T, r, inside: T / r * inside), "not the density of r"),
        (discs(lambda T, r, inside: T * inside, radius=np.cbrt), "the other value of d"),
        (discs(lambda T, r, inside: 2 * r * T * inside), "Is your q the one for the other"),
    ],
    "08.touching": [
        (touching(pi=1), "What is a disc's area"),
        (touching(radius=np.asarray), "drawn uniformly"),
        (touching(shape=1), "Exponential depths"),
        (many_pairs, "one pair of points"),
    ],
}
