"""Sheet 13: many workers, one answer."""

import math
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.estimators import as_pair
from mclib.check.findings import (
    Biased,
    Finding,
    MissedTarget,
    NotFinite,
    OverBudget,
    TooNarrow,
    TooWide,
    WrongErrorBar,
    WrongNumber,
    WrongResult,
)
from mclib.check.judges.streams import judge_streams
from mclib.check.rules import simulated
from mclib.check.runs import Runs
from mclib.check.sheets.programs import Pair, summary
from mclib.check.student import Function
from mclib.inputs.arguments import Array

SAME_SEED = "the same seed in every worker"


def clock(answer: Any) -> check.Result:
    """Check the harm done when 6, 3, 1, 1 and 1 workers share their seeds."""
    ratio = math.sqrt((6**2 + 3**2 + 3) / 12)
    below = stats.norm.cdf(1.96 / ratio)
    return check.number(
        answer,
        (ratio, 2 * below - 1),
        mistakes={
            (math.sqrt(12), None): f"That is for {SAME_SEED}. Here there are five seeds.",
            (math.sqrt(12 / 5), None): "The five streams do not count equally in the pooled mean.",
            (ratio**2, None): "The first is a ratio of variances. Take its square root.",
            (1 / ratio, None): "The first is upside down. The true error is the larger.",
            (ratio, 2 * stats.norm.cdf(2 / ratio) - 1): "Use 1.96, not 2.",
            (ratio, below): "An interval can miss on either side.",
            (ratio, 2 - 2 * below): "The second is the chance of a miss.",
            (ratio, 100 * (2 * below - 1)): "Give the chance as a number between 0 and 1.",
        },
        advice={
            WrongNumber: lambda found: (
                "How many true standard errors does the interval reach to each "
                "side? Find the chance that a standard normal lies within that distance of 0."
                if found.right[0]
                else "Write the pooled mean as a weighted sum of the five different block means. "
                "Do your five weights add up to 1? Square each to find the variance."
            )
        },
    )


def best_team(answer: Any) -> check.Result:
    """Check the best number of workers when each adds to the overhead, and its speed-up."""
    best = math.sqrt(3600 / 0.25)
    seconds = 10 + 0.25 * best + 3600 / best
    return check.number(
        answer,
        (best, 3600 / seconds),
        rtol=0.002,
        mistakes={
            (best**2, None): "The first is K². Take its square root.",
            (2, None): "The run takes an hour, and the overheads are in seconds.",
            (best, best): "That speed-up leaves out the overhead.",
            (best, 3600 / (seconds - 10)): "Count the 10 seconds to connect too.",
            (best, 3600 / (10 + 3600 / best)): "Count the wait for each worker too.",
            (best, seconds): "The second is the time, and the speed-up is a ratio.",
            (best, 3610.2 / seconds): "The run on one core has no overhead.",
            (best, seconds / 3600): "The speed-up is upside down.",
        },
        advice={
            WrongNumber: (
                "Write the total time in seconds as a formula in K, and work it out at your K and "
                "to each side of it. The speed-up is the time on one core over the least time."
            )
        },
    )


def _pooled(n: Array, means: Array, errors: Array, lost: int = 1, gaps: Any = 1) -> Pair:
    mean = np.average(means, weights=n)
    squares = np.sum(errors**2 * n * (n - lost) + gaps * n * (means - mean) ** 2)
    return mean, math.sqrt(squares / (n.sum() - 1) / n.sum())


