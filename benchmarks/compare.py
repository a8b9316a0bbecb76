"""Run mclib beside its peers: ``python -m benchmarks.compare``. Keep the machine otherwise idle."""

import argparse
import warnings
from pathlib import Path

from benchmarks import accuracy, drawn, speed
from benchmarks.report import machine


def main() -> None:
    """Print the tables of docs/performance.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["speed", "error", "time"])
    parser.add_argument("--seeds", type=int, default=32)
    parser.add_argument("--plot", type=Path, help="where to save error against evaluations")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(machine("numpy", "scipy", "vegas", "qmcpy", "emcee", "distributed"))
    if options.only in (None, "speed"):
        speed.plain_table()
        speed.memory_table()
        speed.others_table()
        speed.dask_table()
    if options.only in (None, "error"):
        accuracy.error_table("The suite", accuracy.SUITE, options.seeds)
        accuracy.error_table("Drawn at random", drawn.genz_like(2026), options.seeds)
    if options.only in (None, "time"):
        accuracy.time_table(max(options.seeds // 4, 2), options.plot)


if __name__ == "__main__":
    main()
