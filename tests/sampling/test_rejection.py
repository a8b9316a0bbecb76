import importlib
import re

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from tests.judging import ALARM, follows


def beta22(x):
    return 6 * x * (1 - x)


@pytest.mark.parametrize(
    ("pdf", "proposal", "bound", "law", "rate"),
    [
        (beta22, stats.uniform(), 1.5, stats.beta(2, 2), 2 / 3),
        (beta22, stats.Uniform(a=0, b=1), 6, stats.beta(2, 2), 1 / 6),
        (lambda x: x, stats.uniform(), 1, stats.beta(2, 1), 1 / 2),
        (stats.halfnorm.pdf, stats.expon(), np.sqrt(2 * np.e / np.pi), stats.halfnorm, 0.760173),
    ],
)
def test_the_law_and_the_acceptance_rate(pdf, proposal, bound, law, rate):
    result = mc.rejection(pdf, proposal, bound, 50_000, rng=1)
    assert result.samples.shape == (50_000,)
    assert follows(result.samples, law.cdf) and not follows(1.03 * result.samples, law.cdf)
    low, high = stats.nbinom(50_000, rate).interval(1 - ALARM)
    assert low <= result.trials - 50_000 <= high
    assert result.acceptance_rate == 50_000 / result.trials


def test_trials_are_counted_up_to_the_last_acceptance():
    uniform = stats.uniform()
    trials = [mc.rejection(beta22, uniform, 1.5, 1000, rng=seed).trials for seed in range(500)]
    # 4.5 standard errors each: a false alarm has probability about 1e-5.
    assert np.mean(trials) == pytest.approx(1500, abs=4.5 * 27.39 / np.sqrt(500))
    assert np.std(trials) == pytest.approx(27.39, abs=4.5 * 27.39 / np.sqrt(1000))
    assert mc.rejection(np.ones_like, uniform, 1, 7, rng=1).trials == 7


def test_points_in_several_dimensions():
    proposal = stats.multivariate_normal(np.zeros(2))
    x = mc.rejection(lambda x: np.exp(-(x**2).sum(1)), proposal, 2 * np.pi, 20_000, rng=1).samples
    assert x.shape == (20_000, 2) and follows((x**2).sum(1), stats.expon.cdf)


def test_a_low_envelope_is_an_error_with_the_point_and_the_bound():
    with pytest.raises(ValueError, match="too low") as error:
        mc.rejection(beta22, stats.uniform(), 1.4, 1000, rng=1)
    x, needed = map(float, re.search(r"x = (\S+) .* at least (\S+)\.", str(error.value)).groups())
    assert needed == pytest.approx(beta22(x)) == pytest.approx(1.5, abs=1e-3)
    assert mc.rejection(lambda x: 0 * x + 0.1 + 0.2, stats.uniform(), 0.3, 5, rng=1).trials == 5


@pytest.mark.parametrize(("pdf", "bound"), [(np.zeros_like, 1), (beta22, 1e4)])
def test_a_hopeless_run_is_given_up(monkeypatch, pdf, bound):
    monkeypatch.setattr(importlib.import_module("mclib.sampling.rejection"), "PATIENCE", 0.05)
    with pytest.raises(ValueError, match="rejection accepted .* trials"):
        mc.rejection(pdf, stats.uniform(), bound, 1e8, rng=1)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="^bound"):
        mc.rejection(beta22, stats.uniform(), 0, 10)
    with pytest.raises(ValueError, match="never negative"):
        mc.rejection(beta22, stats.uniform(0, 2), 3, 10, rng=1)


def test_a_progress_bar_counts_the_samples(capsys):
    mc.rejection(stats.norm.pdf, stats.norm(), 2, 500, rng=1, progress=True)
    assert "/500" in capsys.readouterr().err


@pytest.mark.parametrize(("shift", "bound"), [(-737, 3e-320), (-5000, 1)])
def test_underflow_is_named_and_logs_avoid_it(monkeypatch, shift, bound):
    def logpdf(x):
        return shift - x * x

    with monkeypatch.context() as patch, pytest.raises(ValueError, match="underflow.*log=True"):
        patch.setattr(importlib.import_module("mclib.sampling.rejection"), "PATIENCE", 0.0)
        mc.rejection(lambda x: np.exp(logpdf(x)), stats.norm(), bound, 1000, rng=1)
    x = mc.rejection(logpdf, stats.norm(), shift + 1, 20_000, log=True, rng=1).samples
    assert follows(x, stats.norm(0, 0.5**0.5).cdf) and not follows(x, stats.norm(0, 0.8).cdf)
    with pytest.raises(ValueError, match="too low.*log of the maximum"):
        mc.rejection(logpdf, stats.norm(), shift, 100, log=True, rng=1)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_units_of_x_do_not_matter(unit):
    def samples(s):
        proposal = stats.norm(np.zeros(4), s)  # its density is near 1e400, or 1e-400
        height = s**-2

        def pdf(x):
            return height * np.exp(-((x / s) ** 2).sum(axis=1))

        return mc.rejection(pdf, proposal, 40 / height, 500, rng=1).samples / s

    assert samples(unit) == pytest.approx(samples(1.0))
