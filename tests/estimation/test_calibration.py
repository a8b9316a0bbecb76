"""A small version of ``python -m benchmarks.calibration``.

Each case alone has few runs, and catches gross failure. The counts pooled over cases, which use
different seeds, are sharper. Every bound has the false-alarm rate `ALARM` at the target's rate.
"""

from functools import partial

import numpy as np
import pytest

from benchmarks import peers
from benchmarks.calibration import FURTHER, OURS, N, stopped, tally
from mclib.estimation import replicates
from mclib.integration.integrate import METHODS
from mclib.problems import HOSTILE, TAME
from tests.judging import at_most


def counts(tool, problems, runs):
    """Return the silent misses, warnings and hits of each problem."""
    shares = [
        tally(lambda seed, p=p, i=i: tool(p, N, 1000 * i + seed), p.exact, runs)
        for i, p in enumerate(problems.values())
    ]
    return np.round(runs * np.array(shares)).T


def few(counts, runs, share):
    return at_most(counts.max(), runs, share) and at_most(counts.sum(), runs * len(counts), share)


@pytest.mark.parametrize("name", OURS)
def test_silent_misses_stay_under_8_per_cent_and_tame_cases_are_quiet(name):
    runs = 20 if name in [*list(METHODS)[2:], "neyman"] else 50  # replicates take longer
    silent, warned, _ = counts(OURS[name], TAME, runs)
    assert few(silent, runs, 0.08) and few(warned, runs, 0.02)
    assert few(counts(OURS[name], HOSTILE, runs)[0], runs, 0.08)


def test_the_usual_error_bar_fails_that_test():
    assert not few(counts(peers.numpy_by_hand, HOSTILE, 20)[0], 20, 0.08)


def test_replicates_allow_for_a_step_across_one_axis(monkeypatch):
    [step] = [p for p in FURTHER if p.name.startswith("1 + y cut")]

    def misses(runs=200):
        return round(runs * tally(partial(OURS["adaptive"], step, N), step.exact, runs)[0])

    assert at_most(misses(), 200, 0.05)
    monkeypatch.setattr(replicates, "largest_jump", lambda u, terms: 0.0)
    assert not at_most(misses(), 200, 0.05)


def test_plain_intervals_are_neither_too_narrow_nor_too_wide():
    runs = 500 * len(TAME)
    hits = counts(OURS["plain"], TAME, 500)[2].sum()
    assert at_most(hits, runs, 0.95) and at_most(runs - hits, runs, 0.055)


@pytest.mark.parametrize("method", METHODS)
def test_stopped_runs_cover(method):
    problem, runs = TAME["quarter disc"], 400 if method in ("plain", "antithetic") else 60
    _, warned, covered = tally(partial(stopped, problem, method, 4e-3), problem.exact, runs)
    assert warned == 0 and at_most(round(runs * (1 - covered)), runs, 0.06)
