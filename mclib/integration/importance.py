"""Draw points where they matter, and divide by how often they are drawn."""

from typing import Any

import numpy as np

from mclib.estimation.independent import average
from mclib.estimation.result import Estimate
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Array, Seed
from mclib.inputs.functions import Batched, Function
from mclib.inputs.proposals import Proposal


def importance(
    f: Function,
    proposal: Any,
    n: float,
    *,
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Estimate:
    """Estimate the integral of `f` as the mean of f(X)/q(X), with X drawn from q.

    Parameters
    ----------
    f : callable
        The integrand, as for `integrate`. For a mean E[h] under a density p, pass h times p.
    proposal : distribution
        A SciPy distribution, frozen or new-style, or anything with ``rvs(size, random_state)``
        and ``pdf(x)``. The integral is over the set where its density q is above 0, so f must
        be 0 wherever you do not want it counted. A discrete proposal gives a sum, and
        one with a parameter for each axis, such as ``stats.norm([0, 0])``, gives points.
    n : int
        How many points to draw.
    rng, rtol, atol, workers, progress
        As for `estimate`.

    Returns
    -------
    Estimate

    Examples
    --------
    The chance that a standard normal exceeds 5, from points that all lie beyond 5:

    >>> from scipy import stats
    >>> e = mc.importance(stats.norm.pdf, stats.expon(loc=5, scale=1 / 5), 1e5, rng=1)
    >>> print(f"{e.value:.2e}")
    2.87e-07
    """
    f, proposal = Batched(f), Proposal(proposal)

    def draw(rng: np.random.Generator, size: int) -> Array:
        draws = proposal.draw(rng, size)
        return np.asarray(draws.divide(f(draws.x)))

    return average(draw, Run(n, rng, rtol, atol, workers, progress))
