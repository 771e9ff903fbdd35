"""What is saved comes back, and what could not is refused beforehand."""

import inspect
import math
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cryonet as cn
from cryonet import materials
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Orifice,
    ThermalConductor,
    ThermalMass,
)
from cryonet.files import load, network_file, save

SAMPLE = Path(__file__).with_name("network_version_1.json")  # Frozen: every release must open it as it is.


@dataclass(frozen=True)
class Map:
    points: tuple

    def to_dict(self):
        return {"points": list(self.points)}

    @classmethod
    def from_dict(cls, data):
        return cls(tuple(data["points"]))


class Holder(cn.Component):
    value = cn.Option(None, structural=False)
    mapped = cn.Option(None, structural=False)


class Chain(cn.Subsystem):
    port_a = cn.HeatPort()
    port_b = cn.HeatPort()
    links = cn.Dimension(2)

    def assemble(self, net):
        parts = [ThermalConductor(f"link{i}", conductance=1) for i in range(self.links)]
        net.chain(self.port_a, *parts, self.port_b)


@dataclass(frozen=True)
class Wave(cn.Signal):
    period: float

    def __call__(self, t):
        return math.sin(t / self.period) if 0 < t < 1 else 0.0

    def break_times(self):
        return (0.0, 1.0)


@dataclass(frozen=True, eq=False, repr=False)
class Alloy(materials.Copper):
    tin: float = 0.1


def k(T):
    return 0.1 * T


@pytest.fixture
def path(tmp_path):
    return tmp_path / "net.json"


def through(path, network, classes=()):
    save(network, path)
    first = path.read_bytes()
    loaded = load(path, classes)
    save(loaded, path)
    assert path.read_bytes() == first
    return loaded


def joints(net):
    junctions = [node for node in net.graph if node not in net]
    return {
        frozenset(f"{name}.{port}" for _, name, port in net.graph.edges(j, keys=True)): net.graph.nodes[
            j
        ].get("pos")
        for j in junctions
    }


def orifice_circuit():
    return cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04, heat_flux=cn.Pulse(1e4 / 3, duration=0.01)),
        Duct("first", length=0.048, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
        Duct("second", length=0.1 / 3, width=0.04, gap=0.01),
        Bath("bath", T=1.8),
    )


def test_results_are_bit_identical_in_a_new_process_which_stays_light(path):
    figures = "cn.critical_heat_flux(net).value, cn.simulate(net, t_end=0.02)['heater.port.T'].tolist()"
    net = orifice_circuit()
    save(net, path)
    script = (
        "import sys, cryonet as cn; from cryonet.files import load; net = load(sys.argv[1]);"
        f"assert not {{'pandas', 'pint', 'CoolProp', 'matplotlib'}} & set(sys.modules); print(({figures}))"
    )
    printed = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True)
    assert printed.stdout.strip() == str(eval(figures))


MATERIALS = [
    materials.G10("warp"),
    materials.Aluminium(resistivity_in_field=8e-11),
    materials.Copper(rrr=73),
    materials.Material("epoxy", 1200, [(2, 0.2), (8, 12.8)], materials.manganin_conductivity),
    materials.MeasuredSuperconductor([(4.2, 500), (6.2, 0)], heat_capacity=5e3),
    materials.MgB2([(20, 400), (25, 250)], Tc=33),
    materials.Nb3Sn(strain=-0.005),
    materials.NbTi(scale=1.1),
    materials.NbTi().at_angle(30),
    materials.REBCO(angle=80, scale=1.3),
    materials.TabulatedSuperconductor([(20, 3, 685), (20, 8, 308), (40, 3, 320), (40, 8, 143)], "REBCO"),
]
MATERIALS += [
    kind()
    for kind in map(vars(materials).get, materials.__all__)
    if inspect.isclass(kind) and not inspect.isabstract(kind) and kind not in map(type, MATERIALS)
]
BOX = cn.Profile([0, 1, 1], pint.Quantity([2, 2, 0], "kW/m"))
SIGNALS = [
    cn.Step(pint.Quantity(3, "W/cm^2"), start=0.1, initial=pint.Quantity(1, "W/m^2")),
    cn.Pulse(2, start=1, duration=1e-4, unit="kg/(m^2*s)"),
    cn.Ramp(2, duration=3, initial=1, unit="1 / second"),
    cn.Exponential(2, tau=-0.3, unit="kg/s³"),
    cn.Table((0, 1, 1), (0, 0.1, 5), unit="W/m^2"),
    cn.Step(1, unit="W") + cn.Pulse(1, duration=1) + 3,
    cn.Pulse(1, duration=1) * cn.Exponential(2, tau=-1) / cn.Step(pint.Quantity(2, "m"), initial=1),
    (cn.Step(1, unit="V") - cn.Ramp(2, duration=1)).clip(0) * pint.Quantity(5, "W/V"),
    BOX,
    cn.Reading("pid.output"),
    BOX * cn.Pulse(3, duration=1) - 2 * cn.Reading("bar.T[3]") + 1,
]


