"""Sheet 8: importance sampling."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from mclib import check
from mclib.check import findings, rules
from mclib.check.findings import Biased, HugeTerms, MissedTarget, Unbounded, WrongErrorBar
from mclib.check.judges.importance import exponential_proposal, one_pair_each
from mclib.check.sheets.programs import Pair, for_each_number, summary
from mclib.check.student import Function
from mclib.problems import TwoBalls

# These methods of mc.integrate choose a proposal or a change of variables, which is the exercise.
OWN_PROPOSAL = rules.without(
    *(f"mclib.integration.{method}.*" for method in ("adaptive", "lattice", "mixture", "auto"))
)
VOLUME = {2: math.pi, 3: 4 * math.pi / 3}  # of the unit ball
ALL_TERMS = (
    "Build one array of all n terms f/q, with any zeros, whose plain mean is your estimate. The "
    "standard error is the standard deviation of that same array, divided by √n."
)


def best_rate(answer: Any) -> check.Result:
    """Check a variance, the best rate of an exponential proposal, and its first infinite one."""
    steps = for_each_number(
        "For the first, integrate f²/q with λ = 1. Subtract I², and then allow for the N terms.",
        "For the second, write the integral of f²/q for a general λ, with the constant of q in it. "
        "Do it by the sheet's formula, and differentiate the logarithm of the result.",
        "For the third, write f²/q as a power of x times an exponential. For which λ does that "
        "exponential decay?",
    )
    return check.number(
        answer,
        (0.02, 1 / 3, 2),
        mistakes={
            (20, None, None): "The first is the variance of one term. The estimate averages N.",
            (0.024, None, None): "The first uses the mean square of a term. Subtract I² from it.",
            (0.022, None, None): "In the first, subtract the square of I, not I itself.",
            (math.sqrt(0.02), None, None): "The first is the standard error. Give the variance.",
            (20 / math.sqrt(1000), None, None): "In the first, a variance falls like 1/N.",
            (20 / 1000**2, None, None): "In the first, a variance falls like 1/N.",
            (None, 3, None): "The second is the mean of the best proposal. Give its rate.",
            (None, 1 / 2, None): (
                "Did you choose the second to put the mean of q at the peak of f? Or is x² left "
                "unsquared in f²? Minimise E[T²], which is the integral of f²/q."
            ),
            (None, 2 / 5, None): (
                "For the second, look again at the sheet's formula for the integral. The power in "
                "its denominator is m + 1. Did you use m?"
            ),
            (None, 1, None): (
                "The second cancels the exponential, but f also has a factor x². Minimise E[T²], "
                "which is the integral of f²/q."
            ),
            (None, None, 1): (
                "At your third rate the terms are unbounded, but their variance is still finite. "
                "When does f²/q stop decaying?"
            ),
        },
        advice={findings.WrongNumber: steps},
    )


def _glow(rng: np.random.Generator, n: int, mean: float = 4, bar_of_f: bool = False) -> Pair:
    x = rng.exponential(mean, n)
    f = x**3 / np.expm1(x)
    value, error = summary(f * mean * np.exp(x / mean))
    return value, summary(f)[1] if bar_of_f else error


def glow(fn: Any) -> check.Result:
    """Check an estimate of the integral of x³/(eˣ - 1) over the positive numbers."""

    def damped(rate: float) -> float:  # the integral of f(x) exp(-rate x)
        return float(6 * special.zeta(4, 1 + rate))

    # A wrong constant in q and a wrong scale in the draw give nearly the same value.
    swapped = "The rate and the mean are mixed up. Check both the draw and the constant in q."
    proposal = "Print the mean of your draws, which should be near 4. Is q their density?"
    return check.estimator(
        fn,
        damped(0),
        variance=30,
        bounded=True,
        rules=[OWN_PROPOSAL, rules.simulated, exponential_proposal(4)],
        mistakes={
            damped(1 / 4) / 4: check.mistakes.NO_WEIGHTS,
            damped(1 / 2) / 16: "You seem to multiply by q. Common points must count for less.",
            damped(0) / 4: "Your q has the right shape, but it does not integrate to 1.",
            damped(0) / 16: swapped,
            16 * damped(15 / 4): swapped,
            4 * damped(3 / 4): "The draws seem to have mean 1, although your q has mean 4.",
            6: "The denominator of f is eˣ - 1. Is the 1 missing?",
            partial(_glow, mean=1): "The proposal seems to have mean 1. It should have mean 4.",
            partial(_glow, bar_of_f=True): "The error bar seems to come from f, and not from f/q.",
        },
        advice={
            Biased: f"{proposal} It must integrate to 1, and each term must be f/q.",
            (HugeTerms, Unbounded): f"Your q is tiny somewhere that f is not. {proposal}",
            MissedTarget: proposal,
            WrongErrorBar: ALL_TERMS,
        },
    )


def _claims(bar: Function) -> Function:
    """Return a program whose error bar is a function of the weights of the hits, and of n."""

    def program(rng: np.random.Generator, n: int) -> Pair:
        total = rng.exponential(2.5, (n, 10)).sum(axis=1)
        hits = 2.5**10 * np.exp(-0.6 * total[total > 25])
        return hits.sum() / n, bar(hits, n)

    return program


def claims(fn: Any) -> check.Result:
    """Check an estimate of the probability that ten exponential claims total more than 25."""
    exact, share = (float(special.gammaincc(10, 25 / mean)) for mean in (1, 2.5))
    weight = "The weights do not have mean 1. How many densities are multiplied to make q?"
    misses = (
        "The error bar seems to come from the hits alone. Take it from all n terms, with a 0 for "
        "each total below the limit."
    )
    scaled = _claims(lambda hits, n: len(hits) / n * summary(hits)[1])  # only 10% too narrow
    return check.estimator(
        fn,
        exact,
        variance=1e-6,
        rules=[
            OWN_PROPOSAL,
            rules.simulated,
            exponential_proposal(2.5, 10),
            rules.unlike(scaled, misses),
        ],
        mistakes={
            exact / share: f"The weights are right. {check.mistakes.DIVIDES_BY_HITS}",
            exact / 2.5**9: f"One bug is left. {weight}",
            exact / 2.5**9 / share: f"Both bugs are still there. {weight}",
            exact / 2.5**10: weight,
            exact * 10 / 2.5**9: weight,
            exact / 2.5**20: "The constant of q is upside down. Each claim brings a factor 1/2.5.",
            share: f"That is the probability under the proposal. {check.mistakes.NO_WEIGHTS}",
            scaled: misses,
            _claims(lambda hits, n: hits.std() / math.sqrt(n)): misses,
            _claims(lambda hits, n: summary(hits)[1]): (
                "Two slips give this. Either the error bar comes from the hits alone, and not from "
                "all n terms with their zeros, or it is a 95% half-width, with a factor of 1.96."
            ),
        },
        advice={
            Biased: (
                "Test the weights first: p/q is a product over the ten claims, and its mean over "
                "all the draws must be near 1. Then set the limit to 12, and compare your result "
                "with plain counting."
            ),
            WrongErrorBar: f"{ALL_TERMS} Divide by n, and not by anything that is random.",
            (MissedTarget, HugeTerms): (
                "Keep the program's proposal, with mean 2.5 for each claim, and take the plain "
                "mean of the n weighted terms."
            ),
        },
    )


def both_ends(fn: Any) -> check.Result:
    """Check an estimate of the integral of 1/√(x + x³) over the positive numbers."""
    exact = math.gamma(1 / 4) ** 2 / (2 * math.sqrt(math.pi))
    ends = "Work out what f/q does as x → 0, and as x → ∞."
    drawn = (
        "Is the q that you divide by the density of your draws? Compare the fractions of them "
        "below 0.25, 1 and 4 with the areas under q."
    )
    cut = (
        "Do you cut the range off, or drop the largest or the smallest x? Both ends matter: even "
        "the tail beyond x = 1,000 holds too much area to leave out."
    )
    return check.estimator(
        fn,
        exact,
        variance=2,
        bounded=True,
        rules=[OWN_PROPOSAL, rules.simulated],
        mistakes={
            exact / 2: (
                "Does q reach both sides of 1, and does it integrate to 1? If it has two pieces, "
                "does it include the probability of choosing each?"
            ),
            exact / 4: "Your q may have the right shape, but does it integrate to 1?",
            exact * 2: (
                "Does q integrate to 1 over the positive numbers? Is the probability of choosing "
                "a piece, or the symmetry of the two pieces, counted twice?"
            ),
        },
        advice={
            Biased: lambda found: (
                f"{cut} If you keep them all, look at q. {drawn}"
                if found.mean < exact
                else f"{drawn} Its whole area must be 1."
            ),
            (HugeTerms, Unbounded): f"{ends} It must stay bounded at both ends. {drawn}",
            MissedTarget: f"Make f/q flatter. {ends} Is it of a similar size in between?",
            WrongErrorBar: ALL_TERMS,
        },
    )


def _steps(
    rng: np.random.Generator, n: int, d: int, root: int = 0, shell: int = 0, extra: int = 0
) -> Pair:
    """Estimate J, with x at radius U^(1/root), another dimension's shell, or r^extra too much."""
    root, shell = root or d, shell or d
    s, r = rng.random(n) ** (1 / root), rng.uniform(0, 2, n)
    cosine = np.cos(rng.uniform(0, np.pi, n)) if d == 2 else rng.uniform(-1, 1, n)
    terms = 2 * VOLUME[d] * shell * VOLUME[shell] * r ** (shell - 2 + extra) * np.exp(-r)
    return summary(terms * (s**2 + r**2 + 2 * s * r * cosine < 1))


