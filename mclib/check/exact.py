"""Judge answers that have nothing random in them: numbers, functions and histograms."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclib.check import findings
from mclib.check import mistakes as known
from mclib.check.matching import fitting
from mclib.check.result import Advice, Cause, Rank, Result, Wrong
from mclib.check.student import SEED, Function, as_function, as_numbers, custom
from mclib.inputs.arguments import Array, as_array


def number(
    answer: Any,
    exact: Any,
    *,
    rtol: ArrayLike = 0.005,
    atol: ArrayLike = 0.0,
    mistakes: Mapping[Any, str] | None = None,
    advice: Advice | None = None,
) -> Result:
    """Check a number worked out by hand, without giving the right one away.

    Parameters
    ----------
    answer : float, tuple of floats, or a function of no arguments that returns either
    exact : float or tuple of floats
    rtol, atol : float, or one for each number
        The relative and absolute error to allow. The default accepts three significant digits.
    mistakes : dict, optional
        Maps a likely wrong answer to what to say about it. In a tuple, None matches anything.
    advice : dict, optional
        As for `custom`.

    Examples
    --------
    >>> from mclib import check
    >>> check.number(1 / 12, 12**-0.5, mistakes={1 / 12: "That is the variance."}).cause
    'That is the variance.'
    """
    right = as_array(exact, "exact")
    what = "a number" if right.ndim == 0 else f"{right.size} numbers"

    def judge(fn: Function) -> str:
        given = as_numbers(fn(), what)
        if given.shape != right.shape:
            raise Wrong(findings.WrongForm(what, given.tolist()))

        def near(value: Any) -> Any:
            return np.isclose(given, np.array(value, dtype=float), rtol=rtol, atol=atol)

        def misfit(wrong: Any) -> bool:
            value = np.array(wrong() if callable(wrong) else wrong, dtype=float)
            if value.size not in (1, right.size):
                raise ValueError(f"It must be {what}, as the answer is.")
            return not np.all(near(value) | np.isnan(value))

        if (close := near(right)).all():
            return "That is the right value." if right.ndim == 0 else "Those are the right values."
        causes = fitting(mistakes, misfit)
        two_digits = given == np.vectorize(lambda x: float(f"{x:.2g}"))(given)
        last_place = 10 ** (np.floor(np.log10(abs(right))) - 1)
        if np.all(close | (two_digits & (abs(given - right) < last_place) & (right % 1 != 0))):
            causes.append(
                Cause(
                    "You are close: keep more digits, or return the formula itself.", Rank.POSSIBLE
                )
            )
        causes.append(Cause("Go through the steps again, or open a hint.", Rank.GUESS))
        raise Wrong(findings.WrongNumber(given, tuple(close.ravel().tolist())), causes=causes)

    return custom(as_function(answer), judge, advice=advice)


def function(
    fn: Any,
    reference: Function,
    cases: Iterable[Any],
    *,
    rtol: float = 1e-6,
    atol: float = 0.0,
    mistakes: Mapping[Function, str] | None = None,
    advice: Advice | None = None,
) -> Result:
    """Check that a function with nothing random in it agrees with `reference`.

    A failure shows the right result only for the first half of the cases, so that copying from the
    messages cannot make a function that passes. Put the cases that teach most first.

    Parameters
    ----------
    fn, reference : callable
        Each returns a number, an array or a tuple of them.
    cases : list
        The inputs to try. A tuple is several arguments, and anything else is one.
    rtol, atol : float
        The relative and absolute error to allow.
    mistakes : dict, optional
        Maps a likely wrong function to what to say about it.
    advice : dict, optional
        As for `custom`.

    Examples
    --------
    >>> from mclib import check
    >>> check.function(lambda u: u**2, np.sqrt, [0.25, 1.0])
    ✗ Not right yet. Given (0.25), your function returns 0.0625, but it should return 0.5.
    """
    inputs = [case if isinstance(case, tuple) else (case,) for case in cases]
    if not inputs:
        raise ValueError("cases must hold at least one input to try.")

    def run(f: Function, case: tuple[Any, ...]) -> list[Array]:
        answer = f(*deepcopy(case))  # a function may change its arguments
        parts = answer if isinstance(answer, tuple) else [answer]
        return [as_numbers(part, "numbers") for part in parts]

    def expected(case: tuple[Any, ...]) -> list[Array]:
        try:
            return run(reference, case)
        except Wrong as wrong:  # which must not be held against the student
            raise TypeError(f"reference must return numbers. {wrong}") from None

    def agree(a: list[Array], b: list[Array]) -> bool:
        if len(a) != len(b):  # (1, 2), [1, 2] and array([1, 2]) are the same answer
            a, b = (
                list(parts[0]) if len(parts) == 1 and parts[0].ndim else parts for parts in (a, b)
            )
        return len(a) == len(b) and all(
            x.shape == y.shape and np.allclose(x, y, rtol=rtol, atol=atol, equal_nan=True)
            for x, y in zip(a, b, strict=True)
        )

    def judge(fn: Function) -> str:
        answers = [run(fn, case) for case in inputs]

        def misfit(wrong: Function) -> bool:
            return not all(agree(a, run(wrong, c)) for c, a in zip(inputs, answers, strict=True))

        for i, (case, given) in enumerate(zip(inputs, answers, strict=True)):
            if not agree(given, right := expected(case)):
                causes = fitting(mistakes, misfit)
                shown = right if i < len(inputs) // 2 else None
                raise Wrong(findings.WrongResult(case, given, shown), causes=causes)
        return "Your function gives the right result on every input tried."

    return custom(fn, judge, advice=advice)


def histogram(
    fn: Any, *, errors: bool = False, equal_bins: bool = False, advice: Advice | None = None
) -> Result:
    """Check that ``fn(samples, edges)`` estimates the density in each bin.

    Parameters
    ----------
    fn : callable
    errors : bool
        Whether it must return ``(density, stderr)``. The binomial and Poisson errors both pass.
        An empty bin may have an error of 0, or that of a few counts.
    equal_bins : bool
        Whether it may assume that all the bins have one width.
    advice : dict, optional
        As for `custom`.

    Examples
    --------
    >>> from mclib import check
    >>> result = check.histogram(lambda x, edges: np.histogram(x, edges, density=True)[0])
    >>> "normalised inside its range" in result.message
    True
    """
    x = np.random.default_rng(SEED).normal(size=2000)
    grids = [np.linspace(-1, 1, 6), np.linspace(-6, 6, 9)]
    grids += [] if equal_bins else [np.array([-2, -0.5, 0, 0.25, 1])]

    def judge(fn: Function) -> str:
        for edges in grids:
            h, counts = np.diff(edges), np.histogram(x, edges)[0]
            what = "two arrays, the densities and their errors," if errors else "an array"
            what += f" with one number for each of the {len(h)} bins"
            given = as_numbers(fn(x.copy(), edges.copy()), what)
            if given.shape != ((2, len(h)) if errors else h.shape):
                raise Wrong(findings.WrongForm(what, given))
            density, right = given[0] if errors else given, counts / (len(x) * h)
            if not np.allclose(density, right):
                shown = [right] if edges is grids[0] else None
                found = findings.WrongResult((x, edges), [density], shown)
                raise Wrong(found, causes=_height_causes(density, x, edges))
            if errors:
                _judge_bin_errors(given[1], counts, len(x), h)
        return "The histogram is right, even when samples fall outside its range."

    return custom(fn, judge, advice=advice)


def _height_causes(density: Array, x: Array, edges: Array) -> list[str]:
    counts, n, h = np.histogram(x, edges)[0], len(x), np.diff(edges)
    clipped = np.histogram(x.clip(edges[0], edges[-1]), edges)[0]
    suspects = [
        (counts / (counts.sum() * h), known.NORMALISED_IN_RANGE),
        (clipped / (n * h), "Samples outside the edges are in your end bins. They belong in none."),
        (counts, "Those are counts. A density is a share of the samples per unit of length."),
        (counts / n, "Those are shares. Divide each by the width of its bin."),
        (counts / h, "Divide by the number of samples too."),
        (counts / (n * h[0]), "The bins need not all have the same width."),
        (counts / (n * h.mean()), "The bins need not all have the same width."),
    ]
    return [text for heights, text in suspects if np.allclose(density, heights)]


def _judge_bin_errors(errors: Array, counts: Array, n: int, h: Array) -> None:
    given = errors * n * h  # as errors of the counts
    empty = (counts == 0) & (given >= 0) & (given < 4)
    fits = [
        empty | np.isclose(given, np.sqrt(variance), rtol=0.01)
        for variance in (counts * (1 - counts / n), counts)
    ]
    if not any(fit.all() for fit in fits):
        worst = np.argmin(max(fits, key=np.sum))
        text = "A count is binomial. Find its standard deviation, and scale that like the count."
        found = findings.WrongBinError(int(counts[worst]), errors[worst])
        causes = [*_bin_error_causes(given, counts, n, h), Cause(text, Rank.GUESS)]
        raise Wrong(found, causes=causes)


def _bin_error_causes(given: Array, counts: Array, n: int, h: Array) -> list[Cause]:
    """Return the slips that would make `given` the errors of the counts."""
    if np.isnan(given[counts == 0]).any():
        return [Cause("Do you divide by the count? That of an empty bin is 0.")]
    return [
        Cause(text)
        for right in (np.sqrt(counts * (1 - counts / n)), np.sqrt(counts))
        for wrong, text in [
            (right * h, "The share is divided by the width of its bin, and its error is not."),
            (right * np.sqrt(h), "The width belongs outside the square root, or squared inside."),
            (right * n * h, "That is the error of the count. Scale it as you scale the count."),
            (right**2 / (n * h), "That is the variance. Take its square root."),
            (right * np.sqrt(n), known.DEVIATION_AS_ERROR),
        ]
        if np.allclose(given[counts > 0], wrong[counts > 0], rtol=0.01)
    ]
