"""A slip in writing an exercise is named, and is never held against the student."""

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from mclib import check
from mclib.check import findings, rules
from tests.check.answers import E, plain, summary


def halved(rng, n):
    return np.array(plain(rng, n)) / 2


def normals(rng, n):
    return rng.normal(size=n)


def wide(rng, n):
    return rng.normal(0, 2, n)


CHECKS = {
    "estimator": (halved, lambda fn, **k: check.estimator(fn, E, n=64, **k)),
    "sampler": (wide, lambda fn, **k: check.sampler(fn, stats.norm(), n=256, **k)),
    "chain": (wide, lambda fn, **k: check.chain(fn, stats.norm(), n=256, **k)),
    "function": (np.exp, lambda fn, **k: check.function(fn, np.sqrt, [1.0, 2.0], **k)),
    "number": (lambda: (1, 2, 4), lambda fn, **k: check.number(fn, (1, 2, 3), **k)),
}


@pytest.mark.parametrize("kind", CHECKS)
@pytest.mark.parametrize("broken", [lambda *_: 1 / 0, lambda *_: "text", "text", (1, 2)])
def test_a_mistake_that_cannot_be_tried_is_skipped_and_reported(kind, broken, caplog):
    fn, run = CHECKS[kind]
    result = run(fn, mistakes={broken: "Broken.", fn: "That one."})
    assert result.cause == "That one." and type(result.finding) is type(run(fn).finding)
    assert "'Broken.' could not be tried" in caplog.text


def test_a_mistake_that_gives_nan_is_not_the_students():
    result = check.estimator(halved, E, mistakes={lambda rng, n: (np.nan, 1): "No.", np.nan: "No."})
    assert isinstance(result.finding, findings.Biased) and result.cause != "No."


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rules": [rules.without]}, r"without\(\.\.\.\)"),
        ({"rules": rules.draws_at_most}, r"draws_at_most\(\.\.\.\)"),
        ({"rules": "rng.normal"}, "'rng.normal'"),
        ({"rules": [rules.Budget(abs, 3)]}, "in place of f"),
        ({"advice": "Words."}, "advice must be a dict"),
        ({"mistakes": [E / 2]}, "mistakes must be a dict"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(TypeError, match=words):
        check.estimator(halved, E, **options)


def test_a_reference_that_gives_no_number_is_not_the_students_fault():
    with pytest.raises(TypeError, match="reference must return numbers"):
        check.function(abs, str, [1])


@pytest.mark.parametrize("given", [lambda rule: rule, lambda rule: iter([rule])])
def test_rules_may_be_one_rule_or_an_iterator(given):
    def large_only(rng, n):  # so the rules are applied a second time
        return normals(rng, n) if n > 256 else 1 / 0

    result = check.sampler(large_only, stats.norm(), rules=given(rules.without("rng.normal")))
    assert isinstance(result.finding, findings.RuledOut)


@pytest.mark.parametrize("name", ["rng.normall", "normal", "np.sort", "numpy.exp", "", np.exp])
def test_a_name_that_could_never_match_is_refused(name):
    with pytest.raises((TypeError, ValueError), match='such as "rng'):
        rules.without(name)


@pytest.mark.parametrize("name", ["mclib.estimate", "numpy.histogram"])
def test_a_function_can_be_ruled_out_by_its_public_name(name):
    def fn(rng, n):
        np.histogram([1])
        return mc.estimate(lambda rng, m: rng.random(m), n, rng=rng)

    result = check.estimator(fn, 1 / 2, rules=[rules.without(name)])
    assert isinstance(result.finding, findings.RuledOut)


@pytest.mark.parametrize("batch", [100, 300, 500, 1000, 1023, 4000])
def test_the_unused_end_of_a_batch_breaks_no_rule(batch):
    def batched(each):
        return lambda rng, n: rng.normal(size=(-(-n // batch), batch, each))[..., 0].ravel()[:n]

    limit = [rules.draws_at_most(1)]
    assert check.sampler(batched(1), stats.norm(), rules=limit, n=1024).passed
    if batch < 1024:
        assert not check.sampler(batched(2), stats.norm(), rules=limit, n=1024).passed


@pytest.mark.parametrize(
    "terms",
    [
        lambda rng, n: rng.choice([0, 1], n, p=[0.7, 0.3]),
        lambda rng, n: rng.integers(10, size=n) < 3,
        lambda rng, n: rng.exponential(0.3, n),
    ],
)
def test_other_coins_and_noise_are_noticed(terms):
    result = check.estimator(lambda rng, n: summary(terms(rng, n)), 0.3, rules=[rules.simulated])
    assert isinstance(result.finding, findings.MadeUp)


def test_a_simulation_may_choose_among_words():
    def two_heads(rng, n):
        return summary(np.all(rng.choice(["H", "T"], (2, n)) == "H", axis=0))

    assert check.estimator(two_heads, 1 / 4, rules=[rules.simulated]).passed


def test_an_estimator_of_zero_variance_may_fill_its_own_array():
    def perfect(rng, n):
        rng.random(out=(u := np.empty(n)))
        return summary(u + (1 - u))

    assert check.estimator(perfect, 1).passed


def test_a_gibbs_sampler_gets_its_advice_though_it_never_repeats_a_state():
    result = check.chain(wide, stats.norm(), advice={findings.Finding: "Print a conditional."})
    assert "Print a conditional." in result.cause


def test_a_bias_of_unknown_cause_is_not_put_down_to_integration():
    cause = check.estimator(lambda rng, n: np.array(plain(rng, n)) * 1.07, E).cause
    assert cause.startswith("Print a few of your terms") and "volume" not in cause


def test_a_close_score_gets_a_full_second_look_however_many_runs_it_has():
    scores = iter([1.0, 1.0, *[-9.0, 11.4] * 2000, *[1.0] * 28_000])
    assert check.score(abs, lambda fn, rng: next(scores), 1, runs=4000).passed


def test_a_right_term_that_is_linear_is_told_from_noise_by_its_variance():
    def uniform(low, high):
        return lambda rng, n: summary(rng.uniform(low, high, n))

    assert check.exercise("01.stick", uniform(0, 1 / 2)).passed
    assert isinstance(check.exercise("01.stick", uniform(-0.5, 1)).finding, findings.MadeUp)
    assert check.exercise("03.connection", uniform(0.5, 0.9)).passed
    assert isinstance(check.exercise("03.connection", uniform(0, 1.4)).finding, findings.MadeUp)
