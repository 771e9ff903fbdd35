"""Compilation with numba, with a cache on disk wherever one can be kept."""

import hashlib
from collections.abc import Callable
from functools import cache
from pickle import UnpicklingError
from types import FunctionType
from typing import Any

from numba import njit

# No folder for the cache, a full or read-only disk, or a damaged file.
CACHE_FAILURES = (RuntimeError, OSError, EOFError, UnpicklingError)


@cache
def compiled(function: Callable[..., Any], signature: str, *fastmath: str) -> Callable[..., Any]:
    """A function in machine code. It may call only functions of its own file.

    numba writes its files atomically, and drops them when that file, numba or the processor changes.
    """
    # Two processes that compile different signatures at once can swap them in a shared index. A name for
    # each signature gives it an index of its own.
    own = FunctionType(function.__code__, function.__globals__)
    own.__qualname__ += "_" + hashlib.sha256(repr((signature, fastmath)).encode()).hexdigest()[:8]
    options: dict[str, Any] = {"fastmath": set(fastmath), "error_model": "numpy", "nogil": True}
    try:
        return njit(signature, cache=True, **options)(own)
    except CACHE_FAILURES:
        return njit(signature, **options)(own)
