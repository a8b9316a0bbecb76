"""A mixture of bell shapes, fitted to a cloud of points, to serve as a proposal."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.inputs.arguments import Array

DOF = 8  # each part is Student's t, so that its tails are heavier than the cloud's
ROUNDS = 8


@dataclass(frozen=True)
class Mixture:
    """Part k is drawn with probability ``shares[k]``, and gives ``means[k] + factors[k] @ t``."""

    shares: Array
    means: Array
    factors: Array
    dof: float = DOF  # of t, which is normal if this is infinite

    @classmethod
    def fit(cls, rng: np.random.Generator, x: Array, most: int = 12) -> "Mixture":
        """Fit points (m, d) by the EM algorithm, with as many parts as they can support."""
        # Quantiles give the units, since the cloud may have no variance.
        low, centre, high = np.quantile(x, [0.1, 0.5, 0.9], axis=0)
        units = np.maximum(high - low, 1e-12 * np.abs(centre) + 1e-150)
        _, first, copies = np.unique(x[:, 0], return_index=True, return_counts=True)
        z, d = (x[first] - centre) / units, x.shape[1]
        parts = min(max(len(z) // (d * (d + 5) + 60), 1), most)
        fitted = parts_of(z, copies * _first_members(rng, z, copies, parts))
        for _ in range(ROUNDS):
            fitted = parts_of(z, copies * fitted.members(z))
        return cls(fitted.shares, centre + units * fitted.means, units[:, None] * fitted.factors)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """Return `size` points."""
        part = rng.choice(len(self.shares), size, p=self.shares)
        return np.asarray(self.means[part] + self.jumps(rng, part))

    def jumps(self, rng: np.random.Generator, part: Any) -> Array:
        """Return a draw from each of the listed parts, less that part's mean."""
        t = rng.standard_normal((len(part), self.means.shape[1]))
        t /= np.sqrt(rng.chisquare(self.dof, (len(part), 1)) / self.dof)
        for k, factor in enumerate(self.factors):
            t[part == k] = t[part == k] @ factor.T
        return t

    def logpdf(self, x: Array) -> Array:
        """Return the log density at each point."""
        logs = self._log_parts(x)
        top = logs.max(axis=0)
        return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))

    def members(self, x: Array) -> Array:
        """Return the probability that each part made each point, with shape (parts, m)."""
        logs = self._log_parts(x)
        odds = np.exp(logs - logs.max(axis=0))
        return np.asarray(odds / odds.sum(axis=0))

    def _log_parts(self, x: Array) -> Array:
        d, logs = x.shape[1], np.empty((len(self.shares), len(x)))
        widths = self.factors.diagonal(axis1=1, axis2=2)
        inverses = np.linalg.inv(self.factors / widths[:, :, None]) / widths[:, None, :]
        for k, (mean, inverse) in enumerate(zip(self.means, inverses, strict=True)):
            t = (x - mean) @ inverse.T
            logs[k] = np.einsum("ij,ij->i", t, t)
        if (v := self.dof) == math.inf:
            constant, falls = -d / 2 * math.log(2 * np.pi), logs / 2
        else:
            constant = math.lgamma((v + d) / 2) - math.lgamma(v / 2) - d / 2 * math.log(v * np.pi)
            falls = (v + d) / 2 * np.log1p(logs / v)
        heights = constant + np.log(self.shares) - np.log(widths).sum(axis=1)
        return np.asarray(heights[:, None] - falls)


def joined(mixtures: list[Mixture], shares: list[float]) -> Mixture:
    """Return one mixture, given the share of each."""
    return Mixture(
        np.concatenate([share * m.shares for share, m in zip(shares, mixtures, strict=True)]),
        np.concatenate([m.means for m in mixtures]),
        np.concatenate([m.factors for m in mixtures]),
        mixtures[0].dof,
    )


def _first_members(rng: np.random.Generator, z: Array, weights: Any, parts: int) -> Array:
    """Give each point to the nearest of some centres, chosen far apart as in k-means++."""
    distances = [np.sum((z - z[weights.argmax()]) ** 2, axis=1)]
    while len(distances) < parts and (odds := weights * np.min(distances, axis=0)).any():
        centre = z[rng.choice(len(z), p=odds / odds.sum())]
        distances.append(np.sum((z - centre) ** 2, axis=1))
    return np.asarray(np.argmin(distances, axis=0) == np.c_[: len(distances)], dtype=np.float64)


def parts_of(z: Array, weights: Array, dof: float = DOF) -> Mixture:
    """Return each part's share, mean and covariance, given its weight for each point."""
    weights = weights[weights.sum(axis=1) > 0.5]
    totals, d = weights.sum(axis=1), z.shape[1]
    weights = weights / totals[:, None]
    means = weights @ z
    own = np.array([(z - m).T * w @ (z - m) for m, w in zip(means, weights, strict=True)])
    # A part that rests on few points leans towards the shape of the best known. None is flat.
    worth = 1 / (weights**2).sum(axis=1)[:, None, None]
    covariances = (worth * own + d * own[worth.argmax()]) / (worth + d)
    covariances += (1e-12 * covariances + 1e-16) * np.eye(d)
    return Mixture(totals / totals.sum(), means, np.linalg.cholesky(covariances), dof)
