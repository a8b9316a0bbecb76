"""Write a table that a spreadsheet opens safely, and read it back however that has saved it."""

import codecs
import csv
import io
import json
import math
import re
import unicodedata
from pathlib import Path

from mclib.course import CourseError
from mclib.course.files import write_bytes

Row = dict[str, str]
CODE_PAGES = ["cp1252", "mac_roman", "cp850", *(f"cp{n}" for n in (1250, 1251, *range(1253, 1258)))]
CODE_PAGES += ["cp932", "gbk", "cp949", "big5", "utf-8"]  # the last, for a stray byte
MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet would take for a formula, a number, a date or a truth value.
NOT_TEXT = re.compile(
    rf"\s*([-=+@].*|[$(]?[.\d][-+\d\s.,:/e%)]*|true|false|{MONTH}[- ]\d+|\d+[- ]{MONTH})",
    re.I | re.S,
)


def as_text(text: str) -> str:
    """Return `text`, after an apostrophe if a spreadsheet would take it for something else."""
    text = re.sub(r";(?=[-=+@])", ";'", text)  # in some countries a semicolon starts a new cell
    return f"'{text}" if NOT_TEXT.fullmatch(text) else text


def as_cell(value: float | None) -> str:
    """Return a mark as it is written in the table."""
    return "" if value is None else f"{round(value, 4):.10g}"


def as_number(text: str) -> float | None:
    """Return the number in a cell, with a decimal point or a decimal comma, or None."""
    try:
        number = float(text.strip().lstrip("'").replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def outline(text: str) -> str:
    """Return what is left of a text whichever encoding a spreadsheet has saved it in."""
    text = " ".join(unicodedata.normalize("NFKC", text).split()).lstrip("'")
    number = as_number(text)
    return re.sub(r"[^ -~]|\?", "?", text).lower() if number is None else f"{number:.15g}"


def differs(text: str, old: str) -> bool:
    """Whether a cell was edited, and not only saved again with fewer characters or digits."""
    if as_number(text) is not None and as_number(old) is not None:
        return as_number(text) != as_number(old)
    text, old = (" ".join(one.split()).lstrip("'") for one in (text, old))
    pairs = zip(text, old, strict=False)
    return len(text) != len(old) or any(a != b and (a != "?" or b.isascii()) for a, b in pairs)


def write_table(path: Path, columns: list[str], rows: list[Row]) -> None:
    """Write a CSV file. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    lines = [[row.get(column, "") for column in columns] for row in rows]
    csv.writer(text).writerows([columns, *lines])
    write_bytes(text.getvalue().encode("utf-8-sig"), path)


def read_table(path: Path, names: list[str]) -> tuple[list[str], list[Row]]:
    """Return the columns and the rows of a CSV file. `names` in it show which encoding it has."""
    content = path.read_bytes()
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        texts = [content.decode(encoding, errors="replace") for encoding in CODE_PAGES]
        text = max(texts, key=lambda text: sum(name in text for name in names))
    if not text.strip():
        return [], []
    for delimiter in ",;\t|":
        try:
            reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
            lines = [[cell.strip() for cell in line] for line in reader]
        except csv.Error:
            continue
        for i, line in enumerate(lines):
            if len(line) > 1 and "student" in map(str.lower, line):
                rows = [row for row in lines[i + 1 :] if any(row)]
                columns = _columns(line, rows)
                table = [dict(zip(columns, row, strict=False)) for row in rows]
                return [name for name in columns if name], table
    raise CourseError(
        f'{path} has no column headed "student", so the marks in it cannot be kept. Put the '
        "heading back and save it as CSV, or move the file away to get a new one."
    )


def _columns(header: list[str], rows: list[list[str]]) -> list[str]:
    """Give a name of its own to every column that holds something."""
    columns: list[str] = []
    for i in range(max(map(len, [header, *rows]))):
        name = header[i] if i < len(header) else ""
        if (not name or name in columns) and any(row[i : i + 1] not in ([], [""]) for row in rows):
            name = f"{name or 'column'} {i + 1}"
        columns.append(name)
    return columns
