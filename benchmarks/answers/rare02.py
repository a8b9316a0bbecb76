"""Model-labelled answers to sheet 2, written without sight of its checks or solutions."""

import math
import statistics

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


wrong("02.budget", "gives the further terms needed after the 900, not the terms in all")(
    lambda: (1.2, 13830 - 900, 295111 - 900)
)
wrong("02.budget", "presses log for ln in Hoeffding's bound")(
    lambda: (1.2, 13830, 64 * math.log10(40) / (2 * 0.02**2))
)
wrong("02.budget", "reads 'within 0.02' as the whole width, so uses epsilon = 0.01")(
    lambda: (1.2, (1.96 * 120) ** 2, 64 * math.log(40) / 2e-4)
)
right("02.budget", "scales the trial run, and Hoeffding on [0, 1]; an array of rounded numbers")(
    lambda: np.array([1.20, 1.38e4, 2.95e5])
)


@wrong("02.interval", "corrects twice: ddof=1, and then sqrt(N - 1) as well")
def interval_twice(T, level):
    df = len(T) - 1
    return np.mean(T), stats.t.ppf((1 + level) / 2, df) * np.std(T, ddof=1) / np.sqrt(df)


@wrong("02.interval", "subtracts the first term to save digits, and never adds it back")
def interval_shift(T, level):
    D = np.asarray(T) - T[0]
    return D.mean(), stats.t.ppf((1 + level) / 2, len(D) - 1) * stats.sem(D)


@wrong("02.interval", "uses Student's t only below 30 terms, and the normal law from there on")
def interval_thirty(T, level):
    law = stats.t(len(T) - 1) if len(T) < 30 else stats.norm
    return np.mean(T), law.ppf((1 + level) / 2) * stats.sem(T)


@right("02.interval", "the statistics module, and k as the root of an F quantile")
def interval_f(T, level):
    T = [float(t) for t in T]
    k2 = stats.f.ppf(level, 1, len(T) - 1)
    return statistics.mean(T), math.sqrt(k2 * statistics.variance(T) / len(T))


@right("02.interval", "variance from all pairwise differences, k from special.stdtrit")
def interval_pairs(T, level):
    T, N = np.asarray(T, float), len(T)
    s2 = np.sum(np.subtract.outer(T, T) ** 2) / (2 * N * (N - 1))
    return math.fsum(T) / N, -special.stdtrit(N - 1, (1 - level) / 2) * np.sqrt(s2 / N)


def experiments(rng, n):
    X = rng.random((n, 10)) < 1 / 3
    return X.mean(1), X.std(1, ddof=1) / np.sqrt(10)


@wrong("02.ten_darts", "discards the experiments with s = 0, to avoid dividing by zero")
def darts_discard(rng, n):
    m, e = experiments(rng, n)
    return summary(abs(m - 1 / 3)[e > 0] / e[e > 0] < 1.96)


@wrong("02.ten_darts", "the bracket of abs encloses the comparison, so only one end is tested")
def darts_bracket(rng, n):
    m, e = experiments(rng, n)
    return summary(np.abs(1 / 3 - m < 1.96 * e))


@wrong("02.ten_darts", "works out its own error bar from the nominal 0.95")
def darts_nominal(rng, n):
    m, e = experiments(rng, n)
    return np.mean(abs(m - 1 / 3) < 1.96 * e), np.sqrt(0.95 * 0.05 / n)


@right("02.ten_darts", "one multinomial draw of how many experiments get each number of hits")
def darts_multinomial(rng, n):
    k = np.arange(11)
    counts = rng.multinomial(n, stats.binom.pmf(k, 10, 1 / 3))
    p = counts[abs(k / 10 - 1 / 3) <= 1.96 * np.sqrt(k * (10 - k) / 900)].sum() / n
    return p, math.sqrt(p * (1 - p) / n)


@right("02.ten_darts", "real darts under a parabola, and a squared test with no roots")
def darts_parabola(rng, n):
    x, y = rng.random((2, 10, n))
    p = (y < x * x).mean(axis=0)
    return summary(9 * (p - 1 / 3) ** 2 <= 1.96**2 * p * (1 - p))


def windows(rng, n):
    return np.lib.stride_tricks.sliding_window_view(rng.random(n + 4), 5).max(axis=1)


wrong("02.best_of_five", "shuffles the overlapping terms, thinking that makes them independent")(
    lambda rng, n: summary(rng.permutation(windows(rng, n)))
)
wrong("02.best_of_five", "keeps every third window, and those still overlap")(
    lambda rng, n: summary(windows(rng, 3 * n)[::3])
)


@wrong("02.best_of_five", "keeps every fifth window, but still divides by sqrt(n)")
def best_thinned(rng, n):
    T = windows(rng, n)[::5]
    return T.mean(), T.std(ddof=1) / np.sqrt(n)


@right("02.best_of_five", "keeps the window, and adds the four autocovariances to the variance")
def best_autocovariance(rng, n):
    T = windows(rng, n)
    D = T - T.mean()
    v = (D @ D + 2 * sum(D[k:] @ D[:-k] for k in range(1, 5))) / n
    return T.mean(), np.sqrt(max(v, 0) / n)


right("02.best_of_five", "draws the maximum directly from the power law")(
    lambda rng, n: summary(rng.power(5, n))
)

wrong("02.no_crash", "splits the 5% between two tails")(
    lambda: (1 - 0.025 ** (1 / 3000), math.log(40) * 1e6)
)
wrong("02.no_crash", "takes a base-10 logarithm of 0.05, with ln(1 - theta) = -theta")(
    lambda: (-math.log10(0.05) / 3000, -math.log10(0.05) * 1e6)
)
wrong("02.no_crash", "pretends to one crash, and gives 1.96 of its standard errors")(
    lambda: (1.96 / 3000, 1.96e6)
)
right("02.no_crash", "the one-sided Clopper-Pearson limit, then scaled in proportion")(
    lambda: (stats.beta.ppf(0.95, 1, 3000), int(3e9 * stats.beta.ppf(0.95, 1, 3000)))
)


@wrong("02.lamp", "likelihood on a grid of step 0.2, whose rounding spoils the score")
def lamp_grid(spots):
    c = np.linspace(-10, 10, 101)
    return c[np.log1p((spots - c[:, None]) ** 2).sum(1).argmin()]


@wrong("02.lamp", "drops the spots outside [-10, 10] before the median, which pulls it inwards")
def lamp_cropped(spots):
    return np.median(spots[abs(spots) < 10])


@wrong("02.lamp", "averages the spots within 3 of the median: scores about 2.6")
def lamp_near(spots):
    return spots[abs(spots - np.median(spots)) < 3].mean()


@right("02.lamp", "a fixed smooth weighting of the sorted spots, negative in the tails")
def lamp_weights(spots):
    u = np.arange(1, len(spots) + 1) / (len(spots) + 1) - 0.5
    w = np.cos(2 * np.pi * u) * np.cos(np.pi * u) ** 2 * (abs(u) < 0.48)
    return float(w @ np.sort(spots) / w.sum())


@right("02.lamp", "the posterior mean on a grid round the median")
def lamp_posterior(spots):
    c = np.median(spots) + np.linspace(-0.5, 0.5, 21)
    return c @ special.softmax(-np.log1p((spots - c[:, None]) ** 2).sum(1))
