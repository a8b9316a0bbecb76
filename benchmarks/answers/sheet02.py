"""Model-labelled answers to sheet 2, written without sight of its checks or solutions."""

import math
import statistics

import numpy as np
from scipy import optimize, stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


E = "02.budget"
right(E, "formulas")(lambda: (0.04 * 30, (1.96 * 1.2 / 0.02) ** 2, 64 / 0.0008 * np.log(40)))
right(E, "three digits")(lambda: [1.2, 13_800, 295_000])
wrong(E, "one-sided Hoeffding, ln(1/delta)")(lambda: (1.2, 13_830, 80_000 * np.log(20)))
wrong(E, "takes the range to be 6 - 2 = 4")(lambda: (1.2, 13_830, 20_000 * np.log(40)))
wrong(E, "puts delta = 0.95")(lambda: (1.2, 13_830, 80_000 * np.log(2 / 0.95)))
wrong(E, "leaves k out of the CLT")(lambda: (1.2, 3600, 295_111))
wrong(E, "gives the further terms, not the terms in all")(lambda: (1.2, 13_830 - 900, 295_111))

E = "02.interval"


def student(level, freedom):
    return stats.t.ppf((1 + level) / 2, freedom)


@right(E, "t quantile times the standard error")
def interval_plain(T, level):
    return T.mean(), student(level, len(T) - 1) * T.std(ddof=1) / np.sqrt(len(T))


@right(E, "the statistics module, and isf")
def interval_lists(T, level):
    T = [float(t) for t in T]
    k = stats.t.isf((1 - level) / 2, len(T) - 1)
    return statistics.mean(T), k * statistics.stdev(T) / math.sqrt(len(T))


@right(E, "stats.t.interval about zero, on shifted terms")
def interval_scipy(T, level):
    return np.mean(T), stats.t.interval(level, len(T) - 1)[1] * stats.sem(T - T[0])


@wrong(E, "takes k from the normal law")
def interval_normal(T, level):
    return T.mean(), stats.norm.ppf((1 + level) / 2) * summary(T)[1]


@wrong(E, "a one-sided quantile")
def interval_one_sided(T, level):
    return T.mean(), stats.t.ppf(level, len(T) - 1) * summary(T)[1]


@wrong(E, "N degrees of freedom, not N - 1")
def interval_freedom(T, level):
    return T.mean(), student(level, len(T)) * summary(T)[1]


@wrong(E, "leaves out ddof=1")
def interval_ddof(T, level):
    return T.mean(), student(level, len(T) - 1) * T.std() / np.sqrt(len(T))


@wrong(E, "variance from raw squares, which cancels for huge terms")
def interval_squares(T, level):
    N = len(T)
    var = (np.sum(T**2) - N * T.mean() ** 2) / (N - 1)
    return T.mean(), student(level, N - 1) * np.sqrt(var / N)


E = "02.ten_darts"


def experiments(rng, n):
    H = rng.random((n, 10)) < 1 / 3
    return H.mean(axis=1), H.std(axis=1, ddof=1)


def holds(m, s):
    return abs(m - 1 / 3) <= 1.96 * s / np.sqrt(10)


right(E, "rows of ten")(lambda rng, n: summary(holds(*experiments(rng, n))))


@right(E, "a loop over the experiments")
def darts_loop(rng, n):
    good = 0
    for _ in range(n):
        scores = [int(u < 1 / 3) for u in rng.random(10)]
        m = sum(scores) / 10
        half = 1.96 * math.sqrt(sum((x - m) ** 2 for x in scores) / 9 / 10)
        good += m - half <= 1 / 3 <= m + half
    return good / n, math.sqrt(good * (n - good) / n**3)


@right(E, "binomial counts")
def darts_binomial(rng, n):
    p = rng.binomial(10, 1 / 3, n) / 10
    return summary(holds(p, np.sqrt(p * (1 - p) * 10 / 9)))


@wrong(E, "uses the true sigma in place of each experiment's s")
def darts_sigma(rng, n):
    return summary(holds(experiments(rng, n)[0], np.sqrt(2 / 9)))


@wrong(E, "divides its own error by sqrt(10), not sqrt(n)")
def darts_ten(rng, n):
    T = holds(*experiments(rng, n))
    return T.mean(), T.std(ddof=1) / np.sqrt(10)


@wrong(E, "tests only the upper end of the interval")
def darts_upper(rng, n):
    m, s = experiments(rng, n)
    return summary(1 / 3 <= m + 1.96 * s / np.sqrt(10))


