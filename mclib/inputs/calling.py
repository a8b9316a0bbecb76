"""The ways in which a function may want its points: all at once or singly, whole or unpacked."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.values import OVERFLOW, point

Function: TypeAlias = Callable[..., Any]

# What a function raises when a check gives it points of a kind that it was not written for.
CANNOT_CHECK = (TypeError, ValueError, LookupError, AttributeError, ArithmeticError)


@dataclass(frozen=True)
class Call:
    """One way to call `f`: on a batch `at_once` or in a loop, and on whole points or unpacked."""

    f: Function
    args: tuple[Any, ...]
    name: str
    at_once: bool
    unpack: bool

    def __call__(self, x: Array) -> Any:
        """Return what f gives for the batch x, which it may overwrite."""
        if not self.at_once:
            return self._stack(self.each(x))
        return self.f(*x.T, *self.args) if self.unpack else self.f(x, *self.args)

    def each(self, x: Array) -> list[Any]:
        """Return what f gives for each point in turn."""
        exact = x.dtype.kind in "iu" and (self.unpack or x.ndim == 1)
        return [self._at(p) for p in (x.tolist() if exact else x)]  # Python's ints never overflow

    def _at(self, p: Any) -> Any:
        try:
            return self.f(*p, *self.args) if self.unpack else self.f(p, *self.args)
        except OverflowError as error:
            error.add_note(f"{self.name} overflowed at x = {point(p)}. {OVERFLOW}")
            raise

    def _stack(self, results: list[Any]) -> Any:
        if any(result is None for result in results):
            raise TypeError(f"{self.name} returned None. Does every branch end in a return?")
        keys = [r.keys() if isinstance(r, Mapping) else None for r in results]
        if keys.count(keys[0]) < len(keys):
            raise ValueError(f"{self.name} must return the same entries at every point.")
        if keys[0] is not None:
            return {key: self._stack([r[key] for r in results]) for key in keys[0]}
        try:
            return np.array(results)
        except ValueError:  # some branches return a number, and others an array of one
            return np.concatenate([np.ravel(result) for result in results])


def possible_calls(
    f: Function, args: tuple[Any, ...], name: str, x: Array, *, at_once: bool
) -> list[Call]:
    """Return the calls that the signature of f allows for points like x, the likeliest first."""
    required, d = _required_arguments(f), x[0].size
    # `args` fill either the last required arguments, or some that have defaults.
    may_unpack = x.ndim == 2 and (required == 0 or d in (required - len(args), required))
    forms = [False] * (required - len(args) <= 1) + [True] * may_unpack
    if not forms:
        raise TypeError(
            f"{name} takes {required} arguments, but a point has {d} coordinate(s)"
            + (f" and args has {len(args)} value(s)" if args else "")
            + ". Give it one argument for the whole point, or one for each coordinate. Fix any "
            "further parameters with a lambda or, for the function that is integrated or sampled, "
            "with args=(...)."
        )
    if d == 1 and not at_once:  # with the limits [(a, b)], it most likely wants a bare number
        forms.reverse()
    return [Call(f, args, name, at_once, unpack) for unpack in forms]


def _required_arguments(f: Function) -> int:
    """Return how many arguments `f` needs, or 0 if it does not say."""
    if isinstance(f, np.ufunc):
        return f.nin
    try:
        parameters = inspect.signature(getattr(f, "pyfunc", f)).parameters.values()
    except (TypeError, ValueError):  # some built-ins have no signature
        return 0
    positional = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return sum(p.kind in positional and p.default is p.empty for p in parameters)
