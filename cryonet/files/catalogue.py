"""The classes and functions that a file may name. Nothing else is ever looked up, imported or called."""

import dataclasses
import inspect
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from cryonet import correlations, materials, media
from cryonet.errors import ParameterError, did_you_mean
from cryonet.files.strict_json import Fault, expect
from cryonet.fluids import Cryogen
from cryonet.language import Component, loads, signals
from cryonet.twofluid.refinement import Refinement

Classes = Iterable[Any] | Mapping[str, Any]


class Catalogue:
    """Ours go under the keys "class" and "function", and a user's under "user_class" and "user_function".

    So neither can be taken for the other, even if a later release gives a built-in the same name.
    """

    def __init__(self, classes: Classes = ()) -> None:
        self._built_in = _built_in()
        self._users = _by_name(classes)

    def reference(self, kind: str, item: Any) -> dict[str, Any]:
        """The key and name that stand for a class or function. A user's is remembered for `find`."""
        name = getattr(item, "__name__", None)
        if not isinstance(name, str) or not name.isidentifier():
            raise Fault(
                f"{'a lambda' if name == '<lambda>' else f'this {type(item).__name__}'} has no name by which "
                "load() could be given it. Define a function with def, or give a table."
            )
        if self._built_in[kind].get(name) is item:
            return {kind: name}
        if getattr(item, "__module__", "").startswith("cryonet.") and inspect.isclass(item):
            raise Fault(f"{name} is internal to cryonet, and a file cannot name it.")
        if self._users.setdefault(name, item) != item:
            raise Fault(f"two different classes or functions are named {name!r}. Rename one of them.")
        return {f"user_{kind}": name}

    def find(self, key: str, name: Any) -> Any:
        """What `reference` stood for."""
        kind = key.removeprefix("user_")
        ours, shown = self._built_in[kind], reprlib.repr(expect(name, str, repr(key)))
        if key == kind:
            if name not in ours:
                raise Fault(
                    f"this release of cryonet has no {kind} {shown}.{did_you_mean(name[:100], ours)} "
                    f"One of your own goes under the key 'user_{kind}'."
                )
            return ours[name]
        found = self._users.get(name)
        if found is None or found is ours.get(name):
            namesake = ", not the built-in one" if name in ours else ""
            raise Fault(
                f"it needs your own {kind} {name[:100]!r}{namesake}. "
                f"Pass it in: load(path, classes=[{name[:100] if name.isidentifier() else '...'}])."
            )
        if not (inspect.isclass(found) if kind == "class" else callable(found)):
            raise Fault(f"what was passed in as {shown} is no {kind}.")
        return found


def is_record(kind: type) -> bool:
    """Whether its instances are values made of named fields: a frozen dataclass, or a named tuple."""
    if dataclasses.is_dataclass(kind):
        return vars(kind).get("__dataclass_params__") is not None and kind.__dataclass_params__.frozen  # type: ignore[attr-defined]
    return issubclass(kind, tuple) and hasattr(kind, "_fields")


def _built_in() -> dict[str, dict[str, Any]]:
    """All that the library exports and that an argument can hold, so that no list needs keeping."""
    import cryonet.components as components

    packages = (correlations, media, materials, signals, components)
    items = [getattr(package, name) for package in packages for name in package.__all__]
    items += [loads.Profile, loads.Reading, loads.ClippedReading, loads.Combination, loads.Term, Refinement]
    classes = [item for item in items if inspect.isclass(item) and not inspect.isabstract(item)]
    formulas = [materials.manganin_conductivity, *(getattr(correlations, n) for n in correlations.__all__)]
    return {
        "class": {"Cryogen": Cryogen}
        | {c.__name__: c for c in classes if issubclass(c, Component | materials.Solid) or is_record(c)},
        "function": {item.__name__: item for item in formulas if inspect.isfunction(item)},
    }


def _by_name(classes: Classes) -> dict[str, Any]:
    if isinstance(classes, Mapping):
        return dict(classes)
    named: dict[str, Any] = {}
    for item in classes if isinstance(classes, Iterable) and not isinstance(classes, str) else [classes]:
        name = getattr(item, "__name__", None)
        if not callable(item) or not isinstance(name, str):
            raise ParameterError(
                f"classes takes classes and functions, or a mapping from names to them, but got {item!r}."
            )
        if named.setdefault(name, item) != item:
            raise ParameterError(f"classes holds two different things named {name!r}.")
    return named
