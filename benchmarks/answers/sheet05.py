"""Model-labelled answers to sheet 5, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import optimize, stats

from benchmarks.answers.labels import right, wrong


def collect(n, batch):
    """Join batches of accepted points until there are n."""
    out = np.empty(0)
    while len(out) < n:
        out = np.append(out, batch())
    return out[:n]


E = "05.envelopes"
right(E, "numbers")(lambda: (1500, 1500, 1125))
right(E, "formulas")(lambda: [1000 * 1.5, 1000 * 6 / 4, 1000 * 6 * (1 / 4 - 1 / 16)])
wrong(E, "takes the ratio at the peak for the tent")(lambda: (1500, 750, 1125))
wrong(E, "gives the trials for one sample")(lambda: (1.5, 1.5, 1.125))
wrong(E, "takes the stretch of the unnormalised cut tent as c")(lambda: (1500, 1500, 6000))
wrong(E, "divides by c")(lambda: (667, 667, 889))
wrong(E, "takes the cut tent's area over half of the range")(lambda: (1500, 1500, 562.5))

E = "05.sky"


def darts(rng, n, low=-1, bottom=0, top=2):
    x = rng.uniform(low, 1, n)
    return x[rng.uniform(bottom, top, n) < 1 + x**2]


right(E, "batches in a box")(lambda rng, n: collect(n, lambda: darts(rng, n)))


@right(E, "one dart at a time")
def sky_loop(rng, n):
    out = []
    while len(out) < n:
        x = 2 * rng.random() - 1
        if 2 * rng.random() < 1 + x * x:
            out.append(x)
    return out


@right(E, "rejection on [0, 1] under a loose box, then a random sign")
def sky_sign(rng, n):
    return collect(n, lambda: darts(rng, n, low=0, top=2.5)) * rng.choice([-1, 1], n)


wrong(E, "a box of height 1")(lambda rng, n: collect(n, lambda: darts(rng, n, top=1)))
wrong(E, "proposes only on [0, 1]")(lambda rng, n: collect(n, lambda: darts(rng, n, low=0)))
wrong(E, "heights run from 1 to 2")(lambda rng, n: collect(n, lambda: darts(rng, n, bottom=1)))
wrong(E, "throws n darts and returns only the hits")(lambda rng, n: darts(rng, n))


@wrong(E, "calls mc.rejection, which the sheet forbids")
def sky_library(rng, n):
    import mclib as mc

    return mc.rejection(lambda x: 1 + x**2, stats.uniform(-1, 2), 4, n, rng=rng).samples


E = "05.chance"


def ratio(x):
    return np.sqrt(np.pi / 2) * (1 + x**2) * np.exp(-(x**2) / 2)


right(E, "simplified")(lambda x: (1 + x * x) / 2 * math.exp((1 - x * x) / 2))
right(E, "p/(c q), with c = sqrt(2 pi/e)")(lambda x: ratio(x) / np.sqrt(2 * np.pi / np.e))


@right(E, "SciPy's densities, with c found numerically")
def chance_scipy(x):
    c = -optimize.minimize_scalar(lambda t: -ratio(t), bounds=(0, 5), method="bounded").fun
    return stats.halfnorm.pdf(x) / (c * stats.halfcauchy.pdf(x))


wrong(E, "takes c at x = 0, the local minimum")(lambda x: ratio(x) / ratio(0))
wrong(E, "leaves out c")(lambda x: ratio(x))
wrong(E, "rounds c up to 1.6, which is not the lowest")(lambda x: ratio(x) / 1.6)
wrong(E, "divides p by c but not by q")(
    lambda x: np.sqrt(2 / np.pi) * np.exp(-(x**2) / 2) / ratio(1)
)
wrong(E, "finds c without the constants, then uses it with them")(
    lambda x: ratio(x) / (2 * np.exp(-0.5))
)

E = "05.speeds"


def gas(rng, n, c=4, shaped=True):
    x = rng.exponential(1, n)
    y = c * rng.random(n) * (np.exp(-x) if shaped else 1)
    return x[y < x**2 * np.exp(-(x**2) / 2)]


right(E, "c = 4, in batches")(lambda rng, n: collect(n, lambda: gas(rng, 2 * n)))
right(E, "a safe c = 5")(lambda rng, n: collect(n, lambda: gas(rng, n, c=5)))


@right(E, "a loop, with the proposal by inversion")
def speeds_loop(rng, n):
    out = []
    while len(out) < n:
        x = -math.log(1 - rng.random())
        if rng.random() < x * x * math.exp(x - x * x / 2) / 4:
            out.append(x)
    return np.array(out)


wrong(E, "mends only the length")(
    lambda rng, n: collect(n, lambda: gas(rng, n, c=2 / np.e, shaped=False))
)
wrong(E, "mends the length and the envelope, keeps c = 2/e")(
    lambda rng, n: collect(n, lambda: gas(rng, n, c=2 / np.e))
)
wrong(E, "takes p/q at the top of the curve, so c = 3.03")(
    lambda rng, n: collect(n, lambda: gas(rng, n, c=2 * np.exp(np.sqrt(2) - 1)))
)
wrong(E, "mends the envelope and c, but not the length")(lambda rng, n: gas(rng, n))
wrong(E, "the length of three normals, which does not keep the proposal")(
    lambda rng, n: np.linalg.norm(rng.normal(size=(n, 3)), axis=1)
)

E = "05.tail"


def overshoot(rng, n, scale=0.25, accept=lambda t: np.exp(-(t**2) / 2)):
    def batch():
        t = rng.exponential(scale, n)
        return t[rng.random(n) < accept(t)]

    return collect(n, batch)


right(E, "an exponential of rate 4")(lambda rng, n: 4 + overshoot(rng, n))


@right(E, "the best exponential rate")
def tail_best(rng, n):
    rate = 2 + np.sqrt(5)
    return 4 + overshoot(rng, n, 1 / rate, lambda t: np.exp(-((4 + t - rate) ** 2) / 2))


@right(E, "Marsaglia's Rayleigh proposal, in a loop")
def tail_loop(rng, n):
    out = []
    while len(out) < n:
        x = math.sqrt(16 - 2 * math.log(1 - rng.random()))
        if rng.random() * x < 4:
            out.append(x)
    return np.array(out)


wrong(E, "passes the rate 4 as the scale")(lambda rng, n: 4 + overshoot(rng, n, scale=4))
wrong(E, "accepts every proposal")(lambda rng, n: 4 + rng.exponential(0.25, n))
wrong(E, "forgets to add the 4")(lambda rng, n: overshoot(rng, n))
wrong(E, "accepts with exp(-t^2), losing the half")(
    lambda rng, n: 4 + overshoot(rng, n, accept=lambda t: np.exp(-(t**2)))
)
wrong(E, "an Exp(1) proposal is exact, but accepts only 30% of its trials")(
    lambda rng, n: 4 + overshoot(rng, n, 1, lambda t: np.exp(-3 * t - t**2 / 2))
)

E = "05.thrifty"


def stairs(rng, n, curve, m=300, doubt="evaluate"):
    f = curve(np.linspace(0, 1, m + 1))
    out = np.empty(0)
    while len(out) < n:
        k = n - len(out)
        i = rng.choice(m, k, p=f[:-1] / f[:-1].sum())
        x, y = (i + rng.random(k)) / m, f[i] * rng.random(k)
        keep = y < f[i + 1]
        if doubt == "all":
            keep = np.where(keep, True, y < curve(x))
        elif doubt == "evaluate" and not keep.all():
            unsure = ~keep
            keep[unsure] = y[unsure] < curve(x[unsure])
        out = np.append(out, x[keep])
    return out


right(E, "two staircases of 300 cells")(lambda rng, n, curve: stairs(rng, n, curve))


@right(E, "a loop with 1,000 cells and calls on single numbers")
def thrifty_loop(rng, n, curve):
    f = [float(curve(i / 1000)) for i in range(1001)]
    total, out = np.cumsum(f[:-1]), []
    while len(out) < n:
        i = int(total.searchsorted(rng.random() * total[-1]))
        x, y = (i + rng.random()) / 1000, f[i] * rng.random()
        if y < f[i + 1] or y < curve(x):
            out.append(x)
    return out


@right(E, "a box, with every value so far remembered as a bound")
def thrifty_memory(rng, n, curve):
    import bisect

    xs, fs, out = [0.0, 1.0], [curve(0.0), curve(1.0)], []
    while len(out) < n:
        x, y = rng.random(), fs[0] * rng.random()
        i = bisect.bisect(xs, x)
        if fs[i] <= y < fs[i - 1]:
            xs.insert(i, x)
            fs.insert(i, curve(x))
        if y < fs[i]:
            out.append(x)
    return np.array(out)


wrong(E, "np.where evaluates the curve at every dart, over the budget")(
    lambda rng, n, curve: stairs(rng, n, curve, doubt="all")
)
wrong(E, "20 cells leave too many darts in doubt, over the budget")(
    lambda rng, n, curve: stairs(rng, n, curve, m=20)
)
wrong(E, "1,500 cells leave no budget for the darts in doubt")(
    lambda rng, n, curve: stairs(rng, n, curve, m=1500)
)
wrong(E, "rejects the darts in doubt, so samples the lower staircase")(
    lambda rng, n, curve: stairs(rng, n, curve, m=100, doubt="reject")
)


@wrong(E, "inverts a CDF tabulated at 1,400 midpoints, which is not exact")
def thrifty_table(rng, n, curve):
    edges = np.linspace(0, 1, 1401)
    F = np.append(0, np.cumsum(curve((edges[:-1] + edges[1:]) / 2)))
    return np.interp(rng.random(n), F / F[-1], edges)
