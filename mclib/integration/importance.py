"""Draw points where they matter, and divide by how often they are drawn."""

from typing import Any

import numpy as np

from mclib.estimation.independent import average
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Seed
from mclib.inputs.functions import Function
from mclib.inputs.proposals import Proposal
from mclib.inputs.terms import Terms
from mclib.integration.integrand import as_integrand


def importance(
    f: Function,
    proposal: Any,
    n: float,
    *,
    args: Any = (),
    log: bool = False,
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Any:
    """Estimate the integral of `f` as the mean of f(X)/q(X), with X drawn from q.

    Parameters
    ----------
    f : callable
        The integrand, as for `integrate`. For a mean E[h] under a density p, pass h times p.
    proposal : distribution
        A SciPy distribution or ``gaussian_kde``, or anything with ``rvs(size, random_state)`` and
        ``pdf(x)`` or ``logpdf(x)``. The integral is over the set where its density q is above 0,
        so f must be 0 wherever you do not want it counted. A discrete proposal gives a sum. A
        list of proposals, or a parameter for each axis, gives independent coordinates.
    n : int
        How many points to draw.
    args, log
        As for `integrate`.
    rng, rtol, atol, workers, progress
        As for `estimate`.

    Returns
    -------
    Estimate, or dict
        As for `integrate`.

    Examples
    --------
    The chance that a standard normal exceeds 5, from points that all lie beyond 5:

    >>> from scipy import stats
    >>> e = mc.importance(stats.norm.pdf, stats.expon(loc=5, scale=1 / 5), 1e5, rng=1)
    >>> print(f"{e.value:.2e}")
    2.87e-07
    """
    f, proposal = as_integrand(f, args, log, far=True), Proposal(proposal)

    def draw(rng: np.random.Generator, size: int) -> Terms:
        draws = proposal.draw(rng, size)
        terms = f.terms(draws.x)
        if log:
            return terms.with_values(terms.values - draws.log_q).exp()
        return terms.with_values(draws.divide(terms.values))

    return average(draw, Run(n, rng, rtol, atol, workers, progress))
