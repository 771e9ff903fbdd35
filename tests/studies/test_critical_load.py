"""`critical_load`, and `lifetime` under a network's own loads."""

import math
import pickle

import pytest
from circuits import AREA, Chip, conduction, duct, plain
from pytest import approx

import cryonet as cn
from cryonet import critical_load
from cryonet.components import (
    Bath,
    CurrentSource,
    Duct,
    FixedTemperature,
    HeatSource,
    Resistor,
    ThermalConductor,
)


class Fuse(cn.Component):
    """A resistor of 2 ohm, cooled by 1 W/K, that may warm by 8 K. Its current is no `Load`."""

    current = cn.Parameter("A", 0.0)
    rise = cn.Variable(start=0.0)

    def equations(self):
        yield cn.Eq(cn.der(self.rise), 2 * self.current**2 - self.rise)

    def margins(self):
        yield cn.Margin(1 - self.rise / 8, "melting")


class RatedResistor(Resistor):
    def margins(self):
        yield cn.Margin(1 - self.pin_a.i**2 * self.resistance / 12, "rated power")


class Pair(cn.Subsystem):
    """Two ducts side by side, which share a load."""

    port = cn.CoolantPort()
    heat_load = cn.Load("W/m")
    split = cn.Parameter("", 0.5)

    def assemble(self, net):
        for name, share in (("left", self.split), ("right", 1 - self.split)):
            net.chain(Duct(name, length=1.0, area=AREA, heat_load=self.heat_load * share), self.port)


def loaded(heat_load=None):
    """A duct of 1 m that is closed at its start."""
    options = {} if heat_load is None else {"heat_load": heat_load}
    return cn.Network().chain(Duct("duct", length=1.0, area=AREA, **options), Bath("bath", T=1.8))


def chip_on_a_link(power=0.0, capacity=2.0, conductance=0.5):
    chip = Chip("chip", area=1, capacity=capacity, T_max=10)
    link, sink = ThermalConductor("link", conductance=conductance), FixedTemperature("sink", T=4)
    return cn.Network().chain(HeatSource("source", power=power), chip, link, sink)


EVEN = AREA * (4 * conduction()) ** (1 / 3)


@pytest.mark.parametrize("heat_load", [None, 0.0, 1e-3, 1e3, cn.Pulse(5.0, duration=1)])
def test_an_evenly_loaded_duct_whatever_its_own_load(heat_load):
    limit = critical_load(loaded(heat_load), "duct.heat_load")
    assert (float(limit), limit.power) == approx((EVEN, EVEN), rel=2e-3)
    assert (limit.limited_by, limit.bottleneck, limit.unit) == ("duct", "duct", "W/m")


@pytest.mark.parametrize("height", [1.0, 300.0, cn.Pulse(300, duration=0.1)])
def test_a_profile_keeps_its_shape_and_the_value_is_its_peak(height):
    limit = critical_load(loaded(cn.Profile([0, 0.5, 0.5, 1], [1, 1, 0, 0]) * height), "duct.heat_load")
    assert limit.value == approx(AREA * (conduction() / (0.5**4 / 4 + 0.5**4)) ** (1 / 3), rel=2e-3)


def test_sensitivities_and_report():
    limit = pickle.loads(pickle.dumps(critical_load(loaded(), "heat_load")))
    assert limit.sensitivities["duct.length"] == approx(-4 / 3 * limit.value, rel=1e-3)
    assert limit.sensitivities["duct.area"] == approx(limit.value / AREA, rel=1e-3)
    assert "duct.heat_load" not in limit.sensitivities
    assert str(limit).startswith(f"Critical duct.heat_load: {limit:.4g} W/m")


def test_a_power_and_the_default_load():
    limit = critical_load(chip_on_a_link(), "source.power")
    assert (limit.value, limit.sensitivities["link.conductance"]) == approx((3, 6))
    assert limit.bottleneck == "link"
    assert critical_load(plain(), "heater.heat_flux").value == approx(cn.critical_heat_flux(plain()).value)


def test_a_current_that_is_a_plain_parameter():
    assert critical_load(cn.Network(Fuse("fuse")), "fuse.current").value == approx(2)


