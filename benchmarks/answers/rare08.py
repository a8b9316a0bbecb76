"""Model-labelled answers to sheet 8, written without sight of its checks or solutions."""

from functools import partial as P

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


e = "08.best_rate"
wrong(e, "subtracts I, not I squared, from E[T^2]")(lambda: (0.022, 1 / 3, 2))
wrong(e, "integrates to m!/a^m, so minimises 1/(rate (2 - rate)^4)")(lambda: (0.02, 0.4, 2))
wrong(e, "puts the proposal's mean at the peak of f instead of minimising")(lambda: (0.02, 0.5, 2))
right(e, "an array, in scientific notation")(lambda: np.array([2.00e-2, 3.33e-1, 2.00]))


def glow(rng, n, slip):
    x = rng.exponential(4, n)
    f = x**3 / np.expm1(x)
    T = f / (np.exp(-x / 4) / 4)
    if slip == "cut":
        return ms(T * (x < 10))
    if slip == "bar":
        return T.mean(), ms(f)[1]
    return ms(T[x > 0.1])


e = "08.glow"
wrong(e, "treats 10 as infinity and scores 0 beyond it: 1% low")(P(glow, slip="cut"))
wrong(e, "error bar from the values of f, not of f/q")(P(glow, slip="bar"))
wrong(e, "discards x < 0.1 for fear of 0/0, and averages the rest")(P(glow, slip="drop"))


@right(e, "writes the term in the uniform u, with x = -4 ln u")
def glow_u(rng, n):
    u = 1 - rng.random(n)
    return ms(-256 * np.log(u) ** 3 * u**3 / (1 - u**4))


@right(e, "a frozen SciPy law, logarithms throughout, and stats.sem")
def glow_logs(rng, n):
    q = stats.gamma(1, scale=4)
    x = q.rvs(n, random_state=rng)
    T = np.exp(3 * np.log(x) - x - np.log(-np.expm1(-x)) - q.logpdf(x))
    return float(np.mean(T)), float(stats.sem(T))


def claims(rng, n, slip):
    k = len(range(1, 10)) if slip == "nine" else 10
    s = rng.exponential(2.5, (n, k)).sum(axis=1)
    w, hit = 2.5**k * np.exp(-0.6 * s), s > 25
    if slip == "hits":
        return tuple(hit.mean() * v for v in ms(w[hit]))
    if slip == "weights":
        return (w * hit).mean(), ms(hit)[1] * w[hit].mean()
    return ms(w * hit)


e = "08.claims"
wrong(e, "range(1, 10) gives nine claims")(P(claims, slip="nine"))
wrong(e, "scales the hits' error bar by the hit rate, ignoring the noise of that rate")(
    P(claims, slip="hits")
)
wrong(e, "error bar of the hit rate times the mean weight, ignoring the weights' spread")(
    P(claims, slip="weights")
)


@right(e, "keeps only the hits, but divides their sums by n")
def claims_sums(rng, n):
    x = rng.exponential(2.5, (10, n))
    x = x[:, x.sum(axis=0) > 25]
    w = np.prod(stats.expon.pdf(x) / stats.expon.pdf(x, scale=2.5), axis=0)
    m = w.sum() / n
    return m, np.sqrt((w @ w / n - m * m) / (n - 1))


@right(e, "the total from the log of a product of ten uniforms, weighted by two gamma densities")
def claims_product(rng, n):
    s = -2.5 * np.log(np.prod(1 - rng.random((n, 10)), axis=1))
    return ms((s > 25) * stats.gamma.pdf(s, 10) / stats.gamma.pdf(s, 10, scale=2.5))


def ends(rng, n, slip):
    coin, u = 1 - rng.random((2, n))
    tail = rng.pareto(0.5, n) if slip == "pareto" else u ** (-1 / 1.5)
    x = np.where(coin < 0.5, u**2, tail)
    q = np.where(coin < 0.5, x**-0.5, x**-1.5) / 4
    return ms(1 / np.sqrt(x + x**3) / q)


e = "08.both_ends"
wrong(e, "inverts the tail's density x^-1.5 instead of its CDF")(P(ends, slip="density"))
wrong(e, "rng.pareto starts at 0, and the 1 is not added")(P(ends, slip="pareto"))


