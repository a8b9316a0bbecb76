"""A small version of ``python -m benchmarks.chains``."""

from functools import partial

import numpy as np
import pytest

import mclib as mc
from benchmarks import peers
from benchmarks.chains import CHAINS, HEAVY_CHAINS, N, chain, tally
from mclib.mcmc import chains
from tests.judging import at_most, quietly


@pytest.mark.parametrize("name", CHAINS)
def test_chains_cover(name):
    _, warned, covered = tally(partial(chain, name, 1000), CHAINS[name][3], 40)
    assert at_most(round(40 * (1 - covered)), 40, 0.06) and at_most(round(40 * warned), 40, 0.02)


def test_tuned_chains_in_a_heavy_tail_warn_of_their_long_excursions(monkeypatch):
    (logpdf, x0, _, exact), runs = HEAVY_CHAINS["Pareto(1.5)"], 100
    with quietly():  # one call is far quicker than a hundred
        many = mc.metropolis(logpdf, x0, N // 4, chains=4 * runs, rng=1)
    fours = [
        chains.Chains(draws, many.acceptance_rate, many.step)
        for draws in np.split(many.draws, runs)
    ]

    def misses():
        return round(runs * tally(lambda i: peers.Answer.of(fours[i].mean()), exact, runs)[0])

    assert at_most(misses(), runs, 0.08)
    monkeypatch.setattr(chains, "_long_excursions", lambda z: ())
    assert not at_most(misses(), runs, 0.08)
