"""Equations that a component holds and that can be exchanged, such as the law of a wall."""

import copy
from collections.abc import Mapping
from typing import Any, ClassVar

from cryonet.errors import ModelError, did_you_mean
from cryonet.language.parameters import Declaration, Dimension, Size, declarations_in
from cryonet.language.variables import CoolantNodes, Input, Setting, Shape, Shaped


class Submodel:
    """Declares variables, settings, inputs, switches, lookups and dimensions, as a component does.

    An instance is made with the values of all but the variables. In the equations of the component that
    holds it, its methods see symbols, and `self.is_steady`. Anything else that it is given stays a number,
    for that component's `setup` and reviews.
    """

    is_steady: bool
    declarations: ClassVar[dict[str, Declaration]] = {}
    _inputs: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.declarations = declarations_in(cls)
        cls._inputs = tuple(name for name, each in cls.declarations.items() if isinstance(each, Input))

    def __init__(self, **values: Any) -> None:
        for name in values.keys() - self.declarations.keys():
            if not hasattr(self, name) and not any(name in _annotated(base) for base in type(self).__mro__):
                raise ModelError(
                    f"{type(self).__name__} declares no {name!r}.{did_you_mean(name, self.declarations)}"
                )
        vars(self).update(values)


class Replaceable(Shaped):
    """The place of a `Submodel`, which `setup` supplies. In the equations it is None if there is none.

    The submodel's variables are repeated over `shape`, whose axes come before their own. Its names join the
    component's, after a `prefix` if one is given. Its `CoolantNodes` hold the coolant at `port`.
    """

    def __init__(self, shape: Shape = (), *, prefix: str = "", port: str | None = None) -> None:
        super().__init__("", shape)
        self.prefix, self.port = prefix, port

    def settings_of(self, submodel: Submodel) -> dict[str, Any]:
        """The submodel's values, under the names that they have in the component."""
        return {self.prefix + n: value for n, value in vars(submodel).items() if n in submodel.declarations}

    def placed(self, declarations: Mapping[str, Declaration]) -> dict[str, Declaration]:
        """A submodel's declarations as the component's."""
        placed = {name: copy.copy(declared) for name, declared in declarations.items()}
        for name, declared in placed.items():
            declared.name = self.prefix + name
        for declared in placed.values():
            if isinstance(declared, CoolantNodes):
                declared.port = self.port
            if isinstance(declared, Shaped):
                own = [Size(self._renamed(size.dimension), size.extra) for size in declared.sizes]
                is_repeated = not isinstance(declared, Setting) or declared.repeated
                declared.sizes = (*self.sizes, *own) if is_repeated else tuple(own)
        return {declared.name: declared for declared in placed.values()}

    def _renamed(self, dimension: Dimension) -> Dimension:
        twin = copy.copy(dimension)
        twin.name = self.prefix + dimension.name
        return twin


def _annotated(kind: type) -> Mapping[str, Any]:
    return getattr(kind, "__annotations__", {})
