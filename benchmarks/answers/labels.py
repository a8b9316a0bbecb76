"""Collect the answers, each with its label and a note of its method or its fault."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple


class Answer(NamedTuple):
    """One answer to an exercise."""

    exercise: str
    is_right: bool
    note: str
    fn: Any


ANSWERS: list[Answer] = []


def _label(is_right: bool, exercise: str, note: str) -> Callable[[Any], Any]:
    def keep(fn: Any) -> Any:
        ANSWERS.append(Answer(exercise, is_right, note, fn))
        return fn

    return keep


right, wrong = partial(_label, True), partial(_label, False)
