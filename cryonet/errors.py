"""Every error and warning that cryonet raises."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Any

__all__ = [
    "CryonetError",
    "FileError",
    "LimitError",
    "ModelError",
    "ParameterError",
    "PropertyError",
    "SizeError",
    "SolverError",
    "UnknownNameError",
    "ValidityWarning",
    "did_you_mean",
]


class CryonetError(Exception):
    """The base of every error that cryonet raises. If it stopped a transient, `run` is the run so far."""

    run: Any = None


class ParameterError(CryonetError, ValueError):
    """An argument is missing, misspelt, of the wrong kind or outside its physical range."""


class PropertyError(CryonetError, ValueError):
    """A fluid or material was asked for a state in which it has no data."""


class ModelError(CryonetError):
    """A component's definition, or the way in which components are joined, makes no solvable model."""


class UnknownNameError(CryonetError, KeyError):
    """No component, variable or result has this name."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would print the message in quotes.


class SolverError(CryonetError):
    """A solve failed."""


class LimitError(CryonetError):
    """The state asked for lies beyond a physical limit, such as the critical heat flux."""


class SizeError(CryonetError):
    """A network or grid is larger than the stated limit."""


class FileError(CryonetError):
    """A file cannot be read or written, or is ambiguous, damaged or too large."""


class ValidityWarning(UserWarning):
    """A correlation or fit is used outside the range in which it was tested."""


_collected: ContextVar[list[str] | None] = ContextVar("collected warnings", default=None)


def warn(messages: str | Iterable[str]) -> None:
    """Hand the messages to whatever collects them, or else give each as a `ValidityWarning`.

    The warning points at the first caller outside cryonet.
    """
    messages = [messages] if isinstance(messages, str) else messages
    if (collected := _collected.get()) is not None:
        collected.extend(message for message in messages if message not in collected)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("cryonet.", "contextlib")):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, ValidityWarning, stacklevel=level)


@contextmanager
def collected_warnings(is_active: bool = True) -> Iterator[list[str]]:
    """What `warn` is given in this block goes to the list, once each, and is not shown.

    A block that is not active shows them again, within one that is.
    """
    messages: list[str] = []
    token = _collected.set(messages if is_active else None)
    try:
        yield messages
    finally:
        _collected.reset(token)


def did_you_mean(name: object, candidates: Iterable[str]) -> str:
    """A sentence, to append to a message, that offers the nearest candidate; empty if none is near."""
    nearest = get_close_matches(str(name), list(candidates), n=1, cutoff=0.5)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""
