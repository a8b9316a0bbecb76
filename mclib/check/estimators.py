"""Judge an estimator on its bias, its error bar and its variance, from many independent runs."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib.check import findings, pictures, tails
from mclib.check import mistakes as known
from mclib.check.estimator_causes import general_causes, matching_mistakes
from mclib.check.result import Advice, Cause, Rank, Result, Wrong
from mclib.check.rules import as_rules
from mclib.check.runs import Evidence, Rule, Runs
from mclib.check.student import Function, as_numbers, custom, require_finite
from mclib.check.watching import tapped, watch
from mclib.inputs.arguments import Array, Seed, as_count, as_number, as_positive

N, RUNS, MOST_RUNS, LEAST_RUNS = 4096, 400, 2000, 64
LEVEL = 2e-6  # for each of the three tests: see docs/checks.md
LEEWAY = 1.05  # an error bar that is this close to the real spread is right
ROUNDING = 1e-9


def estimator(
    fn: Any,
    exact: float,
    *,
    variance: float | None = None,
    bounded: bool = False,
    mistakes: Mapping[Any, str] | None = None,
    advice: Advice | None = None,
    rules: Iterable[Rule] = (),
    bias: float = 0.0,
    n: int | None = None,
    rng: Seed = None,
) -> Result:
    """Check that ``fn(rng, n)`` returns an estimate of `exact` and its standard error.

    Parameters
    ----------
    fn : callable
        Returns ``(value, stderr)`` or an `Estimate`.
    exact : float
    variance : float, optional
        A target: the most that n times the variance of the estimate may be.
    bounded : bool
        Whether the terms must be bounded. This needs a target, which says how large is huge.
    mistakes : dict, optional
        Maps each likely mistake to what to say about it. A mistake is a wrong answer, written as a
        function like `fn`, or else the value on which it converges.
    advice : dict, optional
        What to say about each kind of finding, when no mistake is recognised. See `custom`.
    rules : list, optional
        What the answer may not do, from `mclib.check.rules`.
    bias : float
        How much bias to allow, for a method that has some by design.
    n : int, optional
        The size of each run. The default is 4,096, or less for a slow function. If you give n or
        a target, no call has a smaller size.
    rng : int, SeedSequence or Generator, optional
        The default is a fixed seed, so that the verdict repeats.

    Examples
    --------
    >>> from mclib import check
    >>> def mean_of_x(rng, n):
    ...     x = rng.random(n)
    ...     return x.mean(), x.std(ddof=1) / np.sqrt(n)
    >>> check.estimator(mean_of_x, 1 / 2)
    ✓ Passed. The estimate shows no bias, and its error bar matches its real spread.
    """
    exact, bias = as_number(exact, "exact"), abs(as_number(bias, "bias"))
    target = None if variance is None else as_positive(variance, "variance")
    if bounded and target is None:
        raise ValueError("bounded=True needs a target, to say how large is huge. Give variance.")
    rules = as_rules(rules)
    wanted = N if n is None else as_count(n, "n", least=16)
    small = 256 if n is None and target is None else wanted  # a target holds at one n

    tiny = ROUNDING * (abs(exact) or 1e-3)

    def judge(fn: Function) -> findings.GoodEstimator:
        runs = Runs(lambda rng, n: as_pair(fn(rng, n)), small, rng)
        made_up = _measure(runs, wanted, rules)
        size, count = runs.plan(wanted, _enough(runs, wanted, exact), small, LEAST_RUNS)
        runs.repeatable(size)
        data = np.array(list(runs.many(size, count, LEAST_RUNS // 2)))
        if constant := np.ptp(data[:, 0]) <= tiny:
            _judge_constant(runs, size, data[0, 0], data[:, 1].max() <= 100 * tiny)
        else:
            _judge_use_of_n(runs, size)

        def tests(data: Array) -> Iterator[Evidence]:
            values, errors = data.T
            if bounded and target:  # first, since huge terms make the other tests misleading
                yield from tails.outlier_test(values, errors, size, target)
            yield bias_test(values, errors, size, exact, bias + tiny)
            if not constant:
                yield error_bar_test(values, errors, size)
            if target and errors.any():
                yield _variance_test(values, errors, size, target)

        data, found = runs.settle(data, size, tests)
        if made_up and not isinstance(found, findings.Biased):
            raise made_up
        if found:
            own = matching_mistakes(
                data, mistakes, lambda wrong: as_pair(wrong(runs.stream(), size)), found
            )
            drawing = None
            if isinstance(found, findings.Biased):
                drawing = partial(pictures.bias, data[:, 0], found.mean > exact)
            elif isinstance(found, findings.WrongErrorBar):
                drawing = partial(pictures.error_bars, data[:, 0], data[:, 1])
            raise Wrong(found, drawing, causes=[*own, *general_causes(found, len(data), runs)])
        if bounded and target and (growth := tails.growth_near_the_ends(runs, size, target)):
            raise Wrong(growth)
        shown = size * np.mean(data[: LEAST_RUNS // 2, 1] ** 2)  # every machine makes these runs
        return findings.GoodEstimator(float(shown), target, runs.slow)

    return custom(fn, judge, advice=advice)


def as_pair(answer: Any) -> Array:
    """Return what an estimator gave as an array of its value and its standard error."""
    if hasattr(answer, "value") and hasattr(answer, "stderr"):
        answer = answer.value, answer.stderr
    what = "two numbers, the estimate and its standard error"
    pair = as_numbers(answer, what).ravel()
    if pair.shape != (2,):
        raise Wrong(findings.WrongForm(what, answer))
    if require_finite(pair)[1] < 0:
        raise Wrong(findings.WrongForm("a standard error that is not negative", float(pair[1])))
    return pair


def _measure(runs: Runs, n: int, rules: Iterable[Rule]) -> Wrong | None:
    """Apply the rules, but hold back a charge of making the result up until the bias is known.

    An honest slip, such as one random number for both coordinates, can leave no more than a coin.
    """
    try:
        runs.measure(n, rules)
    except Wrong as wrong:
        if not isinstance(wrong.finding, findings.MadeUp):
            raise
        runs.measure(n)
        return wrong
    return None


def _enough(runs: Runs, n: int, exact: float) -> int:
    """Return how many runs will show a bias of 1%, from a pilot that is then thrown away."""
    if runs.per_sample or not exact:
        return RUNS
    # An error bar can be far too wide, and then the spread of the pilot is the better guide.
    values, errors = np.array(list(runs.many(n, 8, 8))).T
    noise = min(np.sqrt(np.mean(errors**2)), 4 * values.std(ddof=1))
    return int(np.clip((10 * noise / (0.01 * exact)) ** 2, RUNS, max(RUNS, MOST_RUNS * N // n)))


def _judge_constant(runs: Runs, n: int, value: float, claims_no_error: bool) -> None:
    """Tell an estimator of zero variance, which uses its draws, from a hard-coded result."""
    rng, untouched = runs.twins()
    runs.draw(rng, n)
    spawned = getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0)
    if rng.random() == untouched.random() and not spawned:
        raise Wrong(findings.IgnoresSeed(), causes=[Cause(known.RESEEDS, Rank.GUESS)])
    if claims_no_error and not (value and _ignores_draws(runs, n, value)):
        return
    causes = [Cause("Is the value hard-coded or rounded? Or is every term the same?", Rank.GUESS)]
    if not claims_no_error:
        text = f"Is the value hard-coded or rounded? If not: {known.PAIRS_AS_INDEPENDENT}"
        causes.insert(0, Cause(text, Rank.GUESS, lecture=9))
    raise Wrong(findings.Constant(value), causes=causes)


def _ignores_draws(runs: Runs, n: int, value: float) -> bool:
    """Return whether the result stays the same when the generator's floats are all NaN."""
    spoiled = []

    def spoil(method: str, values: Any) -> Any:
        if np.asarray(values).dtype.kind != "f":
            return values
        spoiled.append(method)
        if isinstance(values, np.ndarray) and method.startswith(("random", "standard")):
            values[...] = np.nan  # these can fill the caller's own array, given as out
        return values * np.nan

    with contextlib.suppress(Wrong):
        rng = tapped(runs.stream(), spoil)
        return bool(watch(lambda: runs.draw(rng, n)).result[0] == value and spoiled)
    return False


