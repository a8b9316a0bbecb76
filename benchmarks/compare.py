"""Run mclib beside its peers: ``python -m benchmarks.compare``. Keep the machine otherwise idle."""

import argparse
import warnings
from pathlib import Path

from benchmarks import accuracy, drawn, speed
from benchmarks.report import machine
from mclib.problems import HARD


def main() -> None:
    """Print the tables of docs/performance.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["speed", "error", "time"])
    parser.add_argument("--seeds", type=int, default=32)
    parser.add_argument("--plot", type=Path, help="where to save error against evaluations")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(machine("numpy", "scipy", "vegas", "qmcpy", "emcee", "distributed"))
    suites = {
        "The first suite": accuracy.SUITE,
        "The hard suite": list(HARD.values()),
        "Like the first, drawn at random": drawn.genz_like(2026),
        "Like the hard one, drawn at random": drawn.hard_like(2026),
    }
    if options.only in (None, "speed"):
        speed.plain_table()
        speed.memory_table()
        speed.others_table()
        speed.dask_table()
    if options.only in (None, "error"):
        for title, problems in suites.items():
            accuracy.error_table(title, problems, options.seeds)
    if options.only in (None, "time"):
        accuracy.own_time_table([p for suite in suites.values() for p in suite], 9)
        accuracy.time_table(max(options.seeds // 4, 2), options.plot)


if __name__ == "__main__":
    main()
