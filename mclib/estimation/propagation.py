"""The delta method: how the errors of estimates pass through a function of them.

For small errors a function is nearly linear, so the error of f(a, b) is ∂f/∂a times the error of
a, plus ∂f/∂b times the error of b. Each error is kept as a vector of independent parts. The length
of the vector is the standard error, and the dot product of two vectors is their covariance.
"""

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias
from uuid import UUID, uuid4

import numpy as np

from mclib.inputs.arguments import Array

MAX_BEND = 0.4  # standard errors; up to here a 95% interval misses in under 7% of runs

SAME_SEED = (
    "Same seed: these estimates were made separately, but from the same random numbers. So they "
    "are not independent, and their covariance is unknown. Give each run its own seed. Or make "
    "both in one run, by returning a dict, or take both from one Chains."
)
NOT_LINEAR = (
    "Not linear: the function of the estimates bends too much within their error bars, or is not "
    "defined there, so the delta method does not hold. This happens to a denominator, or to the "
    "argument of a logarithm or a power, that could be 0. Use more points."
)
TOO_SMALL = (
    "Underflow: the result is below 1e-308, where floats lose their digits and then become 0. "
    "Work with logarithms: subtract them for a ratio, and use np.logaddexp for a sum."
)

# Each function is followed by its derivative with respect to each argument.
DERIVATIVES: dict[np.ufunc, tuple[Callable[..., Any], ...]] = {
    np.add: (lambda a, b: 1, lambda a, b: 1),
    np.subtract: (lambda a, b: 1, lambda a, b: -1),
    np.multiply: (lambda a, b: b, lambda a, b: a),
    np.divide: (lambda a, b: 1 / b, lambda a, b: -(a / b) / b),
    np.power: (lambda a, b: b * a ** (b - 1), lambda a, b: a**b * np.log(a)),
    np.hypot: (lambda a, b: a / np.hypot(a, b), lambda a, b: b / np.hypot(a, b)),
    np.arctan2: (lambda a, b: b / (a * a + b * b), lambda a, b: -a / (a * a + b * b)),
    np.logaddexp: (lambda a, b: 1 / (1 + np.exp(b - a)), lambda a, b: 1 / (1 + np.exp(a - b))),
    np.negative: (lambda a: -1,),
    np.square: (lambda a: 2 * a,),
    np.degrees: (lambda a: 180 / np.pi,),
    np.radians: (lambda a: np.pi / 180,),
    np.absolute: (lambda a: np.copysign(1, a),),
    np.sqrt: (lambda a: 0.5 / np.sqrt(a),),
    np.cbrt: (lambda a: np.cbrt(a) / (3 * a),),
    np.exp: (np.exp,),
    np.expm1: (np.exp,),
    np.log: (lambda a: 1 / a,),
    np.log2: (lambda a: 1 / (a * math.log(2)),),
    np.log10: (lambda a: 1 / (a * math.log(10)),),
    np.log1p: (lambda a: 1 / (1 + a),),
    np.sin: (np.cos,),
    np.cos: (lambda a: -np.sin(a),),
    np.tan: (lambda a: np.cos(a) ** -2,),
    np.arcsin: (lambda a: 1 / np.sqrt(1 - a * a),),
    np.arccos: (lambda a: -1 / np.sqrt(1 - a * a),),
    np.arctan: (lambda a: 1 / (1 + a * a),),
    np.sinh: (np.cosh,),
    np.cosh: (np.sinh,),
    np.tanh: (lambda a: np.cosh(a) ** -2,),
    np.arcsinh: (lambda a: 1 / np.hypot(a, 1),),
    np.arccosh: (lambda a: 1 / np.sqrt(a * a - 1),),
    np.arctanh: (lambda a: 1 / (1 - a * a),),
}


@dataclass(frozen=True)
class Source:
    """One run of `n` points. Runs are independent unless they share a `seed`, or a `mark`.

    The mark is a checksum, for draws that came without a seed.
    """

    n: int
    seed: Hashable = None
    mark: Hashable = None
    identity: UUID = field(default_factory=uuid4)  # unlike id(), it survives pickling


Error: TypeAlias = dict[Source, Array]  # the parts that come from each run


def propagate(
    f: np.ufunc, values: Sequence[float], errors: Sequence[Error]
) -> tuple[float, Error, tuple[str, ...]]:
    """Return f at `values`, its error, and any reasons to doubt it. An exact value has no parts."""
    at = np.array(values, dtype=np.float64)
    total: Error = {}
    with np.errstate(all="ignore"):  # a value or slope that is not finite becomes a reason
        slopes = [d(*at) if length(e) else 0.0 for d, e in zip(DERIVATIVES[f], errors, strict=True)]
        for slope, error in zip(slopes, errors, strict=True):
            for source, parts in error.items():
                total[source] = total.get(source, 0.0) + slope * parts
        value = float(f(*at))
        is_finite = math.isfinite(value + length(total))
        bends = not is_finite or _bends(f, at, np.array(slopes), errors, length(total))
    found = {
        SAME_SEED: _share_a_seed(total),
        NOT_LINEAR: bends,
        TOO_SMALL: _underflows(f, at, value),
    }
    return value, total, tuple(reason for reason, holds in found.items() if holds)


def length(error: Error) -> float:
    """Return the standard error."""
    return math.hypot(*(part for parts in error.values() for part in parts.tolist()))


def square_root(correlation: Array) -> Array:
    """Return a vector for each row, such that their dot products are the `correlation` matrix."""
    if len(correlation) == 1:
        return correlation
    variances, axes = np.linalg.eigh(correlation)
    # Rounding hides any variance below 1e-16, so never claim that one is smaller.
    return np.asarray(axes * np.sqrt(variances.clip(min=1e-16)))


def _share_a_seed(error: Error) -> bool:
    sources = [source for source, parts in error.items() if parts.any()]
    labels = [label for s in sources for label in (s.seed, s.mark) if label is not None]
    return len(set(labels)) < len(labels)


def _underflows(f: np.ufunc, at: Array, value: float) -> bool:
    # These functions are 0 only where an argument is.
    is_product = f in (np.exp, np.multiply, np.divide, np.power, np.square)
    return is_product and abs(value) < sys.float_info.min and bool(at.all())


def _bends(f: np.ufunc, at: Array, slopes: Array, errors: Sequence[Error], stderr: float) -> bool:
    # Walk round the ellipse two standard errors out, and compare f with its tangent.
    sources = {source: 0 * parts for error in errors for source, parts in error.items()}
    rows = [np.hstack([0, *(e.get(s, zero) for s, zero in sources.items())]) for e in errors]
    axes = np.linalg.qr(np.transpose(rows)).R.T
    angles = np.arange(16) * np.pi / 8
    moves = 2 * axes @ np.array([np.cos(angles), np.sin(angles)])[: axes.shape[1]]
    gaps = f(*(at[:, None] + moves)) - f(*at) - slopes @ moves
    rounding = 1e-14 * (abs(f(*at)) + np.abs(slopes) @ (np.abs(at) + np.abs(moves).max(axis=1)))
    return not np.abs(gaps).max() <= MAX_BEND * stderr + rounding
