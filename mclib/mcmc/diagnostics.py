"""How much a set of chains is worth, and whether they agree.

The use of ranks follows Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mclib.estimation.result import announce
from mclib.inputs.arguments import Array, as_choice
from mclib.mcmc.draws import ORDER, as_draws, swapped_axes


def autocorrelation(chains: ArrayLike) -> Array:
    """Return the correlation between draws t steps apart, for t = 0, 1, 2 and so on.

    Parameters
    ----------
    chains : array of shape (n,) or (chains, n)
        Chains that sit in different places count as correlated at every lag.

    Examples
    --------
    >>> noise = np.random.default_rng(1).normal(size=100_001)
    >>> np.abs(mc.autocorrelation(noise[1:] + noise[:-1])[:3]).round(1)
    array([1. , 0.5, 0. ])
    """
    return _correlations(_one_quantity(chains, least=2))


def effective_sample_size(chains: ArrayLike, kind: str = "mean") -> float:
    """Return how many independent draws would give as good a mean: N/τ, with τ = 1 + 2Σρₜ.

    Parameters
    ----------
    chains : array of shape (n,) or (chains, n)
    kind : {"mean", "bulk", "tail"}
        What is averaged. "mean" takes the draws themselves. "bulk" takes their ranks, and so
        works even if they have no variance. "tail" takes whether they lie below the 5% quantile,
        and below the 95% quantile, and returns the smaller result.

    Examples
    --------
    Repeating each draw five times adds nothing.

    >>> x = np.random.default_rng(1).normal(size=20_000).repeat(5)
    >>> round(mc.effective_sample_size(x) / 20_000, 1)
    1.0
    """
    kinds = {"mean": mean_ess, "bulk": bulk_ess, "tail": tail_ess}
    return kinds[as_choice(kind, "kind", kinds)](_one_quantity(chains, doubts=misarranged))


def rhat(chains: ArrayLike) -> float:
    """Return R-hat: the spread of all draws over the spread within each half of a chain.

    The draws are replaced by their ranks, so that heavy tails cannot hide a disagreement. The
    same is done for their distances from the median, which reveal chains of different widths,
    and the larger result is returned. This is the rank-normalised, folded split R-hat. Do not
    trust chains for which it is above 1.01.

    Parameters
    ----------
    chains : array of shape (n,) or (chains, n)

    Examples
    --------
    >>> x = np.random.default_rng(1).normal(size=(2, 10_000))
    >>> print(f"{mc.rhat(x):.2f} {mc.rhat(x + [[0], [3]]):.1f} {mc.rhat(x * [[1], [10]]):.1f}")
    1.00 1.7 1.5
    """
    x = _halves(_one_quantity(chains))
    return _rhat(x, _normal_scores(x))


# The functions below take draws of shape (chains, n) that have been checked already.


def mixing(x: Array) -> tuple[float, float, float]:
    """Return R-hat, the bulk ESS and the tail ESS, of which the first two share their ranks."""
    halves = _halves(x)
    scores = _normal_scores(halves)
    return _rhat(halves, scores), _ess(scores.astype(np.float32)), tail_ess(x)


def mean_ess(x: Array) -> float:
    """Return the effective sample size for the mean of x."""
    return _ess(_halves(x))


def bulk_ess(x: Array) -> float:
    """Return the effective sample size for the mean of the normal scores of x."""
    return _ess(_normal_scores(_halves(x)).astype(np.float32))  # ample, and twice as fast


def tail_ess(x: Array) -> float:
    """Return the effective sample size for the 5% or the 95% quantile, whichever is less."""
    return min(share_ess(x <= edge) for edge in np.quantile(x, [0.05, 0.95]))


def share_ess(event: NDArray[np.bool_]) -> float:
    """Return the effective sample size for the share of draws in which `event` is true."""
    # An event that is always true, as it can be for discrete draws, shows no memory.
    if event.all() or not event.any():
        return float(event.size)
    return _ess(_halves(event).astype(np.float32))


def misarranged(x: Array) -> tuple[str, ...]:
    """Object to draws, of shape (chains, n[, d]), whose rows do not seem to be chains."""
    if reasons := swapped_axes(x):
        return reasons
    if (count := turns(np.atleast_3d(x)[0, :, 0])) == 1:
        return ()
    return (
        f"Chains interleaved? Each draw resembles the one {count} places on far more than the "
        f"next, as when {count} chains are flattened into one. The ESS is then much too high. Keep "
        "a row for each chain: from emcee, pass np.swapaxes(sampler.get_chain(), 0, 1).",
    )


def turns(series: Array) -> int:
    """Return how many chains take turns in a series, as when shape (n, chains) is flattened."""
    stretch = series[: 2**14]
    rho = _correlations((stretch > np.median(stretch))[None].astype(float))[1 : len(stretch) // 16]
    stands_out = len(rho) and rho.max() > 2 * abs(rho[0]) + 6 / math.sqrt(len(stretch))
    return 1 + int(rho.argmax()) if stands_out else 1


def _rhat(halves: Array, scores: Array) -> float:
    folded = np.abs(halves - np.median(halves))
    # The two sides of a fair coin are equally far from their median, which says nothing.
    widths = _spread_ratio(_normal_scores(folded)) if folded.min() < folded.max() else 0.0
    return max(_spread_ratio(scores), widths)


def _spread_ratio(x: Array) -> float:
    if (x == x[:, :1]).all():  # no row ever moved
        return math.inf
    within, between = x.var(axis=1, ddof=1).mean(), x.mean(axis=1).var(ddof=1)
    return math.sqrt(1 - 1 / x.shape[1] + between / within)


def _ess(x: NDArray[Any]) -> float:
    rho = _correlations(x)
    # For a reversible chain the sums of neighbouring pairs are positive and fall (Geyer's rule).
    # Once the measured ones do not, only noise is left.
    pairs = rho[:-1:2] + rho[1::2]
    tau = 2 * np.minimum.accumulate(pairs).clip(min=0).sum() - 1
    return float(x.size / max(tau, 1 / math.log10(max(x.size, 10))))


def _correlations(x: Array) -> Array:
    n, x = x.shape[1], x - x[0, 0]
    x /= np.abs(x).max() or 1  # so that no square overflows
    unit = 1 << max(n.bit_length() - 3, 0)
    padded = 2 * unit * math.ceil(n / unit)  # at least 2n, and with small factors for a fast FFT
    means = x.mean(axis=1)
    spectrum = np.fft.rfft(x - means[:, None], padded)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:n] / n
    between = means.var(ddof=1) if len(x) > 1 else 0.0
    total = covariance[0] + between
    if len(x) > 1:  # chains that agree still have means that differ by this much
        covariance[1:] -= covariance[0] / (n - 1)
    return np.asarray((covariance + between) / total) if total > 0 else np.ones(n)


def _normal_scores(x: Array) -> Array:
    """Replace each draw by the normal quantile of its rank. Ties share their mean rank."""
    from scipy.special import ndtri  # slow to import

    flat = x.ravel()
    # Most draws repeat the one before, and a run of repeats needs to be sorted only once.
    starts = np.flatnonzero(np.r_[True, flat[1:] != flat[:-1]])
    lengths = np.diff(starts, append=x.size)
    _, place = np.unique(flat[starts], return_inverse=True)
    ties = np.bincount(place, lengths)
    ranks = ties.cumsum() - (ties - 1) / 2
    scores = ndtri((ranks - 3 / 8) / (x.size + 1 / 4))
    return np.asarray(scores[place].repeat(lengths).reshape(x.shape))


def _halves(x: NDArray[Any]) -> NDArray[Any]:
    half = x.shape[1] // 2
    return (np.delete(x, half, axis=1) if x.shape[1] % 2 else x).reshape(-1, half)


def _one_quantity(chains: ArrayLike, least: int = 4, doubts: Any = swapped_axes) -> Array:
    x = as_draws(chains, "chains", least=least)
    if x.ndim > 2:
        raise ValueError(
            f"chains must hold draws of one quantity, but it has shape {x.shape}. Pass one "
            f"coordinate at a time, or use mc.Chains(x).summary() for all of them. {ORDER}"
        )
    announce(doubts(x))
    return x
