"""Find which of an exercise's likely mistakes fit an answer that has failed."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from mclib.check.result import Cause, Wrong
from mclib.check.showing import brief


def fitting(mistakes: Mapping[Any, str] | None, misfit: Callable[[Any], float]) -> list[Cause]:
    """Return what to say about the mistakes whose `misfit` is below 1, best first.

    A mistake that cannot be tried is the exercise's fault, so the student's verdict stands.
    """
    if mistakes and not isinstance(mistakes, Mapping):
        raise TypeError(
            "mistakes must be a dict that maps each wrong answer to what to say about it, but it "
            f"is {brief(mistakes)}."
        )
    fits = []
    for wrong, text in (mistakes or {}).items():
        try:
            fits.append((misfit(wrong), text if isinstance(text, Cause) else Cause(str(text))))
        except Exception as error:
            # Logged, since warnings are silenced during a check.
            logging.getLogger("mclib.check").warning(
                "This is a fault in the exercise, and not in your answer. Its entry in mistakes "
                "for %s could not be tried, and was skipped: %s",
                brief(text),
                repr(error.finding if isinstance(error, Wrong) else error),
            )
    fits = [fit for fit in fits if fit[0] < 1]  # before sorting, which a NaN would upset
    return [cause for _, cause in sorted(fits, key=lambda fit: fit[0])]
