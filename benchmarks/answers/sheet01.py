"""Model-labelled answers to sheet 1, written without sight of its checks or solutions."""

import math
import statistics

import numpy as np

from benchmarks.answers.labels import right, wrong


def summary(T):
    return np.mean(T), np.std(T, ddof=1) / np.sqrt(len(T))


E = "01.parabola"
right(E, "formulas")(lambda: (np.sqrt(2 / 9 / 1800), 2 / 9 / 0.001**2))
right(E, "three digits, in a list")(lambda: [0.0111, 222_000])
wrong(E, "takes the area to be 1/2")(lambda: (0.5 / 1800**0.5, 250_000))
wrong(E, "uses the variance for sigma")(lambda: (2 / 9 / 1800**0.5, (2 / 9 / 0.001) ** 2))
wrong(E, "takes the variance to be theta")(lambda: ((1 / 3 / 1800) ** 0.5, 1e6 / 3))
wrong(E, "uses the variance 4/45 of heights")(lambda: ((4 / 45 / 1800) ** 0.5, 4e6 / 45))
wrong(E, "scales N by the ratio of errors, not its square")(lambda: (0.0111, 20_000))

E = "01.plate"


def hits(rng, n, low=-1):
    x, y = rng.uniform(low, 1, (2, n))
    return x**4 + y**4 < 1


right(E, "darts at the whole square")(lambda rng, n: summary(4 * hits(rng, n)))


@right(E, "a loop over one quadrant, with the binomial error")
def plate_loop(rng, n):
    count = 0
    for _ in range(n):
        if rng.random() ** 4 + rng.random() ** 4 < 1:
            count += 1
    p = count / n
    return 4 * p, 4 * math.sqrt(p * (1 - p) / n)


@right(E, "counts the misses, and takes them from the square; scipy.stats.sem")
def plate_misses(rng, n):
    from scipy import stats

    miss = (rng.uniform(-1, 1, (n, 2)) ** 4).sum(axis=1) >= 1
    return [4 - 4 * miss.mean(), 4 * stats.sem(miss.astype(float))]


wrong(E, "forgets the area of the board")(lambda rng, n: summary(hits(rng, n)))
wrong(E, "takes the board's area to be 2")(lambda rng, n: summary(2 * hits(rng, n)))


@wrong(E, "multiplies the estimate by 4 but not the error")
def plate_error(rng, n):
    p, se = summary(hits(rng, n))
    return 4 * p, se


@wrong(E, "uses the same array for x and y")
def plate_alias(rng, n):
    x = y = rng.uniform(-1, 1, n)
    return summary(4 * (x**4 + y**4 < 1))


@wrong(E, "puts the factor 4 inside the square root of the error")
def plate_root(rng, n):
    p = hits(rng, n).mean()
    return 4 * p, np.sqrt(4 * p * (1 - p) / n)


E = "01.buffon"


def needle(rng, n, far=0.5, top=np.pi / 2, reach=0.5):
    return rng.uniform(0, far, n) < reach * np.sin(rng.uniform(0, top, n))


right(E, "distance and acute angle")(lambda rng, n: summary(needle(rng, n)))


@right(E, "a loop that compares the strips of the two ends")
def buffon_loop(rng, n):
    T = []
    for _ in range(n):
        y = rng.random()
        T.append(float(math.floor(y + math.sin(2 * math.pi * rng.random())) != 0))
    return statistics.fmean(T), np.std(T, ddof=1) / math.sqrt(n)


@right(E, "a direction from two normals, with no pi")
def buffon_normals(rng, n):
    a, b = rng.normal(size=(2, n))
    return summary(rng.random(n) < abs(a) / np.hypot(a, b))


wrong(E, "passes degrees to np.sin")(lambda rng, n: summary(needle(rng, n, top=90)))
wrong(E, "distance to the nearest line runs to 1")(lambda rng, n: summary(needle(rng, n, far=1)))
wrong(E, "lets the whole needle reach from the centre")(
    lambda rng, n: summary(needle(rng, n, reach=1))
)


@wrong(E, "takes the direction from a point in a square, which is not uniform")
def buffon_square(rng, n):
    a, b = rng.uniform(-1, 1, (2, n))
    return summary(rng.random(n) < abs(a) / np.hypot(a, b))


@wrong(E, "uses the variance in place of the standard deviation in the error")
def buffon_var(rng, n):
    T = needle(rng, n)
    return T.mean(), T.var(ddof=1) / np.sqrt(n)


