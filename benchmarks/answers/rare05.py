"""Model-labelled answers to sheet 5, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import optimize, stats

from benchmarks.answers.labels import right, wrong


def gather(n, batch):
    """Call batch(size) until it has given n samples."""
    out = np.empty(0)
    while len(out) < n:
        out = np.append(out, batch(n - len(out) + 5))
    return out[:n]


wrong("05.envelopes", "counts only the rejected trials")(lambda: (500, 500, 125))
wrong("05.envelopes", "cuts the tent 4 min(x, 1 - x) at the height 1/4, not min(x, 1 - x)")(
    lambda: (1500, 1500, 1500 * 15 / 16)
)
wrong("05.envelopes", "fits the cut tent to the curve at its corner, x = 1/4")(
    lambda: (1500, 1500, 1000 * 4.5 * 3 / 16)
)
right("05.envelopes", "areas of a rectangle, a triangle and a trapezium of height 1.5 or 3")(
    lambda: 1000 * np.array([1.5, 3 / 2, 1.5 * (1 + 0.5) / 2])
)


@wrong("05.sky", "mirrors half as many samples to save work, so they come in dependent pairs")
def sky_mirror(rng, n):
    x = abs(sky_slots(rng, (n + 1) // 2))
    return rng.permutation(np.r_[x, -x])[:n]


@wrong("05.sky", "after a miss draws a new x but keeps the old height")
def sky_height(rng, n):
    out = []
    for y in rng.uniform(0, 2, n):
        x = rng.uniform(-1, 1)
        while y > 1 + x * x:
            x = rng.uniform(-1, 1)
        out.append(x)
    return np.array(out)


@wrong("05.sky", "mixes the flat and the square part as 2 to 1, where their areas are 3 to 1")
def sky_mixture(rng, n):
    v = rng.uniform(-1, 1, n)
    return np.where(rng.random(n) < 2 / 3, v, np.cbrt(v))


@right("05.sky", "keeps n slots, and throws again only for those that missed")
def sky_slots(rng, n):
    x, todo = np.empty(n), np.arange(n)
    while todo.size:
        x[todo] = rng.uniform(-1, 1, todo.size)
        todo = todo[rng.binomial(1, (1 - x[todo] ** 2) / 2) == 1]
    return x


@right("05.sky", "rejection under the V-shaped envelope 1 + |x|")
def sky_vee(rng, n):
    def batch(k):
        x = np.sqrt(rng.uniform(1, 4, k)) - 1
        return (x * rng.choice([-1, 1], k))[(1 + x) * rng.random(k) < 1 + x * x]

    return gather(n, batch)


def ratio(x):
    return math.sqrt(math.pi / 2) * (1 + x * x) * math.exp(-x * x / 2)


wrong("05.chance", "rounds the bound 1.52 up to 1.55 for safety, so it is not the lowest")(
    lambda x: ratio(x) / 1.55
)
wrong("05.chance", "cancels the constants in the ratio, but keeps them in the bound")(
    lambda x: (1 + x * x) * math.exp(-x * x / 2) / ratio(1)
)
wrong("05.chance", "takes the bound from a coarse grid that misses the peak at 1")(
    lambda x: ratio(x) / max(map(ratio, np.linspace(0, 8, 11)))
)
right("05.chance", "with s = (1 + x**2)/2, the chance is s exp(1 - s)")(
    lambda x: (s := (1 + x * x) / 2) * math.exp(1 - s)
)


@right("05.chance", "SciPy's log densities, and the peak by Brent's method")
def chance_numeric(x):
    def gap(t):
        return stats.halfcauchy.logpdf(t) - stats.halfnorm.logpdf(t)

    return np.exp(optimize.minimize_scalar(gap, bracket=(0.5, 0.9, 2)).fun - gap(x))


def hits(rng, k, c=4.0):
    x = rng.exponential(1, k)
    return x[c * np.exp(-x) * rng.random(k) < x * x * np.exp(-x * x / 2)]


wrong("05.speeds", "takes c as the ratio at the curve's own peak, sqrt(2): 3.03 for 4")(
    lambda rng, n: gather(n, lambda k: hits(rng, k, 2 * np.exp(2**0.5 - 1)))
)
wrong("05.speeds", "mends the envelope, but makes up the length by resampling the hits")(
    lambda rng, n: rng.choice(hits(rng, n + 50), n)
)
wrong("05.speeds", "throws the expected number of trials once, so half of the runs fall short")(
    lambda rng, n: hits(rng, math.ceil(n * 4 / math.sqrt(math.pi / 2)))[:n]
)


@right("05.speeds", "tests in logarithms, against a second exponential number")
def speeds_logs(rng, n):
    def batch(k):
        x, e = rng.exponential(size=(2, 3 * k))
        return x[e > x * x / 2 - x - 2 * np.log(x / 2)]

    return gather(n, batch)


right("05.speeds", "a generous bound of 5, with the hits shuffled")(
    lambda rng, n: rng.permutation(gather(n, lambda k: hits(rng, 4 * k, 5.0)))
)


def overshoot(rng, n, rate, chance):
    def batch(k):
        t = rng.exponential(1 / rate, k)
        return 4 + t[rng.random(k) < chance(t)]

    return gather(n, batch)


wrong("05.tail", "takes the optimal rate 4.236, but keeps the acceptance chance of rate 4")(
    lambda rng, n: overshoot(rng, n, 2 + 5**0.5, lambda t: np.exp(-t * t / 2))
)
wrong("05.tail", "exact, but an exponential of rate 2 has only 47% of its trials accepted")(
    lambda rng, n: overshoot(rng, n, 2, lambda t: np.exp(-2 * t - t * t / 2))
)
wrong("05.tail", "inverts the Rayleigh tail, and leaves out the rejection step 4/x")(
    lambda rng, n: np.sqrt(16 - 2 * np.log1p(-rng.random(n)))
)


@right("05.tail", "Marsaglia's method: a Rayleigh tail, accepted with chance 4/x")
def tail_marsaglia(rng, n):
    def batch(k):
        x = np.sqrt(16 + rng.chisquare(2, k))
        return x[x * rng.random(k) < 4]

    return gather(n, batch)


@right("05.tail", "a Pareto proposal, proportional to x**-16")
def tail_pareto(rng, n):
    def batch(k):
        x = 4 * (1 + rng.pareto(15, k))
        return x[rng.random(k) < (x / 4) ** 16 * np.exp(8 - x * x / 2)]

    return gather(n, batch)


def squeeze(rng, n, curve, edges, v=None, widths=True, sure_first=False, spare=0):
    v = np.asarray(curve(edges)) if v is None else v
    w = np.diff(edges)
    p = v[:-1] * (w if widths else 1)

    def batch(k):
        k = int(k * (1 + spare))
        j = rng.choice(len(w), k, p=p / p.sum())
        x, y = edges[j] + w[j] * rng.random(k), v[j] * rng.random(k)
        sure = y < v[j + 1]
        keep = sure.copy()
        if not sure.all():
            keep[~sure] = y[~sure] < curve(x[~sure])
        return np.r_[x[sure], x[keep & ~sure]] if sure_first else x[keep]

    return gather(n, batch)


wrong("05.thrifty", "an uneven grid, with cells chosen by height alone and not by area")(
    lambda rng, n, curve: squeeze(rng, n, curve, np.linspace(0, 1, 401) ** 1.2, widths=False)
)
wrong("05.thrifty", "lists the sure hits first and cuts at n, which drops every checked hit")(
    lambda rng, n, curve: squeeze(rng, n, curve, np.linspace(0, 1, 201), sure_first=True, spare=0.2)
)
wrong("05.thrifty", "exact, but throws 10n darts at once, and so overspends on steep curves")(
    lambda rng, n, curve: squeeze(rng, n, curve, np.linspace(0, 1, 301), spare=9)
)
right("05.thrifty", "a squeeze on an uneven grid that is finer near 0")(
    lambda rng, n, curve: squeeze(rng, n, curve, np.linspace(0, 1, 401) ** 1.5)
)


@right("05.thrifty", "halves the cell with the most doubtful area 200 times, then squeezes")
def thrifty_adaptive(rng, n, curve):
    x, v = [0.0, 1.0], [float(curve(0.0)), float(curve(1.0))]
    for _ in range(200):
        j = int(np.argmax(-np.diff(v) * np.diff(x)))
        x.insert(j + 1, (x[j] + x[j + 1]) / 2)
        v.insert(j + 1, float(curve(x[j + 1])))
    return squeeze(rng, n, curve, np.array(x), np.array(v))
