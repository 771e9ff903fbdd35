"""Networks and users' components that several test files share."""

import sympy

import cryonet as cn
from cryonet import Component, Energy, Eq, HeatPort, Margin, Parameter, Variable, der
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedDuct,
    HeatedSurface,
    HeatSource,
    Mouth,
    Orifice,
)
from cryonet.fluids import HeliumII

AREA = 0.04 * 0.01
SPREADING = 4 * 0.58**3


def conduction(T=1.8):
    """The integral of the conductivity function from T to the lambda point, at 1 atm."""
    return float(HeliumII().conduction_to_lambda(T))


def heater(name="heater", **options):
    return HeatedSurface(name, length=0.01, width=0.04, **options)


def duct(name="duct", length=0.1, **options):
    return Duct(name, length=length, width=0.04, gap=0.01, **options)


def plain(heat_flux=0.0, length=0.1, T=1.8, cells=None, **bath):
    """A duct that is heated at one end."""
    return cn.Network().chain(
        heater(heat_flux=heat_flux), duct(length=length, cells=cells), Bath("bath", T=T, **bath)
    )


def konishi(ratio=0.09, first=0.048, T=1.8, heat_flux=0.0):
    """Konishi's 100 mm duct, with an orifice that leaves `ratio` of its section open."""
    return cn.Network().chain(
        heater(heat_flux=heat_flux),
        duct("first", first),
        Orifice("orifice", length=0.004, width=0.04 * ratio, gap=0.01),
        duct("second", 0.096 - first),
        Bath("bath", T=T),
    )


def side_heated(gap, T=1.8):
    """Tatsumoto's duct, open at both ends, with a heater in the middle of one wall."""
    section, bath = {"width": 0.04, "gap": gap}, Bath("bath", T=T)
    return cn.Network().chain(
        bath,
        Mouth("left mouth", **section),
        Duct("left", length=0.045, **section),
        HeatedDuct("heater", length=0.01, **section),
        Duct("right", length=0.045, **section),
        Mouth("right mouth", **section),
        bath,
    )


def immersed(component, T=1.8, **bath):
    return cn.Network().chain(component, Bath("bath", T=T, **bath))


def time_to_lambda(volume):
    """How long a closed volume takes one watt."""
    return cn.lifetime(cn.Network().chain(HeatSource("source", power=1), volume)).value


class Strap(Component):
    """A link whose conductance is proportional to temperature."""

    port_a = HeatPort()
    port_b = HeatPort()
    slope = Parameter("W/K^2")

    def equations(self):
        a, b = self.port_a, self.port_b
        yield Eq(a.Q, self.slope / 2 * (a.T**2 - b.T**2))
        yield Eq(a.Q + b.Q, 0)


def strapped():
    """With a class that cannot be imported, as one from a notebook cannot."""

    class LocalStrap(Strap):
        slope = Parameter("W/K^2", positive=True)

    return cn.Network().chain(
        HeatSource("source", power=1), LocalStrap("strap", slope=0.1), FixedTemperature("sink", T=4)
    )


class Pellet(Component):
    """A mass behind a contact whose flow is stated implicitly, with no hint for the solvers."""

    port = HeatPort()
    capacity = Parameter("J/K")
    conductance = Parameter("W/K")
    T = Variable("K")

    def equations(self):
        yield Eq(self.capacity * der(self.T), self.port.Q)
        yield Eq(sympy.sinh(self.port.Q), self.conductance * (self.port.T - self.T))


class Chip(Component):
    """A heated solid that must stay below `T_max`."""

    port = HeatPort()
    heat_flux = cn.Load("W/m^2")
    area = Parameter("m^2", positive=True)
    capacity = Parameter("J/K", positive=True)
    T_max = Parameter("K", positive=True)

    def equations(self):
        yield Eq(self.capacity * der(self.port.T), self.port.Q + self.area * self.heat_flux)

    def margins(self):
        yield Margin(1 - self.port.T / self.T_max, "overheating")

    def energy_terms(self):
        return Energy(supplied=self.area * self.heat_flux, stored=self.capacity * self.port.T)


class Channel(cn.Subsystem):
    """Two ducts in a row."""

    port_a = cn.CoolantPort()
    port_b = cn.CoolantPort()
    length = Parameter("m", positive=True)

    def assemble(self, net):
        net.chain(self.port_a, duct("near", self.length / 4), duct("far", 3 * self.length / 4), self.port_b)


class TwinChannel(cn.Subsystem):
    """Two channels side by side."""

    port_a = cn.CoolantPort()
    port_b = cn.CoolantPort()
    length = Parameter("m", positive=True)

    def assemble(self, net):
        for name in ("upper", "lower"):
            net.chain(self.port_a, Channel(name, length=self.length), self.port_b)
