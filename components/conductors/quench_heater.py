"""A protection heater: a strip of metal behind its insulation."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language import Array, Load, Option, Parameter, StartTemperature, Step
from cryonet.materials import by_name
from cryonet.media import HeatPort, normal_material
from cryonet.network import Network, Subsystem

from ..electrical import Breaker, Capacitor, Resistor
from ..thermal import Bar, Contact


class Slice(NamedTuple):
    """A node in a layer: its `distance` from the node before, and the `thickness` whose heat it stores."""

    name: str
    material: Any
    distance: float
    thickness: float


def _slices(layer: str, material: Any, depths: Array) -> Iterator[Slice]:
    """A node at each depth but the first. Neighbours divide the material midway between them."""
    faces = np.concatenate([[0.0], (depths[1:-1] + depths[2:]) / 2, depths[-1:]])
    for i, (distance, thickness) in enumerate(zip(np.diff(depths), np.diff(faces), strict=True), start=1):
        yield Slice(f"{layer} {i}", material, float(distance), float(thickness))


def _slice_count(count: Any) -> int:
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise ParameterError(f"give a whole number from 1 on, not {count!r}.")
    return int(count)


def _material(default: str, description: str) -> Option:
    return Option(by_name(default), convert=normal_material, structural=False, description=description)


class QuenchHeater(Subsystem):
    """A strip that heats a conductor through its insulation. Its `wall` joins the conductor's.

    From the conductor outward lie the `wrap`, the `insulation`, the strip and its `backing`, all in perfect
    contact. Each layer is a few `Bar`s with `Contact`s between them, so that it delays and stores the heat.
    Give the strip's `power`, or the `capacitance` and `voltage` of a capacitor that discharges through it.

    Its results are the strip's temperature `T`, the heat `Q` into the conductor, and a capacitor's `current`.
    """

    wall = HeatPort(description="For the `wall` of a conductor.")
    back = HeatPort(description="The outer face, for a `Contact`. If it is not joined, it is adiabatic.")

    length = Parameter("m", positive=True, description="The length of conductor that the strip covers.")
    position = Parameter("m", 0.0, minimum=0, description="Where along the conductor the strip begins.")
    width = Parameter("m", positive=True, description="The width over which it lies on this conductor.")
    thickness = Parameter("m", 25e-6, positive=True, description="That of the strip.")
    material = _material("stainless steel", "That of the strip.")
    insulation_thickness = Parameter("m", positive=True, description="The heater's own insulation.")
    insulation = _material("polyimide", "Its material.")
    wrap_thickness = Parameter("m", None, positive=True, description="The conductor's insulation under that.")
    wrap = _material("G10", "Its material.")
    backing_thickness = Parameter("m", None, positive=True, description="What covers the strip's other face.")
    backing = _material("polyimide", "Its material.")

    power = Load("W", None, minimum=0, description="The heat in the strip: a signal or a Reading.")
    capacitance = Parameter("F", None, positive=True, description="A capacitor, in place of power.")
    voltage = Parameter("V", None, positive=True, description="The voltage to which it is charged.")
    series_resistance = Parameter("ohm", 0.0, minimum=0, description="The rest of the capacitor's circuit.")
    is_fired = Parameter(
        "", 1.0, description="The capacitor discharges while this is above 0.5: a signal or a Reading."
    )
    T_start = StartTemperature()
    slices = Option(6, convert=_slice_count, structural=False, description="The nodes through each layer.")

    def check_parameters(self) -> None:
        has_capacitor = self.capacitance is not None
        if has_capacitor != (self.voltage is not None) or has_capacitor == (self.power is not None):
            raise ParameterError(f"{self} needs power, or else capacitance and voltage.")
        if not has_capacitor and {"is_fired", "series_resistance"} & self.given_arguments().keys():
            raise ParameterError(f"{self} has no capacitor, so it takes no is_fired or series_resistance.")
        if has_capacitor and not self.material.is_conductor:
            raise ParameterError(f"{self}: its strip of {self.material.name} cannot carry current.")

    def assemble(self, net: Network) -> None:
        strip = self._bar("strip", self.material, self.thickness)
        if self.power is None:
            self._add_capacitor(net, strip)
        else:
            strip.heat_load = self.power * (1 / self.length)
        *inner, last = self._inner_slices()
        span = self.position, self.position + self.length
        contact = self._contact("contact", last.material, last.distance).replace(span_b=span)
        net.chain(self._stack(net, strip, inner).wall, contact, self.wall)
        net.connect(self._stack(net, strip, self._outer_slices()).wall, self.back)

    def result_paths(self) -> dict[str, str]:
        circuit = {"current": "switch.current"} if self.power is None else {}
        return {"T": "strip.T", "Q": "contact.Q"} | circuit

    def _inner_slices(self) -> list[Slice]:
        """They are thin at both faces. The last node is the conductor itself."""
        shares = (1 - np.cos(np.linspace(0, np.pi, self.slices + 1))) / 2
        slices = list(_slices("insulation", self.insulation, self.insulation_thickness * shares))
        if self.wrap_thickness is not None:
            slices += _slices("wrap", self.wrap, self.wrap_thickness * shares)
        return slices

    def _outer_slices(self) -> list[Slice]:
        """They are thin at the strip, since its heat seldom gets far."""
        if self.backing_thickness is None:
            return []
        shares = np.linspace(0, 1, self.slices + 1) ** 3
        return list(_slices("backing", self.backing, self.backing_thickness * shares))

    def _stack(self, net: Network, bar: Bar, slices: list[Slice]) -> Bar:
        """Lay these slices on a bar, and return the last."""
        for name, material, distance, thickness in slices:
            following = self._bar(name, material, thickness)
            net.chain(bar.wall, self._contact(f"to {name}", material, distance), following.wall)
            bar = following
        return bar

    def _bar(self, name: str, material: Any, thickness: float) -> Bar:
        shape = {"length": self.length, "area": self.width * thickness}
        return Bar(name, **shape, material=material, checks_mesh=False, T_start=self.T_start)

    def _contact(self, name: str, material: Any, distance: float) -> Contact:
        return Contact(name, perimeter=self.width, thickness=distance, material=material)

    def _add_capacitor(self, net: Network, strip: Bar) -> None:
        # Like a load, a number acts only once the run has begun.
        is_fired = Step(self.is_fired) if isinstance(self.is_fired, float) else self.is_fired
        capacitor = Capacitor("capacitor", capacitance=self.capacitance, v_start=self.voltage)
        switch = Breaker("switch", is_open=1 - is_fired, off_conductance=0)
        net.chain(capacitor.pin_a, switch, Resistor("leads", resistance=self.series_resistance), strip.pin_a)
        net.connect(strip.pin_b, capacitor.pin_b)
