"""The symbolic stand-in on which a component class's equations are read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy

from cryonet.language.component import Component
from cryonet.language.parameters import Dimension, Option, Parameter
from cryonet.language.ports import Port
from cryonet.language.symbols import Call, CoolantState, Item, Quantity, Reference
from cryonet.language.variables import CoolantNodes, Lookup, Setting, Switch, Variable


@dataclass(frozen=True)
class Variant:
    """All that a component's equations can depend on, other than through symbols."""

    kind: type[Component]
    signals: frozenset[str]
    absent: frozenset[str]  # Parameters left at None, and optional ports left free.
    choices: tuple[tuple[str, Any], ...]  # Options and switches.


def stand_in(variant: Variant, is_steady: bool) -> Any:
    """An instance of the class that holds symbols where a real one holds numbers."""
    instance = object.__new__(variant.kind)
    values = instance.__dict__
    values.update(variant.choices, name=variant.kind.__name__, is_steady=is_steady)
    for name, declared in variant.kind.declarations.items():
        if name in variant.absent:
            values[name] = None
        elif isinstance(declared, Parameter | Dimension):
            values[name] = Quantity(Reference("signal" if name in variant.signals else "constant", name))
        elif isinstance(declared, Setting):
            values[name] = Quantity(Reference("constant", name, declared.axes))
        elif isinstance(declared, Variable):
            quantity = Quantity(Reference("variable", name, declared.axes))
            values[name] = CoolantState(quantity) if isinstance(declared, CoolantNodes) else quantity
        elif isinstance(declared, Port):
            values[name] = declared.symbols()
        elif isinstance(declared, Lookup):
            values[name] = _caller(name)
        elif isinstance(declared, Option | Switch):
            values.setdefault(name, None)
    return instance


def _caller(name: str) -> Callable[..., sympy.Expr]:
    return lambda *arguments: Item(Call(Quantity(Reference("lookup", name)), *arguments), 0)