def _judge_use_of_n(runs: Runs, n: int) -> None:
    for _ in range(8):  # small counts of hits can agree by chance, but not eight times
        first, second = runs.twins()
        try:
            if not np.array_equal(runs.draw(first, n), runs.draw(second, 4 * n)):
                return
        except Wrong:  # the exercise may promise one n only
            return
    raise Wrong(findings.IgnoresN())


def bias_test(values: Array, errors: Array, n: int, exact: float, allowed: float) -> Evidence:
    """Compare the mean of the runs with the exact value, by Student's t."""
    count, mean, spread = len(values), values.mean(), values.std(ddof=1)
    # Skewed runs that come out low also look too tight, so trust a somewhat larger error bar.
    spread = np.clip(np.sqrt(np.mean(errors**2)), spread, 2 * spread)
    error = spread / np.sqrt(count)
    gap = abs(mean - exact) - allowed
    gaps = np.array([gap - 2 * spread / np.sqrt(n), gap])  # a ratio of means has a bias like 1/n
    p, strict = 2 * stats.t.sf(gaps / (error or 1e-300), count - 1)
    return Evidence(findings.Biased(mean, error, exact, values), p, LEVEL, strict)


def error_bar_test(values: Array, errors: Array, n: int) -> Evidence:
    """Compare the mean squared error bar with the variance of the runs, by F."""
    spread, claimed = values.std(ddof=1), np.sqrt(np.mean(errors**2))
    if claimed == 0:
        return Evidence(findings.TooNarrow(0.0, spread, n))
    f = _freedom(errors**2), min(len(values) - 1, _freedom((values - values.mean()) ** 2))
    ratios = (claimed / spread) ** 2 * np.array([LEEWAY ** (-2 if claimed > spread else 2), 1])
    p, strict = 2 * (stats.f.sf if claimed > spread else stats.f.cdf)(ratios, *f)
    kind = findings.TooWide if claimed > spread else findings.TooNarrow
    return Evidence(kind(claimed, spread, n), p, LEVEL, strict)


def _variance_test(values: Array, errors: Array, n: int, target: float) -> Evidence:
    """Judge the variance by the error bars, which have passed and are the sharper measure."""
    squares = n * errors**2
    freedom = _freedom(squares)
    p = stats.chi2.sf(freedom * squares.mean() / target, freedom)
    if squares.max() > 30 * max(np.median(squares), target):
        return Evidence(findings.HugeTerms(squares.max(), np.median(squares), values), p, LEVEL)
    return Evidence(findings.MissedTarget(squares.mean(), target, values), p, LEVEL)


def _freedom(squares: Array) -> float:
    """Return the degrees of freedom of the chi-square that varies as the mean of `squares` does."""
    return float(2 * len(squares) / max(np.var(squares / squares.mean(), ddof=1), 1e-4))
