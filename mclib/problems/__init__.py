"""Integrals with known answers, shared by the lectures, the tests and the benchmarks."""

from mclib.problems.genz import GENZ_FAMILIES, genz
from mclib.problems.hard import HARD
from mclib.problems.integrals import (
    HOSTILE,
    TAME,
    Problem,
    ball_volume,
    peak,
    power,
    product,
    singularity,
)
from mclib.problems.two_balls import TwoBalls

__all__ = [
    "GENZ_FAMILIES",
    "HARD",
    "HOSTILE",
    "TAME",
    "Problem",
    "TwoBalls",
    "ball_volume",
    "genz",
    "peak",
    "power",
    "product",
    "singularity",
]
