"""The exception for bad input, and the warning for doubtful input."""

from __future__ import annotations

import inspect
import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

# The library's messages name the command line's flags.
_FLAG = re.compile(r"--(now|status|off|base|from|appointments|replace|at|through|initial)\b")
_PLACE = re.compile(r"^<(\w+)>(?::(\d+))?(?::\d+)?: ")
_TABLES = ("customers", "vehicles", "appointments", "promises", "status", "stops")


def _argument(flag: str) -> str:
    return {"from": "first_day", "promises": "appointments"}.get(flag, flag)


def in_our_terms(text: str) -> str:
    """Rewords a message: a flag becomes an argument, and a line of a table becomes its row."""

    def place(found: re.Match[str]) -> str:
        is_row = found[1] in _TABLES and int(found[2] or 0) > 1
        return _argument(found[1]) + (f"[{int(found[2]) - 2}]: " if is_row else ": ")

    return _FLAG.sub(lambda found: f"`{_argument(found[1])}`", _PLACE.sub(place, text))


@dataclass(frozen=True)
class Mistake:
    """One thing that is wrong."""

    path: str
    """The value's place, such as `customers[3].window`. It is empty for a file as a whole."""
    cause: str
    file: str | None = None
    """The file, unless the value was given in Python."""
    line: int | None = None

    def __str__(self) -> str:
        file = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (file, self.path, self.cause) if part)


def _mistake(file: str, line: int | None, path: str, cause: str) -> Mistake:
    cause, name = in_our_terms(cause), file.strip("<>")
    if name in _TABLES and file != name and "`columns" in cause:
        cause += "; or use the DataFrame's `rename`"
    if file in ("arguments", "<problem>", "problem", "plan"):
        return Mistake(path, cause)
    if file.startswith("--"):
        return Mistake(_argument(file[2:]), cause)
    if file != f"<{name}>":
        return Mistake(path, cause, file, line)
    # The first line of a table is its header.
    row = f"[{line - 2}]" if name in _TABLES and line and line > 1 else ""
    return Mistake(_argument(name) + row + (f".{path}" if path else ""), cause)


class InputError(ValueError):
    """Something is wrong with a problem, a plan, a schedule or an argument.

    `path` and `cause` are those of the first of its `mistakes`.
    """

    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__(*mistakes)
        self.mistakes = mistakes
        self.path = mistakes[0].path
        self.cause = mistakes[0].cause

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))

    @classmethod
    def _of_native(cls, mistakes: Sequence[Any]) -> InputError:
        return cls(*(_mistake(*one) for one in mistakes))


def wrong(path: str, cause: str) -> InputError:
    return InputError(Mistake(path, cause))


class NoPlace(InputError):
    """The plan has no place for an appointment that `book` was asked for."""


class InputWarning(UserWarning):
    """Something in the input looks like a slip, or had to be assumed."""


def warn(text: str) -> None:
    """Issues an `InputWarning` that points at the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)
