"""Arrays of draws, which have a row for each chain."""

import numpy as np
from numpy.typing import ArrayLike

from mclib.inputs.arguments import Array, as_array

ORDER = (
    "The order of the axes must be (chains, draws), with any coordinates last. emcee has the "
    "draws first: pass np.swapaxes(x, 0, 1). For one chain of several coordinates, pass x[None]."
)


def as_draws(value: ArrayLike, name: str, *, least: int = 4) -> Array:
    """Return finite draws in shape (chains, n) or (chains, n, d), with n at least `least`."""
    value = getattr(value, "draws", value)  # it may be a Chains
    if np.ma.is_masked(value):
        raise ValueError(
            f"{name} has masked values, but a chain with gaps has no autocorrelation. Cut all the "
            "chains to the stretch that is whole."
        )
    x = np.atleast_2d(as_array(value, name))
    if x.ndim > 3 or x.shape[1] < least or x.size == 0:
        raise ValueError(
            f"{name} must hold at least {least} draws from each chain, but it has shape "
            f"{np.shape(value)}. {ORDER}"
        )
    if not np.isfinite(x).all():
        where = tuple(np.argwhere(~np.isfinite(x))[0].tolist())
        raise ValueError(
            f"{name} must be finite, but draw {where[1]} of chain {where[0]} holds {x[where]}. "
            "If the chains differ in length, cut them all to the shortest."
        )
    return x


def swapped_axes(x: Array) -> tuple[str, ...]:
    """Object to an array whose chains seem to run down its columns.

    A draw resembles the next draw of its own chain more than it resembles another chain. If
    neither kind of neighbour is clearly nearer, the longer axis is taken to be the draws.
    """
    chains, n = x.shape[:2]
    if chains < min(n + 1, 10):
        return ()
    down, along = (np.abs(np.diff(x, axis=axis)).mean(axis=(0, 1)) for axis in (0, 1))
    if np.mean(down < along * (1.2 if chains > n else 0.6)) <= 0.5:
        return ()
    return (
        f"Axes swapped? Shape {x.shape} was read as {chains:,} chains of {n:,} draws each, but "
        f"the chains seem to run along the first axis. {ORDER}",
    )
