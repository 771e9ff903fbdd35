"""Imports run one way, the engine knows no fluid, and the library has no privileges."""

import ast
import graphlib
import importlib
import importlib.util
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from expected import OF_THE_RELEASED_FILE, expects

import cryonet as cn
from cryonet import components

ROOT = Path(__file__).parents[1]
SOURCE = ("cryonet", "components")
# A package may import, at module level, from those in earlier layers.
LAYERS = [
    {"errors", "moved"},
    {"progress", "reports"},
    {"native", "mesh"},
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


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(("cryonet", *parts)).replace("cryonet.cryonet", "cryonet").removesuffix(".__init__")


TREES = {
    path: ast.parse(path.read_text(encoding="utf-8")) for top in SOURCE for path in (ROOT / top).rglob("*.py")
}


def run_time_imports(node):
    if isinstance(node, ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from run_time_imports(child)


def test_no_modules_import_each_other():
    """Imports inside functions count too, but for the methods that only hand on to files and plots."""
    modules, graph = set(map(module_name, TREES)), {}
    for path, tree in TREES.items():
        name, used = module_name(path), set()
        for node in run_time_imports(tree):
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            if node in tree.body or not source.startswith(("cryonet.files", "cryonet.plots")):
                used |= {
                    f"{source}.{a.name}" if f"{source}.{a.name}" in modules else source for a in node.names
                }
        graph[name] = used & modules - {name}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)


@pytest.mark.parametrize("package", ["language", "network", "compiler", "solvers"])
def test_the_engine_names_no_fluid_and_reads_no_unit(package):
    forbidden = re.compile(
        r"""helium|hydrogen|nitrogen|superfluid|\bHe I|\bPhi\b|["'](kg/s|Pa|J/kg)["']|\.unit [=!]= ["']""",
        re.I,
    )
    texts = {
        path.name: path.read_text(encoding="utf-8") for path in (ROOT / "cryonet" / package).rglob("*.py")
    }
    assert {name: found[0] for name, text in texts.items() if (found := forbidden.search(text))} == {}


LIBRARY = {path: tree for path, tree in TREES.items() if ROOT / "components" in path.parents}


def test_all_that_the_library_imports_is_exported_and_described():
    hidden = []
    for path, tree in LIBRARY.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and not node.level and node.module.startswith("cryonet"):
                module = importlib.import_module(node.module)
                is_public = node.module.count(".") < 2 and node.module != "cryonet.components"
                for alias in node.names:
                    member = getattr(module, alias.name)
                    is_exported = is_public and alias.name in getattr(module, "__all__", ())
                    if not is_exported or (callable(member) and not member.__doc__):
                        hidden.append(f"{path.name}: {node.module}.{alias.name}")
    assert hidden == []


def test_the_library_knows_no_neighbour_by_its_class_or_its_settings():
    privileged = re.compile(r"isinstance\([\w.]*component\b|settings_of\((?!self\b)|site\._|component\._")
    texts = {path.name: path.read_text(encoding="utf-8") for path in LIBRARY}
    assert {name: found[0] for name, text in texts.items() if (found := privileged.search(text))} == {}


@pytest.fixture
def library_copy():
    spec = importlib.util.spec_from_file_location("other_library", ROOT / "components" / "__init__.py")
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    yield module
    for name in [name for name in sys.modules if name.startswith(spec.name)]:
        del sys.modules[name]


@expects(*OF_THE_RELEASED_FILE)
@pytest.mark.parametrize("first", [0, 1])
def test_a_copy_of_the_library_mixes_with_the_original(library_copy, first):
    net = cn.load(ROOT / "tests" / "files" / "every_part_version_1.json")
    copied = [part for part in list(net)[first::2] if type(part).__name__ in components.__all__]
    twins = [
        getattr(library_copy, type(part).__name__)(part.name, **part.given_arguments()) for part in copied
    ]
    assert len(twins) > 5 and not any(isinstance(twin, type(net[twin.name])) for twin in twins)
    for study in (cn.steady, lambda network: cn.simulate(network, 1e-7, resolution=0.3, t_eval=[1e-7])):
        original, mixed = study(net), study(net.with_components(*twins))
        assert sorted(mixed.notes) == sorted(original.notes)
        for path in original:
            if path.endswith((".T", ".m_flow")):
                assert mixed[path] == pytest.approx(original[path], rel=1e-5), path


def test_the_library_comes_from_beside_the_engine_and_not_from_another_installation(tmp_path):
    for top in SOURCE:
        shutil.copytree(ROOT / top, tmp_path / top, ignore=shutil.ignore_patterns("__pycache__"))
    code = "import cryonet.components as library; print(library.__file__)"
    found = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert Path(found.stdout.strip()).is_relative_to(tmp_path.resolve()), found.stderr
