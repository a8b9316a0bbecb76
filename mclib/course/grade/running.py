"""Run a rebuilt submission in a folder of its own, so that a bad cell costs only itself."""

import re
import shutil
import tempfile
from pathlib import Path

from nbformat import NotebookNode

from mclib.course.grade import code
from mclib.course.grade.exercises import exercise_names
from mclib.course.grade.kernel import Kernel, Limits, Outcome
from mclib.course.grade.matching import grading, is_check
from mclib.course.grade.rebuilding import is_added

IMPORT = "from mclib import check"
# A student may have used the name `check` for something else, or changed the environment.
BEFORE_CHECK = f"{IMPORT}; __import__('os').environ['NBGRADER_EXECUTION'] = 'autograde'"
RAISE_CAUSE = "if _cause := __import__('sys').last_value.__cause__: raise _cause"
WARM_UP = "__import__('mclib.check'), __import__('scipy.stats')"  # slow on a busy machine
INSTALL = re.compile(r"^([ \t]*)(?:[!%].*\b(?:pip3?|conda|mamba|apt|apt-get)|pip3? +\w+) .*", re.M)
# Python's errors that may be the grading machine's fault, and so are the instructor's business.
TROUBLES = {
    r"MemoryError:": "asked for more memory than there is",
    r"ModuleNotFoundError: No module named '(.{1,80}?)'": r"imports \1, which is not installed",
    r"FileNotFoundError:": "needs a file that is not there",
}
MOST_STOPS = 3  # of added cells. After that, only their definitions are run.


def run_notebook(notebook: NotebookNode, files: Path | None, limits: Limits) -> list[str]:
    """Fill in the outputs of `notebook`, beside a copy of `files`. Return what went wrong."""
    with tempfile.TemporaryDirectory(prefix="mclib-", ignore_cleanup_errors=True) as home:
        if files is not None:
            ignored = shutil.ignore_patterns("mclib", "mclib.py")  # it would replace the checks
            shutil.copytree(
                files, Path(home, "work"), ignore=ignored, copy_function=shutil.copyfile
            )
        name = notebook.metadata.get("kernelspec", {}).get("name", "python3")
        warm_up = WARM_UP if _has_checks(notebook.cells) else ""
        session = Session(Kernel(Path(home), limits, name, warm_up))
        try:
            return _run_cells(notebook, session)
        finally:
            session.kernel.stop()


class Session:
    """Runs cells. If one ends the kernel, the next finds a new one, brought to the same state."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.history: list[str] = []

    def run(self, source: str, *, remember: bool = True) -> Outcome:
        """Run a cell. Installing a package would change everyone's grading, so that is left out."""
        source = INSTALL.sub(r"\1pass", source)
        while not self.kernel.is_running:
            self.kernel.start()
            for i, earlier in enumerate(self.history):
                if self.kernel.run(earlier).stopped or not self.kernel.is_running:
                    del self.history[i]
                    self.kernel.stop()
                    break
        outcome = self.kernel.run(source)
        if remember:
            # What stood after an error still counts: input() works for a student, but not here.
            rest = code.leftovers(source) if outcome.errors else []
            self.history += rest if outcome.stopped else [source, *rest]
            for statement in rest:
                if self.kernel.is_running:
                    self.kernel.run(statement)
        return outcome


def _run_cells(notebook: NotebookNode, session: Session) -> list[str]:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    has_checks, names = _has_checks(cells), exercise_names(notebook)
    notes, again, stops = [], [], 0
    for i, cell in enumerate(cells):
        if is_check(cell):
            outcome = _check(cell, session, has_checks)
            if outcome.errors and not outcome.stopped and _needs(cell, outcome, cells[i + 1 :]):
                again.append(cell)
        else:
            is_spent = is_added(cell) and stops >= MOST_STOPS
            outcome = session.run(code.definitions(cell.source) if is_spent else cell.source)
            stops += bool(outcome.stopped) and is_added(cell)
        cell.outputs, cell.execution_count = outcome.outputs, i + 1
        name = names.get(grading(cell).get("grade_id", ""))
        subject = f"The answer to {name}" if name else "A cell outside the answers"
        notes += [f"{subject} {trouble}." for trouble in _troubles(outcome)]
    for cell in again:
        if not (outcome := _check(cell, session, has_checks)).errors:
            cell.outputs = outcome.outputs
    return list(dict.fromkeys(notes))


def _has_checks(cells: list[NotebookNode]) -> bool:
    return any(IMPORT in cell.source and not is_added(cell) for cell in cells)


def _check(cell: NotebookNode, session: Session, has_checks: bool) -> Outcome:
    if not (has_checks and "check." in cell.source):
        return session.run(cell.source)  # an instructor's own test, by nbgrader's own rules
    session.run(BEFORE_CHECK, remember=False)
    outcome = session.run(cell.source, remember=len(code.statements(cell.source)) > 1)
    for output in outcome.outputs:
        if output.output_type == "stream":
            output.name = "stdout"  # nbgrader would give 0 for a warning or a progress bar
    if session.kernel.is_running and any(one.ename == "CheckFailed" for one in outcome.errors):
        outcome.causes = session.kernel.run(RAISE_CAUSE).errors
    return outcome


def _needs(check: NotebookNode, outcome: Outcome, later: list[NotebookNode]) -> bool:
    """Whether a check may have failed because its answer, or a part of it, is further down."""
    tested = set(re.findall(r"\w+", check.source)) - {"check"}
    undefined = set(re.findall(r"name '(\w+)'", _errors(outcome))) - tested
    # A later answer may reuse the name of a variable that this check tests, so that is no reason.
    return any(
        undefined & code.names(cell.source)
        or tested & (code.names if is_added(cell) else code.functions)(cell.source)
        for cell in later
        if not is_check(cell)
    )


def _troubles(outcome: Outcome) -> list[str]:
    if outcome.stopped:
        return [outcome.stopped]
    errors = _errors(outcome)
    return [m.expand(text) for error, text in TROUBLES.items() if (m := re.search(error, errors))]


def _errors(outcome: Outcome) -> str:
    """Return Python's own errors in a cell, as one line."""
    errors = [one for one in outcome.errors if one.ename != "CheckFailed"] + outcome.causes
    return " ".join(" ".join(f"{one.ename}: {one.evalue}" for one in errors).split())
