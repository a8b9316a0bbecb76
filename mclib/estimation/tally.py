"""All that is kept of the terms of several integrals: a summary of each, and their correlations."""

from dataclasses import dataclass

import numpy as np

from mclib.estimation.moments import Moments
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Notes, Terms


@dataclass(frozen=True, eq=False)
class Tally:
    """A `Summary` for each row of some terms. Add two tallies to pool their terms."""

    rows: tuple[Summary, ...]
    correlation: Array
    notes: Notes

    @classmethod
    def of(cls, terms: Terms, *, always_keep: bool = False) -> "Tally":
        """Tally one batch of terms."""
        rows = tuple(Summary.of(row, always_keep=always_keep) for row in terms.values)
        correlation = np.eye(len(rows))
        if len(rows) > 1:
            moments = [row.moments for row in rows]
            z = np.array([_standardised(x, m) for x, m in zip(terms.values, moments, strict=True)])
            for i in range(1, len(z)):
                # Not z @ z.T, whose last digit can depend on how many threads a worker has.
                products = np.einsum("jm,m->j", z[:i], z[i]) / z.shape[1]
                correlation[i, :i] = correlation[:i, i] = products
        return cls(rows, correlation, terms.notes)

    def in_units(self, notes: Notes) -> tuple[Summary, ...]:
        """Return a summary for each row of `notes`, in its units."""
        rows = self.rows
        if self.notes.layout is None:  # no point was in the domain, so every row is 0
            return rows[:1] * len(notes.events)
        if notes.log_units is None:
            return rows
        factors = self.notes.factors(notes).tolist()
        return tuple(row.scaled(factor) for row, factor in zip(rows, factors, strict=True))

    def moments_only(self) -> "Tally":
        """Return a small copy, without the extreme terms or the correlations."""
        rows = tuple(Summary(row.moments, np.empty(0)) for row in self.rows)
        return Tally(rows, np.eye(1), self.notes)

    def __add__(self, other: "Tally") -> "Tally":
        notes = self.notes | other.notes
        mine, theirs = self.in_units(notes), other.in_units(notes)
        rows = tuple(a + b for a, b in zip(mine, theirs, strict=True))
        if len(rows) == 1:
            return Tally(rows, self.correlation, notes)
        # Covariances pool as variances do in Moments. Here they are in units of the new spreads.
        spreads = np.array([row.moments.spread or np.inf for row in rows])
        s, t = (np.array([row.moments.spread for row in part]) / spreads for part in (mine, theirs))
        gaps = np.array([b.moments.above(a.moments) for a, b in zip(mine, theirs, strict=True)])
        a, b = (part[0].moments.n / rows[0].moments.n for part in (mine, theirs))
        correlation = a * np.outer(s, s) * self.correlation + b * np.outer(t, t) * other.correlation
        correlation += a * b * np.outer(gaps / spreads, gaps / spreads)
        np.fill_diagonal(correlation, 1)
        return Tally(rows, correlation, notes)


def _standardised(x: Array, m: Moments) -> Array:
    return (x - m.origin - m.offset) / (m.spread or np.inf)
