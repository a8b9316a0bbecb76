"""A result can be compared, copied and pickled, whatever the answer or the judge gave."""

import copy
import dataclasses
import pickle

import pytest
from scipy import stats

from mclib import check


class Odd(Exception):
    def __init__(self, a, b):
        super().__init__(a)


def raises():
    raise Odd(1, 2)


@pytest.mark.parametrize(
    "run",
    [
        lambda: check.number(1, 2),
        lambda: check.number(raises, 2),
        lambda: check.number(lambda: (x for x in [1]), 2),
        lambda: check.function(lambda f: 0, lambda f: f(1), [lambda x: x]),
    ],
)
def test_a_result_can_be_pickled_and_compared(run):
    result = run()
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin == result == check.Result("failed", result.message)
        assert (str(twin.finding), twin.cause) == (str(result.finding), result.cause)
        with pytest.raises(check.Wrong) as caught:
            twin.require()
        assert str(caught.value) == result.message


def test_a_reworded_result_keeps_its_new_words():
    reworded = dataclasses.replace(check.number(1, 2), message="Other words.")
    assert check.custom(abs, lambda fn: reworded.require()).message == "Other words."


@pytest.mark.parametrize("outcome", [True, 0.5, ["fine"], 0, ""])
def test_a_judge_that_does_not_raise_passes_the_answer(outcome):
    result = check.custom(abs, lambda fn: outcome)
    assert result.passed and "Passed" in result._repr_html_()


def test_one_cause_needs_no_list():
    assert str(check.Wrong("Seen.", causes="Why.")) == "Seen.\n\nWhy."


@pytest.mark.parametrize(
    ("fn", "distribution", "reach"),
    [
        (lambda rng, n: rng.integers(1, 3, n), {0: 0.5, 1: 0.5}, 2),
        (lambda rng, n: rng.poisson(1010, n), stats.poisson(1000), 1060),
    ],
)
def test_a_picture_of_a_discrete_distribution_covers_the_samples(fn, distribution, reach):
    picture = check.sampler(fn, distribution, n=256).picture
    assert picture.figure.axes[0].lines[0].get_xdata().max() >= reach
