"""Throw points under an envelope, and keep those under the density."""

import math
import time
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.estimation.progress import Progress
from mclib.estimation.runner import BATCH
from mclib.inputs.arguments import (
    Array,
    Seed,
    as_count,
    as_generator,
    as_number,
    as_positive,
    check_fits_in_memory,
)
from mclib.inputs.distributions import FEW_DIGITS
from mclib.inputs.functions import Batched, Function
from mclib.inputs.proposals import Draws, Proposal
from mclib.inputs.values import point

ROUNDING = 1e-9  # by how much, relatively, the density may pass an envelope that touches it
PATIENCE = 3.0  # seconds before a hopeless run is given up
MAX_TRIALS = 10**10
IN_LOGS = "make pdf return its logarithm, give the logarithm of bound, and pass log=True."


@dataclass(frozen=True, eq=False, repr=False)
class RejectionResult:
    """The `samples` that were accepted, and the `trials` made up to the last of them."""

    samples: Array
    trials: int

    @property
    def acceptance_rate(self) -> float:
        """The share of trials that were accepted."""
        return len(self.samples) / self.trials

    def __repr__(self) -> str:
        return (
            f"{len(self.samples):,} samples from {self.trials:,} trials "
            f"(acceptance rate {self.acceptance_rate:.3g})"
        )


def rejection(
    pdf: Function,
    proposal: Any,
    bound: float,
    n: float,
    *,
    log: bool = False,
    rng: Seed = None,
    progress: bool | None = None,
) -> RejectionResult:
    """Draw X from q, and accept it with probability p(X)/(c q(X)).

    Parameters
    ----------
    pdf : callable
        The target density p, or any multiple of it.
    proposal : distribution
        As for `importance`. The samples follow p, truncated to where its density q is above 0.
    bound : float
        A number c with p ≤ c q everywhere. It is an error if a drawn point shows otherwise.
    n : int
        How many samples to return.
    log : bool
        Whether `pdf` returns log p and `bound` is log c. Use it if p would underflow.
    rng, progress
        As for `estimate`.

    Returns
    -------
    RejectionResult
        With ``.samples``, ``.trials`` and ``.acceptance_rate``.

    Examples
    --------
    >>> from scipy import stats
    >>> result = mc.rejection(lambda x: 6 * x * (1 - x), stats.uniform(), 1.5, 1e6, rng=1)
    >>> print(len(result.samples), f"{result.acceptance_rate:.2f}")
    1000000 0.67
    """
    pdf, proposal = Batched(pdf, "pdf", "log density" if log else "density"), Proposal(proposal)
    bound = as_number(bound, "bound") if log else as_positive(bound, "bound")
    n, rng = as_count(n, "n"), as_generator(rng)
    check_fits_in_memory(n)
    batches, found, trials = [], 0, 0
    deadline = time.monotonic() + PATIENCE
    with closing(Progress(n, progress)) as bar:
        while found < n:
            size = min(max(2 * n, trials, 64), BATCH)
            draws = proposal.draw(rng, size)
            x = draws.x
            check_fits_in_memory(n * x[0].size)
            p = pdf(x)
            if trials == 0 and not log:
                _check_underflow(p, draws, bound)
            ratio = p - draws.log_q if log else draws.divide(p)
            _check_bound(ratio, x, bound, log)
            u = rng.random(size)
            is_under = u < np.exp(ratio - bound) if log else bound * u < ratio
            accepted = np.flatnonzero(is_under)[: n - found]
            batches.append(x[accepted])
            found += len(accepted)
            bar.advance(len(accepted))
            trials += size if found < n else int(accepted[-1]) + 1
            if found < n and time.monotonic() > deadline:
                _check_progress(found, trials, n, log)
    return RejectionResult(np.concatenate(batches), trials)


def _check_bound(ratio: Array, x: Array, bound: float, log: bool) -> None:
    if ratio.max() > bound + (ROUNDING + 8 * math.ulp(bound) if log else ROUNDING * bound):
        raise ValueError(
            f"bound = {bound:.10g} is too low: at x = {point(x[ratio.argmax()])} the pdf "
            f"rises above the envelope, and needs a bound of at least {ratio.max():.10g}. "
            f"Use the {'log of the ' * log}maximum of pdf/proposal.pdf; if it has none, use "
            "heavier tails."
        )


def _check_underflow(p: Array, draws: Draws, bound: float) -> None:
    # A pdf that underflows is harmless where the envelope is far above it.
    least = math.log(FEW_DIGITS) - math.log(bound)
    if bound < FEW_DIGITS or (p.min() < FEW_DIGITS and draws.log_q.min() < least):
        raise ValueError(
            f"pdf underflows: its envelope falls below {FEW_DIGITS:.0e}, where a float has few "
            f"digits or none. To avoid underflow, {IN_LOGS}"
        )


def _check_progress(found: int, trials: int, n: int, log: bool) -> None:
    if found == 0 or n * trials / found > MAX_TRIALS:
        outlook = f", so n = {n:,} would pass the limit of {MAX_TRIALS:,}" if found else ""
        raise ValueError(
            f"rejection accepted {found or 'none'} of {trials:,} trials{outlook}. Check that "
            "proposal draws where pdf is above 0, and that bound is no larger than it must be."
            + f" If pdf is so small that it may underflow, {IN_LOGS}"
            * (found == 0 and not log)
        )
