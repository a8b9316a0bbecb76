"""What a run would report if it ended now: an estimate for each integral."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mclib.estimation.diagnostics import MAY_UNDERFLOW, NEVER_VARIED, UNDERFLOW
from mclib.estimation.propagation import NOT_LINEAR, Source, propagate
from mclib.estimation.result import Estimate
from mclib.inputs.layout import BARE, Layout
from mclib.inputs.terms import Notes


@dataclass(frozen=True)
class Outcome:
    """Estimates that share their points.

    Attributes
    ----------
    estimates : list of Estimate
    directions : array with a row for each estimate
        The cosine between two rows is the correlation of those estimates.
    doubts : a tuple of str for each estimate
        Reasons for a warning that more points would not remove, so they keep no run going.
    layout : Layout
        How to hand the estimates back.
    """

    estimates: Sequence[Estimate]
    directions: Any = ((1.0,),)
    doubts: tuple[tuple[str, ...], ...] = ((),)
    layout: Layout = BARE

    @classmethod
    def of(cls, means: Sequence[Estimate], directions: Any, notes: Notes) -> "Outcome":
        """Return the outcome for the `means` of terms that have these `notes`."""
        rows = zip(means, notes.events, notes.faint, strict=True)
        doubts = tuple(_never_varied(e, event) + _underflow(e, faint) for e, event, faint in rows)
        if notes.layout is not None:
            means = [_maybe_underflow(*row) for row in zip(means, notes.faint, strict=True)]
        if notes.log_units is not None:
            means = [_log(e, unit) for e, unit in zip(means, notes.log_units, strict=True)]
        return cls(means, directions, doubts, notes.layout or BARE)


def _never_varied(e: Estimate, is_event: bool) -> tuple[str, ...]:
    # A constant has an exact mean. An event that was true at every point may only have been lucky.
    return (NEVER_VARIED,) if is_event and e.reliable and e.stderr <= 16 * math.ulp(e.value) else ()


def _underflow(e: Estimate, is_faint: bool) -> tuple[str, ...]:
    # Either the function's values have lost their digits, or their mean has.
    is_tiny = max(abs(e.value), e.stderr) < sys.float_info.min
    return (UNDERFLOW,) if (is_faint or is_tiny) and not _hit_nothing(e) else ()


def _maybe_underflow(e: Estimate, is_faint: bool) -> Estimate:
    # Floats that were all 0 may have underflowed. An event that never happened cannot have.
    if is_faint and _hit_nothing(e):
        return replace(e, warnings=(f"{e.warnings[0]} {MAY_UNDERFLOW}", *e.warnings[1:]))
    return e


def _hit_nothing(e: Estimate) -> bool:
    return e.value == e.stderr == 0 and not e.reliable


def _log(e: Estimate, log_unit: float) -> Estimate:
    if e.value <= 0:
        return replace(e, value=-math.inf, stderr=math.inf, warnings=e.warnings or (NOT_LINEAR,))
    value, _, reasons = propagate(np.log, [e.value], [{Source(e.n): np.array([e.stderr])}])
    value, stderr = value + log_unit, e.stderr / e.value
    stderr = max(stderr, math.ulp(value)) if stderr else 0.0
    return replace(e, value=value, stderr=stderr, warnings=e.warnings or reasons)
