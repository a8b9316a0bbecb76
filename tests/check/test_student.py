"""Blank answers, exceptions, display and nbgrader."""

import sys
import warnings

import numpy as np
import pytest
from scipy import stats

from mclib import check
from tests.check.answers import E, log_normal, metropolis, plain


def blank(*args):
    raise NotImplementedError()


CHECKS = {
    "sampler": lambda fn: check.sampler(fn, stats.norm()),
    "points": lambda fn: check.points(fn, 2, {"x": (lambda x: x[:, 0], stats.norm())}),
    "chain": lambda fn: check.chain(fn, stats.norm()),
    "estimator": lambda fn: check.estimator(fn, 1),
    "number": lambda fn: check.number(fn, 1),
    "function": lambda fn: check.function(fn, abs, [1]),
    "score": lambda fn: check.score(fn, lambda fn, rng: abs(fn()), 1),
    "histogram": check.histogram,
    "exercise": lambda fn: check.exercise("01.buffon", fn),
}


@pytest.mark.parametrize("name", CHECKS)
class TestEveryCheck:
    @pytest.mark.parametrize("answer", [blank, None, ...])
    def test_blank(self, name, answer):
        result = CHECKS[name](answer)
        assert not result and "not attempted yet" in repr(result)

    def test_an_exception_shows_the_students_line_and_no_other(self, name):
        def faulty(*args):
            return np.linalg.inv(np.zeros((2, 2)))

        message = CHECKS[name](faulty).message
        assert "LinAlgError" in message and message.count("line ") == 1
        assert "in faulty\n    return np.linalg.inv(np.zeros((2, 2)))" in message

    @pytest.mark.parametrize("answer", [blank, lambda *args: -5, lambda *args: sys.exit()])
    def test_raises_under_nbgrader(self, name, answer, monkeypatch):
        monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
        with pytest.raises(check.CheckFailed):
            CHECKS[name](answer)


def test_a_pass_is_never_read_as_partial_credit(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "validate")
    with pytest.raises(ValueError):
        float(repr(check.custom(abs, lambda fn: "0.5")))


def test_a_right_answer_that_prints_or_warns_leaves_no_output(capsys):
    def noisy(rng, n):
        print("here")
        print("there", file=sys.stderr)
        warnings.warn("careful", RuntimeWarning, stacklevel=1)
        return plain(rng, n)

    assert check.estimator(noisy, E).passed
    assert capsys.readouterr() == ("", "")


def test_common_slips_are_explained():
    assert "return statement" in check.estimator(lambda rng, n: None, 1).message
    assert "arguments" in check.estimator(lambda n: (1, 1), 1).message
    assert "no brackets" in check.estimator((1.0, 0.1), 1).message


def test_an_endless_loop_is_stopped(monkeypatch):
    def endless(rng, n):
        while True:
            n += 1

    monkeypatch.setattr("mclib.check.watching.ENDLESS", 10_000)
    before = sys.gettrace()
    assert "never ends" in check.sampler(endless, stats.norm()).message
    assert sys.gettrace() is before


def test_a_bug_in_the_judge_is_not_blamed_on_the_student():
    with pytest.raises(ZeroDivisionError):
        check.custom(abs, lambda fn: fn(1) / 0)


def test_a_judge_can_use_other_checks():
    def judge(fn):
        check.number(lambda: fn(1), 1).require("At 1:")
        return check.number(lambda: fn(-1), 1).require("At -1:")

    assert check.custom(abs, judge).passed
    assert check.custom(float, judge).message.startswith("At -1: You gave -1.")
    assert check.custom(blank, judge).status == "blank"


def test_the_students_text_stays_text():
    def faulty():
        raise ValueError("<b>bold</b>")

    assert "&lt;b&gt;bold" in check.number(faulty, 1)._repr_html_()


@pytest.mark.parametrize(
    "run",
    [
        lambda: check.estimator(plain, 2),
        lambda: check.estimator(lambda rng, n: plain(rng, n) * np.array([1, 3]), E),
        lambda: check.sampler(lambda rng, n: rng.random(n), stats.norm(), n=256),
        lambda: check.sampler(lambda rng, n: rng.poisson(2, n), stats.poisson(3), n=256),
        lambda: check.sampler(lambda rng, n: np.sort(rng.random(n)), stats.uniform(), n=256),
        lambda: check.chain(metropolis(log_normal, start=2, log=float), stats.norm(), n=256),
    ],
)
def test_a_failure_shows_a_picture_with_alt_text(run):
    result = run()
    assert len(result.picture.alt) > 30 and '<img alt="' in result._repr_html_()


@pytest.mark.parametrize(
    ("run", "name"),
    [
        (lambda: check.sampler(blank, "normal"), "distribution"),
        (lambda: check.sampler(blank, stats.gamma), "distribution"),
        (lambda: check.sampler(blank, stats.norm(0, -1)), "distribution"),
        (lambda: check.estimator(blank, np.nan), "exact"),
        (lambda: check.estimator(blank, 1, variance=0), "variance"),
        (lambda: check.function(blank, abs, []), "cases"),
        (lambda: check.exercise("01.bufon", blank), "01.buffon"),
        (lambda: check.progress("99"), "sheet"),
    ],
)
def test_bad_arguments_are_named(run, name):
    with pytest.raises((TypeError, ValueError), match=name):
        run()
