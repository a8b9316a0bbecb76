"""The released lectures and solutions still run on today's library. Their digits may differ."""

import os
import subprocess

import nbformat
import pytest

from mclib.course import CourseError
from mclib.course.refresh import execute
from tests.paths import ROOT

RELEASE = "2d553deaea17ecc0c0476e5933184ca45ee6703c"
TOPICS = [
    "01_estimating_pi",
    "02_error_bars",
    "03_random_numbers",
    "04_inversion",
    "05_rejection",
    "06_histograms",
    "07_high_dimensions",
    "08_importance_sampling",
    "09_variance_reduction",
    "10_adaptive_and_quasi_random",
    "11_bayes_and_mcmc",
    "12_games_and_optimisation",
    "13_parallel",
]
NOTEBOOKS = [
    *(f"notebooks/{name}" for name in ["00_start_here", *TOPICS, "appendix_probability"]),
    *(f"exercises/solutions/{name}" for name in TOPICS),
]

pytestmark = pytest.mark.slow


def released(name):
    # CI itself tells nothing, since conftest.py always sets it. .ci/run sets the second of these.
    under_ci = os.environ.get("GITHUB_ACTIONS") or os.environ.get("MCLIB_REQUIRE_BROWSER")
    if not (under_ci or (ROOT / ".git").exists()):
        pytest.skip("this copy has no git history, which holds the released notebooks")
    shown = subprocess.run(
        ["git", "show", f"{RELEASE}:{name}.ipynb"], cwd=ROOT, capture_output=True
    )
    if shown.returncode:
        pytest.fail(f"The release is missing. Try git fetch --unshallow. {shown.stderr.decode()}")
    return nbformat.reads(shown.stdout.decode(), as_version=4)


def run(notebook, folder):
    """Run every cell, and return the number of checks. One that does not pass is an error."""
    checks = [cell for cell in notebook.cells if cell.source.startswith("check.exercise(")]
    for cell in checks:
        cell.source = f"_verdict = {cell.source}\nassert _verdict.passed, _verdict\n_verdict"
    execute(notebook, folder / "released.ipynb")
    return len(checks)


# --dist loadscope groups tests by what comes before their last "::", so these are shared out.
@pytest.mark.parametrize("name", NOTEBOOKS, ids=lambda name: f"{name}::runs")
def test_a_released_notebook_runs(name, tmp_path):
    assert run(released(name), tmp_path) == (6 if "solutions" in name else 0)


def test_a_check_that_fails_is_noticed(tmp_path):
    cells = ["from mclib import check", 'check.exercise("13.best_team", lambda: (1, 1))']
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    with pytest.raises(CourseError, match="AssertionError"):
        run(notebook, tmp_path)
