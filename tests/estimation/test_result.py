import math

import pytest
from scipy import stats

from mclib import Estimate


@pytest.mark.parametrize(
    ("value", "stderr", "text"),
    [
        (3.14159, 0.00164, "3.1416 ± 0.0016"),
        (1.0, 0.0996, "1.00 ± 0.10"),
        (-0.00001, 0.02, "0.000 ± 0.020"),
        (12345.6, 234, "12350 ± 230"),
        (2.8665e-7, 1.2e-10, "(2.8665 ± 0.0012)e-07"),
        (5e199, 2.9e197, "(5.000 ± 0.029)e+199"),
        (1e12 + 0.5, 0.0029, "1000000000000.5000 ± 0.0029"),
        (1.5e-320, 2.2e-321, "(1.50 ± 0.22)e-320"),
        (2.0, 0.0, "2 ± 0"),
        (0.5, math.inf, "0.5 ± inf"),
    ],
)
def test_prints_only_the_digits_that_mean_something(value, stderr, text):
    e = Estimate(value, stderr, 100)
    assert str(e) == repr(e) == f"{e}" == e.brief() == text


def test_an_unreliable_estimate_says_so_however_it_is_printed():
    e = Estimate(1, 0.5, 100, ("A reason.",))
    assert not e.reliable and float(e) == 1
    assert str(e) == "1.00 ± 0.50 (unreliable)\n  - A reason."
    assert f"{e:.1f}" == "1.0 ± 0.5 (unreliable)"


@pytest.mark.parametrize(("dof", "law"), [(math.inf, stats.norm(5, 2)), (7, stats.t(7, 5, 2))])
def test_intervals_match_scipy(dof, law):
    assert Estimate(5, 2, 8, dof=dof).interval(0.9) == pytest.approx(law.interval(0.9))


def test_a_level_in_per_cent_is_refused():
    with pytest.raises(ValueError, match="level must lie between 0 and 1"):
        Estimate(5, 2, 8).interval(95)
