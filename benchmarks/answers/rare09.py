"""Model-labelled answers to sheet 9, written without sight of its checks or solutions."""

from functools import partial as P

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


e = "09.gains"
wrong(e, "the control's gain as 1/(1 - rho), with no square")(lambda: (8, 31.5, 64 / 19))
wrong(e, "adds the two strata's variances instead of averaging them")(lambda: (8, 16, 32 / 19))
wrong(e, "gives ratios of standard errors, not of variances")(lambda: (2.83, 4.0, 1.84))
right(e, "a list of unreduced ratios of variances")(
    lambda: [(4 / 45) / (1 / 90), (4 / 45) / (1 / 180), (4 / 45) / (19 / 720)]
)


def response(z):
    return 1 / (1 + np.exp(-(1 + z)))


def patients(rng, n, slip):
    z = rng.standard_normal(n // 2)
    a, b = response(z), response(-z)
    if slip == "reshape":
        return ms(np.concatenate([a, b]).reshape(-1, 2).mean(axis=1))
    if slip == "sum":
        return (a + b).mean() / 2, ms(a + b)[1]
    return ms((response(abs(z)) + response(-abs(rng.standard_normal(n // 2)))) / 2)


e = "09.patients"
wrong(e, "reshape(-1, 2) pairs neighbours, not mirrors: bar too big")(P(patients, slip="reshape"))
wrong(e, "halves the pair sums in the value but not in the error bar")(P(patients, slip="sum"))
wrong(e, "pairs a positive z with a fresh negative one: misses the target")(P(patients, slip=""))


@right(e, "mirrors the uniform, and takes the error bar from the covariance matrix")
def patients_cov(rng, n):
    u = rng.random(n // 2)
    T = response(special.ndtri([u, 1 - u]))
    return T.mean(), np.sqrt(np.cov(T).sum() / (2 * n))


@right(e, "the mean of a pair simplified with cosh")
def patients_cosh(rng, n):
    return ms(0.5 + np.sinh(1) / (2 * (np.cosh(1) + np.cosh(rng.normal(size=n // 2)))))


def trips(rng, n):
    return np.hypot(*(rng.random((2, n)) - rng.random((2, n))))


def courier(rng, n, slip):
    p = trips(rng, 512)
    c = np.polyfit(p**2, p, 1)[0]
    R = trips(rng, n if slip == "extra" else n - 512)
    return ms(R - c * (R**2 - {"pilot": np.mean(p**2), "round": 0.33, "extra": 1 / 3}[slip]))


e = "09.courier"
wrong(e, "centres the control on the pilot's mean of R^2: bar too small")(P(courier, slip="pilot"))
wrong(e, "rounds the control's mean to 0.33")(P(courier, slip="round"))
wrong(e, "the pilot of 512 is on top of the n trips")(P(courier, slip="extra"))


@right(e, "no pilot: the coefficient is the slope of the square root at 1/3")
def courier_tangent(rng, n):
    R = trips(rng, n)
    return ms(R - np.sqrt(3) / 2 * (R * R - 1 / 3))


@right(e, "each half of the trips is corrected with the slope fitted on the other")
def courier_cross(rng, n):
    R = trips(rng, n).reshape(2, -1)
    c = np.array([stats.linregress(r**2, r).slope for r in R[::-1]])
    return ms((R - c[:, None] * (R**2 - 1 / 3)).ravel())


CUTS = np.array([0, 0.8, 0.95, 0.99, 1])


def flood(rng, n, slip):
    v, m = np.diff(CUTS), n // 4
    u = CUTS[:-1] + v * rng.random((m, 1 if slip == "shared" else 4))
    if slip == "cap":
        u = np.minimum(u, 0.9999)
    D = (-np.log1p(-u)) ** 3
    se = D.std(axis=0, ddof=1) / np.sqrt(m)
    return v @ D.mean(axis=0), v @ se if slip == "add" else np.linalg.norm(v * se)


e = "09.flood"
wrong(e, "one column of uniforms is broadcast to all four strata")(P(flood, slip="shared"))
wrong(e, "caps U at 0.9999 to avoid log(0): 0.5% low")(P(flood, slip="cap"))
wrong(e, "adds the weighted standard errors, not their squares")(P(flood, slip="add"))


@right(e, "one term is a weighted sum of one point from each stratum")
def flood_rows(rng, n):
    return ms(stats.expon.ppf(rng.uniform(CUTS[:-1], CUTS[1:], (n // 4, 4))) ** 3 @ np.diff(CUTS))


@right(e, "memorylessness: an exponential modulo the stratum's height, added to its floor")
def flood_modulo(rng, n):
    lo = -np.log(1 - CUTS[:-1])
    mean = var = 0.0
    for a, width, v in zip(lo, [*np.diff(lo), np.inf], np.diff(CUTS)):
        m, s = ms((a + rng.exponential(size=n // 4) % width) ** 3)
        mean, var = mean + v * m, var + (v * s) ** 2
    return mean, var**0.5


def thinned(rng, n, keep):
    more = rng.poisson(21, n)
    return ms(more.clip(max=22) - rng.binomial(more, keep).clip(max=22))


e = "09.advert"
wrong(e, "thins by 5% instead of 1/21, so the base mean is 19.95")(P(thinned, keep=0.95))
right(e, "draws the busier day and thins it binomially")(P(thinned, keep=20 / 21))


@wrong(e, "shares luck by scaling one count by 21/20, which is not Poisson")
def advert_scaled(rng, n):
    k = rng.poisson(20, n)
    return ms(np.minimum(1.05 * k, 22) - np.minimum(k, 22))


@wrong(e, "serves all the extra customers whenever any cake is left")
def advert_uncapped(rng, n):
    return ms((rng.poisson(20, n) < 22) * rng.poisson(1, n))


@right(e, "counts which of the first 22 arrivals of a unit process fall between 20 and 21")
def advert_arrivals(rng, n):
    t = rng.exponential(size=(n, 22)).cumsum(axis=1)
    return ms(((t > 20) & (t <= 21)).sum(axis=1))


def late(x):
    return 1 - (1 - np.exp(np.minimum(x - 5, 0))) ** 3


def project(rng, n, slip):
    K = {"few": 8, "tail": 256}.get(slip, n // 2)
    u = (np.arange(K)[:, None] + rng.random((K, n // K))) / K
    if slip == "max":
        T = np.minimum(1, np.exp(-5) / (1 - np.cbrt(u)))
    else:
        x = -np.log1p(-u)
        T = late(x) * (x < 5) if slip == "tail" else late(x)
    if slip == "ddof":
        return T.mean(), np.sqrt(T.var(axis=1).mean() / n)
    return T.mean(), np.sqrt(T.var(axis=1, ddof=1).mean() / n)


e = "09.project"
wrong(e, "scores 0, not 1, when the inspection alone exceeds five days")(P(project, slip="tail"))
wrong(e, "only eight strata: misses the target")(P(project, slip="few"))
wrong(e, "two points a stratum with ddof=0: bar too small by root 2")(P(project, slip="ddof"))
right(e, "integrates out the inspection, and stratifies the maximum finely")(P(project, slip="max"))


@right(e, "no strata: a uniform proposal for the inspection on (0, 5), and the tail by hand")
def project_importance(rng, n):
    x = rng.uniform(0, 5, n)
    return ms(np.exp(-5) + 5 * np.exp(-x) * late(x))
