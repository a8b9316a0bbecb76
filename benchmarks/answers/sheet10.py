"""Model-labelled answers to sheet 10, written without sight of its checks or solutions."""

from fractions import Fraction
from functools import partial

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from benchmarks.answers.labels import right, wrong


def summary(T):
    T = np.asarray(T)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


# 1
E = "10.new_edges"


def edges(weights):
    cdf = np.concatenate([[0], np.cumsum(weights)]) / np.sum(weights)
    return tuple(np.interp([0.25, 0.5, 0.75], cdf, np.linspace(0, 1, 5)))


right(E, "by hand")(lambda: [0.375, 0.55, 0.675])
right(E, "by interpolation")(lambda: np.array(edges([1, 3, 5, 1])))
wrong(E, "takes no square root of the sums")(lambda: edges([1, 9, 25, 1]))
wrong(E, "returns the CDF at the old edges")(lambda: (0.1, 0.4, 0.9))
wrong(E, "mixes in a tenth of the uniform law")(lambda: edges([0.115, 0.295, 0.475, 0.115]))
wrong(E, "makes the new widths proportional to 1/P")(lambda: (15 / 38, 20 / 38, 23 / 38))
wrong(E, "measures the third edge from the second, not from the old edge 0.5")(
    lambda: (0.375, 0.55, 0.725)
)


# 2
E = "10.radical_inverse"


def digits(i, base):
    found = []
    while i > 0:
        i, digit = divmod(i, base)
        found.append(digit)
    return found


@right(E, "a loop with divmod")
def radical_loop(i, base):
    x, worth = 0.0, 1 / base
    while i > 0:
        i, digit = divmod(i, base)
        x += digit * worth
        worth /= base
    return x


