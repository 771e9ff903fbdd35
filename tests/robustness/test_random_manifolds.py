"""Seeded random hydrogen manifolds, solved with default settings and held to what must be true of any."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from expected import OUTSIDE_FLOWS, expects
from seeding import seeds

import cryonet as cn
from cryonet.components import Inlet, Outlet, Pipe, Restriction, UpflowChannel
from cryonet.fluids.cryogen import Cryogen

pytestmark = expects(OUTSIDE_FLOWS, "its flow runs downward", "the heights add up to")
# In 44, a downward flow collapses while the margin of another channel changes faster.
QUICK, ALL = {*range(10), 44}, 300


class RandomManifold:
    """A recipe that builds the same manifold in any order, and with a channel cut in two."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.parts = []  # Each is (class, arguments, junctions).
        count, has_headers = rng.randint(1, 6), rng.random() < 0.5
        bottoms, tops = ([(side, i * has_headers) for i in range(count)] for side in ("bottom", "top"))
        # Most are given risers, so that every path climbs as far. In the rest the tallest may flow downward.
        self.height = 1.05 if rng.random() < 0.7 else None
        section = sum(self._add_branch(*ends, i) for i, ends in enumerate(zip(bottoms, tops, strict=True)))
        bore = math.sqrt(4 / math.pi * section) * rng.uniform(0.8, 2)
        for header in (bottoms, tops) if has_headers else ():
            for ends in pairwise(header):
                self._add_pipe(bore, 0, *ends)
        if rng.random() < 0.25:
            self._add_pipe(bore, rng.uniform(-90, 90), rng.choice(bottoms + tops), "dead end")
        if rng.random() < 0.15:  # An unheated bypass, which may also serve as a downcomer.
            sizes = {"length": self.height or 0.5, "diameter": bore / 2, "inclination": 90}
            self.parts.append((Pipe, sizes, (bottoms[0], tops[-1])))
        self._add_ends(section, bore, bottoms[0], rng.choice([tops[0], tops[-1]]))

    def _between(self, low, high):
        return low * (high / low) ** self.rng.random()

    def _add_pipe(self, diameter, inclination, *ends):
        sizes = {"length": self._between(0.03, 1), "diameter": diameter, "inclination": inclination}
        self.parts.append((Pipe, sizes | {"roughness": self.rng.choice([0, 2e-6])}, ends))

    def _add_branch(self, bottom, top, number):
        rng, diameter = self.rng, self._between(0.003, 0.02)
        if rng.random() < 0.35:
            hole = {"diameter": diameter * rng.uniform(0.4, 1)}
            self.parts.append((Restriction, hole, (bottom, bottom := ("throttled", number))))
        wire = rng.choice([None, diameter * rng.uniform(0.03, 0.3)])
        sizes = {"diameter": diameter, "length": self._between(0.1, 1), "wire_diameter": wire}
        if self.height:
            riser = {"length": self.height - sizes["length"], "diameter": diameter, "inclination": 90}
            self.parts.append((Pipe, riser, (("riser", number), top)))
            top = "riser", number
        self.parts.append((UpflowChannel, sizes, (bottom, top)))
        return math.pi / 4 * diameter**2

    def _add_ends(self, section, bore, bottom, top):
        rng, p, velocity = self.rng, self.rng.uniform(3e5, 1.1e6), self._between(0.2, 12)
        subcooling, boiling = rng.choice([0, rng.uniform(0, 8)]), Cryogen("ParaHydrogen").saturation(p)
        state = {"subcooling": subcooling} if rng.random() < 0.7 else {"T": boiling.T - subcooling}
        drive = rng.choice(["mass_flow", "mass_flow", "velocity", "p"])
        if drive == "velocity":
            self._add_pipe(bore, rng.uniform(-90, 90), "feed", bottom)
            bottom, value = "feed", velocity * section / (math.pi / 4 * bore**2)
        elif drive == "p":
            value = p + boiling.rho_l * (9.8 * rng.uniform(0.5, 1.5) + velocity**2)
        else:
            value = boiling.rho_l * velocity * section
        self.parts += [(Inlet, {drive: value, **state}, (bottom,)), (Outlet, {"p": p}, (top,))]

    def build(self, shuffled=False, split=None):
        named = [(f"part {i}", *part) for i, part in enumerate(self.parts)]
        if split:
            i = next(i for i, part in enumerate(named) if part[0] == split)
            name, kind, sizes, (u, v) = named[i]
            named[i] = name, kind, sizes | {"length": 0.3 * sizes["length"], "cells": 3}, (u, "cut")
            named.append(("rest", kind, sizes | {"length": 0.7 * sizes["length"], "cells": 7}, ("cut", v)))
        if shuffled:  # The compiler sorts by name, so the names change, and the unheated parts turn round.
            order = random.Random(1).sample(named, len(named))
            named = [(f"{i} {name}", *_turned(*part)) for i, (name, *part) in enumerate(order)]
        net, ports = cn.Network(), {}
        for name, kind, arguments, junctions in named:
            net.add(part := kind(name, **arguments))
            for junction, port in zip(junctions, part.ports, strict=False):
                ports.setdefault(junction, []).append(getattr(part, port))
        for joined in ports.values():
            if len(joined) > 1:
                net.connect(*joined)
        return net


