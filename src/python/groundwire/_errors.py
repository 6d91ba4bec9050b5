"""What the package raises, and what it warns of."""

import enum
import inspect
import reprlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _core


def _printable(text: str) -> str:
    return _core.printable(text.encode(errors="backslashreplace"))


class ErrorKind(enum.IntEnum):
    """The command's exit codes."""

    INTERNAL = 1
    USAGE = 2
    INPUT_OUTPUT = 3
    NO_CONVERGENCE = 4
    CANCELLED = 130


class Error(Exception):
    """A failed call, raised on every rank. `kind` is the command's exit code."""

    __module__ = "groundwire"

    def __init__(self, message: str, kind: int = ErrorKind.USAGE) -> None:
        super().__init__(_printable(message))
        self.kind = ErrorKind(kind)


class Notice(UserWarning):
    """Something to know of the input or the run, such as self loops that were dropped."""

    __module__ = "groundwire"


def warn(text: str) -> None:
    """Issues a Notice at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(_printable(text), Notice, stacklevel=level)


@contextmanager
def converting(what: str) -> Iterator[None]:
    """Turns what Python and NumPy say of a caller's values into an Error that names them."""
    try:
        yield
    except (TypeError, ValueError, OverflowError, LookupError) as cause:
        raise Error(f"cannot use {what}: {cause}") from cause


def to_number(value: Any, what: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise Error(f"{what} needs a number, not {reprlib.repr(value)}") from None
