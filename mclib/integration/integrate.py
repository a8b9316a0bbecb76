"""One entry to every method of integrating over a domain."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mclib.estimation.result import Estimate
from mclib.estimation.runner import Run
from mclib.inputs.arguments import Seed, as_choice
from mclib.inputs.functions import Function
from mclib.inputs.layout import BARE
from mclib.integration.adaptive import adaptive
from mclib.integration.auto import auto
from mclib.integration.domains import Box
from mclib.integration.integrand import Integrand
from mclib.integration.lattice import lattice
from mclib.integration.mixture import mixture
from mclib.integration.plain import antithetic, plain
from mclib.integration.scales import fit_scales
from mclib.integration.sobol import sobol
from mclib.integration.stratified import stratified
from mclib.integration.trial import LEAST_N

METHODS: dict[str, Callable[[Integrand, Run], Any]] = {
    "plain": plain,
    "antithetic": antithetic,
    "stratified": stratified,
    "sobol": sobol,
    "adaptive": adaptive,
    "lattice": lattice,
    "mixture": mixture,
    "auto": auto,
}
TRY_AUTO = 'Try method="auto", which finds narrow peaks and removes a singularity at a limit.'
SPLIT = (
    "If f is singular inside the domain, split the domain there, and shift each piece so that the "
    "singularity lies at a limit of 0. If it has a narrow peak, raise n or tighten the limits."
)


def integrate(
    f: Function,
    domain: Any,
    n: float,
    *,
    args: Any = (),
    log: bool = False,
    method: str = "plain",
    strata: Any = None,
    allocation: str = "proportional",
    rng: Seed = None,
    rtol: float | None = None,
    atol: float | None = None,
    workers: Any = 1,
    progress: bool | None = None,
) -> Any:
    """Estimate the integral of `f` over `domain`.

    Parameters
    ----------
    f : callable
        Takes m points, of shape (m,) for ``(a, b)`` and (m, d) otherwise, and returns m values.
        A function of one point works too, slowly, and so does one argument for each coordinate.
        For several integrals from the same points, return a dict. An entry of shape (m, k) gives
        k of them.
    domain : (a, b), list of pairs, Box, Ball, Region or Product
        A limit may be infinite, or a function of the earlier coordinates, as in
        ``[(0, 1), (0, lambda x: x)]``.
    n : int
        The most points to spend, training included. The result's ``.n`` says how many were.
    args : tuple
        Passed to `f` after the point, as in SciPy.
    log : bool
        If True, `f` returns log f, and the result estimates the log of the integral. A tolerance
        then applies to that log, so ``atol=0.01`` asks for the integral to within 1%.
    method : str
        "auto" spends a pilot to choose among the last four below, and is the one to use for
        accuracy. The result's ``.method`` says which it chose.

        - "plain": independent points.
        - "antithetic": mirrored pairs.
        - "stratified": points spread over cells.
        - "sobol": scrambled Sobol points.
        - "adaptive": Sobol points through a learned map of each axis.
        - "lattice": shifted lattices, for a smooth `f` or a singularity at a limit.
        - "mixture": Sobol points through learned normals, for tilted ridges and several peaks.
    strata : int or list, optional
        For "stratified": the cells along every axis, or for each axis a count or a list of
        edges from 0 to 1. By default the finest grid that `n` can fill, or a Latin hypercube.
    allocation : {"proportional", "neyman"}
        For "stratified": share the points by volume, or by volume times the spread in a pilot.
    rng, rtol, atol, workers, progress
        As for `estimate`.

    Returns
    -------
    Estimate, or dict
        For a dict, each entry is an `Estimate` or an array of them. Arithmetic on them allows for
        their covariances.

    Examples
    --------
    >>> e = mc.integrate(lambda x: np.exp(-x), (0, np.inf), 2**16, method="sobol", rng=1)
    >>> print(f"{e.value:.4f}")
    1.0000
    >>> e = mc.integrate(lambda x, y: x * y, [(0, 1), (0, 2)], 1e6, rng=1)
    >>> print(f"{e.value:.1f}", e.reliable)
    1.0 True

    A singularity at a limit is no obstacle to "auto".

    >>> e = mc.integrate(lambda x: x**-0.75, (0, 1), 1e4, method="auto", rng=1)
    >>> print(f"{e.value:.9f}", e.method)
    4.000000000 lattice

    The centre of mass of a triangle lies at x = 2/3.

    >>> triangle = [(0, 1), (0, lambda x: x)]
    >>> r = mc.integrate(lambda x, y: {"mass": 1, "moment": x}, triangle, 1e6, rng=1)
    >>> print(f"{(r['moment'] / r['mass']).value:.2f}")
    0.67
    """
    as_choice(method, "method", METHODS)
    g, run = Integrand(f, domain, args, log), Run(n, rng, rtol, atol, workers, progress)
    if isinstance(g.domain, Box) and g.domain.volume == 0:
        return _nothing(g)
    flattens = method in ("lattice", "auto")
    if isinstance(g.domain, Box) and flattens:
        g.domain = g.domain.from_zero()
    if run.n >= LEAST_N:
        run.hints.append(SPLIT if method == "auto" else TRY_AUTO)
    if not g.domain.bounded:
        fit_scales(g, run, tails=flattens)
    if method == "stratified":
        return stratified(g, run, strata, allocation)
    if strata is not None or allocation != "proportional":
        raise ValueError(f'strata and allocation need method="stratified", not {method!r}.')
    return METHODS[method](g, run)


def _nothing(g: Integrand) -> Any:
    # Equal limits give exactly 0, for each entry if f returns a dict. f need not be defined there.
    layout = BARE
    with suppress(Exception), np.errstate(all="ignore"):
        layout = g.lenient().f.terms(g.domain.place(np.full((1, g.dim), 0.5))[0]).layout
    return layout.arrange([Estimate(-np.inf if g.log else 0.0, 0.0, 0)] * len(layout.names))