def test_the_cases_cover_every_built_in_material_and_signal():
    exported = [getattr(materials, name) for name in materials.__all__] + list(vars(cn).values())
    kinds = [item for item in exported if inspect.isclass(item) and not inspect.isabstract(item)]
    assert {type(value) for value in MATERIALS + SIGNALS} >= {
        kind for kind in kinds if issubclass(kind, materials.Solid | cn.Signal)
    }


@pytest.mark.parametrize("value", MATERIALS + SIGNALS, ids=lambda value: type(value).__name__)
def test_materials_and_signals(path, value):
    assert through(path, cn.Network(Holder("a", value=value)), [Holder])["a"].value == value


PLAIN = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(2**64), 2**64)
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text(),
    lambda inner: (
        st.lists(inner)
        | st.lists(inner).map(tuple)
        | st.dictionaries(st.sampled_from(["class", "shared", "a"]), inner)
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(value=PLAIN, name=st.text(st.characters(exclude_characters="."), min_size=1))
def test_plain_values_and_any_name_come_back_exactly(tmp_path_factory, value, name):
    loaded = through(
        tmp_path_factory.getbasetemp() / "plain.json", cn.Network(Holder(name, value=value)), Holder
    )
    assert repr(loaded[name].value) == repr(value)


def test_numpy_scalars_become_plain(path):
    net = cn.Network(Holder("a", value=(np.float64(0.1), np.int64(3), np.True_)))
    assert repr(through(path, net, [Holder])["a"].value) == "(0.1, 3, True)"


def test_a_grid_keeps_its_junctions_dead_ends_and_positions(path):
    grid = nx.grid_2d_graph(3, 2)
    grid.add_edge((0, 0), "end")
    grid.nodes["end"]["pos"] = (np.float64(-0.5), np.int64(2))
    for i, edge in enumerate(grid.edges):
        grid.edges[edge]["duct"] = Duct(f"d{i}", length=0.1, area=1e-4)
    net = cn.Network.from_graph(grid)
    loaded = through(path, net)
    assert joints(loaded) == joints(net) and (-0.5, 2) in joints(loaded).values()
    assert [part.name for part in loaded] == [part.name for part in net]
    loaded.chain(HeatedSurface("heater", length=0.01, width=0.01), Bath("bath", T=1.8))
    assert joints(loaded) == joints(net) | {frozenset({"heater.port", "bath.port"}): None}


def test_a_subsystem_is_rebuilt_from_its_arguments(path):
    net = cn.Network().chain(HeatSource("in", power=2), Chain("chain", links=5), FixedTemperature("out", T=4))
    assert cn.steady(through(path, net, [Chain]))["in.port.T"] == pytest.approx(4 + 2 * 5)


@pytest.mark.parametrize(
    ("value", "needed"),
    [
        (Wave(0.3) + 1, Wave),
        (Alloy(tin=0.2), Alloy),
        (Map((1, 2.5)), Map),
        (k, k),
        (materials.Material("glue", 1000, 2.0, k), k),
    ],
)
def test_a_users_classes_and_functions_are_passed_in(path, value, needed):
    net = cn.Network(Holder("a", value=value))
    assert through(path, net, iter([Holder, needed]))["a"].value == value
    assert load(path, {"Holder": Holder, needed.__name__: needed})["a"].value == value
    with pytest.raises(cn.FileError, match=rf"'a'.*value.*classes=\[{needed.__name__}\]"):
        load(path, [Holder])


@dataclass(frozen=True)
class Layer:
    material: materials.Solid
    thickness: float


class Point(NamedTuple):
    T: float
    Q: float


def test_frozen_dataclasses_and_named_tuples_are_saved_by_their_fields(path):
    value = (Layer(materials.Silver(), 2e-6), Point(4.2, 1.5))
    loaded = through(path, cn.Network(Holder("a", value=value)), [Holder, Layer, Point])["a"].value
    assert loaded == value and type(loaded[1]) is Point


class Shaft(cn.Port):
    speed = cn.Potential("1/s")
    torque = cn.Flow("N*m")


class Gear(cn.Component):
    cells = cn.Dimension()
    grid = cn.Grid(cells)
    port_a = Shaft()
    port_b = Shaft()
    wall = cn.HeatPort(grid)
    load = cn.Load("W/m", along=grid)


def test_a_users_domain_a_part_joined_to_itself_and_walls(path):
    a, b = Gear("a", load=BOX * cn.Step(2)), Gear("b")
    net = cn.Network().connect(a.port_a, a.port_b).connect(a.wall, b.wall)
    loaded = through(path, net, [Gear])
    assert joints(loaded) == joints(net) and loaded["a"].load == a.load


def test_a_file_in_a_local_code_page_needs_its_encoding(path):
    save(cn.Network(Bath("浴槽")), path)
    path.write_bytes(path.read_text(encoding="utf-8").encode("shift_jis"))
    with pytest.raises(cn.FileError, match="encoding="):
        load(path)
    assert "浴槽" in load(path, encoding="shift_jis")


def test_a_long_value_is_written_once(path):
    table = cn.Table(range(500), np.sqrt(range(500)))
    loaded = through(path, cn.Network(*(HeatSource(f"s{i}", power=table) for i in range(20))))
    assert path.read_text().count('"Table"') == 1
    assert loaded["s0"].power is loaded["s19"].power and loaded["s0"].power == table


def test_a_users_class_is_never_swapped_with_its_built_in_namesake(path):
    own = type("ThermalMass", (ThermalMass,), {})
    loaded = through(path, cn.Network(own("own", capacity=1), ThermalMass("ours", capacity=1)), [own])
    assert (type(loaded["own"]), type(loaded["ours"])) == (own, ThermalMass)
    for classes in ((), [ThermalMass]):
        with pytest.raises(cn.FileError, match="your own class 'ThermalMass', not the built-in"):
            load(path, classes)


def test_a_file_outlives_a_change_of_default_and_a_new_argument(path):
    old = type("Link", (cn.Component,), {"x": cn.Parameter("m", 1.0)})
    new = type("Link", (cn.Component,), {"x": cn.Parameter("m", 2.0), "y": cn.Parameter("m", 3.0)})
    save(cn.Network(old("a")), path)
    assert vars(load(path, [new])["a"]) == {"name": "a", "x": 1.0, "y": 3.0}


def test_defaults_come_back_as_declared(path):
    class Odd(cn.Component):
        limit = cn.Parameter("W", math.inf)
        law = cn.Option(lambda T: T)
        metal = cn.Option("copper", convert=str.upper)

    assert vars(through(path, cn.Network(Odd("a")), [Odd])["a"]) == vars(Odd("a"))


class Doubling(cn.Component):
    value = cn.Option(convert=lambda x: 2 * x)


class Hiding(ThermalMass):
    def __init__(self, name, secret=1, **arguments):
        super().__init__(name, **arguments)
        self._secret = secret


class Scaling(ThermalMass):
    def __init__(self, name, **arguments):
        super().__init__(name, **arguments | {"capacity": 2 * arguments["capacity"]})


class Hum(Wave):
    def __init__(self, pitch=50):
        super().__init__(1 / pitch)


def closure(slope):
    def law(T):
        return slope * T

    return law


def endless():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (Holder("a", value=lambda T: T), "Holder 'a': value: a lambda"),
        (Holder("a", value=materials.Material("m", 1, 1, lambda T: T)), "value: 'conductivity': a lambda"),
        (Holder("a", value=partial(k)), "value: this partial"),
        (Holder("a", value=(closure(1), closure(2))), "value: two different .* 'law'"),
        (Holder("a", value=np.ones(2)), "value: .*ndarray"),
        (Holder("a", value=(math.nan,)), "value: nan is not a finite"),
        (Holder("a", value=10**5000), "value: .*this int"),
        (Holder("a", value=endless()), "value: .*nested deeper"),
        (Holder("a", mapped=Map((math.inf,))), "mapped: inf"),
        (Holder("a", value=Hum(60)), "value: .*'pitch', which would be lost"),
        (Doubling("a", value=1.0), "value: it would come back changed"),
        (Hiding("a", secret=2, capacity=1), "Hiding 'a'.*'secret', which would be lost"),
        (Scaling("a", capacity=1), "Scaling 'a': its constructor changes"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_what_would_not_come_back_is_refused_before_writing(path, part, message):
    path.write_text("old")
    with pytest.raises(cn.FileError, match=message):
        save(cn.Network(part), path)
    assert path.read_text() == "old" and list(path.parent.iterdir()) == [path]


def test_an_edited_graph_that_makes_no_network_is_refused(path):
    net = orifice_circuit()
    net.graph.add_edge("heater", "bath", "port")
    with pytest.raises(cn.FileError, match="HeatedSurface 'heater' must join"):
        save(net, path)


def test_wrong_arguments(path):
    with pytest.raises(cn.ParameterError, match="Network and then a path"):
        save(path, orifice_circuit())
    for classes in ("Holder", [3], None, [closure(1), closure(2)]):
        with pytest.raises(cn.ParameterError, match="classes"):
            load(SAMPLE, classes)


def test_the_size_limit_holds_both_ways(path, monkeypatch):
    monkeypatch.setattr(network_file, "MAX_BYTES", 500)
    with pytest.raises(cn.FileError, match="limit of 500 bytes"):
        save(orifice_circuit(), path)
    assert not path.exists()
    with pytest.raises(cn.FileError, match="limit of 500 bytes"):
        load(SAMPLE)


def test_the_version_1_sample_opens():
    net = load(SAMPLE, [Holder, Chain, Map, Wave, k])

    helium = cn.Network().chain(*(net[name] for name in ("heater", "first", "orifice", "second", "bath")))
    assert joints(helium).keys() <= joints(net).keys()
    assert cn.critical_heat_flux(helium).value == pytest.approx(7071, rel=0.01)  # Konishi's correlation.
    assert net["heater"].surface == (460.0, 3.46)
    assert net["heater"].heat_flux == cn.Pulse(3e3, start=0.5, duration=0.01, unit="W/m^2")
    assert net["Wärme"].power == cn.Step(1) + cn.Ramp(2, duration=3) + cn.Exponential(4, tau=-5) + Wave(0.25)
    assert net["left"].power == net["right"].power == cn.Table(range(40), [i / 8 for i in range(40)])
    assert net["chain"].links == 3 and net["store"].mapped == Map((1, 2.5))
    glue = materials.Material("glue", 1200, [(2, 0.2), (8, 12.8)], k, materials.manganin_conductivity)
    assert net["store"].value == (materials.NbTi(scale=1.1), glue, [True, None], {"n": 2})
    assert joints(net)[frozenset({"Wärme.port", "left.port", "right.port", "chain.port_a"})] == (0, 1.5)


def test_an_older_version_passes_through_the_migrations(path, monkeypatch):
    def rename(sections):
        sections["components"][0]["name"] = "new"
        return sections

    save(cn.Network(ThermalMass("old", capacity=1)), path)
    monkeypatch.setattr(network_file, "VERSION", 2)
    monkeypatch.setitem(network_file.MIGRATIONS, 1, rename)
    assert "new" in load(path)
