import math

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from benchmarks import drawn
from mclib.integration import mixture_pilot, peaks
from mclib.integration.mixture_map import MixtureMap
from mclib.integration.sobol_points import sobol_points
from mclib.sampling.mixture import Mixture
from tests.judging import agrees, at_most, quietly

both = pytest.mark.parametrize("method", ["mixture", "auto"])
FACTORS = np.array([[[0.1, 0], [0.05, 0.1]], [[0.2, 0], [0, 0.05]]])
POOR_FIT = Mixture(np.array([0.8, 0.2]), np.array([[0.1, 0.3], [0.7, 0.6]]), FACTORS, math.inf)


def test_normal_parts_have_scipys_density():
    x = np.random.default_rng(1).random((20, 2))
    parts = zip(POOR_FIT.shares, POOR_FIT.means, FACTORS, strict=True)
    density = sum(w * stats.multivariate_normal(m, a @ a.T).pdf(x) for w, m, a in parts)
    assert np.exp(POOR_FIT.logpdf(x)) == pytest.approx(density)


def test_a_poor_fit_that_spills_out_of_the_cube_is_unbiased_with_bounded_weights():
    proposal, rng, means = MixtureMap(POOR_FIT), np.random.default_rng(1), []
    for _ in range(100):
        x, weights = proposal(next(sobol_points(rng, 2048, 2, 2048)))
        assert weights.min() == 0 and weights.max() <= 32
        means.append(np.mean(np.exp(x[:, 0] - x[:, 1]) * weights))
    e = mc.Estimate(np.mean(means), stats.sem(means), 100, dof=99)
    assert agrees(e, (np.e - 1) * (1 - 1 / np.e)) and e.stderr < 0.01


@pytest.mark.parametrize("count", [1, 2, 5])
def test_each_peak_gives_one_summit(count):
    angles = 2 * np.pi * np.arange(count) / count
    centres, asked = 0.5 + 0.3 * np.c_[np.cos(angles), np.sin(angles)], []

    def height_at(x):
        asked.append(len(x))
        return -100 * peaks.squared_distances(x, centres).min(axis=1)

    x = np.random.default_rng(1).random((200, 2))
    found = peaks.summits(x, height_at(x), height_at)
    assert sorted(peaks.squared_distances(found, centres).argmin(axis=1)) == list(range(count))
    assert sum(asked[1:]) <= peaks.cost(200, 0, 2)


@both
@pytest.mark.parametrize("dim", [4, 6, 8])
def test_tilted_ridges_and_unequal_peaks_give_three_digits_where_sobol_gives_none(method, dim):
    rng = np.random.default_rng(dim)
    for p in [drawn.ridge(rng, dim), drawn.peaks(rng, dim, 3)]:
        e = mc.integrate(p.f, p.domain, 2**16, method=method, rng=1)
        assert agrees(e, p.exact) and e.stderr < 1e-3 * p.exact and e.method == "mixture"


@both
def test_a_correlated_normal_over_all_of_space_in_logarithms(method):
    normal = stats.multivariate_normal([3e9, -1e9, 0, 2e9], 1e18 * (0.9 + 0.1 * np.eye(4)))
    whole = [(-np.inf, np.inf)] * 4
    e = mc.integrate(lambda x: normal.logpdf(x) - 900, whole, 1e5, log=True, method=method, rng=1)
    assert agrees(e, -900) and e.stderr < 2e-3


def test_entries_that_live_in_different_places_each_get_a_part():
    def bell(x, centre):
        return stats.norm.pdf(x, centre, 0.03).prod(axis=1)

    r = mc.integrate(
        lambda x: {"a": 1e-30 * bell(x, 0.3), "b": -bell(x, 0.7)},
        [(0, 1)] * 5,
        2**16,
        method="mixture",
        rng=1,
    )
    assert agrees(r["a"], 1e-30) and agrees(r["b"], -1) and r["b"].stderr < 1e-3


def test_climbing_finds_a_narrow_peak_that_tempering_loses(monkeypatch):
    def f(x):
        return sum(stats.norm.pdf(x, c, s).prod(axis=1) for c, s in [(0.3, 0.05), (0.7, 0.02)])

    def lost():
        with quietly():
            runs = [
                mc.integrate(f, [(0, 1)] * 6, 2**14, method="mixture", rng=s) for s in range(16)
            ]
        return sum(e.value < 1.5 for e in runs)

    assert at_most(lost(), 16, 0.03)
    monkeypatch.setattr(mixture_pilot, "_lost_peaks", lambda *_: None)
    assert not at_most(lost(), 16, 0.03)


def test_a_peak_is_seldom_lost_in_silence():
    problems = [drawn.peaks(np.random.default_rng(seed), 6, 3) for seed in range(30)]
    with quietly():
        runs = [mc.integrate(p.f, p.domain, 2**14, method="mixture", rng=1) for p in problems]
    lost = [e.reliable and e.value < 0.95 * p.exact for e, p in zip(runs, problems, strict=True)]
    assert at_most(sum(lost), 30, 0.02)


@pytest.mark.parametrize(("dim", "n"), [(3, 1e4), (100, 1e4), (2, 500)])
def test_the_result_says_when_no_mixture_was_used(dim, n):
    e = mc.integrate(lambda x: x.mean(axis=1), [(0, 1)] * dim, n, method="mixture", rng=1)
    assert agrees(e, 0.5) and e.method == "sobol"
