"""Turn a job into bytes, from which another process can make a faithful copy.

Pickle sends a function or a class as its name. The other process looks that name up in its own
import of the module, which may be older or newer than ours, and lacks whatever we have set since.
That suits installed packages. The user's own modules are sent as they stand in memory instead.
"""

import copyreg
import ctypes
import functools
import io
import opcode
import pickle
import pkgutil
import random
import sys
import threading
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakSet

import cloudpickle
import numpy as np

from mclib.transport.user_modules import (
    CACHED_FUNCTION,
    check_import,
    home,
    is_installed,
    is_users,
    outline,
)

_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_GENERATORS = (np.random.BitGenerator, np.random.RandomState, random.Random)
# Code that uses one of these words can reach a variable, or a module, without naming it.
_ANY_MODULE = {"globals", "eval", "exec", "modules", "import_module", "__import__"}
_ANY_VARIABLE = {"getattr", "vars", "__dict__", *_ANY_MODULE}
_COPIED_CLASSES: WeakSet[type] = WeakSet()  # in a worker
_registry = threading.Lock()  # cloudpickle has one list, for all threads, of modules to copy


def pack(job: Any, *, copy_modules: bool) -> bytes:
    """Pickle `job`. Without `copy_modules`, a worker must import the user's modules for itself."""
    file = io.BytesIO()
    with _registry:
        (_CopyingPickler if copy_modules else _ImportingPickler)(file).write(job)
    return file.getvalue()


def unpack(file: io.BufferedIOBase) -> tuple[Any, dict[str, Any]]:
    """Return the job, and copies of the modules that its functions import when they are called."""
    unpickler = pickle.Unpickler(file)
    job = unpickler.load()
    while isinstance(steps := unpickler.load(), list):
        for function, *arguments in steps:
            function(*arguments)
    return job, steps


def pack_result(result: Any) -> bytes:
    """Pickle `result`, so that an instance of a copied class comes home as one of the original."""
    file = io.BytesIO()
    _ResultPickler(file).dump(result)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Cloudpickle, but an object's copy always has the object's own class."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, type | FunctionType) or type(obj) in self.dispatch_table:
            return super().reducer_override(obj)
        recipe = obj.__reduce_ex__(self.proto)
        if recipe[0] is vars(copyreg)["__newobj__"] and len(recipe[1]) == 1:
            return _blank, *recipe[1:]
        return recipe


def _blank(kind: Any) -> Any:
    # Pickle calls __new__ without the arguments that the object was made with. If __new__ chooses
    # a class by them, it then chooses wrongly: SciPy's Normal becomes a StandardNormal.
    with suppress(TypeError):
        if type(blank := kind.__new__(kind)) is kind:
            return blank
    built_in = next(base for base in kind.__mro__ if not isinstance(base.__new__, FunctionType))
    return built_in.__new__(kind)


