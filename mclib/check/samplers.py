"""Judge independent samples: their count, support, distribution, independence and use of `rng`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from mclib.check import findings, pictures
from mclib.check import mistakes as known
from mclib.check.laws import Law, as_law, binomial_p, cell_counts, fit_p
from mclib.check.result import Advice, Cause, Rank, Result, Wrong
from mclib.check.rules import as_rules
from mclib.check.runs import Evidence, Rule, Runs
from mclib.check.sample_causes import matching_mistakes, sampler_causes
from mclib.check.student import Function, as_numbers, custom, require_finite
from mclib.inputs.arguments import Array, Seed, as_count

Views: TypeAlias = Mapping[str, tuple[Callable[[Array], Any], Any]]

CALLS = 64
LAW_LEVEL, PAIR_LEVEL, EVEN_LEVEL = 2e-5, 5e-6, 1e-6  # false-alarm rates: see docs/checks.md


def sampler(
    fn: Any,
    distribution: Any,
    *,
    mistakes: Mapping[Any, str] | None = None,
    advice: Advice | None = None,
    rules: Iterable[Rule] = (),
    n: int = 2**14,
    rng: Seed = None,
) -> Result:
    """Check that ``fn(rng, n)`` returns n independent samples from `distribution`.

    Parameters
    ----------
    fn : callable
    distribution : SciPy distribution, `Law` or dict
        Continuous or discrete. A dict maps each possible number to its probability.
    mistakes : dict, optional
        Maps each likely mistake to what to say about it. A mistake is a wrong answer, written as a
        function like `fn`, or else the distribution that it gives.
    advice, rules : optional
        As for `estimator`.
    n : int
        The size of each of 64 calls. A slow function gets fewer and smaller ones.
    rng : int, SeedSequence or Generator, optional
        The default is a fixed seed, so that the verdict repeats.

    Examples
    --------
    >>> from scipy import stats
    >>> from mclib import check
    >>> result = check.sampler(lambda rng, n: rng.exponential(4, n), stats.expon(scale=1 / 4))
    >>> result.passed, "The rate has been used as the scale" in result.message
    (False, True)
    """
    judge = _judge(None, {"": (np.asarray, distribution)}, mistakes, as_rules(rules), n, rng)
    return custom(fn, judge, advice=advice)


def points(
    fn: Any,
    dimension: int,
    views: Views,
    *,
    mistakes: Mapping[Any, str] | None = None,
    advice: Advice | None = None,
    rules: Iterable[Rule] = (),
    n: int = 2**12,
    rng: Seed = None,
) -> Result:
    """Check that ``fn(rng, n)`` returns n independent points, as an array (n, `dimension`).

    Parameters
    ----------
    fn : callable
    dimension : int
    views : dict
        Maps a name to ``(statistic, distribution)``. The statistic turns the points into one
        number for each, and those are judged as by `sampler`. Include a view that mixes the
        coordinates, or their dependence goes untested.
    mistakes, advice, rules, n, rng
        As for `sampler`.

    Examples
    --------
    >>> from scipy import stats
    >>> from mclib import check
    >>> views = {"the sum": (lambda x: x.sum(axis=1), stats.norm(0, np.sqrt(2)))}
    >>> check.points(lambda rng, n: rng.normal(size=(n, 2)), 2, views).passed
    True
    """
    if not views:
        raise ValueError("views must hold at least one name: (statistic, distribution).")
    judge = _judge(as_count(dimension, "dimension"), views, mistakes, as_rules(rules), n, rng)
    return custom(fn, judge, advice=advice)


def _judge(
    d: int | None,
    views: Views,
    wrong: Mapping[Any, str] | None,
    rules: Iterable[Rule],
    n: int,
    rng: Seed,
) -> Callable[[Function], findings.GoodSamples]:
    laws = {name: as_law(law) for name, (_, law) in views.items()}
    n = as_count(n, "n", least=64)

    def look(name: str, x: Array) -> Array:
        """Return one number for each sample of `x`, which has a row for each call."""
        values = views[name][0](x.reshape(-1, *x.shape[2:]))
        return np.asarray(values, dtype=float).reshape(x.shape[:2])

    def tests(x: Array) -> Iterator[Evidence]:
        for name, law in laws.items():
            for test in _tests(name, look(name, x), law):
                yield test._replace(p=test.p * len(laws))

    def judge(fn: Function) -> findings.GoodSamples:
        runs = Runs(lambda rng, n: as_samples(fn(rng, n), n, d), min(256, n // 4), rng)
        runs.measure(n, rules)
        size, calls = runs.plan(n, CALLS, least_n=256, least_runs=16)
        runs.repeatable(min(size, 1024))
        x = np.array(list(runs.many(size, calls, least=2)))
        if np.all(x == x[0]) and any(law.cells(law.cuts).max() < 0.999 for law in laws.values()):
            raise Wrong(findings.IgnoresSeed(), causes=[Cause(known.RESEEDS, Rank.GUESS)])
        x, found = runs.settle(x, size, tests)
        if not isinstance(found, findings.BadSamples):
            return findings.GoodSamples(runs.slow)
        values, law = look(found.view, x), laws[found.view]
        if np.ptp(values, axis=1).max() < 1e-9 * np.ptp(values):
            raise Wrong(found, causes=[known.SHARED_DRAW])  # so few values would fit any mistake

        def run(program: Function) -> Array:
            return look(found.view, as_samples(program(runs.stream(), size), size, d)[None]).ravel()

        if isinstance(found, findings.Dependent | findings.TooEven):
            own, drawing = [], None
            if isinstance(found, findings.Dependent):
                i, j = _partners(size)[found.pairing]
                drawing = partial(pictures.pairs, values[:, i], values[:, j])
        else:
            own = matching_mistakes(values, law, wrong, run)
            drawing = partial(pictures.against_law, values[:CALLS], law)
        raise Wrong(found, drawing, causes=[*own, *sampler_causes(found, values, law)])

    return judge


def as_samples(answer: Any, n: int, d: int | None, *, chain: bool = False) -> Array:
    """Return what a sampler gave as an array of `n` finite samples, or say what is wrong."""
    x = as_numbers(getattr(answer, "samples", answer), "an array of samples")
    shape = (n,) if d is None else (n, d)
    if x.ndim == len(shape) and x.shape[1:] == shape[1:] and len(x) != n:
        if len(x) > n:
            cause = Cause("Return exactly n: slice off the rest.")
        elif not chain:
            cause = Cause(known.SURVIVORS, lecture=5)
        elif len(np.unique(x, axis=0)) < len(x) or len(x) == n - 1:
            cause = Cause("Return n draws, after any warm-up.")
        else:
            cause = Cause(known.ACCEPTED_ONLY)
        raise Wrong(findings.WrongCount(n, len(x)), causes=[cause])
    if x.shape != shape:
        raise Wrong(findings.WrongForm(f"an array of shape {shape}, since n = {n}", x))
    return require_finite(x)


def support_test(view: str, x: Array, law: Law) -> Iterator[Evidence]:
    """Fail samples that the distribution never gives."""
    if len(outside := law.impossible(x)):
        support = None if law.discrete else (law.low, law.high)
        yield Evidence(findings.Impossible(view, outside[0], support))


def widest_gap(view: str, counts: Array, law: Law) -> findings.WrongDistribution:
    """Find where the share of the samples below a cut is most clearly wrong."""
    seen, right = counts.cumsum()[:-1] / counts.sum(), law.cdf(law.cuts)
    worst = np.argmax(abs(seen - right) / np.sqrt(right * (1 - right) + 1e-3))
    cut = law.cuts[worst] if abs(law.cuts[worst]) > 1e-12 * np.ptp(law.cuts) else 0.0
    return findings.WrongDistribution(view, cut, seen[worst], right[worst])


def _tests(view: str, x: Array, law: Law) -> Iterator[Evidence]:
    yield from support_test(view, x, law)
    if repeats := _repeats(x[0], law):
        yield Evidence(findings.Repeats(view, repeats, x.shape[1]))
    counts = cell_counts(x, law.cuts)
    yield Evidence(widest_gap(view, counts, law), fit_p(counts, law.cells(law.cuts)), LAW_LEVEL)
    low, middle, high = law.quantiles([0.25, 0.5, 0.75])
    if law.cdf(middle) == 1:  # most of the mass is on the greatest value
        middle = law.cuts[max(len(law.cuts) - 2, 0)]
    below = x <= middle, float(law.cdf(middle))
    central = (low < x) & (x <= high), float(law.cdf(high) - law.cdf(low))
    yield _pair_test(view, [below, central])
    yield _evenness_test(view, *below)


def _repeats(x: Array, law: Law) -> int:
    """Count the repeated values, if there are more than even single precision would give."""
    if law.discrete:
        return 0
    x = x[: 2**14]
    values, counts = np.unique(x, return_counts=True)
    values, counts = values[counts > 1], counts[counts > 1]
    step = 2**-23 * abs(values)
    crowded = law.cdf(values + step) - law.cdf(values - step) > 5e-7  # rounding may merge these
    repeats = int(np.sum(counts - 1, where=~crowded | (counts > len(x) / 4)))
    return repeats if repeats > 8 + len(x) / 200 else 0


def _partners(n: int) -> dict[str, tuple[slice, slice]]:
    """Return ways to put n samples in pairs, with no sample in two pairs."""
    half = n // 2
    return {
        "each sample and the next": (slice(0, 2 * half, 2), slice(1, n, 2)),
        "each sample and the one before": (slice(2, n, 2), slice(1, n - 1, 2)),
        "samples two places apart": (slice(0, n - 2, 4), slice(2, n, 4)),
        "the first half and the second": (slice(half), slice(half, 2 * half)),
        "the first half and the second, reversed": (slice(half), slice(n, n - half - 1, -1)),
    }


def _pair_test(view: str, events: list[tuple[Any, float]]) -> Evidence:
    """Count the pairs that agree on whether an event happened. That count is binomial."""
    tests = []
    for name, (i, j) in _partners(events[0][0].shape[1]).items():
        for event, p in events:
            agree = event[:, i] == event[:, j]
            tests.append((binomial_p(agree.sum(), agree.size, p**2 + (1 - p) ** 2), name))
    p, name = min(tests, key=lambda test: test[0])
    return Evidence(findings.Dependent(view, name), p * len(tests), PAIR_LEVEL)


def _evenness_test(view: str, event: Any, p: float) -> Evidence:
    """Count the calls in which the event happens very nearly as often as expected."""
    calls, n = event.shape
    reach = 0.3 * np.sqrt(n * p * (1 - p))
    least, most = np.floor(n * p - reach), np.ceil(n * p + reach)
    chance = stats.binom.cdf(most, n, p) - stats.binom.cdf(least - 1, n, p)
    counts = event.sum(axis=1)
    near = np.sum((least <= counts) & (counts <= most))
    return Evidence(findings.TooEven(view), binomial_p(near, calls, chance), EVEN_LEVEL)
