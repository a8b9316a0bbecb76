"""Look for a target's mass where a proposal never draws. No weight can make up for that."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeAlias

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.distributions import Distribution

LogDensity: TypeAlias = Callable[[Array], Array]
Parts: TypeAlias = list[tuple[Distribution, tuple[int, ...]]]  # each with the shape of its points

NEGLIGIBLE = 1e-4  # as a share of the target's mass


def missed_mass(logpdf: LogDensity, parts: Parts, x: Array, log_q: Array) -> tuple[str, ...]:
    """Return a warning if the target has mass outside the support of the proposal that drew `x`.

    We follow lines along each axis, through a few points that are typical of the target, and
    compare the target's area outside the support with its area inside.
    """
    rows = x.reshape(len(x), -1)
    count = 128 if rows.shape[1] == 1 else 32
    typical: Array | None = None
    with np.errstate(all="ignore"):
        for axis, ends, whole_numbers, log_density in _axes(parts, rows):
            t, width = _grid(rows[:, axis], ends, whole_numbers, count)
            shares, places = [], []
            if np.isinf(ends).all() and not _outside(log_density, rows[0], axis, t).any():
                continue
            if typical is None:
                typical = _typical(rows, _values(logpdf, x.shape[1:], rows) - log_q)
            for through in typical:
                outside = _outside(log_density, through, axis, t)
                on_line = partial(_along, partial(_values, logpdf, x.shape[1:]), through, axis)
                log_mass = _target(on_line, t, outside) + np.log(width)
                mass = np.exp(log_mass - log_mass.max())
                shares.append(mass[outside].sum() / mass.sum() if not outside.all() else 0.0)
                places.append(t[np.argmax(mass * outside)])
            if shares and np.nan_to_num(shares).mean() > NEGLIGIBLE:
                name = "x" if x.ndim == 1 else f"x[{axis}]"
                return (
                    "Mass outside the proposal: the target is above 0 where the proposal never "
                    f"draws, as at {name} = {places[np.nanargmax(shares)]:.3g}, and the estimate "
                    "leaves that part out. Use a proposal that covers the target. If the target "
                    "is meant to be truncated, make logpdf return -np.inf outside its range.",
                )
    return ()


def _axes(parts: Parts, rows: Array) -> Iterator[tuple[int, Array, bool, LogDensity]]:
    """Yield each axis with its ends (NaN if unknown), its kind, and its part's log density."""
    start = 0
    for part, shape in parts:
        size = math.prod(shape)
        ends = np.full((2, size), np.nan) if part.support is None else part.support.reshape(2, -1)
        log_density = partial(_of_columns, part, shape, slice(start, start + size))
        for j in range(size):
            whole_numbers = part.discrete or rows.dtype.kind in "iu"
            is_off_grid = whole_numbers and (rows[:, start + j] % 1).any()
            if not (is_off_grid or (part.support is None and part.from_scipy)):
                yield start + j, ends[:, j], whole_numbers, log_density
        start += size


def _of_columns(part: Distribution, shape: tuple[int, ...], columns: slice, rows: Array) -> Array:
    return _values(part.log_density, shape, rows[:, columns])


def _values(f: LogDensity, shape: tuple[int, ...], rows: Array) -> Array:
    return f(rows.reshape(len(rows), *shape))


def _along(f: LogDensity, through: Array, axis: int, t: Array) -> Array:
    rows = np.tile(through, (len(t), 1))
    rows[:, axis] = t
    return f(rows)


def _typical(rows: Array, log_w: Array) -> Array:
    """Return a few draws, chosen in proportion to their weights. In one dimension any will do."""
    if rows.shape[1] == 1:
        return rows[:1]
    total = np.exp(log_w - log_w.max()).cumsum()
    if not total[-1] > 0:
        return rows[:4]
    return np.asarray(rows[np.unique(np.searchsorted(total, total[-1] * np.arange(1, 8, 2) / 8))])


def _grid(drawn: Array, ends: Array, whole_numbers: bool, count: int) -> tuple[Array, Array]:
    """Return the middles and widths of cells that cover the draws, and are finest at the ends."""
    drawn = np.sort(drawn).astype(float)
    spread = max(drawn[-len(drawn) // 10] - drawn[len(drawn) // 10], float(whole_numbers))
    steps = spread * np.geomspace(1e-5, 1e4, count)
    edges = [drawn[:: len(drawn) // count], np.linspace(drawn[0], drawn[-1], count)]
    for end, extreme in zip(ends, drawn[[0, -1]], strict=True):
        if not math.isinf(end):
            end = extreme if math.isnan(end) else end
            edges += [end - steps, np.array([end]), end + steps]
    cuts = np.concatenate(edges)
    if whole_numbers:  # a cell is a run of whole numbers
        cuts = np.concatenate([np.floor(cuts) - 0.5, np.floor(cuts) + 0.5]).clip(-1e15, 1e15)
    cuts = np.unique(cuts)
    middles = (cuts[:-1] + cuts[1:]) / 2
    return np.floor(middles) if whole_numbers else middles, np.diff(cuts)


def _outside(log_density: LogDensity, through: Array, axis: int, t: Array) -> Array:
    with suppress(Exception):  # a user's formula need not hold where nothing is drawn
        return np.asarray(~(_along(log_density, through, axis, t) > -np.inf))
    return np.zeros(len(t), dtype=np.bool_)


def _target(on_line: LogDensity, t: Array, outside: Array) -> Array:
    """Return the log of the target at each t, or -inf where it is undefined or not needed."""
    logs = np.full(len(t), -np.inf)
    inside = np.flatnonzero(outside == 0)
    if len(inside):
        below, above = np.arange(inside[0])[::-1], np.arange(inside[-1] + 1, len(t))
        gaps = inside[0] + np.flatnonzero(outside[inside[0] : inside[-1]])
        for stretch in (below, above, gaps):
            if stretch is gaps or _dies_away(on_line, t[stretch]):
                logs[stretch] = _while_defined(on_line, t[stretch])
        if logs.max() > -np.inf:
            middle = len(inside) // 2
            for stretch in (inside[:middle][::-1], inside[middle:]):
                logs[stretch] = _while_defined(on_line, t[stretch])
    return logs


def _dies_away(on_line: LogDensity, t: Array) -> bool:
    """Return whether the area beyond t is finite. If not, the formula was not meant for there."""
    if len(t) < 2:
        return True
    far, farther = _while_defined(on_line, t[0] + (t[-1] - t[0]) * np.array([1, 1e10], t.dtype))
    return not farther + math.log(1e10) > far


def _while_defined(on_line: LogDensity, t: Array) -> Array:
    """Return the values up to the first t at which there is an error, and -inf from there on."""
    logs = np.full(len(t), -np.inf)
    done, size = 0, len(t)
    while size and done < len(t):
        try:
            logs[done : done + size] = on_line(t[done : done + size])
            done += size
        except Exception as error:
            if isinstance(error, IndexError) and t[0] < 0:  # a table, read from its end
                return np.full(len(t), -np.inf)
            size //= 2
    return np.where(logs < np.inf, logs, -np.inf)
