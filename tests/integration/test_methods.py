import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mclib as mc
from mclib.integration.axis_map import AxisMap
from mclib.integration.grid import Grid
from mclib.integration.integrate import METHODS
from mclib.problems import TAME, genz, peak, power
from tests.inputs.test_functions import every_way, over_cube
from tests.judging import agrees, at_most, quietly


def run(problem, method, n=2**16, rng=1, **options):
    return mc.integrate(problem.f, problem.domain, n, method=method, rng=rng, **options)


@every_way
@pytest.mark.parametrize("n", [1000, 5001, 2**14, 100_000])
def test_n_counts_every_point_and_is_never_passed(way, n):
    seen = []

    def f(x):
        seen.append(x.copy())
        return np.exp(x.sum(axis=1))

    with quietly():
        e = over_cube(way, f, 3, n)
    distinct = len(np.unique(np.concatenate(seen), axis=0))
    assert sum(map(len, seen)) == distinct + 4  # four are tried again, in case f mixes its rows
    # A periodising map counts, but does not evaluate, the points that it rounds onto a face.
    assert (0.98 if way in ("lattice", "auto") else 1) * e.n <= distinct <= e.n
    assert 0.85 * n <= e.n <= n


def test_sobol_replicates_are_balanced_powers_of_two():
    e = run(TAME["x^2"], "sobol", 10_000)
    assert (e.n, e.dof) == (19 * 512, 18)


@pytest.mark.parametrize("method", ["plain", "antithetic", "stratified", "sobol"])
@settings(max_examples=10)
@given(shift=st.floats(-1e3, 1e3), scale=st.floats(1e-2, 1e3), sign=st.sampled_from([-1, 1]))
def test_shifting_and_scaling_the_integrand_does_the_same_to_the_estimate(
    method, shift, scale, sign
):
    base = mc.integrate(np.exp, (0, 2), 2048, method=method, rng=1)
    e = mc.integrate(lambda x: shift + sign * scale * np.exp(x), (0, 2), 2048, method=method, rng=1)
    assert e.value == pytest.approx(2 * shift + sign * scale * base.value, abs=1e-9)
    assert e.stderr == pytest.approx(scale * base.stderr, rel=1e-5)


def test_antithetic_pairs_gain_on_a_monotone_integrand_and_lose_on_a_symmetric_one():
    def gain(f):
        plain, pairs = (mc.integrate(f, (0, 1), 1e6, method=m, rng=1) for m in list(METHODS)[:2])
        return (plain.stderr / pairs.stderr) ** 2

    assert gain(np.exp) == pytest.approx(30.93, rel=0.01)  # five standard errors
    assert gain(lambda x: (x - 0.5) ** 2) == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize("allocation", ["proportional", "neyman"])
def test_unequal_strata_are_weighted_by_volume_and_have_the_predicted_variance(allocation):
    edges, n = np.array([0, 0.1, 0.3, 1]), 40_000
    runs = [
        mc.integrate(
            lambda x: x, (0, 1), n, method="stratified", strata=edges, allocation=allocation, rng=s
        )
        for s in range(20)
    ]
    h = np.diff(edges)
    shares = h if allocation == "proportional" else 0.8 * h**2 / (h**2).sum() + 0.2 * h
    variance = (h**4 / 12 / shares).sum() / (n if allocation == "proportional" else n - 4000)
    assert all(agrees(e, 0.5) for e in runs)
    # The mean of 620 squares has a relative error of 0.057; this allows 4.4 of those.
    assert np.mean([e.stderr**2 for e in runs]) == pytest.approx(variance, rel=0.25)


def test_neyman_allocation_puts_the_points_where_the_integrand_varies():
    def f(x):
        return np.where(x < 0.1, np.sin(500 * x), 0)

    even, neyman = (
        mc.integrate(f, (0, 1), 1e5, method="stratified", strata=10, allocation=a, rng=1)
        for a in ("proportional", "neyman")
    )
    assert agrees(neyman, (1 - np.cos(50)) / 500) and neyman.stderr < 0.7 * even.stderr  # 0.36


def test_strata_may_differ_between_axes():
    e = mc.integrate(
        np.hypot, [(0, 1)] * 2, 1e4, method="stratified", strata=[3, [0, 0.2, 1]], rng=1
    )
    assert agrees(e, (np.sqrt(2) + np.arcsinh(1)) / 3)


def test_a_latin_hypercube_takes_over_in_many_dimensions():
    def f(x):
        return (x**2).sum(axis=1)

    e = mc.integrate(f, [(0, 1)] * 300, 8192, method="stratified", rng=1)
    assert agrees(e, 100) and e.stderr < 0.02 * np.sqrt(300 * 4 / 45 / 8192)


