"""Right answers to sheet 3 that come near a rule or a limit."""

from tests.check.answers import summary
from tests.exercises.wrong.sheet03 import by_matrices, connection


def geometric_series(a, c, m, x, k):
    power = pow(a, k, m * (a - 1))
    return (power * x + c * (power - 1) // (a - 1)) % m


RIGHT = {
    "03.connection": [
        lambda rng, n: summary((rng.uniform(20, 28, n) - 10) / 20),
        connection(lambda rng: rng.spawn(2)),
    ],
    "03.jump": [geometric_series, by_matrices(object)],
    "03.multiplier": [lambda: 2155],
}
