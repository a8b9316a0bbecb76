"""Judge whether a worker computes what this process would."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from mclib.transport.parcel import Parcel, Reply, Trial, Values, outcome_of

REPEATS = 4  # a function that gives the same outcome this often is taken to be repeatable


class Referee:
    """Decides whether replies can be used, by repeating a little of their work in this process."""

    def __init__(self, parcel: Parcel) -> None:
        self.job, self.trial = parcel.job, parcel.trial
        self.ours: list[Values] = []

    def fault(self, task: Any, reply: Reply) -> str | None:
        """Say why `reply` cannot be used, if so."""
        if reply.failure is not None:
            return f"one raised an error that does not occur here ({reply.failure})"
        if reply.outcome is None or self.trial is None:
            return None
        is_first = not self.ours
        if _differs(reply.outcome, self.trial, self.ours):
            return "at the same trial points, one got different values"
        if is_first and _is_flat(self.ours[0]):  # so try a whole task
            theirs = np.array(_numbers_in(reply.unpacked()))[:, None]
            if _differs(theirs, lambda: np.array(_numbers_in(self.job(*task)))[:, None], []):
                return "for the same block of points, one got a different result"
        return None


def _differs(theirs: Values, trial: Trial, ours: list[Values]) -> bool:
    """Compare `theirs` with our own outcomes of `trial`, which are kept in `ours`."""
    if not ours:
        ours.append(outcome_of(trial))
    if agree(ours[0], theirs):
        return False
    # A function with random numbers of its own disagrees even with itself, and cannot be judged.
    while all(agree(ours[0], again) for again in ours):
        if len(ours) == REPEATS:
            return True
        ours.append(outcome_of(trial))
    return False


def _is_flat(outcome: Values) -> bool:
    """Return whether a trial says too little, as that of a rare event does: all 0, or an error."""
    return isinstance(outcome, str) or bool((outcome == outcome[..., :1]).all(axis=-1).any())


def _numbers_in(result: Any) -> list[float]:
    """Return every number in a task's result, in order."""
    if isinstance(result, int | float | np.number | np.ndarray):
        return [float(number) for number in np.ravel(result)]
    parts = result if isinstance(result, list | tuple) else ()
    if is_dataclass(result):
        parts = [getattr(result, part.name) for part in fields(result)]
    return [number for part in parts for number in _numbers_in(part)]


def agree(ours: Values, theirs: Values) -> bool:
    """Return whether two outcomes differ by no more than two machines' rounding would."""
    if isinstance(ours, str) or isinstance(theirs, str):
        return isinstance(ours, str) and isinstance(theirs, str) and ours == theirs
    if ours.shape != theirs.shape:
        return False
    if ours.tobytes() == theirs.tobytes():
        return True
    # A term near 0 may be a difference of large ones, and have their rounding error.
    largest = np.max(np.abs(ours), axis=-1, keepdims=True, where=np.isfinite(ours), initial=0)
    with np.errstate(all="ignore"):
        return np.allclose(theirs, ours, rtol=1e-12, atol=1e-14 * largest, equal_nan=True)
