"""The rule that reads a missing Hastings term from the random numbers.

A right answer fails the rule less than once in a million times, and the chain's own tests 2e-6.
"""

import math

import numpy as np
import pytest
from scipy import stats

from mclib import check
from mclib.check.judges.hastings import NoHastings, hastings_term
from tests.check.answers import log_normal

WIDTH = 5


def one_at_a_time(rng, n, log_w):
    x = [0.0]  # the start is the first state
    for _ in range(n - 1):
        y = rng.normal(0, WIDTH)
        x.append(y if math.log(rng.uniform()) < log_w(y) - log_w(x[-1]) else x[-1])
    return x


def drawn_first(rng, n, log_w):
    x = [0.0]
    for z, slack in zip(rng.standard_normal(n + 50), rng.exponential(size=n + 50), strict=True):
        x.append(WIDTH * z if log_w(x[-1]) - log_w(WIDTH * z) < slack else x[-1])
    return x[-n:]


def judge(fn):
    return check.chain(fn, stats.norm(), n=1024, rules=[hastings_term(log_normal)])


@pytest.mark.parametrize("walk", [one_at_a_time, drawn_first])
def test_tells_whether_the_term_is_there(walk):
    assert judge(lambda rng, n: walk(rng, n, log_normal)).finding == NoHastings()
    assert judge(lambda rng, n: walk(rng, n, lambda x: log_normal(x) - log_normal(x / WIDTH)))


def test_a_random_walk_needs_no_term():
    def walk(rng, n):
        x = [0.0]
        for _ in range(n):
            y = rng.normal(x[-1], WIDTH)  # each new state is one of the generator's own numbers
            x.append(y if np.log(rng.random()) < log_normal(y) - log_normal(x[-1]) else x[-1])
        return x[1:]

    assert judge(walk)
