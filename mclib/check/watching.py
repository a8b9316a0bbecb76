"""Watch one call of a student's function: its cost, what it calls and what it draws."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeAlias

import numpy as np

from mclib.check import findings
from mclib.check.result import Wrong

# Is told the full name of each Python function that is called, and its arguments by name.
Listener: TypeAlias = Callable[[str, dict[str, Any]], None]

ENDLESS = 10_000_000  # lines in one small call, after which we give up
DRAWS = {name for name in dir(np.random.Generator) if name[0] != "_"} - {"bit_generator", "spawn"}


class Enough(BaseException):
    """Stops a call, even one that catches Exception."""


@dataclass
class Record:
    """What one call did.

    Attributes
    ----------
    result
        What it returned.
    lines : int
        How many lines of Python it ran. Unlike a time, that is the same on a busy machine.
    calls : dict
        How often it called each function, by full name, in order of first use. A method of the
        generator is named like "rng.normal".
    draws : list
        The name of the method and a copy of the values, for each draw from the generator.
    numbers : int
        How many values that makes.
    """

    result: Any = None
    lines: int = 0
    calls: dict[str, int] = field(default_factory=dict)
    draws: list[tuple[str, Any]] = field(default_factory=list)
    numbers: int = 0

    def note(self, name: str) -> None:
        """Count a call of a function."""
        self.calls[name] = self.calls.get(name, 0) + 1


def watch(
    call: Callable[[], Any], record: Record | None = None, listener: Listener | None = None
) -> Record:
    """Make the call, and return what it did. A loop that does not end is stopped."""
    record, lines = record or Record(), 0

    def on_line(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines > ENDLESS:
            raise Enough
        return on_line

    def on_call(frame: FrameType, event: str, _: Any) -> Any:
        module = frame.f_globals.get("__name__")
        if module == __name__:
            return None
        record.note(name := f"{module}.{frame.f_code.co_name}")
        if listener:
            listener(name, frame.f_locals)
        return on_line(frame, event, None)

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        record.result = call()
    except Enough:
        if lines > ENDLESS:
            raise Wrong(findings.Endless()) from None
        raise
    finally:
        sys.settrace(previous)
    record.lines = lines
    return record


def count_lines(call: Callable[[], Any]) -> int:
    """Make the call, and return how many lines of Python it ran."""
    return watch(call).lines


def tapped(rng: np.random.Generator, tap: Callable[[str, Any], Any]) -> np.random.Generator:
    """Return a generator on the stream of `rng`, whose every draw passes through `tap`.

    ``tap(method, values)`` returns the values to hand on. Spawned generators are tapped too.
    """

    def method(name: str) -> Callable[..., Any]:
        def draw(self: np.random.Generator, *args: Any, **options: Any) -> Any:
            # A plain generator, or a method that uses another would be counted twice.
            plain = np.random.Generator(self.bit_generator)
            return tap(name, getattr(plain, name)(*args, **options))

        return draw

    kind = type("Generator", (np.random.Generator,), {name: method(name) for name in DRAWS})
    generator: np.random.Generator = kind(rng.bit_generator)
    return generator
