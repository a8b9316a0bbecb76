from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from tests.judging import agrees, at_most

RUNS = 400


def normal(rng, size):
    return rng.normal(size=size)


def die(rng, size):
    return rng.integers(1, 7, size)


def gap(rng, size):
    return rng.random(size) + 10 * rng.integers(2, size=size)


@pytest.mark.parametrize(
    ("draw", "q", "n", "exact"),
    [
        (normal, 0.5, 20, 0),
        (normal, 0.002, 5000, stats.norm.ppf(0.002)),
        (lambda rng, size: rng.standard_cauchy(size), 0.99, 1000, stats.cauchy.ppf(0.99)),
        (lambda rng, size: rng.poisson(3, size), 0.8, 300, 4),
        (die, 0.5, 1000, 3),
        (lambda rng, size: 0.1 * die(rng, size) + 0.7, 0.5, 100, 0.1 * 3 + 0.7),
        (gap, 0.5, 1000, 1),
    ],
)
def test_the_interval_holds(draw, q, n, exact):
    results = [mc.quantile(draw, q, n, rng=seed) for seed in range(RUNS)]
    low, high = np.transpose([e.interval() for e in results])
    assert at_most(((exact < low) | (exact > high)).sum(), RUNS, 0.05)


def test_a_formula_that_uses_the_density_fails_at_a_gap():
    values = np.array([mc.quantile(gap, 0.5, 1000, rng=seed).value for seed in range(100)])
    stderr = np.sqrt(0.25 / 1000) / 0.5
    assert not at_most((np.abs(values - 1) > 1.96 * stderr).sum(), 100, 0.05)


@pytest.mark.parametrize(("q", "n"), [(0.5, 20), (0.07, 300), (0.9, 101), (0.25, 5000)])
def test_the_interval_just_holds_that_of_scipy(q, n):
    seen = []

    def draw(rng, size):
        seen.append(rng.normal(size=size))
        return seen[-1]

    e = mc.quantile(draw, q, n, rng=1)
    low, high = stats.quantile_test(seen[-1], p=q).confidence_interval()
    assert e.value == np.quantile(seen[-1], q - 1e-12, method="inverted_cdf")
    assert e.half_width() == pytest.approx(max(e.value - low, high - e.value))


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
def test_a_long_run_has_the_error_of_the_theory(unit):
    e = mc.quantile(lambda rng, size: unit * rng.exponential(size=size), 0.9, 300_000, rng=1)
    assert agrees(e, unit * np.log(10)) and e.n == 300_000
    assert e.stderr / unit == pytest.approx(np.sqrt(0.09 / e.n) / 0.1, rel=0.3)


def test_a_quantile_well_inside_an_atom_is_exact():
    assert repr(mc.quantile(die, 0.4, 1e4, rng=1)) == "3 ± 0"
    assert repr(mc.quantile(lambda rng, size: rng.random(size) < 0.3, 0.5, 1e4, rng=1)) == "0 ± 0"


def test_an_atom_that_is_nearly_in_doubt_is_not_called_exact():
    def draw(rng, size):  # three standard errors short of half are 0
        return rng.permutation(np.arange(size) >= 4850) * 1.0

    assert mc.quantile(draw, 0.5, 10_000, rng=1).stderr == pytest.approx(0.25)


@pytest.mark.parametrize(("q", "enough"), [(0.999, "10,000"), (1e-20, "1,000,000,000,000,0")])
def test_too_few_draws_beyond_the_quantile_warn(q, enough):
    with pytest.warns(mc.ReliabilityWarning, match=f"^Too few draws.*at least {enough}"):
        assert not mc.quantile(normal, q, 1000, rng=1).reliable


@pytest.mark.parametrize("draw", [normal, die])
def test_a_draw_that_ignores_rng_warns(draw):
    with pytest.warns(mc.ReliabilityWarning, match="^Ignores rng") as caught:
        e = mc.quantile(lambda rng, size: draw(np.random.default_rng(1), size), 0.4, 1e4)
    assert len(caught) == len(e.warnings) == 1


def test_infinite_draws_matter_only_near_the_quantile():
    def draw(rng, size):
        u = rng.random(size)
        return np.where(u < 0.9, u, np.inf)

    assert agrees(mc.quantile(draw, 0.5, 1000, rng=1), 0.5)
    with pytest.warns(mc.ReliabilityWarning, match="^Infinite draws"):
        mc.quantile(lambda rng, size: rng.permutation([1.0] * 51 + [np.inf] * 49), 0.5, 100)
    with pytest.raises(ValueError, match="quantile of the draws is inf"):
        mc.quantile(draw, 0.99, 1000, rng=1)


def test_workers_change_nothing():
    alone = mc.quantile(normal, 0.3, 50_000, rng=1)
    with ThreadPoolExecutor(2) as pool:
        assert mc.quantile(normal, 0.3, 50_000, rng=1, workers=pool) == alone
    assert mc.quantile(normal, 0.3, 50_000, rng=2) != alone


def test_processes_draw_from_the_same_distribution_as_the_caller():
    wide = stats.Normal(mu=0, sigma=2)  # SciPy unpickles it as the standard normal

    def draw(rng, size):
        return wide.sample(size, rng=rng)

    assert agrees(mc.quantile(draw, stats.norm.cdf(1), 50_000, rng=1, workers=2), 2)


def test_quantiles_from_one_seed_are_not_independent():
    upper, lower = (mc.quantile(normal, q, 1000, rng=1) for q in (0.75, 0.25))
    with pytest.warns(mc.ReliabilityWarning, match="seed"):
        upper - lower


@pytest.mark.parametrize(
    ("draw", "q", "n", "message"),
    [
        (normal, 99.9, 100, "per cent, write q=0.999"),
        (normal, 0, 100, "strictly between 0 and 1"),
        (normal, 1, 100, "strictly between 0 and 1"),
        (normal, np.nan, 100, "q must be a finite"),
        (normal, [0.1, 0.9], 100, "a call for each"),
        (normal, 0.5, 1, "at least 2"),
        (normal, 0.5, 1e9, "every draw in memory.*200,000,000"),
        (lambda rng, size: {"a": normal(rng, size)}, 0.5, 100, "Pick an entry"),
        (np.ones(100), 0.5, 100, "draw must be a function"),
        (lambda rng, size: rng.random(), 0.5, 100, "size=size"),
        (lambda rng, size: np.full(size, np.nan), 0.5, 100, "draw returned nan"),
    ],
)
def test_bad_input_is_described(draw, q, n, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.quantile(draw, q, n)
