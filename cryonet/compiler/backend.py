"""The two back ends, numpy and compiled code, and the user's choice between them."""

import os
import threading
from collections.abc import Sequence

import numpy as np

from cryonet.compiler.numba_backend import compiled_routine
from cryonet.compiler.numpy_backend import NumpyTasks
from cryonet.compiler.operations import Step
from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.native.structs import Procedure


def may_compile() -> bool:
    return _choice() != "numpy"


def must_compile() -> bool:
    return _choice() == "compiled"


def _choice() -> str:
    choice = os.environ.get("CRYONET_BACKEND") or "auto"
    if choice not in ("auto", "compiled", "numpy"):
        raise ParameterError(f"CRYONET_BACKEND must be auto, compiled or numpy, not {choice!r}.")
    return choice


def routine(steps: Sequence[Step], work: Array, is_compiled: bool) -> Procedure:
    """The procedure that takes these steps in the array `work`."""
    if is_compiled:
        return compiled_routine(steps, work)
    take_steps = NumpyTasks(steps)

    def with_numpy() -> int:
        take_steps(work, work)
        return 1

    return with_numpy


class Runner(threading.local):
    """Takes steps on any vector of one size. Their results lie in it, or at the place `results` behind it.

    Each thread has a work array of its own, of this `size` if the steps need more than the vector.
    """

    def __init__(
        self, steps: Sequence[Step], is_compiled: bool, results: slice | None = None, size: int = 0
    ) -> None:
        self._steps, self._is_compiled, self._results, self._size = steps, is_compiled, results, size
        self._take_steps: Procedure | None = None

    def __call__(self, vector: Array) -> Array:
        """The results, or else the vector, which is changed in place."""
        if self._take_steps is None:
            self._work = np.ones(max(self._size, vector.size))
            self._take_steps = routine(self._steps, self._work, self._is_compiled)
        self._work[: vector.size] = vector
        self._take_steps()
        if self._results:
            return self._work[self._results].copy()
        vector[:] = self._work
        return vector
