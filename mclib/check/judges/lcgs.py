"""Judge the cost of a jump along an LCG's sequence, and the choice of a multiplier."""

import math
from dataclasses import dataclass
from functools import partial

from mclib.check.findings import Finding, WrongForm
from mclib.check.result import Wrong
from mclib.check.student import Function, as_numbers
from mclib.check.watching import count_lines
from mclib.memory import peak_bytes


@dataclass
class SlowJump(Finding):
    """A jump of k steps runs too many `lines` of Python."""

    k: int
    lines: int

    def __str__(self) -> str:
        return (
            f"The states are right, but a jump of {self.k:,} steps runs {self.lines:,} lines of "
            "Python. The work grows too fast with k to reach 10¹⁸."
        )


@dataclass
class BulkyJump(Finding):
    """A jump of k steps holds too many bytes, `size`, at once."""

    k: int
    size: int

    def __str__(self) -> str:
        return (
            "The states are right, but your numbers or arrays grow with k, and at 10¹⁸ they would "
            "fill any memory."
        )


@dataclass
class ShortPeriod(Finding):
    """A multiplier comes back to its first state too soon."""

    a: int
    period: int
    full: int

    def __str__(self) -> str:
        return (
            f"The multiplier {self.a} has a period of {self.period}, and it should be {self.full}."
        )


@dataclass
class WideGap(Finding):
    """The planes of `h` are too far apart."""

    a: int
    h: tuple[int, int, int]
    target: float

    def __str__(self) -> str:
        return (
            f"The multiplier {self.a} has the full period, but the planes of h = {self.h} are "
            f"{1 / math.hypot(*self.h):.5f} apart, and the gap must be below {self.target}."
        )


def require_cheap(jump: Function) -> None:
    """Fail ``jump(k)`` if its work or its memory grows quickly with k."""
    for k in (2**16 - 1, 2**28 - 1):  # the second is safe to try if the first was cheap
        if (lines := count_lines(partial(jump, k))) > 20_000:
            raise Wrong(SlowJump(k, lines))
        if (size := peak_bytes(partial(jump, k))) > 200_000:
            raise Wrong(BulkyJump(k, size))


def judge_multiplier(fn: Function, m: int, target: float) -> str:
    """Fail ``fn()`` unless it has the full period modulo the prime m, and gaps below `target`."""
    wanted = f"one whole number from 2 to {m - 1}"
    given = as_numbers(fn(), wanted)
    if given.size != 1 or given.item() not in range(2, m):
        raise Wrong(WrongForm(wanted, given.tolist()))
    a = int(given.item())
    if (period := len({pow(a, i, m) for i in range(m - 1)})) < m - 1:
        raise Wrong(ShortPeriod(a, period, m - 1))
    h = _shortest(a, m)
    if (gap := 1 / math.hypot(*h)) >= target:
        raise Wrong(WideGap(a, h, target))
    return f"The period is full, and the widest gap is {gap:.4f}, against a target of {target}."


def _shortest(a: int, m: int) -> tuple[int, int, int]:
    """Return the h of the planes that hold all the triples and are farthest apart."""
    most = math.ceil((math.sqrt(2) * m) ** (1 / 3))  # no lattice of m points needs a longer h
    pairs = [(i, j) for i in range(-most, most + 1) for j in range(most + 1) if i or j]
    families = [((m // 2 - i * a - j * a * a) % m - m // 2, i, j) for i, j in pairs]
    return min(families, key=lambda h: math.hypot(*h))
