"""Functions of a `Struct` as procedures. numba is imported when the first of them is compiled."""

import ctypes
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from cryonet.native.structs import Procedure, Struct, address_of, pending

S = TypeVar("S", bound=Struct)


class Compiled:
    """The `Procedure` that runs a function of one struct in machine code."""

    def __init__(self, function: Callable[[S], int], struct: S) -> None:
        from cryonet.native.jit import c_function

        self._struct, self._function = struct, c_function(function)
        self._data = struct.address()
        self._closure = np.array([ctypes.cast(self._function, ctypes.c_void_p).value, self._data], np.int64)

    def address(self) -> int:
        return address_of(self._closure)

    def __call__(self) -> int:
        status = self._function(self._data)
        if (error := pending.error) is not None:
            pending.error = None
            raise error
        return status


def procedure(function: Callable[[S], int], struct: S, is_compiled: bool) -> Procedure:
    return Compiled(function, struct) if is_compiled else partial(function, struct)
