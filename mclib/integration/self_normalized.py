"""Importance sampling for a density that is known only up to a constant."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mclib.estimation.diagnostics import ENOUGH, diagnose
from mclib.estimation.independent import totals
from mclib.estimation.result import Estimate
from mclib.estimation.runner import BATCH, Run
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array, Seed, as_count
from mclib.inputs.functions import Batched, Function
from mclib.inputs.proposals import Proposal
from mclib.integration.domains import weighted


@dataclass(frozen=True, repr=False)
class WeightedEstimate(Estimate):
    """An `Estimate` with `ess`, the effective sample size (Σw)²/Σw² of its weights."""

    ess: float = 0.0


def self_normalized(
    h: Function,
    logpdf: Function,
    proposal: Any,
    n: float,
    *,
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> WeightedEstimate:
    """Estimate the mean of h(X) under a density p as Σwh/Σw, with weights w = p/q.

    Parameters
    ----------
    h : callable
        The function to average. It is not called where p is 0.
    logpdf : callable
        The log of p, plus any constant; ``-np.inf`` where p is 0.
    proposal : distribution
        As for `importance`.
    n : int
        How many points to draw.
    rng, rtol, atol, workers, progress
        As for `estimate`.

    Returns
    -------
    WeightedEstimate
        An `Estimate` with the effective sample size as ``.ess``. Its standard error is
        √(Σw²(h - value)²)/Σw. The value is a ratio, and so has a bias of order 1/n.

    Examples
    --------
    >>> from scipy import stats
    >>> e = mc.self_normalized(lambda x: x**2, lambda x: -x**2 / 2, stats.norm(0, 2), 1e5, rng=1)
    >>> print(f"{e.value:.1f} {e.ess / e.n:.2f}")
    1.0 0.66
    """
    h, logpdf, proposal = (
        Batched(h, "h"),
        Batched(logpdf, "logpdf", "log density"),
        Proposal(proposal),
    )
    run = Run(as_count(n, "n", least=2), rng, rtol, atol, workers, progress)

    def draw(rng: np.random.Generator, size: int) -> tuple[float, Array, Array]:
        draws = proposal.draw(rng, size)
        log_w = logpdf(draws.x) - draws.log_q
        top = max(float(log_w.max()), -1e300)  # weights are kept in units of exp(top)
        w = np.exp(log_w - top)
        return top, w, weighted(h, draws.x, (w > 0) * 1.0)

    # A short pilot finds roughly where h lies. Sums of w(h - center) then lose no digits.
    size = min(run.n // 20 + 1, 256)
    _, w, values = draw(run.pilot(size), size)
    center = float(values[w.argmax()])
    center += float(np.average(values - center, weights=w)) if w.any() else 0.0
    unit = float(np.abs(w * (values - center)).max()) or abs(center) or 1.0

    run.doubts.extend(proposal.missed_mass(logpdf))

    def summarise(rng: np.random.Generator, size: int) -> _Sums:
        top, w, values = draw(rng, size)
        y = w * (values - center) / unit
        return _Sums(top, Summary.of(w), Summary.of(y), Summary.of(w + y))

    def estimates() -> Generator[WeightedEstimate, None, None]:
        for sums in totals(summarise, run, BATCH):
            yield _conclude(sums, center, unit, run.spent)

    return run.finish(estimates())


@dataclass(frozen=True)
class _Sums:
    top: float
    w: Summary
    y: Summary
    both: Summary  # of w + y, whose variance gives the covariance of w and y

    def __add__(self, other: "_Sums") -> "_Sums":
        top = max(self.top, other.top)
        a, b = math.exp(self.top - top), math.exp(other.top - top)
        pairs = [(self.w, other.w), (self.y, other.y), (self.both, other.both)]
        return _Sums(top, *(_scaled(mine, a) + _scaled(theirs, b) for mine, theirs in pairs))


def _scaled(summary: Summary, factor: float) -> Summary:
    m = summary.moments
    fields = {k: getattr(m, k) * factor for k in ("origin", "offset", "spread", "low", "high")}
    return Summary(replace(m, **fields), summary.extremes * factor)


def _conclude(sums: _Sums, center: float, unit: float, spent: int) -> WeightedEstimate:
    w, y, both = sums.w.moments, sums.y.moments, sums.both.moments
    if w.high == 0:
        return WeightedEstimate(0.0, math.inf, spent, diagnose(sums.w))
    ratio = y.mean / w.mean
    # Var(y - ratio·w), in units that keep the squares finite.
    size = max(y.spread, w.spread) or 1.0
    var_w, var_y, var_both = ((m.spread / size) ** 2 for m in (w, y, both))
    variance = var_y - ratio * (var_both - var_y - var_w) + ratio * ratio * var_w
    stderr = unit * size * math.sqrt(max(variance, 0) / max(w.n - 1, 1)) / w.mean
    ess = w.n / (1 + (w.spread / w.mean) ** 2)

    is_constant = y.low == y.high == 0 and center != 0
    reasons = () if is_constant else diagnose(sums.y)
    if ess < ENOUGH:
        reasons = (
            f"Few effective samples: the weights of {w.n:,} points are worth {ess:.1f} equal ones, "
            "too few for an error bar. Use a proposal closer to the target, with heavier tails.",
        )
    elif not reasons and ess < w.n / 2:  # even weights need no second look
        reasons = diagnose(sums.w)
    return WeightedEstimate(center + unit * ratio, stderr, spent, reasons, max(ess - 1, 1), ess)
