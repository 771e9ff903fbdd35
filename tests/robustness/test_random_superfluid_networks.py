"""Seeded random He II networks, each solved with default settings and held to what must be true of any."""

import random

import networkx as nx
import numpy as np
import pytest
from expected import OUTSIDE_DATA, OUTSIDE_SIZES, expects
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    Bar,
    Bath,
    Conductor,
    Duct,
    FixedTemperature,
    HeatedDuct,
    HeatedSurface,
    HeatedWire,
    Mouth,
    Orifice,
    ThermalConductor,
    ThermalMass,
    Volume,
    Wall,
)
from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import vapour_pressure

pytestmark = expects(
    OUTSIDE_DATA,
    OUTSIDE_SIZES,
    "the spreading .* is left out",
    "viscosity of He II is that of the saturated liquid",
    "how much helium lies around it",
    "is for an orifice that narrows the width",
    "was tested no nearer to a heater",
)
ALL, MIXED = 2000, 300
# In 20, Newton's method swings across the cube root. In 142, the first trial is a million times the CHF.
QUICK_MIXED = {*range(4), 20, 142}
QUICK = {*range(8), 289, 1205}  # The last two have a heater with only a sliver of helium around it.


class RandomNetwork:
    """A recipe that builds the same network at any scale, in any order, and with a duct cut in two."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        graph = self._graph()
        self.has_conductor = False
        self.decades = rng.choice([1, 2, 4])
        self.nodes = nodes = list(graph)
        self.parts = []  # Each is (class, sizes, other arguments, junctions).
        for number, (u, v) in enumerate(graph.edges()):
            self._add_passage(u, v, number)
        self._add_baths(rng.sample(nodes, min(rng.choice([1, 1, 1, 2, 3]), len(nodes) - 1)))
        for node in rng.sample(nodes, min(rng.choice([1, 1, 2, 3]), len(nodes))):
            if rng.random() < 0.85:
                self.parts.append(
                    (HeatedSurface, {"length": self._size(), "width": self._size()}, {}, [node])
                )
            else:
                self.parts.append(
                    (HeatedWire, {"length": self._size(), "diameter": self._size() / 10}, {}, [node])
                )
        if rng.random() < 0.3:
            self.parts.append((Volume, {"volume": self._size() ** 3}, {}, [rng.choice(nodes)]))

    def _graph(self):
        rng = self.rng
        if rng.random() < 0.25:
            return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rng.randint(2, 3), rng.randint(2, 4)))
        size = rng.randint(2, 8)
        graph = nx.MultiGraph((node, rng.randrange(node)) for node in range(1, size))
        graph.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.choice([0, 0, 1, 3])))
        return graph

    def _size(self):
        return 0.01 * 10 ** (self.decades * (self.rng.random() - 0.5))

    def _add_passage(self, u, v, number):
        sizes = {"length": 5 * self._size(), "width": self._size(), "gap": self._size()}
        before, after, kind = ("a", number), ("b", number), self.rng.random()
        if kind < 0.15:
            narrow = sizes | {"length": self._size(), "width": sizes["width"] * self.rng.uniform(0.02, 1)}
            self.parts += [
                (Duct, sizes, {}, [u, before]),
                (Orifice, narrow, {}, [before, after]),
                (Duct, sizes, {}, [after, v]),
            ]
        elif kind < 0.2:
            mouth = {"width": sizes["width"], "gap": sizes["gap"]}
            self.parts += [(Duct, sizes, {}, [u, before]), (Mouth, mouth, {}, [before, v])]
        elif kind < 0.21:
            self.parts.append((HeatedDuct, sizes, {}, [u, v]))
        else:
            self.parts.append((Duct, sizes, {}, [u, v]))

    def _add_baths(self, nodes):
        rng = self.rng
        conductivity = rng.choice(["shiotsu", "nist", "van_sciver"])
        if rng.random() < 0.15:
            T = rng.uniform(1.4, 2.17)
            state = {"p": vapour_pressure(T), "depth": 10 ** rng.uniform(-2, 0)}
        else:
            state = {"p": rng.choice([101325, 10 ** rng.uniform(3.8, 6.39), 2.5e6])}
            warmest = HeliumII(state["p"]).T_lambda - 0.005
            T = rng.choice([1.4, warmest, rng.uniform(1.4, warmest), rng.uniform(1.4, warmest)])
        for node in nodes:
            self.parts.append((Bath, {}, {"T": T, "conductivity": conductivity, **state}, [node]))
            T = rng.choice([T, T, rng.uniform(1.4, T)]) if "depth" not in state else T

    def add_other_parts(self):
        """Volumes, masses, bars, walls, a round hole, a step in section, and a conductor in a duct."""
        rng, bath = self.rng, next(part[2] for part in self.parts if part[0] is Bath)

        def node():
            return rng.choice(self.nodes)

        bore = self._size()
        wide, hole = (
            {"length": 5 * self._size(), "diameter": bore},
            {"length": bore / 9, "diameter": bore / 3},
        )
        conductance = 1e4 * self._size() ** 2
        choices = [
            [(Volume, {"volume": (10 * self._size()) ** 3}, {}, [node()])],
            [
                (Duct, wide, {}, [node(), "before"]),
                (Orifice, hole, {}, ["before", "after"]),
                (Duct, wide, {}, ["after", node()]),
            ],
            [(Duct, wide, {}, [node(), "step"]), (Duct, hole, {}, ["step", node()])],
            [
                (ThermalConductor, {}, {"conductance": conductance}, [node(), "mass"]),
                (ThermalMass, {}, {"capacity": conductance * 10 ** rng.uniform(-3, 0)}, ["mass"]),
            ],
            [
                (ThermalConductor, {}, {"conductance": conductance}, [node(), "sink"]),
                (FixedTemperature, {}, {"T": bath["T"]}, ["sink"]),
            ],
        ]
        metal = {"material": rng.choice(["copper", "Al 6061", "brass"])}
        block = ThermalMass, {}, {"mass": 1e3 * self._size() ** 3, **metal}
        bar = Bar, {"length": self._size()}, {"area": self._size() ** 2, **metal}, [node(), "end"]
        wall = Wall, {"thickness": self._size() / 10}, {"area": bore**2, **metal}, [node(), "face"]
        choices += [[bar, (*block, ["end"])], [wall, (*block, ["face"])]]
        for parts in rng.sample(choices, 4):
            self.parts += parts
        self.has_conductor = rng.random() < 0.25

    def build(self, scale=1.0, shuffled=False, split=False, turned=False):
        named = [(f"part {i}", *part) for i, part in enumerate(self.parts)]
        if split:
            i = next(i for i, part in enumerate(named) if part[1] in (Duct, HeatedDuct))
            name, kind, sizes, other, (u, v) = named[i]
            if kind is Duct:
                named[i] = name, kind, sizes | {"length": 0.3 * sizes["length"]}, other, [u, "cut"]
                named.append(("rest", kind, sizes | {"length": 0.7 * sizes["length"]}, other, ["cut", v]))
        if shuffled:  # The compiler sorts by name, so the names and the ducts' directions change too.
            order = random.Random(1).sample(named, len(named))
            named = [
                (f"{i} {name}", kind, *rest, ends[::-1]) for i, (name, kind, *rest, ends) in enumerate(order)
            ]
        net, ports = cn.Network(), {}
        for name, kind, sizes, other, junctions in named:
            if turned and "gap" in sizes and kind is not HeatedDuct:
                sizes = sizes | {"width": sizes["gap"], "gap": sizes["width"]}
            part = kind(
                name, **{k: v * scale ** (3 if k == "volume" else 1) for k, v in sizes.items()}, **other
            )
            net.add(part)
            names = ["port"] if len(junctions) == 1 else ["port_a", "port_b"]
            for junction, port in zip(junctions, names, strict=True):
                ports.setdefault(junction, []).append(getattr(part, port))
        if self.has_conductor:
            sleeve = Duct("sleeve", length=0.05, diameter=0.002)
            wire = Conductor("wire", length=0.05, diameter=8e-4, copper_ratio=1.5, field=5, current=100)
            net.connect(wire.port, sleeve.wall)
            ports[0].append(sleeve.port_b if shuffled else sleeve.port_a)
        for joined in ports.values():
            if len(joined) > 1:
                net.connect(*joined)
        return net


def has_laminar_term(chf):
    """It has a mesh with an error of its own, and does not scale as the other term does."""
    return any("is_narrow" in settings for settings in chf._system.plan.settings)


@pytest.mark.parametrize("seed", seeds(ALL, QUICK))
def test_a_random_network_solves_and_keeps_its_invariants(seed):
    recipe = RandomNetwork(seed)
    net = recipe.build()
    chf = cn.critical_heat_flux(net)
    assert 0 < chf.value < float("inf")
    assert chf.energy.error < 1e-6
    assert cn.critical_heat_flux(recipe.build(shuffled=True)).value == pytest.approx(chf.value, rel=1e-5)
    split, scaled = (cn.critical_heat_flux(recipe.build(**way)) for way in ({"split": True}, {"scale": 8.0}))
    if has_laminar_term(chf):
        assert split.value == pytest.approx(chf.value, rel=5e-3)
        assert scaled.value > chf.value / 2 * (1 - 5e-3)
    else:
        assert (split.value, scaled.value) == pytest.approx((chf.value, chf.value / 2), rel=1e-5)
    longer, shorter = (cn.lifetime(net, factor * chf.value) for factor in (1.5, 4))
    assert 0 < shorter.value < longer.value < float("inf")
    assert max(longer.energy.error, shorter.energy.error) < 1e-4


@pytest.mark.parametrize("seed", seeds(MIXED, QUICK_MIXED))
def test_a_random_network_of_all_parts_gives_one_answer_however_it_is_described(seed):
    recipe = RandomNetwork(ALL + seed)
    recipe.add_other_parts()
    net = recipe.build()
    chf = cn.critical_heat_flux(net)
    assert 0 < chf.value < float("inf") and chf.energy.error < 1e-6
    other = recipe.build(shuffled=True, split=True, turned=True)
    tolerance = 5e-3 if has_laminar_term(chf) else 1e-5
    assert cn.critical_heat_flux(other).value == pytest.approx(chf.value, rel=tolerance)

    # A sum of signals that is zero at every break, against the same curve as a table.
    step = cn.lifetime(net, 3 * chf.value, rtol=1e-4)
    tau, height = 3 * step.value, 10 * chf.value
    flux = cn.Exponential(height, tau=-tau) + cn.Exponential(-height, tau=-tau / 5)
    times = np.linspace(0, tau, 100)
    summed = cn.lifetime(net, flux, rtol=1e-4)
    assert summed.value < tau and summed.energy.error < 1e-3
    table = cn.Table(times, [flux(t) for t in times])
    tabulated = cn.lifetime(other, table, rtol=1e-4)
    if not any("how much helium lies around it" in note for note in summed.notes):
        assert tabulated.value == pytest.approx(summed.value, rel=0.02)


@pytest.mark.parametrize("seed", seeds(100, range(5)))
def test_a_large_volume_is_a_bath(seed):
    rng = random.Random(seed)
    T, length, width, gap = rng.uniform(1.7, 2.1), *(10 ** rng.uniform(-3, -1.7) for _ in range(3))
    wall = HeatedSurface("heater", length=gap, width=width)
    passage = Duct("duct", length=length, width=width, gap=gap)
    parts = [
        [wall],
        [HeatedWire("heater", length=length, diameter=gap / 20)],
        [wall, passage],
        [wall, passage, Mouth("mouth", width=width, gap=gap)],
        [wall, passage, Orifice("orifice", length=length / 10, width=width / 3, gap=gap)],
    ][seed % 5]
    in_bath = cn.Network().chain(*parts, Bath("bath", T=T))
    cooler = ThermalConductor("cooler", conductance=1e6), FixedTemperature("sink", T=T)
    in_volume = cn.Network().chain(*parts, Volume("vessel", volume=rng.choice([0.1, 10.0])), *cooler)
    chf = cn.critical_heat_flux(in_bath).value
    assert cn.critical_heat_flux(in_volume).value == pytest.approx(chf, rel=2e-3)
    lifetimes = [cn.lifetime(net, 2 * chf, rtol=1e-4).value for net in (in_bath, in_volume)]
    assert lifetimes[1] == pytest.approx(lifetimes[0], rel=0.01)
