"""Read and write notebooks, in UTF-8 whatever the locale, and never half-way."""

import shutil
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from mclib.course import CourseError

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def read_notebook(path: Path) -> NotebookNode:
    """Return the notebook at `path`."""
    try:
        notebook: NotebookNode = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except OSError as error:
        raise CourseError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError) as error:
        raise CourseError(f"{path} is not a notebook: {error}") from error
    return notebook


def write_notebook(notebook: NotebookNode, path: Path) -> bool:
    """Save `notebook` at `path`, and return whether that changed the file."""
    return write_bytes((nbformat.writes(notebook) + "\n").encode(), path)


def write_bytes(content: bytes, path: Path) -> bool:
    """Save `content` at `path`, whole or not at all. Return whether that changed the file."""
    if path.exists() and path.read_bytes() == content:
        return False
    path = path.resolve()
    draft = path.with_name(f".{path.name}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise CourseError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if draft.exists():
            draft.unlink()
    return True


def keep_pictures(notebook: dict[str, Any]) -> None:
    """Reduce each explorer to its picture: a widget whose kernel is gone shows only an error."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET_VIEW, None)
