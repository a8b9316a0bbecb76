"""Whether samples in a plain array follow one another as the draws of a chain do."""

import math

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array
from mclib.mcmc.diagnostics import mean_ess, turns

LOOKED_AT = 4096  # samples that the test starts from, however many there are
SIGNIFICANT = 5.5  # standard deviations, which chance exceeds twice in 10⁸ tests
SIZEABLE = 0.1  # a smaller lead hardly changes a bin's error, and can come from groups


def is_serially_correlated(x: Array) -> bool:
    """Return whether samples lie closer to their neighbours in the array than to later ones.

    Independent samples do not, even if they are stored in long groups that differ.
    """
    if len(x) < 40:
        return False
    far = max(8, len(x) // 1000)
    start = max(len(x) - LOOKED_AT, 0) // 2
    stretch = x[start : start + LOOKED_AT]
    middle = float(np.median(stretch))
    for lag in {1, turns(stretch)}:
        later = lag * min(far, len(x) // (2 * lag))
        count = min(LOOKED_AT, len(x) - later)
        i = np.linspace(0, len(x) - later - 1, count).astype(np.intp)
        triples = x[[i, i + lag, i + later]]
        # A chain may swing from side to side, and keep only its distance from the middle.
        if _next_is_closer(triples) or _next_is_closer(np.abs(triples - middle)):
            return not _is_sorted(x)
    return False


def _next_is_closer(triples: Array) -> bool:
    """Apply the sign test, which holds for any distribution, discrete or heavy-tailed."""
    first, following, later = triples
    signs = np.sign(np.abs(later - first) - np.abs(following - first))
    votes = np.count_nonzero(signs)
    return bool(signs.sum() > max(SIGNIFICANT * math.sqrt(votes), SIZEABLE * votes))


def _is_sorted(x: Array) -> bool:
    """Return whether nearly all moves go one way. A chain falls about as often as it rises."""
    rises, falls = np.count_nonzero(x[1:] > x[:-1]), np.count_nonzero(x[1:] < x[:-1])
    return bool(min(rises, falls) <= 0.1 * (rises + falls))


def chain_by_chain(x: Array) -> NDArray[np.intp]:
    """Return the order that puts chains one after another, if they take turns in x."""
    return np.argsort(np.arange(len(x)) % turns(x), kind="stable")


def worth(x: Array) -> float:
    """Return the effective sample size of a series, in its bulk or its tails if that is less."""
    if len(x) < 4:
        return 1.0
    ranks = np.searchsorted(np.quantile(x, np.linspace(0.05, 0.95, 19)), x)  # from 0 to 19
    series = [s for s in (ranks, np.abs(ranks - 9.5)) if np.ptp(s)] or [x]
    return min(mean_ess(s[None].astype(float)) for s in series)
