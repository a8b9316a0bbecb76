"""Let a pilot choose the method. Its points play no part in the estimate, so it adds no bias."""

import math
from typing import Any

import numpy as np

from mclib.estimation.runner import Run
from mclib.inputs.terms import Terms
from mclib.integration.adaptive import learn_axis_map
from mclib.integration.integrand import Integrand
from mclib.integration.lattice import lattice, lattice_trials
from mclib.integration.lattice_points import LARGEST_LATTICE, lattice_points
from mclib.integration.mixture_map import MixtureMap
from mclib.integration.mixture_pilot import learn_mixture
from mclib.integration.sobol import power_of_two, sobol
from mclib.integration.trial import LEAST_N, SETTLED, Plan, Trial, best, replicates, try_out

FEW = 3  # in so few dimensions a lattice can resolve a smooth peak of any shape
SNUG = 0.03  # a mixture with less misfit than this leaves nothing for a map of the axes to gain


def auto(g: Integrand, run: Run) -> Any:
    """Try each method on a few points, and spend the rest on the one that promises most."""
    if run.left < LEAST_N:
        run.chosen = "sobol"
        return sobol(g, run)
    plan = best(_trials(g, run))
    run.chosen = plan.method
    if plan.method == "lattice":
        return lattice(g, run, plan)
    return sobol(g, run, replicates(run), plan.map)


def _trials(g: Integrand, run: Run) -> list[Trial]:
    trials = [try_out(Plan("sobol"), g, run), *lattice_trials(g, run)]
    if (least := min(trial.forecast for trial in trials)) <= SETTLED:
        return trials
    # A lattice that is far ahead of Sobol points has resolved any peaks already.
    if least > trials[0].forecast / 300 and (proposal := learn_mixture(g, run)) is not None:
        trials.append(try_out(Plan("mixture", proposal), g, run))
        snug = proposal.misfit < SNUG
        full = _full_lattice(g, run, proposal) if snug or g.dim <= FEW else []
        trials += full
        if snug or (full and best(trials) is full[0].plan):
            return trials
    if (axis_map := learn_axis_map(g, run)) is not None:
        trials.append(try_out(Plan("adaptive", axis_map), g, run))
    return trials


def _full_lattice(g: Integrand, run: Run, proposal: MixtureMap) -> list[Trial]:
    """Try two lattices of full size, if their points are about as close as the peaks are wide.

    On smooth peaks the error of a lattice then falls so suddenly that no small trial foresees it.
    """
    size = min(power_of_two(run.left // 6), LARGEST_LATTICE)
    log_widths = np.log(proposal.normals.factors.diagonal(axis1=1, axis2=2)).mean(axis=1)
    if run.has_tolerance or log_widths.min() + math.log(size) / g.dim < math.log(0.7):
        return []

    def mean(rng: np.random.Generator) -> Terms:
        points = lattice_points(rng, size, g.dim, g.batch, smooth=True)
        return Terms.join([g(u).mean() for u in points]).mean()

    pair = Terms.join([mean(run.pilot(size)) for _ in range(2)])
    a, b = pair.values.T
    error = float(np.max(np.abs(a - b) / (np.abs(a) + np.abs(b) + 1e-300)))
    plan = Plan("lattice", smooth=True, snug=proposal.misfit < SNUG)
    return [Trial(plan, pair.log_mass(), error, 10 * error)]  # two can agree by luck