def pool(fn: Any) -> check.Result:
    """Check the mean and standard error of all the terms, rebuilt from the workers' reports."""
    reports = [
        ([5, 2, 12], [1.0, 4.0, 2.5], [0.5, 0.8, 0.3]),
        ([400, 30], [1.03, 2.1], [0.05, 0.2]),
        ([3, 9, 4, 50, 7], [0.7, 2.2, -3.1, 4.0, 5.3], [0.6, 0.3, 0.45, 0.14, 0.4]),
    ]
    cases = [tuple(map(np.array, report)) for report in reports]
    gaps = "The workers' means differ, and the pooled spread must include that."
    wrong_means = {
        lambda n, m, e: m.mean(): "A worker with more terms should count for more.",
        lambda n, m, e: np.average(m, weights=e**-2): (
            "Every term counts equally, whatever its error bar."
        ),
    }
    wrong_errors = {
        lambda n, m, e: _pooled(n, m, e, gaps=0)[1]: gaps,
        lambda n, m, e: math.hypot(*n * e) / n.sum(): (
            f"That adds the workers' own variances. {gaps}"
        ),
        lambda n, m, e: _pooled(n, m, e, gaps=1 / n)[1]: (
            "A worker's gap from the pooled mean counts once for each of its terms."
        ),
        lambda n, m, e: _pooled(n, m, e, lost=0)[1]: "Each worker divided by n - 1, not by n.",
        lambda n, m, e: _pooled(n, m, e)[1] * math.sqrt(1 - 1 / n.sum()): (
            "The variance of all N terms divides by N - 1, not by N."
        ),
        lambda n, m, e: _pooled(n, m, e / np.sqrt(n))[1]: (
            "A worker reports its standard error, not its standard deviation s."
        ),
        lambda n, m, e: _pooled(n, m, e)[1] * math.sqrt(n.sum()): check.mistakes.DEVIATION_AS_ERROR,
        lambda n, m, e: e.mean(): "Pooling should shrink the error bar, and averaging does not.",
    }
    test = (
        "Make two short arrays and their reports. Compare each of your steps with the same "
        "quantity for the joined array: the mean, the sum of squared deviations, and the variance."
    )
    cancels = (
        "Small terms work, so digits are being lost. Are you subtracting large sums of squares? "
        "Subtract the means first, and then square."
    )

    def judge(fn: Function) -> str:
        def compare(part: int, shift: float, **options: Any) -> check.Result:
            return check.function(
                lambda n, m, e: (as_pair(fn(n, m + shift, e)) - [shift, 0])[part],
                lambda *report: _pooled(*report)[part],
                cases,
                rtol=1e-4,
                **options,
            )

        for part, mistakes in enumerate([wrong_means, wrong_errors]):
            result = compare(part, 0, mistakes=mistakes, advice={WrongResult: test})
            result.require(f"Look at the {('mean', 'standard error')[part]} alone.")
        for part, name in [(1, "standard error"), (0, "mean less 1e9")]:
            result = compare(part, 1e9, advice={(WrongResult, NotFinite): cancels})
            result.require(f"Add 1e9 to each of the means, and look at the {name}.")
        return "Your result is that of all the terms in one array."

    return check.custom(fn, judge)


@dataclass
class WorkerCalls(Finding):
    """The terms do not come from eight workers."""

    calls: int

    def __str__(self) -> str:
        return f"The terms must come from eight calls of on_worker, and you make {self.calls}."


@dataclass
class SharedNumbers(Finding):
    """A share of the workers' random numbers repeat those of another worker."""

    share: float

    def __str__(self) -> str:
        return f"Of the random numbers that your eight workers draw, {self.share:.1%} are repeats."


