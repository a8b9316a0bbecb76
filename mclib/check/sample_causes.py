"""Once samples or chains have failed, find the mistake whose distribution they do have.

`only_climbs` apart, nothing here decides a verdict, so it cannot fail a correct answer.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy.special import ndtr

from mclib.check import findings, mistakes
from mclib.check.findings import Finding
from mclib.check.laws import Law, as_law, cell_counts
from mclib.check.matching import fitting
from mclib.check.result import Cause, Rank
from mclib.inputs.arguments import Array

Suspect: TypeAlias = tuple[Array, Cause]  # the probability of each cell, up to a factor


def matching_mistakes(
    x: Array, law: Law, expected: Mapping[Any, str] | None, run: Callable[[Any], Array]
) -> list[Cause]:
    """Return the exercise's mistake that explains `x`, which has a row for each call, if one does.

    ``run(program)`` makes one call of a mistake that is given as a wrong program.
    """
    # The samples' own quantiles tell apart mistakes that lie far from the right distribution.
    cuts = np.union1d(law.cuts, np.quantile(x[:8], np.arange(1, 32) / 32, method="lower"))
    seen = _Seen(x, law, cuts)

    def misfit(wrong: Any) -> float:
        if hasattr(wrong, "cdf") or not callable(wrong):
            return seen.misfit(as_law(wrong).cells(cuts), 0.005)
        for calls in (2, len(x)):  # most mistakes are ruled out after two calls
            counts = cell_counts(np.array([run(wrong) for _ in range(calls)]), cuts)
            if seen.distance(counts) > 4 * seen.noise * (1 + len(x) / calls) + 0.005 * seen.right:
                break
        return seen.misfit(counts, 0.005, len(x) / calls)

    return fitting(expected, misfit)[:1]


class _Seen:
    """The samples' shares of some cells, their distance from the right ones, and its noise."""

    def __init__(self, x: Array, law: Law, cuts: Array) -> None:
        halves = [cell_counts(half, cuts) for half in (x[::2], x[1::2])]
        self.shares = (halves[0] + halves[1]) / x.size
        self.right = self.distance(law.cells(cuts))
        # Dependent draws are worth less than independent ones, and the halves show by how much.
        self.noise = max(self.distance(halves[0]), np.count_nonzero(self.shares) / x.size)

    def distance(self, cells: Array) -> float:
        """Return a distance that is close to chi-square per sample, and copes with empty cells."""
        gaps = np.sqrt(self.shares) - np.sqrt(cells / cells.sum())
        return float(np.nan_to_num(4 * np.sum(gaps**2), nan=np.inf))

    def misfit(self, cells: Array, slack: float, their_noise: float = 0.0) -> float:
        """Return the distance in units of the most that fits."""
        extra = their_noise * self.noise
        most = min(2 * (self.noise + extra) + slack * self.right, 0.7 * self.right + extra)
        return self.distance(cells) / most


def _best(x: Array, law: Law, suspects: Iterable[Suspect]) -> Iterator[Cause]:
    """Yield the suspect that fits. Of those that fit about equally well, the earliest wins."""
    if law.discrete:
        return
    seen = _Seen(x, law, law.cuts)
    fits = [(seen.misfit(cells, 0.02), cause) for cells, cause in suspects]
    best = min((misfit for misfit, _ in fits), default=1)
    yield from [cause for misfit, cause in fits if misfit < min(best + 0.1, 1)][:1]