def _two_balls(fn: Function, d: int) -> check.Result:
    exact, sphere, steps = TwoBalls(lam=1, dim=d).exact, d * VOLUME[d], partial(_steps, d=d)
    inside = {2: 4 / (3 * math.pi), 3: 3 / 8}[d]  # the share of the steps that stay in the ball
    spread = "Steps of length r end on a ring in the plane, and on a shell in space."
    power = f"The power of r is wrong. {spread} How does its size grow with r?"
    step = "Keep to the sheet's step, whose length r is uniform on (0, 2)."
    return check.estimator(
        lambda rng, n: fn(rng, n, d),
        exact,
        variance=300,
        bounded=True,
        rules=[OWN_PROPOSAL, rules.simulated],
        mistakes={
            exact / inside: check.mistakes.DIVIDES_BY_HITS,
            VOLUME[d] * sphere * special.gammainc(d - 1, 2): (
                "A step that leaves the ball must give a term of 0."
            ),
            exact / VOLUME[d]: "The point x has a density too, and you must divide by it.",
            exact / sphere: (
                "A constant factor is missing. The density of the pair has three: for the point x, "
                "for the length of the step, and for its direction."
            ),
            exact / 2: (
                "A constant factor is missing. Check the density of r, and the size of the ring or "
                "shell for this d."
            ),
            partial(steps, root=1): f"Look at x. {check.mistakes.UNIFORM_RADIUS}",
            partial(steps, root=5 - d): "The radius of x seems to suit the other value of d.",
            partial(steps, shell=5 - d): f"Is your q the one for the other value of d? {spread}",
            partial(steps, extra=1): f"{power} Or is the integrand's 1/r missing?",
            **({partial(steps, extra=-1): power} if d == 3 else {}),
        },
        advice={
            Biased: (
                "With the integrand 1, your program should return the square of the ball's "
                "volume. If it does not, test three things. Can a step reach every point of the "
                "ball? Do x, the length and the direction each have random numbers of their own, "
                "with a mean |x|² of d/(d + 2)? And is q the density of r divided by the size of "
                "the ring, or in space the shell, on which such steps end?"
            ),
            (HugeTerms, Unbounded): (
                f"Does q cancel the 1/r? {step} Then divide by the density q of the point y, "
                "which is not the density of r: short steps are crowded into a small ring or shell."
            ),
            MissedTarget: step,
            WrongErrorBar: ALL_TERMS,
        },
    )


