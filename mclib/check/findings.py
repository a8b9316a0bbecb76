"""What a check can find. Each finding holds the numbers that were measured, and can describe them.

A finding says what was seen, and never why. Code that needs to know what happened looks at the
finding's type and its numbers, so the words can be changed freely. No description gives away the
value that an exercise asks for.

Examples
--------
>>> from mclib import check
>>> result = check.estimator(lambda rng, n: (rng.normal(5, 1 / n), 3 / n), 5)
>>> isinstance(result.finding, check.findings.TooWide), round(result.finding.ratio)
(True, 3)
"""

import math
from dataclasses import dataclass, field
from typing import Any

from mclib.check.showing import brief, how_far, places_are, rounded, show, show_all
from mclib.inputs.arguments import Array

FEWER = (
    " Your function is slow, as a loop in Python is, so the check used fewer samples and could "
    "miss a small error."
)
WHOLE_ARRAYS = f"{FEWER} Working on whole arrays is faster."


class Finding:
    """Something that a check saw. `str` describes it to the student."""

    has_many_causes = False  # if so, advice must not be taken for a diagnosis


# Any answer


@dataclass
class Remark(Finding):
    """Whatever a judge of your own has to say."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass
class Raised(Finding):
    """The answer raised an exception. `places` are the student's own lines."""

    error: BaseException
    places: list[str]

    def __str__(self) -> str:
        text = f"Your code raised {type(self.error).__name__}: {self.error}"
        if self.places:
            return text + "\n\n" + "\n".join(self.places)
        return text + ". Does your function take the arguments that the exercise names?"


class Endless(Finding):
    """A small call did not finish."""

    def __str__(self) -> str:
        return (
            "Your function was still running after ten million lines of Python, on a small "
            "input. Is there a loop that never ends?"
        )


@dataclass
class WrongForm(Finding):
    """The answer is not the kind of thing that was asked for."""

    wanted: str
    given: Any

    def __str__(self) -> str:
        return f"The check expected {self.wanted}, but got {brief(self.given)}."


@dataclass
class NotFinite(Finding):
    """The result holds an infinity or a NaN."""

    value: float

    def __str__(self) -> str:
        return f"Your result includes {self.value}, and every number in it should be finite."


class IgnoresRng(Finding):
    """One seed gave two results."""

    def __str__(self) -> str:
        return "The check cannot repeat a run of your function."


class IgnoresSeed(Finding):
    """Every seed gave one result."""

    def __str__(self) -> str:
        return "Nothing in your result is random."


# The rules of an exercise


@dataclass
class RuledOut(Finding):
    """The answer called something that the exercise forbids."""

    name: str

    def __str__(self) -> str:
        return f"Your function uses {self.name}, which this exercise rules out."


@dataclass
class TooManyDraws(Finding):
    """The answer takes more random numbers for each sample than its method should."""

    each: float
    most: float

    def __str__(self) -> str:
        return (
            f"For each of the n samples, your function draws at least {rounded(self.each, 2)} "
            f"random numbers. A method that keeps to this exercise needs at most {self.most:g}."
        )


@dataclass
class OverBudget(Finding):
    """The answer evaluated a function too often."""

    what: str
    spent: int
    budget: int

    def __str__(self) -> str:
        return f"You used at least {self.spent:,} {self.what}, and the budget is {self.budget:,}."


class KnownMistake(Finding):
    """The answer gives the same results as a program that is known to be wrong."""

    def __str__(self) -> str:
        return "Your results are nearly right, but they match those of a well-known slip."


class MadeUp(Finding):
    """The result is a constant with noise added, or the share of heads of a coin."""

    def __str__(self) -> str:
        return (
            "Your estimate seems to be a fixed number with random noise added. Simulate the "
            "problem itself, so that your function would work if nobody knew the answer."
        )


@dataclass
class Scored(Finding):
    """The mean of a score, for which lower is better, and its standard error."""

    name: str
    mean: float
    error: float
    target: float
    scores: Array = field(repr=False)

    def __str__(self) -> str:
        return (
            f"Over {len(self.scores):,} runs, your {self.name} is {rounded(self.mean, 3)} (give or "
            f"take {rounded(self.error, 1)}), and the target is {rounded(self.target, 3)} or less."
        )


# Answers with nothing random in them


