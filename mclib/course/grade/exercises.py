"""The exercises of a sheet: each cell that carries marks, with a name that people know it by."""

import re
from collections import Counter
from dataclasses import dataclass

from nbformat import NotebookNode

from mclib.course.grade.matching import grading, is_answer, is_check

FIXED_COLUMNS = ["student", "score", "max_score", "note"]
HEADING = re.compile(r"^#{2,4} +(.+)", re.M)


@dataclass(frozen=True)
class Exercise:
    """A cell that carries marks. `name` heads its column, and `title` is the heading above it."""

    notebook: str
    grade_id: str
    name: str
    title: str
    points: float
    by_hand: bool


def short_name(grade_id: str) -> str:
    """Return the exercise that a cell belongs to: "plate" for "plate-check"."""
    return re.sub(r"(?<=.)[-_](check|tests?)$", "", grade_id)


def exercises_in(sheets: dict[str, NotebookNode]) -> list[Exercise]:
    """Return the exercises in the notebooks of an assignment, in order."""
    found = []
    for notebook, sheet in sheets.items():
        title = ""
        for cell in sheet.cells:
            is_given = not is_answer(cell) and "mclib" not in cell.metadata
            if cell.cell_type == "markdown" and is_given:
                title = [title, *HEADING.findall(cell.source)][-1].strip()
            if grading(cell).get("grade") or grading(cell).get("task"):
                found.append((notebook, grading(cell), title, not is_check(cell)))
    uses = Counter([*FIXED_COLUMNS, *(short_name(one.grade_id) for _, one, _, _ in found)])
    exercises = []
    for notebook, settings, title, by_hand in found:
        name = short_name(settings.grade_id)
        if uses[name] > 1:
            is_vague = len(sheets) > 1 or settings.grade_id in FIXED_COLUMNS
            name = f"{notebook}/{settings.grade_id}" if is_vague else settings.grade_id
        points = float(settings.get("points", 0))
        exercises.append(Exercise(notebook, settings.grade_id, name, title, points, by_hand))
    return exercises