@right(E, "recursion")
def radical_recursive(i, base):
    return 0 if i == 0 else (i % base + radical_recursive(i // base, base)) / base


@right(E, "exact fractions")
def radical_fractions(i, base):
    found = digits(int(i), int(base))
    return float(sum(Fraction(d, int(base) ** (k + 1)) for k, d in enumerate(found)))


@wrong(E, "does not mirror the digits")
def radical_unmirrored(i, base):
    return sum(d / base ** (k + 1) for k, d in enumerate(digits(i, base)[::-1]))


@wrong(E, "starts the place values at 1, not 1/base")
def radical_place(i, base):
    return sum(d / base**k for k, d in enumerate(digits(i, base)))


@wrong(E, "reads the mirrored digits as a decimal")
def radical_decimal(i, base):
    return float("0." + "".join(str(d) for d in digits(i, base)))


@wrong(E, "halves the place value whatever the base")
def radical_halves(i, base):
    return sum(d / base / 2**k for k, d in enumerate(digits(i, base)))


@wrong(E, "counts digits with ceil(log), which loses one at exact powers of the base")
def radical_log(i, base):
    if i == 0:
        return 0.0
    count = max(1, int(np.ceil(np.log(i) / np.log(base))))
    return sum((i // base**k) % base / base ** (k + 1) for k in range(count))


# 3
E = "10.friends"


def wait(u):
    return u.max(axis=1) - u.min(axis=1)


def sobol_means(rng, n, term, d, R=8):
    return np.array([term(qmc.Sobol(d, bits=53, rng=rng).random(n // R)).mean() for _ in range(R)])


def one_sequence(rng, n, term, d):
    engine = qmc.Sobol(d, bits=53, rng=rng)
    return summary([term(engine.random(n // 8)).mean() for _ in range(8)])


right(E, "eight scrambles")(lambda rng, n: summary(sobol_means(rng, n, wait, 5)))


@right(E, "spawned streams and a loop over points")
def friends_loop(rng, n):
    means = []
    for child in rng.spawn(8):
        points = qmc.Sobol(5, rng=child).random(n // 8).tolist()
        means.append(sum(max(p) - min(p) for p in points) / len(points))
    return summary(means)


@right(E, "eight random digital shifts of one scrambled set")
def friends_shifts(rng, n):
    points = (qmc.Sobol(5, bits=30, rng=rng).random(n // 8) * 2**30).astype(np.int64)
    shifted = (points ^ rng.integers(2**30, size=(8, 1, 5))) / 2**30
    return summary(np.ptp(shifted, axis=2).mean(axis=1))


wrong(E, "cuts one scrambled sequence into eight dependent pieces")(
    partial(one_sequence, term=wait, d=5)
)


@wrong(E, "divides the replicates' spread by sqrt(n), not sqrt(8)")
def friends_root_n(rng, n):
    means = sobol_means(rng, n, wait, 5)
    return means.mean(), means.std(ddof=1) / np.sqrt(n)


@wrong(E, "reports the replicates' spread without dividing by sqrt(8)")
def friends_spread(rng, n):
    means = sobol_means(rng, n, wait, 5)
    return means.mean(), means.std(ddof=1)


@wrong(E, "gives every replicate the same seed, so the error bar is zero")
def friends_same_seed(rng, n):
    seed = int(rng.integers(2**32))
    return summary([wait(qmc.Sobol(5, rng=seed).random(n // 8)).mean() for _ in range(8)])


@wrong(E, "makes the error bar honest by using independent points: misses the target")
def friends_plain(rng, n):
    return summary(wait(rng.random((n, 5))))


# 4
E = "10.spectrum"


def learn(rng, m, f):
    x = rng.random(m)
    P = np.sqrt(np.bincount((64 * x).astype(int), f(x) ** 2, minlength=64))
    return P / P.sum()


def spectrum(rng, n, f, mix=0.1, width=1 / 64, spend=None, place=None, stale=False):
    learnt = learn(rng, n // 4, f)
    P = (1 - mix) * learnt + mix / 64
    m = n - n // 4 if spend is None else int(spend * n)
    b = rng.choice(64, m, p=P)
    x = (b + (rng.random(m) if place is None else place)) / 64
    return summary(f(x) * width / (learnt if stale else P)[b])


right(E, "root sums of squares, with a tenth of the uniform law")(spectrum)


@right(E, "an even pilot, the mean of f in each bin, and inversion")
def spectrum_inversion(rng, n, f):
    m = n // 4
    height = np.abs(f((np.arange(m) + rng.random(m)) / m)).reshape(64, -1).mean(axis=1)
    P = 0.95 * height / height.sum() + 0.05 / 64
    x = np.interp(rng.random(n - m), np.append(0, np.cumsum(P)), np.linspace(0, 1, 65))
    return summary(f(x) / (64 * P[np.minimum((64 * x).astype(int), 63)]))


@right(E, "loops and lists")
def spectrum_loop(rng, n, f):
    xs, S = rng.random(n // 4), [0.0] * 64
    for x, y in zip(xs.tolist(), f(xs).tolist()):
        S[int(64 * x)] += y * y
    total = sum(s**0.5 for s in S)
    P = [0.85 * s**0.5 / total + 0.15 / 64 for s in S]
    terms = []
    for b, count in enumerate(rng.multinomial(n - n // 4, P)):
        if count:
            terms.extend(f(rng.uniform(b / 64, (b + 1) / 64, count)) / (64 * P[b]))
    return summary(terms)


wrong(E, "divides by the bin's probability, not its density")(partial(spectrum, width=1))
wrong(E, "draws n fresh points after the pilot, over budget")(partial(spectrum, spend=1))
wrong(E, "draws from the mixed law but divides by the unmixed one")(partial(spectrum, stale=True))
wrong(E, "evaluates at the centres of the bins, not inside them at random")(
    partial(spectrum, place=0.5)
)
wrong(E, "swaps the shares, mixing in 90% of the uniform law: misses the target")(
    partial(spectrum, mix=0.9)
)


# 5
E = "10.real_roots"


def given_a_c(u):
    return np.maximum(0, 1 - 2 * np.sqrt(u[:, 0] * u[:, 1]))


def given_a_b(u):
    return np.minimum(1, u[:, 1] ** 2 / (4 * u[:, 0]))


def roots(term, d=2, R=8):
    return lambda rng, n: summary(sobol_means(rng, n, term, d, R))


right(E, "integrates b out")(roots(given_a_c))
right(E, "integrates c out")(roots(given_a_b))


@right(E, "a loop, with sixteen replicates")
def roots_loop(rng, n):
    means = []
    for _ in range(16):
        points = qmc.Sobol(2, rng=rng).random(n // 16).tolist()
        means.append(np.mean([1 - min(1, (4 * a * c) ** 0.5) for a, c in points]))
    return summary(means)


wrong(E, "lets the probability go below 0")(roots(lambda u: 1 - 2 * np.sqrt(u[:, 0] * u[:, 1])))
wrong(E, "keeps the score that jumps, which misses the target")(
    roots(lambda u: u[:, 1] ** 2 > 4 * u[:, 0] * u[:, 2], d=3)
)
wrong(E, "forgets the square root in the chance that b^2 > 4ac")(
    roots(lambda u: np.maximum(0, 1 - 4 * u[:, 0] * u[:, 1]))
)
wrong(E, "one Sobol set with the error bar of independent points")(
    lambda rng, n: summary(given_a_c(qmc.Sobol(2, rng=rng).random(n)))
)
wrong(E, "the smooth term on independent points, which misses the target")(
    lambda rng, n: summary(given_a_c(rng.random((n, 2))))
)


# 6
E = "10.hidden_direction"


def covariance(z, y):
    a = (y - y.mean()) @ z
    return a / np.linalg.norm(a)


def hidden(rng, n, f, find=covariance, remove=True, over=False, pooled=False):
    z = rng.standard_normal((n // 4, 8))
    a = find(z, f(z))
    m, T = (n if over else n - n // 4) // 16, []
    for _ in range(16):
        z, t = rng.standard_normal((m, 8)), ndtri((np.arange(m) + rng.random(m)) / m)
        T.append(f(z + np.outer(t - z @ a if remove else t, a)))
    return summary(np.ravel(T) if pooled else np.mean(T, axis=1))


right(E, "a covariance pilot, and sixteen stratified replicates")(hidden)


@right(E, "least squares, then Sobol points in a rotated basis")
def hidden_rotated(rng, n, f):
    z = rng.standard_normal((n // 2, 8))
    a = np.linalg.lstsq(np.column_stack([z, np.ones(len(z))]), f(z), rcond=None)[0][:8]
    Q = np.linalg.qr(np.column_stack([a, np.eye(8)]))[0]
    return summary(sobol_means(rng, n // 2, lambda u: f(ndtri(u) @ Q.T), 8))


@right(E, "a regression pilot, and a loop over 64 strata with their own error formula")
def hidden_strata(rng, n, f):
    z = rng.standard_normal((n // 4, 8))
    y = f(z)
    a = np.linalg.solve(z.T @ z, z.T @ (y - y.mean()))
    a /= np.linalg.norm(a)
    m, total, variance = (n - n // 4) // 64, 0.0, 0.0
    for k in range(64):
        z = rng.standard_normal((m, 8))
        y = f(z + np.outer(ndtri((k + rng.random(m)) / 64) - z @ a, a))
        total += y.mean() / 64
        variance += y.var(ddof=1) / m / 64**2
    return total, variance**0.5


wrong(E, "does not scale the direction to length 1")(
    partial(hidden, find=lambda z, y: (y - y.mean()) @ z / len(y))
)
wrong(E, "adds the new component without taking the old one out")(partial(hidden, remove=False))
wrong(E, "does not count the pilot in the budget")(partial(hidden, over=True))
wrong(E, "pools the stratified points for the error bar")(partial(hidden, pooled=True))
wrong(E, "takes absolute covariances and so loses the weights' signs: misses the target")(
    partial(hidden, find=lambda z, y: np.abs(covariance(z, y)))
)
