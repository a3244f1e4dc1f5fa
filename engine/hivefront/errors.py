"""The errors that Hivefront raises on purpose. Each message is one line, fit to show a user."""

import difflib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

NO_PERMUTATIONS = (
    "Permutations are not supported. Use random keys: a real variable for each item, whose sorted "
    "order is the permutation."
)

OptionWriter = Callable[[str, object], str]  # writes an option and its value, as the user would


class HivefrontError(Exception):
    """Base of every error that has a cause that the user can correct."""

    result: Any = None  # the front so far, if the error ended `minimize`


class InputError(HivefrontError, ValueError):
    """A problem, a setting or a file was refused.

    `field` names the setting, if it was one. `span` marks the characters at fault, in a text.
    """

    def __init__(
        self, message: str, field: str | None = None, span: tuple[int, int] | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.span = span


class EvaluationError(HivefrontError):
    """A problem's Python function raised at the point `x`. The run stops just before it.

    `reason` says what the function did. It is empty if the error lies with no single design.
    """

    def __init__(self, message: str, x: tuple[float, ...] = (), reason: str = "") -> None:
        super().__init__(message)
        self.x = x
        self.reason = reason


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a known `kind`, and suggest a similar name or list them all."""
    by_lower_case = {choice.casefold(): choice for choice in known}
    close = difflib.get_close_matches(name[:80].casefold(), by_lower_case, n=1)
    if close:
        return f"Unknown {kind} {name!r}. Did you mean {by_lower_case[close[0]]!r}?"
    choices = ", ".join(list(by_lower_case.values())[:40]) or "none"
    return f"Unknown {kind} {name!r:.80}. Choose from: {choices}."


def describe_fault(error: BaseException) -> str:
    """Put an exception from a user's code on one line."""
    text = " ".join(str(error.msg if isinstance(error, SyntaxError) else error).split())
    if isinstance(error, FileNotFoundError):
        text = (
            f"{text.rstrip('.')}. The working folder is {Path.cwd()}; a file beside the code is "
            'at Path(__file__).parent / "name".'
        )
    return f"{type(error).__name__}: {text}"
