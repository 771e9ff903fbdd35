"""Keeps the imports, hooks and records of earlier releases working."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, make_dataclass
from functools import cache
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

OLD_MODULES = {
    "cryonet.components": "baths conductor ducts flow_ends heated_duct heaters orifice pipes pool upflow",
    "cryonet.language": "mesh quenchable superfluid",
    "cryonet.studies": "compare critical hot_spot lifetime propagation recovery refine results simulate size "
    "stability steady sweep",
}
# Where a name that such a module defined is looked for.
NEW_HOMES = ("cryonet.media", "cryonet", "cryonet.results", "cryonet.studies", "cryonet.components")
FROM_LANGUAGE_TO_MEDIA = ["CoolantPort", "FlowPort", "HeatPort", "Superfluid"]
# Exports that serve the built-in library alone. They stay importable, but the reference leaves them out.
UNLISTED = {
    "cryonet.language": ["MAX_CELLS", *FROM_LANGUAGE_TO_MEDIA],
    "cryonet.mesh": ["GROWTH"],
    "cryonet.media": [
        "BURNT",
        "GROWTH",
        "ROUNDED_BOILING_POINT",
        "InletEnthalpy",
        "Layer",
        "QuenchFigure",
        "film_branch",
        "first_width",
        "layered_wall",
        "level_records",
        "mesh_through",
        "normal_material",
        "open_length",
        "room_to_spread",
        "surface_option",
        "transient_cooling_option",
    ],
}


def forwarding(module: str, names: Sequence[str] | None = None) -> Callable[[str], Any]:
    """A `__getattr__` for a module that no longer defines these names, or any."""

    def find(name: str) -> Any:
        if not name.startswith("_") and (names is None or name in names):
            for home in map(import_module, NEW_HOMES):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


met = property(lambda site: site.mesh_feedback, doc="The name before `mesh_feedback`.")


class ReleasedHooks:
    """The hooks of `Component` whose facts are now in records. They can be called, and overrides count."""

    # Each hook, with the field that it gives: in the component's record, and in that of its limits.
    _FIELDS: ClassVar = {"supplied_coolant": "coolant"} | {
        name: name
        for name in (
            "coolant_volume",
            "coolant_length",
            "rest_temperature",
            "peak_heat",
            "has_direction",
            "has_waves",
        )
    }
    _LIMIT_FIELDS: ClassVar = {
        "stated_scatter": "scatter",
        "missing_parts": "missing_parts",
        "missing_limit": "missing_limit",
    }
    _overridden: ClassVar[frozenset[str]] = frozenset()

    def __init_subclass__(cls) -> None:
        hooks = (*cls._FIELDS, *cls._LIMIT_FIELDS)
        cls._overridden = frozenset(h for h in hooks if getattr(cls, h) is not getattr(ReleasedHooks, h))

    def _with_overrides(self, record: Any, *site: Any) -> Any:
        """The component's record or, given the site, that of its limits."""
        if not self._overridden:
            return record
        hooks = (self._LIMIT_FIELDS if site else self._FIELDS).items()
        changes = {field: getattr(self, hook)(*site) for hook, field in hooks if hook in self._overridden}
        if "missing_parts" in changes:
            changes["missing_parts"] = tuple(changes["missing_parts"])
        return record.replace(**changes)

    def supplied_coolant(self: Any) -> Any:
        return self.describe_component().coolant

    def coolant_volume(self: Any) -> float:
        return self.describe_component().coolant_volume

    def coolant_length(self: Any) -> float:
        return self.describe_component().coolant_length

    def rest_temperature(self: Any) -> float | None:
        return self.describe_component().rest_temperature

    def peak_heat(self: Any) -> float | None:
        return self.describe_component().peak_heat

    def has_direction(self: Any) -> bool:
        return self.describe_component().has_direction

    def has_waves(self: Any) -> bool:
        return self.describe_component().has_waves

    def stated_scatter(self: Any, site: Any) -> dict[str, float]:
        return dict(self.describe_limits(site).scatter)

    def missing_parts(self: Any, site: Any) -> Iterable[Any]:
        return self.describe_limits(site).missing_parts

    def missing_limit(self: Any, site: Any) -> str | None:
        return self.describe_limits(site).missing_limit

    def review_mesh(self, peak: Callable[[str], Any], site: Any) -> dict[str, Any] | None:
        """The hook before `adapt_mesh`. If it returns a dictionary, the whole study is repeated with that."""
        return None


# The fields that every `PortRecord` had, and that now belong to the records of the domains.
PORT_FIELDS = {
    **dict.fromkeys(("is_reservoir", "has_wall_law", "is_shut"), False),
    **dict.fromkeys(("volume", "rise", "displaced_volume"), 0.0),
    **dict.fromkeys(("section", "width", "gap", "diameter", "heated_area", "perimeter", "solid_section")),
    **dict.fromkeys(("pressure", "charge", "start_charge")),
}


@cache
def _with_port_fields(kind: type) -> Any:
    missing = PORT_FIELDS.keys() - {field.name for field in fields(kind)}
    added = [(name, Any, default) for name, default in PORT_FIELDS.items() if name in missing]
    return make_dataclass(kind.__name__, added, bases=(kind,), frozen=True, kw_only=True)


class _PortRecordSignature:
    def __get__(self, instance: object, owner: type) -> inspect.Signature:
        is_common = ReleasedPortFields in owner.__bases__
        made = inspect.signature((_with_port_fields(owner) if is_common else owner).__init__)  # type: ignore[misc]
        return made.replace(parameters=list(made.parameters.values())[1:])


class ReleasedPortFields:
    """Every port record shows the `PORT_FIELDS`, and one that is given some becomes a subclass with all."""

    __signature__ = _PortRecordSignature()
    vars().update(PORT_FIELDS)

    def __new__(cls: Any, *_: Any, **values: Any) -> Any:
        given = PORT_FIELDS.keys() & values.keys()
        is_declared = given <= getattr(cls, "__dataclass_fields__", {}).keys()
        return object.__new__(cls if is_declared else _with_port_fields(cls))


def feedback_of_review_mesh(solution: Any) -> dict[str, dict[str, Any]]:
    """What each component that overrides `review_mesh(peak, site)` returns for a finished state or run."""
    found = {}
    for i, component in enumerate(solution._flat.components):
        if type(component).review_mesh is not ReleasedHooks.review_mesh:

            def peak(name: str, owner: str = component.name) -> Any:
                return solution.peak(f"{owner}.{name}")

            if (values := component.review_mesh(peak, solution._system.plan.site(i))) is not None:
                found[component.name] = values
    return found


class Finder(MetaPathFinder, Loader):
    """Finds the old modules, and the library where it lies beside this package, as it does in a checkout."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.rpartition(".")
        if module in OLD_MODULES.get(package, "").split():
            return ModuleSpec(name, self)
        if name == "cryonet.components":
            engine = Path(__file__).parent
            beside = engine.parent / "components" / "__init__.py"
            if beside.is_file() and not (engine / "components").is_dir():
                return spec_from_file_location(name, beside)
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarding(module.__name__)


sys.meta_path.insert(0, Finder())