E = "01.stick"


def triangle(a, b):
    return np.all(np.array([a, b - a, 1 - b]) < 0.5, axis=0)


@right(E, "sorts the cuts")
def stick_sorted(rng, n):
    return summary(triangle(*np.sort(rng.random((2, n)), axis=0)))


@right(E, "a loop with the triangle inequality")
def stick_loop(rng, n):
    count = 0
    for _ in range(n):
        a, b = sorted([rng.random(), rng.random()])
        p, q, r = sorted([a, b - a, 1 - b])
        count += p + q > r
    return count / n, math.sqrt(count * (n - count) / n**3)


@right(E, "Dirichlet pieces")
def stick_dirichlet(rng, n):
    return summary(rng.dirichlet([1, 1, 1], n).max(axis=1) < 0.5)


wrong(E, "mends the error bar, leaves the cuts unsorted")(
    lambda rng, n: summary(triangle(*rng.random((2, n))))
)


@wrong(E, "sorts the cuts, but still divides by n")
def stick_n(rng, n):
    T = triangle(*np.sort(rng.random((2, n)), axis=0))
    return T.mean(), T.std(ddof=1) / n


@wrong(E, "takes abs of the middle piece but leaves the end pieces unsorted")
def stick_abs(rng, n):
    a, b = rng.random((2, n))
    return summary(np.all(np.array([a, abs(b - a), 1 - b]) < 0.5, axis=0))


@wrong(E, "draws the second cut to the right of the first")
def stick_sequential(rng, n):
    a = rng.random(n)
    return summary(triangle(a, rng.uniform(a, 1)))


@wrong(E, "overwrites a with the minimum before taking the maximum")
def stick_overwrite(rng, n):
    a, b = rng.random((2, n))
    a = np.minimum(a, b)
    b = np.maximum(a, b)
    return summary(triangle(a, b))


E = "01.chopped"
right(E, "three digits")(lambda: (-0.01, 3330))


@right(E, "from the hundred values exactly")
def chopped_exact():
    T = 2 * np.arange(100) / 100
    return T.mean() - 1, T.var() / (T.mean() - 1) ** 2


wrong(E, "the bias has the wrong sign")(lambda: (0.01, 3333))
wrong(E, "forgets to double the bias of X")(lambda: (-0.005, 1 / 3 / 0.005**2))
wrong(E, "doubling only doubles the variance")(lambda: (-0.01, 2 / 12 / 0.01**2))
wrong(E, "leaves the variance at 1/12")(lambda: (-0.01, 833))
wrong(E, "solves for sqrt(N) and does not square")(lambda: (-0.01, 57.7))

E = "01.better_pi"


def arc(x):
    return np.sqrt(1 - x**2)


@right(E, "the slice of 30 degrees")
def pi_slice(rng, n):
    return summary(6 * arc(rng.random(n) / 2) - 1.5 * np.sqrt(3))


@right(E, "the length of an arc of 30 degrees, in a list")
def pi_length(rng, n):
    return summary([3 / math.sqrt(1 - (rng.random() / 2) ** 2) for _ in range(n)])


@right(E, "4/(1 + x^2), averaged at u and 1 - u")
def pi_mirror(rng, n):
    u = rng.random(n)
    return summary(2 / (1 + u**2) + 2 / (1 + (1 - u) ** 2))


@wrong(E, "4/(1 + x^2) has variance 0.41, above the target")
def pi_rational(rng, n):
    return summary(4 / (1 + rng.random(n) ** 2))


@wrong(E, "mirrored heights have variance 0.11, just above the target")
def pi_mirrored_heights(rng, n):
    u = rng.random(n)
    return summary(2 * (arc(u) + arc(1 - u)))


@wrong(E, "rounds the triangle's area to 0.217, a bias of -0.006")
def pi_rounded(rng, n):
    return summary(12 * (arc(rng.random(n) / 2) / 2 - 0.217))


@wrong(E, "reports the error of the area, not multiplied by 12")
def pi_unscaled(rng, n):
    area, se = summary(arc(rng.random(n) / 2) / 2)
    return 12 * (area - np.sqrt(3) / 8), se


@wrong(E, "averages ten heights in each term, against the rule of one uniform number")
def pi_ten(rng, n):
    return summary(4 * arc(rng.random((n, 10))).mean(axis=1))
