"""Read the cells of a submitted notebook, however it was saved. Nothing else in it is trusted."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from mclib.course.grade import Unreadable

MOST_CELLS, MOST_BRACKETS, MOST_TEXT = 2000, 2_000_000, 20_000_000  # these bound our own memory
KINDS = {b"%PDF": "a PDF", b"PK\x03\x04": "a zip", b"<": "a web page"}


@dataclass(frozen=True, eq=False)
class Cell:
    """A cell as the student left it."""

    kind: str
    source: str
    id: str = ""
    grade_id: str = ""
    count: int = 0  # when it was last run
    attachments: dict[str, dict[str, str]] = field(default_factory=dict)


def read_cells(content: bytes) -> list[Cell]:
    """Return the cells of a notebook that are not empty, or raise `Unreadable`."""
    if not content.strip():
        raise Unreadable("is empty")
    for start, kind in KINDS.items():
        if content.lstrip().startswith(start):
            raise Unreadable(f"is {kind}, and not a notebook")
    if content.count(b"[") + content.count(b"{") > MOST_BRACKETS:
        raise Unreadable("is too large to read, so clear its outputs")
    notebook = _parse(_decode(content))
    if isinstance(old := notebook.get("worksheets"), list) and old:  # format 3
        notebook = old[0]
    cells = _field(notebook, "cells")
    if not isinstance(cells, list):
        raise Unreadable("is not a notebook, as it has no cells")
    if len(cells) > MOST_CELLS:
        raise Unreadable(f"has more than {MOST_CELLS:,} cells")
    kept = [cell for cell in map(_cell, cells) if cell.source.strip()]
    if sum(len(cell.source) for cell in kept) > MOST_TEXT:
        raise Unreadable("has too much text in its cells")
    return kept


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    text = content.decode(encoding, errors="ignore")
    if encoding == "utf-8" and text.isascii() and len(content) - len(text) > 3:
        return content.decode("cp1252", errors="ignore")  # more than a stray byte or two
    return text


def _parse(text: str) -> dict[str, Any]:
    start = re.search(r'\{\W*"', text[:1000])
    if not start:
        raise Unreadable("is not a notebook")
    text = text[start.start() :].replace("\0", "")
    for _ in range(20):
        try:
            return dict(json.JSONDecoder(strict=False).raw_decode(text)[0])
        except json.JSONDecodeError as error:
            if re.match(r"[^ -~]", text[error.pos : error.pos + 1]):  # a stray character
                text = text[: error.pos] + text[error.pos + 1 :]
                continue
            raise Unreadable(f"is damaged or cut short, at line {error.lineno}") from error
        except (RecursionError, ValueError):
            break
    raise Unreadable("is damaged")


def _cell(cell: Any) -> Cell:
    kind = _field(cell, "cell_type")
    pictures = _field(cell, "attachments")
    return Cell(
        kind if kind in ("markdown", "raw") else "code",
        _text(_field(cell, "source") or _field(cell, "input")),
        _text(_field(cell, "id") or _field(cell, "metadata", "id")),
        _text(_field(cell, "metadata", "nbgrader", "grade_id")),
        count if isinstance(count := _field(cell, "execution_count"), int) else 0,
        {
            _text(name): {image: data}
            for name in (pictures if isinstance(pictures, dict) else ())
            for image in ("image/png", "image/jpeg")
            if (data := _text(_field(pictures, name, image)))
        },
    )


def _field(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: Any) -> str:
    lines = value if isinstance(value, list) else [value]
    text = "".join(line for line in lines if isinstance(line, str))
    return text.encode(errors="ignore").decode().replace("\r\n", "\n").replace("\0", "")
