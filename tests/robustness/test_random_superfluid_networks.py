"""Seeded random He II networks, each solved with default settings and held to what must be true of any."""

import random

import networkx as nx
import pytest

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedDuct, HeatedSurface, HeatedWire, Mouth, Orifice, Volume
from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import vapour_pressure

pytestmark = pytest.mark.filterwarnings("ignore::cryonet.ValidityWarning")
ALL = 2000
QUICK = {*range(12), 289, 1205}  # The last two have a heater with only a sliver of helium around it.


class RandomNetwork:
    """A recipe that builds the same network at any scale, in any order, and with a duct cut in two."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        graph = self._graph()
        self.decades = rng.choice([1, 2, 4])
        nodes = list(graph)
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

    def build(self, scale=1.0, shuffled=False, split=False):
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
            part = kind(
                name, **{k: v * scale ** (3 if k == "volume" else 1) for k, v in sizes.items()}, **other
            )
            net.add(part)
            for junction, port in zip(junctions, part.ports, strict=False):
                ports.setdefault(junction, []).append(getattr(part, port))
        for joined in ports.values():
            if len(joined) > 1:
                net.connect(*joined)
        return net


@pytest.mark.parametrize(
    "seed", [s if s in QUICK else pytest.param(s, marks=pytest.mark.slow) for s in range(ALL)]
)
def test_a_random_network_solves_and_keeps_its_invariants(seed):
    recipe = RandomNetwork(seed)
    net = recipe.build()
    chf = cn.critical_heat_flux(net)
    assert 0 < chf.value < float("inf")
    assert chf.energy.error < 1e-6
    assert cn.critical_heat_flux(recipe.build(shuffled=True)).value == pytest.approx(chf.value, rel=1e-5)
    assert cn.critical_heat_flux(recipe.build(split=True)).value == pytest.approx(chf.value, rel=1e-5)
    assert cn.critical_heat_flux(recipe.build(scale=8.0)).value == pytest.approx(chf.value / 2, rel=1e-5)
    longer, shorter = (cn.lifetime(net, factor * chf.value) for factor in (1.5, 4))
    assert 0 < shorter.value < longer.value < float("inf")
    assert max(longer.energy.error, shorter.energy.error) < 1e-4
