"""Plausible wrong answers to sheet 6."""

import numpy as np
from scipy import stats

import mclib as mc


def inside_its_range(samples, edges):
    density = np.histogram(samples, edges, density=True)[0]
    return density, np.sqrt(density / (np.diff(edges) * len(samples)))


def unscaled_errors(samples, edges):
    counts = np.histogram(samples, edges)[0]
    return counts / (len(samples) * np.diff(edges)), np.sqrt(counts) / len(samples)


def from_mclib(samples, edges):
    histogram = mc.histogram(samples, edges)
    return histogram.density, histogram.stderr


def relative_errors(samples, edges):
    counts = np.histogram(samples, edges)[0]
    density = counts / (len(samples) * np.diff(edges))
    return density, density / np.sqrt(counts)


def chi_square(chances, lost):
    def p_value(samples, edges, law):
        expected = len(samples) * chances(edges, law)
        chi2 = np.sum((np.histogram(samples, edges)[0] - expected) ** 2 / expected)
        return stats.chi2.sf(chi2, len(expected) - lost)

    return p_value


def at_centres(edges, law):
    return np.diff(edges) * law.pdf(edges[:-1] + np.diff(edges) / 2)


def rescaled(edges, law):
    return at_centres(edges, law) / at_centres(edges, law).sum()


def score(left_out):
    def value(samples, edges):
        H, N, h = np.histogram(samples, edges)[0], len(samples), edges[1] - edges[0]
        return np.sum((H / (N * h)) ** 2) * h - 2 * np.sum(H * (H - left_out) / (N * h)) / N

    return value


def bar(counts, bins):
    return counts[200 - bins // 2 : 200 + bins // 2].sum() / (0.01 * bins)


def two_bars(bins):
    return lambda counts, edges, N: (4 * bar(counts, bins) - bar(counts, 2 * bins)) / (3 * N)


WRONG = {
    "06.best_widths": [
        (lambda: (0.515, 0.0585), "normal's peak"),
        (lambda: (0.639, 0.428), "centred bin"),
        (lambda: (0.639, 0.0368), "average fall"),
    ],
    "06.bars": [
        (inside_its_range, "normalised inside its range"),
        (unscaled_errors, "its error is not"),
        (relative_errors, "divide by the count"),
        (lambda x, edges: unscaled_errors(x.clip(edges[0], edges[-1]), edges), "end bins"),
        (from_mclib, "mclib's histogram"),
    ],
    "06.p_value": [
        (chi_square(at_centres, 0), "Both bugs"),
        (chi_square(at_centres, 1), "One bug is mended"),
        (chi_square(rescaled, 1), "each is still wrong"),
        (chi_square(lambda edges, law: np.diff(law.cdf(edges)), 0), "degrees of freedom"),
        (chi_square(lambda edges, law: np.diff(law.cdf(edges)), 3), "no parameter was fitted"),
    ],
    "06.hidden": [
        (lambda: (0.01, 18_400), "rescaled"),
        (lambda: (0.00818, 27_500), "at the corner"),
        (lambda: (1 / 121, 164.3), "√N, not N"),
    ],
    "06.score": [(score(0), "its own bar"), (score(1), "how many remain")],
    "06.height": [
        (lambda counts, edges, N: bar(counts, 8) / N, "Noise is the larger part"),
        (lambda counts, edges, N: bar(counts, 36) / N, "Bias is the larger part"),
        (lambda counts, edges, N: bar(counts, 8) / counts.sum(), "normalised inside its range"),
        (two_bars(16), "Noise is the larger part"),  # 4% above the target
        (lambda counts, edges, N: two_bars(36)(counts[1:], edges, N), "one side of 0"),
    ],
}
