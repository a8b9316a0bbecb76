"""See how an answer uses NumPy's and math's constants and functions, by putting others in place.

Only the names in the answer's own notebook are changed, and only for one call. So these rules miss
what a function imports for itself.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from mclib.check.findings import Finding, RuledOut
from mclib.check.result import Wrong
from mclib.check.runs import Rule, Runs
from mclib.check.student import Function
from mclib.check.watching import watch

KNOW_PI = ["pi", "tau", "arcsin", "arccos", "arctan", "arctan2", "asin", "acos", "atan", "atan2"]


@dataclass
class LargeAngles(Finding):
    """The sine or cosine was taken of angles up to `largest`."""

    largest: float

    def __str__(self) -> str:
        return (
            f"You take the sine or cosine of angles as large as {self.largest:.0f}, which is many "
            "times round the circle."
        )


@contextmanager
def _replaced(fn: Any, name: str, change: Function) -> Iterator[None]:
    """Let `fn` and its helpers see ``change(real)`` in place of NumPy's and math's `name`."""
    stand_ins: dict[int, Any] = {}
    for module in (np, math):
        if real := getattr(module, name, None):
            copy = ModuleType(module.__name__)
            vars(copy).update(vars(module), **{name: change(real)})
            stand_ins |= {id(module): copy, id(real): change(real)}
    notebook = getattr(fn, "__globals__", {})
    originals = {key: value for key, value in notebook.items() if id(value) in stand_ins}
    try:
        notebook.update({key: stand_ins[id(value)] for key, value in originals.items()})
        yield
    finally:
        notebook.update(originals)


def _estimate(runs: Runs, rng: np.random.Generator) -> Any:
    return watch(lambda: runs.draw(rng, runs.small)).result[0]  # which stops an endless loop


def _one_percent_off(real: Any) -> Any:
    return (lambda *args: 1.01 * real(*args)) if callable(real) else 1.01 * real


def without_pi(fn: Any) -> Rule:
    """Fail an estimate that moves when π does. Printing its distance from π is allowed."""

    def rule(runs: Runs) -> None:
        runs.repeatable(runs.small)
        for name in KNOW_PI:
            first, second = runs.twins()
            before = after = runs.draw(first, runs.small)[0]
            with _replaced(fn, name, _one_percent_off), suppress(Wrong):  # an assert may fail
                after = _estimate(runs, second)
            if not math.isclose(before, after, rel_tol=1e-9):
                raise Wrong(RuledOut(name))

    return rule


def in_radians(fn: Any) -> Rule:
    """Fail the sine or cosine of an angle in degrees, whose many turns can hide the bias."""

    def rule(runs: Runs) -> None:
        sizes = [0.0]

        def noting(wave: Function) -> Function:
            def noted(angle: Any, *args: Any, **options: Any) -> Any:
                sizes.append(np.max(np.abs(angle), initial=0))
                return wave(angle, *args, **options)

            return noted

        for name in ("sin", "cos"):
            with _replaced(fn, name, noting), suppress(Wrong):
                _estimate(runs, runs.stream())
        if any(0.95 * end < max(sizes) <= end for end in (90, 180, 360)):
            cause = "Is the angle in degrees? NumPy's sine and cosine take radians."
            raise Wrong(LargeAngles(max(sizes)), causes=[cause])

    return rule
