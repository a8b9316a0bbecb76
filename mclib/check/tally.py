"""Remember each exercise's latest verdict, for `check.progress`."""

import ast
import contextlib
import json
import linecache
import os
import sys
from pathlib import Path
from typing import Any

from mclib.check.result import Status

KINDS = "chain custom estimator function histogram number points sampler score"
CHECKS = {f"check.{kind}" for kind in KINDS.split()}

latest: dict[str, Status] = {}
_cells: dict[str, int | None] = {}  # the run of a notebook's cell that gave each verdict


def record(name: str, status: Status) -> None:
    """Keep a verdict. A cell that checks one function several times passes only if all do."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    cell = shell.execution_count if shell else None
    if cell is None or _cells.get(name) != cell or latest.get(name, "passed") == "passed":
        latest[name], _cells[name] = status, cell


def name_of(fn: Any) -> str:
    """Name an instructor's own exercise by its answer, as the call of the check writes it."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    if frame.f_code.co_name == "<module>":
        for call in _checks_in("".join(linecache.getlines(frame.f_code.co_filename))):
            if call.lineno == frame.f_lineno:
                return _name_in(call)
    name = str(getattr(fn, "__name__", ""))
    return name if name.isidentifier() else f"the check on line {frame.f_lineno}"


def in_notebook() -> list[str]:
    """Name the checks in the open notebook as it was last saved, so that unrun ones count too."""
    with contextlib.suppress(OSError, ValueError, KeyError):
        # Jupyter tells a kernel its notebook. Other programs do not.
        cells = json.loads(Path(os.environ["JPY_SESSION_NAME"]).read_bytes())["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        return [_name_in(call) for source in sources for call in _checks_in(source)]
    return []


def _checks_in(source: str) -> list[ast.Call]:
    """Return the statements of a cell that call a check, other than one of the course's."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return []
    calls = [s.value for s in statements if isinstance(s, ast.Expr)]
    return [
        call
        for call in calls
        if isinstance(call, ast.Call) and call.args and ast.unparse(call.func) in CHECKS
    ]


def _name_in(call: ast.Call) -> str:
    return ast.unparse(call.args[0])
