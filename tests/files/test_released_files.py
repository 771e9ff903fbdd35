"""A frozen file with each built-in component and material, which every release must open as it is."""

from pathlib import Path

import pytest
from expected import OF_THE_RELEASED_FILE, expects
from pytest import approx

import cryonet as cn
from cryonet import materials


@pytest.fixture(scope="module")
def net():
    return cn.load(Path(__file__).with_name("every_part_version_1.json"))


def chain_of(net, *names):
    return cn.Network().chain(*(net[name] for name in names))


def test_a_refined_orifice_keeps_its_solution(net):
    duct = chain_of(net, "heater", "first", "orifice", "second", "bath")
    assert cn.critical_heat_flux(duct).value == approx(8060, rel=0.03)  # From an equivalent length of 8.02 m.
    assert net["orifice"].refinement.field.T.size > 100


def test_a_hydrogen_channel_has_matsumotos_limit(net):
    assert cn.critical_heat_flux(chain_of(net, "inlet", "channel", "outlet")).value == approx(249e3, rel=0.01)


def test_conductors_keep_their_materials(net):
    assert cn.temperature_margin(chain_of(net, "strand", "cryostat")).value == approx(1.79, rel=0.01)
    assert net["tin"].superconductor == materials.Nb3Sn(strain=-0.002)
    assert net["tin"].stabiliser == materials.Aluminium(rrr=500)
    assert net["tin"].insulation == materials.G10("warp")
    assert net["boride"].superconductor == materials.MgB2(critical_current=[(1.5, 900), (30, 200)], Tc=35)
    assert net["sample"].superconductor.Tc == 8


@expects(*OF_THE_RELEASED_FILE)
def test_the_whole_network_solves(net):
    state = cn.steady(net)
    assert len({type(part) for part in net}) == 18
    assert state["block.port.T"] == approx(4.2 + 0.2 / 0.1)
    assert state["riser.port_a.m_flow"] == approx(0.01)
    assert state["pot.T"] == approx(1.8)
