"""Rules about how an answer works, for the `rules` of a check.

A rule watches a few small calls. It cannot see into a generator that the answer makes for itself,
so it can miss a breach, but it does not accuse an answer that keeps to it. Any function that takes
the check's `Runs`, and raises `Wrong`, is a rule too.
"""

import contextlib
import inspect
import pkgutil
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from mclib.check import findings
from mclib.check.result import Wrong
from mclib.check.runs import Rule, Runs
from mclib.check.showing import brief
from mclib.check.watching import DRAWS, Enough, Record
from mclib.inputs.arguments import as_number, as_positive

LIBRARY_NAMES = {"mclib": "mclib's ", "scipy": "SciPy's ", "numpy": "NumPy's ", "rng": "rng."}
REUSES = {"choice", "permutation", "permuted"}
NOISE = {"random", "uniform", "normal", "standard_normal", "binomial"}
NOISE |= {"choice", "integers", "exponential", "standard_exponential"}


def as_rules(rules: Rule | Iterable[Rule] | None) -> list[Rule]:
    """Return one rule, or any number of them, as a list."""
    if rules is None:
        return []
    given: list[Any] = (
        [*rules] if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    )
    for rule in given:
        if rule in (without, draws_at_most, at_most_n, unlike):
            name = rule.__name__
            raise TypeError(f"{name} makes a rule when it is called. Write rules=[{name}(...)].")
        if rule is Budget or isinstance(rule, Budget):
            raise TypeError("A Budget is not one of the rules. A judge passes it in place of f.")
        if not callable(rule):
            raise TypeError(
                'Each of the rules must be a rule, such as check.rules.without("rng.geometric"), '
                f"but one is {brief(rule)}."
            )
    return given


def without(*names: str) -> Rule:
    """Forbid some functions. A name may hold a * that matches anything.

    Parameters
    ----------
    *names : str
        Methods of the generator, such as "rng.geometric", or functions that are written in Python,
        such as "mclib.rejection". With a *, name the modules that define them, as in
        "mclib.sampling.*" or "scipy.stats.*.rvs".

    Examples
    --------
    >>> from scipy import stats
    >>> from mclib import check
    >>> rules = [check.rules.without("rng.geometric")]
    >>> check.sampler(lambda rng, n: rng.geometric(0.5, n), stats.geom(0.5), rules=rules)
    ✗ Not right yet. Your function uses rng.geometric, which this exercise rules out.
    """
    patterns = [_as_pattern(name) for name in names]

    def rule(runs: Runs) -> None:
        for call in runs.watched(runs.small).calls:
            if any(fnmatchcase(call, pattern) for pattern in patterns):
                package, *_, function = call.split(".")
                public = not function.startswith(("_", "<"))
                library = LIBRARY_NAMES.get(package, "")
                name = library + function if public else call.rpartition(".")[0]
                raise Wrong(findings.RuledOut(name))

    return rule


def _as_pattern(name: str) -> str:
    """Return a name as a watched call will have it. Refuse one that could never match."""
    if not isinstance(name, str):
        raise TypeError(f'Each name must be text, such as "rng.normal", but one is {brief(name)}.')
    if name.startswith("rng."):
        if any(fnmatchcase(f"rng.{method}", name) for method in DRAWS):
            return name
    elif "*" in name:
        return name
    else:
        with contextlib.suppress(ImportError, AttributeError, ValueError):
            function = inspect.unwrap(pkgutil.resolve_name(name))
            return f"{function.__globals__['__name__']}.{function.__code__.co_name}"
    raise ValueError(
        f'A rule cannot watch {name!r}. Name a way to draw, such as "rng.geometric", or give the '
        'full name of a function that is written in Python, such as "numpy.histogram".'
    )


