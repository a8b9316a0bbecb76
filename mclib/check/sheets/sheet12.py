"""Sheet 12: games and optimisation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    Biased,
    Finding,
    IgnoresN,
    IgnoresSeed,
    OverBudget,
    Scored,
    TooNarrow,
    WrongForm,
    WrongNumber,
)
from mclib.check.laws import binomial_p
from mclib.check.result import Advice
from mclib.check.rules import Budget, simulated
from mclib.check.runs import Evidence, Runs
from mclib.check.sheets.programs import Pair, summary
from mclib.check.student import SEED, Function, as_numbers
from mclib.inputs.arguments import Array


def stones(answer: Any) -> check.Result:
    """Check the playout scores of two moves from 7 stones, and the playouts that part them."""
    w = [0.0, 1.0]
    for _ in range(5):
        w.append(1 - (w[-1] + w[-2]) / 2)
    one, two = 1 - w[6], 1 - w[5]
    N = 1.645**2 * (one * (1 - one) + two * (1 - two)) / (one - two) ** 2
    right = "The chances are right."
    return check.number(
        answer,
        (one, two, N),
        rtol=(0.008, 0.008, 0.02),  # two digits will do, and N may be rounded up
        mistakes={
            (1 - one, 1 - two, None): "Those are your opponent's chances. Whose move is it next?",
            (two, one, None): "The chances are in the wrong order. Taking one stone comes first.",
            (one, two, 1.645**2 / 2 / (one - two) ** 2): (
                f"{right} Use each move's own variance, which is a little under 1/4."
            ),
            (one, two, N / 2): f"{right} Both means are noisy, so their variances add.",
            (one, two, 2 * N): f"{right} Add variances, not σ's, and give N for each move.",
            (one, two, N * (1.96 / 1.645) ** 2): f"{right} Only one tail gives a wrong choice.",
            (one, two, N**0.5): f"{right} The third is √N.",
            (5 / 8, 1 / 4, None): "A playout tosses its coin even when two stones would win.",
        },
        advice={
            WrongNumber: lambda found: (
                "Write down the standard error of the difference of the two means, and ask how "
                "many of those the gap must be."
                if all(found.right[:2])
                else "Tabulate the chance that the player about to move wins from 1, 2, 3, ... "
                "stones. How many stones does each of your moves leave, and whose turn is it then?"
            )
        },
    )


@cache
def _hex_wins() -> Any:
    """Return whether Black wins on each board. Bit k of its index says that Black holds cell k."""
    black = np.arange(2**16)
    reached = black & 0xF
    for _ in range(15):
        left, right = reached & 0xEEEE, reached & 0x7777  # these have a cell on that side
        reached |= black & (left >> 1 | left << 3 | right << 1 | right >> 3)
        reached |= black & (reached << 4 | reached >> 4)
    return reached >= 2**12


def _with_replacement(rng: np.random.Generator, n: int) -> Pair:
    cells = rng.choice(np.delete(np.arange(16), 6), (n, 7))
    return summary(_hex_wins()[np.bitwise_or.reduce(1 << cells, axis=1) | 1 << 6])


def hex_opening(fn: Any) -> check.Result:
    """Check Black's chance of winning a random game of Hex after opening on cell 6."""
    holds = [np.arange(2**16) >> k & 1 == 1 for k in range(16)]
    count = np.sum(holds, axis=0)

    def chance(stones: int, cell: int = 6) -> float:
        return float(_hex_wins()[holds[cell] & (count == stones)].mean())

    shared = "Are all your boards the same? rng.permuted(a, axis=1) shuffles each row separately."
    cell = "Is the first stone on another cell? The cells are numbered from 0."
    return check.estimator(
        fn,
        chance(8),
        n=1024,
        rules=[simulated],
        mistakes={
            _hex_wins()[
                holds[6]
            ].mean(): "Is each cell coloured by its own coin? The players take turns.",
            chance(9): "Black has a stone too many. White moves next.",
            chance(7): "Black has a stone too few. How many cells are left?",
            (chance(8) + chance(9)) / 2: (
                "Black has a stone too many on half of the boards. Is cell 6 shuffled with the "
                "rest, and then given to Black?"
            ),
            (chance(7) * 7 + chance(8) * 9) / 16: "Can Black be given cell 6 a second time?",
            _with_replacement: "Can Black pick one cell twice? Choose without replacement.",
            chance(8, 5): cell,
            1 - chance(8): "That is White's chance. Are the two colours swapped?",
            **dict.fromkeys([1 / 2, chance(8, 7)], f"Does Black always keep cell 6? {cell}"),
        },
        advice={
            Biased: (
                "Print a few of your full boards. Has Black eight stones, and is one of them on "
                "cell 6? Are the others equally likely to be anywhere?"
            ),
            IgnoresN: f"Does it play n different games? {shared}",
            TooNarrow: f"Your error bar should be that of a mean of n independent games. {shared}",
        },
    )


