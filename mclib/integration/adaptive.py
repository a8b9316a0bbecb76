"""Learn where the integrand lives, freeze what was learned, then estimate with Sobol points.

The training points choose the map and play no part in the estimate, which is therefore unbiased.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.estimation.moments import Moments
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Terms
from mclib.integration.axis_map import AxisMap
from mclib.integration.integrand import Integrand
from mclib.integration.sobol import power_of_two, sobol
from mclib.integration.sobol_points import sobol_points

ROUNDS = 8
SMALLEST_ROUND = 2**6
REPLICATES = 7  # at least; with the training they make eight equal parts
LANDMARKS = 64  # the points of each round that are kept, to test later maps on
WIN = 0.7  # a map must cut the error to this share, since the comparison is noisy
FITTED = 10  # a map fits what it has found if no term is this many times their mean
THINNED = 4  # a map neglects a place if it sends this many times fewer points there than no map


@dataclass(frozen=True)
class Round:
    """What one round of training found out about its map."""

    map: AxisMap
    scatter: float  # the relative error of a small Sobol set sent through the map
    fits: bool  # whether its terms were all of about one size
    mass: Terms  # its estimate of the integral of |g|
    x: Array  # the points with the largest terms,
    heights: Terms  # and |g| at each of them


def adaptive(g: Integrand, run: Run) -> Any:
    """Spend up to an eighth of the points on a map, and the rest on Sobol replicates through it."""
    if _round_size(g, run) < SMALLEST_ROUND:
        return sobol(g, run)
    return sobol(g, run, REPLICATES, learn_axis_map(g, run))


def learn_axis_map(g: Integrand, run: Run) -> AxisMap | None:
    """Return a map that does clearly better than none, if training finds one."""
    if (size := _round_size(g, run)) < SMALLEST_ROUND:
        return None
    frozen = _choose(list(_train(g, run.pilot(ROUNDS * size), size)), run.left)
    if frozen is not None and g.dim == 1:
        # On a line, Sobol points gain only from being crowded at a peak, and a quarter of them
        # do that nearly as well. The rest stay even, to find any spike that training missed.
        return frozen.diluted(0.75)
    return frozen


def _round_size(g: Integrand, run: Run) -> int:
    size = min(power_of_two(run.n // (8 * ROUNDS)), g.batch)
    return min(size, 2**11) if run.has_tolerance else size  # n is then only a cap


def _train(g: Integrand, rng: np.random.Generator, size: int) -> Iterator[Round]:
    current = AxisMap.identity(g.dim)
    for number, u in enumerate(sobol_points(rng, ROUNDS * size, g.dim, size), 1):
        x, jacobian = current(u)
        values = g(x)
        terms = values * jacobian
        sizes = np.abs(terms.values)
        mass = sizes.mean(axis=1, keepdims=True)
        if not (hit := mass[:, 0] > 0).any():
            continue
        # Several integrals share one map, and each has an equal say in it.
        weights = (sizes[hit] / mass[hit]).sum(axis=0)
        scatter = float(np.mean([_scatter(row) for row in terms.values[hit] / mass[hit]]))
        top = np.argpartition(weights, -LANDMARKS)[-LANDMARKS:]
        heights = values.with_values(np.abs(values.values[:, top]))
        fits = bool(weights.max() < FITTED * weights.mean())
        yield Round(current, scatter, fits, terms.with_values(mass), x[top], heights)
        if number < ROUNDS:  # a map that no round has tried is never used
            weights = tempered(weights)
            knots = int(np.clip(math.sqrt(effective_size(weights)) / 1.5, 2, 64))
            current = current.updated(u, weights, knots)


def _scatter(terms: Array) -> float:
    # Each sixteenth of a Sobol set is a Sobol set too, so their means show its error.
    return Moments.of(terms.reshape(16, -1).mean(axis=1)).spread


def tempered(weights: Array) -> Array:
    """Flatten weights that rest on a few lucky points, lest a fit collapse onto those."""
    weights = weights / weights.max()
    for _ in range(24):
        if effective_size(weights) >= 2 * math.sqrt(len(weights)):
            break
        weights = weights**0.75
    return weights


def effective_size(weights: Array) -> float:
    """Return how many equal weights these are worth."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _choose(rounds: list[Round], n: int) -> AxisMap | None:
    # The latest map that clearly beats no map, and starves no place where g was seen to be large.
    # A map that has lost one of two peaks would give a point there an enormous term.
    lost: list[Array] = []
    for candidate in reversed(rounds[1:]):
        if candidate.scatter >= WIN * rounds[0].scatter:
            continue
        place = _starved_place(candidate, rounds, n)
        if place is None and all(candidate.map.jacobian_at(x)[0] < THINNED for x in lost):
            return candidate.map
        if place is not None and candidate.fits:
            # This map has one whole peak, so the place is the foot of another. An earlier map
            # that neglects it is already on its way to the same loss.
            lost.append(place)
    return None


def _starved_place(candidate: Round, rounds: list[Round], n: int) -> Array | None:
    # The worst of the landmarks at which one point would add over 1% to the estimate, if any.
    x, heights = np.vstack([r.x for r in rounds]), Terms.join([r.heights for r in rounds])
    shares = heights * (candidate.map.jacobian_at(x) / n)
    excess = (shares - candidate.mass * 0.01).values.max(axis=0)
    return x[[excess.argmax()]] if excess.max() > 0 else None
