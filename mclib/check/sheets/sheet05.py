"""Sheet 5: rejection."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    Finding,
    Impossible,
    OverBudget,
    Repeats,
    RuledOut,
    TooManyDraws,
    WrongDistribution,
    WrongForm,
    WrongNumber,
    WrongResult,
)
from mclib.check.judges.darts import Darts, find, find_scaled
from mclib.check.mistakes import LOW_ENVELOPE, NO_Q_IN_RATIO, RATE_AS_SCALE
from mclib.check.rules import Budget, draws_at_most, without
from mclib.check.runs import Draw, Runs
from mclib.check.samplers import as_samples
from mclib.check.sheets.programs import rejection
from mclib.check.student import SEED, Function, as_numbers
from mclib.inputs.arguments import Array

BY_HAND = without("mclib.sampling.rejection.*")
ABOVE = "These are the darts above the curve. Keep those below it."
ADVICE: dict[Any, str] = {
    RuledOut: "Draw the proposals, and write the step that accepts or rejects them, yourself.",
    (WrongDistribution, Impossible): (
        "Plot the target, the envelope and the accepted darts together. The proposals must cover "
        "the target's whole range, and each needs a fresh height, from 0 up to the envelope. The "
        "accepted darts should fill the area under the target evenly. Does every sample pass that "
        "test, and is every rejected x thrown away?"
    ),
    Repeats: "Each sample must be a new proposal. After a rejection, record nothing and try again.",
}


@dataclass
class Uncovered(Finding):
    """A `share` of the samples lie where the envelope is below the target."""

    share: float

    def __str__(self) -> str:
        return (
            f"The samples do not have the right distribution: {self.share:.1%} of them lie in a "
            "stretch where you accept every proposal, and yet that stretch gets too few."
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


def _require_cover(darts: Darts, places: Any, ratio: Array) -> None:
    """Fail a low envelope, from where the proposals are, and p/q as a share of its maximum.

    An envelope that is 2% too low takes millions of samples to show. But the heights of the
    accepted darts are uniform up to min(1, ratio/c), and so reveal c. A right c is never measured
    as too low, and unrelated numbers fit with a chance below 1e-30.
    """
    for u in [] if places is None else darts.heights(places):
        c = np.min(ratio / u)
        fills = stats.kstest(u / np.minimum(ratio / c, 1), "uniform", method="asymp").statistic
        # A maximum that was found on a grid is a little low, and does no harm.
        if np.quantile(ratio, 1 / 3) < c < 0.996 and fills < 0.05:
            raise check.Wrong(Uncovered(float(np.mean(ratio > c))), causes=[LOW_ENVELOPE])


def envelopes(answer: Any) -> check.Result:
    """Check the trials that 1,000 samples of Beta(2, 2) take, under three proposals."""
    return check.number(
        answer,
        (1000 * 3 / 2, 1000 * 6 / 4, 1000 * 9 / 8),
        mistakes={
            (1.5, None, None): "That is the cost of one sample, and you need 1,000.",
            (1000 / 1.5, None, None): (
                "The first is the number of survivors of 1,000 trials. How many trials does it "
                "take to get 1,000 survivors?"
            ),
            (500, None, None): "The first counts the rejections. Accepted trials count too.",
            (6000, None, None): "A box of height 6 covers the target, but a lower one does too.",
            (None, 750, None): (
                "The tent's envelope is too low: it touches the target at the peak, and lies below "
                "it on both sides. A bound is never less than 1."
            ),
            (None, None, 6000): (
                "For the third, the factor that lifts the shape is not c, since the shape does not "
                "have area 1."
            ),
            (None, None, 843.75): (
                "The third envelope touches the target at its corner, and is too low elsewhere. A "
                "bound is never less than 1."
            ),
        },
        advice={
            WrongNumber: (
                "Check that q has area 1. Then sketch p/q from 0 to 1/2, the ends included. Its "
                "largest value is c, and a sample costs c trials."
            )
        },
    )


def _box_covers(runs: Runs) -> None:
    darts = Darts(runs.draw, runs.stream(), 4096)
    x, u = darts.samples, darts.numbers
    _require_cover(darts, find(abs(x), [abs(2 * u - 1), u]), (1 + x**2) / 2)


def sky(fn: Any) -> check.Result:
    """Check samples from the density proportional to 1 + x² on [-1, 1]."""
    box = partial(rejection, lambda rng, n: rng.uniform(-1, 1, n))
    return check.sampler(
        fn,
        check.Law(lambda x: (4 + 3 * x + x**3) / 8, (-1, 1)),
        rules=[BY_HAND, _box_covers],
        mistakes={
            stats.uniform(-1, 2): (
                "The samples are uniform, so every x gets through. The envelope is too low and "
                "lies under the whole curve, or a rejected x is kept for another try, or the test "
                "does not depend on the x that you keep."
            ),
            stats.uniform(0, 1): "The cosine can be negative too. And is any x ever rejected?",
            check.Law(lambda x: (3 * x + x**3) / 4, (0, 1)): "The cosine can be negative too.",
            box(lambda x: 1 - x**2): ABOVE,
            box(np.square): "The samples follow x² alone. Do your heights start at 1, not at 0?",
            box(lambda x: (5 + 3 * x**2) / 8): (
                "A third of the samples seem to be uniform. Is a miss replaced by a new proposal "
                "that is never tested?"
            ),
        },
        advice=ADVICE,
    )


def chance(fn: Any) -> check.Result:
    """Check the chance of accepting a half-Cauchy proposal for the half-normal."""
    x = np.array([0, 0.25, 0.5, 1, 1.5, 2, 3])
    p, q = stats.halfnorm.pdf(x), stats.halfcauchy.pdf(x)
    right = p / q / math.sqrt(2 * math.pi / math.e)

    def causes(given: Array) -> list[str]:
        def follows(shape: Array) -> bool:
            scaled = shape * given[-1] / shape[-1]
            return any(np.allclose(given, s, 0.005, 0) for s in (scaled, np.minimum(scaled, 1)))

        low = (
            "The shape is right, but the envelope is too low: in places p/(cq) is above 1. Divide "
            "p/q by its largest value, constants included. That need not be where p is largest."
        )
        high = "The shape is right, but the chance never reaches 1, so c is not the lowest bound."
        suspects = [
            (right, low if given[-1] > right[-1] else high),
            (p, "q seems to be missing, since the chance is proportional to p alone."),
            (p * q, "The chance is proportional to p times q. Check the brackets in p/(c·q)."),
            (q / p, "The ratio is upside down. The target goes on top."),
        ]
        return [text for shape, text in suspects if given[-1] > 0 and follows(shape)]

    def judge(fn: Function) -> str:
        answers = [fn(float(value)) for value in x]
        given = as_numbers(answers, "one number")
        if given.shape != x.shape or np.asarray(answers).dtype == bool:
            raise check.Wrong(WrongForm("one number, the chance of acceptance", answers[0]))
        if not (close := np.isclose(given, right, rtol=0.005)).all():
            i = close.argmin()
            raise check.Wrong(WrongResult((x[i],), [given[i]], None), causes=causes(given))
        return "That is p/(cq), with the envelope just touching the target."

    advice = (
        "Plot your function from 0 to 4. It should be p/q times a constant, and touch 1 without "
        "going above it. Compare your p and q with those of the sheet, brackets included."
    )
    return check.custom(fn, judge, advice={WrongResult: advice})


def _exponential_covers(runs: Runs) -> None:
    darts = Darts(runs.draw, runs.stream(), runs.small)
    # The tolerance allows for a table. A generator of the answer's own leaves too few numbers.
    if len(darts.numbers) >= runs.small and find(darts.samples, darts.exponentials(), 1e-4) is None:
        cause = "Keep the proposal Exp(1), and return the proposals that you accept, as they are."
        raise check.Wrong("Your samples are not proposals from Exp(1).", causes=[cause])
    darts = Darts(runs.draw, runs.stream(), 4096)
    x = darts.samples
    _require_cover(darts, find(x, darts.exponentials()), x**2 * np.exp(x - x**2 / 2) / 4)


def speeds(fn: Any) -> check.Result:
    """Check samples from the density proportional to x² exp(-x²/2)."""

    def darts(c: float, power: int) -> Function:  # the heights run up to c·q^power
        return rejection(
            lambda rng, n: rng.exponential(1, n), lambda x: x**2 * np.exp(power * x - x**2 / 2) / c
        )

    return check.sampler(
        fn,
        stats.maxwell(),
        rules=[BY_HAND, _exponential_covers],
        mistakes={
            darts(2 / math.e, 0): NO_Q_IN_RATIO,
            darts(2 / math.e, 1): LOW_ENVELOPE,
            darts(1, 1): LOW_ENVELOPE,
            darts(1 / 4, -1): "q is on the wrong side of the test. It multiplies c, and not p.",
            stats.expon(): "Those are the proposals themselves. Is anything rejected?",
        },
        advice=ADVICE,
    )


def _no_ready_made_tail(runs: Runs) -> None:
    """Fail SciPy's sampler of the target. As a proposal, it would leave heights to be drawn."""
    record = runs.watched(runs.small)
    if "scipy.stats._distn_infrastructure._rvs" in record.calls and record.numbers == runs.small:
        raise check.Wrong(RuledOut("SciPy's sampler of the tail itself"))


