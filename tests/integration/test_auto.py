import math
import pickle
from dataclasses import asdict

import numpy as np
import pytest

import mclib as mc
from mclib.estimation.runner import Run
from mclib.integration import lattice
from mclib.integration.integrand import Integrand
from mclib.integration.trial import Plan, Trial, best, try_out
from mclib.problems import HARD, genz, peak
from tests.judging import agrees, at_most, quietly

SUITED = {
    "lattice": HARD["sin(sum), 3-D"],
    "mixture": HARD["normal, correlation 0.7, 8-D"],
    "adaptive": genz("continuous", 7, rng=1),
}


def run(problem, method, n=2**16, **options):
    return mc.integrate(problem.f, problem.domain, n, method=method, rng=1, **options)


@pytest.mark.parametrize("method", SUITED)
def test_auto_chooses_the_method_that_suits_and_says_so(method):
    e = run(SUITED[method], "auto")
    with quietly():
        sobol = run(SUITED[method], "sobol")
    assert e.method == method and str(e).endswith(f" by {method}")
    assert agrees(e, SUITED[method].exact) and e.stderr < sobol.stderr / 30


def test_the_choice_survives_pickling_and_is_no_field():
    e = pickle.loads(pickle.dumps(run(SUITED["lattice"], "auto", 5000)))
    assert e.method == e.doubted("Why not?").method == "lattice"
    assert mc.Estimate(**asdict(e)) == e and (2 * e).method == ""


def test_a_budget_too_small_for_a_pilot_goes_to_sobol():
    assert run(SUITED["lattice"], "auto", 500).method == "sobol"


def test_smooth_peaks_in_few_dimensions_get_a_lattice_that_no_small_trial_would_choose():
    problem = peak(3, 150, [0.35, 0.62])
    e = run(problem, "auto")
    assert e.method == "lattice" and agrees(e, problem.exact)
    assert e.value == pytest.approx(problem.exact, rel=1e-6)
    assert e.stderr < run(problem, "mixture").stderr


def test_that_lattice_allows_for_a_low_step_beside_the_peak(monkeypatch):
    # The step is a twentieth of a cell too wide, so most shifts count the same points on it.
    problem, width = peak(3, 120), 0.25 + 0.05 / 2**15

    def f(x):
        return problem.f(x) + 1e-4 * (x[:, 0] < width)

    def misses():
        runs = [mc.integrate(f, problem.domain, 2**18, method="auto", rng=s) for s in range(16)]
        return sum(abs(e.value - problem.exact - 1e-4 * width) > e.half_width() for e in runs)

    assert at_most(misses(), 16, 0.05)
    monkeypatch.setattr(lattice, "background_jump", lambda u, terms: 0.0)
    assert not at_most(misses(), 16, 0.05)


@pytest.mark.parametrize("method", ["lattice", "mixture", "auto"])
def test_the_pilot_counts_in_n_and_plays_no_part_in_the_estimate(method):
    # The replicates are the last points to be evaluated. All before them get a tenth too much.
    problem, sizes = peak(2, 300), []

    def f(x):
        sizes.append(len(x))
        return problem.f(x) * (1.1 if max(sizes) <= 1024 else 1)

    e = mc.integrate(f, problem.domain, 2**15, method=method, rng=1)
    pilot = sum(sizes[: np.argmax(np.array(sizes) > 1024)])
    assert pilot >= 2048 and sum(sizes) - 4 <= e.n <= 2**15 and agrees(e, problem.exact)


@pytest.mark.parametrize("power", range(-20, 21, 8))
def test_any_scale_on_an_infinite_range_is_right_and_unwarned(power):
    s = 1.7 * 10.0**power
    for f, domain, exact in [
        (lambda x: (x / s) ** -0.7 * np.exp(-x / s), (0, np.inf), s * math.gamma(0.3)),
        (lambda x: 1 / (1 + (x / s - 3) ** 2), (-np.inf, np.inf), s * np.pi),
        (lambda x, y: np.exp(-x / s - y * s), [(0, np.inf)] * 2, 1),
    ]:
        e = mc.integrate(f, domain, 2**14, method="auto", rng=1)
        assert agrees(e, exact) and e.stderr < 1e-5 * exact


@pytest.mark.parametrize("method", ["sobol", "lattice"])
def test_one_trial_forecasts_the_error_of_a_rough_integrand_to_a_factor_of_three(method):
    problem = HARD["ball, 5-D"]
    g, n = Integrand(problem.f, problem.domain), 2**16
    forecast = try_out(Plan(method), g, Run(n, 1)).forecast
    # A trial of a run that is 8 times as long has as many points as the forecast is for.
    masses = [try_out(Plan(method), g, Run(8 * n, seed)).log_mass for seed in range(30)]
    assert 1 / 3 < forecast / np.std(masses) < 3


def test_a_precise_plan_that_has_lost_a_peak_is_passed_over():
    whole = Trial(Plan("mixture"), np.log([1.0]), 1e-3, 1e-4)
    half = Trial(Plan("adaptive"), np.log([0.5]), 1e-5, 1e-6)
    wild = Trial(Plan("sobol"), np.log([9.0]), 0.9, 0.3)
    assert best([whole, half, wild]) is whole.plan and best([half, wild]) is half.plan


def test_the_warnings_recommend_auto_and_auto_recommends_a_split():
    with pytest.warns(mc.ReliabilityWarning, match='Try method="auto"'):
        run(HARD["x^(-0.75)"], "plain")
    with pytest.warns(mc.ReliabilityWarning, match="split the domain") as caught:
        mc.integrate(lambda x: abs(x - 0.3) ** -0.9, (0, 1), 2**14, method="auto", rng=1)
    assert "auto" not in str(caught[0].message)
