"""What the spread of the replicates' means can miss, and when it cannot be trusted at all.

Even points put almost the same number on each side of a step, so replicates can all agree and
all be wrong. `allowance` widens the error bar for that, and `doubts` gives the warnings.
They see the `total` of all the terms of one integral, and its `parts`, one for each replicate.
"""

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from mclib.estimation.diagnostics import diagnose, heaviest_tail
from mclib.estimation.moments import Moments
from mclib.estimation.summary import Summary, dominant
from mclib.inputs.arguments import Array

# Replicates are Sobol sets or strata, the same through a learned map, or lattices.
Kind: TypeAlias = Literal["even", "mapped", "lattice"]

SURVEYED = 2**12  # points of a replicate in which steps are looked for
TAIL, FAR_END = 100, 40  # terms, from which to read a tail's shape, and whether it has an end
CEILING = -0.1  # a tail whose shape is below this has an end
DIGITS = 2.0**-48  # a formula and its constants may be off by a few units in the last place
ROW = 4  # so many points of a lattice can lie equally near a slanting singularity
RESOLVED = 100  # even points have resolved a peak if they beat independent ones this many times
TRIFLE = 1e-4  # the share of an integral that an error bar may cover by extrapolation
STRETCH, BEARABLE = 8, 0.6  # by trial, this stretch makes intervals cover up to this shape


def largest_jump(u: Array, terms: Array) -> float:
    """Return the largest step in the terms along any axis, given their points `u`."""
    if u.shape[1] == 1:
        return float(np.abs(np.diff(terms[np.argsort(u[:, 0])])).max(initial=0))
    # Only a step across an axis lines up with the points. Cut each axis into slabs, average the
    # other coordinates away within each, and compare the two on either side of a slab.
    u, terms = u[:SURVEYED], terms[:SURVEYED] - terms[0]
    slabs, dim = 1 << (len(u).bit_length() // 2), u.shape[1]
    index = ((u.T * slabs).astype(np.intp).clip(max=slabs - 1) + slabs * np.c_[:dim]).ravel()
    counts = np.bincount(index, minlength=dim * slabs).reshape(dim, slabs)
    sums = np.bincount(index, np.tile(terms, dim), dim * slabs).reshape(dim, slabs)
    means, filled = sums / counts.clip(min=1), counts > 0
    steps = np.abs(means[:, 2:] - means[:, :-2])
    return float(steps.max(initial=0, where=filled[:, 2:] & filled[:, :-2]))


def lattice_jump(u: Array, terms: Array) -> float:
    """Return a bound on the largest step along any axis, given a lattice's points `u` in order."""
    m = len(terms)
    if m < 16:
        return float(np.ptp(terms))
    # A step of height H gives the wave of frequency h along its axis a size of H/(2πh). The rest
    # of the integrand adds to that, so take the lower of two readings: far out, and further in.
    sizes = np.abs(np.fft.rfft((terms - terms[0]) / m))
    h = np.arange(math.isqrt(m) // 2, math.isqrt(m))
    index = np.rint((u[1] - u[0]) * m).astype(np.int64)[:, None] * h % m
    along_axes = np.median(2 * np.pi * h * sizes[np.minimum(index, m - index)], axis=1)
    return float(min(2 * m * float(np.median(sizes)), along_axes.max()))


def background_jump(u: Array, terms: Array) -> float:
    """Do as `lattice_jump` does for smooth peaks, whose own waves would pass for a large step."""
    # Replicates agree on a step only if it is equally high all across the cube, so it must lie in
    # the background.
    return min(lattice_jump(u, terms), float(np.quantile(np.abs(terms), 0.9)))


def allowance(total: Summary, parts: Sequence[Moments], jump: float, kind: Kind) -> float:
    """Return how far one point could move the mean, by crossing a step or entering the tail."""
    step = jump or _hidden_step(total, parts)
    together = ROW if kind == "lattice" else 1
    return max(step, _reach(total, parts, together) * _stretch(total, together)) / total.moments.n


def rounding(total: Summary) -> float:
    """Return the error that floats leave, which is the same in every replicate and so unseen."""
    return max(total.moments.rounding, DIGITS * total.moments.spread)


def doubts(total: Summary, parts: Sequence[Moments], kind: Kind) -> tuple[str, ...]:
    """Return the reasons not to trust the error bar."""
    m = total.moments
    if not dominant(m):
        return diagnose(total, math.inf)
    if kind == "lattice":
        # Its points come in rows, and a row along a singularity repeats one term, which passes
        # for the end of a tail. So only a peak that the points have resolved is harmless.
        resolved = _scatter(total, parts) < m.stderr / RESOLVED
        return diagnose(total, math.inf if resolved else BEARABLE)
    harmless = (kind == "mapped" and _tail_is_the_maps(m)) or _tail_has_an_end(total)
    return diagnose(total, math.inf if harmless else BEARABLE)


def out_of_reach(total: Summary, parts: Sequence[Moments], lost: float) -> tuple[str, ...]:
    """Return a reason for doubt if the mass that no point can reach is more than a trifle."""
    size = math.hypot(total.moments.mean, total.moments.spread)
    if lost <= max(TRIFLE * size, _scatter(total, parts)):
        return ()
    return (
        "Out of reach: part of the integral lies too near the boundary, or too far out, for floats "
        "to get there. The error bar holds a rough guess at it, and the integral may even diverge. "
        "Floats are finest near 0, so put the singularity at a limit of 0, or integrate a long "
        "tail over 1/x.",
    )


def may_be_lucky(total: Summary) -> bool:
    """Return whether a tolerance must be met twice in a row before the run may stop.

    In a long tail, the first error bar to be small enough is often one that missed the tail.
    """
    return dominant(total.moments)


def _hidden_step(total: Summary, parts: Sequence[Moments]) -> float:
    # Replicates that tie, on terms that take few values, have met a step that no axis showed.
    m = total.moments
    gaps = np.diff(np.sort([part.above(m) for part in parts]))
    tied = gaps.min(initial=math.inf) <= 1e-9 * (m.high - m.low) / m.n
    return m.high - m.low if tied and (np.diff(total.extremes) == 0).mean() > 0.5 else 0.0


def _reach(total: Summary, parts: Sequence[Moments], together: int) -> float:
    # One more point could go as far again into the tail as the replicates' farthest terms differ.
    # But if their means agree better than that, the tail is not what makes the error.
    m = total.moments
    farthest = [part.high if m.high - m.mean > m.mean - m.low else part.low for part in parts]
    return min(together * (max(farthest) - min(farthest)), m.n * _scatter(total, parts))


def _scatter(total: Summary, parts: Sequence[Moments]) -> float:
    return Moments.of([part.above(total.moments) for part in parts]).stderr


def _stretch(total: Summary, together: int) -> float:
    # In a power-law tail, most replicates fall short together and agree with each other, while
    # a rare one makes up the mean. The heavier the tail, the more lies beyond what was reached.
    return 1 + STRETCH * min(max(heaviest_tail(total, TAIL * together), 0), 1)


def _tail_has_an_end(total: Summary) -> bool:
    # Every replicate samples the body of a tail evenly. Only its far end can do harm.
    return -math.inf < heaviest_tail(total, FAR_END) < CEILING


def _tail_is_the_maps(m: Moments) -> bool:
    # A good map leaves most terms almost equal. Beside them, a dip where f falls to 0 or changes
    # sign passes for a heavy tail, and so does a logarithm. All stay near the mean in size.
    return 0.3 * abs(m.mean) < max(m.high - m.mean, m.mean - m.low) < 40 * abs(m.mean)
