"""Scrambled Sobol points, in independent replicates."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mclib.estimation.replicates import average_replicates
from mclib.estimation.runner import FLOOR, Run
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Terms
from mclib.integration.axis_map import CELLS
from mclib.integration.integrand import Integrand, Map
from mclib.integration.sobol_points import LARGEST_SET, sobol_points

REPLICATES = 16  # at least; fewer than twice as many


def sobol(g: Integrand, run: Run, replicates: int = REPLICATES, map: Map | None = None) -> Any:
    """Average g over independently scrambled Sobol sets, each a power of two in size."""

    def design(rng: np.random.Generator, size: int) -> Iterator[tuple[Array, Terms]]:
        return ((u, g.through(map, u)) for u in sobol_points(rng, size, g.dim, g.batch))

    def split(budget: int) -> int:
        return min(power_of_two(budget // replicates), LARGEST_SET)

    # A map packs a singularity into its last cell. No run stops until every replicate looks there.
    least = FLOOR if map is None else min(replicates, 8) * CELLS
    return average_replicates(design, split, run, least, "even" if map is None else "mapped")


def power_of_two(n: int) -> int:
    """Return the largest power of two up to n, and at least 1."""
    return 1 << max(n.bit_length() - 1, 0)
