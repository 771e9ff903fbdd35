"""What commits ab69a30 and 82df8a1 offered, frozen in `release_*.json`. Later releases may only add."""

import inspect
import json
import pkgutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet import materials

HERE = Path(__file__).parent
FIRST, SECOND = (json.loads((HERE / f"release_0_{n}.json").read_text(encoding="utf-8")) for n in (1, 2))
EVERY_PART = HERE.parent / "files" / "every_part_version_1.json"
found = pkgutil.resolve_name


@pytest.fixture(params=[FIRST, SECOND], ids=["ab69a30", "82df8a1"])
def frozen(request):
    return request.param


def missing(names, present):
    return [name for name in names if name not in present]


def test_every_export_is_still_exported(frozen):
    for package, names in frozen["exports"].items():
        module = found(package)
        assert missing(names, module.__all__) == [], package
        assert [name for name in module.__all__ if not hasattr(module, name)] == [], package


def test_public_names_import_from_the_modules_that_defined_them(frozen):
    for module, names in frozen["definitions"].items():
        assert [name for name in names if not hasattr(found(f"{module}:"), name)] == [], module


def test_every_call_keeps_its_arguments_their_order_and_their_defaults(frozen):
    for path, released in frozen["calls"].items():
        now = inspect.signature(found(path)).parameters
        positional = [name for name, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert positional[: len(released["positional"])] == released["positional"], path
        assert missing(released["all"], now) == [], path
        assert {name: repr(now[name].default) for name in released["defaults"]} == released["defaults"], path
        added = [now[name] for name in missing(now, released["all"]) if not name.startswith("_")]
        required = [p for p in added if p.default is p.empty]
        assert all(p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL) for p in required), path


def test_classes_keep_their_members(frozen):
    for path, members in frozen["members"].items():
        kind = found(path)
        assert missing(members, [*dir(kind), *getattr(kind, "__dataclass_fields__", ())]) == [], path


def test_components_keep_their_arguments_and_ports(frozen):
    for name, released in frozen["components"].items():
        kind, defaults = found(f"cryonet.components.{name}"), released.get("defaults", {})
        assert missing(released["arguments"], kind.arguments) == [], name
        assert missing(released["ports"], kind.ports) == [], name
        assert {key: kind.arguments[key].unit for key in released["units"]} == released["units"], name
        assert {key: repr(kind.arguments[key].default) for key in defaults} == defaults, name


@pytest.mark.parametrize(("field", "default"), SECOND["port record"].items())
def test_a_port_record_keeps_its_fields(field, default):
    assert getattr(cn.PortRecord(), field) == default
    assert getattr(cn.PortRecord(**{field: 2.0}), field) == 2.0


def test_every_kind_of_argument_comes_back_from_a_released_file():
    net = cn.load(HERE / "networks" / "arguments.json")
    for name, values in SECOND["signals"].items():
        assert [net[name].power(t) for t in (0.25, 1.0, 3.0)] == approx(values), name
    assert net["combination"].power == 3 + net["step"].power * net["reading"].power
    assert net["Aluminium"].material == materials.Aluminium(rrr=500)
    assert net["epoxy"].material.specific_heat(8) == approx(12.8)
    assert net["manganin"].material.conductivity(4) == approx(materials.manganin_conductivity(4))
    assert net["REBCO"].superconductor == materials.REBCO(angle=30, scale=1.2)
    assert net["tabulated"].superconductor.critical_current(40, 8) == approx(143)
    assert net["tabulated"].field == cn.Profile([0, 1], [3, 5])
    assert net["surface"].transient_cooling.take_off == 100
    assert net["overridden"].inside()["coil"].inductance == 0.2


@pytest.mark.filterwarnings("ignore::cryonet.ValidityWarning")  # A release does not freeze its warnings.
class TestResultPaths:
    def test_of_the_first_steady_state(self):
        state = cn.steady(cn.load(EVERY_PART))
        assert {path: np.ndim(state[path]) for path in FIRST["steady paths"]} == FIRST["steady paths"]

    def test_of_the_first_run(self):
        run = cn.simulate(cn.load(EVERY_PART), 1e-7, resolution=0.3)
        assert {path: np.ndim(run[path]) for path in FIRST["run paths"]} == FIRST["run paths"]

    @pytest.mark.parametrize("study", ["steady", "run"])
    @pytest.mark.parametrize("name", SECOND["networks"])
    def test_of_every_part(self, name, study):
        net, paths = cn.load(HERE / "networks" / f"{name}.json"), SECOND["networks"][name]
        is_run = study == "run"
        solution = cn.simulate(net, 1e-6, resolution=0.3) if is_run else cn.steady(net, resolution=0.3)
        axes = dict.fromkeys(paths[f"{study} scalars"], False)
        axes |= dict.fromkeys(paths.get(f"{study} arrays", ()), True)
        assert missing(axes, solution) == []
        assert {path: np.ndim(solution[path]) > is_run for path in axes} == axes
