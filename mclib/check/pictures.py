"""Pictures of what went wrong. Matplotlib is imported only when one is shown."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from mclib.check.laws import Law, cell_counts
from mclib.inputs.arguments import Array

if TYPE_CHECKING:
    from mclib.plots import Picture


def _start(alt: str, ncols: int = 1) -> tuple["Picture", Any, Any]:
    from mclib import plots

    picture, axes = plots.figure(alt, ncols, size=(8.4, 3.0))
    return picture, axes, plots


def against_law(x: Array, law: Law) -> "Picture":
    """Draw a histogram of the samples under the right one, and the gap between the CDFs."""
    picture, (left, right), plots = _start(
        "Left: a histogram of your samples, with the right one drawn over it. Right: the share "
        "of your samples below each value, less the right share. It should stay near zero.",
        2,
    )
    ends = np.concatenate([law.quantiles([0.005, 0.995]), np.quantile(x, [0.005, 0.995])])
    if law.discrete:
        # Show the samples' own values too, since they may be ones that should never occur.
        values = np.union1d(law.cuts, np.quantile(x, np.linspace(0, 1, 41), method="lower"))
        values = values[:: math.ceil(len(values) / 60)]
        left.plot(values, [np.mean(x == v) for v in values], "o", c=plots.RED, label="yours")
        left.plot(values, law.source.pmf(values), "k_", ms=16, label="right")
        left.axhline(0, color="k", lw=1)
    else:
        values = np.linspace(ends.min(), ends.max(), 51)
        width = values[1] - values[0]
        yours = cell_counts(x, values)[1:-1] / x.size / width
        left.stairs(yours, values, fill=True, color=plots.RED, alpha=0.6, label="yours")
        left.stairs(law.cells(values)[1:-1] / width, values, color="k", lw=2, label="right")
    left.set(xlabel="value", ylabel="probability" if law.discrete else "density")
    left.legend()
    right.plot(values, cell_counts(x, values).cumsum()[:-1] / x.size - law.cdf(values), plots.RED)
    right.axhline(0, color="k", lw=1)
    right.set(xlabel="value", ylabel="error of the CDF")
    return picture


def pairs(first: Array, second: Array) -> "Picture":
    """Draw samples against the ones that they should be independent of."""
    picture, ax, plots = _start(
        "The ranks of pairs of your samples, one against the other. Independent pairs would "
        "fill the rectangle evenly."
    )
    ranks = [x.ravel()[:2000].argsort().argsort() for x in (first, second)]
    ax.plot(*ranks, ".", ms=3, color=plots.RED)
    ax.set(xlabel="rank of one sample", ylabel="rank of its partner")
    return picture


def trace(chains: Array, law: Law) -> "Picture":
    """Draw the start of three chains, over the band in which they should mostly be."""
    picture, ax, plots = _start(
        "The first steps of three of your chains. They should wander up and down a grey band "
        "that holds 95% of the target."
    )
    ax.axhspan(*law.quantiles([0.025, 0.975]), color=plots.GREY, alpha=0.25)
    ax.plot(chains[:3, :500].T, lw=1)
    ax.set(xlabel="step", ylabel="value")
    return picture


def bias(values: Array, too_high: bool) -> "Picture":
    """Draw the runs about their own mean, and point towards the exact value without showing it."""
    side = "below" if too_high else "above"
    picture, ax, plots = _start(
        "A histogram of the runs of your estimator, measured from their mean. The exact value is "
        f"not shown. It lies {side} that mean."
    )
    ax.hist(values - values.mean(), bins=25, color=plots.RED, alpha=0.6)
    ax.axvline(0, color="k", lw=1.5)
    arrow = "← the exact value is lower" if too_high else "the exact value is higher →"
    ax.set(xlabel="estimate − mean of your runs", ylabel="runs", title=arrow)
    return picture


def error_bars(values: Array, errors: Array) -> "Picture":
    """Draw forty runs with their error bars, as distances from the mean of all the runs."""
    picture, ax, plots = _start(
        "Forty runs of your estimator with their error bars, and a line at the mean of all the "
        "runs. About two bars in three should cross the line."
    )
    gaps, errors = values[:40] - values.mean(), errors[:40]
    ax.errorbar(np.arange(1, len(gaps) + 1), gaps, errors, fmt="o", ms=4, lw=1, c=plots.RED)
    ax.axhline(0, color="k", lw=1.5)
    ax.set(xlabel="run", ylabel="estimate − mean", title="two bars in three should cross the line")
    return picture
