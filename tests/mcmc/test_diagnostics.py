import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

import mclib as mc
from tests.judging import at_most, quietly


def ar1(phi, n, seed=1):
    """Four stationary chains with ρₜ = φᵗ, and so τ = (1 + φ)/(1 - φ)."""
    noise = np.random.default_rng(seed).normal(size=(4, n + 500))
    return lfilter([1], [1, -phi], noise)[:, 500:]


@pytest.mark.parametrize("phi", [-0.3, 0, 0.5, 0.9])
def test_an_ar1_series_has_its_known_autocorrelation_and_ess(phi):
    x = ar1(phi, 100_000)
    # Each tolerance is five or more standard errors.
    assert mc.autocorrelation(x)[:5] == pytest.approx(phi ** np.arange(5), abs=0.012)
    assert mc.effective_sample_size(x) == pytest.approx(x.size * (1 - phi) / (1 + phi), rel=0.12)


NARROW = ar1(0, 1000) * [[1], [1], [1], [0.1]]
SHIFTED_CAUCHY = np.random.default_rng(1).standard_cauchy((4, 1000)) + [[0], [0], [0], [5]]
SERIES = {
    "quick": ar1(0.5, 4000),
    "slow, of odd length": ar1(0.95, 5001),
    "shifted": ar1(0.5, 4000) + [[0], [0], [0], [1]],
    "narrow": NARROW,
    "shifted Cauchy": SHIFTED_CAUCHY,
    "repeats": ar1(0.5, 1000).repeat(3, axis=1),
    "whole numbers": ar1(0.8, 3000).round(),
    "true or false": 1.0 * (ar1(0.8, 3000) > 1),
}


@pytest.mark.parametrize("name", SERIES)
def test_arviz_agrees(name):
    x = SERIES[name]
    chains = mc.Chains(x)
    assert mc.rhat(x) == chains.rhat == pytest.approx(float(array_stats.rhat(x, method="rank")))
    for kind, ours in {
        "mean": chains.ess,
        "bulk": chains.ess_bulk,
        "tail": chains.ess_tail,
    }.items():
        theirs = array_stats.ess(x, method=kind, prob=0.05 if kind == "tail" else None)
        assert mc.effective_sample_size(x, kind) == ours == pytest.approx(float(theirs), rel=0.03)


@pytest.mark.parametrize("x", [NARROW, SHIFTED_CAUCHY])
def test_ranks_and_folding_reveal_what_the_plain_rhat_misses(x):
    assert array_stats.rhat(x, method="split") < 1.01 and mc.rhat(x) > 1.05
    assert mc.Chains(x).warnings[0].startswith("Chains disagree")


def test_a_fair_coin_and_a_constant():
    assert mc.rhat(np.tile([0, 1, 1, 0], (4, 100))) < 1.01
    assert mc.rhat(np.ones((4, 100))) == np.inf


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit):
    x, y = (mc.Chains(ar1(0.5, 1000) * u) for u in (1, unit))
    assert (y.rhat, y.ess, y.ess_bulk) == pytest.approx((x.rhat, x.ess, x.ess_bulk))
    assert (y.mean() - y.quantile(0.5)).stderr / unit == pytest.approx(
        (x.mean() - x.quantile(0.5)).stderr
    )


@pytest.mark.parametrize("f", [mc.rhat, mc.effective_sample_size, mc.autocorrelation, mc.Chains])
def test_the_axis_order_of_emcee_is_named(f):
    walkers = ar1(0.9, 4000).reshape(200, 80)  # more chains than draws, as emcee may have
    f(walkers)
    for x in (ar1(0, 1000), ar1(0, 1000) + np.c_[0:4], ar1(0.9, 1000), walkers):
        with pytest.warns(mc.ReliabilityWarning, match=r"order of the axes must be \(chains, dr"):
            f(x.T)
    with pytest.raises(ValueError, match="order of the axes"):
        f(ar1(0, 1000)[:1].T)


def test_so_it_is_with_several_coordinates():
    x = np.stack([ar1(0.9, 1000), 1e9 * ar1(0.9, 1000, seed=2)], axis=2).swapaxes(0, 1)
    with pytest.warns(mc.ReliabilityWarning, match="Axes swapped"):
        assert not mc.Chains(x).reliable
    with pytest.raises(ValueError, match="order of the axes"):
        mc.rhat(x)


def test_splitting_reveals_a_drift_that_all_chains_share():
    assert mc.rhat(ar1(0, 1000) + np.linspace(0, 3, 1000)) > 1.1


def test_the_error_bar_covers_where_that_of_independent_draws_does_not():
    runs = [mc.Chains(ar1(0.8, 1000, seed), 1.0, None) for seed in range(600)]
    with quietly():  # they are barely long enough, and here it is the interval that is judged
        misses = sum(abs((e := chains.mean()).value) > e.half_width() for chains in runs)
    naive = sum(abs(c.draws.mean()) > 1.96 * c.draws.std() / np.sqrt(4000) for c in runs)
    assert at_most(misses, 600, 0.05) and at_most(600 - misses, 600, 0.96)
    assert not at_most(naive, 600, 0.05)


@pytest.mark.parametrize("x", [[1, 2], np.ones((2, 9, 2)), [1, 2, 3, np.nan]])
def test_bad_chains_are_described(x):
    with pytest.raises(ValueError, match="^chains must"):
        mc.effective_sample_size(x)
