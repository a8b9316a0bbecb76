"""A small version of ``python -m benchmarks.chains``.

Every bound has the false-alarm rate `ALARM` at the rate that it allows.
"""

import numpy as np
import pytest

import mclib as mc
from benchmarks.chains import DERIVED, FUNNELS, HEAVY, LIGHT, first, runs_of, tally
from tests.judging import agrees, at_most, quietly


@pytest.mark.parametrize("case", [LIGHT["exponential"], DERIVED["Gamma(3)"]])
def test_light_tails_are_covered_and_seldom_warn(case):
    for silent, warned, _ in tally(case, 30).values():
        assert at_most(silent, 30, 0.06) and at_most(warned, 30, 0.05)


@pytest.mark.parametrize("name", ["t(3)", "Pareto(1.5), step 10"])
def test_heavy_tails_seldom_miss_in_silence_unlike_the_usual_interval(name):
    *_, (ask, exact) = HEAVY[name].questions.values()
    with quietly():
        means = [ask(chains) for chains in runs_of(HEAVY[name], 80)]
    silent = sum(e.reliable and abs(e.value - exact) > e.half_width() for e in means)
    usual = sum(abs(e.value - exact) > 1.96 * e.stderr for e in means)
    assert at_most(silent, 80, 0.08) and not at_most(usual, 80, 0.08)


def test_the_centred_eight_schools_warn_and_the_non_centred_are_right():
    def log_tau(case):
        with quietly():
            return mc.metropolis(case.logpdf, case.x0, case.n, rng=1, progress=False).mean(first)

    assert "non-centred" in log_tau(FUNNELS["eight schools, centred"]).warnings[0]
    e = log_tau(FUNNELS["eight schools, non-centred"])
    assert agrees(e, 0.80214) and not agrees(e, 1.278)


def walk_with(excursion):
    """Independent normals, but for eight stretches of 40 draws."""
    x = np.random.default_rng(1).normal(size=(80, 500))
    x[4::10, :40] += excursion
    return mc.Chains(x.reshape(4, -1))


def test_a_few_long_trips_warn_though_no_single_draw_is_far_out():
    assert walk_with(0).mean().reliable
    with pytest.warns(mc.ReliabilityWarning, match="Long excursions"):
        walk_with(5).mean()


def test_a_skewed_mean_gets_a_wider_interval_that_covers():
    rng = np.random.default_rng(1)
    with quietly():  # each warns, but here it is the interval that is judged
        means = [mc.Chains(rng.lognormal(0, 2, (4, 100))).mean() for _ in range(400)]
    wide = sum(abs(e.value - np.exp(2)) > e.half_width() for e in means)
    usual = sum(abs(e.value - np.exp(2)) > 1.96 * e.stderr for e in means)
    assert at_most(wide, 400, 0.05) and not at_most(usual, 400, 0.05)
