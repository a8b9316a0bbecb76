import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import mclib as mc
from mclib.estimation import progress
from mclib.estimation.independent import _block_sizes
from mclib.estimation.runner import FLOOR
from tests.inputs.test_functions import every_way, over_cube
from tests.judging import agrees


def uniforms(rng, size):
    return rng.random(size)


def test_the_estimate_is_the_mean_and_standard_error_of_all_terms_and_streams_differ():
    seen = []

    def draw(rng, size):
        seen.append(rng.random(size))
        return seen[-1]

    e = mc.estimate(draw, 300_001, rng=1)
    terms = np.concatenate(seen)
    assert e.n == len(terms) == len(set(terms)) == 300_001
    assert e.value == pytest.approx(terms.mean(), rel=1e-13)
    assert e.stderr == pytest.approx(terms.std(ddof=1) / np.sqrt(e.n), rel=1e-12)


def test_memory_does_not_grow_with_n():
    def peak(n):
        tracemalloc.start()
        mc.estimate(uniforms, n, rng=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(3e7) < 1.1 * peak(3e5) < 30e6  # 3e7 terms would take 240e6 bytes


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda rng, size: rng.random(), r"draw returned shape \(\)"),
        (lambda rng, size: rng.random((size, 2)), r"draw returned shape \(100, 2\)"),
        (lambda rng, size: np.full(size, np.nan), "must be finite"),
        ([1, 2], "draw must be a function"),
    ],
)
def test_a_bad_draw_is_described(draw, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mc.estimate(draw, 100)


def test_common_random_numbers_and_conditioning_are_a_few_lines():
    def slope(rng, size):  # of E[exp(tU)] at t = 1, which is 1
        u = rng.random(size)
        return (np.exp(1.001 * u) - np.exp(0.999 * u)) / 0.002

    e = mc.estimate(slope, 1e5, rng=1)
    assert agrees(e, 1) and e.stderr < 0.003
    darts = mc.estimate(lambda rng, m: 4 * ((rng.random((m, 2)) ** 2).sum(1) < 1), 1e6, rng=1)
    heights = mc.estimate(lambda rng, m: 4 * np.sqrt(1 - rng.random(m) ** 2), 1e6, rng=1)
    assert agrees(darts, np.pi) and agrees(heights, np.pi)
    assert darts.stderr * 1000 == pytest.approx(1.642183, rel=0.004)  # five standard errors
    assert (darts.stderr / heights.stderr) ** 2 == pytest.approx(3.3834, rel=0.012)


@every_way
@pytest.mark.parametrize("option", ["rtol", "atol"])
def test_a_run_stops_soon_after_its_tolerance_is_met(way, option):
    e = over_cube(way, lambda x: 10 * (x.sum(axis=1) < 1.2), 3, 1e9, **{option: 0.02})
    goal = 0.02 * (e.value if option == "rtol" else 1)
    assert e.reliable and goal / 4 < e.half_width() <= goal and FLOOR <= e.n < 1e6


@every_way
def test_an_unmet_tolerance_returns_at_n_with_a_warning(way):
    with pytest.warns(mc.ReliabilityWarning, match="Tolerance not met.*Raise n") as caught:
        e = over_cube(way, np.exp, 1, 50_000, rtol=1e-17)
    assert len(caught) == 1 and 45_000 < e.n <= 50_000 and agrees(e, np.e - 1)
    with pytest.warns(mc.ReliabilityWarning, match="give atol"):
        over_cube(way, lambda x: x**2 - 1 / 3, 1, 50_000, rtol=0.01)


@pytest.mark.parametrize("background", [0, 1])
def test_an_early_lucky_run_does_not_stop(background):
    # Two runs in three see no event in their first 4,096 terms, and so an error of 0.
    def draw(rng, size):
        return background + 1e4 * (rng.random(size) < 1e-4)

    for seed in range(10):
        e = mc.estimate(draw, 1e7, rtol=0.5, rng=seed)
        assert e.n > 1e5 and agrees(e, background + 1)


def test_a_constant_does_stop():
    assert mc.integrate(np.ones_like, (0, 1), 1e12, rtol=1e-3, rng=1).n < 2e6


@pytest.mark.parametrize(
    ("ci", "patience", "option", "shown"),
    [
        ("", 0, None, True),
        ("", 1e9, None, False),
        ("true", 0, None, False),
        ("", 0, False, False),
        ("true", 1e9, True, True),
    ],
)
def test_the_bar_shows_on_long_runs_outside_ci(monkeypatch, capsys, ci, patience, option, shown):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(progress, "PATIENCE", patience)
    for run in (
        lambda: mc.estimate(uniforms, 1e5, progress=option),
        lambda: mc.metropolis(lambda x: -x * x, 0, 1000, rng=1, progress=option),
    ):
        run()
        assert ("points/s" in capsys.readouterr().err) == shown


def test_importing_mclib_loads_nothing_heavy():
    code = "import sys, mclib; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "matplotlib", "ipywidgets", "IPython", "tqdm", "loky", "typer"}


@pytest.mark.parametrize(("n", "blocks"), [(10**6, 16), (2**30, 256), (2**34, 1024), (2**38, 4096)])
def test_blocks_are_enough_to_share_and_few_enough_to_schedule(n, blocks):
    sizes = list(_block_sizes(n, start_small=False))
    assert sum(sizes) == n and len(sizes) == blocks
