"""Estimates as numbers: the delta method, covariances, and when it does not hold."""

import dataclasses
import math
import operator
import pickle

import numpy as np
import pytest
from scipy import differentiate, special

import mclib as mc
from mclib import Estimate
from mclib.estimation import propagation
from mclib.estimation.propagation import DERIVATIVES, Source
from tests.judging import at_most, quietly


@pytest.mark.parametrize("f", DERIVATIVES, ids=lambda f: f.__name__)
def test_each_function_scales_an_error_by_its_derivative(f):
    at = [1.6 if f is np.arccosh else 0.6, 1.7][: f.nin]
    for i in range(f.nin):

        def along(x, i=i):
            return f(*at[:i], x, *at[i + 1 :])

        e = Estimate(at[i], 1e-4, 10)
        result = along(e)
        slope = float(differentiate.derivative(along, at[i], initial_step=0.1).df)
        assert result.value == f(*at) and result.stderr == pytest.approx(abs(slope) * 1e-4)
        assert (result - slope * e).stderr < 1e-11  # so the sign is right too


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow"])
@pytest.mark.parametrize("number", [3, 3.0, np.float64(3), np.int32(3), np.array(3.0)])
def test_operators_take_a_number_on_either_side(name, number):
    op, e = getattr(operator, name), Estimate(2, 1e-3, 10, dof=7)
    for result, exact in [(op(e, number), op(2, 3)), (op(number, e), op(3, 2))]:
        assert (result.value, result.n, result.dof, result.reliable) == (exact, 10, 7, True)


def test_independent_errors_add_in_quadrature_and_shared_ones_cancel():
    a, b = Estimate(10, 0.03, 100, dof=5), Estimate(10, 0.04, 50)
    assert (a + b).stderr == (a - b).stderr == pytest.approx(0.05)
    assert ((a + b).n, (a + b).dof, (a * a).n) == (150, 5, 100)
    assert (a + a).stderr == (2 * a).stderr == 0.06
    assert [str(e) for e in (a - a, a / a, -a + +a)] == ["0 ± 0", "1 ± 0", "0 ± 0"]
    assert ((a + b) - b).stderr == pytest.approx(0.03)
    assert (a**2 - a * a).stderr == 0 and abs(-a) == a
    assert sum([a, b]) == np.sum([a, b]) == a + b
    assert (np.array([1, 2]) * a)[1] == (a * np.array([1, 2]))[1] == 2 * a
    with pytest.raises(TypeError):
        a + "1"


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_no_square_overflows(scale):
    a, b = Estimate(scale, 0.003 * scale, 10), Estimate(scale, 0.004 * scale, 10)
    assert (a / b).stderr == pytest.approx(0.005) == (a + b).stderr / scale


def test_arrays_of_estimates_pass_through_numpy():
    a, b = Estimate(3, 0.01, 10), Estimate(4, 0.02, 10)
    both = np.array([a, b])
    assert list(np.log(both)) == [np.log(a), np.log(b)] and (both == a).tolist() == [True, False]
    assert np.hypot(both, b)[0] == np.hypot(a, b) and [1, 2] @ both == a + 2 * b
    assert np.sum(a) == a and np.array(both, dtype=float).tolist() == [3, 4]
    with pytest.raises(TypeError, match=r"use \.value"):
        special.ndtr(a)


@pytest.mark.parametrize("f", [lambda e: np.exp(e - 900), lambda e: (1e-200 * e) ** 2])
def test_a_result_that_underflows_warns(f):
    with pytest.warns(mc.ReliabilityWarning, match="Underflow"):
        assert not f(Estimate(1, 0.01, 10)).reliable


def test_warnings_carry_over_once():
    bad = Estimate(1, 0.01, 10, ("A reason.",))
    assert (np.log(bad) * bad + Estimate(1, 0.01, 10)).warnings == ("A reason.",)


def run(rng, f=np.exp):
    return mc.integrate(f, (0, 1), 1000, rng=rng)


@pytest.mark.parametrize(
    "seed", [lambda: 1, lambda: np.random.SeedSequence(1), lambda: np.random.default_rng(1)]
)
def test_two_runs_from_one_seed_are_not_independent(seed):
    with pytest.warns(mc.ReliabilityWarning, match="Same seed") as caught:
        e = (2 * run(seed()) + run(2)) / run(seed(), np.cos)
    assert not e.reliable and [w.filename for w in caught] == [__file__]


def test_runs_from_other_seeds_or_from_one_generator_are():
    rng, children = np.random.default_rng(1), np.random.SeedSequence(3).spawn(2)
    assert sum(run(seed) for seed in (None, None, 2, 3, rng, rng, rng, *children)).reliable


def test_an_estimate_is_still_plain_data_and_keeps_its_run_when_pickled():
    e = run(1)
    assert list(dataclasses.asdict(e)) == ["value", "stderr", "n", "warnings", "dof"]
    assert hash(e) == hash(run(1)) and (pickle.loads(pickle.dumps(e)) - e).stderr == 0
    assert (2 * dataclasses.replace(e, stderr=5)).stderr == 10


@pytest.mark.parametrize(
    "f",
    [np.log, np.sqrt, abs, lambda e: 1 / e, lambda e: e * e, lambda e: e * Estimate(0, 1, 9)],
)
@pytest.mark.parametrize("value", [-0.5, 0, 0.5])
def test_a_function_that_bends_within_the_error_bar_warns(f, value):
    with pytest.warns(mc.ReliabilityWarning, match="Not linear"):
        e = f(Estimate(value, 1, 10))
    assert not e.reliable and not math.isnan(e.stderr)


def test_a_ratio_of_errors_that_move_together_does_not_bend():
    source = Source(10)
    a, b = (Estimate(1, 0.05, 10).from_source(source, [1, tilt]) for tilt in (0, 0.01))
    assert (a / b).reliable and (a / b).stderr == pytest.approx(5e-4, rel=1e-3)


def test_that_warning_keeps_a_noisy_reciprocal_honest(monkeypatch):
    def silent_misses():
        with quietly():
            runs = [1 / Estimate(v, 0.5, 10) for v in np.random.default_rng(1).normal(1, 0.5, 2000)]
        return sum(e.reliable and abs(e.value - 1) > e.half_width() for e in runs)

    assert at_most(silent_misses(), 2000, 0.05)
    monkeypatch.setattr(propagation, "MAX_BEND", math.inf)
    assert not at_most(silent_misses(), 2000, 0.05)
