"""Randomly shifted lattices, through a map that makes the integrand periodic.

On a smooth periodic integrand a lattice converges very fast. Flattening the ends of each axis makes
any smooth integrand periodic, and flattening them further also removes a singularity there. But
the Jacobian adds variance on every axis, so a pilot tries both gentle maps and strong ones.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mclib.estimation.guards import background_jump, lattice_jump
from mclib.estimation.replicates import average_replicates
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Terms
from mclib.integration.edges import Place, survey, unreached
from mclib.integration.integrand import Integrand
from mclib.integration.lattice_points import LARGEST_LATTICE, lattice_points
from mclib.integration.periodising import Beta, on_each_axis, tent
from mclib.integration.sobol import power_of_two
from mclib.integration.trial import LEAST_N, Plan, Trial, best, planned_points, replicates, try_out

LARGE = 4  # replicates, at least. A lattice gains so much from its size that few are best.
MOST_AXES = {3: 8, 5: 5}  # each order of flatness, and the most axes on which it can pay
STEEP = 0.75  # a singularity is steep if its β is below this share of a bounded integrand's
STEEPEST = 100  # the highest power of u


def lattice(g: Integrand, run: Run, plan: Plan | None = None) -> Any:
    """Average g over independently shifted lattices. A pilot chooses the map, if no plan has."""
    if plan is None:
        plan = Plan("lattice", tent) if run.left < LEAST_N else best(lattice_trials(g, run))

    def design(rng: np.random.Generator, size: int) -> Iterator[tuple[Array, Terms]]:
        points = lattice_points(rng, size, g.dim, g.batch, plan.smooth)
        return ((u, g.through(plan.map, u)) for u in points)

    def split(budget: int) -> int:
        return min(power_of_two(budget // replicates(run, LARGE)), LARGEST_LATTICE)

    jump = background_jump if plan.snug else lattice_jump
    return average_replicates(
        design, split, run, kind="lattice", unreached=plan.unreached, find_jump=jump
    )


def lattice_trials(g: Integrand, run: Run) -> list[Trial]:
    """Try no map, the tent, and then maps that flatten the singular axes or all of them."""
    gentle = [try_out(Plan("lattice", map), g, run) for map in (None, tent)]
    places, nearest = survey(g, run, min(planned_points(run) // 32, 2**11) + 64)
    if not places:
        return gentle
    # A singular face makes its corners singular too, but only its own axis needs flattening.
    worst = [p for p in places if p.singular and len(p.axes) == 1] or [
        p for p in places if p.singular
    ]
    singular = np.isin(np.arange(g.dim), [axis for place in worst for axis in place.axes])
    choices = [(np.full(g.dim, True), order) for order, most in MOST_AXES.items() if g.dim <= most]
    if singular.any() and not (choices and singular.all()):
        choices.insert(0, (singular, 3))
    flat = [try_out(_flattened(*choice, places, nearest), g, run) for choice in choices]
    if not any(place.beta < STEEP * len(place.axes) for place in worst):
        return gentle + flat
    # Anything else misses the mass near a steep singularity, and a small trial does not show that.
    return [replace(trial, forecast=trial.forecast / 10) for trial in flat]


def _flattened(axes: Any, order: int, places: list[Place], nearest: Array) -> Plan:
    """Return a plan whose terms vanish like u^(order - 1) at the ends of the chosen `axes`."""
    places = [place for place in places if axes[place.axes].all()]
    powers = np.full((len(axes), 2), order)
    for place in places:
        # With x = u^p on c axes, the mass t^β near a place gives terms of size u^(pβ - c).
        p = min(math.ceil((order - 1 + len(place.axes)) / place.beta - 0.2), STEEPEST)
        powers[place.axes, place.ends] = powers[place.axes, place.ends].clip(min=p)
    maps = [Beta(*map(int, powers[j]), *nearest[j]) if axes[j] else tent for j in range(len(axes))]
    return Plan("lattice", on_each_axis(maps), unreached(places))
