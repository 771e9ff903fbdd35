import numpy as np
import pytest
from circuits import duct, heater
from fmpy import read_model_description, simulate_fmu
from fmpy.validation import validate_fmu
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, FixedTemperature, HeatSource, ThermalConductor, ThermalMass


def stage(power=1.0, strap=None):
    source, strap = HeatSource("heater", power=power), strap or ThermalConductor("strap", conductance=0.5)
    net = cn.Network().chain(source, strap, FixedTemperature("sink", T=4.0))
    return net.connect(source, ThermalMass("stage", capacity=2.0))


@pytest.fixture(scope="module")
def stage_fmu(tmp_path_factory):
    path = tmp_path_factory.mktemp("fmu") / "1st stage.fmu"
    return cn.export_fmu(stage(), path, inputs=["heater.power"], outputs=["stage.port.T", "sink.port.Q"])


def test_it_is_valid_and_has_units(stage_fmu):
    assert validate_fmu(str(stage_fmu)) == []
    description = read_model_description(stage_fmu)
    units = {variable.name: variable.unit for variable in description.modelVariables}
    assert units == {"time": "s", "heater.power": "W", "stage.port.T": "K", "sink.port.Q": "W"}
    watt = next(unit.baseUnit for unit in description.unitDefinitions if unit.name == "W")
    assert (watt.kg, watt.m, watt.s) == (1, 2, -3)


def test_its_result_is_that_of_simulate(stage_fmu):
    power = np.array([(0, 1), (4, 1), (4, 3), (8, 3)], dtype=[("time", float), ("heater.power", float)])
    found = simulate_fmu(stage_fmu, stop_time=8, output_interval=0.5, input=power)
    run = cn.simulate(stage(1 + cn.Step(2, start=4)), 8, t_eval=np.unique(found["time"]))
    assert found["stage.port.T"] == approx(np.interp(found["time"], run.t, run["stage.port.T"]), rel=2e-5)


def test_two_exports_run_in_one_process(stage_fmu, tmp_path):
    net = cn.Network().chain(heater(heat_flux=5e3), duct("a duct"), Bath("bath", T=1.8))
    other = cn.export_fmu(net, tmp_path / stage_fmu.name, "heater.heat_flux", "max a duct.T", start="steady")
    assert validate_fmu(str(other)) == []
    lower = cn.steady(net.with_parameters({"heater.heat_flux": 4e3}))["a duct.T"].max()
    for _ in range(2):
        found = simulate_fmu(other, stop_time=1, output_interval=0.5, start_values={"heater.heat_flux": 4e3})
        assert found["max a duct.T"] == approx(lower, rel=1e-5)
        found = simulate_fmu(stage_fmu, start_time=10, stop_time=14, output_interval=2)
        assert found["stage.port.T"][-1] == approx(6 - 2 / np.e, rel=1e-5)


def test_a_component_of_ones_own_travels_with_it(tmp_path):
    class Link(cn.Component):
        port_a, port_b = cn.HeatPort(), cn.HeatPort()

        def equations(self):
            yield cn.Eq(self.port_a.Q, 0.25 * (self.port_a.T - self.port_b.T))
            yield cn.Eq(self.port_a.Q, -self.port_b.Q)

    net = stage(strap=Link("link"))
    path = cn.export_fmu(net, tmp_path / "own.fmu", outputs="stage.port.T", start="steady")
    assert simulate_fmu(path, stop_time=1, output_interval=1)["stage.port.T"] == approx(8)


def test_a_refused_input_reaches_the_hosts_log(tmp_path):
    path, log = cn.export_fmu(stage(), tmp_path / "stage.fmu", "sink.T", "stage.port.T"), []
    T = np.array([(0, 4), (1, 4), (1, -4), (3, -4)], dtype=[("time", float), ("sink.T", float)])
    with pytest.raises(Exception, match="fmi3"):
        simulate_fmu(path, stop_time=3, output_interval=1, input=T, logger=lambda *m: log.append(m[-1]))
    assert b"must be positive" in b"".join(log)


@pytest.mark.parametrize(
    ("name", "inputs", "outputs", "error", "message"),
    [
        ("a.fmu", "heater.powr", "stage.port.T", cn.UnknownNameError, "Did you mean 'heater.power'"),
        ("a.fmu", (), "stag.port.T", cn.UnknownNameError, "Did you mean 'stage.port.T'"),
        ("a.fmu", "stage.capacity", "stage.port.T", cn.ParameterError, "takes no signal"),
        ("a.fmu", "heater.power", "heater.power", cn.ParameterError, "named twice"),
        ("a.fmu", "heater.power", (), cn.ParameterError, "needs an output"),
        ("a.json", (), "stage.port.T", cn.ParameterError, "ends in .fmu"),
        ("missing/a.fmu", (), "stage.port.T", cn.FileError, "cannot be written"),
    ],
)
def test_messages(tmp_path, name, inputs, outputs, error, message):
    with pytest.raises(error, match=message):
        cn.export_fmu(stage(), tmp_path / name, inputs, outputs)
    assert not list(tmp_path.iterdir())
