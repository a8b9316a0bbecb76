"""Model-labelled answers to sheet 4, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong

wrong("04.by_hand", "takes off the jump of 0.4, but does not divide by the remaining 0.6")(
    lambda: (0.4, 0, 9)
)
wrong("04.by_hand", "extends the sloping line below the jump, and gets a negative wait")(
    lambda: (0.4, -7.5, 15)
)
wrong("04.by_hand", "integrates x/2 as x**2/2")(lambda: (1 - math.sqrt(0.28), 0, 15))
right("04.by_hand", "similar triangles for the first, and np.interp for the light")(
    lambda: [2 - 2 * math.sqrt(0.64), *np.interp([0.25, 0.7], [0.4, 1], [0, 30])]
)

wrong("04.pumps", "gets two lives from one uniform number, as U and 1 - U")(
    lambda rng, n: -4 * np.log(np.minimum(u := rng.random(n), 1 - u))
)
wrong("04.pumps", "first failure plus the survivor's life, both made from the same uniform")(
    lambda rng, n: -2 * np.log(u := rng.random(n)) - 4 * np.log(u)
)
wrong("04.pumps", "steps month by month, so that every time is a whole number of months")(
    lambda rng, n: rng.geometric(0.25 / 12, (n, 2)).max(axis=1) / 12
)
right("04.pumps", "the first failure at rate 0.5, plus the survivor's fresh life")(
    lambda rng, n: rng.standard_exponential((n, 2)) @ [2.0, 4.0]
)
right("04.pumps", "SciPy's exponentiated Weibull law")(
    lambda rng, n: stats.exponweib(2, 1, scale=4).rvs(n, random_state=rng)
)


def rows(R, phi):
    return np.column_stack([R * np.cos(phi), R * np.sin(phi)])


@wrong("04.pond", "draws a fresh angle for each coordinate")
def pond_two_angles(rng, n):
    R = 2 * np.sqrt(rng.random(n))
    return np.c_[R * np.cos(rng.uniform(0, 2 * np.pi, n)), R * np.sin(rng.uniform(0, 2 * np.pi, n))]


wrong("04.pond", "takes the angle of a point in a square, which favours the diagonals")(
    lambda rng, n: rows(2 * np.sqrt(rng.random(n)), np.arctan2(*rng.uniform(-1, 1, (2, n))))
)
wrong("04.pond", "draws the angle as a whole number of degrees, so the rain falls on 360 spokes")(
    lambda rng, n: rows(2 * np.sqrt(rng.random(n)), np.radians(rng.integers(0, 360, n)))
)
right("04.pond", "the distance is a sum of two uniforms, folded back at the rim")(
    lambda rng, n: rows(2 - abs(rng.uniform(0, 2, (2, n)).sum(0) - 2), rng.vonmises(0, 0, n))
)
right("04.pond", "a signed distance along a diameter, and half a turn of angle")(
    lambda rng, n: rows(
        2 * np.sign(v := rng.uniform(-1, 1, n)) * abs(v) ** 0.5, np.pi * rng.random(n)
    )
)

wrong("04.first_six", "looks up a table of the CDF that stops at 25 rolls")(
    lambda rng, n: 1 + np.searchsorted(1 - (5 / 6) ** np.arange(1, 25), rng.random(n))
)
wrong("04.first_six", "rounds up, but types the rate as 0.18")(
    lambda rng, n: np.ceil(-np.log1p(-rng.random(n)) / 0.18)
)
wrong("04.first_six", "mends the rate, and adds 1 to the rounded time to be rid of the zeros")(
    lambda rng, n: 1 + np.round(np.log1p(-rng.random(n)) / np.log(5 / 6))
)
right("04.first_six", "SciPy's negative binomial quantile of the failures, plus the six")(
    lambda rng, n: stats.nbinom.isf(rng.random(n), 1, 1 / 6) + 1
)


@right("04.first_six", "stretches one uniform number by 6/5 for each miss; returns a list")
def six_stretch(rng, n):
    out = []
    for u in (1 - rng.random(n)).tolist():
        k = 1
        while u <= 5 / 6:
            u, k = u * 1.2, k + 1
        out.append(k)
    return out


def thinned(rng, n, top):
    t, todo = np.zeros(n), np.arange(n)
    while todo.size:
        t[todo] += rng.exponential(1 / top, todo.size)
        todo = todo[top * rng.random(todo.size) > t[todo] / 50]
    return t


wrong("04.cafe", "thins buses of rate 0.3, which is too low a bound after 15 minutes")(
    lambda rng, n: thinned(rng, n, 0.3)
)
wrong("04.cafe", "recognises a Rayleigh law, but gives it the Weibull scale 10")(
    lambda rng, n: rng.rayleigh(10, n)
)


@wrong("04.cafe", "tabulates the CDF only up to 20 minutes, and rescales it to end at 1")
def cafe_table(rng, n):
    t = np.linspace(0, 20, 2001)
    F = 1 - np.exp(-t * t / 100)
    return np.interp(rng.random(n), F / F[-1], t)


right("04.cafe", "thins buses of rate 2, a bound that holds for 100 minutes")(
    lambda rng, n: thinned(rng, n, 2.0)
)
right("04.cafe", "a Rayleigh law, as the length of a normal vector")(
    lambda rng, n: np.hypot(*rng.normal(0, 50**0.5, (2, n)))
)

wrong("04.last_atom", "types the number of atoms as 10e18")(
    lambda rng, n: -np.log(-np.expm1(np.log(rng.random(n)) / 10e18))
)
wrong("04.last_atom", "waits until one atom is expected, and adds one exponential life")(
    lambda rng, n: np.log(1e18) + rng.exponential(size=n)
)
wrong("04.last_atom", "sums the gaps by the CLT: a normal law with the right mean and variance")(
    lambda rng, n: rng.normal(np.log(1e18) + np.euler_gamma, np.pi / 6**0.5, n)
)
right("04.last_atom", "the smallest of k uniform numbers is Beta(1, k)")(
    lambda rng, n: -np.log(rng.beta(1, 1e18, n))
)


@right("04.last_atom", "the time until ten are left, from a gamma law, then the last of those ten")
def atom_ten(rng, n):
    return np.log(1e18 / rng.gamma(11, size=n)) + rng.exponential(size=(n, 10)).max(axis=1)
