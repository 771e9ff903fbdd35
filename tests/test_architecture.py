"""Imports run one way."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = ("cryonet", "components")
# A package may import, at module level, from those in earlier layers.
LAYERS = [
    {"errors", "moved", "progress", "reports"},
    {"native"},
    {"fluids", "materials"},
    {"correlations"},
    {"language"},
    {"network"},
    {"media"},
    {"compiler", "twofluid"},
    {"solvers"},
    {"results"},
    {"studies"},
    {"plots", "files"},
]
RANK = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}
# Methods that only hand on to a later layer, and the places that build a user's kind of network.
IMPORTED_ON_USE = {
    ("language", "files"),
    ("network", "plots"),
    ("results", "files"),
    ("results", "plots"),
    ("studies", "files"),
    ("studies", "plots"),
    ("studies", "components"),
    ("twofluid", "components"),
    ("files", "components"),
}


def imports(node, is_deferred=False):
    """Each of our packages that is imported below a node, and whether only inside a function."""
    if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import | ast.ImportFrom):
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for parts in (f"{prefix}{alias.name}".split(".") for alias in node.names):
            if parts[0] == "cryonet":
                yield parts[1], is_deferred
    for child in ast.iter_child_nodes(node):
        yield from imports(child, is_deferred or isinstance(node, ast.FunctionDef))


def imports_in(folder):
    for path in folder.rglob("*.py") if folder.is_dir() else [folder.with_suffix(".py")]:
        yield from ((path.name, *found) for found in imports(ast.parse(path.read_text(encoding="utf-8"))))


@pytest.mark.parametrize("package", sorted(RANK))
def test_the_engine_imports_one_way(package):
    upward = [
        (name, other)
        for name, other, is_deferred in imports_in(ROOT / "cryonet" / package)
        if other != package
        and RANK.get(other, len(LAYERS)) >= RANK[package]
        and not (is_deferred and (package, other) in IMPORTED_ON_USE)
    ]
    assert not upward


def test_components_use_nothing_of_the_compiler_the_solvers_or_the_studies():
    used = {other for _, other, _ in imports_in(ROOT / "components")}
    assert "language" in used and not used & {"compiler", "solvers", "studies", "plots", "files"}


def test_every_package_has_a_layer_and_is_installed():
    packages = {path.parent.name for path in (ROOT / "cryonet").glob("*/__init__.py")}
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert packages <= RANK.keys()
    folders = (path.parent.relative_to(ROOT) for top in SOURCE for path in (ROOT / top).rglob("__init__.py"))
    names = {".".join(("cryonet", *f.parts)).replace("cryonet.cryonet", "cryonet") for f in folders}
    assert set(settings["packages"]) == names
