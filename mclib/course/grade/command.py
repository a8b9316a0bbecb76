"""The steps of `mclib grade`, in order."""

import os
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader.api import Gradebook
from sqlalchemy.exc import DatabaseError
from typer import echo

from mclib.course import CourseError
from mclib.course.files import read_notebook, write_bytes
from mclib.course.grade.assignment import Assignment, instructors_folder, load_settings
from mclib.course.grade.exercises import exercises_in
from mclib.course.grade.exports import submissions_in
from mclib.course.grade.feedback import feedback_page
from mclib.course.grade.marking import mark_submission
from mclib.course.grade.table import Table
from mclib.course.grading import require_sound

ASIDE = "That is for the work handed in since. To grade this older copy instead, add --force."


def grade(
    sheet: str,
    submissions: Path,
    *,
    timeout: int | None = None,
    memory: float | None = None,
    force: bool = False,
) -> None:
    """Grade a folder or a zip of submissions, in the instructor's folder that we are in."""
    root, here, submissions = instructors_folder(), Path.cwd(), submissions.resolve()
    if root.resolve().is_relative_to(submissions):
        raise CourseError(f"{submissions} holds the course. Give the submissions' own folder.")
    with chdir(root):
        config = load_settings(root)
        limits = {"timeout": timeout, "memory": memory}
        config.Execute.update({key: value for key, value in limits.items() if value is not None})
        assignment = Assignment(config, sheet)
        require_sound(root, assignment.name)
        folders = assignment.folders
        try:
            with Gradebook(folders.db_url, folders.course_id or "default_course") as gradebook:
                _grade_all(submissions, assignment, gradebook, force)
        except DatabaseError as error:
            raise CourseError(
                f"Cannot use the gradebook, {folders.db_url}: {error.orig}."
            ) from error
    marks, pages = assignment.marks, assignment.folder("feedback", "STUDENT")
    echo(f"Marks: {os.path.relpath(marks, here)}\nFeedback: {os.path.relpath(pages, here)}")


def _grade_all(path: Path, assignment: Assignment, gradebook: Any, force: bool) -> None:
    known = {student.id for student in gradebook.students}
    found = submissions_in(path, assignment.others, known)
    sheets = _record_sheets(assignment, gradebook)
    table = Table(
        assignment.marks, gradebook.find_assignment(assignment.name), exercises_in(sheets)
    )
    keys = table.roster.enrol(found, known)
    for key in keys:
        gradebook.update_or_create_student(key)
        gradebook.update_or_create_submission(assignment.name, key)
    _update(table, gradebook)  # now, so that a table that cannot be used costs no waiting
    echo(f"Grading {assignment.name}: {len(found)} submission{'s' * (len(found) > 1)}.")
    try:
        for count, (submission, key) in enumerate(zip(found, keys, strict=True), 1):
            student, aside = table.roster.students[key], ""
            echo(f"[{count}/{len(found)}] {student.name}: ", nl=False)  # shows whom a wait is for
            try:
                if not mark_submission(
                    submission, key, assignment, sheets, table, gradebook, force
                ):
                    aside = ASIDE
            except (CourseError, DatabaseError):
                raise  # a fault of the machine, which would strike everyone
            except Exception as error:
                student.notes = [f"Not graded, because of an error: {error!r:.200}"]
            student.is_waiting = False
            table.roster.save(table.memory)
            row = table.row(key)
            echo(f"{row['score']} of {row['max_score']}. {aside or row['note']}".strip())
    finally:
        gradebook.db.rollback()
        _update(table, gradebook)
        _write_feedback(table, assignment)
    notes = [student.written["note"] for student in table.roster.students.values()]
    if any(notes):
        echo(f"Rows with a note: {sum(map(bool, notes))} of {len(notes)}. Read those first.")


def _record_sheets(assignment: Assignment, gradebook: Any) -> dict[str, NotebookNode]:
    """Bring the gradebook's record of the assignment up to date, and return its sheets."""
    recorded = gradebook.update_or_create_assignment(assignment.name)
    names = {notebook.name for notebook in recorded.notebooks}
    if recorded.submissions and names != set(assignment.sources):
        raise CourseError(
            f"{assignment.name} was graded with the notebooks {', '.join(sorted(names))}. nbgrader "
            "cannot add or remove one now: put them back, or make a new assignment."
        )
    for name in names - set(assignment.sources):
        gradebook.remove_notebook(name, assignment.name)
    sheets = {name: assignment.sheet(name, record=True) for name in assignment.sources}
    gradebook.db.expire_all()
    if not exercises_in(sheets):
        raise CourseError(f"No cell of {assignment.name} carries marks. See docs/grading.md.")
    return sheets


def _update(table: Table, gradebook: Any) -> None:
    for line in table.read():
        echo(line)
    gradebook.db.commit()
    table.roster.save(table.memory)
    try:
        table.write()
    except CourseError as error:
        advice = "If it is open in a spreadsheet, close it and grade again. Nothing is lost."
        raise CourseError(f"{error} {advice}") from error


def _write_feedback(table: Table, assignment: Assignment) -> None:
    for key, student in table.roster.students.items():
        for name in [] if student.is_waiting else assignment.sources:
            graded = None
            with suppress(CourseError):
                graded = read_notebook(assignment.folder("autograded", key) / f"{name}.ipynb")
            page = feedback_page(table, key, name, graded).encode(errors="replace")
            write_bytes(page, assignment.folder("feedback", key) / f"{name}.html")
