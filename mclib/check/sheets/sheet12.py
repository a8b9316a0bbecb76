"""Sheet 12: games and optimisation."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    Biased,
)
from mclib.check.showing import brief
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
        rtol=0.02,  # N may be rounded up
        mistakes={
            (1 - one, 1 - two, None): "Those are your opponent's chances. Whose move is it next?",
            (two, one, None): "The chances are in the wrong order. Taking one stone comes first.",
            (one, two, 1.645**2 / 2 / (one - two) ** 2): (
                f"{right} Use each move's own variance, which is a little under 1/4."
            ),
            (one, two, N / 2): f"{right} Both means are noisy, so their variances add.",
            (one, two, 2 * N): f"{right} Add variances, not σ's, and give N for each move.",
            (one, two, N * (1.96 / 1.645) ** 2): f"{right} Only one tail gives a wrong choice.",
        },
    )


def _hex_boards() -> tuple[Array, Any]:
    """Return the number of Black's stones, and whether they win, on each board with cell 6."""
    black = np.arange(2**16)
    black = black[black >> 6 & 1 == 1]  # bit k is cell k
    reached = black & 0xF
    for _ in range(15):
        left, right = reached & 0xEEEE, reached & 0x7777  # these have a cell on that side
        reached |= black & (left >> 1 | left << 3 | right << 1 | right >> 3)
        reached |= black & (reached << 4 | reached >> 4)
    return sum((black >> k & 1 for k in range(16)), np.zeros(len(black))), reached >= 2**12


def hex_opening(fn: Any) -> check.Result:
    """Check Black's chance of winning a random game of Hex after opening on cell 6."""
    count, wins = _hex_boards()
    mistakes = {
        wins.mean(): "Is each cell coloured by its own coin? The players take turns.",
        wins[count == 9].mean(): "Black has a stone too many. White moves next.",
        wins[count == 7].mean(): "Black has a stone too few. How many cells are left?",
        1 - wins[count == 8].mean(): "That is White's chance.",
        1 / 2: "That is the chance on an empty board. Black must keep cell 6.",
    }
    boards = (
        "Print a few of your full boards. Has Black eight stones, and is one of them on cell 6?"
    )

    return check.estimator(
        fn, wins[count == 8].mean(), n=1024, mistakes=mistakes, advice={Biased: boards}
    )


def _advise(fn: Function, rng: np.random.Generator) -> tuple[float, float, float]:
    """Set a new position. Return the chosen move's true chance, its estimate and the error."""
    chances, spent = rng.uniform(0.35, 0.65, 10), 0

    def playouts(move: int, N: int) -> Array:
        nonlocal spent
        spent += N
        if spent > 1000:
            raise check.Wrong("You asked for more than 1,000 playouts in all.")
        return np.where(rng.random(N) < chances[move], 1.0, 0.0)

    what = "three numbers: a move from 0 to 9, its chance and a standard error"
    answer = as_numbers(fn(playouts), what)
    if answer.shape != (3,) or not np.isfinite(answer).all() or answer[0] not in range(10):
        raise check.Wrong(f"Return {what}. Your function returned {brief(answer)}.")
    return chances[int(answer[0])], answer[1], answer[2]


def advise(fn: Any) -> check.Result:
    """Check that a good move is chosen, and that its reported chance is free of selection bias.

    A correct answer fails about 1e-6 of the time, nearly all from the test of bias at five standard
    errors. The limits on the error bar are nine away. So, at least, is the limit on the choice, for
    20 playouts a move.
    """

    def judge(fn: Function) -> str:
        rng = np.random.default_rng(SEED)
        true, values, errors = np.array([_advise(fn, rng) for _ in range(2000)]).T
        misses = values - true
        if true.mean() < 0.55:
            raise check.Wrong(
                f"Your moves win {true.mean():.0%} of their playouts, and a blind choice wins 50%. "
                "Try every move at least 20 times, and choose the highest mean."
            )
        if abs(misses.mean()) > 5 * stats.sem(misses):
            curse = (
                "That is the winner's curse. A playout that helped to choose the move is still "
                "in its score."
            )
            raise check.Wrong(
                f"On average, the reported chance is out by {misses.mean():+.2g}. "
                + (curse if misses.mean() > 0 else "Is it the mean for the move that you return?")
            )
        ratio = np.sqrt(np.mean(errors**2)) / misses.std()
        if not 0.85 < ratio < 1.15:
            raise check.Wrong(
                f"The chance is unbiased, but the error bar is {ratio:.2g} times its real spread. "
                "Find it from the same playouts as the estimate, and divide by the root of their "
                "number."
            )
        return "Your moves are good, their chances show no bias, and the error bars are honest."

    return check.custom(fn, judge)


