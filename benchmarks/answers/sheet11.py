"""Model-labelled answers to sheet 11, written without sight of its checks or solutions."""

import math
import statistics
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong

# 1
E = "11.dice"
right(E, "fractions")(lambda: (9 / 14, 13 / 18, 5 / 12))
right(E, "three digits in a list")(lambda: [0.643, 0.722, 0.417])
wrong(E, "uses the likelihood 1/m of one roll")(lambda: (1 / 2, 1 / 2, 3 / 8))
wrong(E, "gives the chance of leaving, not of staying")(lambda: (9 / 14, 5 / 18, 5 / 12))
wrong(E, "thinks that the accepted states follow the posterior")(lambda: (9 / 14, 13 / 18, 9 / 14))
wrong(E, "forgets the chance 1/2 of each proposal in part 2")(lambda: (9 / 14, 4 / 9, 5 / 12))
wrong(E, "gives the share of all steps, not of the list")(lambda: (9 / 14, 13 / 18, 5 / 28))


# 2
E = "11.sceptic"


def prior(t):
    return np.exp(-((t - 0.5) ** 2) / (2 * 0.1**2))


def sceptic(rng, n, weight=prior):
    t = rng.beta(10, 2, n)
    w = weight(t)
    mean = w @ t / w.sum()
    return mean, np.sqrt(np.sum(w**2 * (t - mean) ** 2)) / w.sum()


right(E, "the lecture's self-normalised formulas")(sceptic)


@right(E, "plain Python sums")
def sceptic_loop(rng, n):
    ts = rng.beta(10, 2, n).tolist()
    ws = [math.exp(-50 * (t - 0.5) ** 2) for t in ts]
    mean = sum(w * t for w, t in zip(ws, ts)) / sum(ws)
    return mean, math.sqrt(sum((w * (t - mean)) ** 2 for w, t in zip(ws, ts))) / sum(ws)


@right(E, "scipy densities, and a jackknife error bar")
def sceptic_jackknife(rng, n):
    t = rng.beta(10, 2, n)
    w = stats.binom.pmf(9, 10, t) * stats.norm.pdf(t, 0.5, 0.1) / stats.beta.pdf(t, 10, 2)
    without = (w @ t - w * t) / (w.sum() - w)
    return np.average(t, weights=w), np.sqrt((n - 1) * without.var())


wrong(E, "counts the likelihood twice in the weight")(
    partial(sceptic, weight=lambda t: prior(t) * t**9 * (1 - t))
)
wrong(E, "drops the 2 from the prior's exponent")(partial(sceptic, weight=lambda t: prior(t) ** 2))


@wrong(E, "divides the weighted standard deviation by sqrt(n)")
def sceptic_weighted_sd(rng, n):
    t = rng.beta(10, 2, n)
    mean = np.average(t, weights=prior(t))
    return mean, np.sqrt(np.average((t - mean) ** 2, weights=prior(t)) / n)


@wrong(E, "treats the normalised terms w * theta as independent for the error bar")
def sceptic_terms(rng, n):
    t = rng.beta(10, 2, n)
    T = t * prior(t) / prior(t).mean()
    return T.mean(), T.std(ddof=1) / np.sqrt(n)


wrong(E, "divides the prior by the Beta density, which cancels the data")(
    partial(sceptic, weight=lambda t: prior(t) / stats.beta.pdf(t, 10, 2))
)


# 3
E = "11.lighthouse"
flashes = np.array([-1.9, 0.4, 1.1, 2.3, 7.6])
FLASHES = flashes.tolist()


def log_light(x):
    return -sum(math.log1p((k - x) ** 2) for k in FLASHES)


def walk(rng, n, log_p, x, step, log_u=True, repeat=True, record_proposal=False):
    states, here = [], log_p(x)
    for _ in range(n):
        y, u = x + step * rng.normal(), 1 - rng.random()
        there = log_p(y)
        accepted = (math.log(u) if log_u else u) < there - here
        if accepted:
            x, here = y, there
        if accepted or repeat:
            states.append(y if record_proposal else x)
    return states


def until_accepted(rng, n, log_p, x, step):
    states = []
    while len(states) < n:
        y = x + step * rng.normal()
        if math.log(1 - rng.random()) < log_p(y) - log_p(x):
            x = y
            states.append(x)
    return np.array(states)


light = partial(walk, log_p=log_light, x=0.0, step=2)
right(E, "a loop that returns a list")(light)


@right(E, "draws all the random numbers first")
def light_arrays(rng, n):
    steps, allowed = rng.normal(0, 2, n), rng.exponential(size=n)
    x, out = 0.0, np.empty(n)
    for i in range(n):
        if log_light(x) - log_light(x + steps[i]) < allowed[i]:
            x += steps[i]
        out[i] = x
    return out


@right(E, "the start is the first state, and the ratio is exponentiated")
def light_ratio(rng, n):
    out = np.zeros(n)
    for i in range(1, n):
        y = rng.normal(out[i - 1], 2)
        chance = min(1, math.exp(log_light(y) - log_light(out[i - 1])))
        out[i] = y if rng.random() < chance else out[i - 1]
    return out


wrong(E, "compares U, not ln U, with the log ratio")(partial(light, log_u=False))
wrong(E, "loops until it has n accepted states, and records no repeats")(
    partial(until_accepted, log_p=log_light, x=0.0, step=2)
)
wrong(E, "records the proposal even after a rejection")(partial(light, record_proposal=True))
wrong(E, "takes the log of the sum of the densities, not the sum of the logs")(
    partial(light, log_p=lambda x: math.log(sum(1 / (1 + (k - x) ** 2) for k in FLASHES)))
)


