"""Model-labelled answers to sheet 6, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong

H2 = (144 * math.e**2 / 1e4) ** 0.2

wrong("06.best_widths", "sets the squared bias equal to the variance, instead of minimising")(
    lambda: ((576 * math.e**2 / 1e4) ** 0.2, (4 / 1e4) ** (1 / 3))
)
wrong("06.best_widths", "squares the bias h/2 as h**2/2")(lambda: (H2, 1e-4 ** (1 / 3)))
wrong("06.best_widths", "does not square p'', so that it cancels with p")(
    lambda: (0.0144**0.2, 2e-4 ** (1 / 3))
)


@right("06.best_widths", "minimises the two leading-order errors over a fine grid")
def widths_grid():
    h, p = np.linspace(0.001, 1, 99901), math.exp(-2)
    errors = (p * h * h / 24) ** 2 + p / (h * 1e4), h * h / 4 + 1 / (h * 1e4)
    return [h[e.argmin()] for e in errors]


def shares(samples, edges):
    return np.histogram(samples, edges)[0] / len(samples), np.diff(edges), len(samples)


@wrong("06.bars", "clips the samples to the range, so that the outer bins take the tails")
def bars_clip(samples, edges):
    t, w, N = shares(np.clip(samples, edges[0], edges[-1]), edges)
    return t / w, np.sqrt(t * (1 - t) / N) / w


@wrong("06.bars", "puts the width inside the root of the standard error")
def bars_root(samples, edges):
    t, w, N = shares(samples, edges)
    return t / w, np.sqrt(t * (1 - t) / (N * w))


@wrong("06.bars", "right heights, but the error divides by the number of samples in range")
def bars_inside(samples, edges):
    t, w, N = shares(samples, edges)
    return t / w, np.sqrt(t * (1 - t) / (N * t.sum())) / w


@right("06.bars", "each bar is the mean of indicator terms, with stats.sem")
def bars_terms(samples, edges):
    x, heights, errors = np.asarray(samples), [], []
    for a, b in zip(edges[:-1], edges[1:]):
        T = ((x >= a) & ((x <= b) if b == edges[-1] else (x < b))) / (b - a)
        heights.append(T.mean())
        errors.append(stats.sem(T))
    return np.array(heights), np.array(errors)


@right("06.bars", "density=True rescaled by the share in range, and SciPy's binomial spread")
def bars_rescaled(samples, edges):
    t, w, N = shares(samples, edges)
    p = np.histogram(samples, edges, density=True)[0] * t.sum()
    return p, stats.binom.std(N, t) / N / w


def cells(samples, edges, law):
    return np.histogram(samples, edges)[0], len(samples) * np.diff(law.cdf(edges))


@wrong("06.p_value", "rounds the expected counts to whole numbers")
def p_rounded(samples, edges, law):
    H, mu = cells(samples, edges, law)
    return stats.chi2.sf(np.sum((H - mu.round()) ** 2 / mu.round()), len(H) - 1)


@wrong("06.p_value", "passes ddof=1 to stats.chisquare, which has already taken one off")
def p_ddof(samples, edges, law):
    H, mu = cells(samples, edges, law)
    return stats.chisquare(H, mu * H.sum() / mu.sum(), ddof=1).pvalue


@wrong("06.p_value", "divides by the binomial variance, and also takes off a degree of freedom")
def p_binomial(samples, edges, law):
    H, mu = cells(samples, edges, law)
    return stats.chi2.sf(np.sum((H - mu) ** 2 / (mu * (1 - mu / H.sum()))), len(H) - 1)


@right("06.p_value", "drops the last count, and uses the inverse covariance of the rest")
def p_covariance(samples, edges, law):
    H, mu = cells(samples, edges, law)
    d, m = (H - mu)[:-1], mu[:-1]
    return stats.chi2.sf(d @ np.linalg.solve(np.diag(m) - np.outer(m, m) / len(samples), d), len(d))


@right("06.p_value", "bins the CDF values, and uses the incomplete gamma function")
def p_gamma(samples, edges, law):
    t, w, N = shares(law.cdf(samples), law.cdf(edges))
    return special.gammaincc((len(w) - 1) / 2, N * np.sum((t - w) ** 2 / w) / 2)


wrong("06.hidden", "takes the area cut off, 0.01, as the gap")(lambda: (0.01, 135.8**2))
wrong("06.hidden", "has the right gap, but rounds it to 0.008 to work out N")(
    lambda: (1 / 121, (1.358 / 0.008) ** 2)
)
wrong("06.hidden", "keeps the parabola x**2/0.99 past the corner, up to the crossing")(
    lambda: (D := (1 / 1.1) ** 2 / 99, (1.358 / D) ** 2)
)
right("06.hidden", "the triangle above the crossing has sides 1/11 and 2/11")(
    lambda: [1 / 121, math.ceil((1.358 * 121) ** 2)]
)


def counted(samples, edges):
    return np.histogram(samples, edges)[0].astype(float), edges[1] - edges[0], len(samples)


@wrong("06.score", "finds the width by dividing the range by the number of edges")
def score_width(samples, edges):
    H, _, N = counted(samples, edges)
    return (H @ H / N**2 - 2 * H @ (H - 1) / (N * (N - 1))) / (np.ptp(edges) / len(edges))


@wrong("06.score", "uses the leave-one-out heights in the integral of the square too")
def score_both(samples, edges):
    H, h, N = counted(samples, edges)
    p = np.maximum(H - 1, 0) / ((N - 1) * h)
    return h * p @ p - 2 * H @ p / N


@wrong("06.score", "looks up each sample's bin with np.digitize, one bin too far to the right")
def score_digitize(samples, edges):
    H, h, N = counted(samples, edges)
    j = np.minimum(np.digitize(samples, edges), len(H) - 1)
    return H @ H / (N * N * h) - 2 * np.mean((H[j] - 1) / ((N - 1) * h))


@right("06.score", "counts the pairs of samples that share a bin")
def score_pairs(samples, edges):
    H, h, N = counted(samples, edges)
    pairs = sum(math.comb(int(k), 2) for k in H)
    return ((N + 2 * pairs) / N**2 - 2 * pairs / math.comb(N, 2)) / h


@right("06.score", "Rudemo's closed form, in the variance of the counts")
def score_variance(samples, edges):
    H, h, N = counted(samples, edges)
    return (2 - (N + 1) * len(H) * (H.var() + H.mean() ** 2) / N**2) / ((N - 1) * h)


def fit(x, y, reach, degree):
    near = abs(x) < reach
    return np.polyfit(x[near], y[near], degree)[-1]


def bar(counts, N, k):
    return np.sum(counts[200 - k : 200 + k]) / (N * 0.02 * k)


wrong("06.height", "fits a quartic against the left edges, which biases a sloping density")(
    lambda counts, edges, N: fit(edges[:-1], counts / (N * 0.01), 0.8, 4)
)
wrong("06.height", "bars of widths h and 3h, with the weights that belong to h and 2h")(
    lambda counts, edges, N: (4 * bar(counts, N, 15) - bar(counts, N, 45)) / 3
)
wrong("06.height", "a parabola through only the twenty nearest bins is too noisy")(
    lambda counts, edges, N: fit(edges[:-1] + 0.005, counts / (N * 0.01), 0.1, 2)
)
right("06.height", "a local quartic through the logarithms of the heights")(
    lambda counts, edges, N: np.exp(fit(edges[:-1] + 0.005, np.log(counts / (N * 0.01)), 0.8, 4))
)


@right("06.height", "a sinc kernel with a Gaussian taper, as a weighted sum of the counts")
def height_sinc(counts, edges, N):
    x = edges[:-1] + 0.005
    K = np.sinc(x / 0.33) * np.exp(-((x / 0.6) ** 2) / 2)
    return float(K @ counts / (K.sum() * 0.01 * N))
