"""A job on its way to a worker, and the worker's reply."""

import io
import os
import pickle
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np

from mclib.inputs.advice import collected
from mclib.inputs.arguments import Array
from mclib.transport.surroundings import Surroundings

Trial: TypeAlias = Callable[[], Any]
Values: TypeAlias = Array | str  # a trial's terms, or the name of the exception that it raised

_PROCESS = uuid.uuid4().hex  # a fork inherits this, but not the process id
_originals: "WeakValueDictionary[str, Parcel]" = WeakValueDictionary()
_opened = threading.local()  # each thread of a worker keeps its copy of the latest job


@dataclass
class Reply:
    """What comes back for one task."""

    result: Any = None
    advice: list[str] = field(default_factory=list)
    outcome: Values | None = None  # of the trial, if a copy of the job did the work
    failure: str | None = None  # the exception that a copy raised
    packed: bool = False

    def unpacked(self) -> Any:
        """Return the result."""
        return pickle.loads(self.result) if self.packed else self.result


class Parcel:
    """A job and its trial. Calling it does one task, in this process or in another."""

    def __init__(
        self,
        job: Callable[..., Any],
        trial: Trial | None,
        surroundings: Surroundings,
        copy_modules: bool,
    ) -> None:
        self.job, self.trial = job, trial
        self.surroundings, self.copy_modules = surroundings, copy_modules
        self.packed: bytes | Path | None = None
        self.key = uuid.uuid4().hex
        _originals[self.key] = self

    def __call__(self, *task: Any) -> Reply:
        """Do a task with the job itself."""
        with collected() as advice:
            return Reply(self.job(*task), advice)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Copy, (self.key, (_PROCESS, os.getpid()), self.pack(), self.surroundings)

    def pack(self) -> bytes | Path:
        """Return the job as bytes, or the file that holds them."""
        import cloudpickle  # a run with one worker has no need of these

        from mclib.transport.packing import pack

        if self.packed is not None:
            return self.packed
        contents = self.job, self.trial
        try:
            # Refuse what means nothing elsewhere, such as a lock in a closure. Skip arrays' data.
            cloudpickle.dumps(contents, buffer_callback=lambda data: None)
        except Exception as error:
            raise TypeError(
                f"workers cannot be sent your function: {error}. Create that object inside "
                "the function, or use workers=1 or a ThreadPoolExecutor."
            ) from error
        try:
            self.packed = pack(contents, copy_modules=self.copy_modules)
        except Exception:  # a module holds something that cannot be copied
            self.packed, self.copy_modules = pack(contents, copy_modules=False), False
        return self.packed


@dataclass(repr=False, eq=False)
class _Copy:
    """A parcel that has been pickled. It stays shut until it has a task."""

    key: str
    sender: tuple[str, int]
    packed: bytes | Path
    surroundings: Surroundings

    def __call__(self, *task: Any) -> Reply:
        from mclib.transport.packing import pack_result

        if self.sender == (_PROCESS, os.getpid()):  # as in a Dask cluster of threads
            original = _originals.get(self.key)
            return original(*task) if original else Reply(failure="the run has ended")
        try:
            with collected() as advice:
                job, surroundings, outcome = self._open()
                with surroundings.borrowed():
                    return Reply(pack_result(job(*task)), advice, outcome, packed=True)
        except Exception as error:  # the caller repeats the task, to see whose fault this is
            return Reply(failure=f"{type(error).__name__}: {error}")

    def _open(self) -> tuple[Any, Surroundings, Values | None]:
        from mclib.transport.packing import unpack

        if getattr(_opened, "key", None) != self.key:
            _opened.key = _opened.contents = None  # free the last job first
            packed = self.packed
            file = packed.open("rb") if isinstance(packed, Path) else io.BytesIO(packed)
            with file, self.surroundings.borrowed():
                (job, trial), modules = unpack(file)
            surroundings = replace(self.surroundings, modules=modules)
            with surroundings.borrowed():
                _opened.contents = job, surroundings, outcome_of(trial) if trial else None
            _opened.key = self.key
        job, surroundings, outcome = _opened.contents
        return job, surroundings, outcome


def outcome_of(trial: Trial) -> Values:
    """Run `trial`. Its points are not the run's, so an error at one must not end the run."""
    try:
        return np.array(trial(), dtype=float, ndmin=1)
    except Exception as error:
        return type(error).__name__
