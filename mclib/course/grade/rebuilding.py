"""Rebuild a submission on the instructor's sheet: the student's work, with the sheet's checks.

So it does not matter what became of the cells that the student was not meant to touch.
"""

import re
from collections import defaultdict
from copy import deepcopy
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from mclib.course.grade import code
from mclib.course.grade.matching import grading, is_answer, is_untouched, origins, words
from mclib.course.grade.reading import Cell

NEW: dict[str, Any] = {"code": new_code_cell, "markdown": new_markdown_cell, "raw": new_raw_cell}
FENCE = re.compile(r"^```\w*[ \t]*$", re.M)
ELSEWHERE = "# The answer is in another cell.\n"


def rebuild(cells: list[Cell], sheet: NotebookNode) -> NotebookNode:
    """Return a copy of `sheet` that holds the work in `cells`."""
    found = origins(cells, sheet)
    work = [c for c in cells if c not in found or not is_untouched(c, sheet.cells[found[c]])]
    defined = {name for cell in work if cell.kind == "code" for name in code.names(cell.source)}
    attempts = {
        i: [cell for cell in work if found.get(cell) == i]
        for i, original in enumerate(sheet.cells)
        if is_answer(original)
    }
    # Of several attempts, one takes the answer's own place. The rest keep their order round it.
    answers = {
        i: min(copies, key=lambda cell: cell.kind != sheet.cells[i].cell_type)
        for i, copies in attempts.items()
        if copies
    }
    before, rebuilt = _other_cells(cells, sheet, found, answers), deepcopy(sheet.cells)
    for i, copies in attempts.items():
        stub = sheet.cells[i].source
        if copies:
            _fill(rebuilt[i], answers[i])
        if rebuilt[i].cell_type == "markdown":
            rebuilt[i].source = "\n\n".join(dict.fromkeys(cell.source for cell in copies)) or stub
        elif not copies and (moved := code.functions(stub) & defined):  # the stub would undo it
            rebuilt[i].source = ELSEWHERE + code.without(stub, moved)
        elif code.names(stub) - code.names(rebuilt[i].source):
            # The stub came with something that the answer, in a cell of its own, may rely on.
            rest = code.definitions(code.without(stub, defined))
            before[i] += [new_code_cell(rest)] if rest else []

    notebook: NotebookNode = new_notebook(metadata=deepcopy(sheet.metadata))
    notebook.metadata["mclib"] = from_dict({"notes": []})
    for i in range(len(rebuilt) + 1):
        notebook.cells += before[i] + rebuilt[i : i + 1]
    for number, one in enumerate(notebook.cells):
        one["id"] = one.get("id") or f"cell-{number}"
    return notebook


def is_added(cell: NotebookNode) -> bool:
    """Whether a cell of a rebuilt notebook is one that the student added or changed."""
    return bool(cell.metadata.get("mclib", {}).get("added"))


def _other_cells(
    cells: list[Cell], sheet: NotebookNode, found: dict[Cell, int], answers: dict[int, Cell]
) -> dict[int, list[NotebookNode]]:
    """Return the student's work besides the answers, by the place that it goes before."""
    before = defaultdict(list)
    place, present = -1, set(found.values())
    for cell in cells:
        place = found.get(cell, place)
        original, answer = sheet.cells[place], answers.get(place)
        if cell not in found:
            before[_next_place(place, sheet, present)].append(_added(cell))
        elif cell is answer or is_untouched(cell, original):
            continue
        elif answer and original.cell_type == "markdown":
            continue  # the copies of a written answer are joined
        elif grading(original).get("locked") and original.cell_type == "code" and not answer:
            if kept := code.definitions(cell.source):
                before[place].append(_added(Cell("code", kept)))
        elif answer and cell.count < answer.count:
            before[place].append(_added(cell))  # an older attempt, which the student ran earlier
        elif original.cell_type == "code":
            before[place + 1].append(_added(cell))
        elif (text := set(words(cell.source))) - (given := set(words(original.source))):
            # Text that only adds to the sheet's is the student's. Other text may be an older
            # version of the sheet, so it is kept for the instructor but left out of the feedback.
            before[place + 1].append(_added(cell) if text > given else NEW[cell.kind](cell.source))
    return before


def _fill(target: NotebookNode, cell: Cell) -> None:
    retyped = target.cell_type == "code" and cell.kind != "code"
    target.source = FENCE.sub("", cell.source) if retyped else cell.source
    if cell.attachments and target.cell_type == "markdown":
        target.attachments = from_dict(cell.attachments)


def _added(cell: Cell) -> NotebookNode:
    added: NotebookNode = NEW[cell.kind](metadata=from_dict({"mclib": {"added": True}}))
    _fill(added, cell)
    return added


def _next_place(place: int, sheet: NotebookNode, present: set[int]) -> int:
    """Return where a cell goes that followed `place`: after any set-up that has been put back."""
    for i in range(place + 1, len(sheet.cells)):
        settings = grading(sheet.cells[i])
        if i in present or settings.get("grade") or settings.get("solution"):
            return i
    return len(sheet.cells)
