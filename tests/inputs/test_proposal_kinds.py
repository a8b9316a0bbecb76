"""What can be a proposal, what is refused, and when a target reaches beyond one."""

import math
from types import SimpleNamespace

import cloudpickle
import numpy as np
import pytest
from scipy import special, stats

import mclib as mc
from mclib.inputs import agreement
from mclib.inputs.proposals import Draws, Proposal
from tests.judging import agrees, follows

DATA = np.random.default_rng(1).normal(size=(2, 40))


def own(draw, **methods):
    """A user's class, with `draw(rng, size)` as its rvs."""
    return SimpleNamespace(rvs=lambda size, random_state: draw(random_state, size), **methods)


def bell(x):
    return np.exp(-(x.reshape(len(x), -1) ** 2).sum(axis=1))


@pytest.mark.parametrize("log_q", [-1000.0, -3.0, 1000.0])
def test_division_is_right_where_the_density_is_no_float(log_q):
    draws = Draws.from_logs(np.zeros(2), np.full(2, log_q))
    values = math.exp(log_q / 2) * np.array([[1, -2], [0, 3]])
    assert draws.divide(values) / math.exp(-log_q / 2) == pytest.approx(np.array([[1, -2], [0, 3]]))
    assert draws.log_q == pytest.approx([log_q, log_q], rel=1e-14)


@pytest.mark.parametrize("unit", [1e5, 1e-8])
@pytest.mark.parametrize(
    "make",
    [
        lambda s: stats.multivariate_normal(np.zeros(60), s**2),
        lambda s: stats.norm(np.zeros(60), s),
        lambda s: stats.Normal(mu=np.zeros(60), sigma=s),
        lambda s: [stats.norm(0, s)] * 60,
        lambda s: own(
            lambda rng, m: rng.normal(0, s, (m, 60)),
            logpdf=lambda x: stats.norm.logpdf(x, 0, s).sum(axis=1),
        ),
    ],
)
def test_a_density_that_underflows_or_overflows_is_taken_in_logs(make, unit):
    proposal, shift = make(1.03 * unit), 30 * math.log(unit)

    def logpdf(x):
        return stats.norm.logpdf(x, 0, unit).sum(axis=1)

    e = mc.importance(lambda x: np.exp(logpdf(x) + shift), proposal, 4000, rng=1)
    assert agrees(e, unit**30) and e.stderr < 0.01 * unit**30
    e = mc.self_normalized(lambda x: ((x / unit) ** 2).sum(axis=1), logpdf, proposal, 4000, rng=1)
    assert agrees(e, 60) and not agrees(e, 60 * 1.03**2)


@pytest.mark.parametrize(
    ("f", "proposal", "exact"),
    [
        (bell, stats.gaussian_kde(DATA[0], 1), np.pi**0.5),
        (bell, stats.gaussian_kde(DATA, 1), np.pi),
        (bell, [stats.norm()], np.pi**0.5),
        (bell, (stats.t(3), stats.Normal(mu=0, sigma=2), stats.expon()), np.pi**1.5 / 2),
        (bell, [stats.multivariate_t([0, 0]), stats.norm([0, 1])], np.pi**2),
        (bell, [stats.gaussian_kde(DATA, 1), stats.norm], np.pi**1.5),
        (lambda k, x: 0.5**k * np.exp(-x * x), [stats.geom(0.4), stats.norm()], np.pi**0.5),
        (lambda j, k: j & k, [stats.randint(0, 2), stats.binom(3, 0.5)], 2),
        (bell, stats.norm, np.pi**0.5),
        (bell, stats.Mixture([stats.Normal(), stats.Normal(mu=3)]), np.pi**0.5),
        (np.exp, stats.truncate(stats.Normal(), 0, 1), np.e - 1),
        (lambda x: x, stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3])), 3),
        (lambda x: x, stats.rv_discrete(values=([0.5, 1, 4], [0.2, 0.3, 0.5])), 5.5),
        (lambda x, y, z: x * y, stats.dirichlet([1.5, 1.5, 1]), 1 / 24),
        (lambda k: k[:, 0], stats.multinomial(3, [0.3, 0.3, 0.4]), 10),
        (lambda x, y, z: z * z, stats.vonmises_fisher([0, 0, 1], 0.5), 4 * np.pi / 3),
        (lambda x: np.exp(-np.trace(x, axis1=1, axis2=2)), stats.wishart(3, np.eye(2)), np.pi / 2),
        (lambda x: x * x, stats.vonmises(1), 2 * np.pi**3 / 3),
    ],
)
def test_each_kind_of_proposal_gives_the_integral_over_its_support(f, proposal, exact):
    e = mc.importance(f, proposal, 4 * 4096 + 1, rng=1)  # the last block holds one point
    assert agrees(e, exact) and e.stderr < 0.02 * exact


