"""Calls a compiled lookup from Python, on whole arrays."""

import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cryonet.native.interpreter import Registers
from cryonet.native.lookups import LookupCall
from cryonet.native.structs import Floats, Procedure


class ArrayCall(threading.local):
    """`bind(call)` gives the lookup's procedure. Each thread has its own, with its own registers.

    A call returns the value and the derivative by each argument, as read-only arrays of their shape.
    """

    def __init__(self, bind: Callable[[LookupCall], Procedure]) -> None:
        self._bind, self._room = bind, 0

    def __call__(self, *arguments: ArrayLike) -> tuple[Floats, ...]:
        arrays = [np.asarray(argument, dtype=float) for argument in arguments]
        if arrays[0].shape != arrays[-1].shape:
            arrays = list(np.broadcast_arrays(*arrays))
        shape, count = arrays[0].shape, arrays[0].size
        if count >= self._room:
            self._make_room(2 * count + 64)
        for row, array in enumerate(arrays):
            self._rows[row, :count] = array.ravel()
        self._registers.count = count
        self._procedure()
        results = self._rows[2 : 3 + len(arrays), :count].copy()
        results.setflags(write=False)
        return tuple(results.reshape(len(results), *shape))

    def _make_room(self, room: int) -> None:
        self._rows = np.zeros((5, room))
        self._registers = Registers(values=self._rows.ravel())
        places = {name: row * room for row, name in enumerate(("x", "y", "value", "by_x", "by_y"))}
        self._procedure, self._room = self._bind(LookupCall(registers=self._registers, **places)), room
