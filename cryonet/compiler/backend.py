"""The choice between numpy and compiled code, which each run makes by its own size.

The choice reads no clock and nothing of earlier runs, so a run gives the same numbers every time.
"""

import math
import os
from collections.abc import Callable, Sequence

from cryonet.compiler.numpy_backend import NumpyTasks
from cryonet.compiler.operations import Task
from cryonet.errors import ParameterError
from cryonet.language.curve import Array

# Loading numba takes about half a second. It pays from this many states and unknowns on, in a search,
COMPILED_SIZE = 100
# and in a smaller system once a run has evaluated it this often.
COMPILED_EVALUATIONS = 3000


def may_compile() -> bool:
    return _choice() != "numpy"


def _choice() -> str:
    """The user's choice, which overrides that by size."""
    choice = os.environ.get("CRYONET_BACKEND") or "auto"
    if choice not in ("auto", "compiled", "numpy"):
        raise ParameterError(f"CRYONET_BACKEND must be auto, compiled or numpy, not {choice!r}.")
    return choice


class Backend:
    """It uses numpy for so many `evaluations`, and compiled code after them."""

    def __init__(self, evaluations: float = math.inf) -> None:
        self._evaluations_left = evaluations

    @classmethod
    def for_size(cls, size: int, is_one_of_many: bool = False) -> "Backend":
        wait = 0 if is_one_of_many or size >= COMPILED_SIZE else COMPILED_EVALUATIONS
        return cls({"auto": wait, "compiled": 0, "numpy": math.inf}[_choice()])

    @property
    def is_compiled(self) -> bool:
        return self._evaluations_left <= 0

    def compile_now(self) -> bool:
        """Stop waiting, unless it is to use numpy for ever. Returns whether that is a change."""
        if self.is_compiled or math.isinf(self._evaluations_left):
            return False
        self._evaluations_left = 0
        return True

    def count_evaluation(self) -> None:
        self._evaluations_left -= 1


class Routine:
    """Runs lists of tasks, one after the other. A task may read the results of earlier lists only."""

    def __init__(self, backend: Backend, *task_lists: Sequence[Task]) -> None:
        self._backend, self._task_lists = backend, [tasks for tasks in task_lists if tasks]
        self._runners: list[Callable[[Array, Array], None]] = [NumpyTasks(t) for t in self._task_lists]
        self._is_compiled = False

    def __call__(self, vector: Array, output: Array) -> None:
        if self._backend.is_compiled and not self._is_compiled:
            from cryonet.compiler.numba_backend import CompiledTasks

            self._runners, self._is_compiled = [CompiledTasks(tasks) for tasks in self._task_lists], True
        for runner in self._runners:
            runner(vector, output)
