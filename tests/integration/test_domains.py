import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mclib as mc
from mclib.integration.integrate import METHODS
from tests.judging import agrees, follows

TRIANGLE = mc.Region(lambda x: x.sum(axis=1) < 1, [(0, 1), (0, 1)])


def r2(x):
    return (x**2).sum(axis=1)


CASES = {
    "interval": (lambda x: np.exp(-x), (2, 4), math.exp(-2) - math.exp(-4)),
    "box": (r2, [(0, 1), (-1, 2), (1, 3)], 2 + 6 + 26),
    "1-ball": (r2, mc.Ball(1, 2), 16 / 3),
    "disc off centre": (lambda x, y: x * y, mc.Ball(2, 2, [1, 3]), 12 * np.pi),
    "3-ball": (r2, mc.Ball(3), 4 * np.pi / 5),
    "20-ball": (r2, mc.Ball(20), np.pi**10 / math.factorial(10) * 20 / 22),
    "region": (lambda x: np.sqrt(1 - x.sum(axis=1)), TRIANGLE, 4 / 15),  # NaN outside
    "region of a line": (np.sqrt, mc.Region(lambda x: x > 0, (-1, 1)), 2 / 3),
    "region of a ball": (lambda x: x[:, 0], mc.Region(lambda x, y: x > 0, mc.Ball(2)), 2 / 3),
    "open region": (
        lambda x, y: np.exp(-y),
        mc.Region(lambda x, y: y > x, [(0, 1), (0, np.inf)]),
        1 - 1 / np.e,
    ),
    "product": (lambda x: x[:, 0] * x[:, 3], (0, 2) * mc.Ball(2) * TRIANGLE, np.pi / 3),
    "product as a list": (r2, [mc.Ball(2), (0, 1)], np.pi * 5 / 6),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES)
def test_every_method_works_on_every_kind_of_domain(method, case):
    f, domain, exact = CASES[case]
    e = mc.integrate(f, domain, 2**15, method=method, rng=1)
    assert agrees(e, exact) and e.stderr < 0.015 * exact


@pytest.mark.parametrize(("d", "share"), [(3, 0.5236), (10, 0.002490), (20, 2.461e-8)])
def test_the_share_of_its_cube_that_a_ball_fills(d, share):
    assert mc.Ball(d).volume / 2**d == pytest.approx(share, rel=3e-4)


@pytest.mark.parametrize("d", [2, 3, 4, 9])
def test_ball_samples_have_the_right_radius_and_marginals(d):
    x = mc.Ball(d).sample(20_000, rng=1)
    radius = np.sqrt(r2(x))
    assert follows(radius, lambda r: r**d) and not follows(radius, lambda r: r ** (d - 0.5))
    for axis in (0, -1):
        assert follows(x[:, axis], stats.beta((d + 1) / 2, (d + 1) / 2, -1, 2).cdf)


@given(st.integers(1, 12), st.floats(1e-3, 1e3), st.floats(-1e3, 1e3), st.integers(0, 99))
def test_samples_lie_inside_their_domain(d, size, start, seed):
    domain = mc.Ball(d, size, start) * (start, start + size) * TRIANGLE
    x = domain.sample(50, rng=seed)
    assert x.shape == (50, d + 3)
    assert (np.sqrt(r2(x[:, :d] - start)) <= size * (1 + 1e-9)).all()
    assert ((start <= x[:, d]) & (x[:, d] <= start + size)).all()
    assert (x[:, -2:] >= 0).all() and (x[:, -2:].sum(axis=1) < 1).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mc.Ball(0), "^dim"),
        (lambda: mc.Ball(2, -1), "^radius"),
        (lambda: mc.Ball(2, 1, [0, 0, 0]), "^center"),
        (lambda: mc.Ball(2000), "volume of the ball"),
        (lambda: mc.Region(True, (0, 1)), "^inside"),
        (lambda: mc.Region(lambda x: x - 0.5, (0, 1)).sample(5), "True or False"),
        (lambda: mc.Region(lambda x: x > 2, (0, 1)).sample(5), "None of"),
        (lambda: (mc.Ball(2) * (0, np.inf)).sample(5), "infinite limits"),
    ],
)
def test_bad_domains_are_described(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
