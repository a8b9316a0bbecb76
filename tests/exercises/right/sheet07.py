"""Right answers to sheet 7 that come near a rule or a limit."""

import numpy as np
from scipy import special

from tests.check.answers import summary
from tests.exercises.wrong.sheet07 import blend, normals, shell


def cylindrical(rng, n):
    rho, z = rng.uniform(1, 3, n), rng.uniform(-1, 1, n)
    return summary(8 * np.pi * rho**3 * ((rho - 2) ** 2 + z**2 < 1))


def ball_without_its_hole(rng, n):
    x = shell(lambda u: 2 * u ** (1 / 6), normals)(rng, 3 * n)
    return x[np.linalg.norm(x, axis=1) > 1][:n]


RIGHT = {
    "07.phi": [
        blend(weight=0.4),
        blend(normals=lambda rng, u: special.ndtri(rng.random(len(u)))),
    ],
    "07.doughnut": [cylindrical],
    "07.shell": [ball_without_its_hole],
}
