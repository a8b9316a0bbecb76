"""Counts, limits and seeds as people really write them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mclib as mc
from mclib.integration.integrate import METHODS
from tests.judging import agrees, quietly

every_method = pytest.mark.parametrize("method", METHODS)


def pair(rng, size):
    u = rng.random(size)
    return np.exp(u), u


# Everything that takes n and rng, reduced to numbers that can be compared.
CALLS = {
    **{
        method: lambda n, rng, m=method: mc.integrate(np.exp, (0, 1), n, method=m, rng=rng).value
        for method in METHODS
    },
    "estimate": lambda n, rng: mc.estimate(lambda r, m: r.random(m), n, rng=rng).value,
    "importance": lambda n, rng: mc.importance(np.exp, stats.uniform(), n, rng=rng).value,
    "self_normalized": lambda n, rng: (
        mc.self_normalized(abs, abs, stats.uniform(), n, rng=rng).value
    ),
    "control_variates": lambda n, rng: mc.control_variates(pair, 0.5, n, rng=rng).value,
    "inversion": lambda n, rng: mc.inversion(np.sqrt, n, rng=rng).sum(),
    "box_muller": lambda n, rng: mc.box_muller(n, rng=rng).sum(),
    "polar": lambda n, rng: mc.polar(n, rng=rng).sum(),
    "rejection": lambda n, rng: mc.rejection(abs, stats.uniform(), 1, n, rng=rng).samples.sum(),
    "metropolis": lambda n, rng: mc.metropolis(
        lambda x: -x * x, 0, n, step=1, warmup=0, rng=rng
    ).draws.sum(),
    "sample": lambda n, rng: mc.Ball(3).sample(n, rng=rng).sum(),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@every_call
def test_n_may_be_a_float_or_a_numpy_number(call):
    assert (
        len({call(n, 1) for n in (1000, 1e3, np.int16(1000), np.float32(1e3), np.array(1000))}) == 1
    )


@every_call
@pytest.mark.parametrize("n", [0, -5, 2.5, np.nan, np.inf, "100", None, True, [10], 1e30])
def test_a_bad_n_is_named(call, n):
    with pytest.raises((ValueError, TypeError), match=r"^n (must|is)"):
        call(n, 1)


@every_call
def test_seeds_behave_as_in_scipy_and_leave_the_global_state_alone(call):
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    sequence, generator = np.random.SeedSequence(7), np.random.default_rng(7)
    with quietly():
        assert call(500, 7) == call(500, np.int64(7)) == call(500, sequence) == call(500, sequence)
        assert call(500, generator) == call(500, np.random.default_rng(7)) != call(500, generator)
        assert len({call(500, rng) for rng in (7, 8, None, None, *sequence.spawn(2))}) == 6
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002
    for bad in (-1, 1.5, "seed", np.random):
        with pytest.raises((ValueError, TypeError), match="^rng must"):
            call(500, bad)


@pytest.mark.parametrize("name", list(CALLS)[-6:])
def test_too_many_samples_are_refused_with_the_limit(name):
    with pytest.raises(ValueError, match="limit is 200,000,000"):
        CALLS[name](1e10, 1)


@every_method
def test_limits_may_be_any_sequence_of_any_numbers(method):
    def value(domain):
        return mc.integrate(
            lambda x: x.reshape(len(x), -1).sum(1), domain, 512, method=method, rng=1
        )

    lines = [(0.0, 2.0), (0, 2), [0, 2], np.array([0, 2]), pd.Series([0, 2], index=[5, 9])]
    assert len(set(map(value, [*lines, [(0, 2)], mc.Box((0, 2))]))) == 1
    pairs = [(0, 1), (2, 5)]
    boxes = [pairs, tuple(pairs), np.array(pairs), pd.DataFrame(pairs), [[0, 1], [2, 5]]]
    assert len(set(map(value, boxes))) == 1


@every_method
def test_reversed_limits_negate_and_equal_ones_give_zero(method):
    def over(f, domain):
        return mc.integrate(f, domain, 4096, method=method, rng=1)

    forward, backward = over(np.exp, (0, 1)), over(np.exp, (1, 0))
    assert (backward.value, backward.stderr) == pytest.approx((-forward.value, forward.stderr))
    assert agrees(over(lambda x, y: x * y, [(0, 1), (2, 0)]), -1)
    assert agrees(over(lambda x, y: x * y, [(1, 0), (2, 4)]), -3)
    assert over(np.exp, (1, 1)) == mc.Estimate(0, 0, 0)


@every_method
@pytest.mark.parametrize(
    ("f", "domain", "exact"),
    [
        (lambda x: np.exp(-x), (0, np.inf), 1),
        (lambda x: np.exp(-x), (np.inf, 2), -np.exp(-2)),
        (np.exp, (-np.inf, 1), np.e),
        (lambda x: np.exp(-((x - 1) ** 2)), (-np.inf, np.inf), np.sqrt(np.pi)),
        (lambda x: 1 / (1 + x**2), (-np.inf, np.inf), np.pi),
        (lambda x, y: x * np.exp(-y), [(0, 2), (0, np.inf)], 2),
    ],
)
def test_infinite_limits(method, f, domain, exact):
    e = mc.integrate(f, domain, 2**15, method=method, rng=1)
    assert agrees(e, exact) and e.stderr <= 0.02 * abs(exact)


@every_method
@pytest.mark.parametrize(
    ("domain", "message"),
    [
        (([0, 0], [1, 1]), r"corners.*\[\(0.0, 1.0\), \(0.0, 1.0\)\]"),
        ([(0, 0), (1, 2)], "corners"),
        (([0, 1], [2, 3]), r"corners.*meant pairs, write \[\(0.0, 1.0\), \(2.0, 3.0\)\]"),
        ([[-1, -2], [1, 2]], "corners"),
        (np.array([[-1, -2], [1, 2]]), "corners"),
        (([0, 0, 0], [1, 1, 1]), "corners"),
        ((0, np.nan), "domain holds NaN"),
        ((0, 1, 2), "domain must be"),
        (3, "domain must be"),
        ([], "domain must be"),
        ([(0, 1), (0,)], "domain must be"),
        (("0", "1"), "domain must be"),
        ((0, None), "domain must be"),
        ([(0, 1)] * 20_000, "limit is 10,000"),
        ([(0, 1e200)] * 3, "volume of domain"),
    ],
)
def test_bad_limits_are_named(method, domain, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mc.integrate(np.exp, domain, 100, method=method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "vegas"}, "method must be one of 'plain', 'antithetic', .*'adaptive'"),
        ({"rtol": 0}, "rtol must be above 0"),
        ({"atol": np.nan}, "atol must be a finite"),
        ({"workers": 0}, "^workers"),
        ({"workers": "all"}, "^workers"),
        ({"workers": 10**4}, "limit is 256"),
        ({"progress": "yes"}, "^progress"),
        ({"strata": 4}, 'need method="stratified"'),
        ({"method": "stratified", "allocation": "best"}, "^allocation"),
        ({"method": "stratified", "strata": 50}, "n, for 50 strata"),
        ({"method": "stratified", "strata": 10**9}, "limit of 1,048,576"),
        ({"method": "stratified", "strata": [0, 2]}, "rise from 0 to 1"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mc.integrate(np.exp, (0, 1), 100, **options)
