"""Subtract from each term the part that a known quantity predicts."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclib.estimation.diagnostics import ENOUGH, diagnose
from mclib.estimation.independent import PASS_SIZE, average, check_draw
from mclib.estimation.result import plus_minus
from mclib.estimation.runner import FLOOR, Run
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array, Seed, as_array, as_count
from mclib.inputs.terms import Terms
from mclib.inputs.values import SEVERAL, as_terms, point

FAR = 7  # standard errors: no honest mean of well-behaved terms is off by this much


def control_variates(
    draw: Callable[[np.random.Generator, int], Any],
    control_mean: ArrayLike,
    n: float,
    *,
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Any:
    """Estimate the mean of Y by averaging Y + c·(Z - E[Z]), for controls Z of known mean.

    The coefficients c come from a pilot of a tenth of the points (4,096 at most), which is then
    thrown away, so the estimate is unbiased.

    Parameters
    ----------
    draw : callable
        ``draw(rng, size)`` returns ``(terms, controls)``. For k controls, `controls` has shape
        (size, k), or is a list of k arrays. `terms` may be a dict, as for `estimate`.
    control_mean : float, or k floats
        The exact mean of each control. A wrong one is a bias, which warns only if the pilot
        can see it.
    n : int
        How many terms to draw, the pilot included.
    rng, rtol, atol, workers, progress
        As for `estimate`.

    Returns
    -------
    Estimate, or dict

    Examples
    --------
    >>> def draw(rng, size):
    ...     u = rng.random(size)
    ...     return np.exp(u), u
    >>> print(f"{mc.control_variates(draw, 0.5, 1e5, rng=1).value:.2f}")
    1.72
    """
    check_draw(draw)
    means = as_array(control_mean, "control_mean").ravel()
    k = as_count(len(means), "The length of control_mean", most=200)
    if not np.isfinite(means).all():
        raise ValueError(f"control_mean must be finite, but it is {means.tolist()}.")
    run = Run(as_count(n, "n", least=10 * (k + 1)), rng, rtol, atol, workers, progress)

    size = max(min(run.n // 10, FLOOR), 5 * (k + 1))
    y, z = _unpack(draw(run.pilot(size), size), size, means)
    c = [_coefficients(row, z) for row in y.values]
    run.doubts.extend(_wrong_means(z, means))

    def terms(rng: np.random.Generator, size: int) -> Terms:
        y, z = _unpack(draw(rng, size), size, means)
        return y.with_values(y.values + np.einsum("ij,kj->ki", z, c))

    return average(terms, run)


def _coefficients(y: Array, z: Array) -> Array:
    # Least squares gives c = -Cov(Z)⁻¹ Cov(Z, Y), and copes with controls that repeat each other.
    y, z = y - y[0], z - z[0]
    scale = np.abs(z).max(axis=0)
    scale[scale == 0] = 1
    fit = np.linalg.lstsq((z - z.mean(axis=0)) / scale, y - y.mean(), rcond=1e-10)[0]
    return np.asarray(-fit / scale)


def _wrong_means(z: Array, means: Array) -> Iterator[str]:
    for control, claimed in zip(z.T, means, strict=True):
        summary = Summary.of(control)
        m = summary.moments
        # A small pilot has no diagnostics to vouch for it, so it needs a far wider gap.
        is_small = m.n < ENOUGH
        is_far = m.spread > 0 and abs(m.mean) > (FAR**2 if is_small else FAR) * m.stderr
        if is_far and (is_small or not diagnose(summary)):
            yield (
                f"Wrong control mean: control_mean has {claimed:g} for a control that averaged "
                f"{plus_minus(claimed + m.mean, m.stderr)} in the pilot. Either that mean is "
                "wrong, and so is the estimate, or the pilot missed rare large values of the "
                "control. Check each control's exact mean and their order, and then raise n."
            )


def _unpack(result: Any, size: int, means: Array) -> tuple[Terms, Array]:
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise TypeError(
            "draw must return a pair (terms, controls), but it returned "
            + (f"{len(result)} items" if isinstance(result, tuple) else type(result).__name__)
            + ". Put several controls in one list, as in: return y, [z1, z2]."
        )
    y = as_terms(result[0], size, "draw", f"{PASS_SIZE} {SEVERAL}")
    z = as_array(result[1], "The controls from draw")
    if z.ndim == 1:
        z = z[:, None]
    elif isinstance(result[1], tuple | list) and z.shape == (len(means), size):
        z = z.T
    if z.shape != (size, len(means)):
        raise ValueError(
            f"draw returned controls of shape {z.shape}, but {size} terms and the {len(means)} "
            f"value(s) in control_mean call for ({size}, {len(means)})."
        )
    if not (finite := np.isfinite(y.values).all(axis=0) & np.isfinite(z).all(axis=1)).all():
        i = finite.argmin()
        raise ValueError(
            f"draw returned the term {point(y.values[:, i].squeeze())} with controls "
            f"{z[i].tolist()}, but all must be finite."
        )
    return y, z - means
