"""Judge a program that recommends one of ten moves, and reports that move's chance of winning."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import stats

from mclib.check.findings import Finding, WrongForm
from mclib.check.result import Wrong
from mclib.check.rules import Budget
from mclib.check.runs import Evidence, Runs
from mclib.check.student import Function, as_numbers
from mclib.inputs.arguments import Array

MOVES, PLAYOUTS = 10, 1000
LEVEL = 1e-6


@dataclass
class PoorChoice(Finding):
    """The moves that an adviser recommends have a mean chance of only `chance`."""

    chance: float

    def __str__(self) -> str:
        return f"Your moves win {self.chance:.0%} of their playouts, and a blind choice wins 50%."


@dataclass
class NeverChosen(Finding):
    """One move is never recommended."""

    move: int

    def __str__(self) -> str:
        return f"You never recommend move {self.move}, even when it is the best."


@dataclass
class WrongChance(Finding):
    """The reported chance exceeds the chosen move's own by `bias`, on average."""

    bias: float

    def __str__(self) -> str:
        way = "high" if self.bias > 0 else "low"
        return f"On average, the chance that you report is too {way}, by {abs(self.bias):.2g}."


@dataclass
class WrongSpread(Finding):
    """The reported error bar is `ratio` times the real one."""

    ratio: float

    def __str__(self) -> str:
        return (
            f"Your estimate of the chance is unbiased, but its error bar is {self.ratio:.2g} times "
            "the estimate's real spread."
        )


def judge_adviser(fn: Function) -> str:
    """Fail ``fn(playouts)`` unless its moves are good, and their chances free of selection bias.

    There are five one-sided tests at 1e-6, and two looks, so a right answer fails about 1e-5 of
    the time at most. Its error bar may be 3% too narrow, or 5% too wide.
    """
    runs = Runs(lambda rng, n: np.array([_position(fn, rng) for _ in range(n)]), 8, None)
    runs.measure(8)
    n, count = runs.plan(8, 500, least_n=8, least_runs=50)
    _, found = runs.settle(np.array([*runs.many(n, count, 50)]), n, _tests, 1e-12)
    if found:
        raise Wrong(found)
    return "Your moves are good, their chances show no bias, and the error bars are honest."


def _position(fn: Function, rng: np.random.Generator) -> Array:
    """Set a new position. Return the move, its estimated chance, the error and its true chance."""
    chances = rng.uniform(0.35, 0.65, MOVES)

    def playouts(move: int, N: int) -> Array:
        return np.where(rng.random(N) < chances[move], 1.0, 0.0)

    what = "three numbers: a move from 0 to 9, its chance and a standard error"
    answer = as_numbers(fn(Budget(playouts, PLAYOUTS, "playouts")), what)
    if answer.shape != (3,) or not np.isfinite(answer).all() or answer[0] not in range(MOVES):
        raise Wrong(WrongForm(what, answer))
    return np.append(answer, chances[int(answer[0])])


def _tests(data: Array) -> Iterator[Evidence]:
    moves, values, errors, true = data.reshape(-1, 4).T
    misses = values - true
    yield Evidence(PoorChoice(true.mean()), _p(0.55 - true), LEVEL)
    if never := set(range(MOVES)) - set(moves):
        yield Evidence(NeverChosen(min(never)))
    yield Evidence(WrongChance(misses.mean()), min(_p(misses), _p(-misses)), LEVEL)
    found = WrongSpread(np.sqrt(np.mean(errors**2)) / misses.std())
    narrow, wide = misses**2 - 1.07 * errors**2, errors**2 - 1.1 * misses**2
    yield Evidence(found, min(_p(narrow), _p(wide)), LEVEL, _p(misses**2 - errors**2))


def _p(terms: Array) -> float:
    """Return the p-value of the claim that the expected value of the terms is at most 0."""
    return float(stats.norm.sf(terms.mean() / stats.sem(terms)))
