"""An estimate: a value, its error bar, and any reasons to doubt that error bar."""

import math
import numbers
import textwrap
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from statistics import NormalDist
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from mclib.estimation.propagation import DERIVATIVES, Error, Source, length, propagate
from mclib.inputs.advice import warn
from mclib.inputs.arguments import as_level

E = TypeVar("E", bound="Estimate")
UNRELIABLE = " (unreliable)"


class ReliabilityWarning(UserWarning):
    """The error bar of an estimate cannot be trusted. The message says why."""


def _operator(f: np.ufunc, *, reflected: bool = False) -> Callable[["Estimate", Any], "Estimate"]:
    def method(self: "Estimate", other: Any) -> Any:
        if not isinstance(other, Estimate | numbers.Real):
            return NotImplemented  # an array then applies the operator to each of its elements
        return derive(f, other, self) if reflected else derive(f, self, other)

    return method


@dataclass(frozen=True, repr=False)
class Estimate:
    """A Monte Carlo estimate. It prints as the value ± one standard error.

    Arithmetic, and NumPy functions such as ``np.log``, give an estimate again, by the delta
    method. Covariances are allowed for, and warnings carry over.

    Attributes
    ----------
    value : float
        The estimate; ``float(e)`` gives it too.
    stderr : float
        Its standard error.
    n : int
        How many points were spent, those of any pilot included.
    warnings : tuple of str
        Reasons not to trust the error bar. Empty for a reliable estimate.
    dof : float
        Degrees of freedom of the standard error, for Student's t.
    method : str
        The method of integration, if a pilot chose it, and otherwise empty. It is printed too.

    Examples
    --------
    >>> e = mc.Estimate(3.14159, 0.00164, n=1_000_000)
    >>> e
    3.1416 ± 0.0016
    >>> print("{:.4f} to {:.4f}".format(*e.interval()))
    3.1384 to 3.1448
    >>> print(e / 4, np.log(e), e - e, sep=", ")
    0.78540 ± 0.00041, 1.14473 ± 0.00052, 0 ± 0
    """

    value: float
    stderr: float
    n: int
    warnings: tuple[str, ...] = ()
    dof: float = math.inf
    method = ""  # not a field, for the same reason as _error

    @cached_property
    def _error(self) -> Error:
        # Not a field, so that estimates compare, and turn into dicts, by their numbers alone.
        # One that was made by hand is independent of every other.
        return {Source(self.n): np.array([self.stderr], dtype=np.float64)}

    @property
    def reliable(self) -> bool:
        """Whether the sample passed every check on its error bar."""
        return not self.warnings

    def half_width(self, level: float = 0.95) -> float:
        """Return half the width of the interval of confidence `level`."""
        level = as_level(level)
        if self.dof == math.inf:
            return NormalDist().inv_cdf((1 + level) / 2) * self.stderr
        from scipy.special import stdtrit  # slow to import

        return float(stdtrit(self.dof, (1 + level) / 2)) * self.stderr

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return an interval that holds the true value in a share `level` of runs."""
        half_width = self.half_width(level)
        return self.value - half_width, self.value + half_width

    def from_source(self, source: Source, direction: ArrayLike | None = None) -> Self:
        """Return a copy that is known to come from the run `source`.

        The correlation of two estimates of one run is the cosine between their directions.
        """
        parts = [1.0] if direction is None else np.asarray(direction).tolist()
        parts = parts if any(parts) else [1.0] * len(parts)
        size = math.hypot(*parts)
        error = np.array([part / size * self.stderr for part in parts])
        return _with_error(replace(self), {source: error})

    def doubted(self, *reasons: str) -> Self:
        """Return this estimate with more reasons not to trust it."""
        if not reasons:
            return self
        doubted = _with_error(replace(self, warnings=(*self.warnings, *reasons)), self._error)
        return doubted.made_by(self.method)

    def made_by(self, method: str) -> Self:
        """Return this estimate, marked as the work of a `method` that a pilot chose."""
        if not method:
            return self
        marked = copy(self)
        vars(marked)["method"] = method
        return marked

    __add__, __radd__ = _operator(np.add), _operator(np.add, reflected=True)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, reflected=True)
    __mul__, __rmul__ = _operator(np.multiply), _operator(np.multiply, reflected=True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, reflected=True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, reflected=True)

    def __array_ufunc__(self, f: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        # NumPy hands over any call such as np.log(e), or array * e.
        arrays = [np.array(x, dtype=object) for x in operands]
        if f in DERIVATIVES and method == "__call__" and not options:
            return np.frompyfunc(partial(derive, f), f.nin, 1)(*arrays)
        try:
            return getattr(f, method)(*arrays, **options)
        except TypeError as error:
            known = ", ".join(g.__name__ for g in DERIVATIVES)
            error.add_note(f"For a plain number, use .value. An estimate passes through {known}.")
            raise

    def __neg__(self) -> "Estimate":
        return derive(np.negative, self)

    def __pos__(self) -> "Estimate":
        return self

    def __abs__(self) -> "Estimate":
        return derive(np.absolute, self)

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        if not spec:
            return repr(self)
        return f"{self.value:{spec}} ± {self.stderr:{spec}}" + self._mark()

    def __repr__(self) -> str:
        by = f" by {self.method}" if self.method else ""
        return plus_minus(self.value, self.stderr) + by + explain(self.warnings)

    def brief(self) -> str:
        """Return the estimate on one line, without the reasons for any warning."""
        return plus_minus(self.value, self.stderr) + self._mark()

    def _mark(self) -> str:
        return "" if self.reliable else UNRELIABLE


# On an array of estimates, np.log looks for a method .log, and likewise for each other function.
for _f in DERIVATIVES:
    setattr(Estimate, _f.__name__, lambda *operands, f=_f: derive(f, *operands))


def derive(f: np.ufunc, *operands: Any) -> Estimate:
    """Return f of some estimates and exact numbers. Only new reasons for doubt are announced."""
    estimates = [e for e in operands if isinstance(e, Estimate)]
    errors = [e._error if isinstance(e, Estimate) else {} for e in operands]
    value, error, found = propagate(f, [float(x) for x in operands], errors)
    stderr = length(error) if np.isfinite(value + length(error)) else math.inf
    inherited = dict.fromkeys(reason for e in estimates for reason in e.warnings)
    new = tuple(reason for reason in found if reason not in inherited)
    announce(new)
    n = sum(source.n for source in error)
    dof = min((e.dof for e in estimates if e.stderr), default=math.inf)  # the cautious choice
    return _with_error(Estimate(value, stderr, n, (*inherited, *new), dof), error)


def _with_error(e: E, error: Error) -> E:
    vars(e)["_error"] = error
    return e


def plus_minus(value: float, stderr: float) -> str:
    """Write the error to two digits, and the value to the same decimal place."""
    if stderr == 0 or not math.isfinite(stderr + value):
        return f"{value:.15g} ± {stderr:g}"
    place = _exponent(stderr) - 1
    power = _exponent(max(abs(value), stderr))
    if place <= 0 and power >= -4:
        return f"{value:z.{-place}f} ± {stderr:.{-place}f}"
    if place > 0 and power < 7:
        return f"{round(value, -place):z.0f} ± {round(stderr, -place):.0f}"
    v, s = (Decimal(float(x)).scaleb(-power) for x in (value, stderr))  # 10.0**power can underflow
    return f"({v:z.{power - place}f} ± {s:.{power - place}f})e{power:+03d}"


def _exponent(x: float) -> int:
    return int(f"{x:.1e}".split("e")[1])


def explain(reasons: tuple[str, ...]) -> str:
    """Return what to print after a result: a mark and each of `reasons`, or nothing."""
    items = [textwrap.fill(r, 88, initial_indent="  - ", subsequent_indent="    ") for r in reasons]
    return "\n".join([UNRELIABLE, *items]) if reasons else ""


def announce(reasons: tuple[str, ...]) -> None:
    """Issue one `ReliabilityWarning` for all of `reasons`, if there are any."""
    if reasons:
        warn(" ".join(reasons), ReliabilityWarning)


def announce_each(estimates: list[Estimate], names: list[str]) -> None:
    """Issue one `ReliabilityWarning` for the entries of a dict, with the first one's reasons."""
    doubted = [(name, e) for name, e in zip(names, estimates, strict=True) if e.warnings]
    if doubted:
        (name, first), others = doubted[0], [name for name, _ in doubted[1:]]
        listed = ", ".join(others[:5]) + f" and {len(others) - 5} more" * (len(others) > 5)
        also = [f"Also unreliable, each with its own .warnings: {listed}."] * bool(others)
        announce((*[f"Entry {name}:"] * bool(name), *first.warnings, *also))