def draws_at_most(most: float, *, free_pilot: bool = True) -> Rule:
    """Limit the random numbers that an answer draws for each of its n samples or terms.

    Parameters
    ----------
    most : float
    free_pilot : bool
        Whether only the growth with n counts, so that a pilot or a batch of fixed size is free.

    Examples
    --------
    >>> from scipy import stats
    >>> from mclib import check
    >>> def largest(rng, n):
    ...     return rng.random((n, 3)).max(axis=1)
    >>> check.sampler(largest, stats.beta(3, 1), rules=[check.rules.draws_at_most(1)]).finding
    TooManyDraws(each=3.0, most=1.0)
    """
    most = as_number(most, "most")

    def numbers(runs: Runs, n: int) -> int:
        def stop_early(record: Record) -> None:  # no batch of fixed size is as large as this
            if len(record.draws) > most * n + 10**5 or record.numbers > most * n + 10**7:
                raise Enough(record.numbers / n)

        try:
            return runs.watched(n, stop_early).numbers
        except Enough as stop:
            raise Wrong(findings.TooManyDraws(stop.args[0], most)) from None

    def rule(runs: Runs) -> None:
        n = runs.small
        few = numbers(runs, n)
        if not free_pilot:
            if few > 1.05 * most * n:
                raise Wrong(findings.TooManyDraws(few / n, most))
        elif numbers(runs, 4 * n) - few > 1.05 * most * 3 * n:
            # The unused end of a batch can look like growth, but it is never more than `few`.
            growth = numbers(runs, 16 * n) - few
            if growth > 1.05 * most * 16 * n:
                raise Wrong(findings.TooManyDraws(growth / (15 * n), most))

    return rule


def at_most_n(what: str, *, each: float = 1, variance: float | None = None) -> Rule:
    """Hold an estimator to n points in all, pilots and replicates included.

    The points are counted from the floats that it draws, and from SciPy's quasi-random engines.

    Parameters
    ----------
    what : str
        What to call the points.
    each : float
        The most random floats that one point can need.
    variance : float, optional
        n times the variance of the intended method. If it is given, extra draws count only when
        the error bar has shrunk to match, since a right answer may draw numbers that it discards.

    Examples
    --------
    >>> from mclib import check
    >>> def generous(rng, n):
    ...     return rng.random(2 * n).mean(), (24 * n) ** -0.5
    >>> check.estimator(generous, 0.5, n=100, rules=[check.rules.at_most_n("terms")])
    ✗ Not right yet. You used at least 200 terms, and the budget is 100.
    """
    each = as_positive(each, "each")

    def rule(runs: Runs) -> None:
        n, sets = runs.small, []

        def listener(name: str, arguments: dict[str, Any]) -> None:
            if name == "scipy.stats._qmc.random":
                sets.append(arguments["n"])

        record = runs.watched(n, listener=listener)
        # Scrambles are whole numbers, and a resample or a shuffle makes no new point.
        fresh = [x for method, x in record.draws if method not in REUSES and x.dtype.kind == "f"]
        floats = sum(x.size for x in fresh)
        spent = int(max(floats / each, sum(sets)))
        used = not variance or 0.8 < spent * record.result[1] ** 2 / variance < 1.25
        if used and spent > (1.25 if variance else 1.01) * n:
            raise Wrong(findings.OverBudget(what, spent, n))

    return rule


def unlike(program: Callable[[np.random.Generator, int], Any], text: str) -> Rule:
    """Fail an answer that gives the same results as a wrong program, from the same seeds.

    This is for a slip that is too slight for the statistical tests. It is seen only if the answer
    draws its numbers as the program does, as it will when the exercise is to mend that program.

    Parameters
    ----------
    program : callable
    text : str
        What to say about it.

    Examples
    --------
    >>> from mclib import check
    >>> def rough(rng, n):
    ...     return rng.random(n).mean(), 0.29 / n**0.5
    >>> check.estimator(rough, 1 / 2, rules=[check.rules.unlike(rough, "Measure σ.")]).cause
    'Measure σ.'
    """

    def same(runs: Runs) -> bool:
        first, second = runs.twins()
        n = max(runs.small, 4096)  # so that dividing by n - 1 or by n makes no difference
        return np.allclose(runs.draw(first, n), program(second, n), rtol=1e-3, atol=0)

    def rule(runs: Runs) -> None:
        if all(same(runs) for _ in range(4)):
            raise Wrong(findings.KnownMistake(), causes=[text])

    return rule


