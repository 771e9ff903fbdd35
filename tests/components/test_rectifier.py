"""A three-phase rectifier that charges a battery: its sources exchange far more energy than their net sum."""

import numpy as np
import pytest

import cryonet as cn
from cryonet.components import Diode, Ground, Inductor, Resistor, VoltageSource


class Unaccounted(Resistor):
    def energy_terms(self):
        return cn.Energy()


def charger(unaccounted_resistance):
    t, ground = np.linspace(0, 0.02, 25), Ground("ground")
    coil, battery = Inductor("coil", inductance=0.1, i_start=100), VoltageSource("battery", voltage=530)
    net = cn.Network().chain(coil, Unaccounted("loss", resistance=unaccounted_resistance), battery)
    for k in range(3):
        phase = VoltageSource(f"phase{k}", voltage=cn.Table(t, 325 * np.sin(2 * np.pi * (50 * t - k / 3))))
        upper, lower = Diode(f"upper{k}"), Diode(f"lower{k}")
        net.connect(ground.pin, phase.pin_a).connect(phase.pin_b, upper.pin_a, lower.pin_b)
        net.connect(upper.pin_b, coil.pin_a).connect(lower.pin_a, battery.pin_b)
    return net


def test_the_energy_error_is_judged_against_the_throughput():
    run = cn.simulate(charger(0.004), 0.02)  # 0.8 J are lost of the 1,060 J that the battery takes.
    assert abs(run.energy.supplied) < 50 and run.energy.error == pytest.approx(0.8 / 1060, rel=0.25)
    with pytest.warns(cn.ValidityWarning, match="energy balance is off"):
        cn.simulate(charger(0.1), 0.02)
