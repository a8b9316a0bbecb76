"""Tell the user's own modules from installed ones, and one version of a module from another."""

import functools
import importlib
import os
import sys
import zlib
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

CACHED_FUNCTION: Any = type(functools.cache(abs))
_STANDARD_LIBRARY = os.path.dirname(functools.__file__) + os.sep
_MCLIB = os.path.dirname(os.path.dirname(__file__)) + os.sep
# Python keeps these for itself, and they differ between equal imports.
_BOOKKEEPING = {
    "__builtins__",
    "__cached__",
    "__file__",
    "__path__",
    "__slotnames__",
    "__warningregistry__",
}


def is_installed(file: str) -> bool:
    """Return whether `file` belongs to Python, to mclib or to an installed package."""
    in_packages = "site-packages" in file or "dist-packages" in file
    return in_packages or file.startswith((_STANDARD_LIBRARY, _MCLIB))


def is_users(module: Any) -> bool:
    """Return whether `module` is Python source that is not installed, and so may be changing."""
    about = getattr(module, "__dict__", {})
    # A folder without __init__.py has a path, but no file.
    folders = (os.path.join(folder, "__init__.py") for folder in about.get("__path__") or ())
    file = str(about.get("__file__") or next(folders, ""))
    return file.endswith(".py") and about["__name__"] != "__main__" and not is_installed(file)


def home(obj: Any) -> ModuleType | None:
    """Return the user's module that `obj` is, or that defines it as a function or a class."""
    if isinstance(obj, (type, FunctionType, CACHED_FUNCTION)):
        obj = sys.modules.get(getattr(obj, "__module__", ""))
    return obj if isinstance(obj, ModuleType) and is_users(obj) else None


def outline(obj: Any, depth: int = 4) -> Any:
    """Return the code and the plain data in `obj`, in a form that two processes can compare."""
    if isinstance(obj, int | float | complex | str | np.generic):
        return repr(obj)
    if isinstance(obj, np.ndarray) and not (obj.dtype.hasobject or isinstance(obj, np.memmap)):
        return obj.shape, zlib.crc32(obj.tobytes())
    if isinstance(obj, FunctionType):
        return obj.__code__ if home(obj) else None
    if depth and isinstance(obj, list | tuple):
        return [outline(value, depth - 1) for value in obj]
    if depth and (isinstance(obj, dict) or home(obj) or home(type(obj))):
        items = obj if isinstance(obj, dict) else getattr(obj, "__dict__", {})
        names = [name for name in items if isinstance(name, str) and name not in _BOOKKEEPING]
        return {name: outline(items[name], depth - 1) for name in names}
    return None


def check_import(name: str, expected: dict[str, Any]) -> None:
    """Raise an error unless this process's import of a module has the `expected` outline."""
    found = outline(importlib.import_module(name))
    for key, value in expected.items():
        if found.get(key) != value:
            raise ImportError(f"its {name}.{key} is not the same as the caller's")
