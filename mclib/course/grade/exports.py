"""Sort the files of an export by student: Canvas, Moodle, or a file or a folder for each."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from mclib.course import CourseError
from mclib.course.grade import Unreadable
from mclib.course.grade.uploads import Upload, in_folder, in_zip

TITLES = "(hw|homework|sheet|week|assignment|exercise|lecture|lab|notebook|solution|untitled)s?"
PATTERNS = [
    # Moodle: "Ada Byron_123_assignsubmission_file_" as a folder, or before the name of the file
    re.compile(
        r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext|comments)_?(?P<file>.*)"
    ),
    # Canvas: "byronada_LATE_123_4567_file.ipynb", or "byronada_123_text.html" for typed text.
    # "sheet_1_234_ann.ipynb" and "2026_12_20_ann.ipynb" only look like that.
    re.compile(
        rf"(?!(?i:{TITLES})\d*_|\d+_)(?P<name>.+?)(?P<late>_LATE|_late)?_(?P<id>\d+)_"
        r"(?:(?:[1-9]\d*|\d{3,})_|(?=(?:text|link)\.html$))(?P<file>.+)"
    ),
]
CONTAINERS = "submissions?|submitted|late|uploads?|downloads?|desktop|class|canvas|moodle"
WRAPPER = re.compile(rf"submi(ssion|tted)|export|download|^({CONTAINERS})$", re.I)
PAPERWORK = re.compile(r"(readme|index|manifest)(\.(txt|md|html?|xml))?|.*\.(csv|xlsx?|ods)", re.I)
SUFFIX = re.compile(r"(\.ipynb)?\.[A-Za-z][A-Za-z0-9]{0,4}$", re.I)


@dataclass
class Submission:
    """What one student handed in. `number` is the export's own, and tells namesakes apart."""

    name: str
    number: str = ""
    late: bool = False
    files: list[Upload] = field(default_factory=list)


def submissions_in(
    path: Path, sheets: Collection[str], known: Collection[str] = ()
) -> list[Submission]:
    """Return the submissions in a folder or a zip.

    The names of the course's `sheets`, and of the students `known` so far, help to tell a
    student's folder from a folder of students.
    """
    uploads = _unwrapped(_uploads(path), sheets, known)
    holders, own = _holders(uploads), path.name if path.is_dir() else path.stem
    if len(holders) == 1 and _is_title(min(holders), sheets) and _is_person(own, sheets):
        uploads = [file.at(own, *file.parts) for file in uploads]  # we were given ann.zip itself
    found: dict[tuple[str, str], Submission] = {}
    for upload in uploads:
        first, *rest = upload.parts
        if match := _exported(first):
            name, number, late = match["name"], match["id"], match.groupdict().get("late")
            rest = rest or [match["file"]]
        else:
            name, number, late = first if rest else SUFFIX.sub("", first), "", None
            rest = rest or [first]
        name = name.strip() or "unnamed"
        submission = found.setdefault((name, number), Submission(name, number))
        submission.late |= bool(late)
        submission.files.append(upload.at(*rest))
    if not found:
        raise CourseError(
            f"There are no submissions in {path}. It should hold a file or a folder for each "
            "student."
        )
    return sorted(found.values(), key=lambda one: (one.name.casefold(), one.number))


def _uploads(path: Path) -> list[Upload]:
    if path.is_dir():
        return in_folder(path)
    if not path.is_file():
        raise CourseError(f"There is no folder or zip at {path}.")
    if path.suffix.lower() == ".ipynb":
        return [Upload((path.name,), lambda: path.open("rb"))]
    try:
        return in_zip(path)
    except Unreadable as error:
        raise CourseError(f"{path} {error}. Download it again, or give a folder.") from error


def _unwrapped(
    uploads: list[Upload], sheets: Collection[str], known: Collection[str], depth: int = 8
) -> list[Upload]:
    """Remove the folders and zips that stand above the students."""
    groups = defaultdict(list)
    for upload in uploads:
        first = upload.parts[0]
        if first and (upload.parts[1:] or _exported(first) or not PAPERWORK.fullmatch(first)):
            groups[first].append(upload)
    result = []
    for name, group in groups.items():
        inside = [] if _exported(name) or not depth else _inside(group)
        if inside and _is_wrapper(name, inside, sheets, known, alone=len(groups) == 1):
            group = _unwrapped(inside, sheets, known, depth - 1)
        result += group
    return result


def _inside(group: list[Upload]) -> list[Upload]:
    try:
        files = group[0].unzipped() if group[0].parts[1:] == () and group[0].is_zip else group
    except Unreadable:
        return []  # it gets a row, with the reason
    return [file.at(*file.parts[1:]) for file in files if file.parts[1:]]


def _is_wrapper(
    name: str, inside: list[Upload], sheets: Collection[str], known: Collection[str], alone: bool
) -> bool:
    """Whether a folder holds students, and not the work of one."""
    names = {file.parts[0] for file in inside}
    exported = {match["id"] for match in map(_exported, names) if match}
    holders = _holders(inside)
    people = [holder for holder in holders if _is_person(holder, sheets)]
    familiar = [one for one in people if one in known or SUFFIX.sub("", one) in known]
    if len(exported) > 1 or (people and re.fullmatch(CONTAINERS, name, re.I)):
        return True
    if not alone or SUFFIX.sub("", name) in known:
        return False
    is_named = bool(WRAPPER.search(name)) or _is_title(name, sheets)
    if exported or familiar or (is_named and people) or (WRAPPER.match(name) and len(holders) != 1):
        return True
    deeper = [file.at(*file.parts[1:]) for file in inside if file.parts[1:]]
    if len(holders) == 1 and deeper:  # a folder in a folder: is the inner one a student, or more?
        has_sheet = any(file.parts[0].removesuffix(".ipynb") in sheets for file in deeper)
        return bool(people and has_sheet) or _is_wrapper("", deeper, sheets, known, alone)
    return len(people) > max(1, len(holders) / 2)


def _holders(files: list[Upload]) -> set[str]:
    """Return the top-level names that hold a notebook, or may."""
    return {file.parts[0] for file in files if file.is_zip or ".ipynb" in file.name.lower()}


def _is_person(name: str, sheets: Collection[str]) -> bool:
    return not (_is_title(name, sheets) or re.fullmatch(CONTAINERS, SUFFIX.sub("", name), re.I))


def _is_title(name: str, sheets: Collection[str]) -> bool:
    """Whether a file or a folder is named for the work, and not for a person."""
    titles = "|".join([*map(re.escape, sheets), TITLES])
    return bool(re.fullmatch(rf"({titles})(copy|final|[\W\d_])*", SUFFIX.sub("", name), re.I))


def _exported(name: str) -> re.Match[str] | None:
    return next((match for pattern in PATTERNS if (match := pattern.fullmatch(name))), None)
