"""Several integrals from the same points, and arithmetic on them."""

import math
import tracemalloc
from functools import reduce
from operator import add

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mclib as mc
from mclib.estimation.tally import Tally
from mclib.inputs.values import as_terms
from mclib.integration.integrate import METHODS
from tests.inputs.test_functions import every_way, over_cube
from tests.judging import agrees, quietly

POWERS = np.arange(1, 4)


def moments(x):
    return {"mass": np.exp(x), "moment": x * np.exp(x), "powers": x[:, None] ** POWERS, "one": 1}


@every_way
def test_each_entry_is_an_estimate_and_so_is_their_ratio(way):
    r = over_cube(way, moments, 1, 2**14)
    assert list(r) == ["mass", "moment", "powers", "one"] and r["powers"].shape == (3,)
    assert all(agrees(e, 1 / (k + 1)) for e, k in zip(r["powers"], POWERS, strict=True))
    centre = r["moment"] / r["mass"]
    assert agrees(centre, 1 / (np.e - 1)) and centre.reliable and centre.n == r["mass"].n
    assert agrees(r["one"], 1)


@pytest.mark.parametrize("way", ["plain", "antithetic", "stratified", "sobol", "importance"])
def test_an_entry_is_what_it_would_be_alone(way):
    assert over_cube(way, moments, 1, 40_000)["mass"] == over_cube(way, np.exp, 1, 40_000)


@every_way
def test_entries_in_proportion_cancel(way):
    r = over_cube(way, lambda x: {"a": np.exp(x), "b": 5 - 3 * np.exp(x)}, 1, 2**14)
    total = 3 * r["a"] + r["b"]
    # A periodised lattice leaves only rounding errors, which have no reason to cancel.
    most = 1e-12 if way in ("lattice", "auto") else 1e-5 * r["a"].stderr
    assert total.value == pytest.approx(5) and total.stderr < most


def test_a_ratio_has_the_textbook_standard_error():
    seen = []

    def draw(rng, size):
        x = rng.random(size)
        seen.append(x)
        return {"top": x * np.exp(x), "bottom": np.exp(x)}

    r, x = mc.estimate(draw, 100_001, rng=1), np.concatenate(seen)
    ratio, top, bottom = r["top"] / r["bottom"], x * np.exp(x), np.exp(x)
    assert ratio.value == pytest.approx(top.mean() / bottom.mean(), rel=1e-12)
    residuals = (top - ratio.value * bottom) / bottom.mean()
    assert ratio.stderr == pytest.approx(stats.sem(residuals), rel=1e-9)


@given(
    st.lists(st.integers(1, 50), min_size=2, max_size=5),
    st.sampled_from([0, 1e9]),
    st.sampled_from([1, 2.0**600, 2.0**-600]),
)
def test_any_split_merges_to_numpys_correlations(sizes, shift, scale):
    x = np.random.default_rng(1).integers(1000, size=(sum(sizes) + 2, 3)).cumsum(axis=1)
    parts = np.split((x + shift) * scale, np.cumsum(sizes))
    pooled = reduce(add, (Tally.of(as_terms({"x": p}, len(p), "f")) for p in parts))
    assert pooled.correlation == pytest.approx(np.corrcoef(x.T), abs=1e-12)


def test_bins_that_share_their_points_add_up_exactly():
    r = mc.estimate(lambda rng, m: {"bins": np.eye(5)[rng.integers(5, size=m)]}, 1e4, rng=1)
    assert r["bins"][3].stderr == pytest.approx(0.004, rel=0.05)
    assert r["bins"].sum().value == pytest.approx(1) and r["bins"].sum().stderr < 1e-9


def test_an_entry_may_be_a_matrix_and_f_may_take_one_point():
    with quietly():
        slow = mc.integrate(lambda p: {"xx": np.outer(p, p), "r": math.hypot(*p)}, mc.Ball(2), 999)
    assert slow["xx"].shape == (2, 2)
    assert agrees(slow["xx"][1, 1], np.pi / 4) and agrees(slow["r"], 2 * np.pi / 3)


