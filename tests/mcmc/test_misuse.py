"""Draws that are not what they seem, and targets that the tuning must not spoil."""

import numpy as np
import pytest
from scipy import special, stats

import mclib as mc
from mclib.mcmc import scales
from tests.judging import agrees, at_most, quietly
from tests.mcmc.test_diagnostics import ar1


@pytest.mark.parametrize("order", [1, -1])
def test_tuning_strands_no_chain_on_a_plateau(order, monkeypatch):
    t = np.linspace(0, 5, 12)
    y = special.expit(1.3 * (t - 2)) + np.random.default_rng(0).normal(0, 0.05, 12)

    def logpdf(x):  # at a slope of 0 the midpoint has no effect
        slope, midpoint = x.T[::order, :, None]
        misfit = (special.expit(slope * (t - midpoint)) - y) / 0.05
        return -(misfit**2).sum(axis=1) / 2 - (x**2).sum(axis=1) / 200

    def stranded():
        with quietly():
            chains = mc.metropolis(logpdf, [0, 0], 50, chains=40, warmup=300, rng=1)
        return np.count_nonzero(logpdf(chains.draws[:, -1]) < -50)

    assert stranded() == 0
    monkeypatch.setattr(scales, "BEHIND", np.inf)
    assert stranded() > 0


def test_the_search_for_scales_forgives_any_failure_far_out():
    def logpdf(x):
        if np.abs(x).max() > 40:
            raise RuntimeError("the solver failed")
        return -(x**2) / 2

    for seed in range(5):  # the first slice is 40 wide, and its bracket is wider
        with quietly():
            assert agrees(mc.metropolis(logpdf, 20, 500, warmup=300, rng=seed).mean(), 0)


def test_a_hastings_term_need_not_be_defined_outside_the_bounds():
    def proposal(rng, x):
        y = rng.normal(x, np.sqrt(x))
        with np.errstate(invalid="ignore"):
            return y, stats.norm.logpdf(x, y, np.sqrt(y)) - stats.norm.logpdf(y, x, np.sqrt(x))

    options = {"proposal": proposal, "bounds": (0, None), "warmup": 100, "chains": 8, "rng": 1}
    with quietly():
        assert agrees(mc.metropolis(lambda x: 2 * np.log(x) - x, 1, 1000, **options).mean(), 3)


@pytest.mark.parametrize("walkers", [2, 4, 32, 100])
@pytest.mark.parametrize("call", [mc.Chains, mc.effective_sample_size])
def test_a_flattened_ensemble_warns(call, walkers):
    flat = np.vstack([ar1(0.95, 1000, seed) for seed in range(25)])[:walkers].T.ravel()
    with pytest.warns(mc.ReliabilityWarning, match=f"interleaved.*{walkers} chains"):
        call(flat)


@pytest.mark.parametrize("phi", [-0.9, 0, 0.5, 0.99])
def test_true_chains_are_not_taken_for_one(phi):
    with quietly():
        reasons = [mc.Chains(ar1(phi, 2000, seed)).warnings for seed in range(30)]
    assert not [r for r in reasons if "interleaved" in str(r)]  # each has a chance under 1e-6


def test_the_histogram_of_a_flattened_ensemble_has_honest_bars():
    def misses(seed):
        x = np.vstack([ar1(0.95, 1000, 8 * seed + i) for i in range(8)]).T.ravel()
        h = mc.histogram(x, bins=[0, 100])
        return h.reliable and abs(h.density[0] - 0.005) > 1.96 * h.stderr[0]

    assert at_most(sum(map(misses, range(150))), 150, 0.06)


def test_any_two_chains_that_share_their_numbers_warn():
    x = np.stack([ar1(0.5, 2000, seed) for seed in (1, 2)], axis=2)
    x[3, :, 1] = x[1, :, 1]
    assert "Chains in step" in mc.Chains(x).warnings[0]


def test_coordinates_that_were_wrapped_apart_are_not_taken_for_independent():
    chains, other = (
        mc.metropolis(lambda x, y: -x * x - y * y, [0, 0], 3000, rng=s) for s in (1, 2)
    )
    a, b = (mc.Chains(chains.draws[:, :, i]).mean() for i in (0, 1))
    for twin in (b, chains.mean(lambda x, y: y)):
        with pytest.warns(mc.ReliabilityWarning, match="same random numbers"):
            assert not (a - twin).reliable
    assert (a - mc.Chains(other.draws[:, :, 0]).mean()).reliable


def test_masked_draws_are_refused_and_chains_may_stand_for_their_draws():
    x = ar1(0, 1000)
    with pytest.raises(ValueError, match="masked"):
        mc.Chains(np.ma.masked_less(x, 0))
    assert mc.rhat(mc.Chains(x)) == mc.rhat(x)
