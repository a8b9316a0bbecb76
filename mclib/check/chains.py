"""Judge a Markov chain. Its draws are dependent, so the evidence is many independent chains."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib.check import findings, pictures
from mclib.check import mistakes as known
from mclib.check.laws import Law, as_law, cell_counts
from mclib.check.result import Advice, Result, Wrong
from mclib.check.rules import as_rules
from mclib.check.runs import Evidence, Rule, Runs
from mclib.check.sample_causes import chain_causes, matching_mistakes, only_climbs
from mclib.check.samplers import as_samples, support_test, widest_gap
from mclib.check.student import Function, custom
from mclib.inputs.arguments import Array, Seed, as_count, as_positive
from mclib.mcmc.diagnostics import mean_ess

CHAINS = 48
LEVEL = 2e-6
CERTAINTY = 1e-30  # with so few chains, Student's t must be about 30 for this
START_UP = 0.002  # what the starting point may still add to a probability, after the warm-up


def chain(
    fn: Any,
    distribution: Any,
    *,
    dimension: int | None = None,
    statistic: Callable[[Array], Any] = np.asarray,
    efficiency: float | None = None,
    mistakes: Mapping[Any, str] | None = None,
    advice: Advice | None = None,
    rules: Iterable[Rule] = (),
    n: int = 2**12,
    rng: Seed = None,
) -> Result:
    """Check that ``fn(rng, n)`` returns n steps of a chain that settles on `distribution`.

    The first quarter of each chain is dropped as warm-up.

    Parameters
    ----------
    fn : callable
    distribution : SciPy distribution, `Law` or dict
    dimension, statistic : optional
        For a chain of shape (n, dimension): ``statistic(draws)`` gives one number for each
        step, and `distribution` is that of that number.
    efficiency : float, optional
        The least effective sample size for each step, such as 0.1.
    mistakes, advice, rules, rng
        As for `sampler`.
    n : int
        The length of each of 48 chains. A slow function gets fewer and shorter ones.

    Examples
    --------
    >>> from scipy import signal, stats
    >>> from mclib import check
    >>> def walk(rng, n):
    ...     return signal.lfilter([0.6], [1, -0.8], rng.normal(size=n))
    >>> check.chain(walk, stats.norm()).passed
    True
    """
    law, n = as_law(distribution), as_count(n, "n", least=256)
    rules = as_rules(rules)
    target = None if efficiency is None else as_positive(efficiency, "efficiency")
    if dimension is not None and statistic is np.asarray:
        raise ValueError("With dimension, give a statistic too, such as lambda x: x[:, 0].")

    def tests(chains: Array) -> Iterator[Evidence]:
        if not law.discrete and not np.diff(chains).any():
            yield Evidence(findings.NeverMoves())
        if only_climbs(chains, law):
            yield Evidence(findings.OnlyClimbs())
        if np.all(chains == chains[0]):
            yield Evidence(findings.IgnoresSeed() if np.ptp(chains) else findings.NeverMoves())
        kept = _kept(chains)
        yield from support_test("", kept, law)
        if np.std(np.mean(kept <= law.quantiles(0.5), axis=1)) > 0.3:
            yield Evidence(findings.ChainsDisagree())
        yield _distribution_test(kept, law)
        if target:
            yield _mixing_test(kept, target)

    def judge(fn: Function) -> findings.GoodChain:
        def draw(program: Function, rng: np.random.Generator, n: int) -> Array:
            draws = as_samples(program(rng, n), n, dimension, chain=True)
            return np.asarray(statistic(draws), dtype=float)

        runs = Runs(partial(draw, fn), min(256, n // 4), rng)
        runs.measure(n, rules)
        size, count = runs.plan(n, CHAINS, least_n=max(256, n // 4), least_runs=16)
        runs.repeatable(256)
        chains, found = runs.settle(np.array([*runs.many(size, count, 16)]), size, tests, CERTAINTY)
        if not found:
            return findings.GoodChain(target, runs.slow)
        if isinstance(found, findings.IgnoresSeed):
            raise Wrong(found, causes=[known.RESEEDS])
        kept, own, drawing = _kept(chains), [], partial(pictures.trace, chains, law)
        if isinstance(found, findings.BadSamples):
            own = matching_mistakes(
                kept, law, mistakes, lambda wrong: _kept(draw(wrong, runs.stream(), size))
            )
            drawing = partial(pictures.against_law, kept, law)
        raise Wrong(found, drawing, causes=[*own, *chain_causes(found, kept, law)])

    return custom(fn, judge, advice=advice)


def _kept(chains: Array) -> Array:
    return chains[..., chains.shape[-1] // 4 :]


def _distribution_test(chains: Array, law: Law) -> Evidence:
    """Apply Student's t, across chains, to their width and the time spent between the deciles."""
    cuts = law.quantiles(np.arange(1, 10) / 10)
    gaps = np.array([np.mean(chains <= cut, axis=1) - law.cdf(cut) for cut in cuts])
    gaps = np.concatenate([gaps, gaps[:4:-1] - gaps[:4], [_width_gaps(chains, law)]])
    count, means, spreads = len(chains), abs(gaps.mean(axis=1)), gaps.std(axis=1, ddof=1)
    # Chains that happen to miss a tail also agree too well about it, so set a floor.
    errors = np.maximum(spreads, 0.5 * spreads.max()) / np.sqrt(count) + 1e-300
    t = np.max([(means - START_UP) / errors, means / errors], axis=1)
    p, strict = 2 * len(gaps) * stats.t.sf(t, count - 1)
    return Evidence(widest_gap("", cell_counts(chains, law.cuts), law), p, LEVEL, strict)


def _width_gaps(chains: Array, law: Law) -> Array:
    """Return each chain's excess in squared normal scores, which shows a wrong width soonest."""
    p = law.cells(law.cuts)
    z = stats.norm.ppf(np.clip(p.cumsum() - p / 2, 0.05, 0.95))  # heavy tails settle slowly
    scores = z**2 / 4  # so that they vary about as much as the indicator of a decile
    return np.asarray(scores[np.searchsorted(law.cuts, chains)].mean(axis=1) - scores @ p)


def _mixing_test(chains: Array, target: float) -> Evidence:
    """Compare the effective sample size with the target, allowing for the noise in its estimate."""
    efficiency = mean_ess(chains) / chains.size
    noise = np.sqrt(20 / (target * chains.size))  # relative, for a sum over 5τ lags
    p = stats.norm.cdf(np.log(efficiency / target) / noise)
    return Evidence(findings.SlowMixing(efficiency, target), p, LEVEL)
