"""Plausible wrong answers to sheet 4."""

import numpy as np


def pumps(scale, combine):
    return lambda rng, n: combine(rng.exponential(scale, (2, n)), axis=0)


def pond(radius, angle=lambda U, V: 2 * np.pi * V):
    def sample(rng, n):
        U, V = rng.random((2, n))
        return (radius(U) * [np.cos(angle(U, V)), np.sin(angle(U, V))]).T

    return sample


def darts_at_a_square(rng, n):
    P = rng.uniform(-2, 2, (4 * n, 2))
    return P[np.hypot(*P.T) < 2][:n]


def rolling(rng, n):
    return (rng.integers(1, 7, (n, 200)) == 6).argmax(axis=1) + 1


def rolls(rounding, rate):
    return lambda rng, n: rounding(rng.exponential(1 / rate, n))


# Every exercise by its name, which must not change: answers, and words that each must be told.
WRONG = {
    "04.by_hand": [
        (lambda: (0.3276, 0, 15), "The first is F(u)"),
        (lambda: (0.4, -7.5, 15), "jump"),
        (lambda: (0.4, 0, 9), "all 30 seconds"),
    ],
    "04.pumps": [
        (pumps(0.25, np.max), "The rate has been used as the scale"),
        (pumps(0.25, np.sum), "The rate has been used as the scale"),
        (pumps(4, np.min), "first failure"),
        (pumps(4, np.sum), "side by side"),
        (lambda rng, n: -4 * np.log1p(-(rng.random(n) ** 2)), "undo a square"),
    ],
    "04.pond": [
        (pond(lambda U: 2 * U), "radius seems to be drawn uniformly"),
        (pond(lambda U: U), "share of the pond's area"),
        (pond(lambda U: np.sqrt(2 * U)), "Stretch after the root"),
        (pond(lambda U: 2 * np.sqrt(U), lambda U, V: np.pi * V), "full turn"),
        (pond(lambda U: 2 * np.sqrt(U), lambda U, V: 2 * np.pi * U), "spiral"),
        (pond(lambda U: 2 * np.sqrt(U), lambda U, V: 360 * V), "radians"),
        (pond(lambda U: 2 * np.sqrt(U), lambda U, V: 360 * V - 180), "radians"),
        (darts_at_a_square, "throw no point away"),
    ],
    "04.first_six": [
        (rolls(np.round, 1 / 6), "nearest number is one bug"),
        (rolls(np.ceil, 1 / 6), "A rate of 1/6"),
        (rolls(np.floor, np.log(6 / 5)), "one short"),
        (rolls(lambda x: np.round(x) + 1, np.log(6 / 5)), "overshoots"),
        (rolls(np.asarray, 1 / 6), "whole numbers"),
        (lambda rng, n: rng.geometric(1 / 6, n), "ready-made"),
        (rolling, "Do not roll the die"),
    ],
    "04.cafe": [
        (lambda rng, n: np.sqrt(rng.exponential(50, n)), "Integrate it"),
        (lambda rng, n: np.sqrt(rng.exponential(25, n)), "get t/50 back"),
        (lambda rng, n: rng.exponential(50, n), "steady rate"),
        (lambda rng, n: 10 * np.sqrt(rng.random(n)), "as if the rate were the density"),
    ],
    "04.last_atom": [
        (lambda rng, n: -np.log1p(-(rng.random(n) ** 1e-18)), "rounded to 1"),
        (lambda rng, n: -np.log(rng.random(n) / 1e18), "before ln k"),
        (lambda rng, n: rng.exponential(1e-18, n), "far too small"),
        (lambda rng, n: -np.log((1 - rng.random(n) ** 1e-18).clip(1e-18)), "rounded to 1"),
        (lambda rng, n: -np.log(np.expm1(np.log(rng.random(n)) / 1e18)), "positive before"),
    ],
}
