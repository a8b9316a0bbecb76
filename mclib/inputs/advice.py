"""Advice to the user, which must reach them even when it arises in another process."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class SlowFunctionWarning(UserWarning):
    """A function takes one point at a time. The result is right, but slow to get."""


# In a worker this is a list, which goes back to the caller with the result.
outbox: ContextVar[list[str] | None] = ContextVar("outbox", default=None)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gather advice in a list, and do not issue it."""
    messages: list[str] = []
    token = outbox.set(messages)
    try:
        yield messages
    finally:
        outbox.reset(token)


def advise(message: str) -> None:
    """Issue a `SlowFunctionWarning`, or in a worker keep it for the caller."""
    messages = outbox.get()
    if messages is None:
        warn(message, SlowFunctionWarning)
    else:
        messages.append(message)


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the user's own line, however deep in mclib we are."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("mclib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
