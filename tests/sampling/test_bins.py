"""Automatic bins follow a grid in the data, and the weights if there are any."""

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from mclib.sampling.bins import RULES
from mclib.sampling.grid import find_grid
from tests.judging import ALARM

RNG = np.random.default_rng(1)
Z, HEADS = RNG.normal(size=20_000), RNG.binomial(100, 0.5, 20_000)
GRIDS = {  # samples, a grid point and the step
    "counts": (HEADS, 0, 1),
    "rounded": (Z.round(1), 0, 0.1),
    "few": (Z[:30].round(1), 0, 0.1),
    "fine": (Z.round(3), 0, 0.001),
    "float32": ((Z + 1000).round(1).astype("f4"), 1000, 0.1),
    "fahrenheit": ((Z + 20).round(1).astype("f4") * np.float32(1.8) + 32, 68, 0.18),
    "offset": (Z.round(1) + 1e9 + 0.03, 1e9 + 0.03, 0.1),
    "differences": (Z.round(1) - Z[::-1].round(1), 0, 0.1),
    "tiny": (HEADS * 1e-300, 0, 1e-300),
    "huge": (HEADS * 1e300, 0, 1e300),
    "fives": (5 * HEADS + 2, 2, 5),
    "unvisited": (RNG.choice([0, 2, 5, 9], 500), 0, 1),
    "outlier": (np.append(HEADS, 1e6), 0, 1),
    "outlier off the grid": (np.append(HEADS[:200], -999.37), 0, 1),
    "booleans": (Z > 3, 0, 1),
}


def test_a_binomial_peaks_at_its_true_height():
    x = np.random.default_rng(2).binomial(100, 0.5, 10**6)
    h = mc.histogram(x)
    peak, margin = h.density.argmax(), stats.norm.isf(ALARM / 2) * h.stderr.max()
    assert h.centers[peak] == 50 and (h.widths == 1).all()
    assert h.density[peak] == pytest.approx(stats.binom.pmf(50, 100, 0.5), abs=margin)
    assert np.histogram(x * 1.0, "fd", density=True)[0].max() > 0.5


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", GRIDS)
def test_edges_lie_halfway_between_grid_points(name, rule):
    x, point, step = GRIDS[name]
    low, high = np.quantile(x * 1.0, [0.1, 0.9999], method="lower").tolist()
    for span in (None, (low, high), (low - 3.3 * step, high + 0.4 * step)):
        h = mc.histogram(x, rule, span)
        assert (h.edges - point) / step % 1 == pytest.approx(0.5, abs=0.01)
        assert len(h.counts) <= 1000
        assert h.counts.sum() >= (len(x) if span is None else ((x >= low) & (x <= high)).sum())


def test_a_flat_distribution_stays_flat_up_to_its_last_bin():
    assert mc.histogram(np.arange(101).repeat(7)).density == pytest.approx(1 / 101)


def test_a_range_holds_the_grid_points_within_it():
    assert mc.histogram(HEADS, range=(49, 51.6)).edges.tolist() == [48.5, 49.5, 50.5, 51.5]
    assert mc.histogram(HEADS, range=(49.2, 49.8)).edges.tolist() == [49.2, 49.8]


def test_a_count_of_bins_ignores_the_grid():
    assert mc.histogram(HEADS, 7).edges == pytest.approx(np.histogram_bin_edges(HEADS, 7))


def test_continuous_samples_have_no_grid():
    rng = np.random.default_rng(3)
    small = [rng.standard_cauchy(n) for n in (2, 3, 4, 6, 10, 30, 100) for _ in range(20)]
    clusters, mostly_zero = (HEADS % 3) + Z / 100, np.where(Z > 2.7, Z, 0)
    for x in [*small, Z, Z.astype("f4"), clusters, mostly_zero, Z[:200].repeat(5)]:
        assert find_grid(np.sort(x).astype(float)) is None


@pytest.mark.parametrize("unit", [1e-200, 2.54, 1e200])
@pytest.mark.parametrize("x", [Z, HEADS, Z.round(2)])
def test_units_do_not_matter(x, unit):
    assert mc.histogram(x * unit).counts.tolist() == mc.histogram(x).counts.tolist()


def test_weighted_bins_suit_the_target_and_the_effective_sample_size():
    x = np.random.default_rng(4).standard_cauchy(100_000) * 10
    w = np.exp(-x * x / 2) * (100 + x * x)
    ess, h = w.sum() ** 2 / (w @ w), mc.histogram(x, "scott", weights=w)
    assert h.widths == pytest.approx(3.4908 * ess ** (-1 / 3), rel=0.05)
    assert -8 < h.edges[0] < -5 and 5 < h.edges[-1] < 8
    assert h.density @ h.widths == pytest.approx(1)
