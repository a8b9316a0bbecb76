"""All that is kept of a stream of terms: their moments and the most extreme of them."""

from dataclasses import dataclass

import numpy as np

from mclib.estimation.moments import Moments
from mclib.inputs.arguments import Array

KEPT = 1000  # terms kept at each end, however long the run
WELL_SHARED = 50  # the variance is well shared if no term holds over 1/50 of it


@dataclass(frozen=True)
class Summary:
    """Moments, and in order the lowest and highest terms, which the diagnostics read."""

    moments: Moments
    extremes: Array

    @classmethod
    def of(cls, terms: Array, *, always_keep: bool = False) -> "Summary":
        """Summarise one batch of terms."""
        moments = Moments.of(terms)
        # Sorting costs more than all the rest, and a well-behaved batch has no tail to show.
        if always_keep or dominant(moments):
            return cls(moments, _ends(terms))
        return cls(moments, np.empty(0))

    def scaled(self, factor: float) -> "Summary":
        """Return the summary of the terms times a `factor` that is not negative."""
        return Summary(self.moments.scaled(factor), self.extremes * factor)

    def __add__(self, other: "Summary") -> "Summary":
        extremes = self.extremes
        if len(other.extremes):
            extremes = _ends(np.concatenate([extremes, other.extremes]))
        return Summary(self.moments + other.moments, extremes)


def dominant(m: Moments) -> bool:
    """Return whether a single term holds a sizeable share of the variance."""
    farthest = max(m.high - m.mean, m.mean - m.low)
    return m.spread > 0 and (farthest / m.spread) ** 2 > m.n / WELL_SHARED


def _ends(terms: Array) -> Array:
    ordered = np.sort(terms)
    return ordered if len(terms) <= 2 * KEPT else np.concatenate([ordered[:KEPT], ordered[-KEPT:]])
