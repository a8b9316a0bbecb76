"""Randomly shifted lattices, through a map that makes the integrand periodic.

On a smooth periodic integrand a lattice converges very fast. Flattening the ends of each axis makes
any smooth integrand periodic, and flattening them further also removes a singularity there. But
the Jacobian adds variance on every axis, so a pilot tries both gentle maps and strong ones.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mclib.estimation.guards import lattice_jump
from mclib.estimation.replicates import average_replicates
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Terms
from mclib.integration.edges import Place, survey
from mclib.integration.integrand import Integrand
from mclib.integration.lattice_points import LARGEST_LATTICE, lattice_points
from mclib.integration.periodising import Beta, on_each_axis, tent
from mclib.integration.sobol import power_of_two
from mclib.integration.trial import LEAST_N, Plan, Trial, best, planned_points, try_out

REPLICATES = 4  # at least. A lattice gains so much from its size that a few large ones are best.
MOST_AXES = {3: 8, 5: 5}  # each order of flatness, and the most axes on which it can pay
STEEPEST = 100  # the highest power of u


def lattice(g: Integrand, run: Run, plan: Plan | None = None) -> Any:
    """Average g over independently shifted lattices. A pilot chooses the map, if no plan has."""
    if plan is None:
        plan = Plan("lattice", tent) if run.left < LEAST_N else best(lattice_trials(g, run))

    def design(rng: np.random.Generator, size: int) -> Iterator[tuple[Array, Terms]]:
        return ((u, g.through(plan.map, u)) for u in lattice_points(rng, size, g.dim, g.batch))

    def split(budget: int) -> int:
        # A run that stops when its error bar is small needs a steadier one.
        return min(power_of_two(budget // (REPLICATES + run.has_tolerance)), LARGEST_LATTICE)

    return average_replicates(design, split, run, find_jump=lattice_jump, unreached=plan.unreached)


def lattice_trials(g: Integrand, run: Run) -> list[Trial]:
    """Try no map, the tent, and then maps that flatten the singular axes or all of them."""
    trials = [try_out(Plan("lattice", map), g, run) for map in (None, tent)]
    places, nearest = survey(g, run, min(planned_points(run) // 32, 2**11) + 64)
    if not places:
        return trials
    singular = np.any([(place.ends >= 0) & place.singular for place in places], axis=0)
    choices = [(np.full(g.dim, True), order) for order, most in MOST_AXES.items() if g.dim <= most]
    if singular.any() and not (choices and singular.all()):
        choices.insert(0, (singular, 3))
    return trials + [try_out(_flattened(*choice, places, nearest), g, run) for choice in choices]


def _flattened(axes: Any, order: int, places: list[Place], nearest: Array) -> Plan:
    """Return a plan whose terms vanish like u^(order - 1) at the ends of the chosen `axes`."""
    places = [place for place in places if axes[place.ends >= 0].all()]
    powers = np.full((len(axes), 2), order)
    for place in places:
        # With x = u^p on c axes, the mass t^β near a place gives terms of size u^(pβ - c).
        at = np.flatnonzero(place.ends >= 0)
        p = min(math.ceil((order - 1 + len(at)) / place.beta - 0.2), STEEPEST)
        powers[at, place.ends[at]] = powers[at, place.ends[at]].clip(min=p)
    maps = [Beta(*map(int, powers[j]), *nearest[j]) if axes[j] else tent for j in range(len(axes))]
    unreached = np.logaddexp.reduce(np.broadcast_arrays(*(place.unreached for place in places)))
    return Plan("lattice", on_each_axis(maps), unreached)
