"""Check that a proposal's draws follow its density, since f/q is biased if they do not."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.distributions import Distribution
from mclib.inputs.values import point

# A count may be off by this many standard deviations, and then by this many draws more.
DEVIATIONS, SLACK = 7, 40

# The tests check these once and for all, so that a short run need not pay for it.
COMMON = {
    *("norm", "uniform", "expon", "gamma", "beta", "t", "cauchy", "laplace", "lognorm"),
    *("poisson", "binom", "geom", "randint", "Normal", "StandardNormal", "Uniform"),
}

SCIPY_IS_WRONG = (
    "SciPy's methods disagree for these parameters. Use another distribution, or leave out loc "
    "and scale, and shift and scale x inside your function."
)


def trial_size(q: Distribution) -> int:
    """Return how many draws to check, or 0 if there is no need."""
    is_multivariate = q.family and q.support is None
    # With allow_singular, SciPy's density drops a narrow direction in which it still draws.
    if q.family in COMMON or (is_multivariate and not getattr(q.source, "allow_singular", False)):
        return 0
    return 1024 if q.from_scipy else 8192  # SciPy may have to solve an equation for each draw


def check_agreement(q: Distribution, x: Array, rng: np.random.Generator) -> None:
    """Raise an error if the draws `x` are beyond doubt not from the density of `q`."""
    with np.errstate(all="ignore"):
        if q.discrete or x.dtype.kind in "biu":
            fault = _frequencies_differ(q, x)
        elif q.axes or x[0].size == 1:
            x = np.sort(x.astype(float), axis=0)
            fault = _areas_differ(q, x) or _tail_is_never_drawn(q, x) or _cdf_is_left(q, x)
        else:
            fault = _overlaps_differ(q, x, rng) if x.ndim == 2 else ""
    if fault:
        fix = "Check that both use the same parameters, and that the density is normalised."
        fix = SCIPY_IS_WRONG if q.family else fix
        raise ValueError(f"{q.name} does not draw from its own density: {fault}. {fix}")


def _too_far(observed: Array, expected: Array, m: int, slack: Any = SLACK) -> Any:
    """Return where a share of m draws is too far from its probability to be chance."""
    deviation = np.sqrt(observed * (1 - observed) / m)
    return np.abs(observed - expected) > DEVIATIONS * deviation + slack / m


def _probe(log_density: Callable[[Array], Array], x: Array) -> Array:
    """Return the log density at points that were not drawn, where a formula may fail."""
    try:
        logs = log_density(x)
    except Exception:
        return np.full(len(x), np.nan)  # no comparison holds, so nothing is concluded
    return np.where(np.isnan(logs), -np.inf, logs)


def _frequencies_differ(q: Distribution, x: Array) -> str:
    """Half of the draws choose some values. The rest must hit them as often as the pmf says."""
    m = len(x) // 2
    _, first, index = np.unique(x, axis=0, return_index=True, return_inverse=True)
    chosen = first < m
    observed = np.bincount(index.ravel()[m:], minlength=len(first))[chosen] / m
    expected = np.exp(q.log_density(x[first[chosen]]))
    if (far := _too_far(observed, expected, m)).any():
        i = far.argmax()
        return _shares(observed[i], f"are {point(x[first[chosen][i]])}", expected[i])
    observed, expected = np.minimum(observed.cumsum(), 1), expected.cumsum()
    if (far := _too_far(observed, expected, m)).any():
        i = np.argmax(far * np.abs(observed - expected))
        return _shares(observed[i], f"take the {i + 1} lowest values that it drew", expected[i])
    return ""


def _areas_differ(q: Distribution, x: Array) -> str:
    """The area under the density from the lowest of m sorted draws to the kth must be near k/m."""
    m, width = len(x), np.diff(x, axis=0)
    at_draws = q.log_densities(x).reshape(x.shape)
    between = _probe(q.log_densities, x[:-1] + 0.382 * width)  # off centre, for regular patterns
    if between.size != width.size:
        return ""
    logs = np.array([at_draws[:-1], between.reshape(width.shape), at_draws[1:]])
    area = np.exp(logs + np.log(width)).mean(axis=0)
    # Three values do not give the area across a gap, a pole or a repeated draw. Such a step
    # gets the area that it should have, and widens the margin.
    smooth = (np.ptp(logs, axis=0) < 0.7) & (width > 0) & (area <= 50 * np.median(area, axis=0))
    expected = np.where(smooth, area, 1 / m).cumsum(axis=0)
    observed = np.ones_like(area).cumsum(axis=0) / m
    far = _too_far(observed, expected, m, SLACK + 3 * (~smooth).cumsum(axis=0))
    if not far.any():
        return ""
    k, *axis = np.unravel_index(np.argmax(far * np.abs(observed - expected)), far.shape)
    where = f"lie between {x[0, *axis]:.4g} and {x[k + 1, *axis]:.4g}"
    return _shares(observed[k, *axis], where, expected[k, *axis])


def _tail_is_never_drawn(q: Distribution, x: Array) -> str:
    """Within the support that it declares, little area may lie beyond the extreme draws.

    SciPy draws from a density whose area is above 1 by stopping where the area reaches 1.
    """
    if q.support is None or q.family or q.axes:
        return ""
    for end, side, word in ((x[0], -1, "below"), (x[-1], 1, "above")):
        steps = end + side * (x[-1] - x[0]) * np.geomspace(1e-4, 1e4, 200)
        edges = np.clip(steps, q.support[0], q.support[1])
        logs = _probe(q.log_density, edges)
        area = np.exp(np.minimum(logs[:-1], logs[1:])) * np.abs(np.diff(edges))
        dies_away = area[-1] < 1e-3 * area.sum()  # or else the formula is not meant to hold here
        if dies_away and area.sum() > SLACK / len(x):
            return _shares(0, f"lie {word} {end:.4g}", area.sum())
    return ""


def _cdf_is_left(q: Distribution, x: Array) -> str:
    """A periodic density fits any period, so only SciPy's CDF says which one is meant."""
    if not q.family or q.support is None:
        return ""
    ends = x[[0, -1]]
    cdf = np.asarray(q.source.cdf(ends))
    outside = np.abs(cdf - 0.5) > 0.5 + 1e-6
    if not outside.any():
        return ""
    return f"it drew x = {ends[outside][0]:.4g}, where its CDF is {cdf[outside][0]:.3g}"


