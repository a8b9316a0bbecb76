"""Measure how an integrand behaves at the boundary of the unit cube, by stepping ever closer.

A *place* is a face, an edge or a corner. The mass within a distance t of it goes as t^β. On a face,
β is 1 if g is bounded and 1 - α if g grows like t^(-α). Floats cannot come arbitrarily close, and
the same power says how much mass lies beyond their reach.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.integration.integrand import Integrand, log_mean

STEPS = 2.0 ** -np.array([12, 18, 24, 30, 36, 42, 50, 96, 160, 240, 320])
LOW, HIGH = 0, 1  # the two ends of an axis; -1 stands for neither
MOST_AXES, MOST_PATHS = 64, 8


@dataclass(frozen=True)
class Place:
    """What the steps towards one place found."""

    axes: NDArray[np.intp]  # one for a face, two for an edge, and so on
    ends: NDArray[np.intp]  # LOW or HIGH, for each of them
    beta: float
    singular: bool  # whether |g| grew on the way
    unreached: Array  # for each integral, the log of its mass beyond the last step


def survey(g: Integrand, run: Run, budget: int) -> tuple[list[Place], Array]:
    """Return the places, and how near a point may come to each end of each axis: (dim, 2)."""
    ends = _places(g.dim, budget // len(STEPS))
    if len(ends) == 0:
        return [], np.full((g.dim, 2), STEPS[0])
    # Several paths lead to each place, in case g is 0 along some.
    paths = min(budget // (len(ends) * len(STEPS)), MOST_PATHS if g.dim > 1 else 1)
    starts, g = run.pilot(0).random((paths, g.dim)), g.lenient()
    nearest, sizes = np.zeros((g.dim, 2)), []
    for faces, group in [(True, ends[: 2 * g.dim]), (False, ends[2 * g.dim :])]:
        found = _log_sizes(g, run, starts, group, nearest, faces)
        for place, logs in zip(group, found, strict=True):
            at = np.flatnonzero(place >= 0)
            nearest[at, place[at]] = nearest[at, place[at]].clip(min=_last_step(logs, faces))
        sizes += found
    return [_place(*pair, nearest) for pair in zip(ends, sizes, strict=True)], nearest


def unreached(places: list[Place]) -> Array:
    """Return the log of each integral's mass beyond the last steps towards these places."""
    # A few paths seldom meet the singularities of the other faces, each worth a factor of 1/β.
    faces = [place for place in places if place.singular and len(place.axes) == 1]
    logs = [
        place.unreached - sum(math.log(min(f.beta, 1)) for f in faces if f.axes not in place.axes)
        for place in places
    ]
    return np.asarray(np.logaddexp.reduce(np.broadcast_arrays(*logs)))


def _places(dim: int, most: int) -> NDArray[np.intp]:
    # The faces come first. Then every other place, or just two corners if those are too many.
    if dim > MOST_AXES or 2 * dim + 2 > most:
        return np.empty((0, dim), dtype=np.intp)
    faces = [np.where(np.arange(dim) == j, end, -1) for j in range(dim) for end in (LOW, HIGH)]
    others = product([-1, LOW, HIGH], repeat=dim) if 3**dim <= most else [[LOW] * dim, [HIGH] * dim]
    return np.array(faces + [np.array(p) for p in others if sum(end >= 0 for end in p) > 1])


def _log_sizes(
    g: Integrand, run: Run, starts: Array, places: NDArray[np.intp], nearest: Array, faces: bool
) -> list[Array]:
    """Return log |g| for each place, in shape (integrals, steps). It is NaN where g fails."""
    if len(places) == 0:
        return []

    def points(steps: Array) -> Array:
        # The paths into a corner keep off its diagonal, where g might be singular all along.
        t, ends = steps[:, None, None] * (1 if faces else 1 + starts), places[:, None, None]
        low, high = np.maximum(t, nearest[:, LOW]), 1 - np.maximum(t, nearest[:, HIGH])
        return np.where(ends == LOW, low, np.where(ends == HIGH, high, starts)).reshape(-1, g.dim)

    u = points(STEPS)
    # Once x has been rounded onto the boundary, a smaller step no longer moves it.
    moves = _differ(g, u, points(STEPS / 2 if faces else STEPS * 4))
    run.spend(int(moves.sum()))
    found = g.log_sizes(u[moves]) if moves.any() else np.empty((1, 0))
    logs = np.full((len(found), len(u)), np.nan)
    logs[:, moves] = found
    shape = (len(found), len(places), len(STEPS), len(starts))
    return list(log_mean(logs.reshape(shape), axis=3).swapaxes(0, 1))


def _differ(g: Integrand, u: Array, v: Array) -> NDArray[np.bool_]:
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        u, v = (g.domain.place(w.copy(), g.scale)[0].reshape(len(w), -1) for w in (u, v))
    return np.asarray((u != v).any(axis=1))


def _last_step(logs: Array, face: bool) -> float:
    """Return the smallest step at which g can be trusted."""
    works = max(int(np.cumprod(~np.isnan(logs).any(axis=0)).sum()), 1)
    masses = (logs + np.log(STEPS))[:, :works]
    seen = np.isfinite(masses)
    if face and seen.any():
        # A formula such as (1 - cos x)/x² turns to noise or to 0 near x = 0. Stop before it does.
        least = np.where(seen, masses, np.inf).argmin(axis=1)
        noisy = (seen & (np.arange(works) > least[:, None])).any(axis=1)
        works = 1 + (least[noisy].min() if noisy.any() else least.max())
    return float(STEPS[works - 1])


def _place(ends: NDArray[np.intp], logs: Array, nearest: Array) -> Place:
    at = np.flatnonzero(ends >= 0)
    last = int((nearest[at, ends[at]].max() <= STEPS).sum()) - 1
    logs = np.where(np.isnan(logs), np.inf, logs)  # a place that g fails at cannot be left out
    before = max(last - 1, 0)
    with np.errstate(invalid="ignore"):  # with one step, or where g is 0, take g to be bounded
        alphas = (logs[:, last] - logs[:, before]) / math.log(STEPS[before] / STEPS[last])
    singular = bool((logs[:, last] > logs[:, 0] + math.log(2)).any())
    betas = np.maximum(len(at) - np.where(np.isfinite(alphas), alphas, 0), 1e-3)
    unreached = logs[:, last] + len(at) * math.log(STEPS[last]) - np.log(betas)
    return Place(at, ends[at], float(betas.min()), singular, unreached)