def test_control_variates_fit_each_entry():
    def draw(rng, size):
        u = rng.random(size)
        return {"up": np.exp(u), "down": np.exp(-u)}, u

    r = mc.control_variates(draw, 0.5, 1e5, rng=1)
    assert agrees(r["up"] / r["down"], np.e) and r["down"].stderr < 1e-4  # 5.7e-4 without


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("log", [False, True])
def test_batches_may_miss_a_small_region(method, log):
    # A replicate holds one point of it or none, and so does the first block.
    speck, undo = mc.Region(lambda x: x < 3e-4, (0, 1)), np.exp if log else float
    with quietly():
        r = mc.integrate(
            lambda x: {"a": 1 + 0 * x, "b": 2 + 0 * x}, speck, 2**15, method=method, log=log, rng=2
        )
    assert undo(r["b"].value) / undo(r["a"].value) == pytest.approx(np.e if log else 2)


def test_equal_limits_give_zero_for_each_entry():
    assert mc.integrate(moments, (1, 1), 100)["powers"][2] == mc.Estimate(0, 0, 0)


def test_only_the_bad_entry_is_unreliable_and_one_warning_names_it():
    def f(x):
        return {"tame": x, "wild": x[:, None] ** [1, -0.9], "sure": x < 2, "const": 1 + 0 * x}

    with pytest.warns(mc.ReliabilityWarning, match=r"\['sure'\]: Nothing var.*'wild'\]\[1") as seen:
        r = mc.integrate(f, (0, 1), 1e4, rng=1)
    assert len(seen) == 1 and r["tame"].reliable and r["wild"][0].reliable and r["const"].reliable
    assert "Heavy tail" in (r["wild"][1] / r["tame"]).warnings[0]


def test_every_entry_must_meet_the_tolerance():
    r = mc.integrate(lambda x: {"easy": 9 + x, "hard": x**9}, (0, 1), 1e9, rtol=0.01, rng=1)
    assert 0.005 < r["hard"].half_width() / r["hard"].value <= 0.01


@every_way
def test_workers_give_the_same_entries_and_covariances(way):
    here, there = (over_cube(way, moments, 1, 50_000, workers=w) for w in (1, 2))
    assert here["moment"] / here["powers"][1] == there["moment"] / there["powers"][1]


def test_memory_does_not_grow_with_n():
    def peak(n):
        tracemalloc.start()
        mc.estimate(lambda rng, m: {"x": rng.random((m, 3))}, n, rng=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(1e7) < 1.1 * peak(3e5)


def test_the_order_of_the_entries_may_change():
    def draw(rng, size):
        u = rng.random(size)
        return dict([("u", u), ("ten", u + 10)][:: rng.choice([1, -1])])

    assert agrees(mc.estimate(draw, 1e5, rng=1)["ten"], 10.5)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda rng, m: rng.random((m, 2)), r'return a dict, such as \{"'),
        (lambda rng, m: {"a": rng.random((2, m))}, r"draw\['a'\] returned shape \(2, 4096\)"),
        (lambda rng, m: {"a": rng.random()}, r"draw\['a'\] returned shape \(\)"),
        (lambda rng, m: {"a": None}, r"draw\['a'\] returned None"),
        (lambda rng, m: {}, "number of results"),
        (lambda rng, m: {"a": np.zeros((m, 1001))}, "limit is 1,000"),
        (lambda rng, m: {rng.integers(2): rng.random(m)}, "always return the same entries"),
    ],
)
def test_a_bad_dict_is_described(draw, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.estimate(draw, 60_000, rng=1)


def test_quadrature_takes_a_dict_too():
    r = mc.quadrature(moments, (0, 1), 101, rule="simpson")
    assert r["moment"] == pytest.approx(1) and r["powers"] == pytest.approx(1 / (POWERS + 1))