def _require_rate(draw: Draw, least: float, n: int) -> None:
    """Measure the acceptance rate, if the proposals can be found. Spare trials do not count.

    A rate of just `least` is failed less than once in 100,000 times.
    """
    darts = Darts(draw, np.random.default_rng(SEED), n)
    if darts.methods & {"choice", "shuffle", "permutation", "permuted"}:
        return  # the samples may be a random few of those accepted
    for start in (4, 0):
        places = find_scaled(darts.samples - start, [abs(t) for t in darts.exponentials()])
        if places is not None:
            gaps = np.diff(np.sort(places))  # the commonest is from one trial to the very next
            if (rate := np.bincount(gaps).max() / len(gaps)) < least - 2.2 / math.sqrt(n):
                raise check.Wrong(Wasteful(rate))
            return


def tail(fn: Any) -> check.Result:
    """Check samples of a standard normal, given that it exceeds 4."""
    overshoots = partial(rejection, lambda rng, n: 4 + rng.exponential(1 / 4, n))

    def beyond_four(centre: float) -> check.Law:
        mass = stats.norm.sf(4 - centre)
        return check.Law(lambda x: 1 - stats.norm.sf(x - centre) / mass, (4, math.inf))

    def judge(fn: Function) -> check.Result:
        result = check.sampler(
            fn,
            beyond_four(0),
            rules=[
                draws_at_most(100),
                BY_HAND,
                _no_ready_made_tail,
                lambda runs: _require_rate(runs.draw, 1 / 5, 2**12),  # too slow to go on with
            ],
            mistakes={
                stats.expon(4, 1 / 4): "That is a good proposal, but nothing is being rejected.",
                beyond_four(-4): NO_Q_IN_RATIO,
                beyond_four(4 - 1 / 4): RATE_AS_SCALE,
                beyond_four(
                    3
                ): "Your proposal seems to have rate 1, and your test to need another.",
                overshoots(lambda x: np.exp(-((x - 4) ** 2))): "Is a 1/2 lost from the exponent?",
                overshoots(lambda x: -np.expm1(-((x - 4) ** 2) / 2)): ABOVE,
                stats.truncnorm(
                    4, 5
                ): "The samples stop at 5. A proposal must cover the whole tail.",
                stats.halfnorm(4): "That is a half-normal moved to 4. The tail falls much faster.",
                check.Law(lambda t: beyond_four(0).cdf(t + 4), (0, math.inf)): (
                    "These are the overshoots. Return the values themselves."
                ),
            },
        )
        result.require()
        # Last, since a slip that spoils the samples often lowers the rate too.
        _require_rate(lambda rng, n: as_samples(fn(rng, n), n, None), 1 / 2, 2**14)
        return result

    design = (
        "Plot your envelope and the target together. The envelope should start at 4, touch the "
        "target, and fall about as fast."
    )
    hopeless = (
        "More than half of the trials must be accepted. Keeping the normals above 4 will not do, "
        f"and nor will a chance of acceptance that is tiny everywhere. {design}"
    )
    return check.custom(fn, judge, advice=ADVICE | {TooManyDraws: hopeless, Wasteful: design})


