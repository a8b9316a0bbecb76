"""Model-labelled answers to sheet 10, written without sight of its checks or solutions."""

from fractions import Fraction
from functools import partial as P

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


def sobol(rng, d, m):
    return stats.qmc.Sobol(d, bits=53, rng=rng).random(m)


e = "10.new_edges"
wrong(e, "reads the CDF at the quarters instead of inverting it")(lambda: (0.1, 0.4, 0.9))
wrong(e, "plots the cumulative chances at bin centres, not edges")(lambda: (0.25, 0.425, 0.55))
wrong(e, "makes each new width proportional to 1/P_b")(lambda: (15 / 38, 20 / 38, 23 / 38))
right(e, "np.interp on the hand-made CDF")(
    lambda: np.interp([0.25, 0.5, 0.75], [0, 0.1, 0.4, 0.9, 1], np.arange(5) / 4)
)

e = "10.radical_inverse"


@wrong(e, "counts digits by ceil(log), which is one short at exact powers of the base")
def radical_log(i, base):
    m = int(np.ceil(np.log(i) / np.log(base))) if i else 0
    return float(sum(i // base**k % base / base ** (k + 1) for k in range(m)))


@wrong(e, "keeps the digits in a string, which garbles digits above 9")
def radical_string(i, base):
    s = ""
    while i:
        s, i = s + str(i % base), i // base
    return float(sum(int(c) / base ** (k + 1) for k, c in enumerate(s)))


@wrong(e, "squares the place value at each digit: right only up to two digits")
def radical_squared(i, base):
    x, place = 0.0, 1 / base
    while i:
        i, d = divmod(i, base)
        x += d * place
        place *= place
    return x


@right(e, "a one-line recursion")
def radical_recursive(i, base):
    return (i % base + radical_recursive(i // base, base)) / base if i else 0.0


@right(e, "reverses the digits into a whole number, and divides exactly once")
def radical_exact(i, base):
    i, base, top, bottom = int(i), int(base), 0, 1
    while i:
        i, top, bottom = i // base, top * base + i % base, bottom * base
    return float(Fraction(top, bottom))


def friends(rng, n, slip):
    if slip == "shuffle":
        return ms(rng.permutation(np.ptp(sobol(rng, 5, n), axis=1)).reshape(8, -1).mean(axis=1))
    K = 1024 if slip == "many" else 8
    T = np.array([np.ptp(sobol(rng, 5, n // K), axis=1) for _ in range(K)])
    if slip == "axis":
        return ms(T.mean(axis=0))
    return ms(T.mean(axis=1))


e = "10.friends"
wrong(e, "shuffles one Sobol set and cuts it into eight batches")(P(friends, slip="shuffle"))
wrong(e, "1024 tiny replicates: honest, but misses the target")(P(friends, slip="many"))
wrong(e, "averages across the replicates, on the wrong axis")(P(friends, slip="axis"))


@right(e, "spawned generators, random_base2, sorting, and a jackknife over eight scrambles")
def friends_jackknife(rng, n):
    k = int(n).bit_length() - 4
    u = np.sort([stats.qmc.Sobol(5, rng=g).random_base2(k) for g in rng.spawn(8)])
    m = (u[..., -1] - u[..., 0]).mean(axis=1)
    return m.mean(), np.sqrt(7 * np.var((m.sum() - m) / 7))


@right(e, "by symmetry the mean wait is 2 E[max] - 1; integer seeds for the scrambles")
def friends_symmetry(rng, n):
    return ms(
        [2 * sobol(int(s), 5, n // 8).max(axis=1).mean() - 1 for s in rng.integers(2**62, size=8)]
    )


def spectrum(rng, n, f, slip):
    k = n // 4
    x = rng.random(k)
    y = f(x)
    raw = np.sqrt(np.histogram(x, 64, (0, 1), weights=y * y)[0])
    raw /= raw.sum()
    p = 0.9 * raw + 0.1 / 64
    if slip == "scipy":
        q = stats.rv_histogram((p, np.linspace(0, 1, 65)), density=False)
        x = q.rvs(size=n - k, random_state=rng)
        return ms(f(x) / q.pdf(x))
    if slip == "counts":
        b = np.repeat(np.arange(64), rng.multinomial(n - k, p))
        return ms(f(rng.uniform(b, b + 1) / 64) / (64 * p[b]))
    u = rng.random(n - k)
    b = np.searchsorted(np.cumsum(p), u).clip(max=63)
    x = (b + rng.random(n - k)) / 64
    T = f(x) / (64 * (np.maximum(raw, 1e-12) if slip == "unmixed" else p)[b])
    if slip == "bar":
        return T.mean(), T.std(ddof=1) / np.sqrt(n)
    return ms(np.concatenate([y, T]) if slip == "pool" else T)


def spectrum_as(slip):
    return lambda rng, n, f: spectrum(rng, n, f, slip)


e = "10.spectrum"
wrong(e, "draws from the defensive mixture but divides by the unmixed law")(spectrum_as("unmixed"))
wrong(e, "pools the pilot's terms with the fresh ones: misses the target")(spectrum_as("pool"))
wrong(e, "the error bar divides by root n, though a quarter went on the pilot")(spectrum_as("bar"))
right(e, "the frozen proposal as a scipy rv_histogram")(spectrum_as("scipy"))
right(e, "multinomial counts for the bins")(spectrum_as("counts"))


def reps(rng, n, d, term):
    return ms([term(*sobol(rng, d, n // 8).T).mean() for _ in range(8)])


e = "10.real_roots"
wrong(e, "treats b^2 as uniform, so the term is 1 - 4ac")(
    lambda rng, n: reps(rng, n, 2, lambda a, c: np.maximum(0, 1 - 4 * a * c))
)
wrong(e, "blurs the jump with a sigmoid, which changes the mean")(
    lambda rng, n: reps(rng, n, 3, lambda a, b, c: special.expit(10 * (b * b - 4 * a * c)))
)


@wrong(e, "a separate one-dimensional Sobol engine for each coefficient: misses the target")
def roots_two_engines(rng, n):
    return ms(
        [
            np.minimum(1, sobol(rng, 1, n // 8) ** 2 / (4 * sobol(rng, 1, n // 8))).mean()
            for _ in range(8)
        ]
    )


right(e, "integrates out both a and c, leaving t - t ln t with t = b^2/4")(
    lambda rng, n: reps(rng, n, 1, lambda b: b * b / 4 + special.entr(b * b / 4))
)
right(e, "integrates out b, and substitutes a = s^2, c = t^2 to smooth the root")(
    lambda rng, n: reps(rng, n, 2, lambda s, t: 4 * s * t * np.maximum(0, 1 - 2 * s * t))
)


def hidden(rng, n, f, slip):
    k = n // 4
    z = rng.standard_normal((k, 8))
    y = f(z)
    a = (y - y.mean()) @ z
    if slip == "abs":
        a = abs(a)
    a /= np.linalg.norm(a)
    m, out = (n - k) // 12, []
    z = rng.standard_normal((m, 8))
    for _ in range(12):
        if slip != "stale":
            z = rng.standard_normal((m, 8))
        t = special.ndtri((np.arange(m) + rng.random(m)) / m)
        rest = z - (z * a * a if slip == "project" else np.outer(z @ a, a))
        out.append(f(rest + np.outer(t, a)).mean())
    return ms(out)


def hidden_as(slip):
    return lambda rng, n, f: hidden(rng, n, f, slip)


e = "10.hidden_direction"
wrong(e, "takes the sizes of the covariances and loses their signs")(hidden_as("abs"))
wrong(e, "all replicates share the other seven components: bar too small")(hidden_as("stale"))
wrong(e, "removes the component elementwise, z * a * a, not by a dot product")(hidden_as("project"))


@right(e, "direction by finite differences at a steep point; QR basis; two points a stratum")
def hidden_gradient(rng, n, f):
    z = rng.standard_normal((112, 8))
    z0 = z[np.argmin(abs(f(z) - 0.5))]
    g = f(z0 + 0.01 * np.eye(8)) - f(z0 - 0.01 * np.eye(8))
    Q = np.linalg.qr(g[:, None], mode="complete")[0]
    K = (n - 128) // 2
    w = rng.standard_normal((2 * K, 8))
    w[:, 0] = special.ndtri((np.arange(2 * K) // 2 + rng.random(2 * K)) / K)
    T = f(w @ Q.T)
    return T.mean(), np.linalg.norm(T[::2] - T[1::2]) / (2 * K)


@right(e, "probit regression for the direction, then rotated eight-dimensional Sobol points")
def hidden_rotated(rng, n, f):
    z = rng.standard_normal((n // 8, 8))
    y = special.ndtri(np.clip(f(z), 1e-6, 1 - 1e-6))
    a = np.linalg.lstsq(np.c_[z, np.ones(len(z))], y, rcond=None)[0][:8]
    Vt = np.linalg.svd(a[None])[2]
    return ms([f(special.ndtri(sobol(rng, 8, n // 16)) @ Vt).mean() for _ in range(14)])
