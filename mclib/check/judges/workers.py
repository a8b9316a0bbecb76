"""See that an estimator's terms come from eight workers, and that these share no random numbers."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.check.findings import Finding, OverBudget
from mclib.check.result import Wrong
from mclib.check.runs import Runs

DRAWS = 6  # for each term, which is the area of a triangle


@dataclass
class WorkerCalls(Finding):
    """The terms do not come from eight workers."""

    calls: int

    def __str__(self) -> str:
        return f"The terms must come from eight calls of on_worker, and you make {self.calls}."


@dataclass
class SameStart(Finding):
    """Several workers are sent generators in one state."""

    workers: int

    def __str__(self) -> str:
        who = "All eight" if self.workers == 8 else f"At least {self.workers}"
        return f"{who} of your workers draw the very same random numbers."


@dataclass
class SharedNumbers(Finding):
    """The workers start apart, but a share of their random numbers are repeats."""

    share: float

    def __str__(self) -> str:
        return (
            f"Your workers start with different random numbers, but {self.share:.1%} of all that "
            "they draw have been drawn already, by another worker."
        )


def eight_workers(runs: Runs) -> None:
    """Look at what each call of on_worker is sent. Draws agree by chance once in 10⁷ runs."""
    n, sent = runs.small, []

    def listener(name: str, arguments: dict[str, Any]) -> None:
        rng = arguments.get("rng")
        if name.endswith(".on_worker") and isinstance(rng, np.random.Generator):
            sent.append((deepcopy(rng), arguments.get("n", n // 8)))

    record = runs.watched(n, listener=listener)
    if not sent and record.numbers < n:
        return  # the workers are out of sight, as in threads or real processes
    if len(sent) != 8:
        raise Wrong(WorkerCalls(len(sent)))
    if (terms := sum(size for _, size in sent)) > n:
        raise Wrong(OverBudget("terms", terms, n))
    _require_no_repeats([rng.random(DRAWS * size) for rng, size in sent])


def _require_no_repeats(streams: list[Any]) -> None:
    starts = [stream[0] for stream in streams if len(stream)]
    if (most := max(map(starts.count, starts), default=0)) > 1:
        raise Wrong(SameStart(most))
    numbers = np.concatenate(streams)
    if repeats := len(numbers) - len(np.unique(numbers)):
        raise Wrong(SharedNumbers(repeats / len(numbers)))
