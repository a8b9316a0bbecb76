import pickle

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from tests.judging import agrees, at_most, quietly
from tests.mcmc.test_diagnostics import ar1

SD = 1.25  # of ar1(0.6, ...)


@pytest.fixture(scope="module")
def runs():
    return [mc.Chains(ar1(0.6, 1000, seed)) for seed in range(200)]


def misses(estimates, exact):
    return sum(abs(e.value - exact) > e.half_width() for e in estimates)


def test_a_quantile_covers_where_that_of_shuffled_draws_does_not(runs):
    exact, rng = SD * stats.norm.ppf(0.8), np.random.default_rng(1)
    estimates = [c.quantile(0.8) for c in runs]
    shuffled = [mc.Chains(rng.permuted(c.draws, axis=1)).quantile(0.8) for c in runs]
    assert at_most(misses(estimates, exact), 200, 0.05)
    assert not at_most(misses(shuffled, exact), 200, 0.05)
    spread = np.std([e.value for e in estimates])  # known to 5%
    assert np.mean([e.stderr for e in estimates]) == pytest.approx(spread, rel=0.3)


@pytest.mark.parametrize(
    ("pair", "exact"),
    [
        (lambda c: (c.mean(), c.mean(lambda x: np.clip(x, -2, 2))), 0),
        (lambda c: (c.mean(), c.quantile(0.5)), 0),
    ],
)
def test_estimates_from_separate_calls_combine_with_their_covariance(runs, pair, exact):
    pairs = [pair(c) for c in runs]
    gaps = [a - b for a, b in pairs]
    spread = np.std([e.value for e in gaps])  # known to 5%
    assert at_most(misses(gaps, exact), 200, 0.06)
    assert np.mean([e.stderr for e in gaps]) == pytest.approx(spread, rel=0.3)
    assert np.mean([np.hypot(a.stderr, b.stderr) for a, b in pairs]) > 1.8 * spread


def test_a_dict_gives_what_separate_calls_give(runs):
    chains = runs[0]
    r = chains.mean(lambda x: {"square": x**2, "sides": np.c_[x < 0, x >= 0], "one": 1})
    assert (r["square"] - chains.mean(np.square)).stderr == r["one"].stderr == 0
    assert (r["sides"][0] + r["sides"][1]).stderr < 1e-6 * r["sides"][0].stderr
    assert chains.quantile(0.5, lambda x: {"x": x})["x"].value == chains.quantile(0.5).value


def test_runs_that_share_a_seed_or_their_draws_are_not_independent():
    a, b, c = (mc.metropolis(lambda x: -(x**2), 0, 1000, rng=seed) for seed in (1, 1, 2))
    assert (a.mean() - c.mean()).reliable
    assert (a.mean() - pickle.loads(pickle.dumps(a)).mean()).stderr == 0
    for one, other in [(a, b), (mc.Chains(a.draws), mc.Chains(a.draws))]:
        with pytest.warns(mc.ReliabilityWarning, match="Same seed"):
            one.mean() - other.mean()


def test_quantiles_of_whole_numbers():
    chains = mc.Chains(np.random.default_rng(1).integers(1, 7, (4, 1000)))
    assert (chains.quantile(0.25).value, chains.quantile(0.25).stderr) == (2, 0)
    assert (chains.quantile(0.95).value, chains.quantile(0.95).stderr) == (6, 0)
    assert chains.quantile(0.5).half_width() == pytest.approx(1)  # 3 or 4


@pytest.mark.parametrize(
    ("ask", "reason"),
    [
        (lambda c: c.quantile(0.9999), "Quantile too far out"),
        (lambda c: c.mean(lambda x: x > 3 * SD), "Rare event"),
        (lambda c: c.mean(lambda x: x < 100), "Nothing varied"),
        (lambda c: c.mean(lambda x: 1 / abs(x)), "Heavy tail"),
    ],
)
def test_good_chains_can_be_asked_too_much(runs, ask, reason):
    with pytest.warns(mc.ReliabilityWarning, match=reason):
        assert runs[0].reliable and not ask(runs[0]).reliable


def test_a_function_may_mix_worse_than_any_coordinate():
    x = ar1(0, 2000)
    chains = mc.Chains(np.dstack([x, x + 0.01 * np.c_[0:4]]))
    with pytest.warns(mc.ReliabilityWarning, match="R-hat for g"):
        assert chains.reliable and not chains.mean(lambda x: x[:, 1] - x[:, 0]).reliable


def test_the_thresholds():
    def alike(n):  # every half of a chain holds the same n values, so R-hat finds no fault
        halves = np.random.default_rng(1).permuted(np.tile(np.arange(n), (8, 1)), axis=1)
        return mc.Chains(halves.reshape(4, -1))

    assert alike(100).reliable and "checks need 400" in alike(30).warnings[0]
    assert "is 1.02" in mc.Chains(ar1(0, 20_000) + np.c_[[0, 0, 0, 0.5]]).warnings[0]
    assert "x[1] never moved" in mc.Chains(np.dstack([ar1(0, 200), np.ones((4, 200))])).warnings[0]


def test_the_summary_holds_and_shows_each_coordinate():
    x = np.dstack([ar1(0, 2000) + 5, 1e14 + 1e9 * ar1(0, 2000, seed=2)])
    table = mc.Chains(x).summary(["a<b", "mass"])
    assert agrees(table["a<b"]["mean"], 5) and table["mass"]["R-hat"] == mc.rhat(x[..., 1])
    assert table["a<b"]["95%"] == pytest.approx(6.645, abs=0.12)  # five standard errors
    lines = repr(table).splitlines()
    assert len(lines) == 3 and len(set(map(len, lines))) == 1
    assert f"{table['mass']['5%']:.6e}" in lines[2]  # enough digits to show the spread
    assert "<th>a&lt;b</th>" in table._repr_html_()


def test_the_summary_shows_warnings():
    for x, reason in [(ar1(0, 50), "Chains"), (1 / ar1(0, 2000) ** 2, "Mean of x. Heavy")]:
        table = mc.Chains(x).summary()
        assert reason in repr(table) and reason in table._repr_html_()


def test_lists_and_the_released_arguments_are_accepted():
    x = ar1(0, 1000)
    assert repr(mc.Chains(x[0].tolist())).startswith("1 chain of 1,000 draws: ESS")
    assert repr(mc.Chains(x, 0.5, 2.0)).startswith("4 chains of 1,000 draws: acceptance rate 0.50")
    with quietly():
        assert "unreliable" in repr(mc.Chains([1, 2, 4, 3]).summary())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mc.Chains([[1, 2, 3, 4], [1, 2]]), "rows of one length"),
        (lambda: mc.Chains([1, 2, 3, np.nan]), "draw 3 of chain 0 holds nan"),
        (lambda: mc.Chains(np.ones((2, 9, 2, 2))), "has shape"),
        (lambda: mc.Chains(ar1(0, 9)).quantile(95), "such as 0.95"),
        (lambda: mc.Chains(np.ones((2, 9, 2))).quantile(0.5), "g is needed"),
        (lambda: mc.Chains(ar1(0, 9)).summary(["a", "b"]), "^names must"),
        (lambda: mc.effective_sample_size(ar1(0, 9), "middle"), "^kind must"),
    ],
)
def test_bad_input_is_described(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