def _ring_law(tau: float) -> Any:
    """Return the law of the cost of a ring of six guests, at a temperature."""
    costs = [0, 2, 4, 6]
    weights = np.array([math.comb(6, k) * math.exp(-k / tau) for k in costs])
    return stats.rv_discrete(values=(costs, weights / weights.sum()))


def ring(answer: Any) -> check.Result:
    """Check the chance of a perfect split of six guests, and a cooling schedule."""
    perfect, tau = _ring_law(1).pmf(0), 2 / math.log(100)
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
        },
    )


def _ring_cost(x: Any) -> int:
    a, b, c, d, e, f = np.asarray(x, dtype=int).tolist()
    return 6 - int((a != b) + (b != c) + (c != d) + (d != e) + (e != f) + (f != a))


def _splits(
    fn: Function, rng: np.random.Generator, cost: Function, guests: int, temperatures: Array
) -> Array:
    """Run an annealer from a start with every guest in room 0."""
    x = as_numbers(fn(rng, cost, np.zeros(guests, dtype=int), temperatures), "the splits")
    if x.shape != (len(temperatures), guests) or not np.isin(x, [0, 1]).all():
        raise check.Wrong(
            f"For {len(temperatures)} temperatures and {guests} guests, return that many rows of "
            f"{guests} 0s and 1s. You gave shape {x.shape}, starting {brief(x.ravel()[:6])}. "
            "Record the split after every step, moved or not, and do not record the start."
        )
    return x


def _judge_proposal(fn: Function) -> None:
    """Watch the proposals of an annealer, at a party where every move is accepted."""
    x = _splits(fn, np.random.default_rng(SEED), lambda x: 0, 9, np.ones(400))
    moved = np.diff(x, axis=0, prepend=0) != 0
    seen = "At a party of nine with no rivals,"
    if np.any(moved.sum(axis=1) != 1):
        raise check.Wrong(
            f"{seen} every step should move exactly one guest, and yours do not. Always propose "
            "the other room. The Metropolis rule accepts a move that leaves the cost as it is."
        )
    if not moved.any(axis=0).all():  # by chance, under 9 (8/9)^400 = 3e-20
        raise check.Wrong(
            f"{seen} guest {np.argmin(moved.any(axis=0))} never moves. Pick from all len(x) "
            "guests: rng.integers already leaves out its upper limit."
        )
    if np.array_equal(moved[9:], moved[:-9]):
        raise check.Wrong(f"{seen} your guests move in turn. Pick one at random at each step.")


