"""Counts, numbers, choices and seeds."""

import math
import numbers
import pickle
from collections.abc import Collection, Hashable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.integer[Any] | np.random.SeedSequence | np.random.Generator | None

MAX_COUNT = 10**15
MAX_HELD = 2 * 10**8  # numbers in one returned array: 1.6 GB
MAX_DIMENSION = 10_000


def as_count(value: Any, name: str, *, least: int = 1, most: int = MAX_COUNT) -> int:
    """Return `value` as an int between `least` and `most`; 1e6 counts as a whole number."""
    number = as_number(value, name)
    if number != int(number) or number < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, but it is {value}.")
    if number > most:
        raise ValueError(f"{name} is {int(number):,}, but the limit is {most:,}. Ask for fewer.")
    return int(number)


def as_number(value: Any, name: str) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, but it is {_brief(value)}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, but it is {value}.")
    return float(value)


def as_positive(value: Any, name: str) -> float:
    """Return `value` as a finite float above zero."""
    number = as_number(value, name)
    if number <= 0:
        raise ValueError(f"{name} must be above 0, but it is {value}.")
    return number


def as_level(value: Any) -> float:
    """Return `value` as a confidence level, strictly between 0 and 1."""
    level = as_number(value, "level")
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95, but it is {value}.")
    return level


def as_array(value: Any, name: str) -> Array:
    """Return a list, tuple, array or Series of real numbers as a new float array."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf" or all(isinstance(v, numbers.Real) for v in array.flat):
            return array.astype(np.float64)
    except ValueError:  # rows of different lengths
        pass
    raise TypeError(f"{name} must be real numbers in rows of one length, not {_brief(value)}.")


def as_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}, but it is {_brief(value)}.")
    return value


def check_fits_in_memory(count: int, name: str = "n") -> None:
    """Refuse to return an array of more than `MAX_HELD` numbers."""
    if count > MAX_HELD:
        raise ValueError(
            f"{name} asks to hold {count:,} numbers in memory, but the limit is {MAX_HELD:,}. "
            "Draw them in several calls, or use mc.estimate, which keeps none of them."
        )


def as_generator(rng: Seed) -> np.random.Generator:
    """Return the generator that `rng` stands for. A Generator is returned as it is."""
    return rng if isinstance(rng, np.random.Generator) else np.random.default_rng(as_seed(rng))


def as_seed(rng: Seed) -> np.random.SeedSequence:
    """Return a root for streams. A Generator moves on, so that its next use differs."""
    if isinstance(rng, np.random.SeedSequence):
        return rng
    if isinstance(rng, np.random.Generator):
        return np.random.SeedSequence(rng.integers(2**32, size=4, dtype=np.uint32))
    if rng is None or (isinstance(rng, int | np.integer) and rng >= 0):
        return np.random.SeedSequence(None if rng is None else int(rng))
    error = ValueError if isinstance(rng, int | np.integer) else TypeError
    raise error(
        "rng must be None, an int of at least 0, a SeedSequence or a Generator, but it is "
        f"{_brief(rng)}. Try rng=1, or rng=np.random.default_rng(1)."
    )


def seed_label(rng: Seed) -> Hashable:
    """Return a label that is equal for seeds that give the same numbers, or None for no seed."""
    if isinstance(rng, np.random.Generator):
        bits: Any = rng.bit_generator
        state = pickle.dumps(bits.state)
        is_unused = state == pickle.dumps(type(bits)(bits.seed_seq).state)
        return seed_label(bits.seed_seq) if is_unused else state
    if isinstance(rng, np.random.SeedSequence):
        return str(rng.entropy), rng.spawn_key
    return None if rng is None else (str(rng), ())


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"a {type(value).__name__}"
