"""The entries of a dict of integrands, laid out as the rows of one array."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

MAX_ENTRIES = 1000  # their covariances take time and memory in proportion to the square


@dataclass(frozen=True)
class Layout:
    """The name and shape of each entry, in the order of the rows. A bare value has no entries."""

    entries: tuple[tuple[Hashable, tuple[int, ...]], ...] = ()
    order: tuple[Hashable, ...] = field(default=(), compare=False)  # as the user wrote them

    @classmethod
    def of(cls, shapes: Mapping[Hashable, tuple[int, ...]]) -> "Layout":
        """Return the layout of these entries, which does not depend on their order."""
        return cls(tuple(sorted(shapes.items(), key=lambda item: repr(item[0]))), tuple(shapes))

    @cached_property
    def names(self) -> list[str]:
        """What to call each row in a message, as in ['bins'][3]."""
        return [
            f"[{name!r}]" + (str(list(index)) if shape else "")
            for name, shape in self.entries
            for index in np.ndindex(shape)
        ] or [""]

    def arrange(self, rows: Sequence[Any]) -> Any:
        """Return one result for each row, in the form that the user's function had."""
        if not self.entries:
            return rows[0]
        arranged, start = {}, 0
        for name, shape in self.entries:
            block = np.array(rows[start : start + math.prod(shape)])
            arranged[name] = block.reshape(shape) if shape else rows[start]
            start += len(block)
        return {name: arranged[name] for name in self.order}

    def __str__(self) -> str:
        listed = ", ".join(f"{name!r} of shape {('m', *shape)}" for name, shape in self.entries)
        return f"a dict with {listed}".replace("('m'", "(m") if listed else "a bare value"


BARE = Layout()  # of a function that returns no dict