@wrong(E, "leaves sqrt(10) out of the interval")
def darts_wide(rng, n):
    m, s = experiments(rng, n)
    return summary(abs(m - 1 / 3) <= 1.96 * s)


@wrong(E, "takes its error from the nominal 95%, not the measured share")
def darts_nominal(rng, n):
    return holds(*experiments(rng, n)).mean(), np.sqrt(0.95 * 0.05 / n)


E = "02.best_of_five"
right(E, "fresh rows of five")(lambda rng, n: summary(rng.random((n, 5)).max(axis=1)))
right(E, "by inversion")(lambda rng, n: summary(rng.random(n) ** 0.2))


@right(E, "a list of contests")
def best_loop(rng, n):
    return summary([max(rng.random() for _ in range(5)) for _ in range(n)])


def sliding(rng, n):
    u = rng.random(n + 4)
    return np.max([u[i : i + n] for i in range(5)], axis=0)


wrong(E, "adds sqrt(n), but the windows still overlap")(lambda rng, n: summary(sliding(rng, n)))
wrong(E, "shuffles the overlapping terms, which leaves their mean as noisy")(
    lambda rng, n: summary(rng.permutation(sliding(rng, n)))
)
wrong(E, "takes the maximum along the wrong axis")(
    lambda rng, n: summary(rng.random((n, 5)).max(axis=0))
)


@wrong(E, "keeps every fifth window, but still divides by sqrt(n)")
def best_thinned(rng, n):
    T = sliding(rng, n)[::5]
    return T.mean(), T.std(ddof=1) / np.sqrt(n)


@wrong(E, "independent terms, but divides by sqrt(5 n)")
def best_size(rng, n):
    u = rng.random((n, 5))
    T = u.max(axis=1)
    return T.mean(), T.std(ddof=1) / np.sqrt(u.size)


E = "02.no_crash"
right(E, "exact")(lambda: (1 - 0.05 ** (1 / 3000), math.ceil(np.log(0.05) / np.log1p(-1e-6))))
right(E, "the rule of three, to three digits")(lambda: (0.000999, 3.00e6))
wrong(E, "takes the limit to be 1/N")(lambda: (1 / 3000, 1e6))
wrong(E, "sets the chance to 0.95")(lambda: (1 - 0.95 ** (1 / 3000), -np.log(0.95) * 1e6))
wrong(E, "uses 2.5%, as if two-sided")(lambda: (np.log(40) / 3000, np.log(40) * 1e6))
wrong(E, "logarithms to base ten")(lambda: (1.301 / 3000, 1.301e6))
wrong(E, "scales N as 1/limit^2, as for a standard error")(lambda: (0.000998, 3000 * 998**2))

E = "02.lamp"


def cost(c, spots):
    return np.log1p((spots - c) ** 2).sum()


@right(E, "the mean of the middle 24%")
def lamp_trimmed(spots):
    return sum(sorted(spots)[190:310]) / 120


@right(E, "one scoring step from the median")
def lamp_step(spots):
    m = np.median(spots)
    d = spots - m
    return m + 4 * np.mean(d / (1 + d**2))


@right(E, "maximum likelihood with SciPy, near the median")
def lamp_mle(spots):
    m = np.median(spots)
    return optimize.minimize_scalar(cost, bounds=(m - 1, m + 1), args=(spots,), method="bounded").x


wrong(E, "keeps the middle half, too many: scores 2.55")(lambda s: np.sort(s)[125:375].mean())
wrong(E, "trims about zero, not about the lamp")(lambda s: s[abs(s) < 10].mean())


@wrong(E, "maximum likelihood on a grid of step 0.2, too coarse")
def lamp_grid(spots):
    grid = np.linspace(-10, 10, 101)
    return grid[np.log1p((spots - grid[:, None]) ** 2).sum(axis=1).argmin()]


@wrong(E, "subtracts the correction from the median")
def lamp_sign(spots):
    m = np.median(spots)
    d = m - spots
    return m + 4 * np.mean(d / (1 + d**2))


@wrong(E, "multiplies the 500 densities, which underflows to zero")
def lamp_product(spots):
    grid = np.median(spots) + np.linspace(-0.5, 0.5, 101)
    return grid[np.prod(1 / (np.pi * (1 + (spots - grid[:, None]) ** 2)), axis=1).argmax()]
