from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from tests.judging import agrees


@pytest.mark.parametrize(
    ("f", "proposal", "exact"),
    [
        (lambda x: np.exp(-x) / np.sqrt(x), stats.beta(0.5, 1), 1.4936482656),
        (stats.norm.pdf, stats.expon(5, 0.2), 2.8665157e-7),
        (lambda x: x**-0.75, stats.powerlaw(0.3), 4),
        (np.exp, stats.uniform(1, 2), np.e**3 - np.e),
        (lambda x: np.exp(-(x**2)), stats.Normal(mu=0, sigma=1), np.sqrt(np.pi)),
        (lambda x: np.exp(-(x**2).sum(1)), stats.multivariate_normal(np.zeros(3)), np.pi**1.5),
        (lambda k: k**2, stats.randint(1, 11), 385),
    ],
)
def test_importance_reaches_exact_values_with_any_kind_of_proposal(f, proposal, exact):
    e = mc.importance(f, proposal, 8 * 4096 + 1, rng=1)  # the last block holds one point
    assert agrees(e, exact) and e.stderr < 0.006 * exact


def test_the_ideal_proposal_has_no_variance():
    e = mc.importance(lambda x: 6 * x, stats.beta(2, 1), 1e4, rng=1)
    assert e.value == pytest.approx(3, abs=1e-14) and e.stderr < 1e-15 and e.reliable


def test_tails_that_are_too_light_are_reported():
    with pytest.warns(mc.ReliabilityWarning, match="Heavy tail"):
        mc.importance(stats.cauchy.pdf, stats.norm(), 1e5, rng=1)


@pytest.mark.parametrize(
    ("proposal", "message"),
    [
        (np.exp, "proposal must be a SciPy distribution"),
        (SimpleNamespace(rvs=lambda size, random_state: 1.0, pdf=np.exp), "proposal drew shape"),
        (SimpleNamespace(rvs=stats.norm.rvs, pdf=stats.expon.pdf), "its own pdf is 0"),
    ],
)
def test_a_bad_proposal_is_described(proposal, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.importance(np.exp, proposal, 100, rng=1)


def linkage(t):
    return 125 * np.log(2 + t) + 38 * np.log1p(-t) + 34 * np.log(t)


@pytest.mark.parametrize("constant", [0, 5000, -5000])
def test_self_normalised_weights_match_their_textbook_formulas(constant):
    seen = []

    def logpdf(t):
        seen.append(t)
        return linkage(t) + constant

    e = mc.self_normalized(lambda t: t, logpdf, stats.uniform(), 50_000, rng=1)
    t = np.concatenate(seen)[256 - e.n :]  # without the pilot, and the look outside the support
    w = np.exp(linkage(t))
    assert e.value == pytest.approx(np.average(t, weights=w), rel=1e-10)
    assert e.stderr == pytest.approx(np.sqrt((w**2 * (t - e.value) ** 2).sum()) / w.sum(), rel=1e-4)
    assert e.ess == pytest.approx(w.sum() ** 2 / (w**2).sum())
    assert agrees(e, 0.6228061)


def test_self_normalised_weights_skip_h_where_the_target_is_zero():
    e = mc.self_normalized(np.sqrt, stats.expon.logpdf, stats.t(3, 1), 1e5, rng=1)
    assert agrees(e, np.sqrt(np.pi) / 2)


@pytest.mark.parametrize(
    ("logpdf", "reason"),
    [(stats.norm(6, 0.3).logpdf, "Few effective samples"), (stats.uniform(50).logpdf, "Nothing")],
)
def test_a_proposal_far_from_the_target_is_reported(logpdf, reason):
    with pytest.warns(mc.ReliabilityWarning, match=reason):
        mc.self_normalized(lambda x: x, logpdf, stats.norm(), 1e4, rng=1)


def controlled(controls, scale=1.0, shift=0.0):
    def draw(rng, size):
        u = rng.random(size)
        return shift + scale * np.exp(u), controls(u)

    return draw


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e200, 0), (1e-200, 0), (1, 1e9)])
def test_one_control_gains_what_theory_says(scale, shift):
    e = mc.control_variates(controlled(lambda u: u, scale, shift), 0.5, 1e6, rng=1)
    plain_variance = (np.e**2 - 1) / 2 - (np.e - 1) ** 2
    assert agrees(e, shift + scale * (np.e - 1)) and e.n == 1e6
    assert plain_variance / ((e.stderr / scale) ** 2 * e.n) == pytest.approx(61.43, rel=0.015)


def test_several_controls_in_either_layout_gain_more_even_if_some_are_useless():
    def controls(u):
        return [u, u**2, 2 * u, np.ones_like(u)]

    means = [1 / 2, 1 / 3, 1, 1]
    listed = mc.control_variates(controlled(controls), means, 1e5, rng=1)
    stacked = mc.control_variates(
        controlled(lambda u: np.column_stack(controls(u))), means, 1e5, rng=1
    )
    assert listed.value == pytest.approx(stacked.value, rel=1e-12)
    assert agrees(listed, np.e - 1) and listed.stderr < 2e-5


def test_a_constant_needs_no_control():
    e = mc.control_variates(controlled(lambda u: u, scale=0, shift=0.1), 0.5, 1e4, rng=1)
    assert (e.value, e.stderr) == (0.1, 0)


@pytest.mark.parametrize(
    ("draw", "mean", "message"),
    [
        (lambda rng, size: rng.random(size), 0.5, "must return a pair"),
        (controlled(lambda u: u), [0.5, 0.5], r"controls of shape \(100, 1\)"),
        (controlled(lambda u: u), np.nan, "control_mean must be finite"),
        (controlled(lambda u: u * np.nan), 0.5, "all must be finite"),
    ],
)
def test_bad_controls_are_described(draw, mean, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.control_variates(draw, mean, 1000)
