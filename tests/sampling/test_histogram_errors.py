"""The error bars of histograms of weighted samples, of chains, and of sparse bins."""

import numpy as np
import pytest
from scipy import signal, stats

import mclib as mc
from mclib.mcmc.chains import Chains
from mclib.sampling.histogram import Histogram
from mclib.sampling.serial import is_serially_correlated
from tests.judging import at_most, quietly

Z = np.random.default_rng(1).normal(size=20_000)
EDGES = np.linspace(-4, 4, 21)
EXACT = np.diff(stats.norm.cdf(EDGES)) / np.diff(EDGES)
RUNS = 200


def as_chains(draws):
    return Chains(draws, 0.5, None)


def misses(histograms):
    """How many 95% bars miss the normal density, in the bin where most do."""
    return max(sum(np.abs(h.density - EXACT) > 1.96 * h.stderr for h in histograms))


def series(rho, shape, seed):
    z = np.random.default_rng(seed).normal(size=shape)
    z[..., 1:] *= np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], z)


def test_weighted_bars_are_those_of_the_delta_method():
    x, w = 2 * Z, np.exp(-1.5 * Z**2)
    h = mc.histogram(x, EDGES, weights=w)
    inside = (x > EDGES[:-1, None]) & (x < EDGES[1:, None])
    share = inside @ w / w.sum()
    error = np.sqrt((inside - share[:, None]) ** 2 @ w**2) / w.sum()
    assert h.density == pytest.approx(share / 0.4)
    assert h.stderr == pytest.approx(error / 0.4, rel=0.01)
    assert h.counts.tolist() == inside.sum(axis=1).tolist() and h.reliable


@pytest.mark.parametrize(("mean", "scale", "noise"), [(0, 2, 0), (1, 1.3, 0), (0, 1, 0.8)])
def test_weighted_bars_hold_in_every_bin(mean, scale, noise):
    rng, right, wrong = np.random.default_rng(2), [], []
    for _ in range(RUNS):
        z, hidden = rng.normal(size=(2, 3000))
        x = mean + scale * z
        w = np.exp((z * z - x * x) / 2 + noise * hidden)
        with quietly():
            right.append(h := mc.histogram(x, EDGES, weights=w))
        wrong.append(Histogram(EDGES, h.shares * h.n, h.n))  # as if the weights were counts
    assert at_most(misses(right), RUNS, 0.06) and sum(h.reliable for h in right) > 0.9 * RUNS
    assert not at_most(misses(wrong), RUNS, 0.06)


@pytest.mark.parametrize("scale", [1e-300, 1e300, 1e308])
def test_the_scale_of_the_weights_does_not_matter(scale):
    w = np.exp(-(Z**2) / 4)
    plain, scaled = mc.histogram(Z, weights=w), mc.histogram(Z, weights=w * scale)
    equal, none = mc.histogram(Z, weights=np.full(len(Z), scale)), mc.histogram(Z)
    for name in ("edges", "density", "stderr"):
        assert getattr(scaled, name) == pytest.approx(getattr(plain, name))
        assert (getattr(equal, name) == getattr(none, name)).all()


def test_tiny_weights_and_empty_bins_keep_an_error_bar():
    x = np.random.default_rng(3).uniform(-40, 40, 20_000)
    h = mc.histogram(x, 100, (-50, 50), weights=np.exp(-x * x / 2))
    assert (h.stderr > 0).all() and np.isfinite(h.interval()).all()
    low, high = h.interval()
    assert h.density[80] < 1e-190 and 0.1 < h.stderr[80] / h.density[80] < 1
    assert 0.1 < low[80] / h.density[80] < 1 < high[80] / h.density[80] < 3
    assert mc.histogram(x, [50, 60], weights=x * x).stderr > 0
    assert mc.histogram(x, [-50, 50], weights=x * x).density == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("weights", "message"),
    [(np.exp(-1e6 * Z**2), "^Few effective"), (stats.norm.sf(Z) ** -0.65, "^Heavy tail")],
)
def test_uneven_weights_warn(weights, message):
    with pytest.warns(mc.ReliabilityWarning, match=message):
        h = mc.histogram(Z, weights=weights)
    assert not h.reliable and "(unreliable)" in repr(h)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], r"one number for each sample, in shape \(3,\)"),
        ([1, -2, 3], "-2.0 at index 1.*log weights"),
        ([1, 2, np.nan], "nan at index 2"),
        ([np.inf, 2, 3], "inf at index 0"),
        ([0, 0, 0], "all 0"),
        ([1e-320, 2e-320, 0], "underflow"),
    ],
)
def test_bad_weights_are_described(weights, message):
    with pytest.raises(ValueError, match=message):
        mc.histogram([1, 2, 3], weights=weights)


