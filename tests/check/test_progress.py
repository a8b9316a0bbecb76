"""`check.progress` counts the course's exercises and an instructor's own."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from mclib import check
from mclib.course.refresh import execute


def test_shows_the_latest_verdicts(capsys, monkeypatch):
    monkeypatch.setattr("mclib.check.tally.latest", {})
    check.exercise("01.parabola", (0, 0))
    check.exercise("01.parabola", (1 / 90, 222_222))
    check.exercise("01.chopped", (0, 0))
    check.exercise("02.budget", (0, 0, 0))
    check.progress("01")
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == ["Sheet 01: 1 of 6 passed.", "✓ 01.parabola: passed"]
    assert "✗ 01.chopped: not right yet" in lines and "○ 01.plate: not attempted yet" in lines


@pytest.mark.parametrize("grading", [False, True])
def test_counts_an_instructors_own_exercises(tmp_path, monkeypatch, grading):
    cells = [
        "from mclib import check\nhalf, third, square = 0.5, 0.3, lambda x: x * x",
        "check.number(half, 1 / 3)",
        "check.number(half, 1 / 2)",
        "check.number(third, 1 / 3)\ncheck.number(third, 0.3)",
        "check.function(\n    square, abs, [1]\n)",
        'check.progress("01")\ncheck.progress()',
    ]
    if grading:
        monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
        cells = [cells[0], cells[2]]
    path = tmp_path / "sheet.ipynb"
    unrun = new_code_cell("check.sampler(decay, stats.expon())")
    nbformat.write(new_notebook(cells=[*map(new_code_cell, cells), unrun]), path)
    monkeypatch.setenv("JPY_SESSION_NAME", str(path))
    (output,) = execute(new_notebook(cells=list(map(new_code_cell, cells))), path).cells[-1].outputs
    if grading:  # nbgrader warns of a cell's result that is not a number
        assert output.output_type == "display_data" and "Passed" in output.data["text/html"]
        return
    lines = output.text.splitlines()
    assert lines[0] == "Sheet 01: 2 of 10 passed."
    assert lines[11:] == [
        "This sheet: 2 of 4 passed.",
        "✓ half: passed",
        "✗ third: not right yet",
        "✓ square: passed",
        "○ decay: not attempted yet",
    ]


def test_tells_apart_checks_that_are_assigned_or_made_by_a_helper(tmp_path, monkeypatch):
    cells = [
        "from mclib import check\na, b, c, d = 1, 2, 3, 4\n"
        "def grade(x):\n    return check.number(x, 1)\n"
        "is_odd = lambda f: check.function(f, lambda x: -f(-x), [1])",
        "grade(a)",
        "grade(b)",
        "result = check.number(c, 3)",
        "print(check.number(d, 3).message)",
        "is_odd(abs)",
        "is_odd(lambda x: x)",
        "check.progress()",
    ]
    path, notebook = tmp_path / "sheet.ipynb", new_notebook(cells=list(map(new_code_cell, cells)))
    nbformat.write(
        new_notebook(cells=[*notebook.cells, new_code_cell("r = check.number(e, 1)")]), path
    )
    monkeypatch.setenv("JPY_SESSION_NAME", str(path))
    (output,) = execute(notebook, path).cells[-1].outputs
    assert output.text.splitlines() == [
        "This sheet: 3 of 7 passed.",
        "✓ c: passed",
        "✗ d: not right yet",
        "○ e: not attempted yet",
        "✓ grade(a): passed",
        "✗ grade(b): not right yet",
        "✗ abs: not right yet",
        "✓ is_odd(lambda x: x): passed",
    ]
