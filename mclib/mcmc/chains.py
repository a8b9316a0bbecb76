"""The draws of a finished run, and means with error bars taken from them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mclib.estimation.diagnostics import HEAVY, NEVER_VARIED, diagnose, heaviest_tail
from mclib.estimation.moments import Moments
from mclib.estimation.result import Estimate, announce, explain
from mclib.estimation.summary import Summary, dominant
from mclib.inputs.arguments import Array
from mclib.inputs.functions import Batched, Function
from mclib.mcmc.diagnostics import effective_sample_size, rhat

MAX_RHAT = 1.05
MIN_ESS = 100
LONG_TAILED = 6  # a mean fourth power, in standard deviations; a normal law has 3


@dataclass(frozen=True, eq=False, repr=False)
class Chains:
    """What `metropolis` returns.

    Attributes
    ----------
    draws : ndarray of shape (chains, n) or (chains, n, d)
        Every state after the warm-up. A rejected move repeats the state before it.
    acceptance_rate : float
        The share of those moves that were accepted.
    step : float, or ndarray of shape (d, d)
        The step that was used: a move is ``step @ z`` for standard normal z.
        None with a proposal of your own.
    ess, rhat : float, or ndarray of shape (d,)
        The effective sample size and split R-hat of each coordinate.
    warnings : tuple of str
        Reasons not to trust the chains; `reliable` is True if there are none.
    """

    draws: Array
    acceptance_rate: float
    step: Any

    @cached_property
    def ess(self) -> Any:
        """The effective sample size of each coordinate."""
        return self._for_each_coordinate(effective_sample_size)

    @cached_property
    def rhat(self) -> Any:
        """Split R-hat for each coordinate."""
        return self._for_each_coordinate(rhat)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to trust the chains."""
        moved = (self.draws != self.draws[:, :1]).reshape(len(self.draws), -1).any(axis=1)
        if not moved.all():
            return (
                f"Stuck chain: {(~moved).sum()} of {len(moved)} chains never moved, so they say "
                "nothing about the target. Use a smaller step, or let it be tuned. A target on "
                "whole numbers needs a proposal of your own, which jumps between them.",
            )
        return _doubts(float(np.min(self.ess)), float(np.max(self.rhat))) or _in_step(self.draws)

    @property
    def reliable(self) -> bool:
        """Whether the chains passed every check."""
        return not self.warnings

    def mean(self, g: Function | None = None) -> Estimate:
        """Estimate the mean of g(X), with the standard error s/√ESS.

        Parameters
        ----------
        g : callable, optional
            Takes points as `logpdf` does. In one dimension it defaults to x itself.

        Examples
        --------
        >>> chains = mc.metropolis(lambda x: -x**2 / 2, 0.0, 20_000, rng=1)
        >>> print(f"{chains.mean(lambda x: x**2).value:.1f}")
        1.0
        """
        points = self.draws.reshape(-1, *self.draws.shape[2:])
        if g is None and points[0].size > 1:
            raise ValueError(
                f"g is needed, since a draw has {points[0].size} coordinates. "
                "For the first of them, use .mean(lambda x: x[:, 0])."
            )
        found = Batched(np.ravel if g is None else g, "g").terms(points)
        [terms], [events] = found.values, found.events
        m, series = Moments.of(terms), terms.reshape(len(self.draws), -1)
        ess, reasons = effective_sample_size(series), self.warnings
        if m.high > m.low:
            # The checks for independent terms apply to draws about τ steps apart.
            spaced = terms[:: max(int(m.n / ess), 1)]
            reasons = reasons or _doubts(ess, rhat(series)) or diagnose(Summary.of(spaced))
            reasons = reasons or _long_excursions((series - m.mean) / m.spread)
        else:
            reasons = reasons or diagnose(Summary.of(terms)) or ((NEVER_VARIED,) if events else ())
        announce(reasons)
        # The estimate of τ is noisy too: it has about one degree of freedom in five ESS.
        return Estimate(m.mean, m.std / math.sqrt(ess), m.n, reasons, max(ess / 5, 1))

    def _for_each_coordinate(self, measure: Function) -> Any:
        if self.draws.ndim == 2:
            return measure(self.draws)
        return np.array([measure(x) for x in np.moveaxis(self.draws, 2, 0)])

    def __repr__(self) -> str:
        summary = (
            f"{len(self.draws)} chain{'s' * (len(self.draws) > 1)} of {self.draws.shape[1]:,} "
            f"draws: acceptance rate {self.acceptance_rate:.2f}, "
            f"ESS {np.min(self.ess):,.0f}, R-hat {np.max(self.rhat):.2f}"
        )
        return summary + explain(self.warnings)


def _doubts(ess: float, r: float) -> tuple[str, ...]:
    if r > MAX_RHAT:
        return (
            f"Chains disagree: R-hat is {r:.2f}, above {MAX_RHAT}. They are too short to have "
            "forgotten their starts, or sit in separate modes. Plot them; then raise n and "
            "warmup, or use a step that can cross between the modes. If they run off for ever, "
            "check that logpdf is the log of a density with a finite integral.",
        )
    if ess < MIN_ESS:
        return (
            f"Chains too short: they are worth {ess:.0f} independent draws, and an error bar "
            f"needs {MIN_ESS}. Raise n, or let the step be tuned.",
        )
    return ()


def _in_step(draws: Array) -> tuple[str, ...]:
    # When two independent chains both move, they go the same way as often as opposite ways.
    ways = np.sign(np.diff(draws.reshape(*draws.shape[:2], -1)[:2, :, 0]))
    agree = ways[0] * ways[-1]
    if len(draws) > 1 and agree.sum() > 8 * math.sqrt(np.count_nonzero(agree)):
        return (
            "Chains in step: they jump the same way at the same time, so they are not independent "
            "and the error bar is too small. A proposal must draw for each chain separately, as "
            "in rng.normal(size=x.shape).",
        )
    return ()


def _long_excursions(z: Array) -> tuple[str, ...]:
    # A walk goes far into a heavy tail seldom, and then stays long, so single draws show no
    # power law. Its trips from one crossing of the median to the next are nearly independent,
    # and their sums do show it.
    above = z > np.median(z)
    starts = np.flatnonzero(np.diff(above.ravel().astype(int), prepend=0) == 1)
    if len(starts) == 0 or np.mean(z**4) < LONG_TAILED:  # a slow chain has long trips too
        return ()
    trips = Summary.of(np.add.reduceat(z.ravel(), starts))
    if dominant(trips.moments) and (k := heaviest_tail(trips)) > HEAVY:
        return (
            "Long excursions: the error comes mostly from a few long trips into a tail, whose "
            f"sums follow a power law of shape k = {k:.2f}. The chains may not yet have gone as "
            "far as they should. Raise n, with a tuned step. If this stays, sample a variable "
            "with a lighter tail, such as log x, and remember its Jacobian.",
        )
    return ()
