"""The notes on a search describe the very runs whose cost is reported."""

import numpy as np
import pytest

from mclib import check
from mclib.check.judges.searches import Searches


def best_of_three(rng, cost):
    return min(rng.integers(2, size=(3, 50)), key=cost)


def test_the_lowest_cost_met_is_averaged_over_the_scored_runs():
    searches = Searches(np.sum, guests=50, budget=3)
    found = check.score(best_of_three, searches.trial, 1, runs=20).finding
    calls, lowest, _ = searches.averages(found)
    assert (calls, lowest) == pytest.approx((3, found.mean))
