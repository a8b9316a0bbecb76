"""Score a search for a good split of the guests, and keep notes on how each run went."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mclib.check.findings import Finding, Scored, WrongForm
from mclib.check.result import Wrong
from mclib.check.rules import Budget
from mclib.check.student import Function, as_numbers


class NeverCallsCost(Finding):
    """The answer does not use the cost that it is given."""

    def __str__(self) -> str:
        return "You never call cost. Use the one that is passed in, which counts its calls."


@dataclass
class Searches:
    """Runs of ``fn(rng, cost)``, each of which may call `cost` at most `budget` times."""

    cost: Function
    guests: int
    budget: int
    notes: list[tuple[int, int, int]] = field(default_factory=list)

    def trial(self, fn: Function, rng: np.random.Generator) -> float:
        """Make one run, and return the cost of its split."""
        met = []

        def cost(x: Any) -> int:
            met.append(int(self.cost(np.asarray(x))))
            return met[-1]

        x = as_numbers(fn(rng, Budget(cost, self.budget, "calls of cost")), "a split")
        if x.shape != (self.guests,) or not np.isin(x, [0, 1]).all():
            raise Wrong(WrongForm(f"one split, an array of {self.guests} 0s and 1s", x))
        if not met:
            raise Wrong(NeverCallsCost())
        self.notes.append((len(met), min(met), met.index(min(met)) + 1))
        return float(self.cost(x))

    def averages(self, found: Scored) -> Any:
        """Return the mean number of calls, the mean lowest cost met, and the call that met it."""
        return np.mean(self.notes[-len(found.scores) :], axis=0)  # the first runs are not scored
