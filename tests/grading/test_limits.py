"""In a real kernel, a cell that misbehaves costs only itself."""

import psutil
import pytest

from mclib.course.grade import kernel
from mclib.course.grade.kernel import Limits
from mclib.course.grade.matching import is_check
from mclib.course.grade.reading import read_cells
from mclib.course.grade.rebuilding import rebuild
from mclib.course.grade.running import run_notebook
from tests.grading.making import RIGHT, answered, cell, content, insert, sheet, write

DEAF = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\n    while True: pass"


def run(notebook, seconds=60, master=None, files=None):
    rebuilt = rebuild(read_cells(content(notebook)), master or sheet())
    notes = run_notebook(rebuilt, files, Limits(seconds, 0.5))
    checks = [cell.outputs for cell in rebuilt.cells if is_check(cell)]
    return [all(one.output_type != "error" for one in outputs) for outputs in checks], notes, checks


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("body", "seconds", "reason"),
    [
        ("while True: pass", 2, "ran past the time limit of 2 seconds"),
        (
            "x = [b'x' * 10**7 + bytes(i) for i in range(200)]",
            60,
            "used more than 0.5 GB of memory",
        ),
        slow("import os; os._exit(1)", 60, "crashed or ended the kernel"),
        slow(DEAF, 2, "ran past the time limit of 2 seconds"),
        slow("sum(range(10**13))", 2, "ran past the time limit of 2 seconds"),
        slow("while True: print('x' * 1000)", 60, "printed more than 5 MB of output"),
    ],
)
def test_a_runaway_answer_costs_only_its_own_marks(monkeypatch, body, seconds, reason):
    monkeypatch.setattr(kernel, "FLOOD", 5 * kernel.MB)
    monkeypatch.setattr(kernel, "PATIENCE", 1)
    notebook = answered(
        double=f"def double(x):\n    {body}", square="def square(x):\n    return math.pow(x, two)"
    )
    insert(notebook, "double-answer", "two = int('2')")
    assert run(notebook, seconds)[:2] == ([False, True], [f"The answer to double {reason}."])


def test_scratch_work_costs_nothing_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = answered(
        double="import not_here\nname = input()\n" + RIGHT["double"],
        square=RIGHT["square"] + "\nimport os\nos._exit(1)",
    )
    child = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(99)'], **apart)"
    for source in [
        "input()",
        "exit()",
        "%pip install something",
        "open('mine', 'w').close(); open('../mine', 'w').close()",
        f"import subprocess, sys; apart = dict(start_new_session=True); child = {child}",
        f"print(child.pid, file=open({str(tmp_path / 'children')!r}, 'a'), flush=True)",
    ]:
        insert(notebook, "double-check", source)
    marks, notes, _ = run(notebook)
    assert marks == [True, True]
    assert notes == [
        "The answer to double imports not_here, which is not installed.",
        "The answer to square crashed or ended the kernel.",
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["children"]
    for pid in map(int, (tmp_path / "children").read_text().split()):
        assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_students_modules_can_be_imported_and_cannot_stop_the_kernel_from_starting(tmp_path):
    files = dict.fromkeys(["enum.py", "pathlib.py", "types.py"], b"1 / 0")
    write(tmp_path, files | {"mine.py": RIGHT["square"].encode()})
    notebook = answered(square="from mine import square")
    assert run(notebook, files=tmp_path)[:2] == ([True, True], [])


@pytest.mark.slow
def test_a_warning_or_a_variable_named_check_costs_nothing():
    master = sheet()
    notebook = answered(
        double="import sys\ndef double(x):\n    print(1, file=sys.stderr)\n    return 4"
    )
    for one in (master, notebook):
        cell(one, "imports").source += "\nfrom mclib import check"
        cell(one, "double-check").source = "check.number(double(2), 4)"
    insert(notebook, "double-check", "check = 5")
    marks, _, (outputs, _) = run(notebook, master=master)
    assert marks == [True, True]
    assert {output.get("name", output.output_type) for output in outputs} == {
        "stdout",
        "display_data",
    }
