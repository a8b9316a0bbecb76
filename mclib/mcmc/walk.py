"""The Metropolis-Hastings step, for several chains at once."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from mclib.inputs.arguments import Array, as_array
from mclib.inputs.values import as_values
from mclib.mcmc.target import LogDensity

Propose: TypeAlias = Callable[[np.random.Generator, Array], Any]


class Walk:
    """Chains at the points `x`, of shape (chains,) or (chains, d), which move together."""

    def __init__(self, logpdf: LogDensity, x: Array, rng: np.random.Generator) -> None:
        self.logpdf, self.x, self.rng = logpdf, x, rng
        self.log_p = logpdf(x).copy()
        if np.isneginf(self.log_p).any():
            raise ValueError(
                f"x0 = {x[self.log_p.argmin()].tolist()} is where the density is 0: logpdf "
                "returned -inf. Start the chains inside the support."
            )

    def advance(self, n: int, move: Array | Propose) -> tuple[Array, float]:
        """Take n steps, by normal jumps ``move @ z`` or by a proposal function.

        Returns the states, with shape (n, chains[, d]), and the acceptance rate.
        """
        x, log_p, chains = self.x, self.log_p, len(self.x)
        states, accepted = np.empty((n, *x.shape)), np.empty((n, chains), dtype=bool)
        columns = x.T  # a view with the chains last, as `accept` has them
        log_u = -self.rng.standard_exponential((n, chains))
        if not callable(move):
            z = self.rng.standard_normal((n * chains, len(move)))
            jumps = (z @ move.T).reshape(states.shape)
        for t in range(n):
            if callable(move):
                y, log_p_y, hastings = self._propose(move)
                log_u[t] -= hastings
            else:
                y = x + jumps[t]
                log_p_y = self.logpdf(y)
            accept = np.less(log_u[t], log_p_y - log_p, out=accepted[t])
            np.copyto(columns, y.T, where=accept)
            np.putmask(log_p, accept, log_p_y)
            states[t] = x
        return states, float(accepted.mean())

    def _propose(self, proposal: Propose) -> tuple[Array, Array, Array]:
        result = proposal(self.rng, self.x.copy())
        if not isinstance(result, tuple) or len(result) != 2:
            raise TypeError("proposal must return a pair: y, and log q(x|y) - log q(y|x).")
        y = as_array(result[0], "The points from proposal")
        if y.shape != self.x.shape:
            raise ValueError(f"proposal was given shape {self.x.shape}, but returned {y.shape}.")
        term = np.full(len(y), result[1]) if np.ndim(result[1]) == 0 else result[1]
        hastings = as_values(term, len(y), "proposal, as its log ratio,")
        log_p_y = self.logpdf(y)
        hastings = np.where(log_p_y > -np.inf, hastings, 0)  # such a move is rejected anyway
        if np.isnan(hastings).any():
            raise ValueError(f"proposal returned a log ratio of NaN from x = {self.x.tolist()}.")
        return y, log_p_y, hastings
