"""Means and quantiles of one quantity, given as its values along the chains: shape (chains, n)."""

import math

import numpy as np

from mclib.estimation.diagnostics import NEVER_VARIED, diagnose
from mclib.estimation.moments import Moments
from mclib.estimation.result import Estimate
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array
from mclib.mcmc import doubts
from mclib.mcmc.diagnostics import bulk_ess, mean_ess, share_ess

FEW_BEYOND = 10  # independent draws that a quantile needs on each side


def mean_of(x: Array, *, is_event: bool = False) -> Estimate:
    """Return the mean, with the standard error s/√ESS."""
    m = Moments.of(x.ravel())
    if m.low == m.high:
        reasons = diagnose(Summary.of(x.ravel())) or (NEVER_VARIED,) * is_event
        return Estimate(m.mean, 0.0, m.n, reasons)
    ess, z = mean_ess(x), (x.ravel() - m.mean) / m.spread
    tau = max(int(m.n / ess), 1)
    skewness = _skewness_of_mean(z, tau)
    distances = np.sort(np.abs(z - np.median(z)))
    reasons = (
        doubts.heavy_tail(distances, tau, skewness)
        or doubts.rare_event(distances, tau)
        or doubts.long_excursions(ess, bulk_ess(x), skewness)
    )
    return Estimate(m.mean, m.std / math.sqrt(ess), m.n, reasons, _dof(ess, skewness))


def quantile_of(x: Array, q: float) -> Estimate:
    """Return the value below which lies a share q, with an error bar from that of the share."""
    value = _quantile(x, q)
    ess = min(share_ess(x < value), share_ess(x <= value))  # these differ for discrete draws
    share = Estimate(q, math.sqrt(q * (1 - q) / ess), x.size, dof=_dof(ess))
    # The quantiles at the ends of the share's interval enclose the true one. They may lie at
    # different distances, and the error bar must reach the farther.
    reach = max(abs(_quantile(x, end) - value) for end in share.interval())
    reasons: tuple[str, ...] = ()
    if (beyond := ess * min(q, 1 - q)) < FEW_BEYOND:
        reasons = (
            f"Quantile too far out: the draws beyond it are worth {beyond:.1f} independent ones, "
            f"and its error bar needs {FEW_BEYOND}. Raise n, or choose a q nearer to 0.5.",
        )
    return Estimate(value, reach * share.stderr / share.half_width(), x.size, reasons, share.dof)


def _quantile(x: Array, q: float) -> float:
    return float(np.quantile(x, min(max(q, 0), 1), method="inverted_cdf"))  # always a draw


def _skewness_of_mean(z: Array, tau: int) -> float:
    # Sums over a few τ are nearly independent, so their second and third moments add up.
    sums = np.add.reduceat(z, np.arange(0, len(z), 3 * tau))
    return float(abs(np.sum(sums**3)) / (np.sum(sums**2) ** 1.5 or 1))


def _dof(ess: float, skewness: float = 0.0) -> float:
    """Return degrees of freedom for Student's t, which allow for two faults of s/√ESS.

    The estimate of τ is noisy: it has about one degree of freedom in five ESS. And if the mean is
    skewed, a run that saw little of the tail has both a low mean and a small s. That costs as much
    coverage as having about 1/skewness² degrees of freedom. Those same runs see only about a third
    of the true skewness, hence the 8.
    """
    return max(1 / max(5 / ess, 8 * skewness**2), min(2, ess / 5), 1)
