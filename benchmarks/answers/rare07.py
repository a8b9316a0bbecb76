"""Model-labelled answers to sheet 7, written without sight of its checks or solutions."""

import math

import numpy as np
from scipy import special, stats

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


wrong("07.prices", "adds the relative variances over the axes, as for the midpoint errors")(
    lambda: (0.181, 0.0655, 31_300, 13)
)
wrong("07.prices", "takes the spacing of m midpoints as 2/(m - 1)")(
    lambda: (0.181, 0.0655, 142_000, 14)
)
wrong("07.prices", "rounds the ratio 1.313 to 1.3 before taking its tenth power")(
    lambda: (0.181, 0.0655, (1.3**10 - 1) * 1e4, 13)
)


@right("07.prices", "hyperbolic functions, and the exact midpoint error")
def prices_hyperbolic():
    r1, r2 = 0.5 / math.tanh(0.5), 1 / math.tanh(1)
    m = next(m for m in range(1, 99) if (m * math.sinh(1 / m)) ** -10 > 0.99)
    return [
        (1 - 1 / math.e) * (r1 - 1) ** 0.5,
        2 * math.sinh(1) * math.exp(-3) * (r2 - 1) ** 0.5,
        math.ceil(1e4 * (r2**10 - 1)),
        m,
    ]


@wrong("07.box", "divides the error by the root of X.size, which is n times d")
def box_size(rng, n, f, low, high):
    X = rng.uniform(low, high, (n, len(low)))
    T = np.prod(high - low) * f(X)
    return T.mean(), T.std(ddof=1) / np.sqrt(X.size)


@wrong("07.box", "takes the volume as prod(high) - prod(low)")
def box_products(rng, n, f, low, high):
    return summary((np.prod(high) - np.prod(low)) * f(rng.uniform(low, high, (n, len(low)))))


@wrong("07.box", "draws axis by axis, then reshapes where it should transpose")
def box_reshape(rng, n, f, low, high):
    X = np.array([rng.uniform(a, b, n) for a, b in zip(low, high)]).reshape(n, -1)
    return summary(np.prod(high - low) * f(X))


@right("07.box", "importance form: a frozen SciPy law, and f over its density")
def box_density(rng, n, f, low, high):
    law = stats.uniform(low, high - low)
    X = law.rvs((n, len(low)), random_state=rng)
    return summary(f(X) / law.pdf(X).prod(axis=1))


@right("07.box", "works in chunks about the centre of the box, and keeps only two sums")
def box_chunks(rng, n, f, low, high):
    V, s1, s2 = math.prod(high - low), 0.0, 0.0
    for done in range(0, n, 256):
        U = rng.uniform(-0.5, 0.5, (min(256, n - done), len(low)))
        T = V * f((low + high) / 2 + (high - low) * U)
        s1, s2 = s1 + T.sum(), s2 + np.sum(T**2.0)
    return s1 / n, math.sqrt(max(s2 - s1 * s1 / n, 0) / (n * (n - 1)))


def terms(rng, n):
    return 0.5 + 2 * stats.norm.pdf(2 * rng.random(n)), rng.standard_normal(n) < 2


def blend(A, B):
    (a, s), (b, t) = summary(A), summary(B)
    w = t * t / (s * s + t * t)
    return (a, s), (b, t), (w * a + (1 - w) * b, s * t / math.hypot(s, t))


@wrong("07.phi", "makes the normals from the same uniforms, and combines them as independent")
def phi_shared(rng, n):
    u = rng.random(n)
    return blend(0.5 + 2 * stats.norm.pdf(2 * u), special.ndtri(u) < 2)


@wrong("07.phi", "leaves the weights unsquared in the variance of the average")
def phi_unsquared(rng, n):
    (a, s), (b, t), (c, _) = blend(*terms(rng, n))
    w = t * t / (s * s + t * t)
    return (a, s), (b, t), (c, math.sqrt(w * s * s + (1 - w) * t * t))


@wrong("07.phi", "draws fresh points for the third estimate, which the sheet rules out")
def phi_fresh(rng, n):
    return *blend(*terms(rng, n))[:2], blend(*terms(rng, n))[2]


@right("07.phi", "mixes term by term with a fixed weight of 0.3; returns a 3 by 2 array")
def phi_fixed(rng, n):
    A, B = terms(rng, n)
    return np.array([summary(T) for T in (A, B, 0.3 * A + 0.7 * B)])


@right("07.phi", "uses the difference of the two terms as a control variate")
def phi_control(rng, n):
    A, B = terms(rng, n)
    return [summary(T) for T in (A, B, B - np.polyfit(B - A, 1.0 * B, 1)[0] * (B - A))]


def inner(rng, n):
    x, y, z = rng.uniform([-3, -3, -1], [3, 3, 1], (n, 3)).T
    rho = np.hypot(x, y)
    return rho[(rho - 2) ** 2 + z * z < 1] ** 2