@dataclass
class PoorChoice(Finding):
    """The moves that an adviser recommends have a mean chance of only `chance`."""

    chance: float

    def __str__(self) -> str:
        return f"Your moves win {self.chance:.0%} of their playouts, and a blind choice wins 50%."


@dataclass
class WrongChance(Finding):
    """The reported chance exceeds the chosen move's own by `bias`, on average."""

    bias: float

    def __str__(self) -> str:
        return f"On average, the reported chance is out by {self.bias:+.2g}."


@dataclass
class WrongSpread(Finding):
    """The reported error bar is `ratio` times the real one."""

    ratio: float

    def __str__(self) -> str:
        return (
            f"The chance is unbiased, but the error bar is {self.ratio:.2g} times its real spread."
        )


def _position(fn: Function, rng: np.random.Generator) -> Array:
    """Set a new position. Return the move, its estimated chance, the error and its true chance."""
    chances = rng.uniform(0.35, 0.65, 10)

    def playouts(move: int, N: int) -> Array:
        return np.where(rng.random(N) < chances[move], 1.0, 0.0)

    what = "three numbers: a move from 0 to 9, its chance and a standard error"
    answer = as_numbers(fn(Budget(playouts, 1000, "playouts")), what)
    if answer.shape != (3,) or not np.isfinite(answer).all() or answer[0] not in range(10):
        raise check.Wrong(WrongForm(what, answer))
    return np.append(answer, chances[int(answer[0])])


def _advice_tests(data: Array) -> Iterator[Evidence]:
    moves, values, errors, true = data.reshape(-1, 4).T
    misses = values - true

    def p(terms: Array) -> float:  # of the claim that their expected value is at most 0
        return float(stats.norm.sf(terms.mean() / stats.sem(terms)))

    yield Evidence(PoorChoice(true.mean()), p(0.55 - true), 1e-6)
    if never := set(range(10)) - set(moves):
        text = f"You never recommend move {min(never)}, even when it is the best. Try all ten."
        yield Evidence(check.findings.Remark(text))
    yield Evidence(WrongChance(misses.mean()), min(p(misses), p(-misses)), 1e-6)
    found = WrongSpread(np.sqrt(np.mean(errors**2)) / misses.std())
    narrow, wide = misses**2 - 1.07 * errors**2, errors**2 - 1.1 * misses**2
    yield Evidence(found, min(p(narrow), p(wide)), 1e-6, p(misses**2 - errors**2))


def advise(fn: Any) -> check.Result:
    """Check that a good move is chosen, and that its reported chance is free of selection bias.

    There are five one-sided tests at 1e-6, and two looks, so a right answer fails about 1e-5 of
    the time at most. Its error bar may be 3% too narrow, or 5% too wide.
    """

    def judge(fn: Function) -> str:
        runs = Runs(lambda rng, n: np.array([_position(fn, rng) for _ in range(n)]), 8, None)
        runs.measure(8)
        n, count = runs.plan(8, 500, least_n=8, least_runs=50)
        _, found = runs.settle(np.array([*runs.many(n, count, 50)]), n, _advice_tests, 1e-12)
        if found:
            raise check.Wrong(found)
        return "Your moves are good, their chances show no bias, and the error bars are honest."

    mean = "Is it the mean of fresh playouts, for the very move that you return?"
    curse = (
        "Is a playout that helped to choose the move still in its score? That would be the "
        "winner's curse."
    )
    advice: Advice = {
        OverBudget: "Count the playouts that choose the move, as well as those that measure it.",
        PoorChoice: (
            "Print the ten means from which you choose. Each should come from 20 or more playouts "
            "of one move, and you should return the number of the move with the highest."
        ),
        WrongChance: lambda found: f"{curse} {mean}" if found.bias > 0 else mean,
        WrongSpread: (
            "It should be one standard error: the standard deviation of the playouts that are in "
            "the estimate, divided by the square root of their number. Count only those."
        ),
    }
    return check.custom(fn, judge, advice=advice)


