"""Shows how far a study has come, once it has run for two seconds."""

import os
import stat
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, Self, TypeVar

from cryonet.errors import ParameterError, collected_warnings, warn

# In s: before anything is shown, between redraws of a bar, and between plain lines.
QUIET_TIME, BAR_INTERVAL, LINE_INTERVAL = 2.0, 0.25, 30.0
P = ParamSpec("P")
R = TypeVar("R")

_innermost: ContextVar["Progress | None"] = ContextVar("progress", default=None)


class Progress:
    """The progress of what runs in its `with` block, shown at once (True), never (False) or when slow (None).

    Unless it is asked for, it is not shown inside another one, in a worker, or in a log. The environment
    variable CRYONET_PROGRESS=0 turns it off. A thread draws it, so `update` costs next to nothing.
    """

    _next_line = 0.0  # Shared, so that a loop over many studies prints no more lines than one long study.

    def __init__(self, title: str, show: bool | None = None) -> None:
        if show is not None and show not in (True, False):
            raise ParameterError(f"progress must be True, False or None, not {show!r}.")
        self._title, self._show = title, show
        self._share: float | None = None
        self._words = ""
        self._is_over = threading.Event()
        self._thread: threading.Thread | None = None

    def update(self, share: float | None = None, words: str = "") -> None:
        """Note the share of the work that is done, if that is known, and a few words on the present state."""
        self._share, self._words = share, words

    def __enter__(self) -> Self:
        self._started = time.monotonic()
        if self._show or (self._show is None and _innermost.get() is None and _has_audience()):
            self._thread = threading.Thread(target=self._display, daemon=True)
            self._thread.start()
        self._token = _innermost.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _innermost.reset(self._token)
        self._is_over.set()
        if self._thread:
            self._thread.join()

    def _status(self) -> str:
        elapsed = f"{time.monotonic() - self._started:.0f} s elapsed"
        return f"{self._words}, {elapsed}" if self._words else elapsed

    def _display(self) -> None:
        if not self._show and self._is_over.wait(QUIET_TIME):
            return
        if self._show or not _is_stream(stat.S_ISFIFO, stat.S_ISSOCK) or "ipykernel" in sys.modules:
            self._draw_bar()
        else:  # What reads a pipe, such as an editor's console, may not be able to redraw a line.
            self._print_lines()

    def _draw_bar(self) -> None:
        from tqdm import tqdm

        with tqdm(desc=self._title, total=1, leave=False, bar_format="{desc}") as bar:
            while True:
                is_last, share = self._is_over.is_set(), self._share
                bar.n = min(max(share or 0, 0), 1)
                meter = "" if share is None else ": {percentage:3.0f}%|{bar:20}|"
                bar.bar_format = "{desc}" + meter + "{postfix}"
                bar.set_postfix_str(self._status())
                if is_last:
                    return
                self._is_over.wait(BAR_INTERVAL)

    def _print_lines(self) -> None:
        while not self._is_over.wait(max(Progress._next_line - time.monotonic(), 0)):
            share = "" if self._share is None else f"{self._share:.0%}, "
            print(f"{self._title}: {share}{self._status()}", file=sys.stderr, flush=True)
            Progress._next_line = time.monotonic() + LINE_INTERVAL


def report(share: float | None = None, words: str = "") -> None:
    """Update the innermost `Progress`, if there is one."""
    if progress := _innermost.get():
        progress.update(share, words)


def shows_progress(title: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """The boundary of a study: it runs inside a `Progress`, and its warnings are given once, at its end."""

    def decorate(study: Callable[P, R]) -> Callable[P, R]:
        @wraps(study)
        def with_progress(*arguments: P.args, **options: P.kwargs) -> R:
            with Progress(title), collected_warnings() as messages:
                result = study(*arguments, **options)
            warn(messages)
            return result

        return with_progress

    return decorate


def _has_audience() -> bool:
    if sys.stderr is None or os.environ.get("CRYONET_PROGRESS") == "0":
        return False
    processes = sys.modules.get("multiprocessing")
    if threading.current_thread() is not threading.main_thread() or (
        processes and processes.parent_process()
    ):
        return False
    return "ipykernel" in sys.modules or not (os.environ.get("CI") or _is_stream(stat.S_ISREG))


def _is_stream(*kinds: Callable[[int], bool]) -> bool:
    """Whether standard error is a file of one of these kinds."""
    try:
        mode = os.fstat(sys.stderr.fileno()).st_mode
    except (AttributeError, OSError, ValueError):
        return False
    return any(is_kind(mode) for is_kind in kinds)
