"""A quantile of a simulation's outcome, with an error bar from the order of the draws.

The number of draws below the true q-quantile is binomial, whatever their distribution. So two
order statistics enclose it with a known probability, and no density has to be estimated.
"""

import math
from collections.abc import Callable, Generator, Mapping
from statistics import NormalDist
from typing import Any

import numpy as np

from mclib.estimation.diagnostics import IGNORES_RNG
from mclib.estimation.independent import PASS_SIZE, TRIAL, check_draw
from mclib.estimation.outcome import Outcome
from mclib.estimation.result import Estimate
from mclib.estimation.runner import BATCH, Run, pieces
from mclib.inputs.arguments import MAX_HELD, Array, Seed, as_count, as_number
from mclib.inputs.values import as_values

BEYOND = 10  # draws to expect on each side of the quantile
Z = NormalDist().inv_cdf(0.975)
FAR = 4.0  # how many standard errors away to look for a jump


def quantile(
    draw: Callable[[np.random.Generator, int], Any],
    q: float,
    n: float,
    *,
    rng: Seed = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Estimate:
    """Estimate the q-quantile of what `draw` makes: the least x with P(X ≤ x) ≥ q.

    Parameters
    ----------
    draw : callable
        ``draw(rng, size)`` returns `size` independent draws, using `rng` for all its randomness.
    q : float
        A probability strictly between 0 and 1. The median is 0.5.
    n : int
        How many draws to make. All are held in memory, so the limit is 2 × 10⁸.
    rng, workers, progress
        As for `estimate`.

    Returns
    -------
    Estimate
        Its 95% interval is just wide enough to hold the two order statistics that enclose the
        quantile in at least 95% of runs. It warns if under 10 draws are expected on either side.

    Examples
    --------
    One exponential wait in ten is longer than log 10 = 2.303.

    >>> e = mc.quantile(lambda rng, size: rng.exponential(size=size), 0.9, 1e5, rng=1)
    >>> print(f"{e.value:.1f} {e.stderr:.2f}")
    2.3 0.01
    """
    check_draw(draw)
    q, count = _as_probability(q), as_count(n, "n", least=2)
    if count > MAX_HELD:
        raise ValueError(
            f"n is {count:,}, but a quantile holds every draw in memory, and the limit is "
            f"{MAX_HELD:,}. Ask for fewer, or find the chance of exceeding a given value with "
            "mc.estimate, which keeps no draws."
        )
    run = Run(count, rng, workers=workers, progress=progress)

    def job(rng: np.random.Generator, size: int) -> Array:
        if isinstance(result := draw(rng, size), Mapping):
            raise TypeError("draw returned a dict, but a quantile needs one array. Pick an entry.")
        values = as_values(result, size, "draw", PASS_SIZE)
        if np.isnan(values).any():
            raise ValueError(
                "draw returned nan, which has no place in the order of the draws. Mend what made "
                "it, or return np.inf for an outcome that is larger than any other."
            )
        return values

    def outcomes() -> Generator[Outcome, None, None]:
        x = np.empty(count)
        blocks = run.blocks(job, pieces(count, BATCH), trial=lambda rng: job(rng, TRIAL))
        for i, block in enumerate(blocks):
            x[i * BATCH : (i + 1) * BATCH] = block
        x.sort()
        result = _conclude(x, q)
        # The run judges by the error bar whether the draws vary, but ties can make that 0.
        ignored = result.stderr == 0 and x[0] < x[-1] and not run.used_rng
        yield Outcome([result.doubted(IGNORES_RNG) if ignored else result])

    estimate: Estimate = run.finish(outcomes())
    return estimate


def _conclude(ordered: Array, q: float) -> Estimate:
    n = len(ordered)
    value = float(ordered[max(math.ceil(round(n * q, 6)), 1) - 1])
    if not math.isfinite(value):
        raise ValueError(
            f"The {q:g} quantile of the draws is {value}. Ask for a q nearer the middle, or look "
            "for an overflow or a division by zero in draw."
        )
    beyond = round(n * min(q, 1 - q), 6)
    stderr = _reach(ordered, q, value, Z) / Z
    # Just outside the interval the draws may jump, to the next atom or across a gap. A miss
    # would then be by very many standard errors. Sparse tails jump anyway, and are left alone.
    if beyond >= 10 * BEYOND and (wider := _reach(ordered, q, value, FAR) / FAR) > 2 * stderr:
        stderr = wider
    return Estimate(value, stderr, n, _too_few(beyond, q) or _unbounded(stderr))


def _reach(ordered: Array, q: float, value: float, z: float) -> float:
    """Return how far from `value` the interval goes that has the confidence of ± z errors."""
    from scipy.special import bdtrik  # the inverse of the binomial CDF; slow to import

    n, tail = len(ordered), NormalDist().cdf(-z)
    below, above = (math.ceil(bdtrik(tail, n, p)) if n * p > 1 else 0 for p in (q, 1 - q))
    low, high = float(ordered[max(below - 1, 0)]), float(ordered[min(n - above, n - 1)])
    reach = max(value - low, high - value)
    # An end of the interval may be the answer itself, so rounding must not shut it out.
    return reach + 4 * math.ulp(max(abs(low), abs(high))) if reach else 0.0


def _too_few(beyond: float, q: float) -> tuple[str, ...]:
    if beyond >= BEYOND:
        return ()
    return (
        f"Too few draws beyond the quantile: this n puts about {beyond:.3g} there, and an error "
        f"bar needs {BEYOND}. Raise n to at least {math.ceil(round(BEYOND / min(q, 1 - q), 3)):,}.",
    )


def _unbounded(stderr: float) -> tuple[str, ...]:
    if math.isfinite(stderr):
        return ()
    return (
        "Infinite draws: they come so close to the quantile that it may be infinite too. "
        "Raise n, or ask for a q nearer the middle.",
    )


def _as_probability(value: Any) -> float:
    if np.ndim(value):
        raise TypeError("q must be one number. For several quantiles, make a call for each.")
    q = as_number(value, "q")
    if 1 < q < 100:
        raise ValueError(
            f"q must lie between 0 and 1, but it is {value}. If that is in per cent, "
            f"write q={q / 100:.10g}."
        )
    if not 1e-300 < q < 1:
        raise ValueError(
            f"q must lie strictly between 0 and 1, such as 0.99, but it is {value}. "
            "No sample can bound the very least or greatest value of a distribution."
        )
    return q
