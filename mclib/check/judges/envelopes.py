"""Judge the envelope of a rejection sampler: whether it covers the target, and what it wastes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from mclib.check.findings import Finding, RuledOut, WrongForm, WrongResult
from mclib.check.judges.darts import Darts, find, find_scaled
from mclib.check.mistakes import LOW_ENVELOPE
from mclib.check.result import Wrong
from mclib.check.runs import Draw, Rule, Runs
from mclib.check.student import SEED, Function, as_numbers
from mclib.inputs.arguments import Array


@dataclass
class Uncovered(Finding):
    """The envelope is below the target where `name` is between `low` and `high`."""

    name: str
    low: float
    high: float

    def __str__(self) -> str:
        return (
            f"The samples do not have the right distribution. Too few have {self.name} between "
            f"{self.low:.3g} and {self.high:.3g}, although you accept every proposal there."
        )


@dataclass
class Wasteful(Finding):
    """The acceptance rate is below a half."""

    rate: float

    def __str__(self) -> str:
        return (
            f"Only about {self.rate:.0%} of your trials are accepted, "
            "and the exercise asks for more than half."
        )


def box_covers(ratio: Function) -> Rule:
    """Fail a low box on [-1, 1]. ``ratio(x)`` is an even target, as a share of its maximum."""

    def rule(runs: Runs) -> None:
        darts = Darts(runs.draw, runs.stream(), 4096)
        x, u = abs(darts.samples), darts.numbers
        _require_cover(darts, find(x, [abs(2 * u - 1), u]), ratio(x), "|x|", x)

    return rule


def exponential_covers(ratio: Function) -> Rule:
    """Fail a low envelope over Exp(1). ``ratio(x)`` is p/q, as a share of its maximum."""

    def rule(runs: Runs) -> None:
        darts = Darts(runs.draw, runs.stream(), 4096)
        x = darts.samples
        _require_cover(darts, find(x, darts.exponentials()), ratio(x), "x", x)

    return rule


def _require_cover(darts: Darts, places: Any, ratio: Array, name: str, x: Array) -> None:
    """Fail a low envelope, given the `places` of the proposals among the numbers drawn.

    An envelope that is 2% too low takes millions of samples to show. But the heights of the
    accepted darts are uniform up to min(1, ratio/c), and so reveal c. A right c is never measured
    as too low, and unrelated numbers fit with a chance below 1e-30.
    """
    for u in [] if places is None else darts.heights(places):
        c = np.min(ratio / u)
        fills = stats.kstest(u / np.minimum(ratio / c, 1), "uniform", method="asymp").statistic
        # A maximum that was found on a grid is a little low, and does no harm.
        if np.quantile(ratio, 1 / 3) < c < 0.996 and fills < 0.05 and len(bare := x[ratio > c]):
            raise Wrong(Uncovered(name, bare.min(), bare.max()), causes=[LOW_ENVELOPE])


def proposes_exponentials(runs: Runs) -> None:
    """Fail samples that are not among the Exp(1) numbers that were drawn."""
    darts = Darts(runs.draw, runs.stream(), runs.small)
    # The tolerance allows for a table. A generator of the answer's own leaves too few numbers.
    if len(darts.numbers) >= runs.small and find(darts.samples, darts.exponentials(), 1e-4) is None:
        cause = "Keep the proposal Exp(1), and return the proposals that you accept, as they are."
        raise Wrong("Your samples are not proposals from Exp(1).", causes=[cause])


def no_ready_made_tail(runs: Runs) -> None:
    """Fail SciPy's sampler of the target. As a proposal, it would leave heights to be drawn."""
    record = runs.watched(runs.small)
    if "scipy.stats._distn_infrastructure._rvs" in record.calls and record.numbers == runs.small:
        raise Wrong(RuledOut("SciPy's sampler of the tail itself"))


def require_rate(draw: Draw, least: float, n: int) -> None:
    """Measure the acceptance rate of a sampler of the tail beyond 4, if its proposals can be found.

    Spare trials do not count. A rate of just `least` is failed less than once in 100,000 times.
    """
    darts = Darts(draw, np.random.default_rng(SEED), n)
    if darts.methods & {"choice", "shuffle", "permutation", "permuted"}:
        return  # the samples may be a random few of those accepted
    for start in (4, 0):
        places = find_scaled(darts.samples - start, [abs(t) for t in darts.exponentials()])
        if places is not None:
            gaps = np.diff(np.sort(places))  # the commonest is from one trial to the very next
            if (rate := np.bincount(gaps).max() / len(gaps)) < least - 2.2 / math.sqrt(n):
                raise Wrong(Wasteful(rate))
            return


def judge_chance(fn: Function, x: Array, p: Array, q: Array, c: float) -> str:
    """Fail ``fn(x)`` unless it is p/(cq) at each x, where `p` and `q` hold the densities."""
    answers = [fn(float(value)) for value in x]
    given = as_numbers(answers, "one number")
    if given.shape != x.shape or np.asarray(answers).dtype == bool:
        raise Wrong(WrongForm("one number, the chance of acceptance", answers[0]))
    if not (close := np.isclose(given, p / (c * q), rtol=0.005)).all():
        i = close.argmin()
        raise Wrong(WrongResult((x[i],), [given[i]], None), causes=_chance_causes(given, p, q, c))
    return "That is p/(cq), with the envelope just touching the target."


def _chance_causes(given: Array, p: Array, q: Array, c: float) -> Iterator[str]:
    def follows(shape: Array) -> bool:
        scaled = shape * given[-1] / shape[-1]
        fits = (np.allclose(given, s, rtol=0.005, atol=0) for s in (scaled, np.minimum(scaled, 1)))
        return given[-1] > 0 and any(fits)

    if follows(p / q) and given[-1] > p[-1] / (c * q[-1]):
        yield (
            "The shape is right, but the envelope is too low: in places p/(cq) is above 1. Divide "
            "p/q by its largest value, constants included. That need not be where p is largest."
        )
    elif follows(p / q):
        yield (
            "The shape is right, but the chance never reaches 1. Either c is not the lowest bound, "
            "or the ratio and c do not keep the same constants."
        )
    elif follows(p):
        yield "q seems to be missing, since the chance is proportional to p alone."
    elif follows(p * q):
        yield "The chance is proportional to p times q. Check the brackets in p/(c·q)."
    elif follows(q / p):
        yield "The ratio is upside down. The target goes on top."
