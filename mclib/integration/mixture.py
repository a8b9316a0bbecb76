"""Learn a mixture of normals that covers the peaks, freeze it, and sample it with Sobol points.

This is importance sampling. A few points are always uniform, so the estimate is unbiased however
poor the fit. The pilot's points only shape the mixture, and play no part in the estimate.
"""

from typing import Any

from mclib.estimation.runner import Run
from mclib.integration.integrand import Integrand
from mclib.integration.mixture_pilot import learn_mixture
from mclib.integration.sobol import sobol
from mclib.integration.trial import LEAST_N, Plan, best, replicates, try_out


def mixture(g: Integrand, run: Run) -> Any:
    """Spend some points on a mixture, and use it if it does better than Sobol points alone."""
    run.chosen = "sobol"
    if run.left < LEAST_N:
        return sobol(g, run)
    alone = try_out(Plan("sobol"), g, run)
    if (proposal := learn_mixture(g, run)) is None:
        return sobol(g, run)
    plan = best([alone, try_out(Plan("mixture", proposal), g, run)])
    run.chosen = plan.method
    return sobol(g, run, replicates(run), plan.map)
