"""Model-labelled answers to sheet 12, written without sight of its checks or solutions."""

import math
from functools import cache, partial

import numpy as np

from benchmarks.answers.labels import right, wrong


def summary(T):
    T = np.asarray(T, dtype=float)
    return T.mean(), T.std(ddof=1) / np.sqrt(len(T))


# 1
E = "12.stones"
A, B = 19 / 32, 7 / 16
N = 1.645**2 * (A * (1 - A) + B * (1 - B)) / (A - B) ** 2
right(E, "exact")(lambda: (A, B, N))
right(E, "three digits in a list")(lambda: [0.594, 0.438, 54.0])
wrong(E, "gives the opponent's chances")(lambda: (1 - A, 1 - B, N))
wrong(E, "uses the two-sided 1.96")(lambda: (A, B, N * (1.96 / 1.645) ** 2))
wrong(E, "uses the variance of only one mean")(
    lambda: (A, B, 1.645**2 * A * (1 - A) / (A - B) ** 2)
)
wrong(E, "adds the two standard errors, not the variances")(
    lambda: (A, B, (1.645 * ((A * (1 - A)) ** 0.5 + (B * (1 - B)) ** 0.5) / (A - B)) ** 2)
)
wrong(E, "does not square 1.645")(lambda: (A, B, N / 1.645))


# 2
E = "12.hex_opening"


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


def hex_opening(rng, n, stones=7, cell=6):
    rest = rng.permuted(np.tile(np.arange(15) < stones, (n, 1)), axis=1)
    return summary(black_wins(np.insert(rest, cell, True, axis=1)))


right(E, "shuffles seven stones in each row")(hex_opening)


@right(E, "plays each game move by move")
def hex_loop(rng, n):
    wins = 0
    for _ in range(n):
        empty, black = [c for c in range(16) if c != 6], [c == 6 for c in range(16)]
        rng.shuffle(empty)
        for turn, cell in enumerate(empty):
            black[cell] = turn % 2 == 1
        wins += int(black_wins(black))
    p = wins / n
    return p, math.sqrt(p * (1 - p) / n)


@right(E, "Black takes the eight lowest random keys")
def hex_keys(rng, n):
    keys = rng.random((n, 16))
    keys[:, 6] = -1
    return summary(black_wins(keys < np.median(keys, axis=1, keepdims=True)))


wrong(E, "gives Black eight of the fifteen empty cells")(partial(hex_opening, stones=8))
wrong(E, "puts the opening stone on index 5, counting from 1")(partial(hex_opening, cell=5))


@wrong(E, "tosses a coin for each cell, so the numbers of stones vary")
def hex_coins(rng, n):
    black = rng.random((n, 16)) < 0.5
    black[:, 6] = True
    return summary(black_wins(black))


@wrong(E, "shuffles eight stones over all sixteen cells, then sets cell 6")
def hex_overwrite(rng, n):
    black = rng.permuted(np.tile(np.arange(16) < 8, (n, 1)), axis=1)
    black[:, 6] = True
    return summary(black_wins(black))


@wrong(E, "uses rng.permutation, which shuffles every row alike")
def hex_permutation(rng, n):
    rest = rng.permutation(np.tile(np.arange(15) < 7, (n, 1)), axis=1)
    return summary(black_wins(np.insert(rest, 6, True, axis=1)))


# 3
E = "12.advise"


def advise(playouts, each=60, fresh=400):
    move = int(np.argmax([np.mean(playouts(m, each)) for m in range(10)]))
    return move, *summary(playouts(move, fresh))


right(E, "reports only the fresh playouts")(advise)


@right(E, "a loop, 30 playouts each, and the binomial error")
def advise_loop(playouts):
    best, most = 0, -1
    for move in range(10):
        wins = sum(playouts(move, 30))
        if wins > most:
            best, most = move, wins
    p = sum(playouts(best, 700)) / 700
    return best, p, math.sqrt(p * (1 - p) / 700)


@right(E, "two rounds of selection, then fresh playouts")
def advise_rounds(playouts):
    wins = np.array([np.sum(playouts(m, 30)) for m in range(10)])
    top = np.argsort(wins)[-3:]
    move = top[np.argmax([wins[m] + np.sum(playouts(m, 100)) for m in top])]
    return move, *summary(playouts(move, 400))


wrong(E, "spends 1,060 playouts, to keep 460 in the estimate")(partial(advise, fresh=460))
wrong(E, "chooses on only three playouts for each move")(partial(advise, each=3, fresh=970))


@wrong(E, "shrinks the selection round but still pools it with the fresh playouts")
def advise_diluted(playouts):
    scores = [playouts(m, 20) for m in range(10)]
    move = np.argmax(np.mean(scores, axis=1))
    return move, *summary(np.concatenate([scores[move], playouts(move, 800)]))


@wrong(E, "gives every move 100 playouts and reports the best mean: the winner's curse")
def advise_again(playouts):
    scores = [playouts(m, 100) for m in range(10)]
    move = np.argmax(np.mean(scores, axis=1))
    return move, *summary(scores[move])


@wrong(E, "divides by the root of all 1,000 playouts, not the 400 fresh ones")
def advise_bar(playouts):
    move, mean, error = advise(playouts)
    return move, mean, error * np.sqrt(400 / 1000)


