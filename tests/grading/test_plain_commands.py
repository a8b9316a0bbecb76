"""nbgrader's own commands and JupyterLab, under the settings that the first release wrote."""

import csv
import os
import subprocess
import sys

import pytest
from nbgrader.api import Gradebook

from mclib.course.files import read_notebook, write_notebook
from tests.browser.lab import private_jupyter, started
from tests.course.making import contents
from tests.course.serving import ask
from tests.grading.making import (
    NAME,
    answered,
    cell,
    content,
    exercise,
    insert,
    make_course,
    sheet,
    table,
    write,
)

pytestmark = pytest.mark.slow

FIRST_CONFIG = """\
from pathlib import Path
from mclib.course.grading import update_sources
root = Path(__file__).resolve().parent
update_sources(root)
c = get_config()
c.CourseDirectory.root = str(root)
c.CourseDirectory.course_id = "monte-carlo"
c.Exchange.root = str(root / "exchange")
c.Execute.timeout = 120
c.Autograde.exporter_class = "mclib.course.submissions.TolerantExporter"
c.ClearMarkScheme.enforce_metadata = False
"""
FILE = f"{NAME}.ipynb"


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path / "course", FIRST_CONFIG)


@pytest.fixture
def env(tmp_path):
    return private_jupyter(tmp_path) | {"PATH": os.defpath}  # not activated


@pytest.fixture
def run(course, env):
    def run(*command, status=0):
        done = subprocess.run(
            [sys.executable, "-m", *command], cwd=course, env=env, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_mishaps_and_a_changed_sheet_lose_no_marks(course, run):
    run("nbgrader", "generate_assignment", NAME)
    copied, bare = answered(), answered()
    insert(copied, "double-check", cell(sheet(), "double-answer"))
    bare.cells = [one for one in bare.cells if one.id not in ("imports", "square-check")]
    bare.metadata.kernelspec.name = "somewhere-else"
    for one in bare.cells:
        one.metadata = {}
    files = {
        f"a/{NAME}/{FILE}": copied,
        f"b/{NAME}/{FILE}": b"",
        f"c/{NAME}/{NAME} (1).ipynb": content(bare).decode().encode("utf-16"),
        f"d/{NAME}/{FILE}": answered(double="def double(x):\n    import os; os._exit(1)"),
    }
    originals = contents(write(course / "submitted", files))
    assert "is empty" in run("nbgrader", "autograde", NAME)
    with Gradebook(f"sqlite:///{course}/gradebook.db") as gradebook:
        gradebook.find_grade("why", NAME, NAME, "a").manual_score = 4
        gradebook.db.commit()

    changed = sheet(solved=True)
    changed.cells[-2:] = exercise("cube", "assert cube(2) == 8", 1, solved=True)
    write_notebook(changed, course / "exercises/solutions" / FILE)
    run("nbgrader", "generate_assignment", NAME, "--force")
    assert cell(read_notebook(course / "release" / NAME / FILE), "cube-check")
    run("nbgrader", "generate_feedback", NAME)
    page = (course / "feedback/a" / NAME / f"{NAME}.html").read_text(encoding="utf-8")
    assert "How to square (square)</a>" in page and "Test cell" not in page

    write_notebook(sheet(solved=True), course / "exercises/solutions" / FILE)
    run("nbgrader", "generate_assignment", NAME, "--force")
    run("nbgrader", "export")
    with (course / "grades.csv").open() as file:
        marks = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert marks == {"a": 9, "b": 0, "c": 5, "d": 3}

    assert "WARNING" not in run("mclib", "grade", "7", "submitted")
    assert {name: float(row["score"]) for name, row in table(course).items()} == marks
    assert contents(course / "submitted") == originals


def test_a_broken_marker_stops_its_sheet_and_deletes_nothing(course, run):
    run("nbgrader", "generate_assignment", NAME)
    released = contents(course / "release")
    for marker in ("# BEGIN MARK SCHEME", "# END SOLUTION"):
        broken = sheet(solved=True)
        insert(broken, None, marker)
        write_notebook(broken, course / "exercises/solutions" / FILE)
        assert "in pairs" in run("nbgrader", "generate_assignment", NAME, "--force", status=1)
        assert contents(course / "release") == released


def test_a_broken_marker_leaves_jupyterlab_running(course, env):
    write(course / "source" / NAME, {FILE: sheet(solved=True)})
    broken = sheet(solved=True)
    insert(broken, None, "# BEGIN MARK SCHEME")
    write_notebook(broken, course / "exercises/solutions" / FILE)
    command = [sys.executable, "-m", "mclib", "lab", course, "--no-browser", "--port", "0"]
    with started(command, env=env) as (process, address):
        refusal = ask(address, f"assignment/{NAME}/assign", {}, under="formgrader/api")
        assert not refusal["success"] and "in pairs" in refusal["error"]
        assert ask(address, "contents")["content"] and process.poll() is None

        write_notebook(sheet(solved=True), course / "exercises/solutions" / FILE)
        write(course / "submitted/a" / NAME, {FILE: answered()})
        for step in (f"assignment/{NAME}/assign", f"submission/{NAME}/a/autograde"):
            assert ask(address, step, {}, under="formgrader/api")["success"]
        assert ask(address, f"submission/{NAME}/a", under="formgrader/api")["score"] == 5