def sampler_causes(found: Finding, x: Array, law: Law) -> Iterator[Cause]:
    """Yield the causes that can be recognised in a sampler without knowing the exercise."""
    if isinstance(found, findings.Dependent):
        yield Cause("Is a random number used twice, or is the result sorted?", Rank.GUESS)
        return
    if isinstance(found, findings.TooEven):
        text = "Points on a grid, or in mirrored pairs, are too even. Draw each sample afresh."
        yield Cause(text, Rank.GUESS)
        return
    below = x[0] <= np.median(x[0])
    walks = np.corrcoef(below[:-1], below[1:])[0, 1] > 4 / np.sqrt(len(below))
    if only_climbs(x, law):
        yield Cause(mistakes.NEVER_DOWNHILL, lecture=11)
    elif walks and np.any(np.diff(x[0]) < 0):  # somebody has used a chain as a sampler
        yield from (
            c._replace(lecture=11) for c in chain_causes(found, x, law) if c.rank < Rank.ADVICE
        )
    if isinstance(found, findings.Repeats):
        text = "Independent draws from a density never repeat. Is anything reused or rounded?"
        yield Cause(text, Rank.GUESS)
    else:
        yield from _best(x, law, _sampler_suspects(x, law))


def chain_causes(found: Finding, x: Array, law: Law) -> Iterator[Cause]:
    """Yield the causes that can be recognised in a chain without knowing the exercise."""
    astray = findings.WrongDistribution | findings.ChainsDisagree
    if isinstance(found, findings.OnlyClimbs):
        yield Cause(mistakes.NEVER_DOWNHILL)
    elif isinstance(found, findings.NeverMoves):
        text = "Is an accepted proposal ever recorded? If it is, and the chain starts at the peak:"
        yield Cause(f"{text} {mistakes.NEVER_DOWNHILL}", Rank.GUESS)
    elif isinstance(found, astray) and not law.discrete and np.diff(x).all():
        # A Gibbs sampler never repeats a state either, and is right not to.
        yield Cause(f"If this is a Metropolis chain: {mistakes.NEVER_REPEATS}", Rank.POSSIBLE)
    elif isinstance(found, findings.ChainsDisagree):
        text = "The step may be far too small or too large, or the chains may be stuck in one mode."
        yield Cause(text, Rank.GUESS)
    elif isinstance(found, findings.SlowMixing):
        yield Cause("Try another step size.", Rank.GUESS)
    elif not isinstance(found, findings.Impossible):
        yield from _best(x, law, _chain_suspects(x, law))


def only_climbs(chains: Array, law: Law) -> bool:
    """Return whether the density never falls along `chains`, one to a row, which seldom move."""
    moved = np.diff(chains) != 0
    if law.discrete or not 0 < moved.mean() < 0.2:
        return False
    before, after = chains[:, :-1][moved][:2000], chains[:, 1:][moved][:2000]
    h = 1e-5 * (law.cuts[-1] - law.cuts[0])
    old, new = (law.cdf(x + h) - law.cdf(x - h) for x in (before, after))
    scales = [(old, new)] + [(old * before, new * after)] * (law.low >= 0)  # log x aims at p(x)·x
    # On a flat density a correct chain never falls either, but nor does it rise. A density that is
    # known from a table wavers a little, so a fall must be more than that.
    return any(np.all(b >= a * (1 - 1e-2)) and np.any(b > a * (1 + 1e-2)) for a, b in scales)


def _cells(law: Law) -> tuple[Array, Array, Array]:
    """Return the probability, width and middle of each cell."""
    cuts = law.cuts
    ends = max(law.low, 2 * cuts[0] - cuts[1]), min(law.high, 2 * cuts[-1] - cuts[-2])
    edges = np.concatenate([ends[:1], cuts, ends[1:]])
    return law.cells(cuts), np.diff(edges), (edges[1:] + edges[:-1]) / 2