@wrong(e, "the tail piece stops at 1000, so 1.7% of the integral is never sampled")
def ends_cut(rng, n):
    a = 2 * (1 - 1000**-0.5)
    v = (1 - rng.random(n)) * (2 + a)
    x = np.where(v < 2, (v / 2) ** 2, (1 - (v - 2) / 2) ** -2.0)
    return ms((2 + a) / np.sqrt(x + x**3) / np.where(x < 1, x**-0.5, x**-1.5))


@right(e, "one smooth proposal: the square of a Cauchy draw")
def ends_cauchy(rng, n):
    x = rng.standard_cauchy(n) ** 2
    return ms(np.pi * (1 + x) / np.hypot(1, x))


@right(e, "folds the tail onto (0, 1) by x -> 1/x, then draws from Beta(1/2, 1)")
def ends_fold(rng, n):
    return ms(4 / np.hypot(1, rng.beta(0.5, 1, n)))


def unit(rng, n, d):
    g = rng.standard_normal((n, d))
    return g / np.linalg.norm(g, axis=1, keepdims=True)


def balls(rng, n, d, slip):
    V = np.pi if d == 2 else 4 * np.pi / 3
    w = unit(rng, n, d)
    x = w * rng.random((n, 1)) ** (0.5 if slip == "root" else 1 / d)
    top = 1 if slip == "short" else 2
    r = top * rng.random(n)
    y = x + r[:, None] * (w if slip == "same" else unit(rng, n, d))
    return ms(top * d * V * V * r ** (d - 2) * np.exp(-r) * ((y * y).sum(axis=1) < 1))


e = "08.two_balls"
wrong(e, "radius sqrt(U) in both dimensions: right only for discs")(P(balls, slip="root"))
wrong(e, "reuses the direction of x as the direction of the step")(P(balls, slip="same"))
wrong(e, "steps only up to the radius 1, so distant pairs are missed")(P(balls, slip="short"))


@right(e, "no vectors: the cosine rule, with the law of the angle in each dimension")
def balls_cosine(rng, n, d):
    a, r = rng.power(d, n), rng.uniform(0, 2, n)
    c = np.cos(rng.uniform(0, np.pi, n)) if d == 2 else rng.uniform(-1, 1, n)
    k = 4 * np.pi**2 if d == 2 else 32 * np.pi**2 / 3 * r
    return ms(k * np.exp(-r) * (a * a + r * r + 2 * a * r * c <= 1))


@right(e, "x by dropping two coordinates of a point on a higher sphere")
def balls_sphere(rng, n, d):
    V = np.pi ** (d / 2) / special.gamma(d / 2 + 1)
    x, r = unit(rng, n, d + 2)[:, :d], 2 - 2 * rng.random(n)
    inside = np.linalg.norm(x + r[:, None] * unit(rng, n, d), axis=1) < 1
    return ms(np.where(inside, np.exp(-r) / r * V * 2 * d * V * r ** (d - 1), 0))


def touch(rng, n, slip):
    if slip == "table":
        mid = (np.arange(200) + 0.5) / 100
        p = mid * (2 - mid) * np.exp(-4.5 * mid)
        p /= p.sum()
        k = rng.choice(200, (2, n), p=p)
        h, q = (k + rng.random((2, n))) / 100, 100 * p[k]
    elif slip == "beta":
        h = 2 * rng.beta(2, 9, (2, n))
        q = stats.beta.pdf(h, 2, 9, scale=2)
    else:
        h = rng.gamma(2, 0.2, (2, n))
        q = 25 * h * np.exp(-5 * h)
        if slip == "one":
            h[1] = 2 * rng.beta(2, 2, n)
            q[1] = 0.75 * h[1] * (2 - h[1])
    R2 = np.maximum(h * (2 - h), 0)
    u = rng.random((2, n))
    rho = np.sqrt(R2) * (u if slip == "radius" else np.sqrt(u))
    z = rho * np.exp(1j * rng.uniform(0, np.pi if slip == "half" else 2 * np.pi, (2, n)))
    r = np.hypot(h.sum(axis=0), abs(z[0] - z[1]))
    return ms(np.exp(-5 * r) / r * np.prod(np.pi * R2 / q, axis=0))


e = "08.touching"
wrong(e, "the angle in each disc runs only to pi")(P(touch, slip="half"))
wrong(e, "tilts only one ball towards the contact, and misses the target")(P(touch, slip="one"))
wrong(e, "the radius in the disc is uniform")(P(touch, slip="radius"))
right(e, "depths from a scaled beta law, and discs as complex numbers")(P(touch, slip="beta"))
right(e, "depths from a table of 200 slices")(P(touch, slip="table"))
