"""How many terms to draw, when the accuracy must be promised before the run."""

import math

from numpy.typing import ArrayLike

from mclib.inputs.arguments import as_array, as_level, as_positive


def hoeffding_sample_size(atol: float, bounds: ArrayLike, *, level: float = 0.95) -> int:
    """Return a number of terms that guarantees an error below `atol` in a share `level` of runs.

    For N independent terms between a and b, Hoeffding's inequality says that their average misses
    its mean by ε or more with probability at most 2 exp(-2Nε²/(b - a)²). This returns the least N
    for which that bound is at most ``1 - level``. It needs no variance and no normal approximation,
    so it usually asks for several times as many terms as ``mc.estimate(..., atol=atol)`` spends.

    Parameters
    ----------
    atol : float
        The error ε to stay below.
    bounds : (a, b)
        Limits that no term can ever pass. The extremes of a sample are not such limits.
    level : float
        The least share of runs that must succeed.

    Returns
    -------
    int

    Examples
    --------
    Any probability, to within 0.01, in 95% of runs:

    >>> mc.hoeffding_sample_size(0.01, (0, 1))
    18445
    """
    epsilon, limits = as_positive(atol, "atol"), as_array(bounds, "bounds")
    if limits.shape != (2,) or not -math.inf < limits[0] < limits[1] < math.inf:
        raise ValueError(
            f"bounds must be finite (a, b) with a < b, but it is {bounds!r}. "
            "For terms with no bounds, use mc.estimate with atol."
        )
    level = as_level(level)
    ratio = (float(limits[1]) - float(limits[0])) / epsilon
    n = ratio * ratio * math.log(2 / (1 - level)) / 2
    if n == math.inf:
        raise ValueError(f"atol is {atol}, too small beside bounds for any run. Raise atol.")
    return max(math.ceil(n), 1)
