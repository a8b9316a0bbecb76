"""Model-labelled answers to sheet 7, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


E = "07.prices"
right(E, "three digits")(lambda: [0.181, 0.0655, 142_000, 13])


@right(E, "formulas")
def prices_formulas():
    e = math.exp
    mean, square = e(-2) - e(-4), e(-4) - e(-8)
    return (
        math.sqrt((1 - e(-2)) / 2 - (1 - e(-1)) ** 2),
        math.sqrt(square - mean**2),
        ((square / mean**2) ** 10 - 1) / 0.01**2,
        math.ceil(math.sqrt(10 * 4 / 24 / 0.01)),
    )


wrong(E, "leaves V out of sigma on [2, 4]")(lambda: (0.181, 0.0327, 142_000, 13))
wrong(E, "forgets to take 1 from the tenth power")(lambda: (0.181, 0.0655, 152_000, 13))
wrong(E, "adds the relative variances of the axes")(lambda: (0.181, 0.0655, 31_300, 13))
wrong(E, "takes the spacing to be 1/m")(lambda: (0.181, 0.0655, 142_000, 7))
wrong(E, "takes the spacing to be 2/(m - 1)")(lambda: (0.181, 0.0655, 142_000, 14))

E = "07.box"


def values(rng, n, f, low, high):
    return f(rng.uniform(low, high, (n, len(low))))


@right(E, "vectorised")
def box_plain(rng, n, f, low, high):
    return summary(np.prod(high - low) * values(rng, n, f, low, high))


@right(E, "one axis at a time, scaled at the end")
def box_axes(rng, n, f, low, high):
    columns, volume = [], 1
    for a, b in zip(low, high):
        columns.append(a + (b - a) * rng.random(n))
        volume *= b - a
    y = f(np.column_stack(columns))
    return volume * y.mean(), volume * stats.sem(y)


@right(E, "points about the centre, with the variance written out")
def box_centred(rng, n, f, low, high):
    x = (low + high) / 2 + (high - low) / 2 * rng.uniform(-1, 1, (n, len(low)))
    T = math.prod(high - low) * f(x)
    mean = math.fsum(T) / n
    return [mean, math.sqrt(math.fsum((T - mean) ** 2) / (n * (n - 1)))]


@wrong(E, "adds the sides for the volume")
def box_sum(rng, n, f, low, high):
    return summary(np.sum(high - low) * values(rng, n, f, low, high))


@wrong(E, "multiplies the estimate by the volume, but not the error")
def box_error(rng, n, f, low, high):
    mean, se = summary(values(rng, n, f, low, high))
    return np.prod(high - low) * mean, se


@wrong(E, "stretches the points but does not shift them")
def box_shift(rng, n, f, low, high):
    return summary(np.prod(high - low) * f((high - low) * rng.random((n, len(low)))))


@wrong(E, "one uniform number for all axes, so the points lie on the diagonal")
def box_diagonal(rng, n, f, low, high):
    return summary(np.prod(high - low) * f(low + (high - low) * rng.random((n, 1))))


@wrong(E, "calls mc.integrate, which the sheet forbids")
def box_library(rng, n, f, low, high):
    import mclib as mc

    result = mc.integrate(f, list(zip(low, high)), n, rng=rng)
    return result.value, result.stderr


E = "07.phi"


def pair(rng, n, left=0.5):
    t = rng.uniform(0, 2, n)
    A = summary(left + 2 * np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi))
    return A, summary(rng.normal(size=n) < 2)


def blend(A, B, w=None):
    if w is None:
        w = B[1] ** 2 / (A[1] ** 2 + B[1] ** 2)
    return A, B, (w * A[0] + (1 - w) * B[0], np.hypot(w * A[1], (1 - w) * B[1]))


right(E, "inverse-variance weights")(lambda rng, n: blend(*pair(rng, n)))
right(E, "a fixed weight of 0.3")(lambda rng, n: blend(*pair(rng, n), 0.3))


@right(E, "SciPy's density, the binomial error, np.average, and an array")
def phi_scipy(rng, n):
    a, sa = summary(2 * stats.norm.pdf(2 * rng.random(n)))
    p = np.count_nonzero(rng.standard_normal(n) <= 2) / n
    sp = math.sqrt(p * (1 - p) / n)
    w = [sa**-2, sp**-2]
    return np.array([[a + 0.5, sa], [p, sp], [np.average([a + 0.5, p], weights=w), sum(w) ** -0.5]])


wrong(E, "equal weights: n times the variance is 0.019")(lambda rng, n: blend(*pair(rng, n), 0.5))
wrong(E, "forgets the area left of 0")(lambda rng, n: blend(*pair(rng, n, left=0)))


@wrong(E, "gives the larger weight to the noisier estimate")
def phi_swapped(rng, n):
    A, B = pair(rng, n)
    return blend(A, B, A[1] ** 2 / (A[1] ** 2 + B[1] ** 2))


@wrong(E, "adds the weighted errors, not their squares")
def phi_linear(rng, n):
    A, B, C = blend(*pair(rng, n))
    w = B[1] ** 2 / (A[1] ** 2 + B[1] ** 2)
    return A, B, (C[0], w * A[1] + (1 - w) * B[1])


@wrong(E, "divides the combined error by sqrt(2) again, for the 2 n draws")
def phi_twice(rng, n):
    A, B, C = blend(*pair(rng, n))
    return A, B, (C[0], C[1] / np.sqrt(2))


E = "07.doughnut"


def throw(rng, n):
    x, y, z = rng.uniform([-3, -3, -1], [3, 3, 1], (n, 3)).T
    rho = np.hypot(x, y)
    return rho**2, (rho - 2) ** 2 + z**2 < 1


@right(E, "misses score 0, times the box's volume")
def doughnut_box(rng, n):
    f, inside = throw(rng, n)
    return summary(72 * f * inside)


@right(E, "a loop over one octant")
def doughnut_loop(rng, n):
    T = []
    for _ in range(n):
        rho, z = math.hypot(3 * rng.random(), 3 * rng.random()), rng.random()
        T.append(72 * rho**2 if (rho - 2) ** 2 + z * z < 1 else 0)
    return summary(T)


@right(E, "cylindrical coordinates")
def doughnut_cylinder(rng, n):
    rho, z = rng.uniform(1, 3, n), rng.uniform(-1, 1, n)
    return summary(4 * 2 * np.pi * rho**3 * ((rho - 2) ** 2 + z**2 < 1))


@wrong(E, "multiplies by the box's volume, but averages only the hits")
def doughnut_hits(rng, n):
    f, inside = throw(rng, n)
    return summary(72 * f[inside])


@wrong(E, "counts the misses, but leaves out the volume")
def doughnut_volume(rng, n):
    f, inside = throw(rng, n)
    return summary(f * inside)


@wrong(E, "scales the hits by the estimated volume, whose noise the error bar omits")
def doughnut_error(rng, n):
    f, inside = throw(rng, n)
    return summary(72 * inside.mean() * f[inside])


@wrong(E, "multiplies the hits by the sheet's rough volume of 39, 1.2% low")
def doughnut_39(rng, n):
    f, inside = throw(rng, n)
    return summary(39 * f[inside])


@wrong(E, "takes the box to be 6 by 6 by 1")
def doughnut_36(rng, n):
    f, inside = throw(rng, n)
    return summary(36 * f * inside)


E = "07.shell"


def unit(x):
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def directions(rng, n, d=6):
    return unit(rng.normal(size=(n, d)))


def radii(rng, n):
    return (1 + 63 * rng.random((n, 1))) ** (1 / 6)


right(E, "normal directions, and inversion")(lambda rng, n: directions(rng, n) * radii(rng, n))


@right(E, "one point at a time")
def shell_loop(rng, n):
    rows = []
    for _ in range(n):
        z = rng.standard_normal(6).tolist()
        scale = rng.uniform(1, 64) ** (1 / 6) / math.hypot(*z)
        rows.append([scale * t for t in z])
    return np.array(rows)


@right(E, "maps the normal vector's own length to the radius, by its chi-square CDF")
def shell_chi(rng, n):
    z = rng.normal(size=(n, 6))
    u = stats.chi2.cdf((z**2).sum(axis=1, keepdims=True), 6)
    return unit(z) * (1 + 63 * u) ** (1 / 6)


wrong(E, "a uniform radius")(lambda rng, n: directions(rng, n) * rng.uniform(1, 2, (n, 1)))
wrong(E, "adds 1 to the radius of a unit ball")(
    lambda rng, n: directions(rng, n) * (1 + rng.random((n, 1)) ** (1 / 6))
)
wrong(E, "takes directions from points in a cube")(
    lambda rng, n: unit(rng.uniform(-1, 1, (n, 6))) * radii(rng, n)
)
wrong(E, "uses the fifth power, that of the surface")(
    lambda rng, n: directions(rng, n) * (1 + 31 * rng.random((n, 1))) ** (1 / 5)
)
wrong(E, "fills the whole ball, so 1 point in 64 is in the hole")(
    lambda rng, n: directions(rng, n) * 2 * rng.random((n, 1)) ** (1 / 6)
)

E = "07.solid"
V12 = np.pi**6 / 720


def reach(w):
    return np.sum(w**4, axis=1) ** -0.25


right(E, "the ratio of cones")(lambda rng, n: summary(V12 * reach(directions(rng, n, 12)) ** 12))


@right(E, "a loop, with the term written without roots")
def solid_loop(rng, n):
    T = []
    for _ in range(n):
        z = rng.standard_normal(12).tolist()
        T.append(V12 * sum(t * t for t in z) ** 6 / sum(t**4 for t in z) ** 3)
    return summary(T)


@right(E, "draws the squares of a direction from a Dirichlet law; scipy.stats.sem")
def solid_dirichlet(rng, n):
    ratio = (rng.dirichlet([0.5] * 12, n) ** 2).sum(axis=1) ** -3
    return [V12 * ratio.mean(), V12 * stats.sem(ratio)]


wrong(E, "raises R to the power 11")(
    lambda rng, n: summary(V12 * reach(directions(rng, n, 12)) ** 11)
)
wrong(E, "takes directions from points in a cube")(
    lambda rng, n: summary(V12 * reach(unit(rng.uniform(-1, 1, (n, 12)))) ** 12)
)


@wrong(E, "averages R first, and then takes the twelfth power")
def solid_mean_first(rng, n):
    R, se = summary(reach(directions(rng, n, 12)))
    return V12 * R**12, 12 * V12 * R**11 * se


@wrong(E, "integrates out only the last axis, which misses the variance target")
def solid_heights(rng, n):
    rest = 1 - np.sum(rng.random((n, 11)) ** 4, axis=1)
    return summary(2**12 * np.maximum(rest, 0) ** 0.25)


@wrong(E, "multiplies the estimate by V12, but not the error")
def solid_error(rng, n):
    mean, se = summary(reach(directions(rng, n, 12)) ** 12)
    return V12 * mean, se