@wrong(E, "proposes normal(0, 2) afresh, not a step from x, with no Hastings term")
def light_not_a_step(rng, n):
    x, states = 0.0, []
    for _ in range(n):
        y = rng.normal(0, 2)
        if math.log(1 - rng.random()) < log_light(y) - log_light(x):
            x = y
        states.append(x)
    return states


# 4
E = "11.batch_error"


def batches(x, B):
    return np.reshape(x, (B, -1)).mean(axis=1)


right(E, "reshape")(lambda x, B: batches(x, B).std(ddof=1) / np.sqrt(B))
right(E, "split and sem")(lambda x, B: stats.sem([b.mean() for b in np.split(np.asarray(x), B)]))


@right(E, "slices and the statistics module")
def batch_slices(x, B):
    m = len(x) // B
    means = [statistics.fmean(x[b * m : (b + 1) * m]) for b in range(B)]
    return statistics.stdev(means) / math.sqrt(B)


wrong(E, "divides the variance by B, not B - 1")(lambda x, B: batches(x, B).std() / np.sqrt(B))
wrong(E, "interleaves the batches")(
    lambda x, B: np.reshape(x, (-1, B)).mean(axis=0).std(ddof=1) / np.sqrt(B)
)
wrong(E, "divides by the root of the chain's length")(
    lambda x, B: batches(x, B).std(ddof=1) / np.sqrt(len(x))
)
wrong(E, "takes B as the length of a batch")(
    lambda x, B: stats.sem(np.reshape(x, (-1, B)).mean(axis=1))
)
wrong(E, "uses B - 1 twice")(lambda x, B: batches(x, B).std(ddof=1) / np.sqrt(B - 1))


# 5
E = "11.balance"


def log_noise(s):
    return -4 * math.log(s) - 2.1 / (2 * s**2) - s


def log_z(z, jacobian=1):
    return log_noise(math.exp(z)) + jacobian * z


def balance(rng, n, jacobian=1, **faults):
    return np.exp(walk(rng, n, partial(log_z, jacobian=jacobian), math.log(3), 0.8, **faults))


right(E, "mends all three bugs")(balance)


@right(E, "multiplies s by a lognormal factor, with a Hastings term")
def balance_hastings(rng, n):
    s, states = 3.0, []
    for _ in range(n):
        new = s * rng.lognormal(0, 0.8)
        if rng.random() < math.exp(log_noise(new) - log_noise(s)) * new / s:
            s = new
        states.append(s)
    return states


@right(E, "writes out the density of z, and draws the random numbers first")
def balance_arrays(rng, n):
    z, out = math.log(3), np.empty(n)
    for i, (step, log_u) in enumerate(zip(rng.normal(0, 0.8, n), np.log(rng.random(n)))):
        a, b = [-3 * t - 1.05 * math.exp(-2 * t) - math.exp(t) for t in (z, z + step)]
        if log_u < b - a:
            z += step
        out[i] = z
    return np.exp(out)


wrong(E, "mends the two visible bugs, but has no Jacobian")(partial(balance, jacobian=0))
wrong(E, "the Jacobian has the wrong sign")(partial(balance, jacobian=-1))
wrong(E, "still compares U with the log ratio")(partial(balance, log_u=False))
wrong(E, "gets n states by looping until n moves are accepted")(
    lambda rng, n: np.exp(until_accepted(rng, n, log_z, math.log(3), 0.8))
)
wrong(E, "returns the states of z, not of s")(
    lambda rng, n: np.array(walk(rng, n, log_z, math.log(3), 0.8))
)


# 6
E = "11.two_roots"


def log_roots(theta):
    return -((theta**2 - 9) ** 2) / 2 - (theta - 1) ** 2 / 8


def roots(propose, log_q=lambda x: 0, always_flip=False):
    def chain(rng, n):
        x, states = 3.0, []
        for _ in range(n):
            y = propose(rng, x)
            log_ratio = log_roots(y) - log_roots(x) + log_q(x) - log_q(y)
            if (always_flip and y == -x) or math.log(1 - rng.random()) < log_ratio:
                x = y
            states.append(x)
        return np.array(states)

    return chain


def flip_or_step(rng, x, chance=0.5):
    return -x if rng.random() < chance else x + 0.4 * rng.normal()


def peaks(rng, x, share=0.5):
    return rng.normal(3 if rng.random() < share else -3, 0.2)


def log_peaks(x, share=0.5):
    return math.log(
        share * math.exp(-((x - 3) ** 2) / 0.08) + (1 - share) * math.exp(-((x + 3) ** 2) / 0.08)
    )


right(E, "a coin chooses a reflection or a small step")(roots(flip_or_step))
right(E, "a random sign, and a small step, in every proposal")(
    roots(lambda rng, x: (x if rng.random() < 0.5 else -x) + rng.normal(0, 0.2))
)
right(E, "independent proposals from two normals, with a Hastings term")(
    roots(partial(peaks, share=0.75), partial(log_peaks, share=0.75))
)
wrong(E, "always accepts the reflection, so the peaks get equal mass")(
    roots(flip_or_step, always_flip=True)
)
wrong(E, "independent proposals from two normals with no Hastings term: peaks too narrow")(
    roots(peaks)
)
wrong(E, "reflects only one time in fifty, which misses the target for tau")(
    roots(partial(flip_or_step, chance=0.02))
)
wrong(E, "small normal steps only, so the chain never leaves one peak")(
    roots(partial(flip_or_step, chance=0))
)
wrong(E, "proposes only the reflection, so the chain visits just two points")(
    roots(partial(flip_or_step, chance=1))
)
