"""How often do 95% intervals miss with no warning? ``python -m benchmarks.calibration``."""

import argparse
import math
import time
import warnings
import zlib
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import mclib as mc
from benchmarks import peers
from benchmarks.peers import Answer, Tool
from benchmarks.report import machine, table
from mclib.integration.integrate import METHODS
from mclib.problems import HARD, HOSTILE, TAME, Problem, genz, peak, power, singularity

N, LARGE_N = 2**14, 2**18
SILENT, WARNED = 0.08, 0.02  # the targets: for every case, and for tame ones


class Cube:
    """The uniform distribution on a problem's domain, as a proposal."""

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
LOGARITHMS = [
    Problem("log(x)", np.log, 1, -1.0),
    singularity([0.3], 0),
    Problem("log(xy)", lambda x: np.log(x).sum(axis=1), 2, -2.0),
    singularity([0, 0.4], 0),
    singularity([0.2, 0.7, 0.4], 0),
]
SINGULARITIES = [
    singularity([0, 0], 1),
    singularity([0, 1], 1.25),
    singularity([0.3, 0.6], 0.7),
    singularity([0, 0, 0], 1.5),
    singularity([0.4, 0.3, 0.8, 0], 2.3),
]
KINDS = {
    "tame": [*TAME.values(), *LOGARITHMS],
    "hostile": list(HOSTILE.values()),
    "singular": SINGULARITIES,
    "further": FURTHER,
    "hard": list(HARD.values()),
}
PROBLEMS = {problem.name: problem for problems in KINDS.values() for problem in problems}
TOLERANCES = {"exp(-x)": 5e-3, "quarter disc": 2e-3, "event of 0.02": 5e-2}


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


class Job(NamedTuple):
    """One cell of a table. It holds only names, so that it can be sent to another process."""

    problem: str
    tool: str
    n: int | None  # None to stop at a tolerance
    seeds: range


class Cell(NamedTuple):
    """The shares of a job's runs that miss silently, that warn, and that cover with no warning."""

    silent: float
    warned: float
    right: float

    def __str__(self) -> str:
        return f"{100 * self.silent:.1f}" + (f" ({100 * self.warned:.3g})" if self.warned else "")


def measure(job: Job) -> Cell:
    """Do a job's runs."""
    problem = PROBLEMS[job.problem]
    # Rows that are averaged together must be independent, so each has seeds of its own.
    start = 0 if job.tool in PEERS else zlib.crc32(job.problem.encode())
    if job.n is None:
        run = partial(stopped, problem, job.tool, TOLERANCES[job.problem])
    else:
        run = partial((OURS | PEERS)[job.tool], problem, job.n)
    silent, warned, _ = tally(lambda i: run(start + job.seeds[i]), problem.exact, len(job.seeds))
    return Cell(silent, warned, 1 - silent - warned)


def _measure_all(pool: Executor, jobs: list[Job]) -> dict[Job, Cell]:
    return dict(zip(jobs, pool.map(measure, jobs), strict=True))


def _cases(
    pool: Executor, title: str, names: list[str], tools: list[str], sizes: dict[Any, int]
) -> dict[Job, Cell]:
    rows = list(product(names, sizes))
    jobs = [[Job(name, tool, n, range(sizes[n])) for tool in tools] for name, n in rows]
    cells = _measure_all(pool, [job for row in jobs for job in row])
    counts = " and ".join(f"{seeds:,}" for seeds in sizes.values())
    table(
        f"{title}, {counts} seeds: silent misses % (warnings %)",
        ["Integrand", "N", *tools],
        ([row[0].problem, _size(row[0]), *(cells[job] for job in row)] for row in jobs),
    )
    return cells


def _size(job: Job) -> str:
    if job.n is None:
        return f"to rtol {TOLERANCES[job.problem]}"
    return "2" + str(job.n.bit_length() - 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _summary(kinds: dict[str, dict[Job, Cell]], tools: list[str]) -> None:
    rows = []
    for (kind, cells), n in product(kinds.items(), (N, LARGE_N)):
        jobs = [job for job in cells if job.n == n]
        means = [np.mean([cells[j] for j in jobs if j.tool == tool], axis=0) for tool in tools]
        rows.append(
            [kind, _size(jobs[0]), *(f"{100 * m[0]:.1f} / {100 * m[2]:.0f}" for m in means)]
        )
    title = "Means over each kind: silent misses % / right and unwarned %"
    table(title, ["Kind", "N", *tools], rows)


def _second_look(pool: Executor, kinds: dict[str, dict[Job, Cell]]) -> None:
    # Among hundreds of cells some pass a target by chance. Fresh seeds show which ones did.
    over = {
        job: cell
        for kind, cells in kinds.items()
        for job, cell in cells.items()
        if cell.silent > SILENT or (kind == "tame" and cell.warned > WARNED)
    }
    again = _measure_all(
        pool, [j._replace(seeds=range(len(j.seeds), 6 * len(j.seeds))) for j in over]
    )
    table(
        "Every cell over its target, again on five times as many fresh seeds",
        ["Integrand", "N", "Method", "At first", "Again"],
        (
            [job.problem, _size(job), job.tool, first, second]
            for (job, first), second in zip(over.items(), again.values(), strict=True)
        ),
    )


def main() -> None:
    """Print the tables of docs/error-bars.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parts = [*KINDS, "stopped"]
    parser.add_argument(
        "--only", nargs="+", choices=[*parts, "peers"], default=parts, help="default: all but peers"
    )
    parser.add_argument(
        "--seeds", type=int, default=400, help="runs at 2^14 points; 2^18 gets a quarter as many"
    )
    parser.add_argument("--methods", nargs="+", choices=OURS, default=list(OURS))
    parser.add_argument("--workers", type=int, default=2, help="processes")
    options = parser.parse_args()
    if options.seeds < 4 or options.workers < 1:
        parser.error("--seeds must be at least 4, and --workers at least 1")
    seeds, start = options.seeds, time.perf_counter()
    print(machine("numpy", "scipy", *["vegas"] * ("peers" in options.only)))
    with ProcessPoolExecutor(options.workers) as pool:
        kinds = {}
        for kind in filter(options.only.__contains__, KINDS):
            names, sizes = [p.name for p in KINDS[kind]], {N: seeds, LARGE_N: seeds // 4}
            kinds[kind] = _cases(pool, f"The {kind} cases", names, options.methods, sizes)
        if kinds:
            _summary(kinds, options.methods)
        if "stopped" in options.only:
            names, sizes = list(TOLERANCES), {None: seeds}
            methods = [method for method in options.methods if method in METHODS]
            kinds["stopped"] = _cases(pool, "Stopped runs", names, methods, sizes)
        if kinds:
            _second_look(pool, kinds)
        if "peers" in options.only:
            _cases(pool, "Other tools", [*TAME, *HOSTILE], list(PEERS), {N: seeds * 3 // 4})
    print(f"\nThis took {(time.perf_counter() - start) / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
