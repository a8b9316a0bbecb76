"""A grid of cells, or strata, in the unit cube."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array, as_array, as_count
from mclib.integration.integrand import uniform

MAX_CELLS = 2**20


class Grid:
    """Cells of the unit cube, given by their edges along each axis."""

    def __init__(self, edges: list[Array]) -> None:
        self.edges = edges
        self.size = math.prod(len(e) - 1 for e in edges)

    @classmethod
    def within(cls, cells: int, dim: int) -> "Grid":
        """Return an even grid with as many cells as it can have, up to `cells`."""
        counts = []
        for axes_left in range(dim, 0, -1):
            counts.append(max(int(cells ** (1 / axes_left) + 1e-9), 1))
            cells //= counts[-1]
        return cls([np.linspace(0, 1, k + 1) for k in reversed(counts)])

    def draw(self, rng: np.random.Generator, cells: NDArray[np.intp]) -> Array:
        """Return one uniform point in each of `cells`, which may repeat."""
        u = uniform(rng, len(cells), len(self.edges))
        for j, edges in enumerate(self.edges):
            cells, i = np.divmod(cells, len(edges) - 1)
            u[:, j] = edges[i] + u[:, j] * (edges[i + 1] - edges[i])
        return u

    def volumes(self) -> Array:
        """Return the volume of each cell."""
        volumes = np.ones(1)
        for edges in self.edges:
            volumes = np.outer(np.diff(edges), volumes).ravel()
        return volumes

    def neighbours(self) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """For each axis that is cut, yield the cells that have a next along it, and those next."""
        cells, stride = np.arange(self.size), 1
        for count in (len(edges) - 1 for edges in self.edges if len(edges) > 2):
            below = cells[cells // stride % count < count - 1]
            yield below, below + stride
            stride *= count


def as_grid(strata: Any, dim: int) -> Grid:
    """Return the grid that the `strata` argument of `mclib.integrate` describes."""
    strata = list(strata) if np.iterable(strata) else [strata] * dim
    if dim == 1 and len(strata) > 1:  # the edges of the only axis
        strata = [strata]
    if len(strata) != dim:
        raise ValueError(
            f"strata must be one count, or a count or a list of edges for each of the {dim} axes, "
            f"but it has {len(strata)} entries."
        )
    counts = [len(list(s)) - 1 if np.iterable(s) else as_count(s, "strata") for s in strata]
    if math.prod(counts) > MAX_CELLS:
        raise ValueError(
            f"strata asks for more cells than the limit of {MAX_CELLS:,}. "
            "Leave it out, and a Latin hypercube is used where a grid would be too large."
        )
    edges = [
        as_array(s, "strata") if np.iterable(s) else np.linspace(0, 1, k + 1)
        for s, k in zip(strata, counts, strict=True)
    ]
    if not all(len(e) > 1 and e[0] == 0 and e[-1] == 1 and (np.diff(e) > 0).all() for e in edges):
        raise ValueError(
            "The edges in strata are fractions of an axis, and must rise from 0 to 1, "
            "as in [0, 0.1, 1]."
        )
    return Grid(edges)
