"""A randomly shifted rank-1 lattice: point k of n is the fractional part of k z / n + shift.

The generating vector z is built one component at a time. Each is the odd number that gives the
least mean squared error, given those before it, on a family of periodic integrands.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mclib.inputs.arguments import Array

LARGEST_LATTICE = 2**20  # beyond this, rounding hides which vector is best
WEIGHT = 0.1  # how much those integrands vary along an axis


def lattice_points(
    rng: np.random.Generator, size: int, dim: int, batch: int, smooth: bool = False
) -> Iterator[Array]:
    """Yield `size` points in batches of `batch`. Both must be powers of two.

    Each batch is a smaller shifted lattice, with its points in order.
    """
    z = generating_vector(size, dim, smooth)[:, None]
    shift, batch = rng.random((dim, 1)), min(batch, size)
    first = (z * np.arange(batch) & (batch - 1)) / batch  # & is a quick remainder
    for k in range(size // batch):
        u = first + (k * z % size / size + shift)
        yield (u - np.floor(u)).T


@lru_cache(maxsize=64)
def generating_vector(size: int, dim: int, smooth: bool = False) -> NDArray[np.int64]:
    """Return z for a lattice of `size` points, by the fast component-by-component search.

    The error of z is the mean over k of ∏ⱼ (1 + γⱼ ω(k zⱼ / size)), less 1. Every odd number is
    ±5^a modulo a power of two. So multiplying k by a candidate adds to its exponent a, and a
    Fourier transform can try all the candidates at once. `smooth` suits z to smooth peaks.
    """
    odd = np.ones(1, dtype=np.int64)
    while len(odd) < size // 4:
        odd = np.append(odd, odd * pow(5, len(odd), size) % size)
    # The fractions k/size in lowest terms, by denominator. Those up to 4 suit every z alike.
    fractions = [odd[: 2**m // 4] % 2**m / 2**m for m in range(2, max(size.bit_length(), 3))]
    omegas = [_omega(x, size ** (-1 / dim) if smooth else None) for x in fractions]
    spectra, products = [np.fft.rfft(w) for w in omegas], [np.ones(len(w)) for w in omegas]
    exponents: list[int] = []
    for j in range(dim):
        errors = np.zeros(1)
        for spectrum, product in zip(spectra, products, strict=True):
            sums = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), max(len(product), 2))
            errors = np.resize(errors, len(product)) + sums[: len(product)]
        # If zᵢ ∓ zⱼ held a high power of two, xᵢ ∓ xⱼ would take only a few distinct values.
        if (period := 2 << (j - 1).bit_length()) <= len(errors):
            errors.reshape(-1, period)[:, np.array(exponents, dtype=np.intp) % period] = np.inf
        # Rounding must not decide between candidates that are equally good.
        a = int(np.argmax(errors <= errors.min() + 1e-13 * size))
        weight = 1 if smooth else WEIGHT * min(1, (6 / (j + 1)) ** 2)
        products = [
            p * (1 + weight * np.roll(w, -a)) for p, w in zip(products, omegas, strict=True)
        ]
        exponents.append(a)
    return odd[exponents]


def _omega(x: Array, spacing: float | None) -> Array:
    """Return a sum of waves cos 2πhx, each as strong as the integrands are expected to have it."""
    if spacing is None:
        return 2 * np.pi**2 * (x * x - x + 1 / 6)  # the strengths are 2/h²
    # A peak that points at this spacing can just resolve has waves that weaken like a normal curve.
    width = 0.75 * spacing
    return np.asarray(
        np.exp(-((np.minimum(x, 1 - x) / width) ** 2) / 2) / (np.sqrt(2 * np.pi) * width) - 1
    )
