"""Compilation with numba, with a cache on disk wherever one can be kept."""

import hashlib
import inspect
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import cfunc, njit, types
from numba.extending import register_jitable

from cryonet.native.struct_types import StructPointer
from cryonet.native.structs import C_FUNCTION, Struct, call

# A division by zero gives inf, and a product and a sum may be rounded together.
LOOP_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_COMPILING = threading.RLock()


@cache
def compiled(function: Callable[..., Any], signature: str, *fastmath: str) -> Callable[..., Any]:
    """A function of arrays in machine code. It may call only functions of its own file."""
    options: dict[str, Any] = {"fastmath": set(fastmath), "error_model": "numpy", "nogil": True}
    return _cached(lambda **cached: njit(signature, **options, **cached), function, (signature, fastmath))


@cache
def c_function(function: Callable[..., int]) -> Any:
    """A function of one `Struct` as a C function. The plain functions that it calls are compiled with it."""
    (kind, *_) = inspect.get_annotations(function).values()
    with _COMPILING:
        helpers = _functions_called(function)
        for helper in helpers:
            _register(helper)
        # numba looks only at the function's own file, and so would miss a change in what it uses.
        sources = {
            inspect.getfile(each) for each in (function, call, StructPointer, *helpers, *_structs_in(kind))
        }
        texts = [Path(source).read_bytes() for source in sorted(sources) if Path(source).is_file()]
        signature = types.int64(StructPointer(kind))
        machine_code = _cached(lambda **cached: cfunc(signature, **LOOP_OPTIONS, **cached), function, texts)
    pointer = C_FUNCTION(machine_code.address)
    pointer.machine_code = machine_code  # type: ignore[attr-defined]
    return pointer


def _cached(decorator: Callable[..., Any], function: Callable[..., Any], key: object) -> Any:
    # Two processes that compile different signatures at once can swap them in a shared index. A name for
    # each key gives it an index of its own.
    own, digest = FunctionType(function.__code__, function.__globals__), hashlib.sha256(repr(key).encode())
    own.__qualname__ += "_" + digest.hexdigest()[:12]
    with suppress(Exception):  # A damaged file is unpickled, which can raise anything.
        return decorator(cache=True)(own)
    try:
        folder = Path(str(njit(cache=True)(own).stats.cache_path))
        for path in folder.glob(f"*.{own.__qualname__}-*"):
            path.unlink(missing_ok=True)
        return decorator(cache=True)(own)
    except (RuntimeError, OSError):  # There is no folder for the cache, or the disk is full or read-only.
        return decorator()(own)


def _functions_called(function: Any) -> set[Any]:
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    direct = {each for each in named if inspect.isfunction(each) and each not in (call, function)}
    return direct.union(*map(_functions_called, direct))


@cache
def _register(helper: Callable[..., Any]) -> None:
    register_jitable(**LOOP_OPTIONS)(helper)


def _structs_in(kind: type[Struct]) -> set[type]:
    inner = (field for field in kind.fields.values() if inspect.isclass(field) and issubclass(field, Struct))
    return set(kind.__mro__[:-1]).union(*map(_structs_in, inner))
