"""Tell whether an estimator's terms are bounded, although only their summary can be seen."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from mclib.check import findings
from mclib.check.result import Wrong
from mclib.check.runs import Evidence, Runs
from mclib.inputs.arguments import Array

NEAR, NEARER = 1e-6, 1e-12


def outlier_test(values: Array, errors: Array, n: int, target: float) -> Iterator[Evidence]:
    """Fail runs of which one reports ten times the usual variance, and ten times the target.

    Terms in a range of width M have a sample variance of about M²/4 at most. So there can be no
    false alarm if M is below 6 √target. Beyond that, one term would have to be 3 √(n target) out.
    """
    squares = n * errors**2
    if squares.max() > 10 * max(usual := np.median(squares), target):
        yield Evidence(findings.HugeTerms(squares.max(), usual, values))


def growth_near_the_ends(runs: Runs, n: int, target: float) -> findings.Unbounded | None:
    """Bring some uniform numbers ever nearer to their limits, where bounded terms level off.

    This sees terms that grow too slowly for any run to stand out.
    """
    with contextlib.suppress(Wrong):  # a right answer may overflow out there
        near, nearer = (
            n * runs.draw(_Extreme(rng.bit_generator, gap), n)[1] ** 2
            for rng, gap in zip(runs.twins(), (NEAR, NEARER), strict=True)
        )
        if nearer > 4 * max(near, target):
            return findings.Unbounded(near, nearer)
    return None


class _Extreme(np.random.Generator):
    """A generator that puts a tenth of its uniform numbers within `gap` of each end."""

    def __init__(self, bit_generator: np.random.BitGenerator, gap: float = NEAR) -> None:
        super().__init__(bit_generator)
        self.gap = gap

    def random(self, *args: Any, **options: Any) -> Any:
        u = np.asarray(super().random(*args, **options), dtype=float)
        edge = np.minimum(u, 1 - u)
        moved = self.gap * (1 - 5 * edge)
        return np.where(edge > 0.1, u, np.where(u < 0.5, moved, 1 - moved))[()]

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        shape = np.broadcast(low, high).shape if size is None else size
        return low + np.subtract(high, low) * self.random(shape)