def test_a_list_can_be_sent_to_a_worker_and_used_in_rejection():
    proposal = [stats.uniform(-1, 2), stats.gaussian_kde(DATA[0], 1)]
    copies = Proposal(proposal), cloudpickle.loads(cloudpickle.dumps(Proposal(proposal)))
    here, there = (q.draw(np.random.default_rng(1), 9).log_q for q in copies)
    assert (here == there).all()
    x = mc.rejection(bell, proposal, 10, 3000, rng=1).samples
    assert follows(x[:, 1], stats.norm(0, 0.5**0.5).cdf) and not follows(x[:, 1], stats.norm.cdf)


@pytest.mark.parametrize(
    ("proposal", "message"),
    [
        (stats.uniform_direction(3), "uniform_direction, which has no density"),
        (stats.dirichlet_multinomial([1, 2], 3), "has no rvs"),
        (stats.gamma, "Call it with its parameters"),
        (stats.dirichlet, "Call it with its parameters"),
        (stats.Normal, "Call it with its parameters"),
        (stats.norm(0, -1), "parameters that SciPy does not allow"),
        (stats.normal_inverse_gamma(), "must return one array"),
        ([], "empty list"),
        ([stats.norm(), (0, 1)], r"proposal\[1\] must be a SciPy distribution"),
        (own(lambda rng, m: rng.random(m), pdf=np.negative), "negative or NaN"),
        (own(lambda rng, m: rng.random((m, 2)), pdf=lambda x: 0 * x[:, 0]), "add a logpdf"),
    ],
)
def test_what_cannot_be_a_proposal_is_explained(proposal, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.importance(bell, proposal, 100, rng=1)


class TooLarge(stats.rv_continuous):
    """SciPy inverts a CDF that runs on to 2, and so never draws above 1."""

    def _pdf(self, x):
        return np.ones_like(x)

    def _ppf(self, u):
        return u


def normals(*shape):
    return lambda rng, m: rng.normal(size=(m, *shape))


@pytest.mark.parametrize(
    "proposal",
    [
        stats.vonmises(1, scale=180 / np.pi),
        stats.vonmises(1, loc=np.pi),
        stats.vonmises([1, 1], loc=[0, np.pi]),
        [stats.norm(), stats.vonmises(2, loc=2)],
        stats.multivariate_normal([0, 0], [1e20, 1], allow_singular=True),
        TooLarge(a=0, b=2),
        own(normals(), pdf=stats.norm(0, 1.25).pdf),
        own(normals(), pdf=stats.norm(0.2).pdf),
        own(normals(), logpdf=lambda x: -x * x / 2),
        own(normals(), pdf=lambda x: 1.02 * stats.norm.pdf(x)),
        own(
            lambda rng, m: stats.truncnorm.rvs(-2, 9, size=m, random_state=rng), pdf=stats.norm.pdf
        ),
        own(lambda rng, m: rng.exponential(2e40, m), pdf=stats.expon(0, 1e40).pdf),
        own(lambda rng, m: rng.geometric(0.3, m), pmf=lambda k: 0.3 * 0.7**k),
        own(lambda rng, m: rng.integers(1000, size=m), pmf=lambda k: 0 * k + 1 / 1300),
        own(normals(2), pdf=stats.multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]]).pdf),
        own(normals(10), logpdf=lambda x: -(x * x).sum(axis=1) / 2),
        own(normals(3), pdf=stats.multivariate_normal(np.zeros(3), 1.5).pdf),
    ],
)
def test_draws_that_do_not_follow_the_density_are_refused(proposal):
    with pytest.raises(ValueError, match="does not draw from its own density"):
        mc.importance(bell, proposal, 100, rng=1)