@wrong("07.doughnut", "scales by the estimated volume, but leaves its noise out of the error")
def doughnut_volume(rng, n):
    r2 = inner(rng, n)
    return summary(72 * len(r2) / n * r2)


@wrong("07.doughnut", "goes over to cylindrical coordinates with 2 pi times 2 for 2 pi rho")
def doughnut_pappus(rng, n):
    s, z = rng.uniform(-1, 1, (2, n))
    return summary(16 * np.pi * (2 + s) ** 2 * (s * s + z * z < 1))


@wrong("07.doughnut", "adds the errors of the volume and of the mean, instead of their squares")
def doughnut_linear(rng, n):
    r2 = inner(rng, n)
    (m, e), p = summary(r2), len(r2) / n
    return 72 * p * m, 72 * (p * e + m * math.sqrt(p * (1 - p) / n))


@right("07.doughnut", "thin cylinders: only rho is random")
def doughnut_cylinders(rng, n):
    rho = rng.uniform(1, 3, n)
    return summary(8 * np.pi * rho**3 * np.sqrt((rho - 1) * (3 - rho)))


@right("07.doughnut", "estimated volume times the mean over hits, with errors in quadrature")
def doughnut_product(rng, n):
    r2 = inner(rng, n)
    (m, e), p = summary(r2), len(r2) / n
    return 72 * p * m, 72 * math.hypot(p * e, m * math.sqrt(p * (1 - p) / n))


def at(R, Z):
    return Z * (R / np.linalg.norm(Z, axis=1))[:, None]


@wrong("07.shell", "fills the ball of radius 2, and moves the points of the hole out by 1")
def shell_pushed(rng, n):
    R = 2 * rng.random(n) ** (1 / 6)
    return at(R + (R < 1), rng.normal(size=(n, 6)))


@wrong("07.shell", "makes the direction from five uniform hyperspherical angles")
def shell_angles(rng, n):
    a = rng.random((n, 5)) * np.pi * [1, 1, 1, 1, 2]
    Z = np.c_[np.ones(n), np.cumprod(np.sin(a), axis=1)] * np.c_[np.cos(a), np.ones(n)]
    return at(rng.uniform(1, 64, n) ** (1 / 6), Z)


wrong("07.shell", "takes the density r**5 of the radius for its CDF")(
    lambda rng, n: at(rng.uniform(1, 32, n) ** 0.2, rng.normal(size=(n, 6)))
)


@right("07.shell", "turns the normal vector's own length into the radius, through its CDF")
def shell_own_length(rng, n):
    Z = rng.normal(size=(n, 6))
    return at((1 + 63 * stats.chi2.cdf((Z * Z).sum(1), 6)) ** (1 / 6), Z)


@right("07.shell", "drops two coordinates of a sphere in eight dimensions, then opens the hole")
def shell_dropped(rng, n):
    B = at(1.0, rng.normal(size=(n, 8)))[:, :6]
    return at((1 + 63 * (B * B).sum(1) ** 3) ** (1 / 6), B)


V12 = np.pi**6 / 720


def cones(Z):
    return V12 * (Z**2).sum(1) ** 6 / ((Z * Z) ** 2).sum(1) ** 3


@wrong("07.solid", "averages the reach R first, and then takes the twelfth power")
def solid_jensen(rng, n):
    R, e = summary((cones(rng.normal(size=(n, 12))) / V12) ** (1 / 12))
    return V12 * R**12, 12 * V12 * R**11 * e


@wrong("07.solid", "pairs each direction with its opposite, and counts 2n independent terms")
def solid_opposite(rng, n):
    Z = rng.normal(size=(n, 12))
    return summary(cones(np.r_[Z, -Z]))


@wrong("07.solid", "integrates only the last axis exactly: unbiased, but far above the target")
def solid_one_axis(rng, n):
    return summary(4096 * np.maximum(1 - (rng.random((n, 11)) ** 4).sum(1), 0) ** 0.25)


@right("07.solid", "the squared coordinates of a direction are a Dirichlet vector")
def solid_dirichlet(rng, n):
    return summary(V12 / (rng.dirichlet([0.5] * 12, n) ** 2).sum(1) ** 3)


@right("07.solid", "the volume is the integral of exp(-sum x**4) over 3!, by importance sampling")
def solid_smooth(rng, n):
    u = rng.random((n, 12))  # flat up to 0.8, and then an exponential tail of mean 0.15
    x = np.where(u < 0.8 / 0.95, 0.95 * u, 0.8 - 0.15 * np.log((1 - u) * 0.95 / 0.15))
    return summary(1.9**12 / 6 * np.exp((np.maximum(x - 0.8, 0) / 0.15 - x**4).sum(1)))
