"""Parts for the wrong programs that the sheets declare as likely mistakes."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from mclib.check.findings import WrongNumber
from mclib.inputs.arguments import Array

Pair: TypeAlias = tuple[float, float]


def summary(terms: Any) -> Pair:
    """Return the mean of independent terms, and its standard error."""
    return float(np.mean(terms)), float(np.std(terms, ddof=1) / np.sqrt(len(terms)))


def error_bars(
    terms: Callable[[np.random.Generator, int], Any], slips: dict[str, Callable[..., float]]
) -> dict[Any, str]:
    """Return mistakes that average ``terms(rng, n)``, and report ``slip(s, n)`` as the error."""

    def estimate(slip: Callable[..., float], rng: np.random.Generator, n: int) -> Pair:
        T = terms(rng, n)
        return T.mean(), slip(T.std(ddof=1), n)

    return {partial(estimate, slip): text for text, slip in slips.items()}


def for_each_number(*texts: str) -> Callable[[WrongNumber], str]:
    """Return advice for a pencil exercise: the text that goes with the first wrong number."""
    return lambda found: texts[found.right.index(False)]


def rejection(
    propose: Callable[[np.random.Generator, int], Array], chance: Callable[[Array], Any]
) -> Callable[[np.random.Generator, int], Array]:
    """Return the sampler that accepts each proposal x with probability ``chance(x)``."""

    def sample(rng: np.random.Generator, n: int) -> Array:
        kept = np.empty(0)
        while len(kept) < n:
            x = propose(rng, n)
            kept = np.append(kept, x[rng.random(n) < chance(x)])
        return kept[:n]

    return sample
