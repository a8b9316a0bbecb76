"""Whose each file is, and which of a student's files is the sheet."""

import codecs
import stat
import zipfile

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mclib.course import CourseError
from mclib.course.grade import Unreadable, uploads
from mclib.course.grade.choosing import choose
from mclib.course.grade.exports import Submission, submissions_in
from mclib.course.grade.reading import read_cells
from mclib.course.grade.roster import Roster
from tests.grading.making import NAME, RIGHT, answered, content, exercise, sheet, write, zipped

FILE = f"{NAME}.ipynb"
MOODLE = "_assignsubmission_file_"
GOOD = content(answered())
LECTURE = new_notebook(cells=[new_markdown_cell("# A lecture"), new_code_cell("1")])
OTHER = new_notebook(cells=[new_markdown_cell("# Sheet 8"), *exercise("cube", "1", 1, False)])


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize(
    ("files", "students"),
    [
        (["ann.ipynb", "ann.pdf", f"bo/{FILE}", "J. Cy.ipynb", "README.txt"], "ann|bo|J. Cy"),
        (
            [f"annlee_LATE_12_345_{NAME}-1.ipynb", "annlee_12_346_a.pdf", "bo_7_text.html"],
            "annlee|bo",
        ),
        (
            [f"Zoë O'Neil_12{MOODLE}/{FILE}", f"Lee, Bo_13{MOODLE[:-1]}/a/b.ipynb"],
            "Lee, Bo|Zoë O'Neil",
        ),
        ([f"Ann Lee_12{MOODLE}{FILE}", f"Ann Lee_13{MOODLE}{FILE}"], "Ann Lee|Ann Lee"),
        ([f"submitted/ann/{NAME}/{FILE}", f"submitted/bo/{NAME}/{FILE}"], "ann|bo"),
        (["week 1/ann.ipynb", "week 1/bo.ipynb", "__MACOSX/week 1/._ann.ipynb"], "ann|bo"),
        (["ann.ipynb", "._ann.ipynb", ".ipynb_checkpoints/ann-checkpoint.ipynb"], "ann"),
        ([f"ann/{FILE}", f"ann/{NAME} (1).ipynb"], "ann"),
        ([f"ann/{NAME}/{FILE}"], "ann"),
        (["ann/homework.ipynb"], "ann"),
        ([f"week 1/ann/{FILE}"], "ann"),
        (["submissions/ann.ipynb"], "ann"),
        ([f"ann_submission/{FILE}", "ann_submission/lecture 7.ipynb"], "ann_submission"),
        ([f"monday/{NAME}_ann.ipynb", f"monday/{NAME}_bo.ipynb"], f"{NAME}_ann|{NAME}_bo"),
        ([f"monday/{NAME}/ann.ipynb", f"monday/{NAME}/bo.ipynb"], "ann|bo"),
        ([f"monday/ann/{FILE}"], "ann"),
        ([f"Ann Lee_12{MOODLE}/a.ipynb"], "Ann Lee"),
        (["ann/hw_2026_12_20.ipynb", "bo/hw_2026_12_20.ipynb"], "ann|bo"),
        ([f"ann/Downloads/{FILE}"], "ann"),
        ([f"ann/submission/{FILE}"], "ann"),
        (["ann.ipynb", "late/bo.ipynb", "late/cy_LATE_1_22_a.ipynb"], "ann|bo|cy"),
        (["submission_1/work.ipynb", "submission_2/work.ipynb"], "submission_1|submission_2"),
        (["hw_1_77_ann.ipynb", "hw_1_88_bo.ipynb"], "hw_1_77_ann|hw_1_88_bo"),
        (["2026_12_20_ann.ipynb", "2026_12_20_bo.ipynb"], "2026_12_20_ann|2026_12_20_bo"),
        ([f"{s}/{n}_{ord(n)}_55_a.ipynb" for s, n in ["Xa", "Xb", "Yc", "Yd"]], "a|b|c|d"),
    ],
)
def test_each_file_goes_to_its_student(tmp_path, as_zip, files, students):
    files = dict.fromkeys(files, GOOD)
    write(tmp_path, {"in.zip": zipped(files)} if as_zip else files)
    found = submissions_in(tmp_path / "in.zip" if as_zip else tmp_path, [NAME])
    assert "|".join(one.name for one in found) == students


@pytest.mark.parametrize(
    ("given", "files", "known"),
    [
        ("ann.zip", [FILE, "data.txt"], []),
        ("ann.zip", [f"{NAME}/{FILE}"], []),
        ("ann", [f"{NAME}/{FILE}"], []),
        ("late.zip", ["monday/ann.ipynb"], ["ann"]),
        ("late.zip", ["ann/work.ipynb", "ann/scratch.ipynb"], ["ann"]),
        ("late.zip", [f"ann/physics/{FILE}"], ["ann"]),
    ],
)
def test_a_single_student_is_named_at_the_right_level(tmp_path, given, files, known):
    files = dict.fromkeys(files, GOOD)
    if given.endswith(".zip"):
        write(tmp_path, {given: zipped(files)})
    else:
        write(tmp_path / given, files)
    assert [one.name for one in submissions_in(tmp_path / given, [NAME], known)] == ["ann"]


