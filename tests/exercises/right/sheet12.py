"""Right answers to sheet 12 that come near a rule or a limit."""

import math

import numpy as np

from tests.exercises.wrong.sheet12 import annealer


def thrifty(playouts):
    move = max(range(10), key=lambda move: playouts(move, N=20).sum())
    p = playouts(move, N=20).mean()
    return move, p, math.sqrt(p * (1 - p) / 20)


RIGHT = {
    "12.stones": [lambda: (0.59, 0.44, 55)],
    "12.advise": [thrifty],
    "12.anneal": [annealer(lambda u, rise, tau: u < math.exp(-rise / tau), record=np.asarray)],
}
