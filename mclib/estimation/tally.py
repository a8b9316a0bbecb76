"""All that is kept of the terms of several integrals: a summary of each, and their correlations."""

from dataclasses import dataclass

import numpy as np

from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Notes, Terms

ALONE = np.ones((1, 1))  # the correlation matrix of a single row


@dataclass(eq=False, slots=True)
class Tally:
    """A `Summary` for each row of some terms. Add two tallies to pool their terms."""

    rows: tuple[Summary, ...]
    correlation: Array
    notes: Notes

    @classmethod
    def of(cls, terms: Terms, *, always_keep: bool = False) -> "Tally":
        """Tally one batch of terms."""
        x = terms.values
        rows = tuple([Summary.of(x[i], always_keep=always_keep) for i in range(len(x))])
        return cls(rows, _correlation(x, rows) if len(rows) > 1 else ALONE, terms.notes)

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
        return Tally(rows, ALONE, self.notes)

    def __add__(self, other: "Tally") -> "Tally":
        notes = self.notes | other.notes
        mine, theirs = self.in_units(notes), other.in_units(notes)
        if len(mine) == 1:
            return Tally((mine[0] + theirs[0],), ALONE, notes)
        rows = tuple(a + b for a, b in zip(mine, theirs, strict=True))
        # Covariances pool as variances do in Moments. Here they are in units of the new spreads.
        spreads = np.array([row.moments.spread or np.inf for row in rows])
        s, t = (np.array([row.moments.spread for row in part]) / spreads for part in (mine, theirs))
        gaps = np.array([b.moments.above(a.moments) for a, b in zip(mine, theirs, strict=True)])
        a, b = (part[0].moments.n / rows[0].moments.n for part in (mine, theirs))
        correlation = a * np.outer(s, s) * self.correlation + b * np.outer(t, t) * other.correlation
        correlation += a * b * np.outer(gaps / spreads, gaps / spreads)
        np.fill_diagonal(correlation, 1)
        return Tally(rows, correlation, notes)


def _correlation(x: Array, rows: tuple[Summary, ...]) -> Array:
    moments = [row.moments for row in rows]
    z = np.array(
        [(x[i] - m.origin - m.offset) / (m.spread or np.inf) for i, m in enumerate(moments)]
    )
    correlation = np.eye(len(z))
    for i in range(1, len(z)):
        # Not z @ z.T, whose last digit can depend on how many threads a worker has.
        correlation[i, :i] = correlation[:i, i] = np.einsum("jm,m->j", z[:i], z[i]) / z.shape[1]
    return correlation
