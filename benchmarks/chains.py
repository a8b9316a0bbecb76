"""How often do a chain's 95% intervals miss with no warning? ``python -m benchmarks.chains``."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import mclib as mc
from benchmarks.peers import Answer
from benchmarks.report import table

N = 2**14

_PRECISION = np.linalg.inv([[1, 0.9], [0.9, 1]])
CHAINS: dict[str, tuple[Callable[..., Any], Any, Callable[..., Any] | None, float]] = {
    "normal": (lambda x: -(x**2) / 2, 0.0, None, 0.0),
    "Gamma(3)": (lambda x: np.where(x > 0, 2 * np.log(np.abs(x)) - x, -np.inf), 1.0, None, 3.0),
    "2-D normal, correlation 0.9": (
        lambda x: -0.5 * ((x @ _PRECISION) * x).sum(axis=1),
        [0.0, 0.0],
        lambda x: x[:, 0],
        0.0,
    ),
}


def _pareto(alpha: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda x: np.where(x > 0, -(alpha + 1) * np.log1p(np.abs(x)), -np.inf)


def _lognormal(x: np.ndarray) -> np.ndarray:
    log = np.log(np.abs(x))
    return np.where(x > 0, -log - log**2 / 2, -np.inf)


HEAVY_CHAINS: dict[str, tuple[Callable[..., Any], Any, Callable[..., Any] | None, float]] = {
    "lognormal": (_lognormal, 1.0, None, math.exp(0.5)),
    "Pareto(3)": (_pareto(3), 1.0, None, 1 / 2),
    "Pareto(1.5)": (_pareto(1.5), 1.0, None, 2.0),
    "Student's t(3), mean of x²": (lambda x: -2 * np.log1p(x**2 / 3), 0.0, np.square, 3.0),
}


def tally(run: Callable[[int], Answer], exact: float, seeds: int) -> tuple[float, float, float]:
    """Return the shares of runs that miss silently, that warn, and that cover."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        answers = [run(seed) for seed in range(seeds)]
    covers = np.array([abs(a.value - exact) <= a.half_width for a in answers])
    warned = np.array([a.warned for a in answers])
    return np.mean(~covers & ~warned), warned.mean(), covers.mean()


def chain(name: str, n: int, seed: int, step: float | None = None) -> Answer:
    """Estimate a mean from four chains of n draws, which are tuned unless `step` is given."""
    logpdf, x0, g, _ = (CHAINS | HEAVY_CHAINS)[name]
    return Answer.of(mc.metropolis(logpdf, x0, n, step=step, rng=seed, progress=False).mean(g))


def _chain_row(name: str, step: float | None, seeds: int) -> list[str]:
    exact = (CHAINS | HEAVY_CHAINS)[name][3]
    shares = tally(partial(chain, name, N // 4, step=step), exact, seeds)
    return [name, str(step or "tuned"), f"{seeds:,}", *(f"{100 * s:.1f}" for s in shares)]


def main(seeds: int = 1000) -> None:
    """Print the table."""
    runs = [(name, None, seeds) for name in CHAINS]
    runs += [(name, None, seeds // 2) for name in HEAVY_CHAINS]
    runs += [("Pareto(1.5)", 10, seeds // 2)]
    header = ["Target", "Step", "Seeds", "Silent misses %", "Warnings %", "Coverage %"]
    table("Chains", header, (_chain_row(*run) for run in runs))


if __name__ == "__main__":
    main()
