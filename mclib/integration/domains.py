"""Domains of integration. Each is a map from the unit cube, so every method works on each."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclib.inputs.arguments import (
    MAX_DIMENSION,
    Array,
    Seed,
    as_array,
    as_count,
    as_generator,
    as_positive,
    check_fits_in_memory,
)
from mclib.inputs.functions import Batched, Function
from mclib.inputs.limits import as_limits
from mclib.integration.ranges import Between, to_infinity, varies


class Domain(ABC):
    """A set of points to integrate over. Multiply two domains to get their product."""

    dim: int  # coordinates of a point
    cube_dim: int  # uniform numbers that it takes to make one
    open_axes: Sequence[int] = ()  # those of the uniform numbers that reach an infinite end
    is_cut = False  # whether a test decides which points count
    is_even = True  # whether the points that count all have the same weight
    log_factor = 0.0  # the log of a factor that is left out of the weights, lest they overflow

    @property
    def bounded(self) -> bool:
        """Whether every limit is finite."""
        return not self.open_axes

    @abstractmethod
    def place(self, u: Array, scale: Array | None = None) -> tuple[Array, Array | float]:
        """Map points u of the unit cube to points x and weights w, so that ∫f = E[f(x) w].

        `scale` has an item for each column of u, which says how far out an open axis reaches.
        The weights leave out the product of the scales, which might overflow.
        To save time, u may be overwritten.
        """

    def sample(self, n: float, *, rng: Seed = None) -> Array:
        """Return `n` points spread uniformly over the domain."""
        n, rng = as_count(n, "n"), as_generator(rng)
        check_fits_in_memory(n * self.dim)
        if not self.bounded:
            raise ValueError("No distribution is uniform over infinite limits. Make them finite.")
        if not self.is_even:
            raise ValueError(
                "Limits that are functions do not spread points evenly. To sample such a domain, "
                "describe it as mc.Region(inside, within)."
            )
        kept: list[Array] = []
        found = tried = 0
        while found < n:
            size = min(max(n - found, tried), 2**20 // self.cube_dim)
            x, weight = self.place(rng.random((size, self.cube_dim)))
            kept.append(x[np.broadcast_to(weight, size) != 0])
            found, tried = found + len(kept[-1]), tried + size
            if found == 0 and tried * self.cube_dim > 10**7:
                raise ValueError(
                    f"None of {tried:,} points fell in the domain. "
                    "Check `inside`, and make `within` fit the region more tightly."
                )
        return np.concatenate(kept)[:n]

    def __mul__(self, other: Any) -> "Product":
        return Product(self, other)

    def __rmul__(self, other: Any) -> "Product":
        return Product(other, self)


class Box(Domain):
    """An interval, or a product of intervals.

    Parameters
    ----------
    limits : (a, b), or a list of such pairs
        An end may be infinite. A pair with a > b negates the integral.

    Examples
    --------
    >>> mc.Box([(0, 2), (1, 4)]).volume
    6.0
    """

    def __init__(self, limits: ArrayLike, *, name: str = "limits", in_logs: bool = False) -> None:
        self.limits = as_limits(limits, name)
        pairs = self.limits.reshape(-1, 2).tolist()
        self.dim = self.cube_dim = len(pairs)
        self.low, self.high = np.array([sorted(pair) for pair in pairs]).T
        self.open_axes = [j for j, (a, b) in enumerate(pairs) if math.isinf(a) or math.isinf(b)]
        # An open axis is left as (0, 1) by the stretch and shift that the others get.
        closed = [(0, 1) if math.isinf(a) or math.isinf(b) else sorted((a, b)) for a, b in pairs]
        self.start, self.width = np.array([(a, b - a) for a, b in closed], dtype=np.float64).T
        self.moves = any(a != 0 or b != 1 for a, b in closed)
        sign = math.prod((a < b) - (a > b) for a, b in pairs)
        self.weight = float(sign)
        if sign and in_logs:
            self.log_factor = float(np.log(self.width).sum())
        elif sign:
            self.weight *= _checked_volume(math.prod(self.width.tolist()), name)

    @property
    def volume(self) -> float:
        """The length, area or volume."""
        return math.inf if self.open_axes and self.weight else abs(self.weight)

    def place(self, u: Array, scale: Array | None = None) -> tuple[Array, Array | float]:
        """Stretch and shift each axis; reach an infinite end by t/(1 - t)."""
        x = u
        if self.moves:
            x *= self.width
            x += self.start
        weight: Array | float = self.weight
        for j in self.open_axes:
            low, high = self.low[j], self.high[j]
            end, direction = (low, 1) if math.isfinite(low) else (high, -1)
            x[:, j], slope = to_infinity(u[:, j], end, direction, 1 if scale is None else scale[j])
            weight = weight * slope
        return (x[:, 0] if self.limits.ndim == 1 else x), weight

    def from_zero(self) -> "Box":
        """Return the same box, run backwards along any axis that ends at 0.

        Floats are finest near u = 0 and x = 0, so points get nearest to an end where the two meet.
        """
        box, backwards = copy(self), self.start + self.width == 0
        box.start = np.where(backwards, 0, self.start)
        box.width = np.where(backwards, -self.width, self.width)
        return box

    def __repr__(self) -> str:
        return f"Box({self.limits.tolist()})"


class Ball(Domain):
    """The points within `radius` of `center`, drawn directly: none is wasted in any dimension.

    Parameters
    ----------
    dim : int
        The dimension: 2 for a disc.
    radius : float
    center : float or array of `dim` floats

    Examples
    --------
    >>> print(f"{mc.Ball(3).volume:.5f}")
    4.18879
    >>> mc.Ball(3).sample(5, rng=1).shape
    (5, 3)
    """

    def __init__(self, dim: int, radius: float = 1.0, center: ArrayLike = 0.0) -> None:
        self.dim = d = as_count(dim, "dim", most=MAX_DIMENSION)
        self.cube_dim = d if d <= 3 else d + 1
        self.radius, self.center = as_positive(radius, "radius"), as_array(center, "center")
        if self.center.shape not in ((), (d,)) or not np.isfinite(self.center).all():
            raise ValueError(f"center must be {d} finite numbers, but it is {center!r}.")
        # Each two dimensions more multiply the volume by 2πr²/d.
        steps = [2 * math.pi * self.radius * self.radius / k for k in range(d, 1, -2)]
        self.volume = _checked_volume(math.prod(steps) * (2 * self.radius) ** (d % 2), "the ball")

    def place(self, u: Array, scale: Array | None = None) -> tuple[Array, Array | float]:
        """Invert P(R < r) = rᵈ for the radius, and take a uniform direction."""
        if self.dim == 1:
            return self.center + self.radius * (2 * u - 1), self.volume
        r = self.radius * u[:, :1] ** (1 / self.dim)
        return self.center + r * directions(u[:, 1:]), self.volume

    def __repr__(self) -> str:
        return f"Ball({self.dim}, radius={self.radius}, center={self.center.tolist()})"


class Region(Domain):
    """The points of `within` at which `inside` is true. No integrand is called outside it.

    Parameters
    ----------
    inside : callable
        Takes points as an integrand does, and returns True or False for each.
    within : domain
        Any domain that holds the whole region. The tighter, the fewer points are wasted.

    Examples
    --------
    >>> triangle = mc.Region(lambda x: x.sum(axis=1) < 1, [(0, 1), (0, 1)])
    >>> print(f"{mc.integrate(lambda x: x[:, 0], triangle, 1e6, rng=1).value:.2f}")
    0.17
    """

    is_cut = True

    def __init__(self, inside: Function, within: Any) -> None:
        self.inside, self.within = Batched(inside, "inside"), as_domain(within, "within")
        self.dim, self.cube_dim = self.within.dim, self.within.cube_dim
        self.open_axes, self.is_even = self.within.open_axes, self.within.is_even

    def place(self, u: Array, scale: Array | None = None) -> tuple[Array, Array | float]:
        """Place the points in `within`, and give those outside the region no weight."""
        x, weight = self.within.place(u, scale)
        weights = np.full(len(x), weight)
        counted = _counted(weights)
        answers = self.inside(x[counted])
        if (answers != (answers == 1)).any():
            raise ValueError("inside must return True or False: write g(x) < 0, not g(x).")
        weights[counted] *= answers
        return x, weights

    def __repr__(self) -> str:
        return f"Region(inside, {self.within})"


class Product(Domain):
    """One point from each of several domains, with the coordinates side by side.

    Parameters
    ----------
    *factors : domains
        ``a * b`` and the list ``[a, b]`` both mean ``Product(a, b)``. A factor after the first may
        be a pair (low, high) in which a limit is a function of the earlier coordinates.

    Examples
    --------
    >>> cylinder = mc.Ball(2) * (0, 5)
    >>> cylinder.sample(4, rng=1).shape
    (4, 3)
    """

    def __init__(self, *factors: Any) -> None:
        as_count(len(factors), "The number of factors")
        if varies(factors[0]):
            raise ValueError(
                "The limits of the first coordinate must be numbers, since a limit can depend "
                "only on earlier coordinates. Put the outermost range first, as in "
                "[(0, 1), (0, lambda x: x)], and give f its arguments in that order."
            )
        self.factors = [Between(*f) if varies(f) else as_domain(f) for f in factors]
        self.starts = np.cumsum([0] + [factor.cube_dim for factor in self.factors]).tolist()
        self.dim, self.cube_dim = sum(factor.dim for factor in self.factors), self.starts.pop()
        self.open_axes = [
            start + j
            for start, f in zip(self.starts, self.factors, strict=True)
            for j in f.open_axes
        ]
        self.is_cut = any(factor.is_cut for factor in self.factors)
        self.is_even = all(factor.is_even for factor in self.factors)

    def place(self, u: Array, scale: Array | None = None) -> tuple[Array, Array | float]:
        """Give each factor its own columns of u, and multiply the weights."""
        scale = np.ones(self.cube_dim) if scale is None else scale
        x, done = np.zeros((len(u), self.dim), order="F"), 0
        weight: Array | float = 1.0
        for start, factor in zip(self.starts, self.factors, strict=True):
            own = slice(start, start + factor.cube_dim)
            if isinstance(factor, Between):  # its limits may not be defined outside the domain
                weight = np.full(len(u), weight)
                i = _counted(weight)
                reach = np.broadcast_to(scale[start], len(u))[i]
                x[i, done], width = factor.place_after(x[i, :done], u[i, own], reach)
                weight[i] *= width
            else:
                part, factor_weight = factor.place(u[:, own], scale[own])
                x[:, done : done + factor.dim] = part.reshape(len(u), factor.dim)
                weight = weight * factor_weight
            done += factor.dim
        return x, weight

    def __repr__(self) -> str:
        return " * ".join(map(repr, self.factors))


def as_domain(domain: Any, name: str = "domain", *, in_logs: bool = False) -> Domain:
    """Return limits, or a list of limits and domains, as one domain."""
    if isinstance(domain, Domain):
        return domain
    parts = domain if isinstance(domain, list | tuple) else []
    if any(isinstance(part, Domain) or varies(part) for part in parts):
        return Product(*parts)
    return Product(domain) if varies(domain) else Box(domain, name=name, in_logs=in_logs)


def _counted(weights: Array) -> Any:
    return slice(None) if weights.all() else weights != 0  # a slice saves a copy


def directions(u: Array) -> Array:
    """Map 1, 2 or d > 3 uniform columns to uniform unit vectors in 2, 3 or d dimensions."""
    if u.shape[1] > 2:
        from scipy.special import ndtri  # slow to import

        z = ndtri(np.clip(u, 2**-53, 1 - 2**-53)) + 1e-100  # never the zero vector
        return np.asarray(z / np.sqrt((z * z).sum(axis=1, keepdims=True)))
    angle = 2 * np.pi * u[:, 0]
    if u.shape[1] == 1:
        return np.array([np.cos(angle), np.sin(angle)]).T
    height = 2 * u[:, 1] - 1  # uniform on a sphere, as Archimedes found
    ring = np.sqrt(1 - height**2)
    return np.array([ring * np.cos(angle), ring * np.sin(angle), height]).T


def _checked_volume(volume: float, name: str) -> float:
    if not 0 < volume < math.inf:
        raise ValueError(
            f"The volume of {name} is beyond the limits of a float, 1e-308 to 1e308. "
            "Rescale the variables or, for a plain list of limits, integrate with log=True."
        )
    return volume
