"""Measure how often the checks fail a correct answer, and how often they catch a subtle fault.

From the top of the repository: python -m benchmarks.checks [--scale 0.1]
"""

import argparse
import platform
import time
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from scipy import stats

from mclib.check import estimators
from tests.check.answers import CORRECT, SUBTLY_WRONG

Row = tuple[Callable[..., object], int]  # a check that is true if it passes, and its repeats

SLOW = ("loop", "Metropolis", "Sobol", "mclib", "chain: 5%", "accepted")


def passes(values: np.ndarray, errors: np.ndarray, exact: float) -> bool:
    """Apply the estimator's tests of bias and error bar to runs that are already made."""
    n = estimators.N
    bias = estimators.bias_test(values, errors, n, exact, 0)
    return all(t.p >= t.level for t in (bias, estimators.error_bar_test(values, errors, n)))


def darts(p: float, rng: np.random.SeedSequence) -> bool:
    """Judge runs of darts. A run's hit count is binomial, so we need not throw each dart."""
    n = estimators.N
    shares = np.random.default_rng(rng).binomial(n, p, estimators.RUNS) / n
    return passes(shares, np.sqrt(shares * (1 - shares) / (n - 1)), p)


def replicates(rng: np.random.SeedSequence) -> bool:
    """Judge the fewest runs, each the mean of only four skewed replicates."""
    x = np.random.default_rng(rng).exponential(size=(4, estimators.LEAST_RUNS))
    return passes(x.mean(axis=0), x.std(axis=0, ddof=1) / 2, 1)


# Showing a rate below 1e-4 takes 30,000 checks, which is affordable only with small calls.
SMALL = {
    "sampler: normal": (partial(CORRECT["sampler: normal"], n=256), 14_250),
    "sampler: Poisson": (partial(CORRECT["sampler: Poisson"], n=256), 14_250),
    "estimator: plain": (partial(CORRECT["estimator: plain"], n=256), 750),
    "estimator: antithetic": (partial(CORRECT["estimator: antithetic"], n=256), 750),
}
RUNS = {
    "darts": (partial(darts, np.pi / 4), 30_000),
    "four hits a run": (partial(darts, 0.001), 30_000),
    "64 runs of four skewed replicates": (replicates, 30_000),
}


def usual(checks: Mapping[str, Callable[..., object]]) -> dict[str, Row]:
    """Give each check its number of repeats."""
    return {k: (run, 4 if any(word in k for word in SLOW) else 20) for k, run in checks.items()}


def table(title: str, rows: Mapping[str, Row], scale: float, seed: int) -> None:
    """Run each check with fresh seeds, and print how often it failed."""
    print(f"\n| {title} | Checks | Failed | Seconds each |\n|---|---|---|---|")
    total = failures = 0
    for row, (name, (run, repeats)) in enumerate(rows.items()):
        count, started = max(1, round(scale * repeats)), time.process_time()
        seeds = np.random.SeedSequence([seed, row]).spawn(count)
        failed = sum(not run(rng=rng) for rng in seeds)
        seconds = (time.process_time() - started) / count
        print(f"| {name} | {count:,} | {failed} | {seconds:.2g} |", flush=True)
        total, failures = total + count, failures + failed
    bound = stats.beta.isf(0.05, failures + 1, total - failures) if failures < total else 1
    print(f"\n{failures:,} of {total:,} failed. The 95% upper bound on that rate is {bound:.2g}.")


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="the share of the full run to make")
    scale = parser.parse_args().scale
    print(f"Python {platform.python_version()} on {platform.machine()}")
    table("Correct, the estimator's tests alone", RUNS, scale, seed=4)
    table("Correct, n = 256", SMALL, scale, seed=1)
    table("Correct, usual size", usual(CORRECT), scale, seed=2)
    table("Faulty", usual(SUBTLY_WRONG), scale, seed=3)
    print(f"\nProcessor time: {time.process_time():.0f} seconds.")


if __name__ == "__main__":
    main()
