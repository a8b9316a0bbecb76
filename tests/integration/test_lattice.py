import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import mclib as mc
from mclib.estimation import guards, replicates
from mclib.integration import lattice
from mclib.integration.lattice_points import WEIGHT, generating_vector, lattice_points
from mclib.integration.periodising import Beta, tent
from mclib.problems import HARD, singularity
from tests.judging import agrees, at_most, follows, quietly

INF = np.inf
both = pytest.mark.parametrize("method", ["lattice", "auto"])


def worst_error(z, size):
    x = np.outer(np.arange(size), z) % size / size
    return (1 + WEIGHT * 2 * np.pi**2 * (x * x - x + 1 / 6)).prod(axis=1).mean() - 1


@pytest.mark.parametrize("size", [64, 512])
def test_the_fast_search_finds_the_component_that_trying_each_does(size):
    z = generating_vector(size, 4).tolist()
    for j, period in [(1, 8), (2, 16), (3, 32)]:
        allowed = [
            c
            for c in range(1, size, 2)
            if all((c - old) % period and (c + old) % period for old in z[:j])
        ]
        least = min(worst_error([*z[:j], c], size) for c in allowed)
        assert z[j] in allowed and worst_error(z[: j + 1], size) == pytest.approx(least)


@pytest.mark.parametrize(("dim", "size"), [(2, 2**9), (3, 2**10), (3, 2**13), (4, 2**12)])
def test_a_lattice_for_smooth_peaks_gets_no_slow_wave_wrong(dim, size):
    # The rule errs on the wave h only if h · z is a multiple of the size. A grid with as many
    # points errs at the frequency size^(1/dim).
    reach = round(size ** (1 / dim))
    h = np.indices([2 * reach + 1] * dim).reshape(dim, -1).T - reach
    wrong = h[(h @ generating_vector(size, dim, smooth=True) % size == 0) & h.any(axis=1)]
    assert (np.linalg.norm(wrong, axis=1) > 0.95 * size ** (1 / dim)).all()


@given(st.integers(0, 9), st.integers(0, 9), st.integers(1, 40))
def test_every_axis_has_one_point_in_each_cell_however_they_are_batched(m, b, dim):
    whole, parts = (
        np.vstack(list(lattice_points(np.random.default_rng(1), 2**m, dim, batch)))
        for batch in (2**m, 2**b)
    )
    assert (np.arange(2**m) == np.sort((parts * 2**m).astype(int), axis=0).T).all()
    assert parts[parts[:, 0].argsort()] == pytest.approx(whole[whole[:, 0].argsort()])


def test_the_shift_makes_each_point_uniform():
    rng = np.random.default_rng(1)
    u = np.array([next(lattice_points(rng, 8, 2, 8))[5] for _ in range(500)])
    assert follows(u[:, 1], stats.uniform.cdf) and follows(tent(u)[0][:, 0], stats.uniform.cdf)


@given(st.integers(1, 100), st.integers(1, 100))
def test_the_periodising_map_is_scipys_beta_distribution(p, q):
    u = np.linspace(0.01, 0.99, 50)
    x, slope = Beta(p, q, 0, -1)(u)
    assert x == pytest.approx(special.betainc(p, q, u), rel=1e-11)
    assert slope == pytest.approx(stats.beta.pdf(u, p, q), rel=1e-11)


def cube(dim):
    return [(0, 1)] * dim


SINGULAR = {
    "power": (lambda x: x**-0.9, (0, 1), 10),
    "power and logarithm": (lambda x: x**-0.8 * np.log(x), (0, 1), -25),
    "two powers": (lambda x: x**-0.9 - 3 * x**-0.3, (0, 1), 10 - 30 / 7),
    "at an upper limit of 0": (lambda x: (-x) ** -0.9, (-1, 0), 10),
    "reversed": (lambda x: x**-0.9, (1, 0), -10),
    "both ends": (lambda x: x**-0.8 * (1 - x) ** -0.4, (0, 1), special.beta(0.2, 0.6)),
    "away from 0": (lambda x: (x - 1) ** -0.5, (1, 5), 4),
    "gamma": (lambda x: x**-0.9 * np.exp(-x), (0, INF), math.gamma(0.1)),
    "long tail": (lambda x: x**-1.5, (1, INF), 2),
    "faces": (lambda x, y, z: (x * y * z) ** -0.9, cube(3), 1000),
    "logarithms": (lambda x, y, z: np.log(x) * np.log(y * z), cube(3), 2),
    "an edge": (lambda x, y, z: (x + y) ** -0.9 * 2 * z, cube(3), (2**1.1 - 2) / 0.11),
    "a corner": (singularity([0, 0, 0], 0.9).f, cube(3), singularity([0, 0, 0], 0.9).exact),
    "a steep corner": (singularity([0, 0], 1.8).f, cube(2), singularity([0, 0], 1.8).exact),
    "centre of a ball": (lambda x: (x * x).sum(axis=1) ** -1.25, mc.Ball(3), 8 * np.pi),
    "a corner at infinity": (
        lambda x, y: (1 + x * x + y * y) ** -1.5,
        [(-INF, INF)] * 2,
        2 * np.pi,
    ),
    "a triangle": (lambda x, y: y**-0.75, [(0, 1), (0, lambda x: x)], 3.2),
}


@both
@pytest.mark.parametrize("case", SINGULAR)
def test_singularities_at_the_boundary_give_six_digits_and_no_warning(method, case):
    f, domain, exact = SINGULAR[case]
    e = mc.integrate(f, domain, 2**17, method=method, rng=1)
    assert agrees(e, exact) and e.value == pytest.approx(exact, rel=1e-6) and e.reliable


