"""Each guard keeps a target on cases of its kind, and the same runs break it without the guard.

Every bound has the false-alarm rate `ALARM` at the target's rate.
"""

import math
from importlib import import_module

import numpy as np
import pytest

import mclib as mc
from benchmarks.calibration import OURS, N, tally
from benchmarks.peers import Answer
from mclib.estimation import diagnostics, guards, independent, replicates
from mclib.integration.axis_map import AxisMap
from mclib.integration.grid import Grid
from mclib.problems import HARD, Problem, peak, power, singularity
from tests.judging import at_most, quietly


def count(method, problems, runs):
    """Return the silent misses and the warnings in `runs` runs, shared among the problems."""
    each = runs // len(problems)
    shares = [
        tally(lambda seed, p=p, i=i: OURS[method](p, N, 1000 * i + seed), p.exact, each)[:2]
        for i, p in enumerate(problems)
    ]
    return np.round(each * np.sum(shares, axis=0))


def spike(background, area, start, width=3e-4):
    def f(x):
        return background(x) + (np.abs(x - start - width / 2) < width / 2) / width

    return Problem("spike", f, 1, area + 1)


def test_intervals_stretch_to_cover_a_singularity_and_most_need_no_warning(monkeypatch):
    corners = [singularity([0, 0], 1), singularity([1, 0], 1.1), singularity([0, 1], 0.9)]
    silent, warned = count("adaptive", corners, 150)
    assert at_most(silent, 150, 0.05) and at_most(warned, 150, 0.2)
    monkeypatch.setattr(guards, "STRETCH", 0)
    assert not at_most(count("adaptive", corners, 150)[0], 150, 0.05)


@pytest.mark.parametrize("method", ["sobol", "stratified", "adaptive"])
def test_singularities_of_drawn_strength_and_place_are_covered_or_named(method):
    rng = np.random.default_rng(1)
    problems = [
        singularity(rng.uniform(-0.5, 1.5, dim).clip(0, 1), dim * rng.uniform(0.2, 0.8))
        for dim in rng.integers(2, 5, 30)
    ]
    assert at_most(count(method, problems, 60)[0], 60, 0.05)


def test_a_mapped_run_does_not_stop_before_it_has_looked_in_every_cell(monkeypatch):
    problem, options = power(0.55), {"method": "adaptive", "rtol": 0.02}

    def run(seed):
        return Answer.of(mc.integrate(problem.f, (0, 1), 2**17, **options, rng=seed))

    assert at_most(round(100 * tally(run, problem.exact, 100)[0]), 100, 0.04)
    monkeypatch.setattr(import_module("mclib.integration.sobol"), "CELLS", 512)
    assert not at_most(round(100 * tally(run, problem.exact, 100)[0]), 100, 0.04)


def test_a_long_tail_must_meet_the_tolerance_twice_and_a_short_one_once(monkeypatch):
    def spent(f):
        return mc.integrate(f, (0, 1), 2**20, method="sobol", rtol=0.5, rng=1).n

    assert (spent(np.exp), spent(power(0.4).f)) == (4096, 4096 + 8192)
    monkeypatch.setattr(replicates, "may_be_lucky", lambda total: False)
    assert spent(power(0.4).f) == 4096


def test_a_logarithm_seen_through_a_map_is_no_heavy_tail(monkeypatch):
    logs = [singularity([0, 0.4], 0), singularity([0.2, 0.7, 0.4], 0), singularity([0], 0)]
    silent, warned = count("adaptive", logs, 45)
    assert at_most(silent, 45, 0.05) and at_most(warned, 45, 0.02)
    monkeypatch.setattr(guards, "_tail_is_the_maps", lambda m: False)
    assert not at_most(count("adaptive", logs, 45)[1], 45, 0.02)


def test_a_map_on_a_line_leaves_enough_points_to_find_a_spike(monkeypatch):
    spikes = [
        spike(lambda x: np.exp(-5 * x), -math.expm1(-5) / 5, 0.83),
        spike(peak(1).f, peak(1).exact, 0.1),
    ]
    assert at_most(count("adaptive", spikes, 40)[0], 40, 0.08)
    monkeypatch.setattr(AxisMap, "diluted", lambda self, share: self)
    assert not at_most(count("adaptive", spikes, 40)[0], 40, 0.08)


def test_adaptive_does_not_fall_back_on_a_map_that_neglects_a_lost_peak(monkeypatch):
    peaks = [HARD["3 peaks, 6-D"]]
    assert at_most(count("adaptive", peaks, 100)[0], 100, 0.05)
    monkeypatch.setattr(import_module("mclib.integration.adaptive"), "THINNED", math.inf)
    assert not at_most(count("adaptive", peaks, 100)[0], 100, 0.05)


def test_neyman_allocation_provides_for_a_step_that_its_pilot_missed(monkeypatch):
    def error():
        options = {"method": "stratified", "allocation": "neyman", "strata": 32}
        with quietly():
            runs = [
                mc.integrate(lambda x, y: x * x + y * y < 1, [(0, 1)] * 2, 2**18, **options, rng=s)
                for s in range(8)
            ]
        return np.mean([e.stderr for e in runs]), sum(not e.reliable for e in runs)

    careful, warned = error()
    monkeypatch.setattr(Grid, "neighbours", lambda self: ())
    assert at_most(warned, 8, 0.02) and careful < 0.75 * error()[0]  # the ratio is 0.53 ± 0.04


def test_independent_terms_warn_just_short_of_infinite_variance(monkeypatch):
    # These terms are the exact quantiles of a tail of shape 0.485.
    def draw(rng, size):
        return power(0.485).f(rng.permutation(size) / size + 0.5 / size)

    with pytest.warns(mc.ReliabilityWarning, match="Near 0.5"):
        mc.estimate(draw, 4096, rng=1)
    monkeypatch.setattr(independent, "NEARLY_HEAVY", diagnostics.HEAVY)
    assert mc.estimate(draw, 4096, rng=1).reliable