def _steps(edges: list[float], heights: list[float]) -> tuple[Callable[[Array], Any], Any]:
    """Return a staircase on [0, 1] that steps at `edges`, and its distribution."""
    distribution = stats.rv_histogram((np.array(heights), np.r_[0, edges, 1]), density=True)
    return lambda x: np.take(heights, np.searchsorted(edges, x)), distribution


def thrifty(fn: Any) -> check.Result:
    """Check a sampler of falling curves, and count the evaluations that it spends.

    The three tests of the samples fail a right answer at most 8e-5 of the time. The budget is on
    one call, as the sheet says. A squeeze on 100 to 1,000 cells is over ten deviations within it.
    """
    smooth = lambda x: 3 * np.exp(-8 * np.asarray(x)), stats.truncexpon(8, scale=1 / 8)
    curves = {
        "a smooth curve": (*smooth, 2**14),
        "a curve with jumps and a very narrow step": (*_steps([4e-4, 0.5972], [40.0, 6, 2]), 2**14),
        # Next to nothing lies past the cliff, so a few samples show any guess at where it is.
        "a curve with a cliff": (*_steps([0.21373], [5, 1e-4]), 2**11),
    }

    def cost(fn: Function, curve: Function) -> int:
        counted = Budget(curve, 1500, "evaluations for 10,000 samples")
        fn(np.random.default_rng(5), 10_000, counted)
        return counted.spent

    def given(curve: Function, fn: Function) -> Function:
        return lambda rng, n: fn(rng, n, curve)

    def judge(fn: Function) -> str:
        BY_HAND(Runs(given(smooth[0], fn), 256, None))
        most = max(cost(fn, curve) for curve, _, _ in curves.values())
        for name, (curve, right, n) in curves.items():
            check.sampler(given(curve, fn), right, n=n).require(f"For {name}:")
        return f"The samples are right, and 10,000 of them took at most {most:,} evaluations."

    advice: dict[Any, str] = {
        RuledOut: ADVICE[RuledOut],
        OverBudget: (
            "Which trials could you decide from values that you already have? Count separately "
            "the evaluations that you make before the trials and during them. If you use a grid, "
            "a finer one costs more before, and a coarser one more during."
        ),
        (WrongDistribution, Impossible, Repeats): (
            "Try a curve with one big jump, on a grid of five cells, and plot the accepted darts. "
            "Your envelope must cover the curve, and the darts must fall evenly under it, so a "
            "taller cell gets more. Each must get the verdict that the curve itself would give: is "
            "anything guessed between the points that you know?"
        ),
    }
    return check.custom(fn, judge, advice=advice)


EXERCISES = [envelopes, sky, chance, speeds, tail, thrifty]
