import pytest

import cryonet as cn
from cryonet.fluids import Cryogen, HeliumII, saturation_temperature


def test_a_claudet_bath_fills_as_it_cools_and_is_relieved_at_the_set_pressure(run_example):
    run = run_example("claudet_bath")
    cold = run["bath.T"].argmin()
    assert run["bath.T"][cold] == pytest.approx(1.79 + 2 / 200, abs=2e-3)
    assert run["bath.charge"][cold] == pytest.approx(0.3 * HeliumII(1.2e5).density(1.8), rel=1e-3)
    assert run["bath.p"].max() == pytest.approx(17e5, rel=0.02)
    assert run.energy.error < 1e-4


def test_a_2_kelvin_circuit_boils_off_its_load_at_the_pressure_of_its_line(run_example):
    with pytest.warns(cn.ValidityWarning, match="so this state holds only"):
        states = run_example("two_kelvin_circuit")
    for load, state in states.items():
        s, fed = Cryogen("Helium").saturation(state["separator.p"]), state["valve.m_flow"]
        flash = fed * (state["valve.port_b.h"] - s.h_l)
        assert state["pumps.port.m_flow"] == pytest.approx((load + flash) / s.h_fg, rel=1e-3)
        assert state["separator.T"] == pytest.approx(saturation_temperature(s.p), abs=1e-4)
    assert states[20]["separator.T"] < states[50]["separator.T"]