def test_the_advice_for_a_shifted_angle_works():
    def f(angle):
        degrees = 180 + np.degrees(angle)
        return np.cos(np.radians(degrees - 180)) * stats.vonmises.pdf(angle, 1)

    e = mc.importance(f, stats.vonmises(1), 1e4, rng=1)
    assert agrees(e, special.i1(1) / special.i0(1))


def on_sphere(rng, m):
    return stats.uniform_direction.rvs(3, size=m, random_state=rng)


def in_disc(rng, m):
    return np.sqrt(rng.random((m, 1))) * stats.uniform_direction.rvs(2, size=m, random_state=rng)


def as_own(q):
    density = {"pdf": q.pdf} if hasattr(q, "pdf") else {"pmf": q.pmf}
    return own(lambda rng, m: q.rvs(size=m, random_state=rng), **density)


COMB = stats.rv_histogram((np.arange(600) % 10 == 0, np.arange(601)))
PARAMETERS = {"gamma": [0.1], "beta": [0.5, 3], "t": [0.5], "lognorm": [9], "poisson": [1e6]}
PARAMETERS |= {"binom": [9, 0.1], "geom": [0.01], "randint": [0, 10**9]}
RIGHT = [
    *(getattr(stats, n)(*PARAMETERS.get(n, [])) for n in sorted(agreement.COMMON) if n.islower()),
    *(stats.Normal(), stats.Normal(mu=1e43, sigma=1e40), stats.Uniform(a=0, b=1e-50)),
    *(stats.arcsine(), stats.dweibull(0.3), stats.levy(), stats.zipf(1.5), stats.skellam(3, 4)),
    *(stats.weibull_min([0.2, 30]), stats.nbinom([1, 5], 0.3), stats.exp(stats.Normal()), COMB),
    *map(as_own, [COMB, stats.cauchy(), stats.gamma(0.05), stats.multinomial(9, [0.2, 0.8])]),
    as_own(stats.multivariate_t([0, 0, 0], df=1)),
    as_own(stats.multivariate_normal([0, 9], [[1, 0.999], [0.999, 1]])),
    own(lambda rng, m: rng.random((m, 5)), pdf=lambda x: np.ones(len(x))),
    own(lambda rng, m: abs(rng.normal(size=m)), pdf=lambda x: 2 * stats.norm.pdf(x)),
    own(lambda rng, m: abs(rng.normal(size=(m, 2))), pdf=lambda x: 4 * stats.norm.pdf(x).prod(1)),
    own(lambda rng, m: rng.random(m, np.float32), pdf=np.ones_like),
    own(lambda rng, m: rng.integers(6, size=m), pdf=lambda k: 0 * k + 1 / 6),
    own(lambda rng, m: rng.integers(6, size=m) / 2, pdf=lambda k: 0 * k + 1 / 6),
    own(in_disc, pdf=lambda x: np.full(len(x), 1 / np.pi)),
    own(in_disc, pdf=lambda x, y: (x * x + y * y < 1) / np.pi),
    own(on_sphere, pdf=lambda x: np.full(len(x), 1 / (4 * np.pi))),
    own(normals(), pdf=stats.norm.pdf, logpdf=lambda x: -x * x / 2),
]


@pytest.mark.parametrize("proposal", RIGHT)
def test_a_right_proposal_is_not_refused(proposal, monkeypatch):
    # Each comparison allows 7 standard deviations, so a false alarm has probability below 1e-7.
    monkeypatch.setattr(agreement, "COMMON", set())
    assert np.isfinite(Proposal(proposal).draw(np.random.default_rng(1), 5).log_q).all()


def test_the_check_leaves_the_users_stream_alone():
    mine = own(normals(), pdf=stats.norm.pdf)
    checked, unchecked = (mc.rejection(bell, q, 3, 50, rng=1) for q in (mine, stats.norm()))
    assert (checked.samples == unchecked.samples).all()


