"""The stability studies on a tape, behind a heater, with transient cooling, and on a user's own parts."""

import math
import re
from dataclasses import replace

import pytest
from conductors import (
    AREA,
    CAPACITY,
    T_BATH,
    alone,
    ideal,
    in_bath,
    rebco_tape,
)
from expected import FAST_OUTCOME, expects
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, Conductor
from cryonet.materials import Material
from cryonet.media import ConductorAssembly, CoolantPort, QuenchFigure
from cryonet.studies.quench import stability

pytestmark = expects(FAST_OUTCOME, "it quenches by itself")


def test_a_steep_power_law_has_the_quench_energy_of_linear_sharing():
    linear = cn.minimum_quench_energy(ideal(0.6)).value
    assert cn.minimum_quench_energy(ideal(0.6, n_value=1000)).value == approx(linear, rel=0.04)
    assert cn.minimum_quench_energy(ideal(0.6, n_value=20)).value > 1.1 * linear


@pytest.mark.parametrize(("current", "later"), [(200, 10), (430, 3)])
def test_long_runs_bear_out_the_bracket_of_a_dry_tape(current, later):
    net = alone(rebco_tape(current=current))
    found = cn.minimum_quench_energy(net, duration=1e-3)

    def hottest_later(energy):
        pulsed = net.with_parameters(
            {"tape.disturbance": cn.Pulse(energy / 1e-3, duration=1e-3), "tape.resolved_length": 0.1}
        )
        try:
            return cn.simulate(pulsed, later, rtol=1e-5)["tape.T"][-1].max()
        except cn.LimitError:
            return math.inf

    assert hottest_later(0.99 * found.bracket[0]) < cn.temperature_margin(net).T_sharing
    assert hottest_later(1.01 * found.bracket[1]) > 300


def test_a_dry_tape_that_heats_itself_warns_how_long_it_lasts():
    net = alone(rebco_tape(current=430))
    for study in (cn.minimum_quench_energy, cn.temperature_margin):
        with pytest.warns(cn.ValidityWarning, match="quenches by itself") as caught:
            study(net)
    stated = float(re.search(r"about (\S+) s", str(caught[0].message))[1])
    assert stated / 4 < cn.simulate(net, stated, stop_at_limit=True).limit_time < stated
    assert cn.minimum_quench_energy(alone(rebco_tape(current=300))).notes == []


def test_a_tape_s_velocity_has_converged():
    coarse, fine = (cn.propagation_velocity(alone(rebco_tape()), resolution=r) for r in (1, 2))
    assert coarse.value == approx(fine.value, rel=0.02) and 0.05 < fine.value < 1
    assert fine.history["tape.T"].max() < 310


def test_a_heater_divides_its_heat_between_glue_and_cover():
    """In a steady state, and with no cover, all of it crosses the glue."""
    glue = Material("glue", 1000, 2.0, 0.05)
    heater = {"heater_width": 1e-3, "glue_thickness": 5e-5, "glue": glue, "disturbance_length": 0.01}
    state = cn.steady(ideal(0.1, disturbance=0.01, **heater))
    assert state["wire.T_beside"].max() - state["wire.glue_T_metal"] == approx(0.01 / 1e-5 * 5e-5 / 0.05)

    pulse = cn.Pulse(1.0, duration=1e-4)
    run = cn.simulate(ideal(0.1, disturbance=pulse, wetted_fraction=0, length=0.01, **heater), 0.01)
    assert run["wire.T"][-1] - T_BATH == approx(1e-4 / (CAPACITY * AREA * 0.01 + 2000 * 5e-10), rel=1e-4)


def test_glue_delays_a_quench_and_raises_its_energy():
    bare = ideal(0.7)
    glued = ideal(0.7, heater_width=1e-3, glue_thickness=2e-4, glue=Material("glue", 1000, 20.0, 0.05))
    found = cn.minimum_quench_energy(glued, tolerance=0.05)
    assert found.value > 2 * cn.minimum_quench_energy(bare, tolerance=0.05).value
    for energy, is_normal in zip(found.bracket, (False, True), strict=True):
        pulse = cn.Pulse(energy * (1.01 if is_normal else 0.99) / 1e-5, duration=1e-5)
        run = cn.simulate(
            glued.with_parameters({"wire.disturbance": pulse, "wire.resolved_length": 0.1}), 0.04, rtol=1e-4
        )
        assert (run["wire.T"][-1].max() > 9.2) == is_normal


def test_transient_cooling_shows_the_default_beside_it():
    """The wire of the manual, for which a separate explicit solver gives 73.4 and 136 uJ."""
    wire = Conductor(
        "wire", length=0.3, diameter=1e-3, copper_ratio=1.7, field=5, current=400, transient_cooling=True
    )
    found = cn.minimum_quench_energy(in_bath(wire, T=4.2))
    assert (found.steady_cooling_value, found.value) == approx((73.4e-6, 136e-6), rel=0.06)
    assert "default" in str(found)


class Jacketed(ConductorAssembly):
    port = CoolantPort()
    current = cn.Parameter("A")

    def assemble(self, net):
        net.connect(ideal(0.5, current=self.current)["wire"].port, self.port)

    def quench_figures(self, read, t):
        yield QuenchFigure("peak_temperature", read("wire.T").max(), "K")


def test_an_assembly_is_studied_as_its_conductor():
    net = cn.Network().chain(Jacketed("cable", current=50), Bath("bath", T=T_BATH))
    found = cn.minimum_quench_energy(net, of="cable")
    assert found.conductor == "cable" and found.value == approx(
        cn.minimum_quench_energy(ideal(0.5)).value, rel=0.02
    )
    assert found.peak_temperature == found.recovery["cable.wire.T"].max() and "peak temperature" in str(found)
    assert cn.size(net, "cable.current", 2.0, cn.temperature_margin).value == approx(60, rel=1e-3)


def test_the_lowest_of_several_margins_is_found(monkeypatch):
    """The verdicts are those of a conductor that a window of smaller pulses quenches too."""
    net = cn.Network().chain(Jacketed("cable", current=50), Bath("bath", T=T_BATH))
    upper = cn.minimum_quench_energy(net, tolerance=0.1).value

    class Windowed(stability.Verdict):
        @property
        def quenches(self):
            energy = 1e-5 * self.trial.probe.conductor.disturbance.value
            return super().quenches or 0.4 * upper < energy < 0.57 * upper

    monkeypatch.setattr(stability, "Verdict", Windowed)
    monkeypatch.setattr(
        Jacketed, "adjusted_scales", lambda _, scales: replace(scales, has_several_margins=True)
    )
    with pytest.warns(cn.ValidityWarning, match="several stability margins"):
        found = cn.minimum_quench_energy(net, tolerance=0.1)
    assert found.bracket[0] <= 0.4 * upper <= found.bracket[1]
