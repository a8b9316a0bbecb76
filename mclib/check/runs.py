"""Call a random function many times, and go on for longer when the evidence is unclear."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mclib.check import findings, mistakes
from mclib.check.findings import Finding
from mclib.check.result import Cause, Rank, Wrong
from mclib.check.student import SEED
from mclib.check.watching import Listener, Record, count_lines, tapped, watch
from mclib.inputs.arguments import Array, Seed, as_seed

Draw: TypeAlias = Callable[[np.random.Generator, int], Array]
Rule: TypeAlias = Callable[["Runs"], None]

LINES = 4_000_000  # lines of Python that a first look may run: about two seconds
PATIENCE = 20  # seconds of processor time, for a function that is slow without any loop
DOUBT, CERTAINTY = 0.01, 1e-100  # a p-value between these gets a second look
MOST_RUNS, MOST_NUMBERS = 4000, 2**24  # of both looks together


class Evidence(NamedTuple):
    """One statistical test. It makes its `finding` if its p-value is below `level`.

    A test that allows for a small, harmless error also gives the p-value without that allowance.
    """

    finding: Finding
    p: float = 0.0
    level: float = 1.0
    strict_p: float = 1.0


class Runs:
    """Calls of a random function ``draw(rng, n) -> array``, each with a stream of its own.

    Cost is counted in lines of Python, not in seconds, so that a check does the same work and
    prints the same words on a busy machine as on an idle one. No call has n below `small`.
    """

    def __init__(self, draw: Draw, small: int, rng: Seed) -> None:
        self.draw, self.small, self.seed = draw, small, as_seed(SEED if rng is None else rng)
        self.started, self.slow = time.process_time(), False
        self.per_sample, self.per_call = 0.0, 1

    def stream(self) -> np.random.Generator:
        """Return a generator that is independent of all the earlier ones."""
        return np.random.default_rng(self.seed.spawn(1)[0])

    def twins(self) -> tuple[np.random.Generator, np.random.Generator]:
        """Return two new generators in the same state."""
        entropy = self.seed.spawn(1)[0].generate_state(4)
        return np.random.default_rng(entropy), np.random.default_rng(entropy)

    def watched(
        self,
        n: int,
        after_draw: Callable[[Record], None] = lambda _: None,
        listener: Listener | None = None,
    ) -> Record:
        """Make one call, and return all that it did."""
        record = Record()

        def tap(method: str, values: Any) -> Any:
            record.note(f"rng.{method}")
            record.draws.append((method, np.array(values)))
            record.numbers += record.draws[-1][1].size
            after_draw(record)
            return values

        rng = tapped(self.stream(), tap)
        return watch(lambda: self.draw(rng, n), record, listener)

    def measure(self, n: int, rules: Iterable[Rule] = ()) -> None:
        """Apply the exercise's rules, and find what a call costs, from sizes up to about `n`."""
        try:
            self._measure(n, rules)
        except Wrong as wrong:
            if self.small == n or not isinstance(
                wrong.finding, findings.Raised | findings.NotFinite
            ):
                raise
            self.small = n  # a right answer can break on a tiny run, as when it has no hit at all
            self._measure(n, rules)

    def _measure(self, n: int, rules: Iterable[Rule]) -> None:
        for rule in rules:
            rule(self)
        size = self.small
        self._lines(size)  # the first call pays for imports
        self.per_call = self._lines(size)
        while 4 * size <= n or size == self.small:
            before, size = self.per_call, 4 * size
            try:
                after = self._lines(size)
            except Wrong:
                if size <= n:
                    raise
                return  # the exercise may promise one n only
            self.per_call, growth = after, (after - before) / (0.75 * size)
            # A vectorised retry also adds lines, but not in proportion to n for long.
            self.per_sample = growth if growth >= 0.5 else 0.0
            if not self.per_sample or self.per_call > 50_000:
                return

    def _lines(self, n: int) -> int:
        rng = self.stream()
        return count_lines(lambda: self.draw(rng, n))

    def plan(self, n: int, runs: int, least_n: int, least_runs: int) -> tuple[int, int]:
        """Return the size and number of calls that we can afford, at most `n` and `runs`."""
        if not self.per_sample:
            return n, min(runs, max(least_runs, LINES // 4 // self.per_call))
        wanted = n * runs
        while n // 4 >= max(least_n, self.small) and self.per_sample * n * least_runs > LINES:
            n //= 4  # a square or a power of two stays one
        runs = min(runs, max(least_runs, int(LINES / (self.per_sample * n))))
        self.slow = n * runs < wanted
        return n, runs

    def repeatable(self, n: int) -> None:
        """Check that the same seed gives the same result."""
        first, second = (self.draw(rng, max(n, self.small)) for rng in self.twins())
        # Threads may add in another order, so the last digits need not repeat.
        if not np.allclose(first, second, rtol=1e-10, atol=1e-13 * np.abs(first).max()):
            raise Wrong(findings.IgnoresRng(), causes=[Cause(mistakes.IGNORES_RNG, Rank.GUESS)])

    def many(self, n: int, runs: int, least: int) -> Iterator[Array]:
        """Yield the results of `runs` calls, or no fewer than `least` if they take very long."""
        for done in range(runs):
            if done >= least and time.process_time() - self.started > PATIENCE:
                self.slow |= least > 0
                return
            yield self.draw(self.stream(), n)

    def settle(
        self,
        data: Array,
        n: int,
        tests: Callable[[Array], Iterable[Evidence]],
        certainty: float = CERTAINTY,
        most_runs: int = MOST_RUNS,
    ) -> tuple[Array, Finding | None]:
        """Test `data`, a row for each run. Return all the runs made, and the first finding.

        Unless the evidence is overwhelming or absent, take up to eight times as many runs, and let
        those decide. That catches smaller faults, and measures a fault well enough to name it.
        """
        first, doubt = _first_failure(tests(data))
        if first.p < certainty if first else not doubt:
            return data, first.finding if first else None
        # A line that works on whole arrays costs more, as in `plan`. Spend less still when the
        # verdict is beyond doubt, and only its cause is sought.
        cost = self.per_sample * n or self.per_call * (16 if first and first.p < 1e-12 else 4)
        room = min(8 * len(data), most_runs, MOST_NUMBERS // data[0].size) - len(data)
        data = np.array([*data, *self.many(n, min(room, int(4 * LINES / cost)), least=0)])
        first, _ = _first_failure(tests(data))
        return data, first.finding if first else None


def _first_failure(tests: Iterable[Evidence]) -> tuple[Evidence | None, bool]:
    """Return the first test that fails, and whether any before it left a doubt."""
    doubt = False
    for test in tests:
        if test.p < test.level:
            return test, doubt
        doubt |= min(test.p, test.strict_p) < DOUBT
    return None, doubt
