"""Sheet 13: many workers, one answer."""

import math
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    Biased,
    MissedTarget,
    TooNarrow,
    TooWide,
)
from mclib.check.showing import brief
from mclib.check.student import SEED, Function, as_numbers
from mclib.check.watching import count_lines
from mclib.inputs.arguments import Array
from mclib.memory import peak_bytes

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
            (ratio, 2 * stats.norm.cdf(2 / ratio) - 1): "The first is right. Use 1.96, not 2.",
            (ratio, below): "The first is right. An interval can miss on either side.",
            (ratio, 2 - 2 * below): "The first is right. The second is the chance of a miss.",
            (ratio, 100 * (2 * below - 1)): "Give the chance as a number between 0 and 1.",
        },
    )


def best_team(answer: Any) -> check.Result:
    """Check the best number of workers when each adds to the overhead, and its speed-up."""
    best = math.sqrt(3600 / 0.25)
    seconds = 10 + 0.25 * best + 3600 / best
    return check.number(
        answer,
        (best, 3600 / seconds),
        mistakes={
            (best**2, None): "The first is K². Take its square root.",
            (2, None): "The run takes an hour, and the overheads are in seconds.",
            (best, best): "K is right, but that speed-up leaves out the overhead.",
            (best, 3600 / (seconds - 10)): "K is right. Count the 10 seconds to connect too.",
            (best, 3600 / (10 + 3600 / best)): "K is right. Count the wait for each worker too.",
            (best, seconds): "K is right. The second is the time, and the speed-up is a ratio.",
        },
    )


def _pair(answer: Any) -> Array:
    if hasattr(answer, "stderr"):
        answer = answer.value, answer.stderr
    pair = as_numbers(answer, "two numbers").ravel()
    if pair.shape != (2,):
        raise check.Wrong(f"Return the mean and its standard error, not {brief(answer)}.")
    return pair


def _judge_pooling(fn: Function, blocks: list[Array], shift: float) -> None:
    counts = np.array([len(T) for T in blocks])
    means = np.array([T.mean() for T in blocks])
    errors = np.array([T.std(ddof=1) for T in blocks]) / np.sqrt(counts)
    terms = np.concatenate(blocks)
    n, right = len(terms), terms.std(ddof=1) / math.sqrt(len(terms))
    mean, error = _pair(fn(counts.copy(), means + shift, errors.copy()))
    within = np.sum(errors**2 * counts * (counts - 1))
    between = np.sum(counts * (means - terms.mean()) ** 2)
    gaps = "The workers' means differ, and the pooled spread must include that."
    wrong_means = {
        means.mean(): "A worker with more terms should count for more.",
        np.average(means, weights=errors**-2): "Every term counts equally, whatever its error bar.",
    }
    wrong_errors = {
        math.sqrt(within / (n - 1) / n): gaps,
        math.hypot(*(counts * errors)) / n: f"That adds the workers' own variances. {gaps}",
        math.sqrt((np.sum(errors**2 * (counts - 1)) + between) / (n - 1) / n): (
            "A worker reports its standard error, not its standard deviation s."
        ),
        right * math.sqrt(n): check.mistakes.DEVIATION_AS_ERROR,
        errors.mean(): "Pooling should shrink the error bar, and averaging the bars does not.",
    }
    for name, given, exact, mistakes in [
        ("mean", mean - shift, terms.mean(), wrong_means),
        ("standard error", error, right, wrong_errors),
    ]:
        if not math.isclose(given, exact, rel_tol=1e-4):
            if shift:
                raise check.Wrong(
                    f"Small terms work, but the {name} is wrong for terms near 1e9. Are you "
                    "subtracting large sums of squares?"
                )
            causes = [text for x, text in mistakes.items() if math.isclose(given, x, rel_tol=1e-4)]
            cause = causes[0] if causes else "Test yours on two short arrays. Mind n against n - 1."
            raise check.Wrong(
                f"For workers with {counts.tolist()} terms, your {name} is {given:.5g}, but all "
                f"the terms together give {exact:.5g}.\n\n{cause}"
            )


def pool(fn: Any) -> check.Result:
    """Check the mean and standard error of all the terms, rebuilt from the workers' reports."""

    def judge(fn: Function) -> str:
        rng = np.random.default_rng(SEED)
        for shift, counts in product([0, 1e9], [(5, 2, 12), (400, 30), (3, 9, 4, 50, 7)]):
            _judge_pooling(fn, [rng.normal(j + 1, 1, n) for j, n in enumerate(counts)], shift)
        return "Your result is that of all the terms in one array."

    return check.custom(fn, judge)


