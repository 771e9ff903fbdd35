"""What release 0.1 (commit ab69a30) offered, frozen in `release_0_1.json`. Later releases may only add."""

import importlib
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import cryonet as cn

FROZEN = json.loads(Path(__file__).with_name("release_0_1.json").read_text(encoding="utf-8"))
EVERY_PART = Path(__file__).parents[1] / "files" / "every_part_version_1.json"
pytestmark = pytest.mark.filterwarnings("ignore::cryonet.ValidityWarning")


def found(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


@pytest.mark.parametrize("package", FROZEN["exports"])
def test_every_export_is_still_exported(package):
    module = importlib.import_module(package)
    assert set(FROZEN["exports"][package]) <= set(module.__all__)
    assert [name for name in module.__all__ if not hasattr(module, name)] == []


@pytest.mark.parametrize("module", FROZEN["definitions"])
def test_public_names_import_from_the_modules_that_defined_them(module):
    assert [name for name in FROZEN["definitions"][module] if not found(f"{module}.{name}")] == []


def test_every_call_keeps_its_arguments_their_order_and_their_defaults():
    for path, released in FROZEN["calls"].items():
        now = inspect.signature(found(path)).parameters
        positional = [name for name, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert positional[: len(released["positional"])] == released["positional"], path
        assert {name: repr(now[name].default) for name in released["defaults"]} == released["defaults"], path
        assert set(released["all"]) <= now.keys(), path
        added = [now[name] for name in now.keys() - set(released["all"])]
        required = [p for p in added if p.default is p.empty]
        assert all(p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL) for p in required), path


def test_classes_keep_their_methods():
    for path, members in FROZEN["members"].items():
        assert [name for name in members if not hasattr(found(path), name)] == [], path


@pytest.mark.parametrize("name", FROZEN["components"])
def test_components_keep_their_arguments_and_ports(name):
    kind, released = found(f"cryonet.components.{name}"), FROZEN["components"][name]
    assert set(released["arguments"]) <= kind.arguments.keys()
    assert set(released["ports"]) <= kind.ports.keys()
    assert {key: kind.arguments[key].unit for key in released["units"]} == released["units"]


def test_a_steady_state_keeps_its_result_paths():
    state = cn.steady(cn.load(EVERY_PART))
    assert {path: np.ndim(state[path]) for path in FROZEN["steady paths"]} == FROZEN["steady paths"]


def test_a_run_keeps_its_result_paths():
    run = cn.simulate(cn.load(EVERY_PART), 1e-7, resolution=0.3)
    assert {path: np.ndim(run[path]) for path in FROZEN["run paths"]} == FROZEN["run paths"]