def _overlaps_differ(q: Distribution, x: Array, rng: np.random.Generator) -> str:
    """For any density g, the mean of g/(g + q) under q is the mean of q/(g + q) under g.

    Both are the integral of gq/(g + q). Here g is a normal density, fitted to half of the draws.
    """
    m, d = len(x) // 2, x.shape[1]
    pilot, x = x[:m], x[m:]
    centre, unit = pilot.mean(axis=0), np.ptp(pilot, axis=0)
    z = (pilot - centre) / unit
    if d > 100 or not _fills_space(z):
        return ""
    far_away = centre + 1e3 * unit * np.vstack([z[:64], -z[:64]])
    if not _probe(q.log_density, far_away).max() < np.median(q.log_density(x[:64])) - 5:
        return ""  # a formula that is meant only for the points that are drawn
    root = np.linalg.cholesky(np.cov(z.T))
    y = centre + unit * (rng.standard_normal((m, d)) @ root.T)
    log_peak = -np.log(math.sqrt(2 * math.pi) * unit * root.diagonal()).sum()

    def terms(points: Array, sign: int) -> Array:
        squares = (np.linalg.solve(root, ((points - centre) / unit).T) ** 2).sum(axis=0)
        odds = _probe(q.log_density, points) - (log_peak - squares / 2)  # log(q/g)
        inside = ((points >= pilot.min(axis=0)) & (points <= pilot.max(axis=0))).all(axis=1)
        # The identity also holds over any part of space.
        regions = inside & np.array([inside, odds > 0, odds <= 0])
        return np.asarray(regions / (1 + np.exp(sign * odds)))

    a, b = terms(x, 1), terms(y, -1)
    margin = DEVIATIONS * np.sqrt((a.var(axis=1) + b.var(axis=1)) / m) + SLACK / m
    if b.any() and (np.abs(a.mean(axis=1) - b.mean(axis=1)) > margin).any():
        return f"{2 * m:,} of its draws do not fit it (it must be 0 wherever none can fall)"
    return ""


def _fills_space(z: Array) -> bool:
    """Return False for points on a plane, a sphere or a grid, where a density is not per volume."""
    repeats = (np.diff(np.sort(z, axis=0), axis=0) == 0).mean(axis=0)
    if not np.isfinite(z).all() or repeats.max() > 0.01:
        return False
    return bool(np.linalg.eigvalsh(np.corrcoef(np.hstack([z, z**2]).T))[0] > 1e-9)


def _shares(observed: float, where: str, expected: float) -> str:
    return f"{observed:.1%} of its draws {where}, but its density gives that {expected:.1%}"