def simulated(runs: Runs, *, unless_variance: float | None = None) -> None:
    """Fail an estimator that adds noise to a number, or tosses a coin with that bias.

    A right answer can look like that too, if its term is linear in one random number. Leave the
    rule out then, or give that term's variance: ``partial(simulated, unless_variance=1 / 12)``.

    Examples
    --------
    >>> from mclib import check
    >>> def made_up(rng, n):
    ...     return 0.25 + rng.normal() / n**0.5, 1 / n**0.5
    >>> check.estimator(made_up, 0.25, rules=[check.rules.simulated]).passed
    False
    """
    trials: list[tuple[Any, ...]] = []
    suspicions = [_is_linear, _is_coin]
    while len(trials) < 12:
        record = runs.watched(runs.small)
        if not record.draws or not {method for method, _ in record.draws} <= NOISE:
            return
        if any(x.dtype.kind not in "biuf" for _, x in record.draws):  # a choice among words
            return
        draws = np.concatenate([np.ravel(x) for _, x in record.draws], dtype=float)
        trials.append((draws, *record.result))
        if not (suspicions := [holds for holds in suspicions if holds(trials)]):
            return
    variance = np.mean([len(draws) * error**2 for draws, _, error in trials])
    if unless_variance and np.isclose(variance, unless_variance, rtol=0.15, atol=0):
        return
    if np.ptp([value for _, value, _ in trials]) > 0:
        raise Wrong(findings.MadeUp())


def _is_linear(trials: list[tuple[Any, ...]]) -> bool:
    """Return whether the estimates lie on a line, when plotted against the means of the draws."""
    if len(trials) < 3:
        return True
    x, y = np.array([(draws.mean(), value) for draws, value, _ in trials]).T
    return bool(abs(np.corrcoef(x, y)[0, 1]) > 1 - 1e-10)


def _is_coin(trials: list[tuple[Any, ...]]) -> bool:
    """Return whether every estimate counts the draws on one side of the same threshold."""
    for sign in (1, -1):
        low, high = -np.inf, np.inf
        for draws, value, error in trials:
            n = len(draws)
            hits = np.nan_to_num(n * value**2 / (value**2 + (n - 1) * error**2))
            ordered = np.concatenate([[-np.inf], np.sort(sign * draws), [np.inf]])
            low, high = max(low, ordered[round(hits)]), min(high, ordered[round(hits) + 1])
        if low < high and np.isfinite([low, high]).all():
            return True
    return False


class Budget:
    """A function that counts the points at which it is evaluated, and fails the answer at a limit.

    Parameters
    ----------
    f : callable
        Each value that it returns counts as one.
    most : int
    what : str
        What to call the evaluations.

    Examples
    --------
    >>> from mclib import check
    >>> f = check.rules.Budget(np.exp, 10)
    >>> check.custom(lambda f: f(np.zeros(12)), lambda fn: fn(f))
    ✗ Not right yet. You used at least 12 evaluations, and the budget is 10.
    """

    def __init__(self, f: Callable[..., Any], most: int, what: str = "evaluations") -> None:
        self._f, self.most, self.what, self.spent = f, most, what, 0

    def __call__(self, *args: Any, **options: Any) -> Any:
        """Evaluate the function."""
        values = self._f(*args, **options)
        self.spent += np.size(values)
        if self.spent > self.most:
            raise Wrong(findings.OverBudget(self.what, self.spent, self.most))
        return values