def anneal(fn: Any) -> check.Result:
    """Check that an annealer follows its schedule, and has the right law where that is level.

    Only the test of the law has a real chance of a false alarm, that of `check.chain`.
    """
    tau = 0.7

    def costs(fn: Function, rng: np.random.Generator, temperatures: Array) -> Array:
        x = _splits(fn, rng, _ring_cost, 6, temperatures)
        return np.asarray(np.sum(x == np.roll(x, 1, axis=1), axis=1))

    def judge(fn: Function) -> str:
        L = costs(fn, np.random.default_rng(SEED), np.repeat([5, 0.05], 200))
        if np.ptp(L) == 0:
            raise check.Wrong(
                "The cost never changes. If you change one array in place and append it each time, "
                "every row is that same array. Append a copy."
            )
        if not np.any(np.diff(L[:200]) > 0):
            raise check.Wrong(
                "The cost never rises, even at τ = 5. Check that you divide by each step's own τ, "
                "and that you do not compare u with a log ratio."
            )
        if np.any(np.diff(L[200:]) > 0) or L[-1] == 6:
            raise check.Wrong(
                "The cost rises even after τ has fallen to 0.05. Check the sign of the exponent, "
                "and divide by that step's τ. Also, y = x makes no copy: if you change y, a "
                "rejection does not bring the old split back. If you remember the present cost, "
                "update it when you accept."
            )
        _judge_proposal(fn)
        check.chain(
            lambda rng, n: costs(fn, rng, np.maximum(5 * 0.9 ** np.arange(n), tau)),
            _ring_law(tau),
            n=1024,
        ).require(f"Look at the cost on the ring of six, with τ held at {tau}.")
        return "Your chain follows its schedule, and has the right law at a fixed temperature."

    return check.custom(fn, judge)


def _party_cost(a: Any, b: Any, strength: Any, x: Any) -> int:
    x = np.asarray(x)
    return int(strength @ (x[a] == x[b]))


def _search(fn: Function, cost: Function, rng: np.random.Generator) -> float:
    """Run a search within its budget, and return the cost of the split that it gives."""
    calls = 0

    def counted(x: Any) -> Any:
        nonlocal calls
        calls += 1
        if calls > 5000:
            raise check.Wrong(
                "You called cost more than 5,000 times. The start counts too. Remember the cost of "
                "the present split, so that a step needs only one call."
            )
        return cost(x)

    x = as_numbers(fn(rng, counted), "a split")
    if x.shape != (100,) or not np.isin(x, [0, 1]).all():
        raise check.Wrong(f"Return one split, an array of a hundred 0s and 1s, not {brief(x)}.")
    if not calls:
        raise check.Wrong("Judge splits with the cost that is passed in, which counts its calls.")
    return float(cost(x))


def big_party(fn: Any) -> check.Result:
    """Check that a search splits 100 guests at a mean cost of 285 or less, in 5,000 calls.

    A close call gets up to four batches of 30 runs, each followed by a t test at 1e-5. So a search
    that meets the target fails at most 4e-5 of the time, if its mean is normal. The last margin is
    capped at 10, which matters only if its runs have a standard deviation of 25 or more.
    """
    party = np.random.default_rng(12)
    a = party.integers(100, size=300)
    b = (a + party.integers(1, 100, size=300)) % 100
    cost = partial(_party_cost, a, b, party.integers(1, 10, size=300))

    def judge(fn: Function) -> str:
        parent, L = np.random.default_rng(SEED), np.empty(0)
        first = _search(fn, cost, np.random.default_rng(SEED).spawn(1)[0])
        for _ in range(4):
            L = np.append(L, [_search(fn, cost, rng) for rng in parent.spawn(30)])
            if L[0] != first:
                raise check.Wrong(check.mistakes.IGNORES_RNG)
            error = stats.sem(L)
            text = (
                f"Over {len(L)} runs your mean cost is {L.mean():.0f} ± {error:.0f}, and the "
                "target is 285."
            )
            if L.mean() <= 285:
                return text
            if L.mean() > 285 + stats.t.isf(1e-5, len(L) - 1) * error:
                break
        else:
            if L.mean() <= 295:
                return f"{text} That is within the noise."
        if L.mean() > 550:
            advice = "That is little better than guessing. Are rejected moves really undone?"
        elif L.mean() > 350:
            advice = "The search has not settled. Is it still too hot at the end, or too short?"
        else:
            advice = (
                "Your runs may stop in local minima, or waste their steps while too hot. Spend all "
                "the calls, and most of them where a rise of a few units is sometimes accepted."
            )
        raise check.Wrong(f"{text} {advice}")

    return check.custom(fn, judge)


EXERCISES = [stones, hex_opening, advise, ring, anneal, big_party]