def _eight_workers(runs: Runs) -> None:
    """Look at what each call of on_worker is sent. Draws agree by chance once in 10⁷ runs."""
    n, sent = runs.small, []

    def listener(name: str, arguments: dict[str, Any]) -> None:
        rng = arguments.get("rng")
        if name.endswith(".on_worker") and isinstance(rng, np.random.Generator):
            sent.append((deepcopy(rng), arguments.get("n", n // 8)))

    record = runs.watched(n, listener=listener)
    if not sent and record.numbers < n:
        return  # the workers are out of sight, as in threads or real processes
    if len(sent) != 8:
        raise check.Wrong(WorkerCalls(len(sent)))
    if (terms := sum(size for _, size in sent)) > n:
        raise check.Wrong(OverBudget("terms", terms, n))
    numbers = np.concatenate([rng.random(6 * size) for rng, size in sent])
    if share := 1 - len(np.unique(numbers)) / len(numbers):
        raise check.Wrong(SharedNumbers(share))


def triangles(fn: Any) -> check.Result:
    """Check an estimate, by eight workers, of the mean area of a triangle in the unit square."""
    mean, mean_square = 11 / 144, 1 / 96
    shared = (
        f"A copy of a generator repeats its stream, as with {SAME_SEED}. A copy that is moved on "
        "too little repeats a part of it. Send each worker a stream of its own, made from rng."
    )
    error_bar = (
        "Join the workers' terms, and divide their standard deviation by √n. The eight workers' "
        "means would do too, with √8. An average of the workers' error bars will not."
    )
    return check.estimator(
        fn,
        mean,
        variance=1.5 * (mean_square - mean**2),
        rules=[_eight_workers, simulated],
        advice={
            SharedNumbers: shared,
            OverBudget: "The eight workers share the n terms.",
            Biased: "The terms that on_worker returns are right as they are. Average all of them.",
            TooWide: error_bar,
            TooNarrow: f"{error_bar} If that is right, do workers share random numbers? {shared}",
            MissedTarget: (
                "The error bar is wider than n independent terms would give. Do all eight workers "
                "add n // 8 terms of their own?"
            ),
        },
    )


def stream(fn: Any) -> check.Result:
    """Check that every (seed, experiment, block) has a repeatable stream that no other shares."""
    return check.custom(fn, judge_streams)


def _log(rng: np.random.Generator, workers: int, reach: float = 8, power: int = 3) -> Array:
    lengths = 1 + reach * rng.random((workers, 12)) ** power
    return np.where(np.cumsum(lengths, axis=1) <= 12, lengths, np.nan)


def deadline(fn: Any) -> check.Result:
    """Check an estimate of the mean length of a game, from the games that met a deadline."""

    def on_log(estimate: Function, rng: np.random.Generator, n: int) -> Any:
        return estimate(_log(rng, n))

    def per_game(log: Array) -> Pair:
        mean, error = summary(np.nanmean(log, axis=1))
        return mean, error * math.sqrt(len(log) / np.isfinite(log).sum())

    idle = "That counts all 12 minutes, but some of them were spent on the game that was lost."
    slips: dict[Function, str] = {
        lambda log: summary(log[np.isfinite(log)]): (
            "That is about the mean of all the finished games. It gives the most weight to the "
            "workers whose games happened to be short."
        ),
        lambda log: summary(12 / np.isfinite(log).sum(axis=1)): idle,
        lambda log: summary(np.nan_to_num(log).mean(axis=1)): "The padding must not count as 0.",
        per_game: (
            "Does the error bar divide by the root of the number of games? How many independent "
            "terms did you average?"
        ),
    }
    advice: dict[Any, Any] = {
        NotFinite: "The padding must be skipped, not averaged. Does every term have a game in it?",
        Biased: (
            "A game is in the log only if it fitted into the time that was left. Which games, or "
            "which averages of them, does that leave unbiased?"
        ),
        WrongErrorBar: (
            "The workers are independent, and the games of one worker are not. Take the estimate "
            "and its error bar from the same terms, one for each worker."
        ),
        MissedTarget: "Can each worker's term use all of its finished games?",
    }

    def judge(fn: Function) -> check.Result:
        answers: dict[bytes, Any] = {}

        def once(log: Array) -> Any:  # there is no rng to pass, so a bootstrap need not repeat
            return answers.setdefault(log[:, 0].tobytes(), fn(log))

        mistakes = {partial(on_log, slip): text for slip, text in slips.items()}
        result = check.estimator(
            partial(on_log, once), 3, variance=2.5, n=512, mistakes=mistakes, advice=advice
        )
        result.require()
        check.estimator(
            lambda rng, n: once(_log(rng, n, reach=10, power=2)),
            1 + 10 / 3,
            n=512,
            advice={Biased: "Use only the log, and nothing that you know about this one game."},
        ).require("Your method works for this game, so the check tried a longer one.")
        return result

    return check.custom(fn, judge)


EXERCISES = [clock, best_team, pool, triangles, stream, deadline]