@dataclass
class WrongNumber(Finding):
    """A number, or some of several, is wrong. `right` says which are right."""

    given: Array
    right: tuple[bool, ...]

    def __str__(self) -> str:
        text = f"You gave {show(self.given)}."
        if not any(self.right):
            return text
        right = [i for i, is_right in enumerate(self.right) if is_right]
        wrong = [i for i, is_right in enumerate(self.right) if not is_right]
        return f"{text} The {places_are(right)} right, but the {places_are(wrong)} not."


@dataclass
class WrongResult(Finding):
    """A function is wrong on one input. `right` is None if it is to be kept back."""

    case: tuple[Any, ...]
    given: list[Array]
    right: list[Array] | None

    def __str__(self) -> str:
        text = f"Given ({show_all(self.case)}), your function returns {show_all(self.given)}"
        if self.right is None:
            return f"{text}, which is not right."
        return f"{text}, but it should return {show_all(self.right)}."


@dataclass
class WrongBinError(Finding):
    """A histogram has the right heights, and a wrong error for a bin that holds `count` samples."""

    count: int
    given: float

    def __str__(self) -> str:
        return (
            "The densities are right, but their errors are not. For a bin that holds "
            f"{self.count:,} samples, you give an error of {self.given:.3g}."
        )


# Estimators


@dataclass
class GoodEstimator(Finding):
    """An estimator passed. `variance` is n times the variance that it reports."""

    variance: float
    target: float | None
    slow: bool

    def __str__(self) -> str:
        text = "The estimate shows no bias, and its error bar matches its real spread."
        if self.target:
            tiny = self.variance < 1e-9 * self.target
            size = "next to nothing" if tiny else f"about {rounded(self.variance, 2)}"
            text += f" n times its variance is {size}, against a target of "
            text += f"{rounded(self.target, 3)}."
        return text + WHOLE_ARRAYS * self.slow


@dataclass
class Constant(Finding):
    """Every run gave one value, and it is not that of an estimator with zero variance."""

    value: float

    def __str__(self) -> str:
        return f"Every run gives {self.value:.6g}, whatever random numbers it draws."


class IgnoresN(Finding):
    """A larger n changed nothing."""

    def __str__(self) -> str:
        return "Your function ignores n: four times as many samples gave the very same result."


@dataclass
class Biased(Finding):
    """The mean of the runs, which has standard error `error`, is not the exact value."""

    has_many_causes = True
    mean: float
    error: float
    exact: float = field(repr=False)
    values: Array = field(repr=False)

    def __str__(self) -> str:
        direction = "too high" if self.mean > self.exact else "too low"
        # A mean that is nearly right would give the exact value away.
        close = abs(self.mean - self.exact) < 0.05 * abs(self.exact)
        average = "its average" if close else f"it averages {rounded(self.mean, 3)}, which"
        return (
            f"The estimate is biased. Over {len(self.values):,} runs {average} is {direction}"
            f"{how_far(self.mean, self.exact)}."
        )


@dataclass
class WrongErrorBar(Finding):
    """The error bar, `claimed`, is not the standard deviation of the runs, `spread`."""

    claimed: float
    spread: float
    n: int

    @property
    def ratio(self) -> float:
        """The error bar as a multiple of the real spread."""
        return self.claimed / self.spread

    def __str__(self) -> str:
        if not self.claimed:
            return (
                f"Your error bar is 0, but the estimate varies between runs, by {self.spread:.2g}."
            )
        size = rounded(max(self.ratio, 1 / self.ratio), 2)
        return (
            f"The estimate shows no bias, but its error bar is about {size} times too "
            f"{'wide' if self.ratio > 1 else 'narrow'}. At n = {self.n:,} you report about "
            f"{self.claimed:.2g}, and the estimate really varies by {self.spread:.2g}."
        )


class TooWide(WrongErrorBar):
    """The error bar is larger than the real spread."""


class TooNarrow(WrongErrorBar):
    """The error bar is smaller than the real spread."""


@dataclass
class MissedTarget(Finding):
    """n times the reported variance is above the target. `values` are the runs' estimates."""

    variance: float
    target: float
    values: Array = field(repr=False)

    def __str__(self) -> str:
        return (
            "The estimate shows no bias and its error bar is about right, but n times the variance "
            f"is {rounded(self.variance, 3)}, and the target is {rounded(self.target, 3)}."
        )