# 4
E = "12.ring"
Z = 2 + 30 * math.exp(-2) + 30 * math.exp(-4) + 2 * math.exp(-6)
TAU = 2 / math.log(100)
STEPS = math.log(TAU) / math.log(0.999)
right(E, "exact")(lambda: (2 / Z, TAU, STEPS))
right(E, "three digits in a list")(lambda: [0.302, 0.434, 834])
wrong(E, "counts one perfect split, not two")(lambda: (1 / Z, TAU, STEPS))
wrong(E, "allows odd costs, as if the six pairs were independent")(
    lambda: ((1 + math.exp(-1)) ** -6, TAU, STEPS)
)
wrong(E, "ignores how many splits have each cost")(
    lambda: (1 / sum(math.exp(-k) for k in (0, 2, 4, 6)), TAU, STEPS)
)
wrong(E, "uses a rise of 1")(lambda: (2 / Z, TAU / 2, math.log(TAU / 2) / math.log(0.999)))
wrong(E, "cools by 0.001 a step, not by a factor")(lambda: (2 / Z, TAU, (1 - TAU) / 0.001))


# 5
E = "12.anneal"


def anneal(rng, cost, x, temperatures, skip=0, copy=True, stale=False, times=False):
    x = np.array(x)
    now, rows = cost(x), []
    for tau in temperatures:
        y = x.copy() if copy else x
        i = rng.integers(len(x) - skip)
        y[i] = 1 - y[i]
        new = cost(y)
        if np.log(rng.random()) < (-(new - now) * tau if times else -(new - now) / tau):
            x = y
            if not stale:
                now = new
        rows.append(x.copy())
    return np.array(rows)


right(E, "copies the proposal, and uses ln U")(anneal)


@right(E, "flips in place, and undoes a rejection")
def anneal_undo(rng, cost, x, temperatures):
    x, m = np.array(x), len(temperatures)
    out, now = np.empty((m, len(x)), dtype=int), cost(x)
    allowed = rng.exponential(size=m) * np.asarray(temperatures)
    for t, i in enumerate(rng.integers(len(x), size=m)):
        x[i] ^= 1
        new = cost(x)
        if new - now <= allowed[t]:
            now = new
        else:
            x[i] ^= 1
        out[t] = x
    return out


@right(E, "recomputes both costs, and accepts a fall before taking the exponential")
def anneal_plain(rng, cost, x, temperatures):
    rows = []
    for tau in temperatures:
        y, i = x.copy(), int(rng.random() * len(x))
        y[i] = 1 - y[i]
        rise = cost(y) - cost(x)
        if rise <= 0 or rng.random() < math.exp(-rise / tau):
            x = y
        rows.append(list(x))
    return np.array(rows)


wrong(E, "y = x aliases the state, so no move is ever undone")(partial(anneal, copy=False))
wrong(E, "integers(len(x) - 1) never picks the last guest")(partial(anneal, skip=1))
wrong(E, "never updates the current cost")(partial(anneal, stale=True))
wrong(E, "multiplies the rise by the temperature")(partial(anneal, times=True))


@wrong(E, "draws a random room for the guest, so half of the proposals move nobody")
def anneal_lazy(rng, cost, x, temperatures):
    rows = []
    for tau in temperatures:
        y = x.copy()
        y[rng.integers(len(x))] = rng.integers(2)
        if np.log(rng.random()) < (cost(x) - cost(y)) / tau:
            x = y
        rows.append(x)
    return np.array(rows)


# 6
E = "12.big_party"


def search(rng, cost, schedule, sweep=False, twice=False):
    x = rng.integers(2, size=100)
    temperatures = schedule()
    m = len(temperatures)
    guests = np.arange(m) % 100 if sweep else rng.integers(100, size=m)
    now = lowest = cost(x)
    best = x
    for i, allowed in zip(guests.tolist(), (temperatures * rng.exponential(size=m)).tolist()):
        y = x.copy()
        y[i] = 1 - y[i]
        new = cost(y)
        if new - (cost(x) if twice else now) <= allowed:
            x, now = y, new
            if now < lowest:
                best, lowest = x, now
    return best


def cooling(hot, cold, steps=4999, space=np.geomspace, **options):
    return partial(search, schedule=partial(space, hot, cold, steps), **options)


right(E, "geometric cooling from 6 to 1.2")(cooling(6, 1.2))
right(E, "linear cooling, visiting the guests in turn")(
    cooling(5.5, 0.7, space=np.linspace, sweep=True)
)


@right(E, "49 shuffled sweeps, each at one temperature, returning the last split")
def party_stages(rng, cost):
    x = rng.integers(0, 2, 100)
    now = cost(x)
    for tau in [6 * 0.966**k for k in range(47)] + [0.1, 0.1]:
        for i in rng.permutation(100):
            x[i] = 1 - x[i]
            new = cost(x)
            if new <= now or rng.random() < math.exp((now - new) / tau):
                now = new
            else:
                x[i] = 1 - x[i]
    return x


wrong(E, "5,000 steps and the start make 5,001 calls")(cooling(6, 1.2, 5000))
wrong(E, "calls cost twice in each step, far over budget")(cooling(6, 1.2, twice=True))
wrong(E, "cools from 1 to 0.01, which is frozen from the start")(cooling(1, 0.01))
wrong(E, "cools linearly from 100, so that nearly all the steps are too hot")(
    cooling(100, 0.1, space=np.linspace)
)
wrong(E, "too wide a range, 1000 to 0.001, wastes most steps and misses the target")(
    cooling(1000, 0.001)
)
