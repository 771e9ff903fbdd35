"""The two back ends, numpy and compiled code, and the user's choice between them."""

import os
from collections.abc import Sequence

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
