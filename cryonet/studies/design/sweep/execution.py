"""Running the cases of a sweep, here or on an executor, so that no finished row is lost."""

import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from queue import Empty, SimpleQueue
from typing import Any

from cryonet.errors import ParameterError
from cryonet.studies.design.sweep.cases import Case
from cryonet.studies.design.sweep.rows import Row, reason

Job = Callable[[Case], Row]

INTERRUPTED = "the sweep was interrupted"

# Warning filters and CoolProp's states belong to the whole process, so its threads take turns.
_turn = threading.Lock()
_thread = threading.local()


class Execution:
    """`rows` holds what has finished, by the case's number, and `lost` why others have not."""

    def __init__(self, job: Job, cases: Sequence[Case], advance: Callable[[int], object]) -> None:
        self._job, self._cases, self._advance = job, cases, advance
        self._stopped = threading.Event()
        self.rows: dict[int, Row] = {}
        self.lost: dict[int, str] = {}

    def run(self, executor: Any) -> None:
        try:
            # A sweep inside a worker's case would wait for the turn that this very case holds.
            if executor is None or getattr(_thread, "has_turn", False):
                self._run_here()
            else:
                self._run_on(as_executor(executor))
        except KeyboardInterrupt:
            pass
        unfinished = (number for number in range(len(self._cases)) if number not in self.rows)
        self.lost = {number: self.lost.get(number, INTERRUPTED) for number in unfinished}

    def _run_here(self) -> None:
        for number, case in enumerate(self._cases):
            self.rows[number] = self._job(case)
            self._advance(number + 1)

    def _run_on(self, executor: Any) -> None:
        futures: list[Future[Row]] = []
        # Unlike `as_completed`, callbacks also tell of futures that a pool cancels as it shuts down.
        done: SimpleQueue[Future[Row]] = SimpleQueue()
        packed_job = cache(partial(_pack, self._job))
        try:
            for case in self._cases:
                try:
                    futures.append(executor.submit(_Task(self._job, packed_job, case, self._stopped)))
                except Exception as failure:  # Each kind of executor has its own way to say that it is dead.
                    self.lost |= dict.fromkeys(range(len(futures), len(self._cases)), reason(failure))
                    break
                futures[-1].add_done_callback(done.put)
            for count in range(1, len(futures) + 1):
                future = _next_of(done)
                if not future.cancelled() and isinstance(future.exception(), KeyboardInterrupt):
                    break
                self._advance(count)
        finally:
            self._collect(futures)

    def _collect(self, futures: list[Future[Row]]) -> None:
        self._stopped.set()
        if [future for future in futures if not future.cancel() and not future.done()]:
            # A case still running in a thread would catch the caller's warnings. A second Ctrl-C gives up.
            with suppress(KeyboardInterrupt), _turn:
                pass
        for number, future in enumerate(futures):
            if future.cancelled() or not future.done():
                continue
            if (failure := future.exception()) is None:
                self.rows[number] = future.result()
            elif not isinstance(failure, KeyboardInterrupt):
                self.lost[number] = reason(failure)


def _next_of(done: SimpleQueue[Future[Row]]) -> Future[Row]:
    while True:  # On Windows, Ctrl-C does not end a wait that has no timeout.
        with suppress(Empty):
            return done.get(timeout=0.2)


def as_executor(executor: Any) -> Any:
    if hasattr(executor, "get_executor"):  # A Dask client.
        return executor.get_executor(pure=False)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise ParameterError(
            f"executor must be a concurrent.futures executor or a Dask client, but got {executor!r}."
        )
    return executor


class _Task:
    """One case. It travels as bytes, so that a worker that cannot load it fails the case and not the pool."""

    def __init__(
        self, job: Job, packed_job: Callable[[], bytes], case: Case, stopped: threading.Event
    ) -> None:
        self._job, self._packed_job, self._case, self._stopped = job, packed_job, case, stopped

    def __call__(self) -> Row:
        with _my_turn():
            if self._stopped.is_set():
                raise KeyboardInterrupt
            return self._job(self._case)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (_run_packed, self._packed_job(), _pack(self._case))


def _pack(value: object) -> bytes:
    from cloudpickle import dumps  # It also sends lambdas, and classes defined in a notebook.

    return dumps(value)


_unpacked_job = lru_cache(maxsize=1)(pickle.loads)


def _run_packed(job: bytes, case: bytes) -> Row:
    with _my_turn():  # For the loading too, which sets the attributes of a class sent by value anew.
        return _unpacked_job(job)(pickle.loads(case))


@contextmanager
def _my_turn() -> Iterator[None]:
    with _turn:
        _thread.has_turn = True
        try:
            yield
        finally:
            _thread.has_turn = False
