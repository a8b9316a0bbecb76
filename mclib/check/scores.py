"""Judge an answer by the mean of a random score, such as a squared error or a cost."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import stats

from mclib.check import findings
from mclib.check.result import Advice, Result, Wrong
from mclib.check.runs import Evidence, Runs
from mclib.check.student import Function, custom, require_finite
from mclib.inputs.arguments import Array, Seed, as_count, as_positive

LEVEL = 1e-5
MARGIN = 1.1  # wild scores have a wild error bar too, which must not excuse them


def score(
    fn: Any,
    trial: Callable[[Function, np.random.Generator], float],
    target: float,
    *,
    runs: int = 400,
    name: str = "mean score",
    advice: Advice | None = None,
    rng: Seed = None,
) -> Result:
    """Check that the expected value of ``trial(fn, rng)`` is at most `target`.

    An answer that the runs cannot tell from the target passes, if it is within 10%.

    Parameters
    ----------
    fn : callable
    trial : callable
        Sets the answer a random problem, and returns its score. Lower is better.
    target : float
    runs : int
        The number of trials. A close call gets up to eight times as many.
    name : str
        What to call the mean of the scores.
    advice, rng
        As for `estimator`. The finding is `Scored`, for a pass too.

    Examples
    --------
    >>> from mclib import check
    >>> def squared_error(fn, rng):
    ...     return 100 * fn(rng.normal(size=100)) ** 2
    >>> [check.score(fn, squared_error, 1.2).passed for fn in (np.mean, np.median)]
    [True, False]
    """
    target, count = as_positive(target, "target"), as_count(runs, "runs", least=8)

    def found(scores: Array) -> findings.Scored:
        return findings.Scored(name, scores.mean(), stats.sem(scores), target, scores)

    def tests(data: Array) -> Iterator[Evidence]:
        seen = found(data[:, 0])
        p = stats.t.sf((seen.mean - target) / seen.error, len(data) - 1)
        if seen.mean > target:  # however slightly, which is reason enough for a second look
            yield Evidence(seen, min(p, LEVEL / 2) if seen.mean > MARGIN * target else p, LEVEL, 0)

    def judge(fn: Function) -> findings.Scored:
        runs = Runs(lambda rng, _: require_finite(np.array([trial(fn, rng)], dtype=float)), 1, rng)
        runs.repeatable(1)
        data = np.array(list(runs.many(1, count, 8)))
        # The margin is safe only after a full second look, however many runs that makes.
        data, failed = runs.settle(data, 1, tests, LEVEL / 10, most_runs=8 * count)
        if failed:
            raise Wrong(failed)
        return found(data[:, 0])

    return custom(fn, judge, advice=advice)
