"""An assignment in an instructor's folder: its settings, its sheets and where its files go."""

import logging
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.paths import jupyter_config_path
from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import ConfigFileNotFound, PyFileConfigLoader

from mclib.course import CourseError
from mclib.course.files import read_notebook
from mclib.course.grade.hooks import configure, ours
from mclib.course.layout import notebooks_in

CONFIG = "nbgrader_config.py"
QUIET = logging.Logger("mclib grade", logging.CRITICAL + 1)  # the table's notes say what matters


def instructors_folder() -> Path:
    """Return the instructor's folder that the current folder is, or is inside."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / CONFIG).is_file():
            return folder
    raise CourseError(
        f"{Path.cwd()} is not an instructor's folder: it has no {CONFIG}. Change to yours, or "
        "make one with `mclib init DIR --instructor`."
    )


def load_settings(root: Path) -> Config:
    """Return nbgrader's settings for a course. Reading them brings source/ up to date."""
    config = Config()
    configure(config)
    for folder in [*reversed(jupyter_config_path()), str(root)]:
        try:
            with suppress(ConfigFileNotFound):
                config.merge(PyFileConfigLoader(CONFIG, path=folder).load_config())
        except Exception as error:
            raise CourseError(f"{Path(folder, CONFIG)} has an error: {error!r}") from error
    config.CourseDirectory.setdefault("root", str(root))
    return config


def find_sheet(given: str, names: list[str]) -> str:
    """Return the assignment that is meant by a number, a name, a file name or a path."""
    parts = [part.removesuffix(".ipynb") for part in reversed(re.split(r"[/\\]", given)) if part]
    if exact := [part for part in parts[:2] if part in names]:
        return exact[0]
    wanted = parts[0].casefold() if parts else ""
    if wanted.isdecimal():
        matches = [name for name in names if re.match(rf"0*{int(wanted)}(?!\d)", name)]
    else:
        matches = [name for name in names if wanted and wanted in name.casefold()]
    if len(matches) == 1:
        return matches[0]
    problem = f"{given!r} could be more than one sheet" if matches else f"No sheet is {given!r}"
    raise CourseError(f"{problem}. Give one of these:\n  " + "\n  ".join(matches or names))


class Assignment:
    """The assignment that `sheet` names, in the course that `config` describes."""

    def __init__(self, config: Config, sheet: str) -> None:
        self.config = config
        self.folders = CourseDirectory(config=config)
        self.root = Path(self.folders.root)
        source = self.root / self.folders.source_directory
        self.others = sorted(path.name for path in source.glob("*") if notebooks_in(path))
        self.name = find_sheet(sheet, self.others)
        self.sources = {path.stem: path for path in notebooks_in(self.folder("source"))}
        self.marks = self.root / "grades" / f"{self.name}.csv"

    def folder(self, step: str, student: str = ".") -> Path:
        """Return this assignment's folder under source/, release/, autograded/ or feedback/."""
        directory = getattr(self.folders, f"{step}_directory")
        return Path(self.folders.format_path(directory, student, self.name))

    def sheet(self, notebook: str, *, record: bool) -> NotebookNode:
        """Return a notebook as nbgrader would release it, and perhaps record it for grading."""
        path = self.sources[notebook]
        steps = ours(GenerateAssignment(self.folders, config=self.config).preprocessors)
        steps = [step for step in steps if record or "SaveCells" not in str(step)]
        try:
            return self._convert(read_notebook(path), steps, notebook, ".", path.parent)
        except CourseError:
            raise
        except Exception as error:  # nbgrader has no one class of error for a faulty sheet
            cause = error.__context__ or error
            raise CourseError(f"nbgrader cannot use {path}: {cause}") from error

    def autograde(self, work: NotebookNode, notebook: str, student: str, files: Path) -> Any:
        """Have nbgrader restore the hidden tests, run `work` and save its marks. Return it."""
        converter = Autograde(self.folders, config=self.config)
        steps = ours([*converter.sanitize_preprocessors, *converter.autograde_preprocessors])
        return self._convert(work, steps, notebook, student, files)

    def _convert(
        self, nb: NotebookNode, steps: list[Any], notebook: str, student: str, folder: Path
    ) -> NotebookNode:
        exporter: Any = NotebookExporter(config=self.config, default_preprocessors=[], log=QUIET)  # type: ignore[no-untyped-call]
        for step in steps:
            exporter.register_preprocessor(step)
        names = {"assignment": self.name, "notebook": notebook, "student": student}
        resources = {
            "nbgrader": names | {"db_url": self.folders.db_url},
            "metadata": {"name": notebook, "path": str(folder)},
        }
        converted: NotebookNode = nbformat.reads(exporter.from_notebook_node(nb, resources)[0], 4)
        return converted
