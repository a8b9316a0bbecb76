"""Error for a number of evaluations, and time for an error, beside vegas, SciPy and QMCPy."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.report import geometric_mean, table
from mclib.plots import BLUE, GREEN, GREY, ORANGE, PURPLE, figure
from mclib.problems import GENZ_FAMILIES, Problem, ball_volume, genz, peak

OURS = {method: peers.ours(method) for method in ("auto", "adaptive")}
PEERS = {  # the tools that give an error bar
    "vegas": peers.vegas,
    "qmc_quad": peers.qmc_quad,
    "nets": peers.qmcpy_net,
    "lattices": peers.qmcpy_lattice,
    "baker": peers.qmcpy_baker,
}
TOOLS = OURS | PEERS | {"one net": peers.qmcpy_one_net}
TIMED = [*OURS, "vegas", "qmc_quad", "one net"]
SUITE = [genz(family, 6, rng=seed) for seed, family in enumerate(GENZ_FAMILIES)]
SUITE += [peak(4), peak(8), peak(4, centers=[1 / 3, 2 / 3]), ball_volume(5)]
GOAL, CAP, ROUNDING = 1e-4, 1000, 2.0**-53
BUDGETS = [2**k for k in range(10, 23)]


def measure(name: str, problem: Problem, n: int, seeds: int) -> tuple[float, float, float]:
    """Return the relative RMS error, the mean count of evaluations and the median time."""
    runs = []
    for seed in range(seeds):
        start = time.perf_counter()
        answer, evaluations = peers.counted(TOOLS[name], problem, n, seed)
        runs.append([answer.value / problem.exact - 1, evaluations, time.perf_counter() - start])
    errors, counts, times = np.array(runs).T
    return max(np.sqrt(np.mean(errors**2)), ROUNDING), counts.mean(), np.median(times)


def error_table(title: str, problems: list[Problem], seeds: int, n: int = 2**18) -> None:
    """Print each tool's error with a budget of n evaluations, and auto's gain on the best peer."""

    def rows() -> Iterator[list[str]]:
        results, gains = [], []
        for problem in problems:
            errors = {name: measure(name, problem, n, seeds)[0] for name in TOOLS}
            results.append(list(errors.values()))
            gains.append(min(min(errors[name] for name in PEERS) / errors["auto"], CAP))
            yield [problem.name, *_best_in_bold(results[-1], "{:.1e}"), _ratio(gains[-1])]
        ratios = np.minimum(np.array(results) / np.array(results)[:, :1], CAP)
        means = [geometric_mean(column) for column in [*ratios.T, gains]]
        yield ["times auto's, geometric mean", *map(_ratio, means)]

    header = ["Integrand", *TOOLS, "best peer / auto"]
    table(f"{title}: relative RMS error at {n:,} evaluations, {seeds} seeds", header, rows())


def own_time_table(problems: list[Problem], seeds: int, n: int = 2**18) -> None:
    """Print the time that auto spends outside the integrand, beside the whole of a run of vegas."""

    def own_time(problem: Problem, seed: int) -> float:
        inside = []

        def f(x: np.ndarray) -> np.ndarray:
            start = time.perf_counter()
            values = problem.f(x)
            inside.append(time.perf_counter() - start)
            return values

        start = time.perf_counter()
        OURS["auto"](replace(problem, f=f), n, seed)
        return time.perf_counter() - start - sum(inside)

    def row(problem: Problem) -> list[str]:
        pairs = [(own_time(problem, s), measure("vegas", problem, n, 1)[2]) for s in range(seeds)]
        own, vegas = 1000 * np.median(pairs, axis=0)
        return [problem.name, f"{own:.0f}", f"{vegas:.0f}", f"{own / vegas:.1f}"]

    header = ["Integrand", "auto, without f", "vegas, with f", "Ratio"]
    table(f"Milliseconds at {n:,} evaluations", header, (row(p) for p in problems if p.dim <= 10))


def ladder(name: str, problem: Problem, seeds: int) -> np.ndarray:
    """Measure ever larger budgets, until one past 2^18 has met the goal. Rows as in `measure`."""
    rungs = []
    for n in BUDGETS:
        rungs.append(measure(name, problem, n, seeds if n <= 2**19 else max(seeds // 2, 2)))
        if n >= 2**18 and rungs[-1][0] <= GOAL:
            break
    return np.array(rungs)


def time_to_goal(name: str, rungs: np.ndarray) -> float:
    """Return the time at which the error falls to the goal for good."""
    errors, _, times = rungs.T
    if errors[-1] > GOAL:
        # Never reached. A peer is granted an error ∝ 1/N from here on, and mclib only 1/√N.
        return times[-1] * (errors[-1] / GOAL) ** (2 if name in OURS else 1)
    if (errors <= GOAL).all():
        return times[0]
    i = np.flatnonzero(errors > GOAL)[-1]
    return np.exp(np.interp(np.log(GOAL), np.log(errors[[i + 1, i]]), np.log(times[[i + 1, i]])))


def time_table(seeds: int, plot: Path | None) -> None:
    """Print each tool's time to the goal, and plot its error against evaluations."""
    ladders = [{name: ladder(name, problem, seeds) for name in TIMED} for problem in SUITE]
    times = np.array([[time_to_goal(*item) for item in row.items()] for row in ladders])
    rows = []
    for problem, row, spent in zip(SUITE, ladders, times, strict=True):
        marks = ["†" * int(rungs[-1, 0] > GOAL) for rungs in row.values()]
        cells = _best_in_bold(list(1000 * spent), "{:,.1f}")
        rows.append([problem.name, *map("".join, zip(cells, marks, strict=True))])
    ratios = [f"{geometric_mean(column / times[:, 0]):.1f}" for column in times.T]
    title = f"Milliseconds to a relative RMS error of {GOAL:g}, {seeds} seeds († extrapolated)"
    table(title, ["Integrand", *TIMED], [*rows, ["times auto's, geometric mean", *ratios]])
    if plot is not None:
        _plot(ladders, plot)


def _plot(ladders: list[dict[str, np.ndarray]], path: Path) -> None:
    alt = "Error against evaluations."
    picture, axes = figure(alt, 5, nrows=2, size=(14, 7), sharex=True, sharey=True)
    styles = list(zip([BLUE, GREY, ORANGE, GREEN, PURPLE], "ovs^D", strict=True))
    for ax, problem, row in zip(axes.flat, SUITE, ladders, strict=True):
        for (name, rungs), (colour, marker) in zip(row.items(), styles, strict=True):
            ax.loglog(rungs[:, 1], rungs[:, 0], marker=marker, ms=4, lw=1.5, c=colour, label=name)
        ax.set_title(problem.name)
        ax.grid(alpha=0.3)
    picture.figure.supxlabel("evaluations of the integrand")
    picture.figure.supylabel("relative RMS error")
    picture.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    path.write_bytes(picture.png())


def _ratio(x: float) -> str:
    return f"{x:,.0f}" if x >= 10 else f"{x:.2g}"


def _best_in_bold(values: list[float], form: str) -> list[str]:
    return [(f"**{form}**" if value == min(values) else form).format(value) for value in values]
