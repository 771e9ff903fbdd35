import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import cryonet as cn
from cryonet import plots
from cryonet.components import Bath, Conductor
from cryonet.studies.quench.stability import minimum_quench_energy

pytestmark = pytest.mark.filterwarnings("ignore:.*decided in a millisecond")
ROUGH = {"length": 0.005, "tolerance": 0.2}


@pytest.fixture(scope="module")
def net():
    wire = Conductor("wire", length=0.2, diameter=8e-4, copper_ratio=1.8, rrr=100, field=5, current=300)
    return cn.Network().connect(wire.port, Bath("bath"))


@pytest.fixture(scope="module")
def energy(net):
    return minimum_quench_energy(net, **ROUGH)


def test_quench_energy_falls_with_current(net, energy):
    ax = plots.plot_quench_energy(net, [380, 300], ax=Figure().subplots(), **ROUGH)
    currents, energies = ax.lines[0].get_data()
    assert list(currents) == [300, 380]
    assert energies[0] == energy.value > energies[1]


def test_a_layout_without_a_heater_is_compared_on_quench_energy(net, energy):
    ax = Figure().subplots()
    table = cn.compare({"wire": net}, quench_energy=ROUGH, ax=ax)
    assert np.isnan(table.loc["wire", "critical_heat_flux"])
    assert table.loc["wire", "quench_energy"] == ax.patches[0].get_width() == energy.value


def test_a_conductor_is_drawn_along_its_length(net, energy):
    figure = Figure()
    over_time, along, schematic = figure.subplots(3)
    plots.plot_temperature_map(energy, "wire", ax=over_time)
    plots.plot_profile(energy, "wire", ax=along)
    plots.plot_network(net, energy, ax=schematic)
    figure.savefig(io.BytesIO())
    assert over_time.get_xlim() == pytest.approx((0, 0.2))
    x, T = along.lines[0].get_data()
    assert x[np.argmax(T)] == pytest.approx(0.1, abs=0.005)


def test_a_current_is_sized_for_a_quench_energy(net, energy):
    sized = cn.size(net, "wire.current", energy.value / 2, minimum_quench_energy, **ROUGH)
    assert sized.result.bracket[0] <= energy.value / 2 <= sized.result.bracket[1]
    assert sized.value > 300
