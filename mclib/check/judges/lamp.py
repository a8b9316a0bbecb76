"""Score an estimate of the centre of Cauchy spots, and find out why a poor one is poor."""

import contextlib
from collections.abc import Iterator

import numpy as np
from scipy import stats

from mclib.check.findings import Scored, WrongForm
from mclib.check.result import Wrong
from mclib.check.student import SEED, Function, as_numbers, require_finite
from mclib.inputs.arguments import Array

RUNS, SPOTS = 600, 500
UNDERFLOW = (
    "A product of 500 densities is too small for the computer to store, and becomes 0 at every "
    "position. This is called underflow. Add the logarithms of the densities instead: that sum is "
    "largest at the same position."
)


def judge_lamp(fn: Function, target: float) -> Scored | str:
    """Fail ``fn(spots)`` if N times its mean squared error is above `target`.

    The best estimate scores 2, and its error is uncorrelated with another's gap from it. Measuring
    only the gap takes most of the noise out of the score. A close call gets up to 24 batches
    of runs, each followed by a χ² test at 1e-6. So an answer that meets the target fails at most
    2.4e-5 of the time if its gaps are normal, as those of a trimmed mean nearly are.
    Unlike `check.score`, this allows a random search, since the answer is given no generator.
    """
    rng, scores = np.random.default_rng(SEED), np.empty(0)
    for _ in range(24):
        spots = rng.uniform(-10, 10, (RUNS, 1)) + rng.standard_cauchy((RUNS, SPOTS))
        given = _estimates(fn, spots)
        scores = np.append(scores, 2 + SPOTS * (given - _most_likely(spots)) ** 2)
        found = Scored("score", scores.mean(), stats.sem(scores), target, scores)
        if found.mean > 2 + (target - 2) * stats.chi2.isf(1e-6, len(scores)) / len(scores):
            causes = [
                *_of_average(spots, given),
                *_of_search(fn, spots, given),
                *_of_correction(spots, given),
            ]
            raise Wrong(found, causes=causes)
        if found.mean + 2 * found.error < target:
            return found
    return f"{found} That is close enough to pass."


def _estimates(fn: Function, spots: Array) -> Array:
    answers = [as_numbers(fn(row.copy()), "one number") for row in spots]
    if several := [answer for answer in answers if answer.size != 1]:
        raise Wrong(WrongForm("one number, the estimate of the lamp's position", several[0]))
    return require_finite(np.array([answer.item() for answer in answers]))


def _most_likely(spots: Array) -> Array:
    """Return the lamp's most likely position, for each row of spots."""
    best: Array = np.median(spots, axis=1)
    for _ in range(8):
        d = spots - best[:, None]
        best += np.mean(4 * d / (1 + d**2), axis=1)
    return best


def _dropped(spots: Array, given: Array) -> tuple[int, int] | None:
    """If each estimate is the mean of one slice of its row, return how many each end loses."""
    sums = np.append(0, spots[0].cumsum())
    starts, stops = np.triu_indices(len(sums), 1)
    best = np.argmin(abs((sums[stops] - sums[starts]) / (stops - starts) - given[0]))
    start, stop = starts[best], stops[best]
    return (start, SPOTS - stop) if np.allclose(given, spots[:, start:stop].mean(axis=1)) else None


def _of_average(spots: Array, given: Array) -> Iterator[str]:
    """Yield what is wrong with an average of some of the spots."""
    if np.allclose(given, spots.mean(axis=1)):
        yield "That is the average of the spots, which is no better than a single spot."
    elif np.allclose(given, np.median(spots, axis=1)):
        yield (
            "That is the median, which you have to beat. If you start there and try to improve on "
            "it, print your correction, since it changes nothing. Does it multiply densities? "
            f"{UNDERFLOW}"
        )
    elif _dropped(spots, given):
        yield "The spots come in no order. To average the middle ones, sort them first."
    elif dropped := _dropped(np.sort(spots), given):
        left, right = dropped
        average = f"You average the middle {SPOTS - left - right} spots."
        if abs(left - right) > 4:
            yield f"You drop {left} spots on the left and {right} on the right. Drop equally many."
        elif left + right < 0.75 * SPOTS:
            yield f"{average} The outer ones among them add too much noise, so try keeping fewer."
        else:
            yield f"{average} That is nearly the same as the median, so try keeping more."


def _of_search(fn: Function, spots: Array, given: Array) -> Iterator[str]:
    """Yield the faults that a grid of estimates shows, or that easier problems reveal."""
    median, error = np.median(spots, axis=1), np.mean((given - _most_likely(spots)) ** 2)

    def much_better(easier: Array) -> bool:
        with contextlib.suppress(Wrong):  # the exercise promises 500 spots
            gaps = _estimates(fn, easier) - _most_likely(easier)
            return bool(np.mean(gaps**2) < min(float(error) / 10, 0.05))
        return False

    if much_better(spots[:100, :100]):
        yield f"Your function does better with fewer spots. Do you multiply densities? {UNDERFLOW}"
    for positions in (given, given - median):
        steps = np.diff(np.unique(positions.round(9)))
        if len(steps) > 1 and steps.min() ** 2 / 12 > error / 2:  # the variance of rounding
            yield (
                f"Your estimates lie on a grid with steps of {steps.min():.2g}, which is too "
                "coarse for this target. Use a finer grid, and do not round the result."
            )
    if much_better(spots[:100] - median[:100, None]):
        yield (
            "Your function does much better when the lamp is near 0, but it can be anywhere from "
            "-10 to 10. Adding 5 to every spot should add 5 to your estimate. Try that."
        )


def _of_correction(spots: Array, given: Array) -> Iterator[str]:
    """Compare the estimates' steps from the median with the best steps, if the two are related."""
    median = np.median(spots, axis=1)
    fit = stats.linregress(_most_likely(spots) - median, given - median)
    if fit.rvalue < -0.8:
        yield "You move away from the median in the wrong direction. Check your correction's sign."
    elif fit.rvalue > 0.8 and not 0.5 < fit.slope < 1.5:
        far, size = ("too far", "smaller") if fit.slope > 1 else ("not far enough", "larger")
        yield f"You move from the median in the right direction, but {far}. Try a {size} step."