def ring(answer: Any) -> check.Result:
    """Check the chance of a perfect split of six guests, and a cooling schedule."""
    weights = np.array([2, 30, 30, 2]) * np.exp([0, -2, -4, -6])
    perfect, tau = weights[0] / weights.sum(), 2 / math.log(100)
    return check.number(
        answer,
        (perfect, tau, math.log(tau) / math.log(0.999)),
        mistakes={
            (1 / 32, None, None): "The first is for a blind guess. Weight each split by e^(-L/τ).",
            (perfect / 2, None, None): "There are two perfect splits: swap the rooms.",
            (1 / np.exp([0, -2, -4, -6]).sum(), None, None): (
                "The first counts each cost once. How many splits have that cost?"
            ),
            (perfect, 1, None): "The first is right. The second needs the natural logarithm.",
            (perfect, tau / 2, None): "The first is right. In the second, the rise is 2.",
            (perfect, tau, 1000 * (1 - tau)): "Each step multiplies τ. It does not subtract.",
            ((1 + 1 / math.e) ** -6, None, None): (
                "The first treats the six pairs as independent. Can the cost be odd?"
            ),
        },
        advice={
            WrongNumber: lambda found: (
                "List the possible costs, and count the splits that have each. The counts must add "
                "up to 64. Then give each split the weight e^(-L/τ)."
                if not found.right[0]
                else "Put your numbers back in. Is e^(-2/τ) one in 100, and does 0.999 to the "
                "power of your steps come to that τ?"
            )
        },
    )


@dataclass
class WrongMoves(Finding):
    """At one temperature, `seen` steps made some kind of move, where `right` should have."""

    way: str
    tau: float
    seen: int
    right: float

    def __str__(self) -> str:
        return (
            f"At a party of seven, with τ = {self.tau:g}, your chain makes {self.seen:,} moves "
            f"that {self.way}. The Metropolis rule would make about {self.right:,.0f}."
        )


@dataclass
class _Steps:
    """What was known before each step. The axes are the run, the step and the guest."""

    proposed: Array  # the cost if that guest moves
    present: Array
    tau: Array

    @property
    def rise(self) -> Array:
        return self.proposed - self.present

    def chance(self, **changes: Any) -> Array:
        """Return the chance of accepting each move, for an annealer that has something wrong."""
        steps = replace(self, **changes)
        return np.exp(np.minimum(0, -steps.rise / steps.tau))


BACKWARDS = "Is your test the wrong way round? Accept when u is below the ratio."
# Each likely mistake, as the chance with which it accepts a move.
WRONG_RULES: dict[Callable[[_Steps], Any], str] = {
    lambda s: 1: (
        "Every proposal is kept. y = x makes no copy: if you change y, a rejection does not bring "
        "the old split back. Or does your test accept everything, or do you record the proposal?"
    ),
    lambda s: s.chance(tau=-s.tau): "Rises are accepted and falls are not. Check the sign.",
    lambda s: 1 - s.chance(): BACKWARDS,
    lambda s: 1 - s.chance() + (s.rise < 0): BACKWARDS,
    lambda s: s.chance(tau=1 / s.tau): "You seem to multiply by τ. You should divide by it.",
    lambda s: s.chance(tau=2 * s.tau): "The rise seems to be divided by 2τ, in place of τ.",
    lambda s: s.chance(tau=1): "The rule does not seem to use τ. Divide the rise by it.",
    lambda s: s.chance(tau=s.tau[:, :1]): "You seem to use the first temperature at every step.",
    lambda s: s.chance(tau=s.tau[:, -1:]): "You seem to use the last temperature at every step.",
    lambda s: s.chance(tau=np.roll(s.tau, 1, axis=1)): (
        "Each row follows the temperature of the step before. Record the split after the step, "
        "and do not record the start."
    ),
    lambda s: s.chance(present=s.present[:, :1]): (
        "Every proposal seems to be compared with the start. If you remember the present cost, "
        "update it when you accept."
    ),
    lambda s: s.chance(present=np.minimum.accumulate(s.present, axis=1)): (
        "Each proposal seems to be compared with the best cost so far. Compare it with the cost of "
        "the present split."
    ),
    lambda s: np.clip(-s.rise / s.tau, 0, 1): (
        "The cost never rises. Are you comparing u with a log ratio? Compare log(u) with -rise/τ."
    ),
    lambda s: s.rise < 0: "The cost never rises. Is u compared with a log ratio, or never used?",
    lambda s: s.rise <= 0: "The cost never rises. Is u compared with a log ratio, or never used?",
    lambda s: s.chance() / 2: (
        "Half of your proposals seem to move nobody. Propose the other room, not a random one."
    ),
}
WAYS = {-1: "lower the cost", 0: "leave the cost as it is", 1: "raise the cost"}
TEMPERATURES = 0.25, 1.5, 3.0, 8.0


