"""Model-labelled answers to sheet 4, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong

E = "04.by_hand"
right(E, "numbers")(lambda: (0.4, 0, 15))
right(E, "formulas")(lambda: [2 - 2 * np.sqrt(1 - 0.36), 0.0, 30 * (0.7 - 0.4) / 0.6])
wrong(E, "takes the other root")(lambda: (3.6, 0, 15))
wrong(E, "inverts the density, not the CDF")(lambda: (1.28, 0, 15))
wrong(E, "follows the straight line below the jump")(lambda: (0.4, -7.5, 15))
wrong(E, "does not divide by 0.6")(lambda: (0.4, 0, 9))
wrong(E, "ignores the green light")(lambda: (0.4, 7.5, 21))

E = "04.pumps"
right(E, "the larger of two lives")(lambda rng, n: rng.exponential(4, (2, n)).max(axis=0))
right(E, "inversion, in a list")(
    lambda rng, n: [-4 * math.log(1 - math.sqrt(rng.random())) for _ in range(n)]
)
right(E, "the first failure, then the survivor's life")(
    lambda rng, n: rng.exponential(2, n) + rng.exponential(4, n)
)
wrong(E, "passes the rate as the scale")(lambda rng, n: rng.exponential(0.25, (2, n)).max(axis=0))
wrong(E, "takes the first failure")(lambda rng, n: rng.exponential(4, (2, n)).min(axis=0))
wrong(E, "adds the lives, as for a standby")(lambda rng, n: rng.exponential(4, (2, n)).sum(axis=0))
wrong(E, "squares u in place of its root")(lambda rng, n: -4 * np.log1p(-(rng.random(n) ** 2)))
wrong(E, "an exponential with the right mean of 6")(lambda rng, n: rng.exponential(6, n))

E = "04.pond"


def polar(R, phi):
    return np.column_stack([R * np.cos(phi), R * np.sin(phi)])


def turn(rng, n):
    return rng.uniform(0, 2 * np.pi, n)


right(E, "inversion")(lambda rng, n: polar(2 * np.sqrt(rng.random(n)), turn(rng, n)))
right(E, "a triangular distance")(lambda rng, n: polar(rng.triangular(0, 2, 2, n), turn(rng, n)))


@right(E, "a loop; the distance is the larger of two uniforms")
def pond_loop(rng, n):
    rows = []
    for _ in range(n):
        r, phi = 2 * max(rng.random(), rng.random()), rng.uniform(-math.pi, math.pi)
        rows.append([r * math.cos(phi), r * math.sin(phi)])
    return np.array(rows)


wrong(E, "a uniform distance")(lambda rng, n: polar(2 * rng.random(n), turn(rng, n)))
wrong(E, "puts the 2 inside the root")(
    lambda rng, n: polar(np.sqrt(2 * rng.random(n)), turn(rng, n))
)


@wrong(E, "the same uniform number for the distance and the angle")
def pond_spiral(rng, n):
    u = rng.random(n)
    return polar(2 * np.sqrt(u), 2 * np.pi * u)


@wrong(E, "draws separate angles for x and y")
def pond_angles(rng, n):
    R = 2 * np.sqrt(rng.random(n))
    return np.column_stack([R * np.cos(turn(rng, n)), R * np.sin(turn(rng, n))])


@wrong(E, "throws points away, which the sheet forbids")
def pond_rejection(rng, n):
    kept = np.empty((0, 2))
    while len(kept) < n:
        p = rng.uniform(-2, 2, (n, 2))
        kept = np.vstack([kept, p[(p**2).sum(axis=1) < 4]])
    return kept[:n]


E = "04.first_six"


def wait(rng, n, rate=math.log(1.2)):
    return -np.log1p(-rng.random(n)) / rate


right(E, "ceiling, with rate ln(6/5)")(lambda rng, n: np.ceil(wait(rng, n)))
right(E, "SciPy's quantile function")(lambda rng, n: stats.geom.ppf(rng.random(n), 1 / 6))


@right(E, "walks up the CDF with one uniform number")
def six_walk(rng, n):
    out = []
    for _ in range(n):
        u, k = rng.random(), 1
        while 1 - (5 / 6) ** k < u:
            k += 1
        out.append(k)
    return np.array(out)


wrong(E, "mends the rounding, not the rate")(lambda rng, n: np.ceil(wait(rng, n, 1 / 6)))
wrong(E, "mends the rate, not the rounding")(lambda rng, n: np.round(wait(rng, n)))
wrong(E, "floor, so the six is not counted")(lambda rng, n: np.floor(wait(rng, n)))
wrong(E, "mends the rate, but only lifts the zeros to 1")(
    lambda rng, n: np.maximum(1, np.round(wait(rng, n)))
)


@wrong(E, "rolls the die until a six, against the rule of one uniform number")
def six_rolls(rng, n):
    out = np.ones(n, int)
    for i in range(n):
        while rng.random() >= 1 / 6:
            out[i] += 1
    return out


E = "04.cafe"
right(E, "inversion")(lambda rng, n: 10 * np.sqrt(-np.log1p(-rng.random(n))))
right(E, "a Rayleigh law")(lambda rng, n: rng.rayleigh(np.sqrt(50), n))
right(E, "a list, from exponentials")(
    lambda rng, n: [math.sqrt(100 * rng.exponential()) for _ in range(n)]
)
wrong(E, "uses rate(x) x in place of the integral")(lambda rng, n: np.sqrt(rng.exponential(50, n)))
wrong(E, "forgets the square root")(lambda rng, n: -100 * np.log1p(-rng.random(n)))
wrong(E, "takes the integrated rate as the CDF")(lambda rng, n: 10 * np.sqrt(rng.random(n)))
wrong(E, "integrates t/50 to t^2/25")(lambda rng, n: np.sqrt(-25 * np.log1p(-rng.random(n))))


@wrong(E, "simulates in steps of half a minute, so the times are on a grid and a little off")
def cafe_steps(rng, n):
    out, t = np.zeros(n), 0.0
    while (waiting := np.flatnonzero(out == 0)).size:
        t += 0.5
        out[waiting[rng.random(waiting.size) < t / 50 * 0.5]] = t
    return out


E = "04.last_atom"
right(E, "expm1")(lambda rng, n: -np.log(-np.expm1(np.log(rng.random(n)) / 1e18)))
right(E, "Gumbel, exact to rounding at this k")(lambda rng, n: rng.gumbel(np.log(1e18), 1, n))
right(E, "the least of k uniforms is an exponential over k; a list")(
    lambda rng, n: [-math.log(rng.exponential() / 10**18) for _ in range(n)]
)
wrong(E, "computes U**(1/k), which rounds to 1")(
    lambda rng, n: -np.log1p(-(rng.random(n) ** 1e-18))
)
wrong(E, "samples the first decay")(lambda rng, n: -np.log1p(-rng.random(n)) / 1e18)
wrong(E, "loses the minus sign before expm1")(
    lambda rng, n: -np.log(np.expm1(np.log(rng.random(n)) / 1e18))
)
wrong(E, "types 10e18 for 10**18")(lambda rng, n: -np.log(-np.expm1(np.log(rng.random(n)) / 10e18)))
wrong(E, "approximates 1 - U**(1/k) by (1 - U)/k")(
    lambda rng, n: -np.log((1 - rng.random(n)) / 1e18)
)
