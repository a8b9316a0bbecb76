"""Sheet 3: random numbers."""

import math
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    Biased,
    WrongErrorBar,
)
from mclib.check.student import SEED, Function, as_numbers
from mclib.check.watching import count_lines
from mclib.inputs.arguments import Array
from mclib.memory import peak_bytes


def crack(answer: Any) -> check.Result:
    """Check the rule of the LCG that gives 5, 7, 20 modulo 31, and its next state."""
    a = (20 - 7) * pow(7 - 5, -1, 31) % 31
    c = (7 - 5 * a) % 31
    reduce = "Take the remainder after dividing by 31, which is from 0 to 30."
    return check.number(
        answer,
        (a, c, (20 * a + c) % 31),
        rtol=0,  # a whole number that is out by one is not close
        mistakes={
            (6.5, None, None): "The multiplier is whole. Your equation holds only modulo 31.",
            (a - 31, None, None): f"That multiplier works. {reduce}",
            (a, 7 - 5 * a, None): f"The multiplier is right, and that increment works. {reduce}",
            (a, c - 31, None): f"The multiplier is right, and that increment works. {reduce}",
            (a, c, 20 * a + c): f"The rule is right, but the state is too large. {reduce}",
        },
    )


def _orders(u: Array, *, step: int = 3, per_triple: int = 1, least: int = 0) -> float:
    columns = u[:-2:step], u[1:-1:step], u[2::step]
    counts = np.array([np.sum((x < y) & (y < z)) for x, y, z in permutations(columns)])
    mu = counts.sum() * per_triple / 6
    return float(np.sum((counts[counts >= least] - mu) ** 2 / mu))


def orders(fn: Any) -> check.Result:
    """Check the chi-square statistic for the orders of triples."""
    u = np.random.default_rng(SEED).random(600)
    x, y = u.reshape(2, -1)
    fibonacci = np.column_stack([x, y, (x + y) % 1]).ravel()
    return check.function(
        fn,
        _orders,
        [u, u[:93], fibonacci, np.sort(u)],
        mistakes={
            partial(_orders, step=1): "Your triples overlap. Each number belongs to one triple.",
            partial(_orders, per_triple=3): "μ is a sixth of the triples, not of the numbers.",
            partial(_orders, least=1): "An order that never occurs is still a cell, with count 0.",
            lambda u: stats.chi2.sf(_orders(u), 5): "That is the p-value. Return the statistic.",
            lambda u: _orders(u.reshape(3, -1).T.ravel()): (
                "A triple is three successive numbers. Yours takes one from each third of u."
            ),
        },
    )


def _partly_frozen(fn: Function, exact: float | None) -> bool:
    """Test for numbers that are the same in every run. Their luck is a bias that varies with n.

    An unbiased answer is accused 1e-7 of the time, if a mean of 1,500 runs is normal.
    """
    rng, means, errors = np.random.default_rng(SEED), [], []
    for n in (16, 32, 64, 128):
        answers = (fn(rng, n) for _ in range(1500))
        values = [x.value if hasattr(x, "value") else np.ravel(x)[0] for x in answers]
        means.append(np.mean(values))
        errors.append(np.std(values) / math.sqrt(len(values)) + 1e-9)
    weights = np.array(errors) ** -2
    centre = np.average(means, weights=weights) if exact is None else exact
    return bool(weights @ (np.array(means) - centre) ** 2 > stats.chi2.isf(1e-7, len(means)))


def connection(fn: Any) -> check.Result:
    """Check an estimate of the chance that Uniform(10, 30) is below Uniform(20, 28)."""
    exact = (24 - 10) / 20
    width = "Your times run too late. The stretch is the width b - a, not the end b."
    mistakes = {
        5 / 6: "The train and the bus get the same uniform numbers. Is one seed used twice?",
        1 - exact: "That is the chance of missing the bus.",
        1 - (20**2 / 2) / (30 * 28): f"{width} SciPy's uniform takes a width too.",
    }

    def judge(fn: Function) -> str:
        result = check.estimator(fn, exact, mistakes=mistakes)
        unexplained = (
            isinstance(result.finding, Biased | WrongErrorBar)
            and result.cause not in mistakes.values()
        )
        if (result or unexplained) and _partly_frozen(fn, exact if result else None):
            raise check.Wrong(
                "Short runs are biased, by an amount that changes with n. Some of your numbers "
                "seem to be the same in every run, as when a helper reseeds inside. Draw the "
                "train and the bus both from rng."
            )
        return result.require()

    return check.custom(fn, judge)