def test_a_masked_sample_takes_its_weight_with_it():
    x = np.ma.masked_equal([0, 1, -999, 2], -999)
    assert mc.histogram(x, 2, weights=[1, 1, np.nan, 2]).density == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize("wrap", [as_chains, np.ravel, lambda draws: draws.T.ravel()])
def test_bars_allow_for_autocorrelation(wrap):
    with quietly():
        right = [mc.histogram(wrap(x), EDGES) for x in series(0.9, (100, 4, 4000), 4)]
    assert at_most(misses(right), 100, 0.06) and sum(h.reliable for h in right) > 50
    assert not at_most(misses(Histogram(h.edges, h.counts, h.n) for h in right), 100, 0.06)


@pytest.mark.parametrize("weights", [None, np.exp(Z / 4)])
def test_repeating_each_sample_adds_nothing(weights):
    once = mc.histogram(Z, EDGES[5:-5], weights=weights)
    repeated = None if weights is None else weights.repeat(5)
    again = mc.histogram(Z.repeat(5), EDGES[5:-5], weights=repeated)
    assert again.stderr == pytest.approx(once.stderr, rel=0.25)  # five standard errors


def test_the_warnings_of_chains_carry_over():
    chains = as_chains(Z.reshape(4, -1) + np.arange(4)[:, None])
    with pytest.warns(mc.ReliabilityWarning):
        h = mc.histogram(chains)
    assert h.warnings == chains.warnings != ()


def test_errors_say_how_to_pass_chains():
    with pytest.raises(ValueError, match=r"mc.Chains\(chains.draws\[:, :, 0\]\)"):
        mc.histogram(as_chains(Z.reshape(4, -1, 2)))
    with pytest.raises(ValueError, match=r"pass mc.Chains\(draws\)"):
        mc.histogram(Z.reshape(4, -1))
    assert mc.histogram(as_chains(Z.reshape(4, -1, 1))).n == len(Z)


@pytest.mark.parametrize(("rho", "message"), [(0.998, "^Correlated"), (0.99999, "^Samples in")])
def test_a_slow_chain_in_a_plain_array_warns(rho, message):
    with pytest.warns(mc.ReliabilityWarning, match=message):
        mc.histogram(series(rho, 20_000, 5))


def test_a_chain_that_swings_from_side_to_side_is_noticed():
    assert is_serially_correlated(np.abs(series(0.9, 5000, 6)) * np.sign(Z[:5000]))


def test_independent_samples_are_not_taken_for_a_chain():
    rng = np.random.default_rng(7)  # the chance of any alarm here is under 1e-4
    for n in [40, 300, 5000] * 50:
        for x in (rng.standard_cauchy(n), 1.0 * (rng.random(n) < 0.02)):
            assert not is_serially_correlated(x)


@pytest.mark.parametrize(
    "x",
    [
        np.sort(Z),
        np.sort(Z.round())[::-1],
        np.sort(Z.reshape(20, -1)).ravel(),
        Z + np.repeat([0, 10], 10_000),
        Z + np.arange(40).repeat(500),
        Z + np.tile([0, 5, 9, 2], 5000),
    ],
)
def test_sorted_or_grouped_samples_keep_the_binomial_bars(x):
    h = mc.histogram(x)
    assert (h.stderr == Histogram(h.edges, h.counts, h.n).stderr).all() and h.reliable


def test_the_interval_holds_for_the_smallest_counts():
    counts = np.arange(200)
    h = Histogram(np.arange(201.0), counts, 1000)
    low, high = h.interval(0.9)
    assert (low[3], high[3]) == pytest.approx(stats.binomtest(3, 1000).proportion_ci(0.9))
    low, high = h.interval()
    share = np.geomspace(1e-5, 0.1, 200)[:, None]
    chance = stats.binom.pmf(counts, 1000, share)
    assert (chance * ((share < low) | (share > high))).sum(axis=1).max() <= 0.05
    symmetric = (chance * (np.abs(h.density - share) > 1.96 * h.stderr)).sum(axis=1)
    assert 0.19 < symmetric.max() < 0.21  # the figure in the docs and in lecture 6
