import numpy as np
import pytest
from scipy import integrate, special, stats

import mclib as mc
from mclib.problems import (
    GENZ_FAMILIES,
    HARD,
    HOSTILE,
    TAME,
    TwoBalls,
    ball_volume,
    genz,
    peak,
    product,
    singularity,
)
from mclib.problems.two_balls import WAYS
from tests.judging import agrees

# λ: J in 3-D, the variance of the first three ways, that of the fourth, and J in 2-D
TABLE = {
    0: (32 * np.pi**2 / 15, [249.37, 1773.3, 1773.3], 506, 16 * np.pi / 3),
    1: (9.895307513, [210.37, 465.37, 211.48], 68, 10.10890150),
    5: (1.499085816, [83.219, 44.939, 0.90751], 0.45, 3.450399097),
    20: (0.121749795, [22.642, 3.3188, 0.0011986], 0.0007, 0.955564186),
}


@pytest.mark.parametrize("lam", TABLE)
def test_two_balls_has_its_tabulated_values(lam):
    in_3d, variances, _, in_2d = TABLE[lam]
    assert TwoBalls(lam).exact == pytest.approx(in_3d, rel=1e-8)
    assert TwoBalls(lam, 2).exact == pytest.approx(in_2d, rel=1e-8)
    assert [TwoBalls(lam).variance(way) for way in WAYS[:3]] == pytest.approx(variances, rel=1e-4)
    assert TwoBalls(lam, 2).variance("plain") == np.inf


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("lam", [0, 1, 5])
@pytest.mark.parametrize("way", WAYS[1:])
def test_each_proposal_is_unbiased_and_has_its_variance(way, lam, dim):
    problem = TwoBalls(lam, dim)
    e = mc.estimate(problem.draw(way), 1e5, rng=1)
    assert agrees(e, problem.exact)
    if way in WAYS[:3] or dim == 3:
        variance = problem.variance(way) if way in WAYS[:3] else TABLE[lam][2]
        assert e.stderr**2 * e.n == pytest.approx(variance, rel=0.1)  # six standard errors or more


def test_plain_sampling_of_two_balls():
    problem = TwoBalls(1)
    assert agrees(mc.estimate(problem.draw("plain"), 1e5, rng=1), problem.exact)
    assert agrees(mc.integrate(problem.f, problem.domain, 1e5, rng=1), problem.exact)


@pytest.mark.parametrize("family", GENZ_FAMILIES)
@pytest.mark.parametrize("dim", [2, 3])
def test_genz_closed_forms_match_quadrature(family, dim):
    problem = genz(family, dim, rng=dim)
    grid = mc.quadrature(problem.f, problem.domain, {2: 1001, 3: 101}[dim], rule="simpson")
    tolerance = {"continuous": 2e-3, "discontinuous": 0.01 * (dim - 1) ** 2}.get(family, 1e-6)
    assert grid == pytest.approx(problem.exact, rel=tolerance)


@pytest.mark.parametrize("family", GENZ_FAMILIES)
def test_genz_closed_forms_hold_in_six_dimensions(family):
    problem = genz(family, 6, rng=1)
    assert agrees(
        mc.integrate(problem.f, problem.domain, 2**16, method="adaptive", rng=1), problem.exact
    )


@pytest.mark.parametrize("problem", [p for p in (TAME | HOSTILE).values() if p.dim == 1], ids=repr)
def test_one_dimensional_values_match_quadpack(problem):
    value = integrate.quad(problem.f, 0, 0.02)[0] + integrate.quad(problem.f, 0.02, 1)[0]
    assert value == pytest.approx(problem.exact, rel=1e-7)


@pytest.mark.parametrize(
    "problem", [peak(1), peak(2, 20, [0.1, 0.7]), product(2), ball_volume(2)], ids=repr
)
def test_families_match_a_fine_grid(problem):
    assert mc.quadrature(problem.f, problem.domain, 1000) == pytest.approx(problem.exact, rel=1e-4)


def test_the_singular_diagonal_matches_its_one_dimensional_form():
    value = integrate.quad(lambda r: 2 * (1 - r) * r**-0.7, 0, 1)[0]
    assert HOSTILE["abs(x-y)^(-0.7)"].exact == pytest.approx(value)


