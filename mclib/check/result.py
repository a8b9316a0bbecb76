"""The verdict of a check, and how it appears in a notebook and to nbgrader."""

import base64
import html
import math
import os
import pickle
import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from mclib.check.findings import Finding, Remark

if TYPE_CHECKING:
    from mclib.plots import Picture

Drawing: TypeAlias = Callable[[], "Picture"]  # drawn only if somebody looks
Status: TypeAlias = Literal["passed", "failed", "blank"]
# For each kind of finding: what to say, or a function of the finding that returns that or None.
# If the numbers show the cause, the function can return a Cause, which outranks general guesses.
Advice: TypeAlias = Mapping[Any, str | Callable[[Any], "str | Cause | None"]]

HEADINGS = {"passed": "✓ Passed.", "failed": "✗ Not right yet.", "blank": "○"}
COLOURS = {"passed": "#009E73", "failed": "#D55E00", "blank": "#8C8C8C"}
UNSURE = "The check cannot tell the cause, so what follows is only a way to look for it. "
NOT_ATTEMPTED = "This exercise is not attempted yet."


class Rank(IntEnum):
    """How well a cause is supported. The student is told the best one."""

    RECOGNISED = 0
    POSSIBLE = 1  # it fits, but could do so by coincidence, so the advice is given as well
    ADVICE = 2  # what the exercise says about this kind of finding
    GUESS = 3


class Cause(NamedTuple):
    """A reason that a check can offer for what it found."""

    text: str
    rank: Rank = Rank.RECOGNISED
    lecture: int = 0  # where its ideas are taught. The sheet of an earlier lecture does not use it.


class Wrong(Exception):
    """Raise this in a judge to fail an answer.

    Parameters
    ----------
    message : str or Finding
        What was seen.
    drawing : callable, optional
        Makes a picture of it.
    causes : list of str, optional
        The likely mistakes, best first. The student is told one.

    Examples
    --------
    >>> from mclib import check
    >>> def judge(fn):
    ...     raise check.Wrong(check.findings.OverBudget("calls", 12, 10), causes=["Keep a copy."])
    >>> check.custom(abs, judge).cause
    'Keep a copy.'
    """

    def __init__(
        self,
        message: str | Finding,
        drawing: Drawing | None = None,
        *,
        causes: Iterable[str | Cause] = (),
        context: str = "",
    ) -> None:
        super().__init__(message)
        self.finding = message if isinstance(message, Finding) else Remark(str(message))
        self.drawing, self.context = drawing, context
        causes = [causes] if isinstance(causes, str | Cause) else causes
        self.causes = [Cause(cause) if isinstance(cause, str) else cause for cause in causes]

    def __str__(self) -> str:
        return failure(self).message


class Blank(Exception):
    """The answer still holds its stub."""


class CheckFailed(AssertionError):
    """An answer did not pass while nbgrader was running, which makes its cell score 0."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # IPython shows this, in place of the frames of the check


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict of a check. It is true if the answer passed.

    Attributes
    ----------
    status : {"passed", "failed", "blank"}
    message : str
        What the check saw, and for a failure the likely mistake.
    finding : Finding
        What it saw, as one of the types in `mclib.check.findings`, with the numbers measured.
    cause : str
        The likely mistake, if one is named.

    Examples
    --------
    >>> from mclib import check
    >>> result = check.number(0.5, 1 / 2)
    >>> result.passed, result.message
    (True, 'That is the right value.')
    """

    status: Status
    message: str
    drawing: Drawing | None = None
    finding: Finding | None = field(default=None, compare=False)
    cause: str = field(default="", compare=False)
    # For `require`. A copy that is given another message does not inherit it.
    _wrong: Wrong | None = field(default=None, compare=False, init=False)

    @property
    def passed(self) -> bool:
        """Whether the answer is right."""
        return self.status == "passed"

    @property
    def picture(self) -> "Picture | None":
        """A picture of what went wrong, if one helps."""
        return self.drawing() if self.drawing else None

    def require(self, context: str = "") -> str:
        """Inside a judge: return the message of a pass, or fail with `context` and the message."""
        if self.status == "blank":
            raise Blank
        if not self.passed:
            old = self._wrong or Wrong(self.message)
            context = f"{context} {old.context}".strip()
            raise Wrong(old.finding, self.drawing, causes=old.causes, context=context)
        return self.message

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.loads(pickle.dumps(self.finding))
        except Exception:  # it can hold anything that the answer returned or raised
            return vars(self) | {"finding": Remark(str(self.finding)), "_wrong": None}
        return vars(self)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        # nbgrader reads a displayed number as partial credit. With a heading, this is never one.
        lines = f"{HEADINGS[self.status]} {self.message}".split("\n")
        return "\n".join(textwrap.fill(line, 100) for line in lines)

    def _repr_html_(self) -> str:
        paragraphs = html.escape(self.message).split("\n\n")
        paragraphs[0] = f"<strong>{HEADINGS[self.status]}</strong> {paragraphs[0]}"
        body = "".join(f"<pre>{p}</pre>" if "\n" in p else f"<p>{p}</p>" for p in paragraphs)
        if picture := self.picture:
            png = base64.b64encode(picture.png(quick=True)).decode()
            body += f'<img alt="{html.escape(picture.alt)}" src="data:image/png;base64,{png}">'
        style = f"border-left: 4px solid {COLOURS[self.status]}; padding: 0.3em 0.8em"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{body}</div>'

    def _ipython_display_(self) -> None:
        if not grading():
            raise NotImplementedError  # which tells IPython to use the methods above
        from IPython.display import display

        # Shown, but not as the cell's result, since nbgrader warns of any that is not a number.
        display({"text/plain": repr(self), "text/html": self._repr_html_()}, raw=True)


def failure(wrong: Wrong, advice: Advice | None = None, lecture: float = math.inf) -> Result:
    """Choose a cause for what was found, and write the message. No other code writes one."""
    causes = list(wrong.causes)
    for kind, words in (advice or {}).items():
        if isinstance(wrong.finding, kind):
            text = words(wrong.finding) if callable(words) else words
            if text:
                causes.append(text if isinstance(text, Cause) else Cause(text, Rank.ADVICE))
    told = sorted((c for c in causes if c.lecture <= lecture), key=lambda c: c.rank)
    if told and told[0].rank == Rank.POSSIBLE:
        told = told[:1] + [c for c in told if c.rank == Rank.ADVICE][:1]
    else:
        told = told[:1]
    cause = "\n\n".join(c.text for c in told)
    unsure = told and told[0].rank >= Rank.ADVICE and wrong.finding.has_many_causes
    message = f"{wrong.context} {wrong.finding}\n\n{UNSURE if unsure else ''}{cause}".strip()
    result = Result("failed", message, wrong.drawing, wrong.finding, cause)
    vars(result)["_wrong"] = Wrong(wrong.finding, causes=causes, context=wrong.context)
    return result


def grading() -> bool:
    """Return whether nbgrader is running this notebook."""
    return bool(os.environ.get("NBGRADER_EXECUTION"))
