"""Lookups as procedures of the interpreter: tables in machine code, and anything else through Python."""

from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from cryonet.language.curve import Array, Curve2D, Pieces, is_tabulated
from cryonet.native import lookups
from cryonet.native.interpreter import Registers
from cryonet.native.procedures import Compiled
from cryonet.native.structs import Procedure

# For each curve: its pieces as compiled code reads them.
_ROWS: WeakKeyDictionary[Any, tuple[Pieces, Array]] = WeakKeyDictionary()


def lookup_procedure(
    lookup: Any, registers: Registers, arguments: Sequence[int], results: Sequence[int], cells: int
) -> Procedure:
    """The `results` are the registers of the value, and of the derivative by each argument."""
    call = lookups.LookupCall(
        registers=registers,
        x=arguments[0],
        y=arguments[-1],
        value=results[0],
        by_x=results[1],
        by_y=results[-1],
    )
    owner = getattr(lookup, "__self__", lookup)
    if hasattr(owner, "compiled_lookup") and (procedure := owner.compiled_lookup(lookup, call, cells)):
        return procedure
    if not is_tabulated(lookup) or len(arguments) != (2 if isinstance(lookup, Curve2D) else 1):
        return python_procedure(lookup, registers, arguments, results)
    if isinstance(lookup, Curve2D):
        sizes = {"rows": lookup.x.size, "columns": lookup.y.size}
        table = lookups.SurfaceCall(call=call, x=lookup.x, y=lookup.y, patches=lookup.patches, **sizes)
        return Compiled(lookups.surface, table)
    return _curve_procedure(lookup, call, cells)


def python_procedure(
    function: Callable[..., Sequence[Any]],
    registers: Registers,
    arguments: Sequence[int],
    results: Sequence[int],
) -> Procedure:
    values = registers.values

    def evaluate() -> int:
        count = registers.count
        found = function(*[values[first : first + count].copy() for first in arguments])
        for first, result in zip(results, found, strict=False):
            values[first : first + count] = result
        return 1

    return evaluate


def _curve_procedure(curve: Any, call: lookups.LookupCall, cells: int) -> Procedure:
    table = lookups.CurveCall(call=call, hints=np.zeros(cells))

    def load() -> None:
        pieces, rows = _ROWS.get(curve, (None, None))
        if pieces is not curve.pieces or rows is None:
            pieces = curve.pieces
            _ROWS[curve] = pieces, (rows := _piece_rows(pieces))
        table.pieces, table.last = rows, len(rows) - 1

    def extend() -> int:
        curve.extend()
        load()
        return 1

    load()
    if curve.pieces.valid_to < np.inf:
        table.extend = extend
    return Compiled(lookups.curve, table)


def _piece_rows(pieces: Pieces) -> Array:
    edges, cubics, valid_to = pieces
    return np.column_stack([np.append(-np.inf, edges), np.append(edges, valid_to), *cubics, cubics[0]])
