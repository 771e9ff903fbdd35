"""Keeps the imports of earlier releases working, after modules and names have moved."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

OLD_MODULES = {
    "cryonet.components": "baths conductor ducts flow_ends heated_duct heaters orifice pipes pool upflow",
    "cryonet.language": "quenchable superfluid",
    "cryonet.studies": "compare critical hot_spot lifetime propagation recovery refine results simulate size "
    "stability steady sweep",
}
# Where a name that such a module defined is looked for.
NEW_HOMES = ("cryonet.media", "cryonet", "cryonet.results", "cryonet.studies", "cryonet.components")
FROM_LANGUAGE_TO_MEDIA = ["CoolantPort", "FlowPort", "HeatPort", "Superfluid"]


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


def review_mesh(self: Any, peak: Callable[[str], Any], site: Any) -> dict[str, Any] | None:
    """The hook before `adapt_mesh`. If it returns a dictionary, the whole study is repeated with that."""
    return None


def feedback_of_review_mesh(solution: Any) -> dict[str, dict[str, Any]]:
    """What each component that overrides `review_mesh(peak, site)` returns for a finished state or run."""
    found = {}
    for i, component in enumerate(solution._flat.components):
        if type(component).review_mesh is not review_mesh:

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
