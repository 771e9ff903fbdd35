import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, Duct, HeatSource, Pores, Volume
from cryonet.fluids import HeliumII

HELIUM = HeliumII()


def leaking(load=0.0, T=1.9, length=0.5, **pores):
    """A closed duct, whose heat can only leave through its side."""
    duct = Duct("duct", length=length, area=1e-5, heat_load=load)
    return cn.Network().chain(duct.wall, Pores("pores", **pores), Bath("bath", T=T))


def exact_flux(T_warm, T_cold, path, shape):
    def length(q):
        def per_kelvin(T):
            k = HELIUM.conductivity_function(T)
            return k / (q**3 + k * shape * HELIUM.laminar_resistivity(T) * q)

        return quad(per_kelvin, T_cold, T_warm, epsrel=1e-6, limit=200)[0]

    return brentq(lambda q: length(q) - path, 1.0, 1e7, rtol=1e-7)


def test_the_gorter_mellink_limit():
    limit = cn.critical_load(leaking(area=2e-5, path=3e-3), "duct.heat_load")
    assert limit.value == pytest.approx(2e-5 * (HELIUM.conduction_to_lambda(1.9) / 3e-3) ** (1 / 3), rel=1e-6)


@pytest.mark.parametrize(
    ("size", "shape"), [({"gap": 2e-5}, 3e10), ({"gap": 1e-6}, 1.2e13), ({"diameter": 2e-7}, 8e14)]
)
def test_the_limit_with_the_laminar_term(size, shape):
    limit = cn.critical_load(leaking(area=2e-5, path=0.01, **size), "duct.heat_load")
    assert limit.value == pytest.approx(2e-5 * exact_flux(HELIUM.T_lambda, 1.9, 0.01, shape), rel=3e-3)


@pytest.mark.parametrize("gap", [1e-5, 1e-6, 2e-7])
def test_a_run_settles_in_the_steady_state(gap):
    load = 2e-5 * exact_flux(2.1, 1.9, 0.01, 12 / gap**2)
    run = cn.simulate(leaking(cn.Step(load), area=2e-5, path=0.01, gap=gap), 200 / load)
    assert run["duct.T"][-1] == pytest.approx(2.1, abs=1e-3)
    assert abs(run.energy.error) < 1e-4


def test_a_bed_of_spheres():
    """Spheres of 50 um with a porosity of 0.4 and a tortuosity of 1.4, at 1.9 K, per m2 and m."""
    bed = {"area": 0.4 / 1.4, "path": 1.4}
    rise = cn.steady(leaking(10.0, **bed, diameter=1.4 * math.sqrt(32 * 2.47e-12 / 0.4)))["duct.T"] - 1.9
    assert 10.0 / rise == pytest.approx(4.04e4, rel=0.01)
    rise = cn.steady(leaking(644.0, **bed))["duct.T"] - 1.9
    assert rise == pytest.approx(1e-3, rel=0.01)


def test_it_stands_for_a_ladder_of_ducts():
    """Heat enters one duct at its end, and crosses to another that leads to the bath."""
    rungs, hole = 100, {"length": 0.02, "area": 1e-6 / 100}

    def network(*parts):
        return cn.Network(HeatSource("source", power=0.03), Bath("bath", T=1.9), *parts)

    warm, cold = Duct("warm", length=1, area=4e-6), Duct("cold", length=1, area=6e-6)
    net = network(warm, cold).chain(warm.wall, Pores("pores", area=1e-6, path=0.02), cold.wall)
    net.connect(net["source"].port, warm.port_a)
    net.connect(net["bath"].port, cold.port_b)

    ladder = network()
    lengths = np.diff([0, *(np.arange(rungs) + 0.5) / rungs, 1])
    rails = [
        [Duct(f"{d.name} {i}", length=x, area=d.area) for i, x in enumerate(lengths)] for d in (warm, cold)
    ]
    ladder.chain(ladder["source"], *rails[0]).chain(*rails[1], ladder["bath"])
    for i in range(rungs):
        ladder.chain(rails[0][i].port_b, Duct(f"rung {i}", **hole), rails[1][i].port_b)
    limit, reference = (cn.critical_load(each, "source.power").value for each in (net, ladder))
    assert limit == pytest.approx(reference, rel=3e-3)


def test_past_the_lambda_point_it_conducts_as_a_duct_does():
    net = leaking(cn.Step(9.0), area=1e-4, path=0.01, length=0.02)
    lumped = cn.Network().chain(
        HeatSource("source", power=cn.Step(9.0 * 0.02)),
        Volume("volume", volume=1.9e-7),  # The duct's one cell adds half of its own helium.
        Duct("duct", length=0.01, area=2e-6, cells=1),
        Bath("bath", T=1.9),
    )
    with pytest.warns(cn.ValidityWarning, match="lambda"):
        T, reference = cn.simulate(net, 2.0)["duct.T"][-1], cn.simulate(lumped, 2.0)["volume.T"][-1]
    assert reference > 2.5 and pytest.approx(reference, rel=1e-3) == T


def test_what_it_cannot_be_is_refused():
    with pytest.raises(cn.ParameterError, match="not both"):
        Pores("pores", area=1e-5, path=1e-3, gap=1e-5, diameter=1e-5)
    pores = Pores("pores", area=1e-5, path=1e-3)
    with pytest.raises(cn.ModelError, match=r"no length.*use a Duct"):
        cn.steady(cn.Network().chain(Volume("volume", volume=1e-3), pores, Bath("bath", T=1.9)))
    with pytest.raises(cn.ModelError, match="He II only"):
        cn.steady(leaking(T=4.2, area=1e-5, path=1e-3))
