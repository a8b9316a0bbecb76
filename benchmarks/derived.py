"""Do the intervals of ratios, logs and the like hold? ``python -m benchmarks.derived``."""

import argparse
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import mclib as mc
from benchmarks.calibration import N, tally
from benchmarks.peers import Answer
from benchmarks.report import machine, table
from mclib.integration.integrate import METHODS

Integrate = Callable[..., Any]  # mc.integrate, with n, the method and the seed filled in
SQUARE = [(0, 1), (0, 1)]


def centre_of_mass(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the mean of x over a triangle of density x + y."""
    r = integrate(lambda x, y: {"m": x + y, "mx": x * (x + y)}, [(0, 1), (0, lambda x: x)])
    return r["mx"] / r["m"]


def conditional(integrate: Integrate, seed: int, side: float = 0.4) -> mc.Estimate:
    """Return P(y < x/2, given x + y < side)."""
    r = integrate(lambda x, y: {"a": x + y < side, "b": (x + y < side) & (2 * y < x)}, SQUARE)
    return r["b"] / r["a"]


def variance(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the variance of the density exp(-x), from three integrals."""
    r = integrate(lambda x: {"m": np.exp(-x)[:, None] * x[:, None] ** [0, 1, 2]}, (0, np.inf))["m"]
    return r[2] / r[0] - (r[1] / r[0]) ** 2


def step_on_a_slope(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the difference of two integrals that differ only by a small step."""
    r = integrate(lambda x, y: {"a": 100 * y + (x < 0.3126), "b": 100 * y}, SQUARE)
    return r["a"] - r["b"]


def singular_ratio(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the mean of x under the density x^(-0.75)."""
    r = integrate(lambda x: {"m": x**-0.75, "mx": x**0.25}, (0, 1))
    return r["mx"] / r["m"]


def two_runs(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the product of two integrals from different seeds."""
    disc = integrate(lambda x, y: x * x + y * y < 1, SQUARE)
    return disc * integrate(np.hypot, SQUARE, rng=10**6 + seed)


def log_evidence(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the log of the integral of a likelihood near exp(-1,346)."""
    return integrate(lambda p: 1200 * np.log(p) + 800 * np.log1p(-p), (0, 1), log=True)


def log_of_an_event(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return the log of a probability of 0.005."""
    return np.log(integrate(lambda x, y: x + y < 0.1, SQUARE))


def any_units(integrate: Integrate, seed: int) -> mc.Estimate:
    """Return Planck's integral, in a unit of x that is drawn between 1e-30 and 1e30."""
    unit = 10 ** np.random.default_rng(seed).uniform(-30, 30)
    return integrate(lambda x: (x / unit) ** 3 / np.expm1(x / unit), (0, np.inf)) / unit


CASES: dict[str, tuple[Callable[[Integrate, int], mc.Estimate], float]] = {
    "centre of mass of a triangle": (centre_of_mass, 3 / 4),
    "probability given an event of 0.08": (conditional, 1 / 3),
    "probability given an event of 0.005": (partial(conditional, side=0.1), 1 / 3),
    "variance, from three integrals": (variance, 1),
    "difference that is a small step": (step_on_a_slope, 0.3126),
    "ratio with x^(-0.75) below": (singular_ratio, 1 / 5),
    "product of two runs": (two_runs, math.pi / 12 * (math.sqrt(2) + math.asinh(1))),
    "log=True, a likelihood": (log_evidence, -math.log(2001 * math.comb(2000, 800))),
    "log of an event of 0.005": (log_of_an_event, math.log(0.005)),
    "Planck's law in drawn units": (any_units, math.pi**4 / 15),
}


def shares(case: str, method: str, seeds: int, n: int = N) -> Any:
    """Return what `tally` does for one case."""
    derive, exact = CASES[case]

    def run(seed: int) -> Answer:
        options: dict[str, Any] = {"n": n, "method": method, "rng": seed, "progress": False}
        return Answer.of(derive(partial(mc.integrate, **options), seed))

    return tally(run, exact, seeds)


def _cell(case: str, method: str, seeds: int, n: int) -> str:
    silent, warned, *_ = shares(case, method, seeds, n)
    return f"{100 * silent:.1f}" + (f" ({100 * warned:.1f})" if warned else "")


def main() -> None:
    """Print the table of derived estimates in docs/error-bars.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--n", type=int, default=N)
    options = parser.parse_args()
    print(machine("numpy", "scipy"))
    rows = ([c, *(_cell(c, m, options.seeds, options.n) for m in METHODS)] for c in CASES)
    title = f"Derived estimates, {options.seeds:,} seeds: silent misses % (warnings %)"
    table(title, ["Estimate", *METHODS], rows)


if __name__ == "__main__":
    main()
