"""Figures for the lecture on adaptive and quasi-random methods."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from scipy.stats import qmc

from mclib.inputs.arguments import Array
from mclib.inputs.functions import Function
from mclib.plots import BLACK, BLUE, GREEN, GREY, ORANGE, RED, Control, Explorer, Picture, figure

BINS, ROUNDS = 32, 8  # as in the lecture


def on_a_grid(f: Function) -> tuple[Array, Array]:
    """Return points along one side of the unit square, and f on the grid that they make."""
    u = np.linspace(0, 1, 150)
    return u, np.reshape(f(np.stack(np.meshgrid(u, u), axis=-1).reshape(-1, 2)), (len(u), len(u)))


def grids(f: Function, edges: dict[str, Array], points: Array) -> Picture:
    """Show the bins of the first two axes, and where they send the same uniform points."""
    picture, axes = figure(
        "Three grids over the unit square, with a ring around the peak. Round by round the grid "
        "lines, and the points drawn from them, crowd into the ring.",
        ncols=len(edges),
    )
    u, height = on_a_grid(f)
    for ax, (title, e) in zip(axes, edges.items(), strict=True):
        _grid(ax, e[0], e[1])
        x, y = (np.interp(points[:, j], np.linspace(0, 1, len(e[j])), e[j]) for j in (0, 1))
        ax.plot(x, y, "o", color=BLUE, ms=3)
        ax.contour(u, u, height, [height.max() / 20], colors=BLACK, linewidths=2)
        ax.set_title(title)
    return picture


def estimates(weighted: Any, frozen: Any, exact: float) -> Picture:
    """Show the estimates of many runs, with all rounds combined and with a frozen proposal."""
    picture, ax = figure(
        "Two histograms of estimates. That for the frozen proposal is centred on the exact value. "
        "That for the weighted rounds lies to its left, with a tail that reaches towards zero."
    )
    bins = np.linspace(0, max(1.2, *weighted, *frozen), 61)
    ax.hist(frozen, bins, color=BLUE, alpha=0.6, label="frozen, fresh points")
    ax.hist(weighted, bins, histtype="step", color=RED, lw=2.2, label="all rounds, weighted")
    ax.axvline(exact, color=BLACK, lw=1.5, label="exact value")
    ax.set(xlabel="estimate", ylabel="number of runs")
    ax.legend(loc="upper center")
    return picture


def point_sets(sets: dict[str, Array]) -> Picture:
    """Show sets of 64 points on a chessboard, with the empty squares shaded."""
    picture, axes = figure(
        "Three sets of 64 points on an 8 by 8 grid. Independent points leave many squares empty. "
        "Sobol points, plain or scrambled, put exactly one point in every square.",
        ncols=len(sets),
    )
    for ax, (title, points) in zip(axes, sets.items(), strict=True):
        _boxes(ax, points, 8, 8)
        ax.set_title(title)
    return picture


def latin(sets: dict[str, Array]) -> Picture:
    """Show sets of N points on N columns and N rows, with the empty ones shaded."""
    picture, axes = figure(
        "Sets of points on a grid with as many rows and columns as there are points. Independent "
        "points leave several rows and columns empty. A Latin hypercube has one point in each.",
        ncols=len(sets),
    )
    for ax, (title, points) in zip(axes, sets.items(), strict=True):
        edges = np.linspace(0, 1, len(points) + 1)
        for coordinate, shade in zip(points.T, [ax.axvspan, ax.axhspan], strict=True):
            for i in np.flatnonzero(np.histogram(coordinate, edges)[0] == 0):
                shade(edges[i], edges[i + 1], color=ORANGE, alpha=0.3, lw=0)
        _grid(ax, edges, edges)
        ax.plot(*points.T, "o", color=BLUE, ms=8, clip_on=False)
        ax.set_title(title)
    return picture


def worst_boxes(sets: dict[str, Array]) -> Picture:
    """Show, for each set of points, the box that gives its star discrepancy."""
    picture, axes = figure(
        "Sets of points in the unit square. In each, a shaded box with one corner at the origin "
        "marks where the fraction of the points differs most from the area.",
        ncols=len(sets),
    )
    for ax, (name, points) in zip(axes, sets.items(), strict=True):
        width, height, fraction = _worst_box(points)
        ax.fill_between([0, width], 0, height, facecolor=(ORANGE, 0.3), edgecolor=BLACK)
        _grid(ax, np.array([]), np.array([]))
        ax.plot(*points.T, "o", color=BLUE, ms=4, clip_on=False)
        area = width * height
        ax.set_title(
            f"{name}: {abs(fraction - area):.3f}\nfraction {fraction:.3f}, area {area:.3f}"
        )
    return picture


def sobol_explorer() -> Explorer:
    """Add independent and Sobol points, and count the boxes that they leave empty."""
    sets = {
        "independent": np.random.default_rng(1).random((256, 2)),
        "Sobol": qmc.Sobol(2, rng=1).random(256),
    }

    def draw(axes: Any, n: int, columns: int) -> None:
        for ax, (name, points) in zip(axes, sets.items(), strict=True):
            empty = _boxes(ax, points[:n], columns, 64 // columns)
            ax.set_title(f"{name}: {empty} empty")

    return Explorer(
        "Independent points beside scrambled Sobol points, each on 64 equal boxes, with the "
        "empty boxes shaded.",
        draw,
        {
            "n": Control("points N", [*range(4, 64, 4), *range(64, 257, 16)], 64, play=True),
            "columns": Control("columns", 2 ** np.arange(7), 16),
        },
        ncols=2,
    )


def rates(sizes: Any, errors: dict[str, Array], slopes: list[float]) -> Picture:
    """Show measured errors, each with a line of the slope that theory gives."""
    picture, ax = figure(
        "Error against N on log axes, with a line of the theoretical slope through each set of "
        "points. Scrambled Sobol points fall more steeply than independent ones."
    )
    styles = zip(errors.items(), slopes, [ORANGE, BLUE, GREEN], "^os", strict=False)
    for (name, error), slope, colour, marker in styles:
        line = np.array(sizes, dtype=float) ** slope
        line *= np.exp(np.mean(np.log(error / line)))
        ax.loglog(sizes, error, marker, color=colour, ms=9, label=name, zorder=3)
        ax.loglog(sizes, line, color=BLACK, lw=1.5)
        ax.text(sizes[-1] * 1.15, line[-1], f"slope {slope:g}".replace("-", "−"), va="center")
    ax.set(xlabel="number of points N", ylabel="RMS error", xlim=(sizes[0] / 1.3, sizes[-1] * 3))
    ax.legend(loc="lower left")
    return picture


def every_size(error: Array) -> Picture:
    """Show the error of the first N points, for every N from 16."""
    picture, ax = figure(
        "Error against every N on log axes. The curve is jagged, and plunges at each power of "
        "two to far below its neighbours."
    )
    n, powers = np.arange(16, len(error) + 1), 2 ** np.arange(4, len(error).bit_length())
    ax.loglog(n, error[n - 1], color=GREY, lw=1, label="every N")
    ax.loglog(powers, error[powers - 1], "o", color=BLUE, ms=9, label="powers of two")
    ax.loglog(1000, error[999], "X", color=RED, ms=11, label="N = 1,000")
    ax.set(xlabel="number of points N", ylabel="RMS error")
    ax.legend(loc="lower left")
    return picture


def race(errors: dict[str, Any]) -> Picture:
    """Show the size of the error in many runs of each method."""
    picture, ax = figure(
        "A row of errors for each method, on a log axis. VEGAS and Sobol points each beat "
        "plain Monte Carlo, and the two together beat either alone."
    )
    for row, error in enumerate(errors.values()):
        heights = row + np.linspace(-0.2, 0.2, len(error))
        runs = ax.semilogx(np.abs(error), heights, "o", color=BLUE, ms=5, alpha=0.7)
        rms = ax.semilogx(np.sqrt(np.mean(np.square(error))), row, "|", color=BLACK, ms=22, mew=3)
    ax.set_yticks(range(len(errors)), list(errors))
    ax.set(xlabel="absolute error", ylim=(len(errors) - 0.5, -0.5))
    picture.figure.legend([*runs, *rms], ["one run", "RMS"], ncols=2, loc="outside upper center")
    return picture


def ridge_explorer() -> Explorer:
    """Turn a ridge, and see that VEGAS reduces the variance only when it lies along an axis."""
    angles = range(0, 46, 5)
    history = {angle: _train_on_ridge(angle) for angle in angles}

    def draw(axes: Any, angle: int, rounds: int) -> None:
        edges, gains = history[angle]
        _grid(axes[0], *edges[rounds])
        rise = np.tan(np.radians(angle)) / 2
        axes[0].plot([0, 1], [0.5 - rise, 0.5 + rise], color=BLUE, lw=14, alpha=0.45)
        axes[1].plot(np.log10(gains), color=BLUE)
        axes[1].plot(rounds, np.log10(gains[rounds]), "o", color=BLUE, ms=10, clip_on=False)
        axes[1].set_yticks([0, 1, 2], ["1", "10", "100"])
        axes[1].set(xlim=(0, ROUNDS), ylim=(-0.2, 2.4), xticks=[0, 4, 8])
        axes[1].set(xlabel="rounds of learning", ylabel="variance reduction factor")
        axes[1].set_title(f"variance divided by {gains[rounds]:.1f}")

    return Explorer(
        "A narrow ridge along the diagonal of the unit square. The bins learned for it are still "
        "almost equal, and the factor by which the variance has fallen stays near 1 in all rounds.",
        draw,
        {
            "angle": Control("angle in degrees", angles, 45),
            "rounds": Control("rounds", range(ROUNDS + 1), ROUNDS, play=True),
        },
        ncols=2,
        width_ratios=[1, 1.4],
    )


def _train_on_ridge(angle: int) -> tuple[list[Array], Array]:
    # The lecture's rule, on so many even points that a round's variance is all but exact.
    u, even = qmc.Sobol(2, rng=1).random(2**13).T, np.linspace(0, 1, BINS + 1)
    bins, turn = (BINS * u).astype(int), np.radians(angle)
    history, variances = [np.array([even, even])], []
    for _ in range(ROUNDS + 1):
        edges, width = history[-1], np.diff(history[-1])
        x, y = (np.interp(u[j], even, edges[j]) - 0.5 for j in (0, 1))
        height = np.exp(-(((y * np.cos(turn) - x * np.sin(turn)) / 0.03) ** 2))
        terms = height * BINS**2 * width[0, bins[0]] * width[1, bins[1]]
        variances.append(terms.var())
        best = np.sqrt([np.bincount(b, terms**2, BINS) for b in bins])
        shares = 0.5 * best / best.sum(axis=1, keepdims=True) + 0.45 / BINS + 0.05 * width
        cdf = np.pad(shares.cumsum(axis=1), [(0, 0), (1, 0)])
        history.append(np.array([np.interp(even, cdf[j], edges[j]) for j in (0, 1)]))
    return history, variances[0] / np.array(variances)


def _worst_box(points: Array) -> tuple[float, float, float]:
    # Its sides pass through points or lie at 1, and it either includes those points or does not.
    x, y = (np.append(coordinate, 1.0) for coordinate in points.T)
    counts = [
        inside.outer(points[:, 0], x).T.astype(float) @ inside.outer(points[:, 1], y)
        for inside in (np.less, np.less_equal)
    ]
    fractions = np.array(counts) / len(points)
    side, i, j = np.unravel_index(np.abs(fractions - np.outer(x, y)).argmax(), fractions.shape)
    return x[i], y[j], fractions[side, i, j]


def _boxes(ax: Axes, points: Array, columns: int, rows: int) -> int:
    x, y = np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1)
    empty = np.histogram2d(points[:, 0], points[:, 1], [x, y])[0].T == 0
    shade = np.ma.masked_array(np.zeros(empty.shape), ~empty)
    ax.pcolormesh(x, y, shade, cmap=ListedColormap([ORANGE]), alpha=0.45)
    _grid(ax, x, y)
    ax.plot(*points.T, "o", color=BLUE, ms=5, clip_on=False)
    return int(empty.sum())


def _grid(ax: Axes, x: Array, y: Array) -> None:
    ax.vlines(x, 0, 1, color=GREY, lw=0.6)
    ax.hlines(y, 0, 1, color=GREY, lw=0.6)
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=[0, 1], yticks=[0, 1], aspect="equal")
    ax.set(xlabel="x₁", ylabel="x₂")
    ax.spines[:].set_visible(True)
