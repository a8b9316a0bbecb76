"""A density estimate from bin counts, with an error bar on every bin."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mclib.estimation.diagnostics import HEAVY, heaviest_tail
from mclib.estimation.result import announce, explain
from mclib.estimation.summary import Summary, dominant
from mclib.inputs.arguments import Array, as_array, as_level
from mclib.mcmc.chains import Chains
from mclib.sampling.bins import choose_edges
from mclib.sampling.clumps import bin_ess
from mclib.sampling.serial import chain_by_chain, is_serially_correlated, worth

MIN_ESS = 100  # weighted or correlated samples must be worth this many independent ones
TREND = 10  # a series worth fewer than this never forgets its past


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """The `counts` between `edges`, out of `n` samples in all.

    Attributes
    ----------
    shares : ndarray, optional
        With weights, the share of the total weight in each bin.
    ess : ndarray, optional
        With weights or correlation, the number of independent samples that would measure each
        bin as well.
    warnings : tuple of str
        Reasons not to trust the error bars; `reliable` is True if there are none.
    """

    edges: Array
    counts: NDArray[np.intp]
    n: int
    shares: Array | None = None
    ess: Array | None = None
    warnings: tuple[str, ...] = ()

    @property
    def widths(self) -> Array:
        """The width h of each bin."""
        return np.diff(self.edges)

    @property
    def centers(self) -> Array:
        """The middle of each bin."""
        return self.edges[:-1] + self.widths / 2

    @property
    def density(self) -> Array:
        """Each bin's share θ over h. The share is of all samples, any outside the bins included."""
        return self._binomial()[0] / self.widths

    @property
    def stderr(self) -> Array:
        """The binomial error √(θ(1 - θ)/N)/h. An empty bin gets that of one count, and not 0."""
        share, n = self._binomial()
        rarer = np.maximum(np.minimum(share, 1 - share), np.minimum(1 / n, 0.5))
        return np.asarray(np.sqrt(rarer * (1 - rarer)) / np.sqrt(n) / self.widths)

    @property
    def reliable(self) -> bool:
        """Whether the samples passed every check on the error bars."""
        return not self.warnings

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper Clopper-Pearson limits of each bar.

        They hold for the smallest counts too, which are too skewed for density ± 1.96 stderr.

        Examples
        --------
        >>> low, high = mc.histogram([0.1] * 100, bins=[0, 1, 2]).interval()
        >>> print(low.round(3), high.round(3))
        [0.964 0.   ] [1.    0.036]
        """
        from scipy.special import betaincinv  # slow to import

        level = as_level(level)
        share, n = self._binomial()
        hits, misses, tail = n * share, n * (1 - share), (1 - level) / 2
        scale = np.maximum(misses / 1e15, 1)  # beyond this SciPy fails, but only n·θ matters
        misses = misses / scale
        low = np.where(hits > 0, betaincinv(hits, misses + 1, tail), 0)
        high = np.where(misses > 0, betaincinv(hits + 1, misses, 1 - tail), 1)
        return low / scale / self.widths, high / scale / self.widths

    def _binomial(self) -> tuple[Array, Array | int]:
        """Return θ and N for each bin."""
        shares = self.counts / self.n if self.shares is None else self.shares
        return shares, self.n if self.ess is None else self.ess

    def __repr__(self) -> str:
        return (
            f"Histogram of {self.n:,} samples in {len(self.counts):,} bins "
            f"from {self.edges[0]:.4g} to {self.edges[-1]:.4g}"
        ) + explain(self.warnings)


def histogram(
    samples: ArrayLike | Chains,
    bins: Any = "auto",
    range: ArrayLike | None = None,
    *,
    weights: ArrayLike | None = None,
) -> Histogram:
    """Estimate the density of one-dimensional samples.

    Parameters
    ----------
    samples : array of shape (n,), or Chains with one coordinate
        The error bars allow for the autocorrelation of chains, and for any that is found in an
        array. The masked values of a masked array are left out.
    bins : int, array of edges, or {"auto", "fd", "scott", "sturges", "sqrt"}
        A named rule gives 1,000 bins at most. "auto" takes the finer of the Freedman-Diaconis
        ("fd") and Sturges rules. If the samples lie on a grid, as whole numbers do, a rule makes
        each bin a whole number of steps wide, with its edges halfway between grid points.
    range : (low, high), optional
        The span of the bins. Samples outside it still count towards n, so the heights stay right.
    weights : array with one number for each sample, optional
        Importance weights p/q, times any constant. They are not counts of repeated samples.

    Returns
    -------
    Histogram
        With ``.edges``, ``.centers``, ``.widths``, ``.counts``, ``.density``, ``.stderr`` and
        ``.interval()``. If its error bars cannot be trusted it says why in ``.warnings``, and
        issues a `ReliabilityWarning`.

    Examples
    --------
    >>> mc.histogram([0.1, 0.2, 0.7, 5.0], bins=2, range=(0, 1)).density
    array([1. , 0.5])
    >>> mc.histogram([0.1, 0.2, 0.7, 5.0], bins=2, range=(0, 1), weights=[1, 2, 4, 3]).density
    array([0.6, 0.8])
    """
    x, kept = _as_samples(samples)
    w = None if weights is None else _as_weights(weights, kept)
    edges = choose_edges(x, w, bins, range)
    counts = np.histogram(x, edges)[0]
    batches, reasons = None, tuple[str, ...]()
    if isinstance(samples, Chains):
        batches, reasons = _batches(x, samples)
    elif is_serially_correlated(x):
        order = chain_by_chain(x)
        x, w = x[order], None if w is None else w[order]
        batches, reasons = _batches(x, None)
    shares = ess = None
    if w is not None or batches:
        each = np.full(len(x), 1 / len(x)) if w is None else w
        index = np.searchsorted(edges, x, "right") - (x == edges[-1])  # the last bin is closed
        ess = bin_ess(index[each > 0], each[each > 0], len(counts), batches)
        if w is not None:
            shares = np.bincount(index, w, len(edges) + 1)[1:-1].clip(max=1)
            reasons += _uneven(w[w > 0], len(w))
    announce(reasons)
    return Histogram(edges, counts, len(x), shares, ess, reasons)


def _batches(x: Array, chains: Chains | None) -> tuple[int | None, tuple[str, ...]]:
    """Return how many batches to cut correlated samples into, and any reasons to doubt them."""
    ess, reasons = worth(x), () if chains is None else chains.warnings
    if chains is None and ess < TREND:
        return None, (
            "Samples in order: each is close to the one before, and they drift from the first to "
            "the last. The error bars take them as independent. If they are, shuffle them to "
            "remove this warning. If they come from a chain, the bars are far too small: pass "
            "mc.Chains(draws), and run it for much longer.",
        )
    if ess < MIN_ESS and not reasons:
        reasons = (
            f"Correlated samples: all {len(x):,} are worth about {ess:.0f} independent ones, and "
            f"the error bars need {MIN_ESS}. Run the chain for longer. If the samples are in fact "
            "independent, and only stored in some order, shuffle them.",
        )
    # Batches are nearly independent if each is worth many samples.
    return int(np.clip(ess / 20, 10, 200)), reasons


def _uneven(w: Array, n: int) -> tuple[str, ...]:
    """Return the reasons not to trust error bars from the positive weights of n samples."""
    ess, summary = 1 / (w @ w), Summary.of(w)
    if ess < min(MIN_ESS, n / 2):
        return (
            f"Few effective samples: the weights of {n:,} samples are worth {ess:.1f} equal ones, "
            f"and the error bars need {MIN_ESS}. Draw more, or use a proposal closer to the "
            "target, with heavier tails.",
        )
    if ess < 0.9 * len(w) and dominant(summary.moments) and (k := heaviest_tail(summary)) > HEAVY:
        return (
            f"Heavy tail: the largest weights follow a power law of shape k = {k:.2f}. Above 0.5 "
            "their variance is infinite, or acts so at this n, and the error bars are too small. "
            "Use a proposal with heavier tails than the target's.",
        )
    return ()


def _as_samples(samples: ArrayLike | Chains) -> tuple[Array, NDArray[np.bool_]]:
    """Return the samples in one row, and which entries of the original were not masked."""
    if isinstance(samples, Chains):
        draws = samples.draws
        if draws[0, 0].size > 1:
            raise ValueError(
                f"samples has {draws[0, 0].size} coordinates, but a histogram shows one. "
                "For the first of them, pass mc.Chains(chains.draws[:, :, 0])."
            )
        return as_array(draws, "samples").ravel(), np.ones(draws.shape[:2], bool)
    x = as_array(samples, "samples")
    x = x[:, 0] if x.shape[1:] == (1,) else x
    kept: NDArray[np.bool_] = np.ones(x.shape, bool)
    if isinstance(samples, np.ma.MaskedArray) and x.ndim == 1:
        kept = ~np.ma.getmaskarray(samples).ravel()
        x = x[kept]
    if x.ndim != 1 or len(x) == 0:
        raise ValueError(
            f"samples must be a non-empty list of numbers, but it has shape {x.shape}. "
            "For points in several dimensions, pass one column. For the draws of Markov chains, "
            "with shape (chains, n), pass mc.Chains(draws)."
        )
    if not (finite := np.isfinite(x)).all():
        raise ValueError(
            f"samples holds {x[finite.argmin()]} at index {finite.argmin()}. Mend what made it, "
            "or drop such values with samples[np.isfinite(samples)]."
        )
    return x, kept


def _as_weights(weights: ArrayLike, kept: NDArray[np.bool_]) -> Array | None:
    """Return the weights of the samples that are `kept`, adding up to 1, or None if all equal."""
    w = as_array(weights, "weights")
    if w.shape not in (kept.shape, (*kept.shape, 1), (kept.size,)):
        raise ValueError(
            f"weights must have one number for each sample, in shape {kept.shape}, "
            f"but it has shape {w.shape}."
        )
    if isinstance(weights, np.ma.MaskedArray):
        w[np.ma.getmaskarray(weights)] = 0
    w = np.where(kept.ravel(), w.ravel(), 0)
    from_logs = "From log weights, use np.exp(log_w - log_w.max())."
    if not (allowed := (w >= 0) & (w < np.inf)).all():
        raise ValueError(
            f"weights holds {w[allowed.argmin()]} at index {allowed.argmin()}, but a weight must "
            f"be finite and not negative. {from_logs}"
        )
    w = w[kept.ravel()]
    if w.max() < np.finfo(float).tiny:
        raise ValueError(
            "weights are all 0, or so small that they have lost their digits to underflow. "
            f"{from_logs} If they really are 0, use a proposal that reaches the target."
        )
    if w.min() > (1 - 1e-6) * w.max():  # equal but for rounding
        return None
    w /= w.max()  # so that the sum cannot overflow
    return np.asarray(w / w.sum())
