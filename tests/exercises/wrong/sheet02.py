"""Plausible wrong answers to sheet 2."""

import numpy as np
from scipy import stats

from tests.check.answers import summary


def student(spread):
    return lambda T, level: (T.mean(), stats.t.ppf((1 + level) / 2, len(T) - 1) * spread(T))


def error_by_squares(T):
    N = len(T)
    return np.sqrt((np.sum(T**2) - np.sum(T) ** 2 / N) / (N - 1) / N)


def ten_darts(error):
    def estimate(rng, n):
        share = rng.binomial(10, 1 / 3, n) / 10
        s = np.sqrt(share * (1 - share) * 10 / 9)
        return summary(abs(share - 1 / 3) <= 1.96 * error(s, n))

    return estimate


def ten_darts_over(count):
    def estimate(rng, n):
        coverage, error = ten_darts(lambda s, n: s / np.sqrt(10))(rng, n)
        return coverage, error * np.sqrt(n / count(n))

    return estimate


def nominal_error(rng, n):
    return ten_darts(lambda s, n: s / np.sqrt(10))(rng, n)[0], np.sqrt(0.95 * 0.05 / n)


def corrected_median(factor):
    def estimate(spots):
        d = spots - np.median(spots)
        return np.median(spots) + factor * np.mean(d / (1 + d**2))

    return estimate


def windows(power):
    def estimate(rng, n):
        u = rng.random(n + 4)
        T = np.max([u[i : i + n] for i in range(5)], axis=0)
        return T.mean(), T.std(ddof=1) / n**power

    return estimate


def most_likely_on_grid(places, combine):
    grid = np.linspace(-10, 10, places)
    return lambda spots: grid[combine(1 / (np.pi * (1 + (spots - grid[:, None]) ** 2))).argmax()]


# Every exercise by its name, which must not change: answers, and words that each must be told.
WRONG = {
    "02.budget": [
        (lambda: (0.04, 15.4, 295_000), "standard error of the mean"),
        (lambda: (1.2, 3600, 295_000), "68%"),
        (lambda: (1.2, 13_830, 166_000), "starts at -2"),
    ],
    "02.interval": [
        (student(lambda T: T.std(ddof=1)), "standard deviation of one term"),
        (student(lambda T: T.std() / np.sqrt(len(T))), "N - 1"),
        (student(lambda T: 2 * stats.sem(T)), "whole width"),
        (student(error_by_squares), "sums of squares"),
        (lambda T, level: (T.mean(), stats.norm.isf((1 - level) / 2) * stats.sem(T)), "normal"),
        (lambda T, level: (T.mean(), stats.t.ppf(level, len(T) - 1) * stats.sem(T)), "one tail"),
        (lambda T, level: (T.mean(), 1.96 * stats.sem(T, ddof=0)), "0.95. Your variance divides"),
    ],
    "02.ten_darts": [
        (ten_darts(lambda s, n: s), "too wide"),
        (ten_darts(lambda s, n: s / np.sqrt(n)), "or by √n"),
        (ten_darts(lambda s, n: s / 10), "too narrow"),
        (ten_darts(lambda s, n: np.sqrt(2 / 9 / 10)), "its own s"),
        (ten_darts(lambda s, n: s / np.sqrt(10) / 1.96), "1.96 standard errors"),
        (lambda rng, n: summary(rng.binomial(10, 1 / 3, n) <= 6), "only one end"),
        (ten_darts_over(lambda n: 10), "one for each experiment"),
        (ten_darts_over(lambda n: 10 * n), "one for each experiment"),
        (nominal_error, "only what the intervals promise"),
    ],
    "02.best_of_five": [
        (windows(0), "standard deviation of one term"),
        (windows(1 / 2), "share a random number"),
        (lambda rng, n: summary(rng.random((n, 5)).max(axis=0)), "right axis"),
    ],
    "02.no_crash": [
        (lambda: (1 / 3000, 1e6), "37%"),
        (lambda: (1.71e-5, 51_300), "95% of runs"),
        (lambda: (0.001, 2.99e9), "1/√N"),
    ],
    "02.lamp": [
        (np.mean, "no better than a single spot"),
        (np.median, "That is the median"),
        (lambda spots: np.sort(spots)[245:255].mean(), "the target is 2.35"),
        (lambda spots: np.sort(spots)[125:375].mean(), "the target is 2.35"),
        (lambda spots: np.sort(spots)[150:350].mean(), "the target is 2.35"),
        (lambda spots: spots[188:312].mean(), "sort them first"),
        (lambda spots: np.sort(spots)[100:400].mean(), "keeping fewer"),
        (lambda spots: np.sort(spots)[247:253].mean(), "keeping more"),
        (lambda spots: np.sort(spots)[200:325].mean(), "200 spots on the left and 175"),
        (corrected_median(-4), "wrong direction"),
        (corrected_median(0.1), "not far enough"),
        (corrected_median(10), "too far"),
        (most_likely_on_grid(101, lambda p: p.prod(axis=1)), "underflow"),
        (most_likely_on_grid(101, lambda p: np.log(p).sum(axis=1)), "steps of 0.2"),
        (lambda spots: np.average(spots, weights=1 / (1 + spots**2)), "near 0"),
    ],
}
