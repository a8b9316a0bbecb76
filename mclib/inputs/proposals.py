"""One way to draw from a proposal and get its density, whichever interface it has."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array
from mclib.inputs.functions import Batched
from mclib.inputs.values import point

ON_A_POLE = "A draw was rounded onto a pole. Move the pole to x = 0, where floats are finest."


@dataclass(frozen=True, eq=False)
class Draws:
    """Points `x`, and the density at each as q = mantissa · 2^exponent, which cannot underflow."""

    x: Array
    mantissa: Array
    exponent: Any = None  # None where q fits in a float, as it nearly always does

    @classmethod
    def from_logs(cls, x: Array, log_q: Array) -> "Draws":
        """Return the draws at which the density has the logarithm `log_q`."""
        exponent = np.ceil(log_q / math.log(2))
        return cls(x, np.exp(log_q - exponent * math.log(2)), exponent.astype(np.int32))

    @property
    def log_q(self) -> Array:
        """The log of the density at each point."""
        logs = np.log(self.mantissa)
        return np.asarray(logs if self.exponent is None else logs + self.exponent * math.log(2))

    def divide(self, values: Array) -> Array:
        """Return values/q, for values of shape (m,) or (k, m)."""
        ratio = values / self.mantissa
        return np.asarray(ratio if self.exponent is None else np.ldexp(ratio, -self.exponent))


class Proposal:
    """A SciPy distribution, frozen or new-style, or anything with `rvs` and `pdf`."""

    def __init__(self, proposal: Any) -> None:
        density = getattr(proposal, "pmf" if _is_discrete(proposal) else "pdf", None)
        if density is None or not (hasattr(proposal, "rvs") or hasattr(proposal, "sample")):
            raise TypeError(
                "proposal must be a SciPy distribution, such as scipy.stats.norm(0, 1), or have "
                "the methods rvs(size, random_state) and pdf(x), "
                f"but its type is {type(proposal).__name__}. For independent coordinates, give "
                "a parameter for each, as in scipy.stats.norm([0, 0], [1, 2])."
            )
        self.proposal = proposal
        # SciPy reads a list of parameters as a law for each coordinate. We take their product.
        from_scipy = type(proposal).__module__.startswith("scipy.") and hasattr(proposal, "support")
        limits = np.array(proposal.support() if from_scipy else [])
        self.axes = limits.shape[1:]
        joint = (lambda x: density(x).prod(axis=-1)) if self.axes else density
        self.pdf = Batched(joint, "proposal.pdf", "density", value_advice=ON_A_POLE)
        self.log_density = getattr(proposal, "logpmf" if _is_discrete(proposal) else "logpdf", None)
        # SciPy spends far longer checking arguments than a uniform law takes to draw.
        is_uniform = getattr(getattr(proposal, "dist", None), "name", None) == "uniform"
        self.limits = limits if is_uniform and not self.axes and limits[0] < limits[1] else None

    def draw(self, rng: np.random.Generator, size: int) -> Draws:
        """Return `size` points, with the density at each."""
        if self.limits is not None:
            a, b = self.limits
            return Draws(a + (b - a) * rng.random(size), np.full(size, 1 / (b - a)))
        if size == 1:  # SciPy would drop the first axis
            two = self.draw(rng, 2)
            return Draws.from_logs(two.x[:1], two.log_q[:1])
        if hasattr(self.proposal, "rvs"):
            shape = (size, *self.axes) if self.axes else size
            x = np.asarray(self.proposal.rvs(size=shape, random_state=rng))
        else:
            x = np.asarray(self.proposal.sample(size, rng=rng))
        if x.shape[:1] != (size,):
            raise ValueError(
                f"proposal drew shape {x.shape} when asked for {size} points. "
                f"It must return shape ({size},) or ({size}, d)."
            )
        if self.log_density is not None and x.ndim > 1:  # a product of many factors may underflow
            log_q = self.log_density(x).reshape(size, -1).sum(axis=1)
            if np.isfinite(log_q).all():
                return Draws.from_logs(x, log_q)
        q = self.pdf(x)
        if q.min() == 0:
            raise ValueError(
                f"proposal drew x = {point(x[q.argmin()])}, where its own pdf is 0. Its rvs and "
                "pdf must describe the same law, and the pdf must stay above 1e-308, which in "
                "hundreds of dimensions may need a change of scale."
            )
        return Draws(x, q)

    def missed_mass(self, logpdf: Callable[[Array], Array]) -> tuple[str, ...]:
        """Return a warning if the target `logpdf` has mass where the proposal never draws."""
        if self.axes or not hasattr(self.proposal, "support") or _is_discrete(self.proposal):
            return ()
        x = self.draw(np.random.default_rng(0), 64).x
        ends = np.array(self.proposal.support()) + np.array([-0.01, 0.01]) * x.std()
        for end in ends[np.isfinite(ends)]:
            with suppress(Exception), np.errstate(all="ignore"):
                if logpdf(np.array([end]))[0] > logpdf(x).max() - 3:
                    return (
                        f"The target has mass near x = {point(end)}, where the proposal never "
                        "draws. Use a proposal that covers the target or, if the target is meant "
                        "to be truncated, make logpdf return -np.inf outside.",
                    )
        return ()


def _is_discrete(proposal: Any) -> bool:
    # A new-style SciPy distribution has both pdf and pmf, so only its class tells.
    bases = [base.__name__ for base in type(proposal).__mro__]
    return "DiscreteDistribution" in bases or not hasattr(proposal, "pdf")
