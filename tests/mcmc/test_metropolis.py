import numpy as np
import pytest
from scipy import stats

import mclib as mc
from benchmarks.chains import correlated
from tests.judging import agrees, follows, quietly


def normal(x):
    return -(x**2) / 2


def test_a_fixed_step_is_kept_and_has_its_exact_acceptance_rate():
    chains = mc.metropolis(normal, 0, 2000, chains=50, step=2.4, rng=1)
    assert chains.step == 2.4 and chains.draws.shape == (50, 2000)
    assert chains.acceptance_rate == pytest.approx(2 / np.pi * np.arctan(2 / 2.4), abs=0.01)
    assert np.mean(np.diff(chains.draws) != 0) == pytest.approx(chains.acceptance_rate, abs=1e-3)
    square = chains.mean(np.square)
    assert agrees(square, 1) and not agrees(square, 1.13)  # as from the accepted moves alone
    assert follows(chains.draws[:, ::40].ravel(), stats.norm.cdf)


def test_the_linkage_posterior():
    def logpdf(t):
        inside = np.clip(t, 1e-300, 1 - 1e-16)
        value = 125 * np.log(2 + inside) + 38 * np.log1p(-inside) + 34 * np.log(inside)
        return np.where(t == inside, value, -np.inf)

    chains = mc.metropolis(logpdf, 0.1, 5000, rng=1)
    assert agrees(chains.mean(), 0.6228061)
    assert agrees(chains.mean(lambda t: (t - 0.6228061) ** 2), 0.0509404**2)


@pytest.mark.parametrize("scales", [[1e-6], [1e6], [1e-3, 1, 1e3], [1] * 10])
def test_tuning_finds_the_scale_and_shape_of_the_target(scales):
    d, scales = len(scales), np.array(scales)
    precision = np.linalg.inv(0.9 ** np.abs(np.subtract.outer(range(d), range(d))))

    def logpdf(x):
        return -(((x / scales) @ precision) * (x / scales)).sum(axis=1) / 2

    chains = mc.metropolis(logpdf, np.zeros(d), 12_000, rng=1)
    assert chains.draws.shape == (4, 12_000, d) and chains.rhat.shape == (d,)
    assert chains.ess.min() > 0.12 / d * 48_000  # the best possible is about 0.3/d
    assert agrees(chains.mean(lambda x: (x[:, -1] / scales[-1]) ** 2), 1)


@pytest.mark.parametrize("start", [0, 1, "mode"])
@pytest.mark.parametrize(
    ("means", "deviations"),
    [([1e14, 4, 0.3], [1e13, 0.5, 0.01]), ([3e30, -4e-30, 1e6], [1e30, 1e-30, 1])],
)
def test_tuning_works_in_any_units_and_from_far_away(means, deviations, start):
    def logpdf(x):
        return correlated((x - means) / deviations)

    x0 = means if start == "mode" else np.full(3, start)
    chains = mc.metropolis(logpdf, x0, 7000, rng=1)  # long enough that R-hat passes by a margin
    assert chains.ess.min() > 0.12 / 3 * 28_000
    assert all(
        agrees(row["mean"], m) for row, m in zip(chains.summary().rows.values(), means, strict=True)
    )
    assert mc.metropolis(logpdf, means, 7000, step=chains.step, warmup=100, rng=2).reliable


def test_tuning_does_not_stray_to_where_a_tiny_target_overflows():
    chains = mc.metropolis(lambda x: -np.cosh(x / 1e-30), 0, 1000, rng=1)
    assert agrees(chains.mean(), 0)


def test_the_search_for_scales_forgives_a_logpdf_that_fails_far_from_the_target():
    for seed in range(5):  # it is NaN below 0, which is 30 deviations from the mean
        chains = mc.metropolis(lambda x: 899 * np.log(x) - x, 100, 1000, warmup=400, rng=seed)
        assert agrees(chains.mean(), 900)


def jump(rng, x):
    return x + rng.normal(size=x.shape), 0


@pytest.mark.parametrize("options", [{}, {"step": [0.5, 2]}, {"proposal": jump}])
def test_logpdf_is_never_called_outside_the_bounds(options):
    def logpdf(x):
        assert (x >= 0).all() and (x[:, 0] <= 1).all()
        return -x[:, 1]

    chains = mc.metropolis(logpdf, [0, 0], 8000, bounds=[(0, 1), (0, None)], rng=1, **options)
    assert agrees(chains.mean(lambda x: x[:, 0] ** 2), 1 / 3)
    assert agrees(chains.quantile(0.5, lambda x: x[:, 1]), np.log(2))