@pytest.mark.parametrize(
    ("point", "alpha", "exact"),
    [
        ([0], 0, 1),
        ([0.3], 0, 1 - 0.3 * np.log(0.3) - 0.7 * np.log(0.7)),
        ([0.3], 0.9, (0.3**0.1 + 0.7**0.1) / 0.1),
        ([1, 0], 1, 2 * np.arcsinh(1)),
        ([0.5, 0.5], 1, 4 * np.arcsinh(1)),
        ([0, 0], 0, 3 / 2 - np.pi / 4 - np.log(2) / 2),
        ([0, 0, 0], 1, 3 * np.arcsinh(0.5**0.5) - np.pi / 4),
    ],
)
def test_singularities_match_closed_forms(point, alpha, exact):
    assert singularity(point, alpha).exact == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_a_singularity_matches_a_fine_grid(alpha):
    problem = singularity([0.3, 0, 0.8], alpha)
    assert mc.quadrature(problem.f, problem.domain, 100) == pytest.approx(problem.exact, rel=1e-4)


@pytest.mark.parametrize(
    ("point", "alpha", "message"),
    [([0, 0], 2, "diverges"), ([0], -1, "at least 0"), ([2], 0, "from 0 to 1"), (0, 0, "a list")],
)
def test_a_singularity_refuses_what_it_cannot_integrate(point, alpha, message):
    with pytest.raises(ValueError, match=message):
        singularity(point, alpha)


@pytest.mark.parametrize(("dim", "rho"), [(4, 0.9), (8, 0.7)])
def test_the_correlated_normals_are_scipys_densities(dim, rho):
    normal = stats.multivariate_normal([0.5] * dim, 0.06**2 * (rho + (1 - rho) * np.eye(dim)))
    x, problem = normal.rvs(20, random_state=1), HARD[f"normal, correlation {rho}, {dim}-D"]
    assert problem.f(x) == pytest.approx(problem.exact * normal.pdf(x), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "points"),
    [("shell, 4-D", 40), ("cos(1 + 1.5 sum), 6-D", 7), ("sin(sum), 3-D", 9), ("1/(1 + x + y)", 20)],
)
def test_smooth_hard_problems_match_a_grid(name, points):
    problem = HARD[name]
    if name.startswith("shell"):  # it vanishes at the walls, where midpoints are the better rule
        value, tolerance = mc.quadrature(problem.f, problem.domain, points), 1e-5
    else:
        nodes, weights = special.roots_sh_legendre(points)
        index = np.indices([points] * problem.dim).reshape(problem.dim, -1).T
        value, tolerance = problem.f(nodes[index]) @ weights[index].prod(axis=1), 1e-12
    assert value == pytest.approx(problem.exact, rel=tolerance)


def test_keisters_integral_matches_its_radial_form():
    problem = HARD["Keister, 9-D"]
    radial = stats.chi(9).expect(lambda r: np.pi**4.5 * np.cos(r / np.sqrt(2)))
    assert problem.exact == pytest.approx(radial, rel=1e-9)
    assert agrees(mc.integrate(problem.f, problem.domain, 2**16, method="sobol", rng=1), radial)


def test_the_asian_call_matches_simulated_prices():
    problem, u = HARD["Asian call, 16-D"], np.random.default_rng(1).random((100, 16))
    prices = 100 * np.exp((0.05 - 0.3**2 / 2) / 16 + 0.3 / 4 * stats.norm.ppf(u)).cumprod(axis=1)
    payoffs = np.exp(-0.05) * np.maximum(stats.gmean(prices, axis=1) - 100, 0)
    assert problem.f(u) == pytest.approx(payoffs)
    e = mc.integrate(problem.f, problem.domain, 2**17, method="sobol", rng=1)
    assert agrees(e, problem.exact)


def test_watsons_integral_matches_its_elliptic_form():
    # Two of the three integrals give a complete elliptic integral.
    value = integrate.quad(lambda x: 4 / np.pi * special.ellipkm1(np.sin(np.pi * x) ** 2), 0, 0.5)
    problem = HARD["Watson, 3-D"]
    assert problem.exact == pytest.approx(value[0], rel=1e-9)
    assert mc.quadrature(problem.f, problem.domain, 100) == pytest.approx(value[0], rel=0.01)
