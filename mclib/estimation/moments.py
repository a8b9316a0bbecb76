"""The mean and spread of a sample, in a form that can be merged without losing digits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Moments:
    """The count, mean, spread and range of some terms. Add two to pool their terms.

    Attributes
    ----------
    n : int
        How many terms there are.
    origin, offset : float
        The mean is their sum. Where the terms lie close together, as near 1e12, the origin is
        one of them, so that they keep the digits in which they differ.
    spread : float
        The root mean square deviation from the mean. Its square might overflow.
    low, high : float
        The smallest and the largest term.

    Examples
    --------
    >>> pooled = mc.Moments.of([1e9 + 1, 1e9 + 2]) + mc.Moments.of([1e9 + 3])
    >>> print(pooled.n, pooled.mean, round(pooled.std, 12))
    3 1000000002.0 1.0
    """

    n: int
    origin: float
    offset: float
    spread: float
    low: float
    high: float

    @classmethod
    def of(cls, terms: ArrayLike) -> "Moments":
        """Return the moments of one or more finite terms."""
        x = np.asarray(terms, dtype=np.float64)
        if x.ndim != 1 or len(x) == 0:
            raise ValueError(f"terms must be a list of one or more numbers, not shape {x.shape}.")
        n, low, high = len(x), float(x.min()), float(x.max())
        if not math.isfinite(high - low):
            raise ValueError(
                f"The terms run from {low} to {high}, but they and their range must be finite. "
                "Look for a division by zero or an overflow in what is averaged."
            )
        origin = float(x[0]) if abs(x[0]) > high - low else 0.0
        c, unit = x - origin if origin else x, 1.0
        if high > low and not 1e-100 < high - low < 1e100:  # squares would overflow or vanish
            unit = high - low
            c = c / unit
        offset = float(c.sum()) / n
        # Not np.dot: its last digit can depend on how many threads a worker has.
        variance = max(float(np.einsum("i,i", c, c)) / n - offset**2, 0.0)
        return cls(n, origin, unit * offset, unit * math.sqrt(variance), low, high)

    def __add__(self, other: "Moments") -> "Moments":
        n = self.n + other.n
        a, b, gap = self.n / n, other.n / n, other.above(self)
        # Pooled variance = a·(one variance) + b·(the other) + a·b·(gap between the means)².
        spread = math.hypot(a**0.5 * self.spread, b**0.5 * other.spread, (a * b) ** 0.5 * gap)
        low, high = min(self.low, other.low), max(self.high, other.high)
        return Moments(n, self.origin, self.offset + b * gap, spread, low, high)

    def scaled(self, factor: float) -> "Moments":
        """Return the moments of the terms times a `factor` that is not negative."""
        sizes = (self.origin, self.offset, self.spread, self.low, self.high)
        return Moments(self.n, *(size * factor for size in sizes))

    def above(self, other: "Moments") -> float:
        """Return this mean minus the other's, without rounding either first."""
        return (self.origin - other.origin) + (self.offset - other.offset)

    @property
    def mean(self) -> float:
        """The mean of the terms."""
        return self.origin + self.offset

    @property
    def std(self) -> float:
        """The sample standard deviation, with n - 1 below the line; infinite for one term."""
        return self.spread * math.sqrt(self.n / (self.n - 1)) if self.n > 1 else math.inf

    @property
    def stderr(self) -> float:
        """The standard error of the mean, if the terms are independent."""
        return self.std / math.sqrt(self.n)

    @property
    def rounding(self) -> float:
        """The error that floating point alone leaves in the mean of terms that vary."""
        return math.ulp(max(-self.low, self.high)) / 2 if self.high > self.low else 0.0
