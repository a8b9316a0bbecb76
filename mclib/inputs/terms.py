"""A batch of terms for one or several integrals, with what is known about them.

Terms add, subtract and scale as arrays do, so a method reads the same whether it is given one
integrand, a dict of them, or their logarithms.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.layout import BARE, Layout

NO_UNIT = -1e300  # stands in for log 0, since -inf minus -inf is NaN


@dataclass(slots=True)
class Notes:
    """What cannot be read from the numbers of some terms. Each tuple has an item for each row.

    Attributes
    ----------
    layout : Layout or None
        None if the function was never called, since no point was in the domain.
    events : booleans
        The row rests on a True-or-False test, so terms that are all equal may only be lucky.
    faint : booleans
        Every value of the function was below 1e-308, where floats lose their digits.
    log_units : floats or None
        With ``log=True``, a row stands for its numbers times the exponential of this.
    """

    layout: Layout | None
    events: tuple[bool, ...]
    faint: tuple[bool, ...]
    log_units: tuple[float, ...] | None = None

    def __or__(self, other: "Notes") -> "Notes":
        if self == other:
            return self
        if self.layout and other.layout and self.layout != other.layout:
            raise ValueError(
                f"Your function returned {self.layout} at some points, and {other.layout} at "
                "others. It must always return the same entries, with 0 for any that is absent."
            )
        events = tuple(np.logical_or(self.events, other.events).tolist())
        faint = tuple(np.logical_and(self.faint, other.faint).tolist())
        units = self.log_units
        if units and other.log_units:
            units = tuple(np.maximum(units, other.log_units).tolist())
        return Notes(self.layout or other.layout, events, faint, units)

    def factors(self, to: "Notes") -> Array:
        """Return what each row must be multiplied by, to be in the units of `to`."""
        if self.log_units is None or to.log_units is None:
            return np.ones(len(to.events))
        return np.asarray(np.exp(np.subtract(self.log_units, to.log_units)))


@dataclass(eq=False, slots=True)
class Terms:
    """The `values` of k integrands at m points, in shape (k, m), and the `notes` on them."""

    values: Array
    notes: Notes

    @classmethod
    def none(cls) -> "Terms":
        """Return the terms of no points."""
        return cls(np.empty((1, 0)), Notes(None, (False,), (True,)))

    @classmethod
    def join(cls, batches: "list[Terms]") -> "Terms":
        """Return the terms of several batches, one after the other."""
        notes = reduce(Notes.__or__, (batch.notes for batch in batches))
        return cls(np.hstack([batch.in_units(notes) for batch in batches]), notes)

    @property
    def layout(self) -> Layout:
        """Which row belongs to which entry."""
        return self.notes.layout or BARE

    @property
    def events(self) -> tuple[bool, ...]:
        """Whether each row rests on a True-or-False test."""
        return self.notes.events

    def exp(self) -> "Terms":
        """Return the terms whose logarithms these are, in units of the largest of each row."""
        units = self.values.max(axis=1, initial=NO_UNIT)
        notes = Notes(self.notes.layout, self.events, (False,) * len(units), tuple(units.tolist()))
        return Terms(np.exp(self.values - units[:, None]), notes)

    def times_exp(self, log_factor: float) -> "Terms":
        """Return terms that came from `exp`, times a factor that may be too large for a float."""
        units = tuple(float(unit + log_factor) for unit in self.notes.log_units or ())
        return Terms(self.values, replace(self.notes, log_units=units))

    def in_units(self, notes: Notes) -> Array:
        """Return the values in the units of `notes`."""
        return self.values * self.notes.factors(notes)[:, None]

    def mean(self) -> "Terms":
        """Return the mean of each row, as one term."""
        return self.with_values(self.values.mean(axis=1, keepdims=True))

    def log_mass(self) -> Array:
        """Return the log of each row's mean absolute value, its units included."""
        with np.errstate(divide="ignore"):
            sums = (np.abs(self.values) / self.values.shape[1]).sum(axis=1)
            return np.asarray(np.log(sums) + (self.notes.log_units or 0))

    def fingerprint(self) -> Array:
        """Return numbers that differ if the terms do, their units included."""
        units = self.notes.log_units
        return self.values if units is None else self.values + np.c_[list(units)]

    def with_values(self, values: Array) -> "Terms":
        """Return other values in the same units."""
        return Terms(values, self.notes)

    def combine(self, f: Callable[[Array, Array], Array], other: "Terms") -> "Terms":
        """Return f of these and the `other` terms, once both are in the same units."""
        notes = self.notes | other.notes
        if notes.log_units is None:
            return Terms(f(self.values, other.values), notes)
        return Terms(f(self.in_units(notes), other.in_units(notes)), notes)

    def __add__(self, other: "Terms") -> "Terms":
        return self.combine(np.add, other)

    def __sub__(self, other: "Terms") -> "Terms":
        return self.combine(np.subtract, other)

    def __mul__(self, weights: Array | float) -> "Terms":
        return self.with_values(self.values * weights)

    def __getitem__(self, points: Any) -> "Terms":
        return self.with_values(self.values[:, points])
