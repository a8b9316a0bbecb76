"""Judge a function that makes a generator from a job's seed, experiment and block.

The streams must repeat in any process, and no two may meet. None of this starts a process.
"""

import math
import sys
import time
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise, product
from numbers import Number
from pkgutil import resolve_name
from typing import Any, TypeAlias
from unittest.mock import patch

import numpy as np

from mclib.check.findings import Finding, WrongForm
from mclib.check.result import Wrong
from mclib.check.student import LIBRARIES, SEED, Function
from mclib.check.watching import count_lines
from mclib.memory import peak_bytes

Job: TypeAlias = tuple[int, ...]

PARTS = ("seed", "experiment", "block")
LARGEST = 10**9
LONGEST = 10**12  # a job can draw this many numbers, in about an hour
FEWEST_BITS = 40  # with labels of this size, a million jobs probably hold a pair that agree
# What gives a different result in another process, or on another machine.
LOCAL = {
    "builtins.hash": "hash() of text",
    "builtins.id": "id()",
    "os.getpid": "the number of the process",
    "time.time": "the clock",
    "socket.gethostname": "the machine's name",
    "platform.node": "the machine's name",
}
WHOLE_LABEL = "Give NumPy all three whole numbers as its seed, and it will mix them safely."


class GrowingCost(Finding):
    """The work grows with the job's numbers."""

    def __str__(self) -> str:
        return "Your work grows with the job's numbers, so block 10⁹ is out of reach."


@dataclass
class Unrepeatable(Finding):
    """One job got two streams. `source` is what they depend on, if that is known."""

    job: Job
    source: str = ""

    def __str__(self) -> str:
        if self.source:
            return (
                f"Your stream depends on {self.source}, which differs from one process to the "
                f"next. So the job {self.job} could not be run again elsewhere."
            )
        return f"Two calls for the job {self.job} gave different streams."


@dataclass
class Overlap(Finding):
    """The stream of `first` runs into that of `second`, after `gap` numbers."""

    first: Job
    second: Job
    gap: int

    def __str__(self) -> str:
        if self.gap:
            return (
                f"From its draw number {self.gap + 1:,} on, the job {self.first} gets the very "
                f"numbers that the job {self.second} starts with."
            )
        return f"stream{self.first} and stream{self.second} give the same random numbers."


@dataclass
class FewLabels(Finding):
    """The jobs are mapped to too few seeds."""

    bits: int

    def __str__(self) -> str:
        return (
            f"The jobs of one study get seeds that differ in only about {self.bits} bits. That is "
            "too few to tell all the possible jobs apart."
        )


def judge_streams(fn: Function) -> str:
    """Fail ``fn(seed, experiment, block)`` unless each job has a repeatable stream of its own."""

    def make(job: Job) -> np.random.Generator:
        if not isinstance(rng := fn(*job), np.random.Generator):
            raise Wrong(WrongForm("a generator, such as default_rng returns", rng))
        return rng

    _repeats_anywhere(make, (5, 6, 7))
    _costs_little(make)
    jobs = list(dict.fromkeys(_likely_to_meet(make)))
    _never_meet(make, jobs)
    _has_many_labels(make)
    return "Every job tried has a stream of its own, and can repeat it."


def _repeats_anywhere(make: Function, job: Job) -> None:
    here = make(job).random()
    if make(job).random() != here:
        cause = "A job may be run again. Build a new generator from its three numbers alone."
        raise Wrong(Unrepeatable(job), causes=[cause])
    for name, source in LOCAL.items():
        with patch(name, partial(_as_elsewhere, resolve_name(name))):
            there = make(job).random()
        if there != here:
            raise Wrong(Unrepeatable(job, source), causes=[WHOLE_LABEL])


def _as_elsewhere(real: Function, *arguments: Any) -> Any:
    """Return what `real` might give in another process, though only to the student's own code."""

    def numeric(x: Any) -> bool:  # Python hashes numbers alike in every process
        return all(map(numeric, x)) if isinstance(x, tuple | frozenset) else isinstance(x, Number)

    value, caller = real(*arguments), sys._getframe(1).f_globals.get("__name__", "")
    if caller.partition(".")[0] in LIBRARIES or (real.__name__ == "hash" and numeric(arguments)):
        return value
    return value + ("2" if isinstance(value, str) else 1_000_003)


def _costs_little(make: Function) -> None:
    for size in (2**k for k in range(19)):  # small jobs first, or the check itself would hang
        trial, started = partial(make, (size, size, size)), time.process_time()
        lines = count_lines(trial)
        # Some jumps loop in compiled code, where only the clock can see them.
        if lines > 3000 or time.process_time() - started > 1 or peak_bytes(trial) > 200_000:
            cause = "Build this job's stream directly, without going through the earlier ones."
            raise Wrong(GrowingCost(), causes=[cause])