def triangles(fn: Any) -> check.Result:
    """Check an estimate, by eight workers, of the mean area of a triangle in the unit square."""
    mean, mean_square = 11 / 144, 1 / 96

    variance = mean_square - mean**2

    def shared(found: TooNarrow) -> str | None:
        if found.claimed < 1e-9 or math.isclose(found.n * found.claimed**2, variance, rel_tol=0.5):
            return (
                f"The workers share random numbers, as with {SAME_SEED}. A copy of a generator "
                "repeats its stream, and so does a copy that is moved on a little."
            )
        return None

    few = (
        "The error bar is honest, but it is wider than n independent terms would give. Do all "
        "eight workers add terms of their own?"
    )
    advice: dict[Any, Any] = {TooNarrow: shared, MissedTarget: few}
    return check.estimator(fn, mean, variance=1.5 * variance, advice=advice)


def stream(fn: Any) -> check.Result:
    """Check that every (seed, experiment, block) has a repeatable stream that no other shares."""
    small = list(product([0, 1, 2, 11], repeat=3))
    # Labels that are packed into one number collide where a part outgrows its place.
    large = [10**k for k in range(1, 10)] + [2**k for k in (8, 10, 16, 20, 24)]
    jobs = small + [job for x in large for job in [(x, 0, 0), (0, x, 0), (0, 0, x)]]

    def judge(fn: Function) -> str:
        def numbers(job: tuple[int, ...]) -> list[float]:
            rng = fn(*job)
            if not isinstance(rng, np.random.Generator):
                raise check.Wrong(f"Return a generator, as default_rng does, not {brief(rng)}.")
            return list(rng.random(32))

        numbers((0, 0, 0))  # the first call pays for imports
        trial = partial(fn, 0, 3000, 3000)
        if peak_bytes(trial) > 200_000 or count_lines(trial) > 3000:
            raise check.Wrong(
                "Your work grows with the job's numbers, so block 10⁹ is out of reach. Build this "
                "job's stream directly, without making all the earlier ones."
            )
        owners: dict[float, tuple[int, ...]] = {}
        for job in jobs:
            drawn = numbers(job)
            if drawn != numbers(job):
                raise check.Wrong(
                    f"Two calls for the job {job} gave different streams, so it could not be run "
                    "again. Build a new generator each time, from the three numbers alone."
                )
            if other := next((owners[u] for u in drawn if u in owners), None):
                cause = "Keep the three numbers apart: arithmetic can give two jobs one label."
                if other[:2] == job[:2]:
                    cause = f"Blocks of one experiment share a stream, as with {SAME_SEED}."
                elif sum(a != b for a, b in zip(other, job, strict=True)) == 1:
                    cause = "All three numbers must go into the stream."
                raise check.Wrong(f"The jobs {other} and {job} draw the same numbers. {cause}")
            owners.update((u, job) for u in drawn)
        return "Every job tried has a stream of its own, and can repeat it."

    return check.custom(fn, judge)


def _log(rng: np.random.Generator, workers: int) -> Array:
    lengths = 1 + 8 * rng.random((workers, 12)) ** 3
    return np.where(np.cumsum(lengths, axis=1) <= 12, lengths, np.nan)


def deadline(fn: Any) -> check.Result:
    """Check an estimate of the mean length of a game, from the games that met a deadline."""

    def judge(fn: Function) -> str:
        log = _log(np.random.default_rng(SEED), 512)
        mean, error = _pair(fn(log.copy()))
        if math.isnan(mean + error):
            raise check.Wrong("Your result holds a NaN. The padding must be skipped, not averaged.")
        if math.isclose(mean, np.nanmean(log)):
            raise check.Wrong(
                "That is the mean of all the finished games, which is too low. It gives the most "
                "weight to the workers whose games happened to be short."
            )
        by_worker = np.nanmean(log, axis=1)
        per_game = by_worker.std() / math.sqrt(np.isfinite(log).sum())
        if math.isclose(mean, by_worker.mean()) and math.isclose(error, per_game, rel_tol=0.01):
            raise check.Wrong(
                "The estimate is right, but the error bar divides by the number of games. How "
                "many independent terms did you average?"
            )
        rows = "The workers are independent. Take the error bar from one term for each of them."
        causes = {
            Biased: (
                "A game is in the log only if it fitted into the time that was left. Which games, "
                "or which averages of them, does that leave unbiased?"
            ),
            TooWide: rows,
            TooNarrow: rows,
            MissedTarget: "Can each worker's term use all of its finished games?",
        }
        return check.estimator(
            lambda rng, n: fn(_log(rng, n)), 3, variance=2.5, n=512, advice=causes
        ).require()

    return check.custom(fn, judge)


EXERCISES = [clock, best_team, pool, triangles, stream, deadline]
