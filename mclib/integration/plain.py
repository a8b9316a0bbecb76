"""Independent uniform points, singly or in mirrored pairs."""

from typing import Any

import numpy as np

from mclib.estimation.independent import average
from mclib.estimation.runner import Run
from mclib.inputs.arguments import as_count
from mclib.inputs.terms import Terms
from mclib.integration.integrand import Integrand, uniform


def plain(g: Integrand, run: Run) -> Any:
    """Average g(U)."""

    def draw(rng: np.random.Generator, size: int) -> Terms:
        return g.consume(uniform(rng, size, g.dim))

    return average(draw, run, batch=g.batch)


def antithetic(g: Integrand, run: Run) -> Any:
    """Average (g(U) + g(1 - U))/2. A pair is one term, since its halves are not independent."""
    as_count(run.n, "n, for antithetic pairs,", least=2)

    def draw(rng: np.random.Generator, size: int) -> Terms:
        u = uniform(rng, size, g.dim)
        return g(u) * 0.5 + g(1 - u) * 0.5

    return average(draw, run, batch=g.batch, cost=2)
