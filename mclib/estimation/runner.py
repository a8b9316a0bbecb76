"""What every run shares: its budget, random streams, workers, progress and stopping rule."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import count, tee
from typing import Any, TypeVar

import numpy as np

from mclib.estimation.diagnostics import IGNORES_RNG
from mclib.estimation.outcome import Outcome
from mclib.estimation.progress import Progress
from mclib.estimation.propagation import Source
from mclib.estimation.result import Estimate, announce_each
from mclib.estimation.workers import Workers
from mclib.inputs.arguments import Array, Seed, as_count, as_positive, as_seed, seed_label

T = TypeVar("T")

BATCH = 2**14  # points handled at once: their arrays stay in the processor's cache
FLOOR = 2**12  # no run stops at a tolerance on fewer points
FLAT_FLOOR = 2**20  # nor on fewer than these if its terms never varied: it may have been lucky


class Run:
    """One call of an estimator, with the options of `mclib.estimate`."""

    def __init__(
        self,
        n: Any,
        rng: Seed = None,
        rtol: float | None = None,
        atol: float | None = None,
        workers: Any = 1,
        progress: bool | None = None,
    ) -> None:
        self.n = as_count(n, "n")
        self.rtol = 0.0 if rtol is None else as_positive(rtol, "rtol")
        self.atol = 0.0 if atol is None else as_positive(atol, "atol")
        self.has_tolerance = rtol is not None or atol is not None
        self.workers = Workers(workers)
        self.progress = Progress(self.n, progress)
        self.label = seed_label(rng)
        self.seed = as_seed(rng)
        self.streams = count()
        self.spent = 0
        self.used_rng = False
        self.chosen = ""  # the method, if a pilot chose it
        self.doubts: list[str] = []  # reasons for a warning that do not keep the run going
        self.hints: list[str] = []  # further advice, for an estimate that turns out unreliable

    @property
    def left(self) -> int:
        """How many points may still be spent."""
        return self.n - self.spent

    def spend(self, points: int) -> None:
        """Charge `points` to the budget."""
        self.spent += points
        self.progress.advance(points)

    def pilot(self, points: int) -> np.random.Generator:
        """Charge a pilot of `points` to the budget, and return a stream for it."""
        self.spend(points)
        return _stream(self.seed, next(self.streams))

    def blocks(
        self,
        job: Callable[[np.random.Generator, int], T],
        sizes: Iterable[int],
        cost: int = 1,
        trial: Callable[[np.random.Generator], Array] | None = None,
    ) -> Generator[T, None, None]:
        """Yield ``job(rng, size)`` for each size, in order, charging `cost` points a term.

        Block i always gets stream i, so the results do not depend on who computes them.
        `trial` makes a few terms, on which other processes must agree with this one.
        """
        seed = self.seed

        def block(index: int, size: int) -> tuple[T, bool]:
            # Freeing one large array teaches the C library to keep memory that is freed. Without
            # this, Linux takes it back after every batch, and a run can be three times as slow.
            np.empty(2**21)
            rng = _stream(seed, index)
            start = _position(rng)
            return job(rng, size), _position(rng) != start

        to_send, to_charge = tee(sizes)
        tasks = ((next(self.streams), size) for size in to_send)
        check = None if trial is None else lambda: trial(_stream(seed, 0))
        with closing(self.workers.map(block, tasks, check)) as results:
            for (result, used_rng), size in zip(results, to_charge, strict=True):
                self.used_rng |= used_rng
                self.spend(size * cost)
                yield result

    def finish(self, outcomes: Generator[Outcome, None, None]) -> Any:
        """Return the estimates of the first outcome that meets the tolerance, or else the last."""
        try:
            for outcome in outcomes:
                if all(map(self.may_stop, outcome.estimates)):
                    break
        except BaseException:  # Ctrl-C too
            self.workers.abort()
            raise
        finally:
            outcomes.close()
            self.progress.close()
        source = Source(self.spent, self.label)
        rows = zip(outcome.estimates, outcome.directions, outcome.doubts, strict=True)
        estimates = [
            e.doubted(*doubts, *self._doubts(e)).from_source(source, direction).made_by(self.chosen)
            for e, direction, doubts in rows
        ]
        announce_each(estimates, outcome.layout.names)
        return outcome.layout.arrange(estimates)

    def _doubts(self, e: Estimate) -> Iterator[str]:
        yield from self.hints * (not e.reliable) + self.doubts + self.workers.doubts
        if 0 < e.stderr < np.inf and not self.used_rng:
            yield IGNORES_RNG
        if self.has_tolerance and e.half_width() > self._goal(e):
            yield self._shortfall(e)

    def _goal(self, e: Estimate) -> float:
        return max(self.atol, self.rtol * abs(e.value))

    def may_stop(self, e: Estimate) -> bool:
        """Return whether `e` is reliable and meets the tolerance."""
        floor = FLOOR if e.stderr > 0 else FLAT_FLOOR
        trusted = self.has_tolerance and e.reliable and e.n >= floor
        return trusted and e.half_width() <= self._goal(e)

    def _shortfall(self, e: Estimate) -> str:
        could_be_zero = not self.atol and abs(e.value) <= 2 * e.half_width()
        return (
            f"Tolerance not met: after {e.n:,} points the 95% half-width is {e.half_width():.2g}, "
            f"and you asked for {self._goal(e):.2g}. "
            + (
                "The answer may be 0, where no rtol can be met: give atol."
                if could_be_zero
                else "Raise n, loosen the tolerance, or use a method with less variance."
            )
        )


def _stream(seed: np.random.SeedSequence, index: int) -> np.random.Generator:
    # The child that seed.spawn would make, but the caller's seed is left as it was.
    child = np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, index))
    return np.random.Generator(np.random.SFC64(child))  # NumPy's fastest generator


def _position(rng: np.random.Generator) -> tuple[bytes, int]:
    bits: Any = rng.bit_generator  # SciPy's Sobol engine spawns from it, and draws nothing
    return bits.state["state"]["state"].tobytes(), bits.seed_seq.n_children_spawned


def pieces(total: int, size: int) -> Iterator[int]:
    """Split `total` into pieces of `size`, with what is left over as the last."""
    return (min(size, total - start) for start in range(0, total, size))


def batch_size(dim: int) -> int:
    """Return how many points of `dim` coordinates to handle at once: a power of two."""
    return min(4 * BATCH, max(2**18 >> (dim - 1).bit_length(), 64))
