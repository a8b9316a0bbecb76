"""Model-labelled answers to sheet 1, written without sight of its checks or solutions."""

import math

import numpy as np

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


wrong("01.parabola", "uses the variance 4/45 of the height x**2, not that of a dart")(
    lambda: (math.sqrt(4 / 45 / 1800), 4 / 45 / 1e-6)
)
wrong("01.parabola", "rounds the area to 0.3 before working out the variance")(
    lambda: (0.0108, 210_000)
)
wrong("01.parabola", "scales the darts by the ratio of the errors, not by its square")(
    lambda: (1 / 90, 1800 * (1 / 90) / 0.001)
)
right("01.parabola", "600 hits, sd 20, so 20/1800; then scales up; as a list")(
    lambda: [20 / 1800, round(1800 * (20 / 1.8) ** 2, -3)]
)


@wrong("01.plate", "mirrors each dart into four quadrants and counts them as 4n independent ones")
def plate_mirrored(rng, n):
    x, y = rng.random((2, n))
    x, y = np.r_[x, -x, x, -x], np.r_[y, y, -y, -y]
    return summary(4.0 * (x**4 + y**4 < 1))


@wrong("01.plate", "darts at a disc round the plate, with a uniform radius")
def plate_polar(rng, n):
    z = 2**0.25 * rng.random(n) * np.exp(2j * np.pi * rng.random(n))
    return summary(np.pi * 2**0.5 * (z.real**4 + z.imag**4 < 1))


@wrong("01.plate", "darts on a lattice of hundredths that includes both rims: 1% low")
def plate_lattice(rng, n):
    x, y = rng.integers(-100, 101, (2, n)) / 100
    return summary(4.0 * (x**4 + y**4 < 1))


@right("01.plate", "darts at the smallest disc that holds the plate, as complex numbers")
def plate_disc(rng, n):
    z = 2**0.25 * np.sqrt(rng.random(n)) * np.exp(2j * np.pi * rng.random(n))
    return summary(np.pi * 2**0.5 * (z.real**4 + z.imag**4 < 1))


@right("01.plate", "the inner square is known, so darts go only at the L-shaped rest of a quadrant")
def plate_rim(rng, n):
    s = 0.5**0.25
    far = np.sqrt(rng.uniform(s * s, 1, n))
    near = far * rng.random(n)
    return summary(4 * (s * s + (1 - s * s) * (far**4 + near**4 < 1)))


@wrong("01.buffon", "takes the direction from a point in a square, which favours diagonals")
def buffon_square(rng, n):
    dx, dy = rng.uniform(-1, 1, (2, n))
    return summary(np.floor(rng.random(n) + dy / np.hypot(dx, dy)) != 0)


@wrong("01.buffon", "floor of ten boards; astype(int) rounds towards zero, so line 0 is missed")
def buffon_truncate(rng, n):
    y = rng.uniform(0, 10, n)
    tip = y + np.sin(rng.uniform(0, 2 * np.pi, n))
    return summary(y.astype(int) != tip.astype(int))


@wrong("01.buffon", "gives the count of crossings a Poisson error, sqrt(hits)")
def buffon_poisson(rng, n):
    hits = np.sum(rng.random(n) < np.sin(np.pi * rng.random(n)))
    return hits / n, np.sqrt(hits) / n


@right("01.buffon", "direction from two normals; compares the boards under the two ends")
def buffon_normals(rng, n):
    dx, dy = rng.normal(size=(2, n))
    y = rng.uniform(-5, 5, n)
    return summary(y // 1 != (y + dy / np.hypot(dx, dy)) // 1)


@right("01.buffon", "draws only the position, and scores the share of angles that cross")
def buffon_position(rng, n):
    return summary(np.arccos(rng.random(n)) / (np.pi / 2))


def triangle(a, b):
    return summary((a < 0.5) & (b - a < 0.5) & (1 - b < 0.5))


@wrong("01.stick", "orders the cuts in two statements, so the second sees the overwritten a")
def stick_overwrite(rng, n):
    a, b = rng.random((2, n))
    a = np.minimum(a, b)
    b = np.maximum(a, b)
    return triangle(a, b)


@wrong("01.stick", "makes the pieces by dividing three uniform numbers by their sum")
def stick_normalised(rng, n):
    p = rng.random((n, 3))
    return summary(p.max(1) < p.sum(1) / 2)


@wrong("01.stick", "drops the cuts with a > b, but still divides the error by sqrt(n)")
def stick_dropped(rng, n):
    a, b = rng.random((2, n))
    T = ((a < 0.5) & (b - a < 0.5) & (b > 0.5))[a < b]
    return T.mean(), T.std(ddof=1) / np.sqrt(n)


right("01.stick", "the pieces are a flat Dirichlet vector")(
    lambda rng, n: summary(rng.dirichlet([1, 1, 1], n).max(axis=1) < 0.5)
)


@right("01.stick", "given the first cut, the second succeeds with chance min(a, 1 - a)")
def stick_conditional(rng, n):
    return summary([min(a, 1 - a) for a in rng.random(n).tolist()])


wrong("01.chopped", "takes chopping to lose a whole 0.01 from X, not half of it")(
    lambda: (-0.02, 833)
)
wrong("01.chopped", "uses the mean square 4/3 of a term as its variance")(
    lambda: (-0.01, 4 / 3 / 0.01**2)
)
wrong("01.chopped", "takes 1/12 as the standard deviation of X")(
    lambda: (-0.01, (2 / 12 / 0.01) ** 2)
)


@right("01.chopped", "lists the hundred values, and uses their exact variance")
def chopped_listed():
    T = np.arange(100) / 50
    return T.mean() - 1, math.ceil(T.var() / (T.mean() - 1) ** 2)


@wrong("01.better_pi", "types sqrt(3) as 1.73 in the triangle, which biases it by 0.003")
def pi_rounded(rng, n):
    return summary(6 * np.sqrt(1 - (rng.random(n) / 2) ** 2) - 1.5 * 1.73)


@wrong("01.better_pi", "mirrored pairs of 4/(1+x*x), but the error treats the 2n values as free")
def pi_pairs(rng, n):
    u = rng.random(n)
    return summary(4 / (1 + np.r_[u, 1 - u] ** 2))


@wrong("01.better_pi", "integrates a Taylor series cut after x**4, so the mean is 3.1391")
def pi_series(rng, n):
    x = rng.random(n) / 2
    return summary(3 * (1 + x**2 / 2 + 3 * x**4 / 8))


@right("01.better_pi", "Euler's split of 45 degrees into slopes 1/2 and 1/3, as one integrand")
def pi_euler(rng, n):
    u = rng.random(n)
    return summary(8 / (4 + u * u) + 12 / (9 + u * u))


@right("01.better_pi", "22/7 less Dalzell's integral: variance about 1e-6")
def pi_dalzell(rng, n):
    x = rng.random(n)
    return summary(22 / 7 - (x * (1 - x)) ** 4 / (1 + x * x))
