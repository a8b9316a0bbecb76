"""What the spread of the replicates' means can miss, and when it cannot be trusted at all.

Even points put almost the same number on each side of a step, so replicates can all agree and
all be wrong. `allowance` widens the error bar for that, and `doubts` gives the warnings.
Each takes the `total` of all the terms of one integral, and its `parts`, one for each replicate.
"""

import math
from collections.abc import Sequence

import numpy as np

from mclib.estimation.diagnostics import diagnose, heaviest_tail, is_flat
from mclib.estimation.moments import Moments
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array

FAR_END = 40  # terms
SURVEYED = 2**12  # points of a replicate in which steps are looked for
CEILING = -0.1  # a tail whose shape is below this has an end
SKEWED = 0.25  # a tail this heavy, where one term drives the error, defeats Student's t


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


def allowance(total: Summary, parts: Sequence[Moments], jump: float) -> float:
    """Return how far one point could move the mean, by crossing a step or entering the tail."""
    m, farthest = total.moments, _farthest_terms(total, parts)
    step = jump or _hidden_step(total, parts)
    reach = min((farthest.high - farthest.low) / m.n, _scatter(total, parts))
    return max(step / m.n, reach)


def doubts(total: Summary, parts: Sequence[Moments], mapped: bool) -> tuple[str, ...]:
    """Return the reasons not to trust the error bar. `mapped` terms came through a learned map."""
    bounded = _tail_has_an_end(total)
    if mapped:
        return diagnose(total, bounded=bounded or _dips_to_zero(total.moments))
    return diagnose(total, bounded=bounded) or (() if bounded else _skewed(total, parts))


def _hidden_step(total: Summary, parts: Sequence[Moments]) -> float:
    # Replicates that tie, on terms that take few values, have met a step that no axis showed.
    m = total.moments
    gaps = np.diff(np.sort([part.above(m) for part in parts]))
    tied = gaps.min(initial=math.inf) <= 1e-9 * (m.high - m.low) / m.n
    return m.high - m.low if tied and (np.diff(total.extremes) == 0).mean() > 0.5 else 0.0


def _tail_has_an_end(total: Summary) -> bool:
    # Every replicate samples the body of a tail evenly. Only its far end can do harm.
    return -math.inf < heaviest_tail(total, FAR_END) < CEILING


def _dips_to_zero(m: Moments) -> bool:
    # A good map leaves the terms so nearly equal that the dips where f falls to 0 pass for tails.
    return m.mean != 0 and 0 <= (m.high if _reaches_up(m) else m.low) / m.mean < 0.7


def _skewed(total: Summary, parts: Sequence[Moments]) -> tuple[str, ...]:
    # Student's t needs means that are nearly normal, which one term from a long tail is not.
    one_term_rules = _farthest_terms(total, parts).stderr / parts[0].n > _scatter(total, parts) / 2
    if one_term_rules and not is_flat(total) and (k := heaviest_tail(total)) > SKEWED:
        return (
            "Skewed replicates: the error of each comes mostly from its one most extreme term, in "
            f"a tail of shape k = {k:.2f}. A few such replicates understate the error. Remove the "
            "singularity by a change of variables, or use mc.importance.",
        )
    return ()


def _reaches_up(m: Moments) -> bool:
    return m.high - m.mean > m.mean - m.low


def _farthest_terms(total: Summary, parts: Sequence[Moments]) -> Moments:
    up = _reaches_up(total.moments)
    return Moments.of([part.high if up else part.low for part in parts])


def _scatter(total: Summary, parts: Sequence[Moments]) -> float:
    return Moments.of([part.above(total.moments) for part in parts]).stderr