@dataclass
class HugeTerms(Finding):
    """A few runs report a variance far above the rest. `values` are the runs' estimates."""

    has_many_causes = True
    largest: float
    usual: float
    values: Array = field(repr=False)

    def __str__(self) -> str:
        return (
            "A few of your terms are huge. In a typical run, n times the variance is "
            f"{rounded(self.usual, 2)}, but in one it is {rounded(self.largest, 2)}. The variance "
            "may be infinite, and then no error bar can be trusted."
        )


@dataclass
class Unbounded(Finding):
    """n times the variance grew from `near` to `nearer` as uniform numbers neared their limits."""

    near: float
    nearer: float

    def __str__(self) -> str:
        return (
            "The estimate shows no bias, but its terms are not bounded. They go on growing as one "
            "of your uniform random numbers comes close to an end of its range."
        )


# Samplers and chains. `view` names the statistic that was looked at, if there are several.


@dataclass
class GoodSamples(Finding):
    """A sampler passed."""

    slow: bool

    def __str__(self) -> str:
        text = "The samples have the right distribution, are independent and come from rng."
        return text + WHOLE_ARRAYS * self.slow


@dataclass
class GoodChain(Finding):
    """A chain passed."""

    target: float | None
    slow: bool

    def __str__(self) -> str:
        text = "The chain settles on the right distribution, and comes from rng."
        text += " It meets the target for its effective sample size." * bool(self.target)
        return text + FEWER * self.slow  # one chain has to be a loop


@dataclass
class WrongCount(Finding):
    """There are not n samples."""

    asked: int
    given: int

    def __str__(self) -> str:
        return f"Asked for {self.asked:,} samples, your function returned {self.given:,}."


@dataclass
class BadSamples(Finding):
    """Any fault in the values of the samples."""

    view: str

    @property
    def where(self) -> str:
        """A sentence that names the view, if there is one."""
        return f"Look at {self.view}. " if self.view else ""


@dataclass
class WrongDistribution(BadSamples):
    """A share `seen` of the samples are at most `cut`, where `right` should be."""

    has_many_causes = True
    cut: float
    seen: float
    right: float

    def __str__(self) -> str:
        return (
            f"{self.where}The samples do not have the right distribution: {self.seen:.2%} of them "
            f"are at most {self.cut:.3g}, where {self.right:.2%} should be."
        )


@dataclass
class Impossible(BadSamples):
    """A sample has probability zero. `support` is None for a discrete distribution."""

    value: float
    support: tuple[float, float] | None

    def __str__(self) -> str:
        low, high = self.support or (-math.inf, math.inf)
        end = f"at least {low:g}" if self.value < low else f"at most {high:g}"
        ends = f" They must be {end}." if self.support else ""
        return f"{self.where}The samples include {self.value:.6g}, which is impossible.{ends}"


@dataclass
class Repeats(BadSamples):
    """Samples from a density hold repeated values."""

    repeats: int
    n: int

    def __str__(self) -> str:
        return f"{self.where}Of {self.n:,} samples, {self.repeats:,} are repeated values."


@dataclass
class Dependent(BadSamples):
    """Samples that are paired in some way agree too often, or too seldom."""

    pairing: str

    def __str__(self) -> str:
        return (
            f"{self.where}The distribution is right, but the samples are not independent: "
            f"compare {self.pairing}."
        )


class TooEven(BadSamples):
    """The count below the median does not vary as a binomial count does."""

    def __str__(self) -> str:
        return (
            f"{self.where}The distribution is right, but the samples are not independent: the "
            "share below the median varies too little, or too much, from call to call."
        )


class NeverMoves(Finding):
    """A chain stays where it starts."""

    def __str__(self) -> str:
        return "The chain never moves."


class OnlyClimbs(Finding):
    """The density never falls along a chain."""

    def __str__(self) -> str:
        return "The chain climbs to a peak and stays there."


class ChainsDisagree(Finding):
    """Chains with different seeds spend their time in different places."""

    def __str__(self) -> str:
        return "Your chains disagree with each other, so they mix too slowly to be of use."


@dataclass
class SlowMixing(Finding):
    """The effective sample size for each step is below the target."""

    efficiency: float
    target: float

    def __str__(self) -> str:
        return (
            f"The distribution looks right, but each step is worth {self.efficiency:.2g} "
            f"independent samples, and the target is {self.target:g}."
        )