@pytest.mark.parametrize("bounds", [(None, 0), [(-np.inf, 0)], np.array([-1e3, 0])])
def test_one_pair_bounds_one_dimension(bounds):
    chains = mc.metropolis(normal, -1, 3000, bounds=bounds, rng=1)
    assert agrees(chains.mean(), -np.sqrt(2 / np.pi))


def test_args_follow_the_point():
    chains = mc.metropolis(stats.norm.logpdf, 0, 1000, args=(7, 2), step=5, warmup=50, rng=1)
    assert agrees(chains.mean(), 7) and not agrees(chains.mean(), 2)


def test_tuning_ends_with_the_warm_up():
    with quietly():
        short, long = (mc.metropolis(normal, 0, n, rng=1) for n in (10, 2000))
    assert short.step == long.step


def test_an_asymmetric_proposal_needs_its_hastings_term():
    def mean(corrected):
        def log_walk(rng, x):
            y = x * np.exp(rng.normal(size=x.shape))
            return y, np.log(y / x) if corrected else 0

        return mc.metropolis(lambda x: 2 * np.log(x) - x, 1, 5000, proposal=log_walk, rng=1).mean()

    assert agrees(mean(True), 3) and agrees(mean(False), 2) and not agrees(mean(False), 3)


def two_modes(x):
    return -((np.abs(x) - 20) ** 2) / 2


@pytest.mark.parametrize(
    ("logpdf", "x0", "options", "reason"),
    [
        (normal, 0, {"n": 200, "step": 1e9}, "Stuck chain"),
        (normal, 0, {"n": 50}, "too short|disagree"),
        (normal, 0, {"n": 2000, "step": 0.01}, "too short|disagree"),
        (lambda x: -normal(x), 0, {"n": 2000}, "finite integral"),
        (np.zeros_like, 0, {"n": 2000}, "finite integral"),
        (stats.poisson(3).logpmf, 2, {"n": 100, "warmup": 100}, "whole numbers"),
        (two_modes, [[-20], [-20], [20], [20]], {"n": 2000}, "Chains disagree"),
        (normal, 0, {"n": 1500, "proposal": lambda rng, x: (x + 2 * rng.normal(), 0)}, "in step"),
    ],
)
def test_bad_chains_warn_and_so_do_their_means(logpdf, x0, options, reason):
    with pytest.warns(mc.ReliabilityWarning, match=reason):
        chains = mc.metropolis(logpdf, x0, rng=1, **options)
    with pytest.warns(mc.ReliabilityWarning, match=reason):
        assert not chains.mean().reliable and "unreliable" in repr(chains)


def test_an_event_that_a_good_chain_never_met_warns():
    chains = mc.metropolis(normal, 0, 2000, rng=1)
    with pytest.warns(mc.ReliabilityWarning, match="Nothing was hit"):
        chains.mean(lambda x: x > 7)
    assert chains.mean(np.ones_like).stderr == 0


@pytest.mark.parametrize(
    ("logpdf", "x0", "options", "message"),
    [
        (stats.expon.logpdf, -1, {}, "x0 = -1.0 is where the density is 0"),
        (lambda x: np.where(x < 1, 0, np.nan), 0, {}, "logpdf returned nan at x = "),
        (normal, np.nan, {}, "^x0"),
        (normal, np.zeros((3, 1)), {}, "row for each of the 4 chains"),
        (normal, np.zeros(2000), {}, "limit is 1,000"),
        (normal, 0, {"bounds": (1, 2)}, r"x0 = 0.0 is outside bounds = \(1, 2\)"),
        (normal, 0, {"bounds": (1, -1)}, "each low below its high"),
        (normal, 0, {"bounds": (np.nan, 1)}, "each low below its high"),
        (normal, 0, {"bounds": ("a", 1)}, "^bounds must be real"),
        (normal, [0, 0], {"bounds": (-1, 1)}, "pair for each of the 2 coord"),
        (normal, [0, 0], {"bounds": [(-1, 1), (0,)]}, "pair for each of the 2 coord"),
        (normal, 0, {"step": -1}, "^step"),
        (normal, 0, {"chains": 0}, "^chains"),
        (normal, 0, {"warmup": -1}, "^warmup"),
        (normal, 0, {"proposal": stats.norm()}, "^proposal"),
        (normal, 0, {"proposal": lambda rng, x: x}, "must return a pair"),
    ],
)
def test_bad_input_is_described(logpdf, x0, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mc.metropolis(logpdf, x0, 100, rng=1, **options)
