"""Model-labelled answers to sheet 8, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    T = np.asarray(T)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


# 1
E = "08.best_rate"
right(E, "exact fractions")(lambda: (20 / 1000, 1 / 3, 2))
right(E, "three digits in a list")(lambda: [0.0200, 0.333, 2.00])
wrong(E, "gives the variance of one term, not of the mean")(lambda: (20, 1 / 3, 2))
wrong(E, "forgets to subtract I squared")(lambda: (0.024, 1 / 3, 2))
wrong(E, "gives the standard error for the variance")(lambda: (0.02**0.5, 1 / 3, 2))
wrong(E, "takes the power of 2 - rate as 4, not 5, when minimising")(lambda: (0.02, 0.4, 2))
wrong(E, "matches the proposal to the mode 2 of the integrand")(lambda: (0.02, 0.5, 2))


# 2
E = "08.glow"


def planck(x):
    return x**3 / np.expm1(x)


@right(E, "vectorised")
def glow_vector(rng, n):
    x = rng.exponential(4, n)
    return summary(planck(x) / (np.exp(-x / 4) / 4))


@right(E, "a loop, with inversion")
def glow_loop(rng, n):
    terms = []
    for _ in range(n):
        x = -4 * math.log(1 - rng.random())
        terms.append(4 * x**3 * math.exp(-0.75 * x) / (1 - math.exp(-x)))
    return summary(terms)


@right(E, "scipy's exponential and sem")
def glow_scipy(rng, n):
    x = stats.expon.rvs(scale=4, size=n, random_state=rng)
    T = planck(x) / stats.expon.pdf(x, scale=4)
    return float(T.mean()), float(stats.sem(T))


@wrong(E, "leaves the constant 1/4 out of the density")
def glow_constant(rng, n):
    x = rng.exponential(4, n)
    return summary(planck(x) / np.exp(-x / 4))


@wrong(E, "passes the rate 1/4 to rng.exponential as its scale")
def glow_rate(rng, n):
    x = rng.exponential(1 / 4, n)
    return summary(planck(x) / (np.exp(-x / 4) / 4))


@wrong(E, "uses the standard exponential proposal: unbiased, but misses the variance target")
def glow_mean_one(rng, n):
    x = rng.exponential(size=n)
    return summary(planck(x) * np.exp(x))


@wrong(E, "takes the error bar from f, not from f/q")
def glow_bar(rng, n):
    x = rng.exponential(4, n)
    f = planck(x)
    return np.mean(4 * f * np.exp(x / 4)), f.std(ddof=1) / np.sqrt(n)


@wrong(E, "drops the -1 of the denominator when simplifying f/q, 8% low")
def glow_wien(rng, n):
    x = rng.exponential(4, n)
    return summary(4 * x**3 * np.exp(-0.75 * x))


# 3
E = "08.claims"


def totals(rng, n, constant=2.5**10):
    total = rng.exponential(2.5, (n, 10)).sum(axis=1)
    return total, constant * np.exp(-0.6 * total)


@right(E, "mends both bugs in place")
def claims_mended(rng, n):
    total, w = totals(rng, n)
    return summary(np.where(total > 25, w, 0))


@right(E, "a loop, with a product of ten weights")
def claims_loop(rng, n):
    terms = []
    for _ in range(n):
        x = rng.exponential(2.5, 10).tolist()
        terms.append(math.prod(2.5 * math.exp(-0.6 * c) for c in x) if sum(x) > 25 else 0.0)
    return summary(terms)


@right(E, "draws the total from its gamma law, under the same proposal")
def claims_gamma(rng, n):
    s = rng.gamma(10, 2.5, n)
    return summary((s > 25) * stats.gamma.pdf(s, 10) / stats.gamma.pdf(s, 10, scale=2.5))


@wrong(E, "mends the weight, but still averages only the hits")
def claims_hits(rng, n):
    total, w = totals(rng, n)
    return summary(w[total > 25])


@wrong(E, "mends the average, but the weight still has one factor 2.5 for ten")
def claims_factor(rng, n):
    total, w = totals(rng, n, 2.5)
    return summary(w * (total > 25))


@wrong(E, "right value, but the error bar still comes from the hits alone")
def claims_bar(rng, n):
    total, w = totals(rng, n)
    T = w[total > 25]
    return T.sum() / n, T.std(ddof=1) / np.sqrt(len(T))


@wrong(E, "multiplies the constant by ten instead of raising it to the tenth power")
def claims_times_ten(rng, n):
    total, w = totals(rng, n, 25)
    return summary(w * (total > 25))


@wrong(E, "abandons the proposal and counts plain draws")
def claims_count(rng, n):
    return summary(rng.exponential(1, (n, 10)).sum(axis=1) > 25)


# 4
E = "08.both_ends"


def ends(x):
    return 1 / np.sqrt(x + x**3)


def pieces(rng, n):
    left, u = rng.random(n) < 0.5, 1 - rng.random(n)
    return np.where(left, u**2, u**-2), left


@right(E, "two power laws, as in the hints")
def ends_pieces(rng, n):
    x, left = pieces(rng, n)
    return summary(ends(x) / (np.where(left, x**-0.5, x**-1.5) / 4))


@right(E, "the square of a Cauchy variable")
def ends_cauchy_squared(rng, n):
    x = rng.standard_cauchy(n) ** 2
    return summary(ends(x) * np.pi * np.sqrt(x) * (1 + x))


@right(E, "a loop, with x = (u / (1 - u)) squared")
def ends_loop(rng, n):
    terms = []
    for _ in range(n):
        u = rng.random()
        t = u / (1 - u)
        terms.append(2 * (1 + t) ** 2 / math.sqrt(1 + t**4))
    return summary(terms)


@wrong(E, "leaves the chance of the piece out of the density")
def ends_no_half(rng, n):
    x, left = pieces(rng, n)
    return summary(ends(x) / (np.where(left, x**-0.5, x**-1.5) / 2))


@wrong(E, "a half-Cauchy proposal: unbounded terms of infinite variance")
def ends_cauchy(rng, n):
    x = np.abs(rng.standard_cauchy(n))
    return summary(ends(x) * np.pi * (1 + x**2) / 2)


@wrong(E, "inverts the left piece as sqrt(u), not u squared")
def ends_sqrt(rng, n):
    left, u = rng.random(n) < 0.5, 1 - rng.random(n)
    x = np.where(left, np.sqrt(u), u**-2)
    return summary(ends(x) / (np.where(left, x**-0.5, x**-1.5) / 4))


@wrong(E, "cuts the range off at 1000 and so loses the tail, 1.7% low")
def ends_cut(rng, n):
    x, left = pieces(rng, n)
    return summary((x < 1000) * ends(x) / (np.where(left, x**-0.5, x**-1.5) / 4))


@wrong(E, "a tail of 1/x^2 is too light: unbiased, but the terms are unbounded")
def ends_light(rng, n):
    left, u = rng.random(n) < 2 / 3, 1 - rng.random(n)
    x = np.where(left, u**2, 1 / u)
    return summary(ends(x) / (np.where(left, x**-0.5, x**-2.0) / 3))


# 5
E = "08.two_balls"
VOLUME, SURFACE = {2: np.pi, 3: 4 * np.pi / 3}, {2: 2 * np.pi, 3: 4 * np.pi}


def directions(rng, n, d):
    z = rng.standard_normal((n, d))
    return z / np.linalg.norm(z, axis=1, keepdims=True)


def ball(rng, n, d, power=None):
    return directions(rng, n, d) * rng.random((n, 1)) ** (power or 1 / d)


def stepped(rng, n, d, power=None):
    x, r = ball(rng, n, d, power), rng.uniform(0, 2, n)
    inside = np.linalg.norm(x + r[:, None] * directions(rng, n, d), axis=1) < 1
    return 2 * VOLUME[d] * SURFACE[d] * r ** (d - 2) * np.exp(-r), inside, r


@right(E, "vectorised")
def balls_vector(rng, n, d):
    T, inside, _ = stepped(rng, n, d)
    return summary(T * inside)


@right(E, "a loop, with x by rejection")
def balls_loop(rng, n, d):
    terms = []
    while len(terms) < n:
        x = rng.uniform(-1, 1, d)
        if x @ x > 1:
            continue
        w, r = rng.normal(size=d), 2 * rng.random()
        y = x + r * w / math.sqrt(w @ w)
        q = 0.5 / (SURFACE[d] * r ** (d - 1))
        terms.append(VOLUME[d] * math.exp(-r) / r / q if y @ y < 1 else 0.0)
    return summary(terms)


@right(E, "the law of cosines, with no vectors")
def balls_cosines(rng, n, d):
    s, r = rng.random(n) ** (1 / d), 2 * rng.random(n)
    c = np.cos(2 * np.pi * rng.random(n)) if d == 2 else rng.uniform(-1, 1, n)
    T = 4 * np.pi**2 * np.exp(-r) if d == 2 else 32 * np.pi**2 / 3 * r * np.exp(-r)
    return summary(T * (s**2 + r**2 + 2 * s * r * c < 1))


@wrong(E, "forgets that the density of r is 1/2")
def balls_half(rng, n, d):
    T, inside, _ = stepped(rng, n, d)
    return summary(T * inside / 2)


@wrong(E, "keeps the radius U^(1/3) in the plane too")
def balls_cube_root(rng, n, d):
    T, inside, _ = stepped(rng, n, d, 1 / 3)
    return summary(T * inside)


@wrong(E, "drops the steps that leave the ball instead of scoring them 0")
def balls_drop(rng, n, d):
    T, inside, _ = stepped(rng, n, d)
    return summary(T[inside])


@wrong(E, "uses the shell 4 pi r^2 in the plane too")
def balls_shell(rng, n, d):
    _, inside, r = stepped(rng, n, d)
    return summary(VOLUME[d] * 8 * np.pi * r * np.exp(-r) * inside)


@wrong(E, "two uniform points, not the proposal asked for: unbounded terms")
def balls_plain(rng, n, d):
    r = np.linalg.norm(ball(rng, n, d) - ball(rng, n, d), axis=1)
    return summary(VOLUME[d] ** 2 * np.exp(-r) / r)


# 6
E = "08.touching"


def near_contact(draw, density, power=0.5):
    def point(rng, n, side):
        h = draw(rng, n)
        squared = np.maximum(h * (2 - h), 0)
        s, a = np.sqrt(squared) * rng.random(n) ** power, 2 * np.pi * rng.random(n)
        return np.array([side * h, s * np.cos(a), s * np.sin(a)]), np.pi * squared / density(h)

    def terms(rng, n):
        (x, wx), (y, wy) = point(rng, n, -1), point(rng, n, 1)
        r = np.linalg.norm(x - y, axis=0)
        return wx * wy * np.exp(-5 * r) / r

    return lambda rng, n: summary(terms(rng, n))


def gamma_depth(rng, n):
    return rng.gamma(2, 1 / 5, n)


def gamma_density(h):
    return 25 * h * np.exp(-5 * h)


right(E, "gamma depths, as in the hints")(near_contact(gamma_depth, gamma_density))
right(E, "truncated exponential depths, from scipy")(
    near_contact(
        lambda rng, n: stats.truncexpon.rvs(8, scale=1 / 4, size=n, random_state=rng),
        lambda h: stats.truncexpon.pdf(h, 8, scale=1 / 4),
    )
)


@right(E, "a loop, with depths as sums of two exponentials")
def touching_loop(rng, n):
    terms = []
    for _ in range(n):
        weight, points = 1.0, []
        for side in (-1, 1):
            h = (rng.exponential() + rng.exponential()) / 5.5
            squared = max(h * (2 - h), 0)
            s, a = math.sqrt(squared * rng.random()), 2 * math.pi * rng.random()
            points.append((side * h, s * math.cos(a), s * math.sin(a)))
            weight *= math.pi * squared / (5.5**2 * h * math.exp(-5.5 * h))
        r = math.dist(*points)
        terms.append(weight * math.exp(-5 * r) / r)
    return summary(terms)


wrong(E, "draws a uniform radius in the disc, with no square root")(
    near_contact(gamma_depth, gamma_density, power=1)
)
wrong(E, "normalises the gamma density with 5, not 25")(
    near_contact(gamma_depth, lambda h: 5 * h * np.exp(-5 * h))
)
wrong(E, "uniform depths: unbiased, but far above the variance target")(
    near_contact(lambda rng, n: 2 * rng.random(n), lambda h: 0.5)
)
wrong(E, "draws exponential depths but divides by the gamma density")(
    near_contact(lambda rng, n: rng.exponential(1 / 5, n), gamma_density)
)
wrong(E, "too gentle a decay, rate 2: unbiased, but misses the variance target")(
    near_contact(lambda rng, n: rng.gamma(2, 1 / 2, n), lambda h: 4 * h * np.exp(-2 * h))
)
