"""Once an estimator has failed, find the mistake that would give the runs that were seen.

Nothing here decides a verdict, so it cannot fail a correct answer.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from mclib.check import findings
from mclib.check import mistakes as known
from mclib.check.findings import Finding
from mclib.check.matching import fitting
from mclib.check.result import Cause, Rank, Wrong
from mclib.check.runs import Runs
from mclib.inputs.arguments import Array

VOLUMES = {"π": np.pi, "2π": 2 * np.pi, "4π": 4 * np.pi, "π/2": np.pi / 2, "4π/3": 4 * np.pi / 3}
VOLUMES |= {str(k): k for k in (2, 3, 4, 5, 6, 8, 9, 10, 16, 32)} | {"1/2": 0.5, "1/4": 0.25}
# The chance of a hit: Exp(1) below 1 or 2, a disc in its square and a ball in its cube.
HIT_RATES = (1 - np.exp(-1), 1 - np.exp(-2), np.pi / 4, np.pi / 6)


def matching_mistakes(
    data: Array, mistakes: Mapping[Any, str] | None, run: Callable[[Any], Array], found: Finding
) -> list[Cause]:
    """Return what to say about the exercise's mistakes that fit the runs in `data`, best first."""

    def misfit(wrong: Any) -> float:
        if not callable(wrong):
            return _distance(found, float(wrong)) if isinstance(found, findings.Biased) else np.inf
        theirs = np.array([run(wrong) for _ in range(16)])
        if _gap(data, theirs, found) < 2:  # worth measuring well
            theirs = np.array([run(wrong) for _ in range(min(len(data), 800))])
        return _gap(data, theirs, found)

    return fitting(mistakes, misfit)


def _distance(found: findings.Biased, value: float, error: float = 0.0) -> float:
    """Return how far the runs' mean is from a wrong value, in units of the most that fits."""
    # Wild runs are within their errors of anything, so the gap to the truth is a limit too.
    slack = min(4 * np.hypot(found.error, error) + 2e-4 * abs(value), abs(value - found.exact) / 2)
    return float(abs(found.mean - value) / (slack or 1e-300))


def _gap(ours: Array, theirs: Array, found: Finding) -> float:
    """Compare the student's runs with those of a wrong program, in the same units."""
    noise = np.sqrt(1 / len(ours) + 1 / len(theirs))
    if isinstance(found, findings.Biased):
        error = theirs[:, 0].std() / np.sqrt(len(theirs))
        return _distance(found, theirs[:, 0].mean(), error)
    # The value is right, so compare the typical error bar and the real spread as well.
    gaps = [abs(ours[:, 0].mean() - theirs[:, 0].mean()) / (4 * noise * ours[:, 0].std())]
    bars = [np.log(runs[:, 1] + 1e-300) for runs in (ours, theirs)]
    gaps.append(abs(np.median(bars[0]) - np.median(bars[1])) / (5 * noise * bars[0].std() + 0.005))
    spreads = [np.ptp(np.quantile(runs[:, 0], [0.1, 0.9])) for runs in (ours, theirs)]
    gaps.append(abs(np.log(spreads[0] / spreads[1])) / (4 * noise))
    return float(np.nan_to_num(np.max(gaps), nan=np.inf))


def general_causes(found: Finding, count: int, runs: Runs) -> Iterator[Cause]:
    """Yield the causes that can be recognised without knowing the exercise, from `count` runs."""
    if isinstance(found, findings.Biased):
        yield from _of_bias(found)
    elif isinstance(found, findings.WrongErrorBar) and found.claimed:
        yield from _of_growth(found, runs)
        yield from _of_error_bar(found, count)
    elif isinstance(found, findings.HugeTerms):
        yield Cause("Look for a division by something that can be tiny.", Rank.GUESS)
    elif isinstance(found, findings.MissedTarget):
        yield Cause("Look for terms that have the same mean and vary less.", Rank.GUESS)