def test_in_many_dimensions_only_the_singular_axis_is_flattened():
    e = mc.integrate(
        lambda x: x[:, 4] ** -0.85 * (1 + x[:, 0]), cube(12), 1e5, method="auto", rng=1
    )
    assert agrees(e, 10) and e.stderr < 1e-5


@both
def test_singular_entries_and_logarithms(method):
    r = mc.integrate(
        lambda x: {"m": x**-0.75, "mx": x**0.25, "0": 0 * x - 1}, (0, 1), 1e4, method=method, rng=1
    )
    assert agrees(r["mx"] / r["m"], 0.2) and (r["mx"] / r["m"]).stderr < 1e-10
    e = mc.integrate(lambda x: -5000 - 0.9 * np.log(x), (0, 1), 1e4, log=True, method=method, rng=1)
    assert agrees(e, math.log(10) - 5000) and e.stderr < 1e-6


BEYOND_FLOATS = {
    "at 1": (lambda x: (1 - x) ** -0.8, (0, 1), 5),
    "at a lower limit": (lambda x: (x - 1000) ** -0.75, (1000, 1001), 4),
    "finite where it is rounded": (lambda x: np.cos(x) ** -0.8, (0, np.pi / 2), 5.6615434876),
    "far out": (lambda x: x**-1.2, (1, INF), 5),
    "too steep": (lambda x: x**-0.99, (0, 1), 100),
}


@both
@pytest.mark.parametrize("case", BEYOND_FLOATS)
def test_mass_that_floats_cannot_reach_is_owned_up_to(method, case):
    f, domain, exact = BEYOND_FLOATS[case]
    with pytest.warns(mc.ReliabilityWarning, match="Out of reach"):
        e = mc.integrate(f, domain, 2**15, method=method, rng=1)
    assert 0.3 < (exact - e.value) / e.stderr < 2


@both
@pytest.mark.parametrize("power", [1, 1.5])
def test_a_divergent_integral_warns(method, power):
    with pytest.warns(mc.ReliabilityWarning, match="diverge|may not exist|Heavy tail"):
        mc.integrate(lambda x: x**-power, (0, 1), 2**14, method=method, rng=1)


CANCELLING = {
    "to 0/0": (lambda x: x / (np.exp(x) - 1), (0, 1), 0.77750463411224827),
    "to 0": (lambda x: (1 - np.cos(x)) / x**2, (0, 1), special.sici(1)[0] + math.cos(1) - 1),
    "to an exception": (lambda x: 1 / math.sqrt(1 - math.exp(-x)), (0, 1), 2.1700770038967755),
    "Watson": (HARD["Watson, 3-D"].f, cube(3), HARD["Watson, 3-D"].exact),
}


@both
@pytest.mark.parametrize("case", CANCELLING)
def test_a_formula_that_cancels_near_a_limit_is_not_used_there(method, case):
    f, domain, exact = CANCELLING[case]
    with quietly():
        e = mc.integrate(f, domain, 2**16, method=method, rng=1)
    assert agrees(e, exact) and e.stderr < 1e-3 and e.reliable


def test_an_entry_that_turns_to_noise_is_not_dragged_into_it_by_a_singular_one():
    def f(x):
        return {"noisy": (np.exp(x) - 1 - x) / x**2, "singular": x**-0.5}

    exact = sum(1 / (math.factorial(k + 2) * (k + 1)) for k in range(20))
    with quietly():
        r = mc.integrate(f, (0, 1), 2**14, method="lattice", rng=1)
    assert agrees(r["noisy"], exact) and r["noisy"].stderr < 1e-4 and agrees(r["singular"], 2)


def misses(problems):
    with quietly():
        runs = [
            (mc.integrate(f, domain, 2**13, method="lattice", rng=seed), exact)
            for seed, (f, domain, exact) in enumerate(problems)
        ]
    return sum(e.reliable and abs(e.value - exact) > e.half_width() for e, exact in runs)


def test_error_bars_hold_at_rounding_level(monkeypatch):
    # The mean of (a + cos 2πx)² is exact in fractions. The factor is 1, with a rounding error.
    problems = [
        (
            lambda x, a=a: (a + np.cos(2 * np.pi * x[:, 0])) ** 2 * sum([0.01] * 100),
            cube(9),
            Fraction(a) ** 2 + Fraction(1, 2),
        )
        for a in np.random.default_rng(1).uniform(0, 2, 60)
    ]
    assert at_most(misses(problems), 60, 0.01)
    monkeypatch.setattr(replicates, "rounding", lambda total: 0.0)
    assert not at_most(misses(problems), 60, 0.01)


def test_shifts_that_all_agree_on_a_step_do_not_claim_to_be_exact(monkeypatch):
    # Each window is a hundredth of a cell too wide, so nearly every shift counts the same points.
    width = 0.25 + 5e-6
    problems = [(lambda x: np.sin(2 * np.pi * x) + (x < width), (0, 1), width)] * 40
    assert at_most(misses(problems), 40, 0.05)
    monkeypatch.setattr(lattice, "lattice_jump", lambda u, terms: 0.0)
    assert not at_most(misses(problems), 40, 0.05)


@pytest.mark.slow
def test_rows_of_points_do_not_hide_a_slanting_singularity(monkeypatch):
    problems = [
        (lambda x, y, a=a: abs(x - y) ** -a, cube(2), 2 / ((1 - a) * (2 - a)))
        for a in np.linspace(0.55, 0.7, 600)
    ]
    assert at_most(misses(problems), 600, 0.05)
    monkeypatch.setattr(guards, "ROW", 1)
    monkeypatch.setattr(guards, "RESOLVED", 1e-9)
    assert not at_most(misses(problems), 600, 0.05)