def _label(rng: np.random.Generator) -> list[int]:
    """Return the whole numbers that seeded a generator, or none if it has moved on since."""
    bits: Any = rng.bit_generator
    seed = bits.seed_seq
    if seed is None or (type(bits)(seed).random_raw(2) != deepcopy(bits).random_raw(2)).any():
        return []
    return [int(x) for x in (*np.ravel(np.array(seed.entropy, dtype=object)), *seed.spawn_key)]


def _likely_to_meet(make: Function) -> Iterator[Job]:
    def job(part: int, value: int) -> Job:
        return tuple(value if i == part else 0 for i in range(3))

    yield from product([0, 1, 2, 11], repeat=3)
    # Numbers that are packed into one collide where a part outgrows its place.
    for value in sorted([10**k for k in range(1, 10)] + [2**k for k in range(2, 30)]):
        yield from (job(part, value) for part in range(3))
    # If a label is a i + b j + ..., then i = b and j = a collide, whatever the multipliers.
    labels = [_label(make(job(part, 1))) for part in (-1, 0, 1, 2)]
    for origin, *moved in zip(*labels, strict=False):
        for (i, a), (j, b) in combinations(enumerate(abs(x - origin) for x in moved), 2):
            if a and b and max(a, b) <= LARGEST * (common := math.gcd(a, b)):
                yield from (job(i, b // common), job(j, a // common))


def _never_meet(make: Function, jobs: list[Job]) -> None:
    together = {job: make(job) for job in jobs}  # all alive at once, as on one busy worker
    places = sorted((place, job) for job in jobs if (place := _place(together[job])))
    _start_apart(make, {job: rng.random(32).tolist() for job, rng in together.items()})
    for ((cycle, at), job), ((next_cycle, next_at), other) in pairwise(places):
        if cycle == next_cycle and next_at - at < LONGEST:
            _fail(job, other, next_at - at)


def _start_apart(make: Function, starts: dict[Job, list[float]]) -> None:
    """Require each job to repeat its first few numbers, and to share none of them."""
    owners: dict[float, tuple[Job, int]] = {}
    for job, start in starts.items():
        if make(job).random(32).tolist() != start:
            cause = "Do jobs share one generator? Build a new one each time, and keep nothing."
            raise Wrong(Unrepeatable(job), causes=[cause])
        for i, u in enumerate(start):
            if u in owners:
                other, j = owners[u]
                _fail(*((other, job) if j >= i else (job, other)), abs(j - i))
        owners.update((u, (job, i)) for i, u in enumerate(start))


def _place(rng: np.random.Generator) -> tuple[int, int] | None:
    """Return which sequence a generator follows and how far along it is, if that can be found."""
    bits: Any = deepcopy(rng.bit_generator)
    state = bits.state["state"]
    if isinstance(bits, np.random.Philox):  # each count makes four numbers
        key, count = (int.from_bytes(state[x].tobytes(), "little") for x in ("key", "counter"))
        return key, 4 * count
    if not isinstance(bits, np.random.PCG64 | np.random.PCG64DXSM):
        return None
    # In a congruential generator, 2^k steps flip bit k of the state and keep the bits below it.
    origin: Any = {**bits.state, "state": {**state, "state": 0}}
    bits.state, steps = origin, 0
    for k in range(128):
        if (bits.state["state"]["state"] ^ state["state"]) & 2**k:
            bits.advance(2**k)
            steps += 2**k
    return state["inc"], steps


def _fail(first: Job, second: Job, gap: int) -> None:
    parts = [name for name, a, b in zip(PARTS, first, second, strict=True) if a != b]
    if gap:
        cause = (
            "Both jobs read one stream, from different starting points, so a long job runs into "
            f"the numbers of the next. {WHOLE_LABEL}"
        )
    elif len(parts) == 1:
        cause = (
            f"They differ only in the {parts[0]}. Is it left out, or lost in a product or a "
            "remainder? All three numbers must go into the stream."
        )
    else:
        cause = (
            "Work out the seed that you give NumPy for each of these two jobs. If you add the "
            "job's numbers, or join their digits, two jobs can end up with one seed. Keep the "
            f"three numbers apart, and in order. {WHOLE_LABEL}"
        )
    raise Wrong(Overlap(first, second, gap), causes=[cause])


def _has_many_labels(make: Function) -> None:
    """Measure how much the label varies, since a search for a collision would take too long."""
    jobs = np.random.default_rng(SEED).integers(LARGEST, size=(32, 2)).tolist()
    labels = [_label(make((5, *job))) for job in jobs]
    if all(labels) and len(set(map(len, labels))) == 1:
        bits = sum((max(part) - min(part)).bit_length() for part in zip(*labels, strict=True))
        if bits <= FEWEST_BITS:
            cause = "In a large study, some jobs will share a stream."
            if bits < 12:
                cause = "Do you number the jobs as they arrive? They can start in any order."
            raise Wrong(FewLabels(bits), causes=[f"{cause} {WHOLE_LABEL}"])
