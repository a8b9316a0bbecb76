"""Findings carry their numbers, keep the answer back, and get advice that fits the week."""

import re
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mclib import check
from mclib.check import findings, mistakes
from mclib.check.result import UNSURE, Cause, Rank, failure
from tests.check.answers import E, plain, summary


def scaled(value=1.0, error=1.0):
    return lambda rng, n: plain(rng, n) * np.array([value, error])


def test_a_finding_holds_what_was_measured():
    biased = check.estimator(scaled(value=0.9), E).finding
    assert isinstance(biased, findings.Biased)
    assert abs(biased.mean - 0.9 * E) < 5 * biased.error  # false alarm 6e-7
    wide = check.estimator(scaled(error=3), E).finding
    assert isinstance(wide, findings.TooWide) and wide.ratio == pytest.approx(3, rel=0.2)
    good = check.estimator(plain, E, variance=1).finding
    assert good.variance == pytest.approx((np.e**2 - 1) / 2 - E**2, rel=0.02)


@pytest.mark.parametrize("factor", [0.5, 0.9, 0.997, 1.01, 1.3])
def test_a_bias_has_a_direction_and_the_exact_value_is_kept_back(factor):
    result = check.estimator(scaled(value=factor), E)
    assert ("too high" if factor > 1 else "too low") in result.message
    shown = result.message + result._repr_html_() + repr(result.finding).split("mean=")[0]
    assert not [x for x in re.findall(r"\d\.\d+", shown) if abs(float(x) / E - 1) < 0.04]
    assert ("below" if factor > 1 else "above") in result.picture.alt
    assert result.drawing.args[1:] == (factor > 1,)  # the picture is never told the exact value


@given(st.floats(1e-6, 1e6), st.floats(-0.9, 9))
@settings(derandomize=True, max_examples=50, deadline=None)
def test_no_message_tells_two_nearby_truths_apart(mean, gap):
    def words(gap):
        return str(findings.Biased(mean, 0.0, mean / (1 + gap), np.zeros(9)))

    assert words(gap) in {words(gap + 0.008), words(gap - 0.008)} or abs(gap) < 0.008


def test_copying_from_the_messages_cannot_make_a_function_pass():
    cases, table = [1.0, 4.0, 9.0, 16.0], {}
    for _ in cases:
        found = check.function(lambda x: table.get(x, 0.0), np.sqrt, cases).finding
        if found.right is not None:
            table[found.case[0]] = found.right[0]
    assert table == {1.0: 1.0, 4.0: 2.0} and "3" not in str(found)


def test_a_mistake_comes_before_advice_and_advice_before_a_guess():
    advice = {findings.Biased: "Advice."}
    half = scaled(1 / 2, 1 / 2)
    assert check.estimator(half, E, mistakes={E / 2: "Half."}, advice=advice).cause == "Half."
    assert check.estimator(half, E, mistakes={E / 3: "Third."}, advice=advice).cause == "Advice."
    assert mistakes.NO_VOLUME in check.estimator(half, E).cause


def test_only_advice_is_marked_as_unsure():
    for value, unsure in [(E / 2, False), (E / 3, True)]:
        options = {"mistakes": {value: "Named."}, "advice": {findings.Biased: "Advice."}}
        assert (UNSURE in check.estimator(scaled(1 / 2, 1 / 2), E, **options).message) == unsure


def test_advice_is_chosen_by_type_and_by_numbers():
    advice = {
        findings.TooWide: lambda found: "Far." if found.ratio > 3.5 else None,
        (findings.Biased, findings.WrongErrorBar): "Near.",
    }
    assert check.estimator(scaled(error=5), E, advice=advice).cause == "Far."
    assert check.estimator(scaled(error=3), E, advice=advice).cause == "Near."
    with pytest.raises(TypeError, match="kind of finding"):
        check.estimator(plain, E, advice={"too wide": "Words."})


def test_a_finding_and_its_causes_pass_through_a_judge():
    def judge(fn):
        check.estimator(fn, E).require("First:")

    result = check.custom(scaled(value=0.7), judge, advice={findings.Biased: "Outer."})
    assert isinstance(result.finding, findings.Biased)
    assert result.message == f"First: {result.finding}\n\n{UNSURE}Outer."


def test_a_result_that_was_made_by_hand_can_still_be_required():
    result = check.custom(abs, lambda fn: check.Result("failed", "No.").require("So:"))
    assert (result.status, result.message) == ("failed", "So: No.")


def test_a_cause_waits_for_its_lecture():
    wrong = check.Wrong("Seen.", causes=[Cause("Late.", lecture=9), Cause("Early.", Rank.GUESS)])
    assert [failure(wrong, lecture=week).cause for week in (8, 9)] == ["Early.", "Late."]


def test_a_wrong_program_is_recognised_by_its_value_or_by_its_error_bar():
    programs = {scaled(0.8, 0.8): "Low.", scaled(error=1.5): "Wide.", scaled(error=1.6): "Wider."}
    for factors, words in [((0.8, 0.8), "Low."), ((1, 1.5), "Wide."), ((1, 1.6), "Wider.")]:
        assert check.estimator(scaled(*factors), E, mistakes=programs).cause == words
    assert check.estimator(scaled(error=1.4), E, mistakes=programs).cause not in programs.values()


def test_a_wrong_sampler_is_recognised_by_its_distribution():
    def power(k):
        return lambda rng, n: rng.random(n) ** k

    run = partial(check.sampler, distribution=stats.beta(2, 1), n=2048)
    programs = {power(2): "Squared.", power(1 / 3): "Cube root."}
    assert run(lambda rng, n: rng.beta(3, 1, n), mistakes=programs).cause == "Cube root."
    assert run(power(0.4), mistakes=programs).cause not in programs.values()


@pytest.mark.parametrize("factor", [1.96, 2])
def test_a_half_width_is_named(factor):
    assert check.estimator(scaled(error=factor), E).cause == mistakes.HALF_WIDTH


def test_one_number_shared_by_all_the_terms_is_not_taken_for_a_division_by_n():
    result = check.estimator(lambda rng, n: summary(rng.random(n) + rng.random()), 1)
    assert "drawn once" in result.cause


def test_a_right_answer_may_break_on_a_tiny_run():
    def rare(rng, n):
        hits = int(np.sum(rng.random(n) < 0.004))
        return hits / n, hits / n * hits**-0.5

    assert check.estimator(rare, 0.004).passed


def test_a_score():
    def squared_error(fn, rng):
        return 100 * fn(rng.normal(size=100)) ** 2

    assert check.score(np.mean, squared_error, 1).passed  # on its target: false alarm 1e-4
    assert not check.score(lambda x: x[:80].mean(), squared_error, 1).passed
    wild = check.score(lambda x: x.mean() / x[0], squared_error, 1)
    assert not wild.passed and wild.finding.mean > 1


def test_advice_that_recognises_the_cause_outranks_a_general_cause_that_only_fits():
    def doubled(rng, n):
        return rng.normal(5, 1 / n), 2 / n

    advice = {check.findings.TooWide: lambda found: check.result.Cause("Halve it.")}
    assert "95%" in check.estimator(doubled, 5).cause
    assert check.estimator(doubled, 5, advice=advice).cause == "Halve it."
