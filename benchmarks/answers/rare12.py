"""Model-labelled answers to sheet 12, written without sight of its checks or solutions."""

from functools import cache
from functools import partial as P
from itertools import combinations

import numpy as np

from benchmarks.answers.labels import right, wrong


def ms(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


def needed(a, b):
    return a, b, 1.645**2 * (a * (1 - a) + b * (1 - b)) / (a - b) ** 2


e = "12.stones"
wrong(e, "sets w_2 = 1, as if a playout always took the winning pair")(lambda: needed(0.625, 0.25))
wrong(e, "adds the two standard errors, not their squares")(lambda: (19 / 32, 7 / 16, 108.0))
wrong(e, "does not square 1.645")(lambda: (19 / 32, 7 / 16, 32.8))
right(e, "decimals, and a whole number of playouts")(lambda: [0.594, 0.438, 54])


@cache
def verdicts():
    row, column = np.divmod(np.arange(16), 4)
    down, across = row - row[:, None], column - column[:, None]
    touches = np.maximum.reduce([abs(down), abs(across), abs(down + across)]) <= 1
    boards = (np.arange(2**16)[:, None] >> np.arange(16)) % 2 == 1
    reached = boards & (row == 0)
    for _ in range(15):
        reached = boards & (reached @ touches.astype(float) > 0)
    return reached[:, row == 3].any(axis=1)


def black_wins(black):
    return verdicts()[np.asarray(black, dtype=bool) @ 2 ** np.arange(16)]


EMPTY = np.delete(np.arange(16), 6)


def hexes(rng, n, slip):
    b = np.zeros((n, 16), bool)
    if slip == "replace":
        b[np.arange(n)[:, None], rng.choice(EMPTY, (n, 7))] = True
    elif slip == "force":
        b = rng.permuted(np.tile(np.arange(16) < 8, (n, 1)), axis=1)
    elif slip == "same":
        b[:, EMPTY] = rng.permutation(np.tile(np.arange(15) < 7, (n, 1)), axis=1)
    elif slip == "urn":
        for k, cell in enumerate(EMPTY):
            b[:, cell] = rng.integers(15 - k, size=n) < 7 - b.sum(axis=1)
    else:
        table = np.array(list(combinations(EMPTY, 7)))
        b[np.arange(n)[:, None], table[rng.integers(len(table), size=n)]] = True
    b[:, 6] = True
    return ms(black_wins(b))


e = "12.hex_opening"
wrong(e, "picks Black's seven cells with replacement")(P(hexes, slip="replace"))
wrong(e, "shuffles eight stones over all 16 cells, then blackens cell 6")(P(hexes, slip="force"))
wrong(e, "permutation for permuted, so all the boards are the same")(P(hexes, slip="same"))
right(e, "colours the cells in order from an urn of 7 black and 8 white")(P(hexes, slip="urn"))
right(e, "draws rows from the list of all 6,435 ways to fill the board")(P(hexes, slip="table"))

e = "12.advise"


@wrong(e, "runs fresh playouts on the best two, and reports the better of those")
def advise_final(playouts):
    top = np.argsort([np.mean(playouts(m, 60)) for m in range(10)])[-2:]
    return max(((int(m), *ms(playouts(m, 200))) for m in top), key=lambda r: r[1])


@wrong(e, "uses only the 400 fresh scores, but still divides by root 460")
def advise_count(playouts):
    move = int(np.argmax([np.mean(playouts(m, 60)) for m in range(10)]))
    T = playouts(move, 400)
    return move, np.mean(T), np.std(T, ddof=1) / np.sqrt(460)


@wrong(e, "argmax over the flattened scores finds the first win, not the best move")
def advise_flat(playouts):
    scores = np.array([playouts(m, 60) for m in range(10)])
    move = int(np.argmax(scores) // 60)
    return move, *ms(playouts(move, 400))


@right(e, "knock-out rounds, then fresh playouts with a binomial error")
def advise_halving(playouts):
    alive, wins = list(range(10)), np.zeros(10)
    for N, keep in (30, 5), (40, 2), (75, 1):
        for m in alive:
            wins[m] += np.sum(playouts(m, N))
        alive = sorted(alive, key=lambda m: -wins[m])[:keep]
    p = np.mean(playouts(alive[0], 350))
    return alive[0], p, np.sqrt(p * (1 - p) / 349)


@right(e, "100 playouts a move up front: 40 choose, and the other 60 judge")
def advise_holdout(playouts):
    s = np.array([playouts(m, 100) for m in range(10)])
    move = int(s[:, :40].sum(axis=1).argmax())
    return move, *ms(s[move, 40:])


e = "12.ring"
wrong(e, "counts one perfect split, but all 64 in the normaliser")(lambda: (0.151, 0.434, 834))
wrong(e, "cools by subtracting 0.001 a step")(lambda: (0.302, 0.434, 566))
wrong(e, "sums one Boltzmann factor for each cost, without the counts")(lambda: (0.865, 0.434, 834))
right(e, "closed forms from the transfer matrix")(
    lambda: (
        2 / ((1 + np.exp(-1)) ** 6 + (1 - np.exp(-1)) ** 6),
        1 / np.log(10),
        -np.log(np.log(10)) / np.log(0.999),
    )
)


def annealer(slip):
    def anneal(rng, cost, x, temperatures):
        x, out = np.array(x), []
        now = cost(x)
        for tau in temperatures:
            y = x.copy()
            y[rng.integers(len(x))] ^= 1
            new = cost(y)
            luck = rng.logistic() if slip == "barker" else rng.exponential()
            take = new - now < tau * luck and not (slip == "ties" and new == now)
            if take:
                x = y
            if take or slip == "cache":
                now = new
            out.append(x)
        return np.array(out)

    return anneal


e = "12.anneal"
wrong(e, "accepts with 1/(1 + exp(rise/tau)), not the Metropolis rule")(annealer("barker"))
wrong(e, "branches on rise < 0 and rise > 0, so level moves are never made")(annealer("ties"))
wrong(e, "stores the proposal's cost even after a rejection")(annealer("cache"))


@right(e, "records only the accepted flips, and rebuilds the path by a cumulative sum")
def anneal_flips(rng, cost, x, temperatures):
    n, y = len(temperatures), np.array(x)
    flips, masks = np.zeros((n, len(x)), int), np.eye(len(x), dtype=int)
    allow = rng.exponential(np.asarray(temperatures, float))
    for t, i in enumerate(rng.integers(len(x), size=n)):
        if cost(y ^ masks[i]) <= cost(y) + allow[t]:
            y, flips[t, i] = y ^ masks[i], 1
    return (np.asarray(x) + flips.cumsum(axis=0)) % 2


@right(e, "flips in place and undoes; the guest comes from a scaled uniform")
def anneal_undo(rng, cost, x, temperatures):
    x, rows = np.array(x), []
    for tau in temperatures:
        i, before = int(len(x) * rng.random()), cost(x)
        x[i] = not x[i]
        if rng.random() >= np.exp(min(0, (before - cost(x)) / tau)):
            x[i] = not x[i]
        rows.append(x.tolist())
    return np.array(rows)


def search(rng, cost, allowances, guests):
    x = rng.integers(2, size=100)
    now = cost(x)
    for allow, i in zip(allowances, guests):
        y = x.copy()
        y[i] ^= 1
        new = cost(y)
        if new - now <= allow:
            x, now = y, new
    return x


def cooled(rng, cost, taus, guests=100):
    return search(rng, cost, rng.exponential(taus), rng.integers(guests, size=len(taus)))


e = "12.big_party"
wrong(e, "5,000 steps and the start make 5,001 calls")(
    lambda rng, cost: cooled(rng, cost, np.geomspace(5, 0.7, 5000))
)
wrong(e, "np.logspace(5, 0.7) for geomspace: far too hot")(
    lambda rng, cost: cooled(rng, cost, np.logspace(5, 0.7, 4999))
)
wrong(e, "copies the ring's factor as 0.99 a step, so it freezes after 300 steps")(
    lambda rng, cost: cooled(rng, cost, 5 * 0.99 ** np.arange(4999))
)
right(e, "threshold accepting in shuffled sweeps, with no Metropolis coin")(
    lambda rng, cost: search(
        rng,
        cost,
        np.linspace(7, -0.4, 4900).clip(0),
        np.concatenate([rng.permutation(100) for _ in range(49)]),
    )
)
right(e, "sweeps the guests in order, with a staircase of temperatures")(
    lambda rng, cost: search(
        rng, cost, rng.exponential(np.repeat([5, 4, 3, 2.5, 2, 1, 0.4], 700)), np.arange(4900) % 100
    )
)