def test_an_export_may_be_a_zip_inside_a_folder(tmp_path):
    write(tmp_path, {"a.zip": zipped({"ann_LATE_1_22_a.ipynb": GOOD, "bo_2_23_a.ipynb": GOOD})})
    found = submissions_in(tmp_path, [NAME])
    assert [(one.name, one.late) for one in found] == [("ann", True), ("bo", False)]


def test_no_name_in_a_zip_is_a_path_and_no_link_is_followed(tmp_path):
    link = zipfile.ZipInfo("link.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    names = ["../../up.ipynb", "/root.ipynb", "C:\\win\\a.ipynb", "..\\back\\..\\a.ipynb", link]
    write(tmp_path, {"in.zip": zipped(dict.fromkeys(names, GOOD) | {"none/": b""})})
    found = {one.name: one for one in submissions_in(tmp_path / "in.zip", [NAME])}
    assert list(found) == ["back", "link", "none", "root", "up", "win"]
    for name, reason in {"link": "is a link", "none": "folder is empty"}.items():
        with pytest.raises(Unreadable, match=reason):
            choose(found[name].files, sheet(), NAME)


@pytest.mark.parametrize(
    ("given", "reason"),
    [("none", "no folder or zip"), ("empty", "no submissions"), ("a.zip", "damaged")],
)
def test_an_export_that_cannot_be_used_is_named(tmp_path, given, reason):
    write(tmp_path, {"a.zip": zipped({"a.ipynb": GOOD})[:-30], "empty/.DS_Store": b""})
    with pytest.raises(CourseError, match=reason):
        submissions_in(tmp_path / given, [NAME])


def chosen(folder, files):
    return choose(uploads.in_folder(write(folder, files)), sheet(), NAME)


def test_the_sheet_is_chosen_by_its_contents(tmp_path):
    files = {FILE: sheet(), "lecture.ipynb": LECTURE, "work.zip": zipped({"a/b (1).ipynb": GOOD})}
    choice = chosen(tmp_path, files)
    assert RIGHT["square"] in [cell.source for cell in choice.cells]
    assert choice.notes == ['Of 3 files, "work/a/b (1).ipynb" was graded.']


def test_exercises_that_a_copy_lacks_are_named(tmp_path):
    older = answered()
    older.cells = [one for one in older.cells if not one.id.startswith(("square", "double-check"))]
    assert chosen(tmp_path, {FILE: older}).notes == ["Not in this copy of the sheet: square."]


def test_the_later_of_two_copies_is_chosen(tmp_path):
    assert "(2)" in chosen(tmp_path, {FILE: GOOD, f"{NAME} (2).ipynb": GOOD}).notes[0]


def encrypted(data):
    flags = data.index(b"PK\x01\x02") + 8
    return data[:flags] + b"\x01" + data[flags + 1 :]


@pytest.mark.parametrize(
    ("name", "data", "reason"),
    [
        (FILE, b"", "is empty"),
        (FILE, b"%PDF-1.4", "is a PDF"),
        (FILE, b"[1, 2]", "not a notebook"),
        (FILE, b'{"cells": 3}', "no cells"),
        (FILE, b'{"a":' * 100_000, "damaged"),
        (FILE, GOOD[:500], "cut short"),
        (FILE, content(OTHER), 'not this sheet: it begins "Sheet 8"'),
        ("a.py", b"x = 1", 'no notebook, only "a.py"'),
        ("a.zip", b"PK", "damaged"),
        ("a.zip", encrypted(zipped({FILE: GOOD})), "password"),
        ("a.zip", zipped({FILE: b" " * 2**21}), "larger than 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_has_a_reason(tmp_path, monkeypatch, name, data, reason):
    monkeypatch.setattr(uploads, "MEGABYTES", 1)
    with pytest.raises(Unreadable, match=reason):
        chosen(tmp_path, {name: data})


TEXT = content(answered(why="Ça dépend, déjà.")).decode()


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(code) for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
        codecs.BOM_UTF8 * 2 + TEXT.replace("\n", "\r\n").encode() + b"\x1a\0junk",
        TEXT.encode().replace(b"x * x", b"x *\xff x"),
        TEXT.replace('"cells":', '"cells":\xa0\x01').encode(),
    ],
    ids=range(8),
)
def test_a_notebook_is_read_however_it_was_saved(data):
    assert [cell.source for cell in read_cells(data)] == [
        c.source for c in read_cells(TEXT.encode())
    ]


def test_namesakes_are_kept_apart_on_every_run():
    roster = Roster()
    first = roster.enrol([Submission("Ann", "1"), Submission("bo"), Submission("Bo")], [])
    later = roster.enrol(
        [Submission("Ann", "2"), Submission("Ann", "1"), Submission("Bo", "3")], []
    )
    assert (first, later) == (["Ann", "bo", "Bo (2)"], ["Ann (2)", "Ann", "Bo (2)"])