def _splits(fn: Function, rng: np.random.Generator, cost: Function, x: Any, tau: Array) -> Any:
    """Run an annealer, and return its start followed by its splits."""
    splits = as_numbers(fn(rng, cost, x.copy(), tau.copy()), "the splits")
    if splits.shape != (len(tau), len(x)):
        what = f"an array of shape {len(tau), len(x)}, with a row for each temperature"
        cause = "Record the split after every step, moved or not, and do not record the start."
        raise check.Wrong(WrongForm(what, splits), causes=[cause])
    if len(others := np.setdiff1d(splits, [0, 1])):
        raise check.Wrong(WrongForm("rooms that are 0 or 1", float(others[0])))
    return np.vstack([x, splits]).astype(int)


def _misfit(steps: _Steps, moved: Any, chance: Any) -> tuple[float, WrongMoves]:
    """Count the moves of each kind. Return the worst fit to `chance`, as minus a log p-value.

    The bound is Freedman's, which is Bernstein's for steps that depend on the earlier ones.
    """
    fits = []
    kinds = {way: np.sign(steps.rise) == sign for sign, way in WAYS.items()}
    kinds |= {
        f"send guest {i} across": np.broadcast_to(np.arange(7) == i, moved.shape) for i in (0, 6)
    }
    for way, kind in kinds.items():
        p, happened = np.mean(kind * chance, axis=2), np.any(kind & moved, axis=2)
        for tau in TEMPERATURES:
            now = steps.tau[..., 0] == tau
            found = WrongMoves(way, tau, happened[now].sum(), p[now].sum())
            gap = abs(found.seen - found.right)
            fits.append((gap**2 / (2 * (p[now] @ (1 - p[now]) + gap / 3) + 1e-300), found))
    return max(fits, key=lambda fit: fit[0])


def _judge_proposal(fn: Function) -> None:
    """Watch the proposals of an annealer, at a party where every move is accepted."""
    x = _splits(fn, np.random.default_rng(SEED), lambda x: 0, np.zeros(9, int), np.ones(1000))
    moved, seen = np.diff(x, axis=0) != 0, "At a party of nine with no rivals,"
    if np.any(moved.sum(axis=1) != 1):
        raise check.Wrong(
            f"{seen} every step should move exactly one guest, and yours do not. The Metropolis "
            "rule accepts every move that leaves the cost as it is. Do you use the cost that is "
            "passed in, always propose the other room, and record the present split after the step?"
        )
    if not moved.any(axis=0).all():
        raise check.Wrong(
            f"{seen} guest {np.argmin(moved.any(axis=0))} never moves. Pick from all len(x) "
            "guests. They are numbered from 0, and rng.integers leaves out its upper limit."
        )
    again = np.sum(moved[1:] & moved[:-1])
    if binomial_p(np.append(moved[1:].sum(axis=0), again), len(moved) - 1, 1 / 9) < 1e-6:
        raise check.Wrong(
            f"{seen} your guests move in turn, or some move more often than others. Pick one "
            "uniformly at random, afresh at each step."
        )


