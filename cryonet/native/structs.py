"""Data that a loop can work on both as plain Python and as machine code. This module needs no numba.

A `Struct` is a C structure, declared by annotations. Compiled code gets a pointer to it, and sees its arrays
as bare pointers, without a length. A `Procedure` field is a function without arguments, compiled or not.
"""

import ctypes
import inspect
import threading
from collections.abc import Callable, Generator, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]
Addresses = NDArray[np.int64]
Procedure = Callable[[], int]  # It returns 0 if it has failed.
ARRAY_TYPES = {Floats: np.float64, Ints: np.int32, Flags: np.bool_, Addresses: np.int64}
_LINKING = threading.RLock()  # Threads share a fluid's table, and none may see it with half of its pointers.
C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)


def call(procedure: Any) -> int:
    """How a loop calls a `Procedure`."""
    return procedure()


class Struct:
    """Its fields are `int`, `float`, `bool`, arrays, `Procedure`s and other structs. Numbers start at 0."""

    fields: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        cls.fields = cls.fields | inspect.get_annotations(cls)
        for place, (name, kind) in enumerate(cls.fields.items()):
            setattr(cls, name, _field(name, kind, place))

    def __init__(self, **values: Any) -> None:
        self._words = np.zeros(len(self.fields), dtype=np.int64)
        self._floats, self._integers = self._words.view(np.float64), self._words.data
        self._links: dict[str, Any] | None = None  # Keeps alive what the pointers point to.
        for name, value in values.items():
            setattr(self, name, value)

    def address(self) -> int:
        """Where compiled code finds it. Pointers are made only now, so plain Python never pays for them."""
        with _LINKING:
            if self._links is None:
                self._links = {}
                for place, name in enumerate(self.fields):
                    if name in vars(self):
                        self._link(name, place)
        return address_of(self._words)

    def _link(self, name: str, place: int) -> None:
        assert self._links is not None
        value = vars(self)[name]
        if isinstance(value, np.ndarray):
            self._words[place] = address_of(value)
        else:
            self._links[name] = target = value if isinstance(value, Struct) else _linkable(value)
            self._words[place] = target.address()


class _Pointer:
    """Reading such a field finds its value in the instance's dictionary, at no cost."""

    def __init__(self, name: str, kind: Any, place: int) -> None:
        self._name, self._dtype, self._place = name, ARRAY_TYPES.get(kind), place

    def __set__(self, struct: Struct, value: Any) -> None:
        vars(struct)[self._name] = np.ascontiguousarray(value, self._dtype) if self._dtype else value
        if struct._links is not None:
            struct._link(self._name, self._place)


def _field(name: str, kind: Any, place: int) -> Any:
    def set_number(struct: Struct, value: Any) -> None:
        (struct._floats if kind is float else struct._words)[place] = value

    if kind is float:  # As numpy's number, which like a compiled one gives inf on a division by zero.
        return property(lambda struct: struct._floats[place], set_number)
    if kind in (int, bool):
        return property(lambda struct: kind(struct._integers[place]), set_number)
    return _Pointer(name, kind, place)


def address_of(array: NDArray) -> int:
    return array.__array_interface__["data"][0]


class _Pending(threading.local):
    """An exception cannot pass through compiled code, so it waits here until that has returned."""

    error: BaseException | None = None


pending = _Pending()


class ProcedureList:
    """Procedures that compiled code calls by their number in `addresses`."""

    def __init__(self, procedures: Sequence[Procedure]) -> None:
        self._procedures = [_linkable(each) for each in procedures]
        self.addresses = np.array([each.address() for each in self._procedures], dtype=np.int64)


class _Callback:
    """A Python function as compiled code calls it. After an exception, every callback fails at once."""

    def __init__(self, function: Procedure) -> None:
        calls = _guarded_calls(function)
        next(calls)
        self._function = C_FUNCTION(calls.send)
        self._closure = np.array([ctypes.cast(self._function, ctypes.c_void_p).value, 0], np.int64)

    def address(self) -> int:
        return address_of(self._closure)


def _linkable(procedure: Procedure) -> Any:
    return procedure if hasattr(procedure, "address") else _Callback(procedure)


def _guarded_calls(function: Procedure) -> Generator[int, Any, None]:
    """Python raises a waiting Ctrl-C as soon as it is entered. Only a generator resumes inside a `try`."""
    status = 0
    while True:
        try:
            while True:
                yield status
                status = 0 if pending.error else int(function())
        except GeneratorExit:
            return
        except BaseException as error:
            pending.error, status = error, 0
