"""Every sheet is in step with its solution, has the right form, and tells right from wrong.

nbval runs the solutions in a kernel and compares their outputs, which here must all be passes.
"""

import importlib
import re

import pytest

from mclib import check
from mclib.check import named, tally
from mclib.course.files import read_notebook
from mclib.course.sheets import make_sheet
from tests.paths import ROOT, SHEETS, SOLUTIONS

each_sheet = pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)


def sheet_of(path):
    return read_notebook(ROOT / "exercises" / path.name)


def check_cells(notebook):
    return [cell for cell in notebook.cells if cell.metadata.get("nbgrader", {}).get("grade")]


def wrong_answers(path):
    return importlib.import_module(f"tests.exercises.wrong.sheet{path.name[:2]}").WRONG


def test_sheets_solutions_and_checks_match_up():
    assert SOLUTIONS and [p.name for p in SHEETS] == [p.name for p in SOLUTIONS]
    assert named.sheet_numbers() == [path.name[:2] for path in SOLUTIONS]


@each_sheet
def test_is_in_step(path):
    assert sheet_of(path) == make_sheet(path), "Run mclib refresh."


@each_sheet
def test_agrees_with_nbgrader(path):
    from nbgrader import preprocessors as steps

    notebook = read_notebook(path)
    for step in [
        steps.CheckCellMetadata(),
        steps.ClearSolutions(),
        steps.ClearHiddenTests(),
        steps.ClearMarkScheme(enforce_metadata=False),
    ]:
        notebook, _ = step.preprocess(notebook, {})
    theirs = [cell.source.replace("](../", "](") for cell in notebook.cells if cell.source]
    assert [cell.source for cell in sheet_of(path).cells] == theirs


@each_sheet
def test_has_the_form_of_a_sheet(path):
    cells, names = read_notebook(path).cells, list(named.exercises(path.name[:2]))
    assert 4 <= len(names) <= 6
    assert f"(../../notebooks/{path.name})" in cells[0].source
    text = "\n".join(cell.source for cell in cells)
    exercises = re.split(r"^## \d\. ", text, flags=re.M)[1:]
    for name, exercise in zip(names, exercises, strict=True):
        for part in ["<details>", "BEGIN SOLUTION", f'"{name}"', "**Solution.**"]:
            assert part in exercise, f"{name} lacks {part}"
    assert [c for c in cells if c.cell_type == "code"][-1].source.startswith("check.progress(")


@each_sheet
def test_shows_no_answer(path):
    sheet = sheet_of(path)
    for cell, name in zip(check_cells(sheet), named.exercises(path.name[:2]), strict=True):
        assert re.fullmatch(rf'check\.exercise\("{name}", \w+\)', cell.source)
        assert cell.metadata.nbgrader.points > 0
    for cell in sheet.cells:
        assert not cell.get("outputs")
        assert not re.search(r"SOLUTION|MARK SCHEME|\*\*Solution", cell.source)


@each_sheet
def test_the_solution_passes_every_check(path):
    for cell in check_cells(read_notebook(path)):
        (output,) = cell.outputs
        assert output.data["text/plain"].startswith("✓ Passed."), cell.source


@each_sheet
def test_the_blank_sheet_runs_and_is_not_attempted(path, monkeypatch, capsys):
    monkeypatch.setattr(tally, "latest", {})
    namespace = {"__name__": "__main__"}
    for cell in sheet_of(path).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    assert tally.latest == dict.fromkeys(named.exercises(path.name[:2]), "blank")
    assert capsys.readouterr().out.count("not attempted yet") == len(tally.latest)


@each_sheet
def test_names_are_stable(path):
    assert list(named.exercises(path.name[:2])) == list(wrong_answers(path))


@each_sheet
def test_wrong_answers_get_the_intended_message(path, caplog):
    for name, answers in wrong_answers(path).items():
        assert answers, name
        for answer, words in answers:
            result = check.exercise(name, answer)
            assert result.status == "failed", name
            assert not isinstance(result.finding, check.findings.Raised), result.message
            assert words and words in result.message, (name, words, result.message)
            assert not caplog.records, name  # a listed mistake could not be tried


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/exercises/right/sheet*.py")), ids=lambda path: path.stem
)
def test_other_right_answers_pass(path):
    for name, answers in importlib.import_module(
        f"tests.exercises.right.{path.stem}"
    ).RIGHT.items():
        for answer in answers:
            result = check.exercise(name, answer)  # each has a false-alarm rate below 1e-4
            assert result.passed, (name, result.message)
