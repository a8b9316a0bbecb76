"""Right answers get their marks, whatever happened to the rest of the notebook."""

import pytest

from mclib.course.grade.kernel import Outcome
from mclib.course.grade.matching import is_check
from mclib.course.grade.reading import read_cells
from mclib.course.grade.rebuilding import rebuild
from mclib.course.grade.running import _run_cells
from tests.grading.making import RIGHT, STUB, answered, cell, content, insert, sheet


class Here:
    """Runs the cells in this process, to spare a kernel."""

    def __init__(self):
        self.names = {}

    def run(self, source):
        outcome = Outcome()
        try:
            exec(source, self.names)
        except Exception as error:
            outcome.fail(type(error).__name__, str(error))
        return outcome


def rebuilt(notebook):
    return rebuild(read_cells(content(notebook)), sheet())


def passes(notebook):
    notebook = rebuilt(notebook)
    _run_cells(notebook, Here())
    return [not one.outputs for one in notebook.cells if is_check(one)]


def stub_below(nb):
    insert(nb, "double-check", cell(sheet(), "double-answer"))


def stub_above(nb):
    insert(nb, "double-answer", cell(sheet(), "double-answer"))


def old_attempt_above(nb):
    insert(nb, "double-answer", cell(nb, "double-answer")).source = "def double(x):\n    return 0"


def old_attempt_below_that_was_run_first(nb):
    old = insert(nb, "double-check", cell(nb, "double-answer"))
    old.update(source="def double(x):\n    return 0", execution_count=3)
    cell(nb, "double-answer").execution_count = 8


def old_attempt_as_text(nb):
    old = insert(nb, "double-check", cell(nb, "double-answer"))
    old.update(cell_type="raw", source="def double(x):\n    return 0")


def only_answers(nb):
    nb.cells = [cell(nb, "square-answer"), cell(nb, "double-answer")]


def check_copied_and_edited(nb):
    insert(nb, "title", cell(nb, "square-check"))
    cell(nb, "double-check").source = "1 / 0"


def made_markdown(nb):
    cell(nb, "double-answer").update(cell_type="markdown")
    cell(nb, "square-check").update(cell_type="markdown")


def all_in_one_cell_at_the_top(nb):
    nb.cells = sheet().cells
    insert(nb, "title", "\n".join(RIGHT.values()))


def all_in_one_cell_at_the_end(nb):
    nb.cells = sheet().cells
    insert(nb, None, "\n".join(RIGHT.values()))


def answer_in_the_check(nb):
    cell(nb, "square-answer").source = STUB.format("square")
    cell(nb, "square-check").source = RIGHT["square"] + "\nassert square(3) == 9"


def own_import_and_late_helper(nb):
    cell(nb, "imports").source = "from operator import mul"
    cell(nb, "square-answer").source = "def square(x):\n    return helper(x)"
    insert(nb, None, "def helper(x):\n    return mul(x, x)")


def import_in_a_later_answer(nb):
    cell(nb, "double-answer").source = "def double(x):\n    return mul(2, x)"
    cell(nb, "square-answer").source = "from operator import mul\n" + RIGHT["square"]


def one_name_for_two_helpers(nb):
    for name, body in {"double": "2 * x", "square": "x * x"}.items():
        insert(nb, f"{name}-answer", f"def f(x):\n    return {body}")
        cell(nb, f"{name}-answer").source = f"def {name}(x):\n    return f(x)"


def scratch_that_raises(nb):
    insert(nb, "double-check", "1 / 0")
    insert(nb, "square-answer", "def (")


@pytest.mark.parametrize("stripped", [False, True])
@pytest.mark.parametrize(
    "mishap",
    [
        stub_below,
        stub_above,
        old_attempt_above,
        old_attempt_below_that_was_run_first,
        old_attempt_as_text,
        only_answers,
        check_copied_and_edited,
        made_markdown,
        all_in_one_cell_at_the_top,
        all_in_one_cell_at_the_end,
        answer_in_the_check,
        own_import_and_late_helper,
        import_in_a_later_answer,
        one_name_for_two_helpers,
        scratch_that_raises,
    ],
)
def test_right_answers_pass(mishap, stripped):
    notebook = answered()
    mishap(notebook)
    for number, one in enumerate(notebook.cells if stripped else []):
        one.update(metadata={}, id=str(number))
    assert passes(notebook) == [True, True]


def test_a_wrong_answer_fails_though_its_check_was_edited_or_deleted():
    notebook = answered(double="def double(x):\n    return x", square=STUB.format("square"))
    cell(notebook, "double-check").source = "assert True"
    notebook.cells.remove(cell(notebook, "square-check"))
    assert passes(notebook) == [False, False]


@pytest.mark.parametrize("where", ["in place", "stripped", "in a new cell"])
def test_a_written_answer_is_found(where):
    notebook = answered(why="It doubles.")
    if where != "in place":
        cell(notebook, "why").update(metadata={}, id="other")
    if where == "in a new cell":
        insert(notebook, "other", cell(sheet(), "why"))
    assert cell(rebuilt(notebook), "why").source == "It doubles."


@pytest.mark.parametrize("where", ["in a code cell", "under the question"])
def test_a_written_answer_in_the_wrong_place_is_not_taken_for_a_blank(where):
    notebook = answered()
    if where == "in a code cell":
        insert(notebook, None, "# It doubles.")
    else:
        cell(notebook, "why-question").source += "\n\nIt doubles."
    assert cell(rebuilt(notebook), "why").source.endswith("It doubles.")


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("[0] * 10**15", "asked for more memory than there is"),
        ("import not_here", "imports not_here, which is not installed"),
        ("open('not_here.csv')", "needs a file that is not there"),
    ],
)
def test_an_error_that_may_be_the_machines_fault_is_in_the_note(body, note):
    notebook = rebuilt(answered(square=f"def square(x):\n    {body}"))
    assert _run_cells(notebook, Here()) == [f"The answer to square {note}."]