def backup(answer: Any) -> check.Result:
    """Check the law of the minimal standard's next number, after one below 1e-5."""
    reach = 16807 * 1e-5
    return check.number(
        answer,
        (0.01 / reach, 0),
        mistakes={
            (0.01, None): "That holds for ideal numbers. Here the first decides the second.",
            (0.01 / 16807, None): "That is the chance that both fail. The pump has failed already.",
            (reach, None): "That is the most that the next number can be. How often is it small?",
            (0.01 / reach, None): "The first is right. How large can the next number be?",
        },
    )


def _jump(a: int, c: int, m: int, x: int, k: int) -> int:
    series = k if a == 1 else (pow(a, k, m * (a - 1)) - 1) // (a - 1)
    return (pow(a, k, m) * x + c * series) % m


def _jump_with_new_a(a: int, c: int, m: int, x: int, k: int) -> int:
    while k:
        x = (a * x + c) % m if k % 2 else x
        a = a * a % m
        c, k = (a * c + c) % m, k // 2
    return x


def jump(fn: Any) -> check.Result:
    """Check a jump along an LCG's sequence: its value, and its cost before a long one is tried."""
    toy, minstd, wide = (5, 3, 16, 1), (16807, 0, 2**31 - 1, 1), (25214903917, 11, 2**48, 7)
    short = [(*rule, k) for rule in (toy, minstd, wide) for k in (1, 2, 3, 0, 6, 1001)]
    divided = "The series is right, but once you have taken a remainder, a - 1 need not divide it."
    mistakes: dict[Function, str] = {
        lambda a, c, m, x, k: _jump(a, 0, m, x, k): "The increment c has been left out.",
        lambda a, c, m, x, k: (pow(a, k, m) * x + k * c) % m: (
            "Each increment is multiplied by a at every later step, so they do not add up to k·c."
        ),
        lambda a, c, m, x, k: _jump(a, c, m, x, k + 1): "You take one step too many.",
        lambda a, c, m, x, k: (pow(a, k, m) * x + (pow(a, k, m) - 1) // (a - 1) * c) % m: divided,
        lambda a, c, m, x, k: (pow(a, k, m) * x + c * (pow(a, k, m) - 1) // (a - 1)) % m: divided,
        _jump_with_new_a: "The new increment needs the old multiplier. Which do you update first?",
    }

    def judge(fn: Function) -> str:
        count_lines(partial(fn, *toy, 3))  # stops a loop that never ends
        check.function(fn, _jump, short, rtol=0, mistakes=mistakes).require()
        trial = partial(fn, *wide, 2**16 - 1)
        if count_lines(trial) > 20_000:
            raise check.Wrong(
                "The states are right, but you take the steps one at a time, and 10¹⁸ of them "
                "would take centuries. Can one pass of your loop double the stride?"
            )
        if peak_bytes(trial) > 200_000:
            raise check.Wrong(
                "The states are right, but your numbers or arrays grow with k, and at 10¹⁸ they "
                "would fill any memory. Take the remainder after every product."
            )
        long = [(*rule, k) for rule in (minstd, wide) for k in (10**18, 10**18 - 1)]
        check.function(fn, _jump, long, rtol=0).require(
            "Short jumps work, but long ones do not. Does / turn a whole number into a float?"
        )
        return "The states are right, even after 10¹⁸ steps."

    return check.custom(fn, judge)


def multiplier(answer: Any) -> check.Result:
    """Check that a multiplier modulo 8191 has the full period and closely spaced planes."""
    m, target = 8191, 0.048

    def judge(fn: Function) -> str:
        given = as_numbers(fn(), "a whole number")
        if given.size != 1 or given.item() not in range(2, m):
            raise check.Wrong(f"Return one whole number from 2 to {m - 1}.")
        a = int(given.item())
        if (period := len({pow(a, i, m) for i in range(m - 1)})) < m - 1:
            raise check.Wrong(f"The multiplier {a} has a period of {period}, not {m - 1}.")
        # No lattice of m points has a shortest h above (√2·m)^(1/3), which is under 23.
        pairs = [(i, j) for i in range(-23, 24) for j in range(24) if i or j]
        families = [((m // 2 - i * a - j * a * a) % m - m // 2, i, j) for i, j in pairs]
        h = min(families, key=lambda h: math.hypot(*h))
        gap = 1 / math.hypot(*h)
        if gap >= target:
            raise check.Wrong(
                f"The multiplier {a} has the full period, but the planes of h = {h} are "
                f"{gap:.4f} apart, and the target is {target}. Did your search try that h?"
            )
        return f"The period is full, and the widest gap is {gap:.4f}, against a target of {target}."

    return check.custom(answer if callable(answer) or answer is None else lambda: answer, judge)


EXERCISES = [crack, orders, connection, backup, jump, multiplier]
