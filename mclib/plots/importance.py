"""Figures for the lecture on importance sampling."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from mclib.inputs.arguments import Array
from mclib.plots import BLACK, BLUE, GREEN, GREY, RED, Control, Explorer, Picture, figure

RUNS, TERMS = 40, 1000  # of the intervals in an explorer


def proposals(samples: dict[float, tuple[Array, Array]]) -> Picture:
    """Show the points and terms for the integral of 2x under each q = (b + 1)xᵇ."""
    picture, axes = figure(
        "Terms against x for three proposals. As the proposal takes the shape of the integrand, "
        "the points crowd to the right and the terms close in on the answer, until all equal it.",
        ncols=len(samples),
        sharey=True,
    )
    grid = np.linspace(0, 1, 200)
    for ax, (b, (x, terms)) in zip(axes, samples.items(), strict=True):
        ax.plot(grid, 2 * grid, color=BLACK, lw=1.5, label="integrand f")
        ax.fill_between(grid, (b + 1) * grid**b, color=GREEN, alpha=0.15, lw=0)
        ax.plot(grid, (b + 1) * grid**b, "--", color=GREEN, label="proposal q")
        ax.vlines(x, 1, terms, color=BLUE, lw=1, alpha=0.5)
        ax.plot(x, terms, "o", color=BLUE, ms=5, label="terms f/q")
        ax.plot(x, np.full(len(x), 0.05), "|", color=BLUE, ms=12)
        ax.set(title=f"b = {b:g}", xlabel="x", xlim=(0, 1.02), ylim=(0, 2.1))
        ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    axes[0].set_ylabel("value")
    picture.figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    return picture


def coverage(alphas: Any, covered: Any) -> Picture:
    """Show how often the 95% interval for the integral of x^(-α) contains the answer."""
    picture, ax = figure(
        "Coverage against alpha. It starts at 95%, sags as alpha nears one half, and collapses "
        "in the shaded region beyond, where the variance is infinite."
    )
    ax.axvspan(0.5, 1, color=RED, alpha=0.1, lw=0)
    ax.text(0.52, 6, "infinite variance", color=RED)
    ax.axhline(95, color=BLACK, lw=1.5, label="promised: 95%")
    ax.plot(alphas, 100 * np.array(covered), "o-", color=BLUE, ms=8, label="measured")
    ax.set(xlabel="exponent of the singularity α", ylabel="coverage (%)")
    ax.set(xlim=(0, 1), ylim=(0, 100))
    ax.legend(loc="lower left")
    return picture


def tails(terms: dict[float, Array], alpha: float) -> Picture:
    """Show the tail of the terms for x^(-α) under each q ∝ x^(-β), beside its power law."""
    picture, ax = figure(
        "The fraction of terms above t against t, on log axes. Each proposal gives a straight "
        "line. The line for plain sampling is shallow and lies in the region of infinite variance; "
        "the lines for better proposals are steep and lie outside it."
    )
    t = np.geomspace(1, 1e4, 50)
    ax.fill_between(t, t**-2, 1, color=RED, alpha=0.1, lw=0)
    ax.text(8e3, 0.2, "k ≥ 1/2: infinite variance", color=RED, ha="right")
    for (beta, term), colour, marker in zip(terms.items(), [RED, GREEN, BLUE], "Xso", strict=True):
        k, n = (alpha - beta) / (1 - beta), len(term)
        rank = np.unique(np.geomspace(1, n, 22).astype(int))
        ratio, label = np.sort(term)[-rank] / term.min(), f"β = {beta:g}, k = {k:.2f}"
        ax.loglog(ratio, rank / n, marker, color=colour, ms=7, label=label)
        ax.loglog(t, t ** (-1 / k), color=BLACK, lw=1.2)
    ax.plot([], [], color=BLACK, lw=1.2, label="slope −1/k")
    ax.set(xlabel="t, in units of the smallest term", ylabel="fraction of terms above t")
    ax.set(xlim=(1, 1e4), ylim=(0.5 / n, 1))
    ax.minorticks_off()
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return picture


def substitution(f: Callable[[Array], Array], power: float) -> Picture:
    """Show an integrand that is singular at 0, before and after substituting x = u^power."""
    picture, (left, right) = figure(
        "On the left, the integrand against x, with a thin spike at 0 that leaves the top of the "
        "figure. On the right, the new integrand against u, which is bounded. The spike has become "
        "the whole left half, and has the same area.",
        ncols=2,
        sharey=True,
    )
    for ends, colour, hatch in [((1e-3, 0.5), RED, "//"), ((0.5, 1), BLUE, None)]:
        u = np.linspace(*ends, 200)
        x = u**power
        for ax, at, height in [(left, x, f(x)), (right, u, f(x) * power * u ** (power - 1))]:
            ax.fill_between(at, height, color=colour, alpha=0.25, lw=0, hatch=hatch)
            ax.plot(at, height, color=BLACK)
    left.set(title="before: f(x)", xlabel="x", ylabel="integrand", ylim=(0, 4 * power))
    right.set(title="after: f(x) × Jacobian", xlabel="u")
    left.set_xticks([0.5**power, 0.5, 1], [f"1/{2**power:g}", "1/2", "1"])
    right.set_xticks([0, 0.5, 1], ["0", "1/2", "1"])
    for ax in (left, right):
        ax.set_xlim(0, 1)
    return picture


def far_tail(errors: dict[str, Any], sizes: Any, spreads: list[float]) -> Picture:
    """Show two proposals for P(Z > 5), and the relative error of each with its line."""
    picture, (left, right) = figure(
        "On the left, the normal tail beyond 5, scaled to area 1. A normal centred on 5 covers it "
        "loosely and an exponential almost matches it. On the right, relative error against N: "
        "the exponential reaches 1% with a thousandth of the points.",
        ncols=2,
    )
    x, beyond = np.linspace(3, 7, 200), np.linspace(5, 7, 200)
    ideal = stats.norm.pdf(beyond) / stats.norm.sf(5)
    left.fill_between(beyond, ideal, color=GREY, alpha=0.4, lw=0, label="optimal q")
    left.plot(x, stats.norm.pdf(x, 5), "--", color=GREEN, label="normal")
    left.plot(beyond, 5 * np.exp(25 - 5 * beyond), color=BLUE, label="exponential")
    left.set(xlabel="x", ylabel="density", xlim=(3, 7), ylim=(0, 5.4))
    left.legend(loc="upper left", handlelength=1.2)
    styles = zip(errors.items(), spreads, [GREEN, BLUE], "so", strict=True)
    for (name, error), spread, colour, marker in styles:
        right.loglog(sizes, spread / np.sqrt(sizes), color=BLACK, lw=1.5)
        right.loglog(sizes, error, marker, color=colour, ms=8, label=name)
    right.axhline(0.01, color=GREY, ls=":")
    right.text(sizes[-1], 0.0085, "1%", ha="right", va="top")
    right.set(xlabel="number of terms N", ylabel="relative RMS error", ylim=(3e-4, 3))
    right.minorticks_off()
    right.legend(loc="upper right", handletextpad=0.1)
    return picture


def running(terms: dict[float, Array]) -> Picture:
    """Show running estimates of E[Z²], a run to a row, for a narrow and a wide proposal."""
    picture, axes = figure(
        "Running estimates against N. With a narrow proposal most runs lie below the answer, 1, "
        "and now and then one leaps. With a wide proposal all close in on the answer.",
        ncols=2,
        sharey=True,
    )
    for ax, (a, term), colour in zip(axes, terms.items(), [RED, BLUE], strict=True):
        n = np.unique(np.geomspace(100, term.shape[1], 500).astype(int))
        ax.semilogx(n, (term.cumsum(axis=1)[:, n - 1] / n).T, color=colour, lw=1, alpha=0.7)
        ax.axhline(1, color=BLACK, lw=1.5)
        ax.set(title=f"proposal width a = {a:g}", xlabel="number of terms N")
        ax.set(xlim=(100, n[-1]), ylim=(0, 2))
        ax.minorticks_off()
    axes[0].set_ylabel("estimate of E[Z²]")
    return picture


def effective_share(taus: Any, shares: Any) -> Picture:
    """Show ESS/N for many runs, a row for each proposal width in `taus`, beside its limit."""
    picture, ax = figure(
        "Effective sample size over N against the width of the proposal. The theory peaks at "
        "width 1, falls gently for wider proposals and drops to zero at width 0.71. Runs agree "
        "with it on the wide side, but scatter above it on the narrow side."
    )
    a = np.append(0.3, np.linspace(np.sqrt(0.5), 3.1, 600))
    ax.axvspan(0.3, np.sqrt(0.5), color=RED, alpha=0.1, lw=0)
    ax.text(0.33, 0.83, "infinite\nvariance", color=RED)
    limit = np.sqrt(np.maximum(2 * a**2 - 1, 0)) / a**2
    ax.plot(a, limit, color=BLACK, lw=1.5, label="limit for large N")
    x = np.repeat(taus, np.shape(shares)[1])
    ax.plot(x, np.ravel(shares), "o", color=BLUE, alpha=0.5, label="one run")
    ax.set(xlabel="proposal width a", ylabel="ESS / N", xlim=(0.3, 3.1), ylim=(-0.03, 1.05))
    ax.legend(loc="upper right")
    return picture


def singularity_explorer() -> Explorer:
    """Set the proposal x^(-β) against the singularity x^(-α), and watch the error bars."""
    log_u = np.log1p(-np.random.default_rng(8).random((RUNS, TERMS)))
    x = np.geomspace(1e-4, 1, 150)

    def draw(axes: Any, alpha: float, beta: float) -> None:
        left, right = axes
        left.plot(x, (1 - alpha) * x**-alpha, color=BLACK)
        left.plot(x, (1 - beta) * x**-beta, "--", color=GREEN)
        points = np.exp(log_u[0, :80] / (1 - beta))
        left.plot(points, np.full(80, 0.12), "|", color=GREEN, ms=12)
        left.text(0.98, 3.5, "— integrand, scaled", ha="right")
        left.text(0.98, 3.05, "- - proposal q", ha="right", color=GREEN)
        left.set(xlim=(-0.02, 1), ylim=(0, 4), xticks=[0, 0.5, 1], yticks=[0, 2, 4])
        left.set(xlabel="x", ylabel="density")
        k = (alpha - beta) / (1 - beta)
        if (room := round(1 - 2 * alpha + beta, 9)) > 0:
            spread = f"σ/I = {abs(alpha - beta) / np.sqrt((1 - beta) * room):.2f}"
        else:
            spread = "σ is infinite"
        left.set_title(f"k = {k:z.2f}, {spread}")
        _intervals(right, (1 - k) * np.exp(-k * log_u))  # the terms, divided by I

    steps = [i / 20 for i in range(20)]
    return Explorer(
        "An integrand with a singularity at 0 and a proposal, beside forty 95% intervals. "
        "With a flat proposal many intervals fall short of the answer.",
        draw,
        {
            "alpha": Control("integrand α", steps[2:19], 0.75, spec=".2f"),
            "beta": Control("proposal β", steps, spec=".2f", play=True),
        },
        ncols=2,
        width_ratios=[1, 1.4],
    )


def _intervals(ax: Axes, terms: Array) -> None:
    mean, half = terms.mean(axis=1), 1.96 * terms.std(axis=1, ddof=1) / np.sqrt(TERMS)
    run, holds = np.arange(1, RUNS + 1), np.abs(mean - 1) <= half + 1e-12
    ax.plot([0, RUNS + 1], [1, 1], color=BLACK, lw=1.5)
    for shown, colour, marker in [(holds, BLUE, "."), (~holds, RED, "X")]:
        ax.vlines(run[shown], (mean - half)[shown], (mean + half)[shown], color=colour, lw=2)
        ax.plot(run[shown], mean[shown], marker, color=colour, ms=8)
    ax.set(xlim=(0, RUNS + 1), ylim=(0.4, 1.6), xticks=[1, RUNS], yticks=[0.5, 1, 1.5])
    ax.set(xlabel=f"run of {TERMS:,} terms", ylabel="estimate / I")
    ax.set_title(f"{holds.sum()} of {RUNS} intervals contain I")