def _turned(kind, arguments, junctions):
    if kind is Pipe:
        arguments = arguments | {"inclination": -arguments["inclination"]}
    return kind, arguments, junctions if kind is UpflowChannel else junctions[::-1]


def loaded(net, flux):
    return net.with_parameters({f"{c.name}.heat_flux": flux for c in channels_of(net)})


def channels_of(net):
    return [component for component in net if isinstance(component, UpflowChannel)]


def flows_of(state, net):
    return np.array([state[f"{c.name}.port_a.m_flow"] for c in channels_of(net)])


def entering_enthalpy(state, channel):
    return state[f"{channel}.h"][0 if state[f"{channel}.port_a.m_flow"] > 0 else -1]


def assert_balanced(state, net, flux):
    """Summed here from the ends' flows and states, and from the sizes that were asked for."""
    ends = [c.name for c in net if isinstance(c, Inlet | Outlet)]
    m_flow, H_flow = (
        np.array([state[f"{end}.port.{name}"] for end in ends]) for name in ("m_flow", "H_flow")
    )
    heat = flux * sum(math.pi * (c.wire_diameter or c.diameter) * c.length for c in channels_of(net))
    assert abs(m_flow.sum()) < 1e-6 * abs(m_flow).max()
    rises = {c.name: c.length * math.sin(math.radians(c.inclination)) for c in net if type(c) is Pipe}
    rises |= {c.name: c.length for c in channels_of(net)}
    lifting = sum(9.80665 * rise * state[f"{name}.port_a.m_flow"] for name, rise in rises.items())
    assert H_flow.sum() == pytest.approx(heat - lifting, rel=1e-6)


def assert_folds(net, chf):
    """A drop can only fall as its flow rises if buoyancy opposes it, or if a subcooled flow comes to boil."""
    quality = chf.state[f"{chf.limited_by}.quality"]
    assert chf.state[f"{chf.limited_by}.port_a.m_flow"] < 0 or quality[0] < -1e-3 < quality[-1]
    with pytest.raises(cn.LimitError, match="loss of the steady state"):
        cn.steady(loaded(net, 1.01 * chf.value))


@pytest.mark.parametrize("seed", seeds(ALL, QUICK))
def test_a_random_manifold_solves_and_keeps_its_invariants(seed):
    recipe = RandomManifold(seed)
    net = recipe.build()
    chf = cn.critical_heat_flux(net)
    assert 0 < chf.value < math.inf
    assert_balanced(chf.state, net, chf.value)
    shuffled = cn.critical_heat_flux(recipe.build(shuffled=True))
    assert (shuffled.value, shuffled.mechanism) == (pytest.approx(chf.value, rel=1e-4), chf.mechanism)

    # The second piece of a cut channel counts any heat that the fluid brought into the first, which errs on
    # the safe side. So cut the one whose fluid arrives coldest.
    arriving = {c.name: entering_enthalpy(chf.state, c.name) for c in channels_of(net)}
    split = recipe.build(split=min(arriving, key=arriving.get))
    whole, cut = (cn.steady(loaded(network, 0.5 * chf.value)) for network in (net, split))
    flows = flows_of(whole, net)
    cut_flows = [cut[f"{c.name}.port_a.m_flow"] for c in channels_of(net)]
    assert cut_flows == pytest.approx(flows, rel=1e-6, abs=1e-6 * abs(flows).max())
    # Each piece takes the correlation at its own pressure.
    assert cn.critical_heat_flux(split).value == pytest.approx(chf.value, rel=0.03)

    if chf.mechanism == "loss of the steady state":
        assert_folds(net, chf)