def test_a_purely_electrical_network():
    source, resistor = CurrentSource("source", current=5), RatedResistor("resistor", resistance=3)
    net = cn.Network().connect(source.pin_b, resistor.pin_a).connect(resistor.pin_b, source.pin_a)
    limit = critical_load(net, "source.current")
    assert (limit.value, limit.sensitivities["resistor.resistance"]) == approx((2, -1 / 3), rel=1e-5)
    with pytest.raises(cn.LimitError, match="40 % of the loads"):
        cn.steady(net)
    assert cn.lifetime(net.with_parameters({"source.current": cn.Ramp(4, duration=8)})).value == approx(4)


def test_a_subsystem_hands_its_load_on():
    net = cn.Network().chain(Pair("pair"), Bath("bath", T=1.8))
    assert critical_load(net, "pair.heat_load").value == approx(2 * EVEN, rel=2e-3)
    uneven = critical_load(net.with_parameters({"pair.split": 0.8}), "pair.heat_load")
    assert (uneven.value, uneven.power) == approx((EVEN / 0.8, EVEN / 0.8), rel=2e-3)
    assert uneven.sensitivities["pair.split"] == approx(-EVEN / 0.8**2, rel=2e-3)


@pytest.mark.parametrize(
    "load, error, words",
    [
        ("duct.heatload", cn.UnknownNameError, "heat_load"),
        ("dcut.heat_load", cn.UnknownNameError, "duct"),
        ("power", cn.UnknownNameError, "duct.heat_load"),
        ("duct.length", cn.ParameterError, "size"),
        (duct(), cn.ParameterError, "path"),
    ],
)
def test_bad_loads(load, error, words):
    with pytest.raises(error, match=words):
        critical_load(loaded(), load)


def test_a_lifetime_under_the_networks_own_loads():
    assert cn.lifetime(chip_on_a_link(6.0)).value == approx(4 * math.log(2), rel=1e-3)
    safe = cn.lifetime(chip_on_a_link(2.9))
    assert safe.value == math.inf and safe.history["chip.port.T"][-1] == approx(9.8, rel=1e-2)
    assert safe.energy.error < 1e-6
    with pytest.raises(cn.ModelError, match="No component has a limit"):
        cn.lifetime(cn.Network().chain(HeatSource("source", power=1), FixedTemperature("sink", T=4)))


def test_a_slow_approach_is_not_taken_for_safety():
    net = chip_on_a_link(6.0, capacity=2e11)
    assert cn.lifetime(net).value == approx(4e11 * math.log(2), rel=1e-3)


class Overshooting(cn.Component):
    """x'' + 0.2 x' + x = heat_flux, which must stay below 1."""

    heat_flux = cn.Load("W/m^2")
    port = cn.HeatPort()
    x = cn.Variable()
    v = cn.Variable()

    def equations(self):
        yield cn.Eq(self.port.Q, 0)
        yield cn.Eq(cn.der(self.x), self.v)
        yield cn.Eq(cn.der(self.v), self.heat_flux - self.x - 0.2 * self.v)

    def margins(self):
        yield cn.Margin(1 - self.x, "overshoot")


def test_a_flux_below_the_critical_one_can_overshoot():
    net = cn.Network().chain(Overshooting("spring"), FixedTemperature("sink", T=4))
    highest = 1 + math.exp(-math.pi * 0.1 / math.sqrt(0.99))
    assert cn.critical_heat_flux(net).value == approx(1)
    assert cn.lifetime(net, 1.001 / highest).value == approx(math.pi, rel=0.03)
    assert cn.lifetime(net, 0.999 / highest).value == math.inf


def test_a_sum_of_signals_has_the_lifetime_of_its_curve():
    load = cn.Exponential(3e5, tau=-0.02) + cn.Exponential(-3e5, tau=-0.004)
    assert cn.lifetime(plain(), load).value == approx(5.06e-3, rel=0.01)
    followed = plain(3e5 * cn.Reading("fuse.rise")).add(Fuse("fuse", current=cn.Step(0.5**0.5)))
    table = cn.Exponential(-3e5, tau=-1) + cn.Step(3e5)
    assert cn.lifetime(followed).value == approx(cn.lifetime(plain(), table).value, rel=0.01)
