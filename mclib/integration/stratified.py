"""Cut the cube into cells, and give each its own points."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mclib.estimation.replicates import Design, average_replicates
from mclib.estimation.runner import FLOOR, Run
from mclib.inputs.arguments import Array, as_choice, as_count
from mclib.inputs.terms import Terms
from mclib.integration.grid import MAX_CELLS, Grid, as_grid
from mclib.integration.integrand import Integrand, uniform

REPLICATES = 32
PILOT = 16  # points in each cell from which Neyman allocation measures its spread


def stratified(g: Integrand, run: Run, strata: Any = None, allocation: str = "proportional") -> Any:
    """Add up each cell's volume times the mean of g in that cell."""
    neyman = as_choice(allocation, "allocation", ["proportional", "neyman"]) == "neyman"
    if strata is None and not neyman:
        return average_replicates(_finest(g), lambda n: _finest_size(n, g.dim), run)

    if strata is None:
        grid = Grid.within(min(max(run.left // (8 * REPLICATES), 1), 1024), g.dim)
    else:
        grid = as_grid(strata, g.dim)
    least = REPLICATES * grid.size
    needed = least + (PILOT * grid.size if neyman else 1)
    as_count(run.n, f"n, for {grid.size:,} strata (or choose fewer),", least=needed)

    volumes = shares = grid.volumes()
    if neyman:
        points = max(PILOT, min(run.n // 10, run.left - least, FLOOR) // grid.size)
        centers, spreads = _survey(g, grid, run.pilot(points * grid.size), points)
        if spreads.any():
            # A pilot can miss what a cell holds, so a fifth of the points still go by volume.
            shares = 0.8 * volumes * spreads / (volumes * spreads).sum() + 0.2 * volumes
    else:
        centers = g(uniform(run.pilot(1), 1, g.dim))[np.zeros(grid.size, dtype=np.intp)]
    # Weighting only the departures from rough cell values gives the same estimate, and keeps
    # the diagnostics from mistaking a cell with a large weight for a rare event.
    c = centers.values
    level = centers.with_values(c[:, :1] + (volumes * (c - c[:, :1])).sum(axis=1, keepdims=True))

    def design(rng: np.random.Generator, size: int) -> Iterator[tuple[Array, Terms]]:
        counts = _allocate(size, shares)
        weights = volumes * size / counts
        for cells in _batches(np.repeat(np.arange(grid.size), counts), g.batch):
            u = grid.draw(rng, cells)
            yield u, level + (g(u) - centers[cells]) * weights[cells]

    def split(n: int) -> int:
        size = max(min(n // REPLICATES, MAX_CELLS), grid.size)
        return size if neyman else size - size % grid.size

    # A step between two cells may really lie just inside the one that gets few points.
    heaviest = np.maximum((volumes / shares)[1:], (volumes / shares)[:-1])
    jumps = (np.abs(np.diff(c)) * heaviest).max(axis=1, initial=0, keepdims=True)
    return average_replicates(
        design, split, run, max(least, FLOOR), jumps=centers.with_values(jumps)
    )


def _finest(g: Integrand) -> Design:
    def design(rng: np.random.Generator, size: int) -> Iterator[tuple[Array, Terms]]:
        if 2**g.dim <= size:  # one point in each cell
            grid = Grid.within(size, g.dim)
            points = (grid.draw(rng, cells) for cells in _batches(np.arange(grid.size), g.batch))
        else:  # a Latin hypercube: one point in each slice of every axis
            slices = rng.permuted(np.tile(np.arange(size), (g.dim, 1)), axis=1).T
            points = ((i + uniform(rng, len(i), g.dim)) / size for i in _batches(slices, g.batch))
        return ((u, g(u)) for u in points)

    return design


def _finest_size(n: int, dim: int) -> int:
    size = max(min(n // REPLICATES, MAX_CELLS // dim), 1)
    while 2**dim <= size != Grid.within(size, dim).size:
        size = Grid.within(size, dim).size
    return size


def _batches(items: NDArray[np.intp], batch: int) -> Iterator[NDArray[np.intp]]:
    return (items[start : start + batch] for start in range(0, len(items), batch))


def _allocate(size: int, shares: Array) -> NDArray[np.intp]:
    # Every cell gets a point. The rest go to the cells that are short of their share.
    wanted = np.cumsum(np.maximum(size * shares - 1, 1e-9))
    extra = np.round(wanted / wanted[-1] * (size - len(shares))).astype(np.intp)
    return np.asarray(1 + np.diff(extra, prepend=0))


def _survey(g: Integrand, grid: Grid, rng: np.random.Generator, points: int) -> tuple[Terms, Array]:
    cells = np.repeat(np.arange(grid.size), points)
    terms = Terms.join([g(grid.draw(rng, part)) for part in _batches(cells, g.batch)])
    values = terms.values.reshape(-1, grid.size, points)
    centers = np.median(values, axis=2)
    spreads = [_spreads(grid, *one) for one in zip(values, centers, strict=True)]
    return terms.with_values(centers), np.sum(spreads, axis=0)


def _spreads(grid: Grid, values: Array, centers: Array) -> Array:
    # Several integrals share one allocation, so measure each in its own units.
    departures = values - centers[:, None]
    unit = np.abs(departures).max() or np.ptp(centers) or 1
    seen = (departures / unit).std(axis=1)
    # The pilot can miss a step that clips a cell, so a cell borrows a little from its neighbours.
    spreads = seen.copy()
    for a, b in grid.neighbours():
        borrowed = (np.abs(centers[a] - centers[b]) / unit + seen[a] + seen[b]) / 32
        spreads[a] = np.maximum(spreads[a], borrowed)
        spreads[b] = np.maximum(spreads[b], borrowed)
    return np.asarray(spreads)
