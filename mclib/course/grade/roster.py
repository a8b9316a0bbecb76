"""What `mclib grade` remembers about a sheet between runs, and who each submission is from."""

import json
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from pathlib import Path

from mclib.course import CourseError
from mclib.course.files import write_bytes
from mclib.course.grade.exports import Submission
from mclib.course.grade.spreadsheet import Row

# An id is a folder's name, a pattern for nbgrader, and an unquoted cell of `nbgrader export`.
UNSAFE = re.compile(r'[\\/:*?"<>|\[\]{},;]|^[-=+@.]|[. ]$|^(?=(con|prn|aux|nul)$)', re.I)


@dataclass
class Student:
    """A row of the table."""

    name: str
    exported: str = ""  # the name and the number that the export gave
    notes: list[str] = field(default_factory=list)  # on the files that were last handed in
    stops: list[str] = field(default_factory=list)  # the cells that had to be stopped
    is_waiting: bool = False
    seen: list[str] = field(default_factory=list)  # a digest of each version handed in
    replaced: str = ""  # the score of the work that the present work replaced
    work: str = ""  # digests of what was last graded, and of all that its marks depend on
    run: str = ""
    written: Row = field(default_factory=dict)  # the row as we last saw it
    entered: list[str] = field(default_factory=list)  # its columns that were marked by hand
    remarks: str = ""  # our own part of its note
    typed: Row = field(default_factory=dict)  # the instructor's cells that are not marks


@dataclass
class Roster:
    """The students by their ids in the gradebook, and the instructor's own columns and rows."""

    students: dict[str, Student] = field(default_factory=dict)
    exercises: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @classmethod
    def load(cls, path: Path) -> "Roster":
        """Return the roster at `path`, or an empty one."""
        try:
            saved = json.loads(path.read_bytes()) if path.exists() else {}
            students = {key: Student(**one) for key, one in saved.pop("students", {}).items()}
            return cls(students, **saved)
        except (ValueError, TypeError, AttributeError) as error:
            raise CourseError(f"{path} is damaged. Delete it, and grade again.") from error

    def save(self, path: Path) -> None:
        """Save the roster at `path`."""
        write_bytes(json.dumps(asdict(self), indent=1).encode(), path)

    def enrol(self, submissions: list[Submission], known: Collection[str]) -> list[str]:
        """Return an id for each submission, the same on every run. `known` are the gradebook's."""
        uses = Counter(one.name for one in submissions)
        ids: list[str] = []
        for one in submissions:
            exported = f"{one.name}/{one.number}"
            same = [key for key, old in self.students.items() if old.exported == exported]
            namesakes = {key: old for key, old in self.students.items() if old.name == one.name}
            if not same and uses[one.name] == 1:
                # Only two different numbers show that namesakes are two people.
                same = [
                    key
                    for key, old in namesakes.items()
                    if not (one.number and old.exported.rpartition("/")[2])
                ]
            if same:
                key = same[0]
            else:
                earlier = [
                    s for s in self.students.values() if s.exported.startswith(f"{one.name}/")
                ]
                is_shared = one.number and (uses[one.name] > 1 or earlier)
                name = f"{one.name} ({one.number})" if is_shared else one.name
                key = self._new_id(name, known)
                self.students.setdefault(key, Student(name, is_waiting=True)).name = name
            if one.number or not self.students[key].exported:
                self.students[key].exported = exported
            ids.append(key)
        return ids

    def _new_id(self, name: str, known: Collection[str]) -> str:
        if name in known and name not in self.students:
            return name
        stem = UNSAFE.sub("_", name.encode()[:100].decode(errors="ignore"))
        if stem in self.students and not self.students[stem].exported:
            return stem  # so far only the gradebook knew of this student
        taken = {key.casefold() for key in self.students}  # as macOS and Windows see folders
        keys = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(taken) + 2))
        return next(key for key in keys if key.casefold() not in taken)