class _ImportingPickler(_Pickler):
    """Sends the user's modules by name, with an outline that the worker's import must match."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.outlines: dict[str, dict[str, Any]] = {}

    def write(self, job: Any) -> None:
        self.dump(job)
        self.dump([(check_import, *item) for item in self.outlines.items()])
        self.dump({})

    def reducer_override(self, obj: Any) -> Any:
        recipe = super().reducer_override(obj)
        if recipe is NotImplemented or isinstance(recipe, str):
            self._meet(obj)
        return recipe

    def _meet(self, obj: Any) -> None:
        module = home(obj)
        if module and module.__name__ not in self.outlines:
            self.outlines[module.__name__] = outline(module)
            for value in list(vars(module).values()):
                self._meet(value)


class _CopyingPickler(_Pickler):
    """Copies as much of the user's own modules as the job's code mentions."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.mentioned: set[str] = set()
        self.unsent: dict[ModuleType, dict[str, Any]] = {}  # the attributes of each module met
        self.imported: dict[str, ModuleType] = {}
        self.homes: set[str] = set()  # the modules from which anything has been copied
        self.addresses: dict[int, str] = {}  # "module:name", for the id of each global variable

    def write(self, job: Any) -> None:
        self.dump(job)
        while steps := self._missing_attributes():  # these may be functions, which need yet more
            self.dump(steps)
        self.dump(self.imported)

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):
            self._read(obj)
        elif isinstance(obj, ModuleType) and is_users(obj):
            self._meet(obj)
            # Copies of one module's functions share their globals. An empty one leads to those.
            return _ModuleCopy, (FunctionType((lambda: None).__code__, vars(obj)),)
        elif module := home(obj):
            return self._copy(obj, module)
        elif type(obj) in _LOCKS:
            return _new_lock, (type(obj).__name__,)
        elif isinstance(obj, _GENERATORS) and type(obj).__module__.startswith(("numpy.", "random")):
            return type(obj), ()  # a fresh seed, or every worker would draw the same numbers
        elif id(obj) in self.addresses and not self._can_travel(obj):
            return pkgutil.resolve_name, (self.addresses[id(obj)],)  # the worker imports its own
        return super().reducer_override(obj)

    def _missing_attributes(self) -> list[tuple[Any, ...]]:
        """Return steps that set the attributes of modules which the code so far may use."""
        if self.mentioned & _ANY_MODULE:
            for name in self.mentioned | self.homes:
                self._import(name)
        any_name = self.mentioned & _ANY_VARIABLE
        return [
            (setattr, module, name, unsent.pop(name))
            for module, unsent in self.unsent.items()
            for name in list(unsent)
            if name in self.mentioned or (any_name and not name.startswith("__"))
        ]

    def _read(self, code: CodeType) -> None:
        if is_installed(code.co_filename):
            return
        self.mentioned.update(code.co_names, (c for c in code.co_consts if isinstance(c, str)))
        if opcode.opmap["IMPORT_NAME"] in code.co_code[::2]:
            words = {word for name in code.co_names for word in name.split(".")}
            for name in list(sys.modules):
                if name.rpartition(".")[2] in words:
                    self._import(name)

    def _import(self, name: str) -> None:
        if module := home(sys.modules.get(name)):
            self.imported[name] = module
            self._meet(module)

    def _meet(self, module: ModuleType) -> None:
        if module not in self.unsent:
            self.unsent[module] = dict(vars(module))
            self._note_addresses(module)

    def _note_addresses(self, module: ModuleType) -> None:
        if (name := module.__name__) not in self.homes:
            self.homes.add(name)
            self.addresses.update({id(v): f"{name}:{k}" for k, v in vars(module).items()})

    def _copy(self, obj: Any, module: Any) -> Any:
        if isinstance(obj, CACHED_FUNCTION):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        self._note_addresses(module)
        registered = module.__name__ in cloudpickle.list_registry_pickle_by_value()
        cloudpickle.register_pickle_by_value(module)
        try:
            make, arguments, *rest = super().reducer_override(obj)
        finally:
            if not registered:
                cloudpickle.unregister_pickle_by_value(module)
        if isinstance(obj, type) and "<locals>" not in obj.__qualname__:
            # Given this label, cloudpickle would overwrite a class that another job is using.
            arguments = (*arguments[:-2], None, arguments[-1])
            return _named, (obj.__qualname__, make, arguments), *rest
        return make, arguments, *rest

    def _can_travel(self, obj: Any) -> bool:
        if isinstance(obj, np.memmap | io.IOBase | ctypes.CDLL):  # each stands for a file
            return False
        try:
            super().reducer_override(obj)
        except Exception:  # such as a connection to a database
            return False
        return True


class _ModuleCopy:
    def __init__(self, function: FunctionType) -> None:
        self.__dict__ = function.__globals__


def _named(name: str, make: Any, arguments: tuple[Any, ...]) -> Any:
    kind = make(*arguments)
    kind.__qualname__ = name
    _COPIED_CLASSES.add(kind)
    return kind


def _new_lock(name: str) -> Any:
    return threading.RLock() if name == "RLock" else threading.Lock()


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


class _ResultPickler(_Pickler):
    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, type) and obj in _COPIED_CLASSES:
            return pkgutil.resolve_name, (f"{obj.__module__}:{obj.__qualname__}",)
        return super().reducer_override(obj)
