"""Try a way to integrate on a few points, and forecast its error on many.

One set of even points shows its own error. Each Fourier coefficient of its terms is a sum of the
integrand's waves that the set cannot tell apart. The error of the mean is one more such sum, so it
is about as large as a typical coefficient. For Sobol points the waves are square: Walsh functions.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array
from mclib.integration.integrand import Integrand, Map
from mclib.integration.lattice_points import LARGEST_LATTICE, lattice_points
from mclib.integration.mixture_map import SLOTS
from mclib.integration.sobol import REPLICATES, power_of_two
from mclib.integration.sobol_points import sobol_points

LEAST_N = 2**9  # a smaller budget cannot spare the points for trials
SETTLED = 1e-12  # forecasts cannot tell relative errors below this apart


@dataclass(frozen=True)
class Plan:
    """A way to integrate: the `method` that supplies the points, and a `map` to send them through.

    `unreached` is the log of the mass that the map leaves out, for each integral. `smooth` asks
    for a lattice that is built for smooth peaks, and `snug` says that normals fit them closely.
    """

    method: str
    map: Map | None = None
    unreached: Array | None = None
    smooth: bool = False
    snug: bool = False


@dataclass(frozen=True)
class Trial:
    """What one set of points showed about a plan. Errors are those of the worst integral."""

    plan: Plan
    log_mass: Array  # its estimate of each log ∫|g|
    error: float  # its own error, as a share of that mass
    forecast: float  # and the error of a replicate that has an eighth of the budget


def best(trials: list[Trial]) -> Plan:
    """Return the plan with the least forecast. Of equal ones, the last."""

    def has_lost_a_peak(trial: Trial) -> bool:
        # A map that misses a peak is precise and wrong. It finds clearly less mass than another.
        margins = (0.03 + 10 * (trial.error + other.error) for other in trials)
        pairs = zip(trials, margins, strict=True)
        return any((other.log_mass > trial.log_mass + margin).any() for other, margin in pairs)

    return min(reversed(trials), key=lambda trial: (has_lost_a_peak(trial), trial.forecast)).plan


def planned_points(run: Run) -> int:
    """Return how many points to plan for. With a tolerance, n is only a cap."""
    return min(run.n, 2**16) if run.has_tolerance else run.n


def replicates(run: Run, few: int = 5) -> int:
    """Return the least number of replicates to make, once the trials are over."""
    return REPLICATES if run.has_tolerance else few  # stopping needs a steadier error bar


def trial_size(g: Integrand, run: Run) -> int:
    """Return how many points one trial has."""
    n = planned_points(run)
    return min(power_of_two(max(n // 64, min(n // 32, 1024), 32)), g.batch, 2**15)


def try_out(plan: Plan, g: Integrand, run: Run) -> Trial:
    """Send one set of points through the plan's map."""
    size = trial_size(g, run)
    points = lattice_points if plan.method == "lattice" else sobol_points
    [u] = points(run.pilot(size), size, g.dim, size)
    terms = g.through(plan.map, u)
    log_mass = terms.log_mass()
    if not (hit := log_mass > -np.inf).any():
        return Trial(plan, log_mass, 1, 1)
    y = terms.values[hit] / np.abs(terms.values[hit]).max(axis=1, keepdims=True)
    if (y == y[:, :1]).all():
        return Trial(plan, log_mass, 0, 0)
    y /= np.abs(y).mean(axis=1, keepdims=True)
    errors, forecasts = _errors(y, plan.method, planned_points(run) / 8)
    if plan.unreached is not None:
        lost = np.resize(plan.unreached, len(hit))[hit] - log_mass[hit]
        forecasts += np.exp(np.minimum(lost, 100))
    floor = SETTLED * min(float(y.std(axis=1).max()) * 100, 1)  # a constant offset costs nothing
    return Trial(plan, log_mass, float(errors.max()), max(float(forecasts.max()), floor))


def _errors(y: Array, method: str, full: float) -> tuple[Array, Array]:
    """Return the error of each row's mean, and the forecast for `full` points."""
    rows, size = y.shape
    # An eighth of the points is a set of the same kind, which shows how fast the error falls.
    if method == "lattice":
        error, coarse = _fourier(y), _fourier(y[:, ::8])
    else:
        runs = min(SLOTS, size // 8) if method == "mixture" else 1
        error, coarse = _walsh(y), _walsh(y.reshape(rows, runs, 8, -1)[:, :, 0].reshape(rows, -1))
    rate = np.maximum(np.log(coarse / error) / math.log(8), 0.5)
    if method != "lattice":
        return error, error * (size / full) ** rate
    # A lattice is built to make the mean's sum the smallest. By trial, that doubles its lead.
    largest = min(full, LARGEST_LATTICE)
    return error, error * (size / largest) ** (2 * rate - 0.5) * math.sqrt(largest / full)


def _fourier(y: Array) -> Array:
    # The odd coefficients are left out, since a symmetric integrand can make them all 0.
    return _typical(np.fft.rfft(y)[:, ::2] / y.shape[1])


def _walsh(y: Array) -> Array:
    for _ in range(y.shape[1].bit_length() - 1):
        y = np.hstack([y[:, ::2] + y[:, 1::2], y[:, ::2] - y[:, 1::2]])
    return _typical(y / y.shape[1])


def _typical(coefficients: Any) -> Array:
    return np.asarray(np.median(np.abs(coefficients), axis=1) + 1e-20)
