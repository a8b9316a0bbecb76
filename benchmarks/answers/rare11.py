"""Model-labelled answers to sheet 11, written without sight of its checks or solutions."""

import math
from fractions import Fraction
from functools import partial as P

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


e = "11.dice"
wrong(e, "proposes among all three dice when finding the chance of staying")(
    lambda: (9 / 14, 22 / 27, 5 / 12)
)
wrong(e, "weights the posterior by the chance of staying, not of leaving")(
    lambda: (9 / 14, 13 / 18, 13 / 16)
)
wrong(e, "leaves the share of all steps unnormalised")(lambda: (9 / 14, 13 / 18, 5 / 28))
right(e, "exact Fractions")(lambda: (Fraction(9, 14), Fraction(13, 18), Fraction(5, 12)))


def sceptic(rng, n, slip):
    t = rng.beta(10, 2, n)
    w = np.exp(-((t - 0.5) ** 2) / (0.01 if slip == "two" else 0.02))
    w /= w.sum()
    m = w @ t
    if slip == "resample":
        return ms(rng.choice(t, n, p=w))
    if slip == "centre":
        return m, np.linalg.norm(w * (t - t.mean()))
    if slip == "jack":
        return m, np.sqrt((n - 1) * np.var((m - w * t) / (1 - w)))
    if slip == "delta":
        g = np.array([1, -m])
        return m, np.sqrt(n * g @ np.cov(w * t, w) @ g)
    return m, np.linalg.norm(w * (t - m))


e = "11.sceptic"
wrong(e, "resamples by weight and treats the copies as independent")(P(sceptic, slip="resample"))
wrong(e, "error bar centred on the colleague's mean")(P(sceptic, slip="centre"))
wrong(e, "drops the 2 in the prior's exponent")(P(sceptic, slip="two"))
right(e, "a leave-one-out jackknife of the ratio")(P(sceptic, slip="jack"))
right(e, "the delta method, from the covariance of top and bottom")(P(sceptic, slip="delta"))

FLASHES = [-1.9, 0.4, 1.1, 2.3, 7.6]


def log_light(x):
    return -sum(math.log1p((k - x) ** 2) for k in FLASHES)


def light(rng, n, slip):
    x, lp, out = 0.0, log_light(0), []
    for _ in range(n):
        y = rng.normal(0 if slip == "centre" else x, 2**0.5 if slip == "var" else 2)
        new = log_light(y)
        if math.log(1 - rng.random()) < new - lp:
            x = y
            if slip != "stale":
                lp = new
        out.append(x)
    return out


e = "11.lighthouse"
wrong(e, "never updates the stored log posterior after a move")(P(light, slip="stale"))
wrong(e, "proposes around 0 rather than around the present state")(P(light, slip="centre"))
wrong(e, "steps have variance 2, not standard deviation 2")(P(light, slip="var"))


@right(e, "a generator, with exponential allowances drawn in advance")
def light_generator(rng, n):
    def walk(x=0.0):
        for step, allowance in zip(2 * rng.standard_normal(n), rng.exponential(size=n)):
            if log_light(x) - log_light(x + step) < allowance:
                x += step
            yield x

    return np.fromiter(walk(), float, n)


@right(e, "records the start first, and accepts by a binomial draw")
def light_binomial(rng, n):
    xs = [0.0]
    while len(xs) < n:
        pair = xs[-1], rng.normal(xs[-1], 2)
        xs.append(pair[rng.binomial(1, min(1, math.exp(log_light(pair[1]) - log_light(pair[0]))))])
    return xs


e = "11.batch_error"
wrong(e, "corrects twice: ddof=1 and a division by root (B - 1)")(
    lambda x, B: np.reshape(x, (B, -1)).mean(axis=1).std(ddof=1) / np.sqrt(B - 1)
)
wrong(e, "each slice stops one state short")(
    lambda x, B: ms([np.mean(b[:-1]) for b in np.split(np.asarray(x), B)])[1]
)
wrong(e, "slices x[i:i + L] for i in range(B), so the batches overlap")(
    lambda x, B: ms([np.mean(x[i : i + len(x) // B]) for i in range(B)])[1]
)
right(e, "np.add.reduceat and stats.sem")(
    lambda x, B: (
        stats.sem(np.add.reduceat(1.0 * np.asarray(x), range(0, len(x), len(x) // B))) * B / len(x)
    )
)


@right(e, "the variance from all the pairwise differences of the batch means")
def batch_pairs(x, B):
    m = np.bincount(np.arange(len(x)) * B // len(x), x) * B / len(x)
    return float(np.linalg.norm(m[:, None] - m) / (B * np.sqrt(2 * (B - 1))))


def log_noise(s):
    return -4 * math.log(s) - 2.1 / (2 * s**2) - s


def balance(rng, n, extra):
    z, out = math.log(3), []
    for _ in range(n):
        y = z + 0.8 * rng.normal()
        ratio = log_noise(math.exp(y)) - log_noise(math.exp(z)) + extra(y, z)
        if math.log(1 - rng.random()) < ratio:
            z = y
        out.append(z)
    return np.exp(out)


e = "11.balance"
wrong(e, "adds the Jacobian s itself to the log density, not its logarithm")(
    P(balance, extra=lambda y, z: math.exp(y) - math.exp(z))
)
wrong(e, "adds the log Jacobian of the proposal only")(P(balance, extra=lambda y, z: y))
wrong(e, "corrects twice, by a Jacobian and by a Hastings term")(
    P(balance, extra=lambda y, z: 2 * (y - z))
)


@right(e, "stays in s, with lognormal factors and a Hastings term")
def balance_factor(rng, n):
    s, out = 3.0, np.empty(n)
    for i, k in enumerate(rng.lognormal(0, 0.8, n)):
        if rng.random() < k * math.exp(min(50, log_noise(k * s) - log_noise(s))):
            s *= k
        out[i] = s
    return out


@right(e, "works out the energy of z by hand, and rejects when the rise is too great")
def balance_energy(rng, n):
    def energy(z):
        return 3 * z + 1.05 * math.exp(-2 * z) + math.exp(z)

    z, out = math.log(3), []
    for _ in range(n):
        y = rng.normal(z, 0.8)
        z = z if energy(y) - energy(z) > rng.exponential() else y
        out.append(math.exp(z))
    return out


def log_roots(t):
    return -((t**2 - 9) ** 2) / 2 - (t - 1) ** 2 / 8


def roots(rng, n, propose, logp=log_roots):
    x, out = 3.0, []
    for _ in range(n):
        y = propose(rng, x)
        if math.log(1 - rng.random()) < logp(y) - logp(x):
            x = y
        out.append(x)
    return out


def peaks(rng, x):
    return rng.normal(3 if rng.random() < 0.5 else -3, 0.25)


e = "11.two_roots"
wrong(e, "independent proposals from two normals, with no Hastings term: peaks too narrow")(
    P(roots, propose=peaks)
)
wrong(e, "tries the mirror only one time in twenty: tau is about 30")(
    P(roots, propose=lambda g, x: -x if g.random() < 0.05 else g.normal(x, 0.4))
)
wrong(e, "proposes only the exact mirror, so |theta| never changes")(
    P(roots, propose=lambda g, x: -x)
)
right(e, "no coin: always mirrors, and adds a little noise")(
    P(roots, propose=lambda g, x: g.normal(-x, 0.2))
)
right(e, "an independence sampler from two normals, with its Hastings term")(
    P(
        roots,
        propose=peaks,
        logp=lambda t: log_roots(t) - np.logaddexp(-8 * (t - 3) ** 2, -8 * (t + 3) ** 2),
    )
)
