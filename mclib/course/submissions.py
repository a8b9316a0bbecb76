"""Let `nbgrader autograde` read a submission as `mclib grade` does, whatever became of it."""

import io
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from mclib.course.files import read_notebook
from mclib.course.grade import Unreadable
from mclib.course.grade.assignment import Assignment
from mclib.course.grade.choosing import choose
from mclib.course.grade.hooks import ReleaseExporter, recorded_cells
from mclib.course.grade.matching import grading
from mclib.course.grade.rebuilding import rebuild
from mclib.course.grade.uploads import in_folder
from mclib.course.layout import notebooks_in


class TolerantExporter(ReleaseExporter):
    """Finds the sheet among a student's files, and rebuilds it on the released notebook."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # nbgrader passes over a notebook that has been renamed, so give it the names it expects.
        converter: Any = self.parent
        for folder in getattr(converter, "assignments", {}):
            folders = converter.coursedir
            source = Path(folders.format_path(folders.source_directory, ".", Path(folder).name))
            names = [
                p.name for p in notebooks_in(source) if p.match(f"{folders.notebook_id}.ipynb")
            ]
            if names:
                converter.assignments[folder] = [str(Path(folder, name)) for name in names]

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        """Convert the submission that nbgrader expects at `filename`."""
        if not getattr(self.parent, "_sanitizing", False):  # the second pass reads our own file
            return super().from_filename(filename, resources, **options)
        path, names = Path(filename), resources["nbgrader"]
        assignment = Assignment(self.config, names["assignment"])
        sheet = self._sheet(assignment, names["notebook"], recorded_cells(resources))
        try:
            choice = choose(in_folder(path.parent), sheet, path.stem, assignment.sources)
            cells, notes = choice.cells, choice.notes
            notes += (
                [] if path.exists() else ["It was handed in under another name, and is graded."]
            )
        except Unreadable as error:
            cells, notes = [], [f"Graded as blank: {error}"]
        for note in notes:
            self.log.warning("%s: %s", names["student"], note)
        resources["metadata"] = {"name": path.stem, "path": str(path.parent)}
        return self.from_notebook_node(rebuild(cells, sheet), resources, **options)  # type: ignore[no-untyped-call]

    def from_file(self, file_stream: Any, resources: Any = None, **options: Any) -> Any:
        """Convert the notebook in `file_stream`, skipping a byte-order mark."""
        text = file_stream.read().removeprefix("\ufeff")
        return super().from_file(io.StringIO(text), resources, **options)

    def _sheet(self, assignment: Assignment, notebook: str, recorded: set[str]) -> NotebookNode:
        """Return the sheet as the gradebook knows it, which source/ may since have left behind."""
        released = assignment.folder("release") / f"{notebook}.ipynb"
        sheet = read_notebook(released) if released.exists() else None
        if sheet is None or recorded - {grading(cell).get("grade_id") for cell in sheet.cells}:
            sheet = assignment.sheet(notebook, record=False)
        known = {None, *recorded}
        for cell in sheet.cells:
            if grading(cell).get("grade_id") not in known:
                del cell.metadata["nbgrader"]
        return sheet
