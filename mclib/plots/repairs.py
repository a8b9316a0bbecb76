"""Figures for the mixtures and lattices that repair the failures of VEGAS and of Sobol points."""

from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.functions import Function
from mclib.plots import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, Picture, figure
from mclib.plots.adaptive import on_a_grid

SQUARE = {"xlim": (0, 1), "ylim": (0, 1), "xticks": [0, 1], "yticks": [0, 1], "aspect": "equal"}


def proposals(f: Function, draws: dict[str, Array]) -> Picture:
    """Show where each proposal puts its points, with a ring round each peak of f."""
    picture, axes = figure(
        "Two tilted peaks on the diagonal of the unit square. The points of VEGAS form four "
        "clouds, two of them where there is no peak. Those of the mixture lie along the two "
        "peaks, apart from a thin uniform scatter.",
        ncols=len(draws),
    )
    u, height = on_a_grid(f)
    for ax, (title, x) in zip(axes, draws.items(), strict=True):
        ax.plot(*x.T, "o", color=BLUE, ms=2.5)
        ax.contour(u, u, height, [height.max() / 20], colors=BLACK, linewidths=1.5, zorder=3)
        ax.set(title=title, xlabel="x₁", ylabel="x₂", **SQUARE)
        ax.spines[:].set_visible(True)
    return picture


def lattice_and_waves(points: Array) -> Picture:
    """Show a lattice, and what eight equally spaced points see of two waves."""
    picture, (square, *waves) = figure(
        "A lattice, whose points lie in evenly spaced slanting rows. Beside it, eight equally "
        "spaced points on two waves. At frequency 3 their heights cancel. At frequency 8 every "
        "point has the same height.",
        ncols=3,
    )
    square.plot(*points.T, "o", color=BLUE, ms=6, clip_on=False)
    square.set(title=f"a lattice of {len(points)} points", xlabel="x₁", ylabel="x₂", **SQUARE)
    square.spines[:].set_visible(True)
    fine, x = np.linspace(0, 1, 400), (np.arange(8) + 0.15) / 8
    for ax, h in zip(waves, [3, 8], strict=True):
        heights = np.cos(2 * np.pi * h * x)
        ax.plot(fine, np.cos(2 * np.pi * h * fine), color=GREY, lw=1.2)
        ax.axhline(0, color=BLACK, lw=1)
        ax.vlines(x, 0, heights, color=BLUE, lw=1.5)
        ax.plot(x, heights, "o", color=BLUE, ms=7, clip_on=False)
        ax.set(title=f"8 points, frequency {h}\naverage {abs(heights.mean()):.2f}", xlabel="x")
        ax.set(xlim=(0, 1), xticks=[0, 1], yticks=[-1, 0, 1], box_aspect=1)
    return picture


def convergence(panels: dict[str, dict[str, tuple[Any, Any]]]) -> Picture:
    """Show errors against N. Each panel maps a method's name to its sizes and its errors."""
    picture, axes = figure(
        "Error against N on log axes, for a smooth integrand and a singular one. A bare lattice "
        "does no better than Sobol points. A periodised lattice falls more steeply than either, "
        "and one that is periodised twice falls most steeply of all.",
        ncols=len(panels),
        sharey=True,
    )
    for ax, (title, curves) in zip(axes, panels.items(), strict=True):
        styles = zip(curves.items(), [BLUE, ORANGE, GREEN, PURPLE], "o^sD", strict=False)
        for (name, (sizes, errors)), colour, marker in styles:
            ax.loglog(sizes, errors, marker=marker, color=colour, lw=1.5, label=name)
        ax.set(title=title, xlabel="number of points N")
    axes[0].set(ylabel="RMS error")
    axes[-1].legend(loc="lower left", labelspacing=0.2)
    return picture
