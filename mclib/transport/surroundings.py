"""What a function can see besides its arguments: the folder, the import path and the environment.

A worker keeps those that it was started with, unless it is lent the caller's.
"""

import os
import sys
import threading
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Self

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)

_AT_IMPORT = dict(os.environ)
_ever_changed: set[str] = set()

# The threads of a worker share its surroundings, so the last to finish puts them back.
_lock, _undo, _borrowers = threading.Lock(), ExitStack(), list["Surroundings"]()


@dataclass
class Surroundings:
    """What to change in a worker while it runs a task. By default, nothing."""

    folder: str | None = None
    path: list[str] = field(default_factory=list)
    variables: dict[str, str | None] = field(default_factory=dict)  # None for one that is unset
    modules: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def here(cls) -> Self:
        """Return this process's, with only the environment variables that it has changed."""
        _ever_changed.update(name for name, _ in os.environ.items() ^ _AT_IMPORT.items())
        names = _ever_changed.difference(THREAD_LIMITS)
        return cls(_folder(), list(sys.path), {name: os.environ.get(name) for name in names})

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Take these on, and afterwards put the worker's own back."""
        try:
            with _lock:
                _borrowers.append(self)
                self._apply()
            yield
        finally:
            with _lock:
                _borrowers.remove(self)
                if not _borrowers:
                    _undo.close()

    def _apply(self) -> None:
        if self.folder not in (None, folder := _folder()):
            _undo.callback(_move, folder)
            _move(self.folder)
        if sys.path[: len(self.path)] != self.path:
            _undo.callback(setattr, sys, "path", sys.path)
            sys.path = self.path + sys.path
        _overlay(os.environ, self.variables)
        _overlay(sys.modules, self.modules)


def _overlay(mapping: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    for key, value in changes.items():
        if mapping.get(key) != value:
            _undo.callback(_set, mapping, key, mapping.get(key))
            _set(mapping, key, value)


def _set(mapping: MutableMapping[str, Any], key: str, value: Any) -> None:
    if value is None:
        mapping.pop(key, None)
    else:
        mapping[key] = value


def _folder() -> str | None:
    with suppress(OSError):  # it may have been deleted
        return os.getcwd()
    return None


def _move(folder: str | None) -> None:
    with suppress(OSError):
        os.chdir(folder or os.curdir)
