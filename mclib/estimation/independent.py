"""The mean of independent terms, block by block, in constant memory."""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import accumulate
from operator import add
from typing import Any, TypeAlias

import numpy as np

from mclib.estimation.diagnostics import NEARLY_HEAVY, diagnose
from mclib.estimation.outcome import Outcome
from mclib.estimation.propagation import square_root
from mclib.estimation.result import Estimate
from mclib.estimation.runner import BATCH, FLOOR, Run, pieces
from mclib.estimation.summary import Summary
from mclib.estimation.tally import Tally
from mclib.inputs.arguments import Seed
from mclib.inputs.terms import Terms
from mclib.inputs.values import SEVERAL, as_terms

Draw: TypeAlias = Callable[[np.random.Generator, int], Terms]

TRIAL = 64  # terms on which workers must agree with this process
PASS_SIZE = "Pass its second argument on, as in rng.normal(size=size), and sum over any other axis."
LARGE_BLOCK, LARGEST_BLOCK = 2**22, 2**26


def estimate(
    draw: Callable[[np.random.Generator, int], Any],
    n: float,
    *,
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Any:
    """Estimate the mean of the terms that `draw` makes.

    Parameters
    ----------
    draw : callable
        ``draw(rng, size)`` returns `size` independent terms, using `rng` for all its randomness.
        It may return a dict of such arrays, whose entries may also have shape (size, k).
    n : int
        How many terms to average. With a tolerance, the most that may be spent.
    rng : None, int, SeedSequence or Generator
        The seed. The same seed gives the same estimate, whatever `workers` is.
    rtol, atol : float, optional
        Stop once the estimate is reliable and its 95% half-width is at most
        ``max(atol, rtol * abs(value))``, but never before 4,096 terms.
    workers : int, Executor or Dask Client
        Who does the work: a number of local processes (-1 for every core), or your own pool.
    progress : bool, optional
        Whether to show a bar. By default one appears after two seconds, except in CI.

    Returns
    -------
    Estimate, or dict
        If its error bar cannot be trusted it says why, and issues a `ReliabilityWarning`.
        For a dict, each entry is an `Estimate` or an array of them, and all must meet a tolerance.

    Examples
    --------
    The mean of the larger of two dice is 161/36 = 4.472.

    >>> def larger_die(rng, size):
    ...     return rng.integers(1, 7, (size, 2)).max(axis=1)
    >>> print(f"{mc.estimate(larger_die, 1e6, rng=1):.2f}")
    4.47 ± 0.00

    Given that it is a six, the chance of a double six is 1/11 = 0.091.

    >>> def sixes(rng, size):
    ...     count = rng.binomial(2, 1 / 6, size)
    ...     return {"any": count >= 1, "both": count == 2}
    >>> r = mc.estimate(sixes, 1e6, rng=1)
    >>> print(f"{r['both'] / r['any']:.2f}")
    0.09 ± 0.00
    """
    check_draw(draw)

    def terms(rng: np.random.Generator, size: int) -> Terms:
        return as_terms(draw(rng, size), size, "draw", f"{PASS_SIZE} {SEVERAL}")

    return average(terms, Run(n, rng, rtol, atol, workers, progress))


def check_draw(draw: Any) -> None:
    """Refuse a `draw` that is not a function."""
    if not callable(draw):
        raise TypeError(
            "draw must be a function draw(rng, size), such as lambda rng, size: rng.random(size), "
            f"but its type is {type(draw).__name__}."
        )


def average(draw: Draw, run: Run, *, batch: int = BATCH, cost: int = 1) -> Any:
    """Spend what is left of `run` on terms that cost `cost` points each, and average them."""

    def conclude(tally: Tally) -> Outcome:
        means = [_mean(row, run.spent) for row in tally.rows]
        return Outcome.of(means, square_root(tally.correlation), tally.notes)

    return run.finish(conclude(tally) for tally in totals(draw, run, batch, cost))


def _mean(terms: Summary, spent: int) -> Estimate:
    """Return the mean of independent terms, with the standard error s/√N."""
    m = terms.moments
    reasons = diagnose(terms, NEARLY_HEAVY)
    return Estimate(m.mean, max(m.stderr, m.rounding), spent, reasons, max(m.n - 1, 1))


def totals(draw: Draw, run: Run, batch: int, cost: int = 1) -> Iterator[Tally]:
    """Tally the terms batch by batch. Yield the total wherever the run may end."""

    def block(rng: np.random.Generator, size: int) -> Tally:
        return reduce(add, (Tally.of(draw(rng, piece)) for piece in pieces(size, batch)))

    few = min(TRIAL, run.left // cost)
    sizes = _block_sizes(run.left // cost, run.has_tolerance)
    blocks = run.blocks(block, sizes, cost, trial=lambda rng: draw(rng, few).fingerprint())
    for total in accumulate(blocks):
        if run.has_tolerance or run.left < cost:
            yield total


def _block_sizes(n: int, start_small: bool) -> Iterator[int]:
    # About 16 blocks, so that workers can share them. A long run gets up to 1,024 large ones before
    # they grow again, to keep a cluster's scheduler from being the limit. With a tolerance they
    # start small and grow, so that a run overshoots its goal by little.
    done = 0
    while done < n:
        scale = done if start_small else n
        size = max(FLOOR, min(scale // 16, LARGE_BLOCK), scale // 1024)
        size = min(size, LARGEST_BLOCK, n - done)
        done += size
        yield size
