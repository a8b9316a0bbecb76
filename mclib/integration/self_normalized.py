"""Importance sampling for a density that is known only up to a constant."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.estimation.diagnostics import ENOUGH, NEARLY_HEAVY, diagnose
from mclib.estimation.independent import totals
from mclib.estimation.outcome import Outcome
from mclib.estimation.propagation import square_root
from mclib.estimation.result import Estimate
from mclib.estimation.runner import BATCH, Run
from mclib.estimation.tally import Tally
from mclib.inputs.arguments import Array, Seed, as_count
from mclib.inputs.functions import Batched, Function
from mclib.inputs.proposals import Proposal
from mclib.inputs.terms import NO_UNIT, Notes, Terms
from mclib.inputs.values import COMBINE, SEVERAL
from mclib.integration.integrand import weighted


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
) -> Any:
    """Estimate the mean of h(X) under a density p as Σwh/Σw, with weights w = p/q.

    Parameters
    ----------
    h : callable
        The function to average. It is not called where p is 0. It may return a dict, as for
        `integrate`.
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
    Estimate, or dict
        An `Estimate` with the effective sample size as ``.ess``. Its standard error is
        √(Σw²(h - value)²)/Σw. The value is a ratio, and so has a bias of order 1/n.

    Examples
    --------
    >>> from scipy import stats
    >>> e = mc.self_normalized(lambda x: x**2, lambda x: -x**2 / 2, stats.norm(0, 2), 1e5, rng=1)
    >>> print(f"{e.value:.1f} {e.ess / e.n:.2f}")
    1.0 0.66
    """
    h = Batched(h, "h", shape_advice=f"{COMBINE} {SEVERAL}")
    logpdf, proposal = Batched(logpdf, "logpdf", "log density"), Proposal(proposal)
    run = Run(as_count(n, "n", least=2), rng, rtol, atol, workers, progress)

    def draw(rng: np.random.Generator, size: int) -> tuple[float, Array, Terms]:
        draws = proposal.draw(rng, size)
        log_w = logpdf(draws.x) - draws.log_q
        top = max(float(log_w.max()), NO_UNIT)  # weights are kept in units of exp(top)
        w = np.exp(log_w - top)
        return top, w, weighted(h.terms, draws.x, (w > 0) * 1.0)

    # A short pilot finds roughly where h lies. Sums of w(h - center) then lose no digits.
    size = min(run.n // 20 + 1, 256)
    _, w, pilot = draw(run.pilot(size), size)
    center = pilot.values[:, [w.argmax()]]
    if w.any():
        center += np.average(pilot.values - center, axis=1, weights=w, keepdims=True)

    run.doubts.extend(proposal.missed_mass(logpdf))

    def terms(rng: np.random.Generator, size: int) -> Terms:
        top, w, h = draw(rng, size)
        if not w.any():
            return h.with_values(np.full((1, size), -np.inf)).exp()
        rows = np.vstack([w * (h.values - center), w])  # the numerators, and then the denominator
        events, faint = (*h.events, False), (*h.notes.faint, False)
        return Terms(rows, Notes(h.layout, events, faint, (top,) * len(rows)))

    return run.finish(_ratios(tally, center, run.spent) for tally in totals(terms, run, BATCH))


def _ratios(tally: Tally, center: Array, spent: int) -> Outcome:
    *numerators, weights = tally.rows
    w, notes = weights.moments, tally.notes
    if w.high == 0:
        return Outcome([WeightedEstimate(0.0, math.inf, spent, diagnose(weights))])
    ess = w.n / (1 + (w.spread / w.mean) ** 2)
    *y_errors, w_error = (
        row.moments.spread / math.sqrt(max(w.n - 1, 1)) * direction
        for row, direction in zip(tally.rows, square_root(tally.correlation), strict=True)
    )
    estimates, errors = [], []
    centers = np.resize(center, len(numerators))  # a pilot that hit nothing gives a single 0
    for y, y_error, c in zip(numerators, y_errors, centers, strict=True):
        ratio = y.moments.mean / w.mean
        errors.append((y_error - ratio * w_error) / w.mean)  # the delta method
        is_constant = y.moments.low == y.moments.high == 0 and c != 0
        reasons = _few_samples(ess, w.n) or (() if is_constant else diagnose(y, NEARLY_HEAVY))
        if not reasons and ess < w.n / 2:  # even weights need no second look
            reasons = diagnose(weights)
        value, stderr = float(c + ratio), math.hypot(*errors[-1])
        estimates.append(WeightedEstimate(value, stderr, spent, reasons, max(ess - 1, 1), ess))
    return Outcome.of(estimates, errors, Notes(notes.layout, notes.events[:-1], notes.faint[:-1]))


def _few_samples(ess: float, n: int) -> tuple[str, ...]:
    if ess >= ENOUGH:
        return ()
    return (
        f"Few effective samples: the weights of {n:,} points are worth {ess:.1f} equal ones, "
        "too few for an error bar. Use a proposal closer to the target, with heavier tails.",
    )
