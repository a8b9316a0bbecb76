"""Turn what a user's function returned into floats, or say what is wrong with it.

`name` is what a message calls the function. The caller, who knows what the function is for,
supplies the `advice`.
"""

import math
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array, as_array, as_count
from mclib.inputs.layout import BARE, MAX_ENTRIES, Layout
from mclib.inputs.terms import Notes, Terms

Kind: TypeAlias = Literal["finite", "density", "log density", "any"]

COMBINE = "If it works on coordinates, combine them, as in x.sum(axis=1)."
SEVERAL = (
    'For several results from the same points, return a dict, such as {"mass": a, "bins": b}. '
    "An entry of shape (m, k) gives k results."
)
AVOID = "Check the limits, or handle such points with np.where."
OVERFLOW = (
    "Far out, one factor may overflow while another vanishes. Join them in one exponential, "
    "as exp(x - x*x) for exp(x) * exp(-x*x), or end the range where the function has died away."
)
_RULES = {
    "finite": "It must be finite at every point that can be drawn",
    "density": "A density must be finite and never negative",
    "log density": "A logarithm must be a number, or -np.inf for the log of 0",
}


def as_values(result: Any, m: int, name: str, advice: str = COMBINE) -> Array:
    """Return what a function gave for m points as m floats."""
    return _one_row(_as_numbers(result, name), m, name, advice)


def as_terms(result: Any, m: int, name: str, advice: str = COMBINE) -> Terms:
    """Return what a function gave for m points, which may be a dict, as terms."""
    if isinstance(result, Mapping):
        layout, values, events = _dict_rows(result, m, name)
    else:
        numbers = _as_numbers(result, name)
        layout, events = BARE, (numbers.dtype.kind == "b",)
        values = _one_row(numbers, m, name, advice)[None]
    faint = tuple([not event and _is_faint(values[i]) for i, event in enumerate(events)])
    return Terms(values, Notes(layout, events, faint))


def shape_error(name: str, shape: tuple[int, ...], m: int, advice: str) -> Exception:
    """Return the error for a result that has not one number for each of m points."""
    return ValueError(
        f"{name} returned shape {shape} for {m} points, but must return one number for each: "
        f"shape ({m},). {advice}"
    )


def check_values(values: Array, x: Array, name: str, kind: Kind, advice: str = AVOID) -> None:
    """Refuse a value that `kind` does not allow, and name the point of x that gave it."""
    if kind == "any":
        return
    allowed = values < np.inf if kind == "log density" else np.isfinite(values)
    if kind == "density":
        allowed &= values >= 0
    if not allowed.all():
        i = np.argmin(allowed)
        raise ValueError(
            f"{name} returned {values[i]} at x = {point(x[i])}. {_RULES[kind]}. {advice}"
        )


def point(x: Array) -> str:
    """Write a point for an error message."""
    text = ", ".join(f"{value:.10g}" for value in np.ravel(x)[:12]) + ", ..." * (np.size(x) > 12)
    return f"[{text}]" if np.ndim(x) else text


def _as_numbers(result: Any, name: str) -> NDArray[Any]:
    if type(result) is np.ndarray and result.dtype.kind in "bf":  # as it nearly always is
        return result
    if result is None:
        raise TypeError(f"{name} returned None. Is a return statement missing?")
    if isinstance(result, np.ma.MaskedArray):
        result = np.ma.filled(result * 1.0, np.nan)
    values = np.asarray(result)
    if values.dtype.kind == "O":
        with suppress(ValueError):  # rows of different lengths are refused below
            values = np.array(values.tolist())
    if values.dtype.kind == "c":
        raise TypeError(
            f"{name} returned complex values ({values.dtype}). "
            "Treat the real and imaginary parts separately."
        )
    if values.dtype.kind not in "biuf":
        return as_array(values, f"What {name} returns (here of type {values.dtype})")
    return values


def _one_row(values: NDArray[Any], m: int, name: str, advice: str) -> Array:
    if values.shape not in ((m,), (m, 1)) and not m == values.size == 1:  # SciPy drops an axis of 1
        raise shape_error(name, values.shape, m, advice)
    return values.reshape(m).astype(np.float64, copy=False)


def _dict_rows(
    result: Mapping[Any, Any], m: int, name: str
) -> tuple[Layout, Array, tuple[bool, ...]]:
    entries = {key: _as_numbers(value, f"{name}[{key!r}]") for key, value in result.items()}
    is_batch = m == 1 or any(value.ndim for value in entries.values())
    for key, value in entries.items():
        if value.ndim == 0 and is_batch:  # a constant beside the others, as in {"volume": 1}
            entries[key] = np.full(m, value)
        elif value.shape[:1] != (m,):
            advice = f"For k results in one entry, give it shape ({m}, k)."
            raise shape_error(f"{name}[{key!r}]", value.shape, m, advice)
    layout = Layout.of({key: value.shape[1:] for key, value in entries.items()})
    count = sum(math.prod(shape) for _, shape in layout.entries)
    as_count(count, f"The number of results in the dict from {name}", most=MAX_ENTRIES)
    rows = [row for key, _ in layout.entries for row in entries[key].reshape(m, -1).T]
    return layout, np.array(rows, dtype=np.float64), tuple(row.dtype.kind == "b" for row in rows)


def _is_faint(row: Array) -> bool:
    tiny = sys.float_info.min
    return bool(abs(row[0]) < tiny and row.max() < tiny and row.min() > -tiny)
