"""Model-labelled answers to sheet 9, written without sight of its checks or solutions."""

import math
from functools import partial

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    T = np.asarray(T)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


# 1
E = "09.gains"
right(E, "exact")(lambda: (8, 16, 64 / 19))
right(E, "three digits in a list")(lambda: [8.00, 16.0, 3.37])
wrong(E, "forgets that a pair costs two evaluations")(lambda: (16, 16, 64 / 19))
wrong(E, "uses 1/(1 - rho) for the control")(lambda: (8, 1 / (1 - (15 / 16) ** 0.5), 64 / 19))
wrong(E, "divides by the variance between strata, not within")(lambda: (8, 16, 64 / 45))
wrong(E, "gives the variance ratios upside down")(lambda: (1 / 8, 1 / 16, 19 / 64))
wrong(E, "takes each stratum's mean as f at its midpoint, and the mean of f as 1/3")(
    lambda: (8, 16, (4 / 45) / (4 / 45 - ((1 / 16 - 1 / 3) ** 2 + (9 / 16 - 1 / 3) ** 2) / 2))
)


# 2
E = "09.patients"


def response(z):
    return 1 / (1 + np.exp(-(1 + z)))


@right(E, "the means of pairs")
def patients_pairs(rng, n):
    z = rng.standard_normal(n // 2)
    return summary((response(z) + response(-z)) / 2)


@right(E, "a loop over pairs")
def patients_loop(rng, n):
    terms = []
    for _ in range(n // 2):
        z = rng.normal()
        terms.append(0.5 / (1 + math.exp(-1 - z)) + 0.5 / (1 + math.exp(-1 + z)))
    return summary(terms)


@right(E, "mirrors the uniform, and takes the error from the covariance matrix")
def patients_inversion(rng, n):
    u = rng.random(n // 2)
    T = special.expit(1 + special.ndtri(np.array([u, 1 - u])))
    return T.mean(), np.sqrt(np.cov(T).sum() / 4 / (n // 2))


@wrong(E, "mends the mirror, but still pools the dependent values for the error bar")
def patients_pooled(rng, n):
    z = rng.standard_normal(n // 2)
    return summary(np.concatenate([response(z), response(-z)]))


@wrong(E, "mends the error bar, but still mirrors with 1 - z")
def patients_mirror(rng, n):
    z = rng.standard_normal(n // 2)
    return summary((response(z) + response(1 - z)) / 2)


@wrong(E, "divides by sqrt(n), though there are n/2 pairs")
def patients_root_n(rng, n):
    z = rng.standard_normal(n // 2)
    T = (response(z) + response(-z)) / 2
    return T.mean(), T.std(ddof=1) / np.sqrt(n)


@wrong(E, "draws fresh normals for the mirror images, so there is no gain")
def patients_fresh(rng, n):
    m = n // 2
    return summary((response(rng.normal(size=m)) + response(-rng.normal(size=m))) / 2)


@wrong(E, "pairs neighbours with reshape(-1, 2) after concatenating, so the error bar is wide")
def patients_reshape(rng, n):
    z = rng.standard_normal(n // 2)
    return summary(np.concatenate([response(z), response(-z)]).reshape(-1, 2).mean(axis=1))


# 3
E = "09.courier"


def trips(rng, n):
    return np.linalg.norm(rng.random((n, 2)) - rng.random((n, 2)), axis=1)


def courier(rng, n, mean=1 / 3, factor=1, pilot=256, raw_bar=False):
    R = trips(rng, pilot)
    c = -factor * np.cov(R, R**2)[0, 1] / np.var(R**2, ddof=1)
    R = trips(rng, n - pilot)
    T = R + c * (R**2 - mean)
    return T.mean(), summary(R if raw_bar else T)[1]


right(E, "a pilot of 256 trips")(courier)


@right(E, "a loop, with the tangent's coefficient fixed by hand")
def courier_loop(rng, n):
    terms = []
    for _ in range(n):
        a, b, c, d = rng.random(4).tolist()
        R = math.hypot(a - b, c - d)
        terms.append(R - math.sqrt(3) / 2 * (R * R - 1 / 3))
    return summary(terms)


@right(E, "scipy's regression on a pilot of 500")
def courier_regression(rng, n):
    R = trips(rng, n)
    slope = stats.linregress(R[:500] ** 2, R[:500]).slope
    return summary(R[500:] - slope * (R[500:] ** 2 - 1 / 3))


wrong(E, "takes the mean of R^2 as 1/6, from one axis only")(partial(courier, mean=1 / 6))
wrong(E, "gets the sign of c wrong, which raises the variance")(partial(courier, factor=-1))
wrong(E, "takes the error bar from the uncorrected lengths")(partial(courier, raw_bar=True))
wrong(E, "rounds the mean of R^2 to 0.33, a bias of 0.6%")(partial(courier, mean=0.33))


@wrong(E, "centres the control on its own sample mean, so the small error bar is false")
def courier_own_mean(rng, n):
    R = trips(rng, n)
    c = -np.cov(R[:256], R[:256] ** 2)[0, 1] / np.var(R[:256] ** 2, ddof=1)
    R = R[256:]
    return summary(R + c * (R**2 - np.mean(R**2)))


# 4
E = "09.flood"
EDGES = np.array([0, 0.8, 0.95, 0.99, 1])
V = np.diff(EDGES)


def damages(rng, n):
    return (-np.log(1 - (EDGES[:-1, None] + V[:, None] * rng.random((4, n // 4))))) ** 3


@right(E, "vectorised")
def flood_vector(rng, n):
    D = damages(rng, n)
    return V @ D.mean(axis=1), np.sqrt(V**2 @ D.var(axis=1, ddof=1) / (n // 4))


@right(E, "a loop over the strata")
def flood_loop(rng, n):
    total = variance = 0
    for a, b in [(0, 0.8), (0.8, 0.95), (0.95, 0.99), (0.99, 1)]:
        D = [(-math.log(1 - u)) ** 3 for u in rng.uniform(a, b, n // 4)]
        total += (b - a) * np.mean(D)
        variance += (b - a) ** 2 * np.var(D, ddof=1) / len(D)
    return total, math.sqrt(variance)


@right(E, "one term from each set of four points")
def flood_sets(rng, n):
    return summary(stats.expon.ppf(rng.uniform(EDGES[:-1], EDGES[1:], (n // 4, 4))) ** 3 @ V)


@wrong(E, "weights the four strata equally")
def flood_equal(rng, n):
    return summary(damages(rng, n).mean(axis=0))


@wrong(E, "does not square the weights in the variance")
def flood_unsquared(rng, n):
    D = damages(rng, n)
    return V @ D.mean(axis=1), np.sqrt(V @ D.var(axis=1, ddof=1) / (n // 4))


@wrong(E, "divides each stratum's variance by n, not n/4")
def flood_n(rng, n):
    D = damages(rng, n)
    return V @ D.mean(axis=1), np.sqrt(V**2 @ D.var(axis=1, ddof=1) / n)


@wrong(E, "adds the weighted standard errors, not their squares")
def flood_add(rng, n):
    D = damages(rng, n)
    return V @ D.mean(axis=1), V @ D.std(axis=1, ddof=1) / np.sqrt(n // 4)


@wrong(E, "uses -log(U), so the fine strata hold the mild years: misses the target")
def flood_flipped(rng, n):
    return summary((-np.log(rng.uniform(EDGES[:-1], EDGES[1:], (n // 4, 4)))) ** 3 @ V)


# 5
E = "09.advert"


def extra(before, after, cakes=22):
    return np.minimum(after, cakes) - np.minimum(before, cakes)


def inverted(rng, n):
    u = rng.random(n)
    return [np.searchsorted(stats.poisson.cdf(np.arange(100), m), u) for m in (20, 21)]


@right(E, "inversion from tables of the CDF")
def advert_tables(rng, n):
    return summary(extra(*inverted(rng, n)))


@right(E, "a loop that adds a Poisson(1) count")
def advert_loop(rng, n):
    terms = []
    for _ in range(n):
        usual = rng.poisson(20)
        terms.append(min(usual + rng.poisson(1), 22) - min(usual, 22))
    return summary(terms)


@right(E, "thins the larger count")
def advert_thinning(rng, n):
    after = rng.poisson(21, n)
    return summary(extra(rng.binomial(after, 20 / 21), after))


@wrong(E, "one seed for two poisson calls: the days fall out of step, so the bar is too wide")
def advert_seed(rng, n):
    seed = rng.integers(2**32)
    return summary(extra(*[np.random.default_rng(seed).poisson(m, n) for m in (20, 21)]))


@wrong(E, "adds exactly one customer, not a Poisson(1) count")
def advert_plus_one(rng, n):
    before = rng.poisson(20, n)
    return summary(extra(before, before + 1))


@wrong(E, "combines the two error bars as if they were independent")
def advert_bar(rng, n):
    (a, ea), (b, eb) = [summary(np.minimum(k, 22)) for k in inverted(rng, n)]
    return b - a, np.hypot(ea, eb)


@wrong(E, "forgets that there are only 22 cakes")
def advert_no_cap(rng, n):
    before, after = inverted(rng, n)
    return summary(after - before)


@wrong(E, "starts the CDF table at 1, so every count is one too low")
def advert_table_off(rng, n):
    u = rng.random(n)
    k = np.arange(1, 100)
    return summary(extra(*[np.searchsorted(stats.poisson.cdf(k, m), u) for m in (20, 21)]))


# 6
E = "09.project"


def late(u):
    return 1 - (1 - np.exp(-np.maximum(5 + np.log(1 - u), 0))) ** 3


def strata(rng, n, term=late, K=256):
    T = term((np.arange(K)[:, None] + rng.random((K, n // K))) / K)
    return T.mean(), np.sqrt(T.var(axis=1, ddof=1).mean() / n)


right(E, "conditions on the inspection, with 256 strata")(strata)


@right(E, "conditions on the slowest team, with 16 replicates of a stratified design")
def project_replicates(rng, n):
    m, means = n // 16, []
    for _ in range(16):
        slowest = -np.log(1 - ((np.arange(m) + rng.random(m)) / m) ** (1 / 3))
        means.append(np.minimum(1, np.exp(slowest - 5)).mean())
    return summary(means)


@right(E, "a loop: a uniform inspection on (0, 5), with two points in each stratum")
def project_loop(rng, n):
    K, total, squares = n // 2, 0.0, 0.0
    for k in range(K):
        xs = [5 * (k + rng.random()) / K for _ in range(2)]
        a, b = [5 * math.exp(-x) * (1 - (1 - math.exp(x - 5)) ** 3) for x in xs]
        total += (a + b) / 2
        squares += (a - b) ** 2 / 4
    return math.exp(-5) + total / K, math.sqrt(squares) / K


wrong(E, "does not treat inspections longer than five days")(
    partial(strata, term=lambda u: 1 - (1 - np.exp(-(5 + np.log(1 - u)))) ** 3)
)
wrong(E, "scores 0, not 1, when the inspection alone exceeds five days")(
    partial(strata, term=lambda u: np.where(-np.log(1 - u) > 5, 0, late(u)))
)
wrong(E, "only eight strata, which misses the target")(partial(strata, K=8))


@wrong(E, "conditions but does not stratify, which misses the target")
def project_conditioned(rng, n):
    return summary(late(rng.random(n)))


@wrong(E, "one point in each stratum, with the error bar of independent points")
def project_bar(rng, n):
    return summary(late((np.arange(n) + rng.random(n)) / n))
