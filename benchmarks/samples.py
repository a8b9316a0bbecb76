"""Do the error bars of histograms and quantiles hold? ``python -m benchmarks.samples``."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import signal, stats

import mclib as mc
from benchmarks.report import machine, seconds, table
from mclib.mcmc.chains import Chains
from mclib.sampling.serial import is_serially_correlated

NORMAL = stats.norm()
SPARSE = (0.5, 10)  # a sparse bin expects between these numbers of effective samples

# A case makes `runs` inputs, each a pair of samples and weights.
Inputs = Iterator[tuple[Any, Any]]


def independent(target: Any, n: int, rng: np.random.Generator, runs: int) -> Inputs:
    """Draw from the target itself."""
    return ((target.rvs(n, random_state=rng), None) for _ in range(runs))


def weighted(
    proposal: Any, n: int, rng: np.random.Generator, runs: int, noise: float = 0
) -> Inputs:
    """Weight draws towards a normal. `noise` stands for coordinates that are not shown."""
    for _ in range(runs):
        x = proposal.rvs(n, random_state=rng)
        yield x, np.exp(-x * x / 2 - proposal.logpdf(x) + noise * rng.normal(size=n))


def walks(
    target: Any, step: float, n: int, wrap: Callable[..., Any], rng: np.random.Generator, runs: int
) -> Inputs:
    """Run four random-walk Metropolis chains for each run, all at once, from the target."""
    x = target.rvs(4 * runs, random_state=rng)
    draws, log_p = np.empty((n, len(x))), target.logpdf(x)
    for row in draws:
        y = x + step * rng.normal(size=len(x))
        log_q = target.logpdf(y)
        move = log_q - log_p > -rng.exponential(size=len(x))
        row[:] = x = np.where(move, y, x)
        log_p = np.where(move, log_q, log_p)
    return ((wrap(four.copy()), None) for four in draws.T.reshape(runs, 4, n))


def autoregressive(rho: float, n: int, rng: np.random.Generator, runs: int) -> Inputs:
    """Make one normal series with correlation `rho` between neighbours."""
    for _ in range(runs):
        z = rng.normal(size=n)
        z[1:] *= np.sqrt(1 - rho**2)
        yield signal.lfilter([1], [1, -rho], z), None


def as_chains(draws: np.ndarray) -> Chains:
    """Wrap draws of shape (chains, n)."""
    return Chains(draws, 0.5, None)


def histogram_cases() -> Iterator[tuple[str, Any, Callable[..., Inputs], Any]]:
    """Yield a name, the true distribution, the case, and the range of the bins."""
    t3, expon, coins, wide = stats.t(3), stats.expon(), stats.binom(100, 0.5), (-5, 5)
    by_turns = partial(np.ravel, order="F")
    yield "normal, 10⁴", NORMAL, partial(independent, NORMAL, 10**4), wide
    yield "Binomial(100, ½), 10⁴", coins, partial(independent, coins, 10**4), (25, 75)
    for name, proposal, n, noise in [
        ("from N(0, 2²), 10⁴", stats.norm(0, 2), 10**4, 0),
        ("from a Cauchy, 500", stats.cauchy(), 500, 0),
        ("from N(1, 1), 10⁴", stats.norm(1), 10**4, 0),
        ("from N(0, 0.8²), 10⁴", stats.norm(0, 0.8), 10**4, 0),
        ("from N(0, 0.5²), 10⁴", stats.norm(0, 0.5), 10**4, 0),
        ("log-normal, σ = 1, 10⁴", NORMAL, 10**4, 1),
        ("log-normal, σ = 2, 10⁴", NORMAL, 10**4, 2),
    ]:
        yield f"weights {name}", NORMAL, partial(weighted, proposal, n, noise=noise), wide
    for name, target, step, n, wrap, span in [
        ("normal, as `Chains`", NORMAL, 2.4, 4000, as_chains, wide),
        ("normal, raveled", NORMAL, 2.4, 4000, np.ravel, wide),
        ("normal, raveled by turns", NORMAL, 2.4, 4000, by_turns, wide),
        ("normal, step 0.3, raveled", NORMAL, 0.3, 4000, np.ravel, wide),
        ("normal, step 30, raveled", NORMAL, 30, 4000, np.ravel, wide),
        ("normal, step 0.05, raveled", NORMAL, 0.05, 4000, np.ravel, wide),
        ("normal, 4 × 250, raveled", NORMAL, 2.4, 250, np.ravel, wide),
        ("exponential, as `Chains`", expon, 2, 4000, as_chains, (0, 12)),
        ("t(3), raveled", t3, 3, 4000, np.ravel, (-20, 20)),
    ]:
        yield f"Metropolis, {name}", target, partial(walks, target, step, n, wrap), span
    for rho in (0.2, 0.95, -0.9):
        yield f"AR(1), ρ = {rho}, 10⁴", NORMAL, partial(autoregressive, rho, 10**4), wide


def histogram_row(target: Any, inputs: Inputs, span: Any) -> list[str]:
    """Return the shares of runs that warn, and of bins that miss silently or are right."""
    bins, warned = [], []
    for samples, weights in inputs:
        h = mc.histogram(samples, range=span, weights=weights)
        share = np.diff(target.cdf(h.edges))
        exact, (low, high) = share / h.widths, h.interval()
        expected = share * (h.n if h.ess is None else h.ess)
        missed = np.abs(h.density - exact) > 1.96 * h.stderr
        outside = (exact < low) | (exact > high)
        bins.append([missed & h.reliable, outside & h.reliable, ~missed & h.reliable, expected])
        warned.append(not h.reliable)
    missed, outside, right, expected = np.concatenate(bins, axis=1)
    full, sparse = expected >= SPARSE[1], (expected >= SPARSE[0]) & (expected < SPARSE[1])
    shares = [missed[full], missed[sparse], outside[full | sparse], warned, right[full | sparse]]
    return [f"{np.mean(s):.1%}" if len(s) else "none" for s in shares]


def quantile_cases() -> Iterator[tuple[str, Callable[..., Any], float, int, float]]:
    """Yield a name, a draw, q, n and the true quantile."""
    for name, target, q, n in [
        ("normal", NORMAL, 0.5, 20),
        ("normal", NORMAL, 0.5, 10**4),
        ("normal", NORMAL, 0.001, 10**4),
        ("normal", NORMAL, 0.999, 1000),
        ("Cauchy", stats.cauchy(), 0.99, 1000),
        ("Pareto(½)", stats.pareto(0.5), 0.99, 10**4),
        ("Poisson(3)", stats.poisson(3), 0.9, 200),
        ("a die", stats.randint(1, 7), 0.5, 100),
        ("a die", stats.randint(1, 7), 0.5, 10**4),
    ]:
        yield name, lambda rng, size, d=target: d.rvs(size, random_state=rng), q, n, target.ppf(q)

    def gap(rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.random(size) + 10 * rng.integers(2, size=size)

    yield "uniform on (0, 1) and (10, 11)", gap, 0.5, 1000, 1.0
    yield "uniform on (0, 1) and (10, 11)", gap, 0.48, 1000, 0.96


def quantile_row(draw: Any, q: float, n: int, exact: float, runs: int) -> list[str]:
    """Return the shares of runs that miss silently, that warn, and that are right and unwarned."""
    results = [mc.quantile(draw, q, n, rng=seed) for seed in range(runs)]
    holds = np.array([e.interval()[0] <= exact <= e.interval()[1] for e in results])
    quiet = np.array([e.reliable for e in results])
    return [f"{s.mean():.1%}" for s in (~holds & quiet, ~quiet, holds & quiet)]


def false_alarms(runs: int) -> Iterator[list[str]]:
    """Count how often independent samples are taken for correlated ones."""
    rng = np.random.default_rng(1)
    kinds: dict[str, Callable[[int], np.ndarray]] = {
        "normal": lambda n: rng.normal(size=n),
        "Cauchy": rng.standard_cauchy,
        "True 2% of the time": lambda n: 1.0 * (rng.random(n) < 0.02),
        "sorted": lambda n: np.sort(rng.normal(size=n)),
        "five groups far apart": lambda n: rng.normal(size=n) + 10 * (np.arange(n) * 5 // n),
    }
    for name, draw in kinds.items():
        alarms = [sum(is_serially_correlated(draw(n)) for _ in range(runs)) for n in (200, 5000)]
        yield [name, *(f"{count} of {runs:,}" for count in alarms)]


def times() -> Iterator[list[str]]:
    """Time a histogram of independent normals beside NumPy's, which has no error bars."""
    for n in (10**4, 10**6):
        x = np.random.default_rng(1).normal(size=n)
        calls = [partial(f, x, bins) for bins in (50, "auto") for f in (mc.histogram, np.histogram)]
        yield [f"{n:,}", *(f"{1000 * t:.1f}" for t in seconds(*calls))]


def main() -> None:
    """Print the tables of docs/samples.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="ten times as many for quantiles")
    runs = parser.parse_args().runs
    warnings.simplefilter("ignore", mc.ReliabilityWarning)
    print(machine("numpy", "scipy"))
    table(
        "Histograms",
        ["Samples", "Full bins", "Sparse bins", "`.interval()`", "Warned", "Right and unwarned"],
        (
            [name, *histogram_row(target, case(np.random.default_rng(seed), runs), span)]
            for seed, (name, target, case, span) in enumerate(histogram_cases())
        ),
    )
    table(
        "Quantiles",
        ["Draws", "q", "n", "Silent misses", "Warned", "Right and unwarned"],
        (
            [name, q, f"{n:,}", *quantile_row(draw, q, n, exact, 10 * runs)]
            for name, draw, q, n, exact in quantile_cases()
        ),
    )
    table("False alarms", ["Independent samples", "n = 200", "n = 5,000"], false_alarms(10 * runs))
    table("Milliseconds", ["n", "50 bins", "NumPy", '`"auto"`', "NumPy"], times())


if __name__ == "__main__":
    main()
