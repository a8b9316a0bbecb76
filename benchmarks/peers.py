"""Each tool behind one interface: (problem, budget, seed) -> Answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import integrate, stats

import mclib as mc
from mclib.problems import Problem


@dataclass(frozen=True)
class Answer:
    """A value, the half-width of its nominal 95% interval, and whether the tool warned."""

    value: float
    half_width: float
    warned: bool = False

    @classmethod
    def of(cls, e: mc.Estimate) -> "Answer":
        """Return what an mclib estimate says."""
        return cls(e.value, e.half_width(), not e.reliable)


Tool = Callable[[Problem, int, int], Answer]


def ours(method: str) -> Tool:
    """Return `mclib.integrate` with one of its methods."""

    def tool(problem: Problem, n: int, seed: int) -> Answer:
        options: dict[str, Any] = {"method": method, "rng": seed, "progress": False}
        return Answer.of(mc.integrate(problem.f, problem.domain, n, **options))

    return tool


def numpy_by_hand(problem: Problem, n: int, seed: int) -> Answer:
    """Return the mean ± 1.96 s/√N of one array of terms."""
    y = _at_rows(problem, np.random.default_rng(seed).random((n, problem.dim)))
    return Answer(y.mean(), 1.96 * y.std(ddof=1) / np.sqrt(n))


def qmc_quad(problem: Problem, n: int, seed: int) -> Answer:
    """Run SciPy with its default eight replicates, 53-bit Sobol points, and a t interval."""
    d = problem.dim
    result = integrate.qmc_quad(
        lambda x: _at_rows(problem, x.reshape(d, -1).T),
        np.zeros(d),
        np.ones(d),
        n_points=n // 8,
        qrng=stats.qmc.Sobol(d, bits=53, seed=seed),  # with rng=, later replicates lose the seed
    )
    return Answer(result.integral, stats.t.ppf(0.975, 7) * result.standard_error)


def vegas(problem: Problem, n: int, seed: int) -> Answer:
    """Run vegas on batches, discarding a quarter of the budget as training. Q < 0.05 warns."""
    import vegas

    f = vegas.lbatchintegrand(lambda x: _at_rows(problem, x))
    uniform = np.random.default_rng(seed).random
    integrator = vegas.Integrator([[0, 1]] * problem.dim, ran_array_generator=uniform)
    integrator(f, nitn=10, neval=n // 40)
    result = integrator(f, nitn=10, neval=3 * n // 40)
    return Answer(result.mean, 1.96 * result.sdev, result.Q < 0.05)


def qmcpy_net(problem: Problem, n: int, seed: int) -> Answer:
    """Run QMCPy on eight scrambled digital nets."""
    import qmcpy

    return _replicated(qmcpy.DigitalNetB2(problem.dim, replications=8, seed=seed), problem, n)


def qmcpy_lattice(problem: Problem, n: int, seed: int) -> Answer:
    """Run QMCPy on eight shifted lattices."""
    import qmcpy

    return _replicated(qmcpy.Lattice(problem.dim, replications=8, seed=seed), problem, n)


def qmcpy_baker(problem: Problem, n: int, seed: int) -> Answer:
    """Do the same through the baker's map, which is the default of its CubQMCLatticeG."""
    return qmcpy_lattice(replace(problem, f=lambda x: problem.f(1 - abs(2 * x - 1))), n, seed)


def qmcpy_one_net(problem: Problem, n: int, seed: int) -> Answer:
    """Run QMCPy with the whole budget in one net, which gives a bound and no error bar."""
    import qmcpy

    integrand = _custom(qmcpy.DigitalNetB2(problem.dim, seed=seed), problem)
    value, data = qmcpy.CubQMCNetG(integrand, abs_tol=1e-300, n_init=n, n_limit=n).integrate()
    return Answer(float(value), float(data.comb_bound_diff) / 2)


def _replicated(points: Any, problem: Problem, n: int) -> Answer:
    import qmcpy

    options = {"abs_tol": 1e-300, "n_init": n // 8, "n_limit": n, "alpha": 0.05}
    value, data = qmcpy.CubQMCRepStudentT(_custom(points, problem), **options).integrate()
    return Answer(float(value), float(data.comb_bound_diff) / 2)


def _custom(points: Any, problem: Problem) -> Any:
    import qmcpy

    def f(x: np.ndarray) -> np.ndarray:
        return _at_rows(problem, x.reshape(-1, problem.dim)).reshape(x.shape[:-1])

    return qmcpy.CustomFun(qmcpy.Uniform(points), f)


def counted(tool: Tool, problem: Problem, n: int, seed: int) -> tuple[Answer, int]:
    """Run a tool, and count the points at which it really evaluates the integrand."""
    sizes = []

    def f(x: np.ndarray) -> np.ndarray:
        sizes.append(len(x))
        return problem.f(x)

    return tool(replace(problem, f=f), n, seed), sum(sizes)


def _at_rows(problem: Problem, x: np.ndarray) -> np.ndarray:
    return np.asarray(problem.f(x[:, 0] if problem.dim == 1 else x), dtype=float)
