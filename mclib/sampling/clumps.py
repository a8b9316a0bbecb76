"""How many independent samples each bin of a histogram is worth, given weights or a chain.

A share θ of N independent samples has variance θ(1 - θ)/N, and it arrives in pieces of 1/N. Large
weights, or a chain that lingers, deliver it in larger clumps. So we write its variance as
θ(1 - θ)c, and measure the size c of a clump in each bin. The effective sample size is 1/c.
"""

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array

ENOUGH_CLUMPS = 30  # to measure their size
SPARE_CLUMPS = 2


def bin_ess(index: NDArray[np.intp], w: Array, bins: int, batches: int | None) -> Array:
    """Return the effective sample size of each bin.

    Sample i lies in bin ``index[i]``, where 0 and ``bins + 1`` stand for the two sides outside.
    The weights are positive and add up to 1. Correlated samples are cut into `batches`.
    """
    occupied = np.bincount(index, minlength=bins + 2) > 0
    held, index = np.flatnonzero(occupied), (np.cumsum(occupied) - 1)[index]
    shares = np.bincount(index, w).astype(float)
    clumps = _from_weights(index, w, shares)
    if batches and len(shares) > 1:
        clumps = np.maximum(clumps, _from_batches(index, w, shares, batches))

    # A bin that happened to miss its large clumps has both too low a bar and too small an error.
    # So a sparse bin takes the size from its surroundings, if that is larger.
    near = _surroundings(held, shares / clumps, bins)
    pooled = _add(shares * clumps, near) / _add(shares, near)
    own, share = np.zeros((2, bins + 2))
    own[held], share[held] = clumps, shares
    size = np.maximum(own[1:-1], pooled).clip(min=1e-300)

    # A sum of a few clumps is skewed, so the variance allows for more of them than were seen.
    seen = np.maximum(share[1:-1] / size, 1)
    return np.asarray(1 / np.minimum(size * (1 + SPARE_CLUMPS / seen), 1))


def _from_weights(index: NDArray[np.intp], w: Array, shares: Array) -> Array:
    """Return the delta method's variance, Σw²(I - θ)² for the bin's indicator I, over θ(1 - θ)."""
    inside = np.bincount(index, w * (w / shares[index]))  # Σw²/θ, where w² alone might underflow
    outside = (w @ w - inside * shares).clip(min=0) / (1 - shares).clip(min=1e-9)
    return np.asarray(inside * (1 - shares) + outside * shares if len(shares) > 1 else inside)


def _from_batches(index: NDArray[np.intp], w: Array, shares: Array, batches: int) -> Array:
    """Return the same, with long batches of the series in place of single samples."""
    squares = np.zeros(len(shares))
    for i, part in zip(np.array_split(index, batches), np.array_split(w, batches), strict=True):
        squares += (np.bincount(i, part, len(shares)) - part.sum() * shares) ** 2
    # Few batches measure a variance roughly. This widens 1.96 to about Student's t.
    widening = (batches + 2.5) / (batches - 1)
    return np.asarray(widening * squares / shares / (1 - shares).clip(min=1e-9))


def _surroundings(held: NDArray[np.intp], seen: Array, bins: int) -> NDArray[np.intp]:
    """Return for each bin a slice of the occupied bins `held` that has `seen` enough clumps."""
    totals = np.concatenate([[0], np.cumsum(np.maximum(seen, 1))])
    each = np.arange(1, bins + 1)
    start, stop = np.searchsorted(held, each), np.searchsorted(held, each, "right")
    lacking = (ENOUGH_CLUMPS - (totals[stop] - totals[start])).clip(min=0) / 2
    start = np.searchsorted(totals, totals[start] - lacking, "right") - 1
    stop = np.searchsorted(totals, totals[stop] + lacking)
    return np.column_stack([start, stop]).clip(0, len(held))


def _add(values: Array, slices: NDArray[np.intp]) -> Array:
    """Return the sum of `values` over each (start, stop) in `slices`."""
    return np.add.reduceat(np.append(values, 0), slices.ravel())[::2]