def _of_bias(found: findings.Biased) -> Iterator[Cause]:
    def near(value: float) -> bool:
        return _distance(found, value) <= 1

    exact = found.exact
    if exact and near(-exact):
        yield Cause("The sign is wrong. Is a difference the wrong way round?")
    for name, volume in VOLUMES.items():
        if near(exact / volume):
            text = f"It seems to need a factor of {name}. If this is an integral: {known.NO_VOLUME}"
            yield Cause(text, Rank.GUESS)
    if any(near(exact / rate) for rate in HIT_RATES):
        yield Cause(known.DIVIDES_BY_HITS, Rank.GUESS)
    for k, d in np.ndindex(2, 9):  # the mean of r or of r² in a ball of 2 to 10 dimensions
        if np.isclose(exact, (d + 2) / (d + k + 3)) and near(1 / (k + 2)):
            yield Cause(
                f"If this is a mean over a ball: {known.UNIFORM_RADIUS}", Rank.GUESS, lecture=4
            )
    general = (
        "Print a few of your terms, and follow one by hand. Its expected value must be the "
        "quantity that you want. Check the range of each random number, and every constant factor."
    )
    weights = "If this is importance sampling, are you drawing from q and never dividing by q?"
    yield Cause(f"{general} {weights}", Rank.GUESS, lecture=8)
    yield Cause(general, Rank.GUESS)


def _of_growth(found: findings.WrongErrorBar, runs: Runs) -> Iterator[Cause]:
    """With four times the work, the error bar and the real spread should both halve."""
    if 1 / 4 < found.ratio < 4:
        return
    with contextlib.suppress(Wrong):  # the exercise may promise one n only
        count = 8 if found.ratio > 1 else 64  # a spread is the harder to measure
        values, errors = np.array(list(runs.many(4 * found.n, count, 8))).T
        if found.ratio > 1 and np.sqrt(np.mean(errors**2)) > 0.85 * found.claimed:
            if 0.6 < found.ratio / np.sqrt(found.n) < 1.3:  # there may be n terms, or n/2 pairs
                yield Cause(known.DEVIATION_AS_ERROR)
            text = (
                "Your error bar does not shrink as n grows. Is a standard deviation never divided "
                "by the square root of the number of terms?"
            )
            yield Cause(text, Rank.POSSIBLE)
        if found.ratio < 1 and values.std(ddof=1) > 0.75 * found.spread:
            yield Cause(
                "The estimate does not get better as n grows. Is a random number drawn once and "
                "shared by all the terms, as when the size of an array is left out? Or is a noisy "
                "number, measured once, used as if it were exact?"
            )


def _of_error_bar(found: findings.WrongErrorBar, count: int) -> Iterator[Cause]:
    def near(ratio: float, slack: float = 0.0) -> bool:
        return bool(abs(np.log(found.ratio / ratio)) < 3.5 / np.sqrt(2 * count) + slack)

    root, spread = np.sqrt(found.n), found.spread
    if near(1 / root, 0.1):
        yield Cause("Did you divide the standard deviation by n? It should be divided by √n.")
    elif near(spread, 0.1):
        yield Cause("That looks like the variance of the estimate. Take its square root.")
    elif near(1.98, 0.01):
        yield Cause(known.HALF_WIDTH, Rank.POSSIBLE)
    elif near(spread * root):
        text = "Is the variance of the terms in the place of their standard deviation?"
        yield Cause(text, Rank.POSSIBLE)
    general = (
        "The standard error is the standard deviation of the independent terms that you average, "
        "divided by the square root of their number. Any factor that multiplies the estimate "
        "multiplies the standard error too."
    )
    dependent = f"{general} If your points depend on each other: {known.PAIRS_AS_INDEPENDENT}"
    yield Cause(dependent, Rank.GUESS, lecture=9)
    yield Cause(general, Rank.GUESS)
