"""A system for other signals, without setting it up and compiling it again."""

from typing import TypeVar

from cryonet.compiler.known import KnownValues
from cryonet.compiler.system import System
from cryonet.network.flat import FlatNetwork

T = TypeVar("T")


def with_other_signals(system: System, flat: FlatNetwork) -> System:
    """The system of a network whose signals differ, and nothing else. It keeps the settings and meshes."""
    plan = _copy_with(system.plan, flat=flat)
    parts = []
    for part in system.layout.parts:
        components = [flat.components[i] for i in part.batch.members]
        parts.append(part._replace(batch=part.batch.with_constants(components, part.batch.settings)))
    layout = _copy_with(system.layout, plan=plan, parts=parts)
    known = KnownValues(layout, system.driven, system.load)
    return _copy_with(system, plan=plan, flat=flat, layout=layout, known=known)


def _copy_with(original: T, **changes: object) -> T:
    twin = object.__new__(type(original))  # `copy.copy` would build it again.
    vars(twin).update(vars(original), **changes)
    return twin
