"""How often do 95% intervals miss with no warning? ``python -m benchmarks.calibration``."""

import argparse
import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import mclib as mc
from benchmarks import peers
from benchmarks.peers import Answer, Tool
from benchmarks.report import machine, table
from mclib.integration.integrate import METHODS
from mclib.problems import HOSTILE, TAME, Problem, genz, peak, power

N = 2**14


class Cube:
    """The uniform law on a problem's domain, as a proposal."""

    def __init__(self, problem: Problem) -> None:
        self.shape = () if problem.dim == 1 else (problem.dim,)

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        """Draw points."""
        return random_state.random((size, *self.shape))

    def pdf(self, x: np.ndarray) -> np.ndarray:
        """Return 1 for each point."""
        return np.ones(len(x))


def importance(problem: Problem, n: int, seed: int) -> Answer:
    """Use a uniform proposal, which leaves every hostile case hostile."""
    return Answer.of(mc.importance(problem.f, Cube(problem), n, rng=seed))


def self_normalized(problem: Problem, n: int, seed: int) -> Answer:
    """Average f/(1 + x₁) under the unnormalised density 1 + x₁, whose integral is 3/2."""

    def tilt(x: np.ndarray) -> np.ndarray:
        return 1 + x.reshape(len(x), -1)[:, 0]

    def h(x: np.ndarray) -> np.ndarray:
        return 1.5 * problem.f(x) / tilt(x)

    return Answer.of(mc.self_normalized(h, lambda x: np.log(tilt(x)), Cube(problem), n, rng=seed))


def control_variates(problem: Problem, n: int, seed: int) -> Answer:
    """Use the mean of the coordinates as the control."""

    def draw(rng: np.random.Generator, size: int) -> tuple[np.ndarray, np.ndarray]:
        x = Cube(problem).rvs(size, rng)
        return problem.f(x), x.reshape(size, -1).mean(axis=1)

    return Answer.of(mc.control_variates(draw, 0.5, n, rng=seed))


def neyman(problem: Problem, n: int, seed: int) -> Answer:
    """Stratify, with the points allocated by a pilot."""
    options: dict[str, Any] = {"method": "stratified", "allocation": "neyman", "rng": seed}
    return Answer.of(mc.integrate(problem.f, problem.domain, n, **options))


OURS: dict[str, Tool] = {method: peers.ours(method) for method in METHODS}
OURS |= {f.__name__: f for f in (neyman, importance, self_normalized, control_variates)}
PEERS: dict[str, Tool] = {
    "NumPy": peers.numpy_by_hand,
    "qmc_quad": peers.qmc_quad,
    "vegas": peers.vegas,
}

# More of the same kinds, several chosen to catch evenly spread points out.
FURTHER = [
    power(0.35),
    Problem("abs(x-0.3)^(-0.6)", lambda x: abs(x - 0.3) ** -0.6, 1, (0.3**0.4 + 0.7**0.4) / 0.4),
    Problem("exp(x) cut at 0.3126", lambda x: np.exp(x) * (x < 0.3126), 1, math.expm1(0.3126)),
    Problem("1 + y cut at x = 0.3126", lambda x: (1 + x[:, 1]) * (x[:, 0] < 0.3126), 2, 0.4689),
    Problem("x + a spike of width 2e-4", lambda x: x + 1000 * (x < 2e-4), 1, 0.7),
    peak(8, centers=[1 / 3, 2 / 3]),
    genz("discontinuous", 6, rng=3),
]


def tally(run: Callable[[int], Answer], exact: float, seeds: int) -> tuple[float, float, float]:
    """Return the shares of runs that miss silently, that warn, and that cover."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        answers = [run(seed) for seed in range(seeds)]
    covers = np.array([abs(a.value - exact) <= a.half_width for a in answers])
    warned = np.array([a.warned for a in answers])
    return np.mean(~covers & ~warned), warned.mean(), covers.mean()


def stopped(problem: Problem, method: str, rtol: float, seed: int) -> Answer:
    """Integrate until the tolerance is met."""
    return Answer.of(
        mc.integrate(problem.f, problem.domain, 2**22, method=method, rtol=rtol, rng=seed)
    )


def _cell(run: Callable[[int], Answer], exact: float, seeds: int) -> str:
    silent, warned, _ = tally(run, exact, seeds)
    return f"{100 * silent:.1f}" + (f" ({100 * warned:.1f})" if warned else "")


def _cases_table(title: str, problems: list[Problem], tools: dict[str, Tool], seeds: int) -> None:
    rows = (
        [p.name, *(_cell(partial(tool, p, N), p.exact, seeds) for tool in tools.values())]
        for p in problems
    )
    table(f"{title}, {seeds:,} seeds: silent misses % (warnings %)", ["Integrand", *tools], rows)


def main() -> None:
    """Print the tables of docs/error-bars.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["cases", "peers", "further", "stopped"])
    parser.add_argument("--seeds", type=int, default=1000)
    options = parser.parse_args()
    seeds, cases = options.seeds, [*TAME.values(), *HOSTILE.values()]
    print(machine("numpy", "scipy", "vegas"))
    if options.only in (None, "cases"):
        _cases_table("mclib", cases, OURS, seeds)
    if options.only in (None, "peers"):
        _cases_table("Peers", cases, PEERS, seeds * 3 // 10)
    if options.only in (None, "further"):
        _cases_table("Further cases", FURTHER, OURS, seeds * 3 // 10)
    if options.only in (None, "stopped"):
        goals = {"exp(-x)": 5e-3, "quarter disc": 2e-3, "event of 0.02": 5e-2}
        rows = (
            [name, rtol]
            + [
                _cell(partial(stopped, TAME[name], m, rtol), TAME[name].exact, seeds // 2)
                for m in METHODS
            ]
            for name, rtol in goals.items()
        )
        table(f"Stopped runs, {seeds // 2} seeds", ["Integrand", "rtol", *METHODS], rows)


if __name__ == "__main__":
    main()