def _sampler_suspects(x: Array, law: Law) -> Iterator[Suspect]:
    p, widths, middles = _cells(law)
    if law.low == 0 and _family(law) in ("expon", "gamma", "erlang"):
        scale = law.source.var() / law.source.mean()
        yield law.cells(law.cuts * scale**2), Cause(mistakes.RATE_AS_SCALE)
    if law.low == 0 and law.high < np.inf:
        d = np.log2(1 / law.cdf(law.high / 2))
        if d > 1.5 and np.allclose(law.cdf(law.cuts), (law.cuts / law.high) ** np.round(d)):
            text = f"If this is a distance from the centre: {mistakes.UNIFORM_RADIUS}"
            yield widths, Cause(text, lecture=4)
    yield from _stretched(x, law)
    if np.isfinite([law.low, law.high]).all():
        yield widths, Cause("The samples are uniform. Are they ever transformed?", Rank.GUESS)
    proposals = [np.exp(-abs(middles)), np.exp(-(middles**2) / 2), 1 / (1 + middles**2)]
    for q in proposals:
        yield p * q, Cause(mistakes.NO_Q_IN_RATIO, Rank.POSSIBLE, lecture=5)
    for q in (widths, *(widths * density for density in proposals)):
        for c in np.nanmax((p / q)[4:-4]) * np.linspace(0.15, 0.995, 170):
            yield np.minimum(p, c * q), Cause(mistakes.LOW_ENVELOPE, Rank.POSSIBLE, lecture=5)


def _chain_suspects(x: Array, law: Law) -> Iterator[Suspect]:
    p, widths, middles = _cells(law)
    if law.low >= 0:
        yield p / middles, Cause(mistakes.NO_JACOBIAN)
    # Proposals that are drawn again weight each point by the chance that its first is allowed.
    steps = np.diff(x[:8]).ravel()
    if np.isfinite([law.low, law.high]).any() and steps.any():
        for step in np.sqrt(np.mean(steps[steps != 0] ** 2)) * np.geomspace(0.8, 8, 40):
            allowed = ndtr((law.high - middles) / step) - ndtr((law.low - middles) / step)
            yield p * allowed, Cause(mistakes.REDRAWS)
    # Proposals that are all compared with the start give min(p, p(start)), in x or in log x. That
    # can reach far beyond the last cut, so the two open cells are taken as they were seen.
    counts = cell_counts(x, law.cuts)
    for flat in [widths] + [widths / middles] * (law.low >= 0):
        for c in np.nanmax((p / flat)[4:-4]) * np.geomspace(1e-4, 0.98, 300):
            inner = np.minimum(p, c * flat)[1:-1]
            inner *= counts[1:-1].sum() / inner.sum()
            if counts[[0, -1]].sum() < 0.2 * x.size:
                yield np.r_[counts[0], inner, counts[-1]], Cause(mistakes.STALE_DENSITY)
    yield from _stretched(x, law)


def _stretched(x: Array, law: Law) -> Iterator[Suspect]:
    """Yield the right distribution, moved and stretched to fit the samples."""
    shares = np.linspace(0.05, 0.95, 19)
    right, seen = law.quantiles(shares), np.quantile(x, shares)
    shift, factor = np.mean(seen - right), (seen @ right) / (right @ right)
    slope, intercept = np.polyfit(right, seen, 1)
    shape = "The shape is about right, but the values are"

    def fits(fitted: Array) -> bool:  # cells cannot judge samples that lie beyond them all
        return bool(np.abs(seen - fitted).max() < 0.03 * np.ptp(seen))

    if fits(right + shift):
        yield law.cells(law.cuts - shift), Cause(f"{shape} shifted by {shift:+.3g}.", Rank.POSSIBLE)
    if factor > 0 and f"{factor:.3g}" != "1" and fits(factor * right):
        yield (
            law.cells(law.cuts / factor),
            Cause(f"{shape} {factor:.3g} times what they should be.", Rank.POSSIBLE),
        )
    if slope > 0 and f"{slope:.3g}" != "1" and fits(intercept + slope * right):
        text = f"{shape} spread {slope:.3g} times as widely as they should be."
        if _family(law) == "norm" and np.isclose(slope, law.source.std(), rtol=0.02):
            text += " Did you scale by the variance, in place of the standard deviation?"
        yield law.cells((law.cuts - intercept) / slope), Cause(text, Rank.POSSIBLE)


def _family(law: Law) -> str:
    return str(getattr(getattr(law.source, "dist", None), "name", ""))
