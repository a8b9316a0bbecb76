"""List the files in a folder or a zip. Nothing is unpacked, so no name in a zip becomes a path."""

import io
import os
import re
import stat
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from mclib.course.grade import Unreadable

MEGABYTES = 100
MOST_FILES, DEEPEST = 20_000, 20
CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class Upload:
    """A file that was handed in, or an empty folder, whose last part is then ""."""

    parts: tuple[str, ...]
    open: Callable[[], IO[bytes]]

    @property
    def name(self) -> str:
        """The name of the file, without its folders."""
        return self.parts[-1]

    @property
    def is_zip(self) -> bool:
        """Whether it is named as a zip."""
        return self.name.lower().endswith(".zip")

    def at(self, *parts: str) -> "Upload":
        """Return the same file under another path."""
        return replace(self, parts=parts)

    def read(self) -> bytes:
        """Return the contents, without trusting the size that a zip declares."""
        try:
            with self.open() as file:
                content = file.read(MEGABYTES * 2**20 + 1)
        except Unreadable:
            raise
        except Exception as error:  # a damaged zip raises errors of many kinds
            raise Unreadable(f"cannot be opened ({error})") from error
        if len(content) > MEGABYTES * 2**20:
            raise Unreadable(f"is larger than {MEGABYTES} MB")
        return content

    def unzipped(self) -> list["Upload"]:
        """Return the files in this zip, as if it were a folder of the same name."""
        folder = (*self.parts[:-1], self.name[: -len(".zip")] or self.name)
        return [file.at(*folder, *file.parts) for file in in_zip(io.BytesIO(self.read()))]


def in_folder(folder: Path) -> list[Upload]:
    """Return the files under `folder`."""
    return list(_walk(folder, ()))


def in_zip(file: Path | IO[bytes]) -> list[Upload]:
    """Return the files in a zip."""
    try:
        archive = zipfile.ZipFile(file)
    except Exception as error:
        raise Unreadable("is damaged, or is not a zip") from error
    if len(archive.infolist()) > MOST_FILES:
        raise Unreadable(f"holds more than {MOST_FILES:,} files")
    uploads = [
        Upload(parts, partial(_open_entry, archive, entry))
        for entry in archive.infolist()
        if any(parts := _parts(entry)) and not any(map(_is_clutter, parts))
    ]
    full = {upload.parts[:i] for upload in uploads for i in range(len(upload.parts)) if upload.name}
    return [upload for upload in uploads if upload.name or upload.parts[:-1] not in full]


def _walk(folder: Path, parts: tuple[str, ...]) -> Iterator[Upload]:
    paths = []
    with suppress(OSError):
        paths = sorted(path for path in folder.iterdir() if not _is_clutter(path.name))
    if parts and not paths:
        yield Upload((*parts, ""), io.BytesIO)
    for path in paths:
        here = (*parts, _tidy(os.fsencode(path.name).decode(errors="replace")))
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path, here)
        else:
            yield Upload(here, partial(open_file, path))


def open_file(path: Path) -> IO[bytes]:
    """Open an ordinary file. A link could lead to the solutions, and a pipe would never end."""
    if not stat.S_ISREG(path.lstat().st_mode):
        raise Unreadable("is a link, and not a file")
    return path.open("rb")


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if stat.S_ISLNK(entry.external_attr >> 16):
        raise Unreadable("is a link, and not a file")
    if entry.flag_bits & 0x1:
        raise Unreadable("is protected by a password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the other kinds without a limit on their size.
        raise Unreadable("is compressed in an unusual way, so unzip it first")
    return archive.open(entry)


def _parts(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    *folders, last = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:(?=[/\\])", "", name))
    return tuple(map(_tidy, [*[part for part in folders if part.strip(".")][:DEEPEST], last]))


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name[-255:]))


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in CLUTTER