def anneal(fn: Any) -> check.Result:
    """Check an annealer's moves against the chances that the Metropolis rule gives them.

    The temperature jumps about, so each step must use its own. A right answer fails the twenty
    counts of moves with a chance of about 40 e^-17 = 2e-6, and the test of its proposals with 1e-6.
    """
    rng, bits = np.random.default_rng(SEED), 2 ** np.arange(7)
    rooms = np.arange(128)[:, None] // bits % 2
    costs = sum(np.sum(rooms == np.roll(rooms, k, axis=1), axis=1) * k for k in (1, 2))
    costs = costs + (rooms[:, 0] == rooms[:, 3])  # so that rises can be odd
    starts, tau = rooms[rng.integers(128, size=40)], rng.choice(TEMPERATURES, (40, 400))

    def cost(x: Any) -> int:
        return int(costs[np.asarray(x, dtype=int) @ bits % 128])

    def judge(fn: Function) -> str:
        runs = Runs(lambda rng, n: _splits(fn, rng, cost, starts[0], tau[0, :n]), 400, None)
        runs.measure(400)
        runs.repeatable(400)
        x = np.array(
            [_splits(fn, runs.stream(), cost, *run) for run in zip(starts, tau, strict=True)]
        )
        moved = np.diff(x, axis=1) != 0
        if not moved[:, 1:].any():
            raise check.Wrong(
                "All the rows that you return are the same. If you change one array in place and "
                "append it each time, every row is that same array. Append a copy. If you do, is "
                "an accepted move ever kept?"
            )
        first, second = runs.watched(400), runs.watched(400)
        if not first.draws and np.array_equal(first.result, second.result):
            raise check.Wrong(IgnoresSeed(), causes=[check.mistakes.RESEEDS])
        if (most := moved.sum(axis=2).max()) > 1:
            raise check.Wrong(
                f"One of your steps moves {most} guests. Begin at the x that you are given, and "
                "propose to move one guest. Undo a rejected move, and record a copy of the present "
                "split, not the proposal or the best so far."
            )
        index = x[:, :-1] @ bits
        steps = _Steps(costs[index[..., None] ^ bits], costs[index][..., None], tau[..., None])
        misfit, found = _misfit(steps, moved, steps.chance())
        if misfit > 17:
            fits = sorted((_misfit(steps, moved, r(steps))[0], t) for r, t in WRONG_RULES.items())
            if fits[0][0] < 8:
                raise check.Wrong(found, causes=[fits[0][1]])
        _judge_proposal(fn)  # a wrong proposal upsets the counts too
        if misfit > 17:
            raise check.Wrong(found)
        return "Your chain follows its schedule, and makes each move as often as it should."

    rule = (
        "Print the present cost, the proposed cost and τ for a few steps. A move is accepted with "
        "probability min(1, exp(-rise/τ)), using a random number of its own. The rise is "
        "measured from the present split, whose stored cost changes only when you accept."
    )
    return check.custom(fn, judge, advice={WrongMoves: rule})


def big_party(fn: Any) -> check.Result:
    """Check that a search splits 100 guests at a mean cost of 285 or less, in 5,000 calls."""
    party = np.random.default_rng(12)
    a = party.integers(100, size=300)
    b = (a + party.integers(1, 100, size=300)) % 100
    strength = party.integers(1, 10, size=300)
    searches = []  # of each run: its calls, the lowest cost that it met, and when

    def trial(fn: Function, rng: np.random.Generator) -> float:
        met = []

        def cost(x: Any) -> int:
            x = np.asarray(x)
            met.append(int(strength @ (x[a] == x[b])))
            return met[-1]

        x = as_numbers(fn(rng, Budget(cost, 5000, "calls of cost")), "a split")
        if x.shape != (100,) or not np.isin(x, [0, 1]).all():
            raise check.Wrong(WrongForm("one split, an array of a hundred 0s and 1s", x))
        if not met:
            raise check.Wrong(
                "Judge splits with the cost that is passed in, which counts its calls."
            )
        searches.append((len(met), min(met), met.index(min(met)) + 1))
        return cost(x)

    def schedule(found: Scored) -> str:
        calls, lowest, when = np.mean(searches, axis=0)
        text = (
            f"On average a run makes {calls:,.0f} calls, and meets its lowest cost, {lowest:.0f}, "
            f"at call {when:,.0f}."
        )
        if lowest > 550:
            return (
                f"{text} That is little better than guessing. Does each proposal move one guest? "
                "Are rejected moves undone, and is the stored cost that of the present split? "
                "Then check the sign of the rise, and whether τ ever falls to a few units."
            )
        if found.mean > lowest + 8:
            return (
                f"{text} The split that you return is worse than that. Keep a copy of the best. "
                "Is the search still too hot at the end?"
            )
        return (
            f"{text} Plot the cost against the step. It should fall through most of the 5,000 "
            "calls. Steps are wasted while it is level and noisy, which is too hot, and once it is "
            "stuck in a local minimum, which is too cold. Spend them where a rise of a few units "
            "is sometimes accepted."
        )

    over = (
        "The start counts too. Remember the cost of the present split, and of the best, so that a "
        "step needs only one call."
    )
    advice: Advice = {Scored: schedule, OverBudget: over}
    return check.score(fn, trial, 285, runs=20, name="mean cost", advice=advice)


EXERCISES = [stones, hex_opening, advise, ring, anneal, big_party]
