"""Teaches numba to read and write the fields of a `Struct`, and to `call` a `Procedure`."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)
from numpy import dtype

from cryonet.native.structs import ARRAY_TYPES, Flags, Procedure, Struct, call

WORD = ir.IntType(64)
NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean, Procedure: types.int64}


class StructPointer(types.Type):
    def __init__(self, kind: type[Struct]) -> None:
        self.kind = kind
        super().__init__(f"{kind.__module__}.{kind.__name__}*")

    def type_of(self, field: str) -> Any:
        kind = self.kind.fields[field]
        if kind == Flags:  # numba's pointers cannot hold booleans.
            return types.CPointer(types.uint8)
        if kind in ARRAY_TYPES:
            return types.CPointer(from_dtype(dtype(ARRAY_TYPES[kind])))
        return NUMBERS.get(kind) or StructPointer(kind)


register_model(StructPointer)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructPointer

    def generic_resolve(self, struct: StructPointer, field: str) -> Any:  # type: ignore[override]
        return struct.type_of(field) if field in struct.kind.fields else None


def _pointer_to(context: Any, builder: Any, struct: StructPointer, value: Any, field: str) -> Any:
    word = builder.gep(
        builder.bitcast(value, WORD.as_pointer()), [WORD(list(struct.kind.fields).index(field))]
    )
    kind = struct.type_of(field)
    return word if kind is types.boolean else builder.bitcast(word, context.get_value_type(kind).as_pointer())


@lower_getattr_generic(StructPointer)
def _read(context: Any, builder: Any, struct: StructPointer, value: Any, field: str) -> Any:
    read = builder.load(_pointer_to(context, builder, struct, value, field))
    return builder.icmp_signed("!=", read, WORD(0)) if struct.type_of(field) is types.boolean else read


@lower_setattr_generic(StructPointer)
def _write(context: Any, builder: Any, signature: Any, arguments: Any, field: str) -> None:
    struct, given = signature.args
    value = context.cast(builder, arguments[1], given, struct.type_of(field))
    if struct.type_of(field) is types.boolean:
        value = builder.zext(value, WORD)
    builder.store(value, _pointer_to(context, builder, struct, arguments[0], field))


@type_callable(call)
def _type_of_call(context: Any) -> Callable[[Any], Any]:
    return lambda procedure: types.int64


@lower_builtin(call, types.int64)
def _call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A procedure is the address of two words: a C function, and its one argument."""
    closure = builder.inttoptr(arguments[0], WORD.as_pointer())
    function = builder.inttoptr(builder.load(closure), ir.FunctionType(WORD, [WORD]).as_pointer())
    return builder.call(function, [builder.load(builder.gep(closure, [WORD(1)]))])
