"""Notice an independence proposal that is accepted with no Hastings term.

Such a chain samples p·q. If q is wide, that is too close to p for any test of the states, so this
rule reads the proposals and the acceptance tests from the random numbers themselves.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.check import mistakes
from mclib.check.findings import Finding
from mclib.check.result import Wrong
from mclib.check.runs import Rule, Runs
from mclib.check.watching import tapped
from mclib.inputs.arguments import Array

SIZES = 2**9, 2**12, 2**15  # most right answers are cleared by the first
DOWNHILL = 2500


@dataclass
class NoHastings(Finding):
    """A chain with an independence proposal never departs from the plain Metropolis rule."""

    def __str__(self) -> str:
        return (
            "Your proposals do not depend on the present state, so they are not symmetric. Yet "
            f"over {SIZES[-1]:,} steps, every move that you accept has u below p(y)/p(x)."
        )


def hastings_term(log_p: Callable[[Array], Array]) -> Rule:
    """Fail a chain whose proposals are fixed bells, and whose every move passes the plain test.

    With the Hastings term, some downhill moves are accepted that the plain test would refuse. If
    the bells are up to ten times as wide as the peaks, that is 0.6% or more, so a right answer
    fails with a chance below 1e-6. Draws that cannot be matched to the steps are let through.

    Examples
    --------
    >>> from scipy import stats
    >>> from mclib import check
    >>> def walk(rng, n):
    ...     x = [0.0]
    ...     for y, u in zip(rng.normal(0, 2, n), rng.random(n)):
    ...         x.append(y if np.log(u) < (x[-1] ** 2 - y**2) / 2 else x[-1])
    ...     return x[1:]
    >>> check.chain(walk, stats.norm(), rules=[hastings_term(stats.norm.logpdf)]).finding
    NoHastings()
    """

    def rule(runs: Runs) -> None:
        for n in SIZES:
            x, draws = _steps(runs, n)
            log_ratio = np.diff(log_p(x))
            if not (_is_independent(x, draws) and _passes_plain_test(x, log_ratio, draws)):
                return
        if np.sum(log_ratio < 0) >= DOWNHILL:
            raise Wrong(NoHastings(), causes=[mistakes.NO_HASTINGS])

    return rule


def _is_independent(x: Array, draws: dict[str, list[Array]]) -> bool:
    """Return whether the states that the chain moves to depend on their normal numbers alone."""
    top = (np.diff(x) != 0) & (x[1:] >= np.quantile(x, 0.75))  # these all come from one bell
    return bool(top.sum() > 4) and any(
        abs(np.corrcoef(z[top], x[1:][top])[0, 1]) > 1 - 1e-10 for z in draws["standard_normal"]
    )


def _passes_plain_test(x: Array, log_ratio: Array, draws: dict[str, list[Array]]) -> bool:
    """Return whether some series of draws, taken as u, is below p(y)/p(x) at every move."""
    log_us = [np.log(u) for u in draws["random"] + draws["uniform"]]
    log_us += [-e for e in draws["exponential"] + draws["standard_exponential"]]
    return any(np.all((log_u < log_ratio)[np.diff(x) != 0]) for log_u in log_us)


def _steps(runs: Runs, n: int) -> tuple[Array, dict[str, list[Array]]]:
    """Return n states, and for each method the series of draws that could drive their steps."""
    series: dict[str, list[Array]] = defaultdict(list)
    singles: dict[str, list[float]] = defaultdict(list)

    def tap(method: str, values: Any) -> Any:
        if np.size(values) >= n - 1:
            series[method].append(np.ravel(values)[1 - n :].copy())
        elif np.size(values) == 1:
            singles[method].extend(np.ravel(values))
        return values

    def normal(loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        # Only the standard normal number shows whether the centre was the present state.
        size = np.broadcast(loc, scale).shape or None if size is None else size
        return np.add(loc, np.multiply(scale, rng.standard_normal(size)))

    rng = tapped(runs.stream(), tap)
    vars(rng)["normal"] = normal
    x = runs.draw(rng, n)
    for method, values in singles.items():
        for each in range(1, min(3, len(values) // (n - 1)) + 1):  # draws of this kind in a step
            series[method].extend(np.reshape(values[each * (1 - n) :], (-1, each)).T)
    return x, series