@pytest.mark.parametrize("method", ["stratified", "sobol", "adaptive"])
@pytest.mark.parametrize("dim", [1, 3])
def test_replicates_that_all_agree_on_a_step_do_not_claim_to_be_exact(method, dim):
    # 0.03127 lies just past a cell boundary, so nearly every replicate counts the same points.
    with quietly():
        runs = [
            mc.integrate(lambda x: x[:, 0] < 0.03127, [(0, 1)] * dim, 2**14, method=method, rng=s)
            for s in range(20)
        ]
    assert at_most(sum(abs(e.value - 0.03127) > e.half_width() for e in runs), 20, 0.08)


def test_sobol_bears_a_mild_singularity_and_warns_of_a_strong_one():
    e = run(power(0.35), "sobol", 2**14)
    assert e.reliable and agrees(e, power(0.35).exact)
    with pytest.warns(mc.ReliabilityWarning, match="Heavy tail"):
        run(power(0.8), "sobol", 2**14)


@pytest.mark.parametrize("problem", [peak(5, 60, [0.3]), genz("continuous", 4, rng=5)], ids=repr)
def test_adaptive_is_far_more_accurate_than_sobol_on_a_peak(problem):
    with quietly():
        sobol = run(problem, "sobol")
    e = run(problem, "adaptive")
    assert agrees(e, problem.exact) and e.stderr < sobol.stderr / 20


def test_adaptive_uses_no_map_where_a_map_would_hurt():
    problem = genz("oscillatory", 3, rng=1)
    assert run(problem, "adaptive").stderr < 5 * run(problem, "sobol").stderr


def test_adaptive_does_not_silently_lose_one_of_two_peaks():
    with quietly():
        runs = [run(peak(8, centers=[1 / 3, 2 / 3]), "adaptive", 2**14, s) for s in range(60)]
    assert at_most(sum(e.reliable and e.value < 0.6 for e in runs), 60, 0.01)


@given(st.integers(0, 99), st.integers(2, 30))
def test_a_learned_map_stays_a_change_of_variables(seed, knots):
    rng = np.random.default_rng(seed)
    u = rng.random((500, 2))
    learned = AxisMap.identity(2).updated(u, rng.random(500) ** 20, knots)
    assert (learned.widths > 0).all() and learned.widths.sum(axis=1) == pytest.approx(1)
    x, jacobian = learned(u)
    slopes = (learned(u + 1e-8)[0] - x) / 1e-8
    assert np.median(np.abs(slopes.prod(axis=1) / jacobian - 1)) < 1e-5
    assert learned.jacobian_at(x) == pytest.approx(jacobian)


def test_a_diluted_map_mixes_its_density_with_the_uniform_one():
    rng = np.random.default_rng(1)
    u = rng.random((4000, 1))
    learned = AxisMap.identity(1).updated(u, np.exp(-3 * u[:, 0]), 8)
    mixture = 0.75 + 0.25 / learned.jacobian_at(u)
    assert 1 / learned.diluted(0.75).jacobian_at(u) == pytest.approx(mixture, rel=2e-3)


def test_neighbouring_cells_share_a_face():
    grid = Grid([np.linspace(0, 1, count + 1) for count in (3, 1, 2)])
    pairs = [list(zip(a.tolist(), b.tolist(), strict=True)) for a, b in grid.neighbours()]
    assert pairs == [[(0, 1), (1, 2), (3, 4), (4, 5)], [(0, 3), (1, 4), (2, 5)]]


@pytest.mark.parametrize(("rule", "order"), [("riemann", 1), ("midpoint", 2), ("simpson", 4)])
def test_product_rules_converge_at_their_order(rule, order):
    extra, exact = rule == "simpson", (np.e - 1) * (np.e**2 - 1)
    coarse, fine = (
        mc.quadrature(lambda x, y: np.exp(x + y), [(0, 1), (0, 2)], k + extra, rule=rule) - exact
        for k in (200, 400)
    )
    assert coarse / fine == pytest.approx(2**order, rel=0.01)


def test_an_impossible_grid_is_refused_before_any_evaluation():
    with pytest.raises(ValueError, match="1e50 points, but the limit is 1,000,000,000"):
        mc.quadrature(pytest.fail, [(0, 1)] * 50, 10)
    with pytest.raises(ValueError, match="must be odd"):
        mc.quadrature(np.exp, (0, 1), 4, rule="simpson")