def two_balls(fn: Any) -> check.Result:
    """Check an estimate of the two-ball integral at λ = 1, in the plane and in space."""

    def verdict(fn: Function, d: int) -> str:
        return f"For d = {d}: " + _two_balls(fn, d).require(f"For d = {d}:")

    return check.custom(fn, lambda fn: f"{verdict(fn, 2)}\n\n{verdict(fn, 3)}")


def _pairs(
    rng: np.random.Generator, n: int, shape: int = 2, root: int = 2, turn: float = np.pi
) -> Pair:
    """Estimate J, with depths of this gamma shape, radii like U^(1/root) and angles to `turn`."""
    h = rng.gamma(shape, 1 / 5, (2, n))
    s = np.sqrt(np.maximum(h * (2 - h), 0)) * rng.random((2, n)) ** (1 / root)
    r = np.hypot(h.sum(axis=0), abs(s[0] - s[1] * np.exp(1j * rng.uniform(0, turn, n))))
    weights = np.prod(np.pi * np.maximum(2 - h, 0) * np.exp(5 * h) / 25, axis=0)
    return summary(weights * np.exp(-5 * r) / r)


def touching(fn: Any) -> check.Result:
    """Check an estimate of the screened energy of two unit balls that touch, at λ = 5."""
    charge = 4 * math.pi * (5 * math.cosh(5) - math.sinh(5)) / 5**3
    exact = charge**2 * math.exp(-10) / 2
    near = "Only pairs near the contact matter. Do most of yours land there?"
    drawn = "Is the q that you divide by the density of the depths h that you really draw?"
    steep = (
        "Does q fall away from the contact much faster than the integrand does? Or does one of "
        "the two points not favour the contact at all?"
    )
    return check.estimator(
        fn,
        exact,
        variance=0.005,
        rules=[OWN_PROPOSAL, rules.simulated, one_pair_each],
        mistakes={
            exact / math.pi**2: "A constant seems to be missing from q. What is a disc's area?",
            **dict.fromkeys(
                [exact * 25, exact * 25**2],
                "Check the constant in the density of each depth h. Does it integrate to 1?",
            ),
            partial(_pairs, shape=1): (
                f"{drawn} Exponential depths, divided by a gamma density, give about this value."
            ),
            partial(_pairs, root=1): f"Look at the discs. {check.mistakes.UNIFORM_RADIUS}",
            partial(_pairs, turn=0): "Do both points use the same angle round the axis?",
            TwoBalls(lam=5).exact: "That is J for one ball with itself. Move the centres apart.",
        },
        advice={
            Biased: (
                f"{drawn} Plot it over their histogram. If you draw in a disc, is the point "
                "uniform there, and is the disc's area in q? The two points need random numbers of "
                "their own, and must lie on opposite sides of the contact. To test one point "
                "alone, take a wide q: the mean of 1/q, with 0 outside the ball, must be the "
                "ball's volume."
            ),
            MissedTarget: f"{near} {steep}",
            HugeTerms: f"Print the pair that has the largest term. {steep}",
            findings.TooManyDraws: f"Use one pair of points for each term, and n terms. {near}",
            WrongErrorBar: ALL_TERMS,
        },
    )


EXERCISES = [best_rate, glow, claims, both_ends, two_balls, touching]
