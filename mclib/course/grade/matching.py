"""Find which cell of the instructor's sheet each of a student's cells began as."""

import re
from difflib import SequenceMatcher

from nbformat import NotebookNode

from mclib.course.grade import code
from mclib.course.grade.reading import Cell

LINK = re.compile(r"\[([^\[\]]*)\]\([^()\s]*\)")


def grading(cell: NotebookNode) -> NotebookNode:
    """Return nbgrader's settings for a cell."""
    settings: NotebookNode = cell.metadata.get("nbgrader", NotebookNode())
    return settings


def is_answer(cell: NotebookNode) -> bool:
    """Whether the student is meant to write in this cell."""
    return bool(grading(cell).get("solution"))


def is_check(cell: NotebookNode) -> bool:
    """Whether running this cell decides a mark."""
    return cell.cell_type == "code" and bool(grading(cell).get("grade")) and not is_answer(cell)


def words(source: str) -> list[str]:
    """Return the words of a cell. A practice sheet has links where a released one has none."""
    return LINK.sub(r"\1", source).split()


def is_untouched(cell: Cell, original: NotebookNode) -> bool:
    """Whether a cell still says what the sheet gave."""
    if words(cell.source) == words(original.source):
        return True
    by_hand = is_answer(original) and grading(original).get("grade")  # even a comment is an answer
    is_code = original.cell_type == "code" and not by_hand
    return is_code and code.meaning(cell.source) == code.meaning(original.source)


def origins(cells: list[Cell], sheet: NotebookNode) -> dict[Cell, int]:
    """Return the place in `sheet` of each cell that came from it. Copies share a place."""
    by_grade_id = {grading(cell).get("grade_id"): i for i, cell in enumerate(sheet.cells)}
    by_id = {cell.get("id"): i for i, cell in enumerate(sheet.cells)}
    texts = [words(cell.source) for cell in sheet.cells]
    found, place = {}, -1
    for cell in cells:
        text = words(cell.source)
        same = [i for i, other in enumerate(texts) if other == text]
        # A stub or a hint may be repeated, and then it is the next one that is meant.
        same = [i for i in same if i > place] or same
        # Some editors number the cells afresh, so an id that is only a count proves nothing.
        named = None if re.fullmatch(r"(cell-?)?\d{0,4}", cell.id) else by_id.get(cell.id)
        known = [by_grade_id.get(cell.grade_id) if cell.grade_id else None, named, *same]
        origin = next((i for i in known if i is not None), None)
        if origin is not None or (origin := _similar(cell, sheet)) is not None:
            found[cell] = place = origin
    _place_answers(cells, sheet, found)
    return found


def _similar(cell: Cell, sheet: NotebookNode) -> int | None:
    """Find a check or a text that was edited, and has lost its metadata too."""
    lines, text = set(cell.source.splitlines()) - {""}, words(cell.source)[:300]
    for i, original in enumerate(sheet.cells):
        if is_check(original):
            if original.source.strip() in lines and not code.functions(cell.source):
                return i
        elif original.cell_type == cell.kind == "markdown" and not is_answer(original):
            matcher = SequenceMatcher(None, text, words(original.source)[:300], autojunk=False)
            if matcher.quick_ratio() > 0.8 and matcher.ratio() > 0.8:
                return i
    return None


def _place_answers(cells: list[Cell], sheet: NotebookNode, found: dict[Cell, int]) -> None:
    """Give each answer that is still missing the cell that defines its function."""
    for i, original in enumerate(sheet.cells):
        copies = [cell for cell, place in found.items() if place == i]
        if not is_answer(original) or not all(is_untouched(cell, original) for cell in copies):
            continue
        wanted = code.functions(original.source) if original.cell_type == "code" else set()
        free = [c for c in cells if c not in found and wanted & code.functions(c.source)]
        free = [c for c in free if c.kind == "code"] or [
            c for c in free if code.statements(c.source) and not copies
        ]
        if free:
            found[free[0]] = i
            # The next cell may be a copy of it, that has lost its metadata in the same way.
            next_to = cells[cells.index(free[0]) + 1 :][:1]
            found |= {cell: i for cell in next_to if cell in free and cell.count < free[0].count}
        elif not wanted and (after := _cell_after(i, sheet, cells, found)):
            found[after] = i


def _cell_after(
    i: int, sheet: NotebookNode, cells: list[Cell], found: dict[Cell, int]
) -> Cell | None:
    """Find an answer that has no function to be known by: it follows its question or its stub."""
    original, place, near = sheet.cells[i], -1, []
    for cell in cells:
        place = found.get(cell, place)
        if cell not in found and place in (i - 1, i):
            near.append(cell)
    fitting = [cell for cell in near if cell.kind == original.cell_type]
    if original.cell_type == "markdown":
        # A new cell is a code cell at first, and some students write under the question itself.
        # nbgrader gives an untouched answer 0, so show the instructor whatever may be one.
        fitting += [c for c in near if not (code.statements(c.source) or code.functions(c.source))]
        if (question := sheet.cells[i - 1]).cell_type == "markdown" and not is_answer(question):
            asked = set(words(question.source))
            fitting += [c for c in cells if found.get(c) == i - 1 and set(words(c.source)) > asked]
    return fitting[0] if fitting else None
