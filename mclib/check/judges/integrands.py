"""Judge an estimator that is handed its integrand: how often it evaluates that, and where."""

from functools import partial
from typing import Any

import numpy as np

from mclib.check.estimators import estimator
from mclib.check.findings import Finding, OverBudget
from mclib.check.result import Result, Wrong
from mclib.check.runs import Rule, Runs
from mclib.check.student import Function, custom

SPARE = 16  # mclib tries a function on a few points before it uses it


class NeverCallsF(Finding):
    """The answer does not use the integrand that it is given."""

    def __str__(self) -> str:
        return "You never call f. Use the f that is passed in, not the practice one."


class NeverAdapts(Finding):
    """The points do not gather where the integrand is large."""

    def __str__(self) -> str:
        return "You evaluate f no more often near the line than elsewhere."


def hidden_integrand(fn: Any, f: Function, exact: float, **options: Any) -> Result:
    """Check ``fn(rng, n, f)`` as an estimator that may evaluate f at n points."""
    return custom(fn, lambda fn: estimator(partial(_within_budget, fn, f), exact, **options))


def _within_budget(fn: Function, f: Function, rng: np.random.Generator, n: int) -> Any:
    spent = 0

    def counted(x: Any) -> Any:
        nonlocal spent
        spent += np.size(values := f(np.asarray(x)))
        return values

    answer = fn(rng, n, counted)
    if not spent:
        raise Wrong(NeverCallsF())
    if spent > n + SPARE:
        raise Wrong(OverBudget("evaluations of f", spent, n))
    return answer


def gathers_near(f: Function, centre: float) -> Rule:
    """Require the points x of [0, 1] at which ``f(x)`` is evaluated to gather round `centre`."""

    def rule(runs: Runs) -> None:
        near: list[bool] = []

        def listener(name: str, arguments: dict[str, Any]) -> None:
            if name == f"{f.__module__}.{f.__name__}":
                near.extend(np.ravel(abs(arguments["x"] - centre) < 0.05))

        runs.watched(runs.small, listener=listener)
        # Uniform points give 0.1. A pilot of 3n/4, and half of the rest uniform too, gives 0.19.
        if len(near) > runs.small / 2 and np.mean(near) < 0.125:
            raise Wrong(NeverAdapts())

    return rule