def test_the_advice_for_draws_that_underflow_works():
    a = 0.001
    with pytest.raises(ValueError, match=r"underflow.*y = log x.*stats\.loggamma\(a\)"):
        mc.importance(lambda x: x ** (a - 1) * np.exp(-2 * x), stats.gamma(a), 1e4, rng=1)
    e = mc.importance(lambda y: np.exp(a * y - 2 * np.exp(y)), stats.loggamma(a), 1e6, rng=1)
    assert agrees(e, special.gamma(a) / 2**a) and not agrees(e, special.gamma(a))


def first(x):
    return x.reshape(len(x), -1)[:, 0]


def log_bell(x):
    return -(x.reshape(len(x), -1) ** 2).sum(axis=1) / 2


@pytest.mark.parametrize(
    ("logpdf", "proposal", "where"),
    [
        (stats.norm.logpdf, stats.expon(), "x = -"),
        (stats.norm(0, 1e-60).logpdf, stats.expon(0, 1e-60), "x = -"),
        (stats.norm(0, 1e60).logpdf, -1e60 * stats.exp(stats.Normal()), r"x = \d"),
        (stats.norm.logpdf, stats.uniform(-9, 12), "x = 3"),
        (lambda x: np.log(x + 0.5) - x, stats.expon(), "x = -0"),
        (stats.expon.logpdf, stats.rv_histogram(([3, 0, 1], [0, 1, 2, 20]), density=True), "x = 1"),
        (log_bell, own(lambda rng, m: rng.exponential(size=m), pdf=stats.expon.pdf), "x = -"),
        (log_bell, [stats.multivariate_normal([0, 0]), stats.expon()], r"x\[2\] = -"),
        (log_bell, stats.uniform([-5, -5], [10, 6]), r"x\[1\] = 1"),
        (stats.poisson(3).logpmf, stats.geom(0.2), "x = 0"),
        (stats.poisson(3).logpmf, stats.binom(7, 0.5), "x = 8"),
        (log_bell, [stats.norm(), stats.poisson(1)], r"x\[1\] = -1"),
        (lambda x: -x, stats.uniform(0, 5), "x = "),
        (stats.norm(0, 1e6).logpdf, stats.uniform(), "x = "),
    ],
)
def test_a_target_with_mass_outside_the_proposal_warns(logpdf, proposal, where):
    with pytest.warns(mc.ReliabilityWarning, match=rf"outside the proposal.*{where}.*-np\.inf"):
        assert not mc.self_normalized(first, logpdf, proposal, 2000, rng=1).reliable


def refuses_negatives(x):
    if (x < 0).any():
        raise RuntimeError("x must be positive")
    return -x


@pytest.mark.parametrize(
    ("logpdf", "proposal", "exact"),
    [
        (lambda x: np.where(x > 0, -x * x / 2, -np.inf), stats.expon(), (2 / np.pi) ** 0.5),
        (lambda x: np.log(x) - x, stats.expon(0, 3), 2),
        (lambda x: -x, stats.expon(0, 2), 1),  # no density could go on like this below 0
        (lambda x: np.log(x**2 * (1 - x) ** 4), stats.uniform(), 3 / 8),
        (np.cos, stats.uniform(-np.pi, 2 * np.pi), 0),
        (refuses_negatives, stats.expon(0, 2), 1),
        (stats.norm(5, 1).logpdf, stats.expon(0, 5), 5),
        (stats.norm(0.5, 0.01).logpdf, stats.uniform(), 0.5),
        (log_bell, stats.uniform([-5, -5], [10, 10]), 0),
        (lambda k: np.log([0.2, 0.3, 0.5])[k], stats.randint(0, 3), 1.3),
        (lambda k: k * np.log(3) - special.gammaln(k + 1), stats.nbinom(2, 0.4), 3),
        (lambda x: np.log(x[:, 0]), stats.dirichlet([1, 1, 1]), 0.5),
        (np.cos, stats.vonmises(0.5), 0),
    ],
)
def test_a_target_that_the_proposal_covers_does_not(logpdf, proposal, exact):
    e = mc.self_normalized(first, logpdf, proposal, 2e4, rng=1)
    assert e.reliable and agrees(e, exact)
