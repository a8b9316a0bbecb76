"""A small version of ``python -m benchmarks.derived``. Each bound has false-alarm rate ALARM."""

import numpy as np
import pytest

from benchmarks.derived import CASES, shares
from mclib.estimation import replicates
from mclib.integration.integrate import METHODS
from tests.judging import at_most


def misses(case, method, runs):
    return round(runs * shares(case, method, runs, n=2**13)[0])


@pytest.mark.parametrize("method", METHODS)
def test_derived_estimates_miss_silently_in_under_8_per_cent_of_runs(method):
    runs = 40 if method in ("plain", "antithetic") else 10
    counts = [misses(case, method, runs) for case in CASES]
    assert at_most(max(counts), runs, 0.08) and at_most(sum(counts), runs * len(CASES), 0.08)


def test_the_allowance_for_a_step_must_not_cancel_in_a_difference(monkeypatch):
    case = "difference that is a small step"
    assert at_most(misses(case, "sobol", 50), 50, 0.08)
    monkeypatch.setattr(replicates, "_twins", lambda total: np.ones((2, 1)))
    assert not at_most(misses(case, "sobol", 50), 50, 0.08)
