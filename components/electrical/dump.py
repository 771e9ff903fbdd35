"""A magnet's protection."""

from cryonet.language import Parameter, Reading
from cryonet.media import Pin
from cryonet.network import Network, Subsystem

from ..control import Integrator, Trigger
from .passive import Inductor, Resistor
from .sources import PowerSupply
from .switches import Breaker


class DumpCircuit(Subsystem):
    """A magnet's supply, inductance, quench detector and dump resistor. Its conductor goes between the pins.

    The current is held until the voltage between the pins has passed `threshold`, and for `delay` after that.
    Then the supply goes off and a breaker puts the resistor in series: $L \\, dI/dt = -(R + R_{quench}) I$.

    Its results are `current`, `voltage` (across the resistor), `detection_time` (negative until then),
    `magnet_energy`, and the `dumped_energy` and `supplied_energy` so far.
    """

    pin_a = Pin(description="Where the current leaves for the conductor.")
    pin_b = Pin(description="Where it returns.")
    current = Parameter("A", positive=True, description="The magnet's current before the quench.")
    inductance = Parameter("H", positive=True, description="The whole magnet's inductance.")
    resistance = Parameter("ohm", minimum=0, description="The dump resistor.")
    threshold = Parameter("V", positive=True, description="The resistive voltage that counts as a quench.")
    delay = Parameter("s", 0.0, minimum=0, description="The time from detection to the breaker's opening.")

    def assemble(self, net: Network) -> None:
        tripped = Reading("trigger.output")
        supply = PowerSupply("supply", setpoint=self.current, is_on=1 - tripped)
        resistor, coil = (
            Resistor("resistor", resistance=self.resistance),
            Inductor("coil", inductance=self.inductance),
        )
        net.chain(self.pin_b, supply, resistor, coil, self.pin_a)
        net.chain(resistor.pin_a, Breaker("breaker", is_open=tripped, off_conductance=0), resistor.pin_b)
        resistive_voltage = Reading("coil.pin_b.v") - Reading("supply.pin_a.v")
        net.add(
            Trigger("trigger", input=resistive_voltage, threshold=self.threshold, delay=self.delay),
            Integrator("dumped", input=Reading("resistor.power")),
            Integrator("supplied", input=-Reading("supply.power")),
        )

    def result_paths(self) -> dict[str, str]:
        return {
            "current": "coil.current",
            "voltage": "resistor.voltage",
            "detection_time": "trigger.detection_time",
            "magnet_energy": "coil.energy",
            "dumped_energy": "dumped.output",
            "supplied_energy": "supplied.output",
        }
