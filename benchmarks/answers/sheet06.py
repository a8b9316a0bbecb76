"""Model-labelled answers to sheet 6, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong

E = "06.best_widths"
right(E, "formulas")(lambda: ((144 * np.e**2 / 1e4) ** 0.2, (2 / 1e4) ** (1 / 3)))
right(E, "three digits")(lambda: [0.639, 0.0585])
wrong(E, "uses the centred formula at the edge too")(lambda: (0.639, 0.0144**0.2))
wrong(E, "does not square p''")(lambda: (0.0144**0.2, 0.0585))
wrong(E, "takes the bias at the edge to be h, not h/2")(lambda: (0.639, 0.5e-4 ** (1 / 3)))
wrong(E, "equates squared bias and variance at the edge")(lambda: (0.639, 4e-4 ** (1 / 3)))
wrong(E, "uses the constant for the normal peak")(lambda: (3.2471 * 1e4**-0.2, 0.0585))

E = "06.bars"


def shares(samples, edges):
    return np.histogram(samples, edges)[0] / len(samples), np.diff(edges), len(samples)


def scaled(p, h, N):
    return p / h, np.sqrt(p * (1 - p) / N) / h


right(E, "binomial shares")(lambda samples, edges: scaled(*shares(samples, edges)))


@right(E, "a loop over the bins, with the mean and standard error of indicator terms")
def bars_terms(samples, edges):
    heights, errors = [], []
    for a, b in zip(edges[:-1], edges[1:]):
        T = ((samples >= a) & ((samples <= b) if b == edges[-1] else (samples < b))) / (b - a)
        heights.append(T.mean())
        errors.append(T.std(ddof=1) / math.sqrt(len(T)))
    return heights, errors


@right(E, "searchsorted, and the error of the count")
def bars_sorted(samples, edges):
    N, s = len(samples), np.sort(samples)
    H = np.diff(np.append(s.searchsorted(edges[:-1]), s.searchsorted(edges[-1], "right")))
    return H / (N * np.diff(edges)), np.sqrt(H * (1 - H / N)) / (N * np.diff(edges))


@wrong(E, "divides by the samples inside the edges, as density=True does")
def bars_inside(samples, edges):
    H = np.histogram(samples, edges)[0]
    return scaled(H / H.sum(), np.diff(edges), H.sum())


@wrong(E, "uses the first width for every bin")
def bars_even(samples, edges):
    p, h, N = shares(samples, edges)
    return scaled(p, h[0], N)


@wrong(E, "a Poisson error, without the factor 1 - theta")
def bars_poisson(samples, edges):
    p, h, N = shares(samples, edges)
    return p / h, np.sqrt(p / N) / h


@wrong(E, "does not divide the error by the width")
def bars_unscaled(samples, edges):
    p, h, N = shares(samples, edges)
    return p / h, np.sqrt(p * (1 - p) / N)


@wrong(E, "calls mc.histogram, which the sheet forbids")
def bars_library(samples, edges):
    import mclib as mc

    result = mc.histogram(samples, edges)
    return result.density, result.stderr


E = "06.p_value"


def test(samples, edges, law, lost=1, midpoint=False, rescale=False, tail=stats.chi2.sf):
    H = np.histogram(samples, edges)[0]
    if midpoint:
        theta = np.diff(edges) * law.pdf((edges[:-1] + edges[1:]) / 2)
    else:
        theta = np.diff(law.cdf(edges))
    mu = len(samples) * (theta / theta.sum() if rescale else theta)
    return tail(np.sum((H - mu) ** 2 / mu), len(H) - lost)


right(E, "CDF differences, and one degree fewer")(lambda s, e, law: test(s, e, law))


@right(E, "stats.chisquare")
def p_scipy(samples, edges, law):
    H = np.histogram(samples, edges)[0]
    return stats.chisquare(H, len(samples) * np.diff(law.cdf(edges))).pvalue


@right(E, "a loop over the bins, and 1 - cdf")
def p_loop(samples, edges, law):
    total = 0.0
    for i, H in enumerate(np.histogram(samples, edges)[0]):
        mu = len(samples) * (law.cdf(edges[i + 1]) - law.cdf(edges[i]))
        total += (H - mu) ** 2 / mu
    return 1 - stats.chi2.cdf(total, len(edges) - 2)


wrong(E, "mends the expected counts only")(lambda s, e, law: test(s, e, law, lost=0))
wrong(E, "mends the degrees of freedom only")(lambda s, e, law: test(s, e, law, midpoint=True))
wrong(E, "rescales the midpoint counts to add up to N")(
    lambda s, e, law: test(s, e, law, midpoint=True, rescale=True)
)
wrong(E, "also takes off two degrees for parameters that were not fitted")(
    lambda s, e, law: test(s, e, law, lost=3)
)
wrong(E, "returns the lower tail")(lambda s, e, law: test(s, e, law, tail=stats.chi2.cdf))

E = "06.hidden"
right(E, "formulas")(lambda: (1 / 121, (1.358 * 121) ** 2))
right(E, "three digits")(lambda: [0.00826, 27_000])


def with_n(D):
    return D, (1.358 / D) ** 2


wrong(E, "takes the gap at the corner, x = 0.9")(lambda: with_n(0.81 / 0.99 - 0.81))
wrong(E, "does not rescale, so the gap is the lost area")(lambda: with_n(0.01))
wrong(E, "takes the gap between the densities")(lambda: with_n(2 - 1.8 / 0.99))
wrong(E, "does not square to get N")(lambda: (1 / 121, 1.358 * 121))
wrong(E, "squares D but not 1.358")(lambda: (1 / 121, 1.358 * 121**2))

E = "06.score"


def by_counts(formula):
    def score(samples, edges):
        return formula(np.histogram(samples, edges)[0], len(samples), edges[1] - edges[0])

    return score


def square(H, N, h):
    return np.sum((H / (N * h)) ** 2) * h


right(E, "from the counts")(
    by_counts(lambda H, N, h: square(H, N, h) - 2 * np.sum(H * (H - 1)) / (N * (N - 1) * h))
)
right(E, "the textbook closed form")(
    by_counts(lambda H, N, h: (2 - (N + 1) * np.sum((H / N) ** 2)) / ((N - 1) * h))
)


@right(E, "a loop over the samples")
def score_loop(samples, edges):
    H, N, h = np.histogram(samples, edges)[0], len(samples), edges[1] - edges[0]
    total = 0.0
    for i in np.digitize(samples, edges[1:-1]):
        total += (H[i] - 1) / ((N - 1) * h)
    return square(H, N, h) - 2 * total / N


wrong(E, "does not leave the sample out")(by_counts(lambda H, N, h: -square(H, N, h)))
wrong(E, "takes the sample from the bin but not from N")(
    by_counts(lambda H, N, h: square(H, N, h) - 2 * np.sum(H * (H - 1)) / (N * N * h))
)
wrong(E, "takes the sample from N but not from the bin")(
    by_counts(lambda H, N, h: square(H, N, h) - 2 * np.sum(H * H) / (N * (N - 1) * h))
)
wrong(E, "leaves the width out of the integral of the square")(
    by_counts(lambda H, N, h: square(H, N, h) / h - 2 * np.sum(H * (H - 1)) / (N * (N - 1) * h))
)
wrong(E, "sums over bins without weighting by their counts")(
    by_counts(lambda H, N, h: square(H, N, h) - 2 * np.sum(H - 1) / (N * (N - 1) * h))
)

E = "06.height"


def bar(counts, N, k, centre=200):
    return counts[centre - k : centre + k].sum() / (N * 2 * k * 0.01)


def two_bars(counts, N, k=18, centre=200):
    return (4 * bar(counts, N, k, centre) - bar(counts, N, 2 * k, centre)) / 3


def fit(counts, edges, N, reach, degree):
    x = (edges[:-1] + edges[1:]) / 2
    near = abs(x) < reach
    return np.polyfit(x[near], counts[near] / (N * 0.01), degree)[-1]


right(E, "bars of widths 0.36 and 0.72")(lambda c, e, N: two_bars(c, N))
right(E, "a quartic fitted within 0.6")(lambda c, e, N: fit(c, e, N, 0.6, 4))


@right(E, "a quartic fitted to the log density within 0.7")
def height_log(counts, edges, N):
    x = (edges[130:270] + edges[131:271]) / 2
    return math.exp(np.polyfit(x, np.log(counts[130:270] / (N * 0.01)), 4)[-1])


wrong(E, "cancels the bias but keeps narrow bars: too noisy")(lambda c, e, N: two_bars(c, N, k=5))
wrong(E, "divides by the sum of the counts, not N")(lambda c, e, N: two_bars(c, c.sum()))
wrong(E, "centres the bars one bin to the left, which shows on a slope")(
    lambda c, e, N: two_bars(c, N, centre=199)
)
wrong(E, "combines as 2 A - B, as if the bias were linear in h")(
    lambda c, e, N: 2 * bar(c, N, 18) - bar(c, N, 36)
)
wrong(E, "fits a parabola over too wide a range, 0.7 each side")(
    lambda c, e, N: fit(c, e, N, 0.7, 2)
)
