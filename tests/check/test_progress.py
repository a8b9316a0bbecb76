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
