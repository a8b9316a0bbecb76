"""Trace the samples of a rejection sampler back to the random numbers that proposed them.

That shows what the samples alone do not: which trials were lost, and how high each dart was.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mclib.check.findings import RuledOut
from mclib.check.result import Wrong
from mclib.check.runs import Draw, Rule, Runs
from mclib.check.watching import tapped
from mclib.inputs.arguments import Array


def _uniform(rng: np.random.Generator, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
    size = (np.broadcast(low, high).shape or None) if size is None else size
    return low + np.subtract(high, low) * rng.random(size)


def _exponential(rng: np.random.Generator, scale: Any = 1, size: Any = None) -> Any:
    size = (np.shape(scale) or None) if size is None else size
    return np.multiply(scale, rng.standard_exponential(size))


class Darts:
    """One call of a sampler: its `samples`, and the `numbers` that it drew, in order.

    Uniform and exponential numbers are recorded before they are shifted or scaled. `methods` names
    the generator's methods that were used, and `sizes` holds the size of each number's batch.
    """

    def __init__(self, draw: Draw, rng: np.random.Generator, n: int) -> None:
        batches = [np.empty(0)]
        self.methods: set[str] = set()

        def tap(method: str, values: Any) -> Any:
            self.methods.add(method)
            if np.asarray(values).dtype.kind == "f":
                batches.append(np.array(values, dtype=float).ravel())
            return values

        methods = {"uniform": _uniform, "exponential": _exponential}
        kind = type("Generator", (type(tapped(rng, tap)),), methods)
        self.samples = draw(kind(rng.bit_generator), n)
        self.numbers = np.concatenate(batches)
        sizes = [len(batch) for batch in batches]
        self.sizes = np.repeat(sizes, sizes)

    def exponentials(self) -> list[Array]:
        """Return the numbers as they are, and as the two ways to invert an exponential use them."""
        return [self.numbers, -np.log(self.numbers), -np.log1p(-self.numbers)]

    def heights(self, places: NDArray[np.intp]) -> list[Array]:
        """Return the numbers that may have decided the proposals at `places`, in several ways."""
        size = self.sizes[places]
        steps = [sign * step for step in (1, 2, size, size // 2) for sign in (1, -1)]
        near = [self.numbers.take(places + step, mode="clip") for step in steps]
        return near + [1 - u for u in near]


def find(values: Array, sources: list[Any], tolerance: float = 1e-11) -> NDArray[np.intp] | None:
    """Return the places of `values` in the first of `sources` that holds them all, if one does."""
    for source in sources:
        order = np.argsort(source)
        if len(order) >= len(values):
            places = order.take(np.searchsorted(source[order], values - tolerance), mode="clip")
            if np.all(abs(source[places] - values) <= tolerance):
                return places
    return None


def find_scaled(values: Array, sources: list[Array]) -> NDArray[np.intp] | None:
    """Do as `find` does, for positive `values` that have been multiplied by an unknown factor."""
    for source in sources:
        # The largest values have the most digits. Three of them agree on one factor only.
        factors = [np.log(value / source).round(9) for value in np.sort(values)[-3:]]
        shared = np.intersect1d(np.intersect1d(factors[0], factors[1]), factors[2])
        for i in np.flatnonzero(np.isin(factors[2], shared))[:3]:
            if (places := find(values * source[i] / values.max(), [source])) is not None:
                return places
    return None


def no_square(radius: float) -> Rule:
    """Fail points of a disc whose coordinates are uniform numbers, as those of darts are."""

    def rule(runs: Runs) -> None:
        runs.watched(runs.small)  # which stops a loop that never ends
        darts = Darts(runs.draw, runs.stream(), runs.small)
        u, (x, y) = darts.numbers, abs(darts.samples.T) / radius
        if np.hypot(x, y).max() <= 1 and find(np.r_[x, y], [abs(2 * u - 1), u]) is not None:
            raise Wrong(RuledOut("rejection from a square"))

    return rule
