"""A run moves to new meshes as it goes, loses nothing by that, and reads as one."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.special import erfc

import cryonet as cn
from cryonet import Eq, der
from cryonet.components import (
    Bar,
    CableInConduit,
    Conductor,
    DumpCircuit,
    FixedTemperature,
    HeatSource,
    Inlet,
    Outlet,
)
from cryonet.language import Setting
from cryonet.materials import Copper, Material, NbTi
from cryonet.mesh import CellSize, Stretch
from cryonet.results import State

STRAND = {"diameter": 1e-3, "copper_ratio": 1.5, "field": 5, "wetted_fraction": 0, "T_start": 4.2}
PLAIN = Material("plain", density=1000, specific_heat=1000, conductivity=10)


def strand(length, **more):
    return Conductor("wire", length=length, disturbance=cn.Pulse(10, duration=1e-3), **STRAND | more)


def quenched(t_end, **options):
    return cn.simulate(cn.Network(strand(0.4, current=350)), t_end, rtol=1e-4, **options)


@pytest.fixture(scope="module")
def run():
    return quenched(6e-3)


def normal_length(x, T):
    return np.ptp(x[T > 6.5])


def test_the_fine_cells_travel_with_the_fronts():
    run = cn.simulate(cn.Network(strand(1.0, current=350)), 0.02, rtol=1e-3, t_eval=[0.02])
    last = run.state_at()
    x, widths = last["wire.x"], last["wire.dx"]
    at_front = widths[np.flatnonzero(last["wire.T"] > 6.5)[-1]]
    behind = widths[np.searchsorted(x, 0.5 + normal_length(x, last["wire.T"]) / 4)]
    assert run.statistics.meshes > 2 and behind > 4 * at_front and x.size < run["wire.x"].shape[1]


def test_a_run_on_several_meshes_agrees_with_one_on_even_fine_cells(run):
    even = cn.simulate(cn.Network(strand(0.4, current=350, cells=800)), 6e-3, rtol=1e-4, t_eval=[6e-3])
    assert run["wire.voltage"][-1] == approx(even["wire.voltage"][-1], rel=0.01)
    assert run["wire.T"][-1] == approx(
        np.interp(run["wire.x"][0], even["wire.x"][0], even["wire.T"][-1]), abs=1
    )
    assert run.peak("wire.T").max() == approx(even["wire.T"].max(), rel=2e-3)
    assert run.energy.error < 1e-7 and run.limit_time == approx(even.limit_time, rel=0.05)


def test_all_results_are_on_one_mesh(run):
    x = run["wire.x"]
    assert (np.diff(run.t) > 0).all() and (x == x[0]).all()
    assert run["wire.T"].shape == run["wire.H"].shape == x.shape == (run.t.size, run["wire.cells"][0] + 1)
    assert run["wire.Q"].shape == (run.t.size, x.shape[1] + 1)
    assert run["wire.joule_heat"].sum(axis=1) == approx(350 * run["wire.voltage"], rel=1e-9)
    assert run["wire.energy"][-1].sum() == approx(run.energy.stored, rel=1e-9)
    assert run["wire.T"][-1].max() == run.state_at()["wire.T"].max()
    assert run.margins == {"wire": approx(run["wire.margin"].min())}


def test_it_reports_at_the_times_that_were_asked_for(run):
    times = np.linspace(0, 6e-3, 4)
    sparse = quenched(6e-3, t_eval=times)
    assert np.array_equal(sparse.t, times)
    assert sparse["wire.voltage"] == approx(np.interp(times, run.t, run["wire.voltage"]), rel=5e-3)
    assert sparse.peak("wire.T").max() == approx(run.peak("wire.T").max(), rel=1e-4)


def test_it_can_be_continued_from_any_time(run):
    later = quenched(6e-3, start=run.state_at(4e-3))
    assert later["wire.voltage"][-1] == approx(run["wire.voltage"][-1], rel=5e-3)


def test_it_can_be_pickled_and_drawn(run):
    twin = pickle.loads(pickle.dumps(run))
    assert np.array_equal(twin["wire.T"], run["wire.T"]) and twin.energy == run.energy
    (drawn,) = cn.plots.plot_temperature_map(twin, "wire", ax=Figure().subplots()).collections
    assert drawn.get_array().max() == run["wire.T"].max()


def test_a_long_strand_in_a_dump_circuit_needs_few_cells_at_a_time():
    dump = DumpCircuit("dump", current=350, inductance=0.4, resistance=1, threshold=0.05, delay=0.01)
    wire = strand(2, rrr=100)
    run = cn.simulate(
        cn.Network().connect(dump.pin_a, wire.pin_a).connect(wire.pin_b, dump.pin_b), 2.5, start="steady"
    )
    assert max(run.state_at(t)["wire.x"].size for t in (0.01, 0.04, 2.5)) < 400
    assert run.energy.error < 1e-5 and run["wire.T"][-1].min() > 20
    # The hot spot is nearly adiabatic, so the integral of I^2 gives it.
    T, copper = np.linspace(4.2, run.peak("wire.T").max(), 2000), Copper(rrr=100)
    capacity = 0.6 * copper.heat_capacity(T, warn=False) + 0.4 * NbTi().heat_capacity(T, 5, warn=False)
    adiabatic = 0.6 * (math.pi / 4e6) ** 2 * np.trapezoid(capacity / copper.resistivity(T, 5, warn=False), T)
    assert run["wire.current_integral"][-1] == approx(adiabatic, rel=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_a_cable_keeps_its_helium_and_its_energy_from_mesh_to_mesh():
    sizes = {"strand_area": 6e-5, "strand_diameter": 6e-4, "void_fraction": 0.37, "jacket_area": 5e-5}
    pulse = {"disturbance": cn.Pulse(2e3, duration=5e-3), "disturbance_length": 0.05}
    cable = CableInConduit("cable", length=20, copper_ratio=2.5, current=14e3, field=5, **sizes, **pulse)
    net = cn.Network().chain(Inlet("inlet", fluid="helium", p=5e5, T=4.5), cable, Outlet("outlet", p=4.9e5))
    legs = cn.simulate(net, 0.25, start="steady", resolution=0.3)._legs
    assert len(legs) > 1
    for before, after in pairwise(legs):
        states = [
            State(leg.system, leg.vector_of(end), end.conditions)
            for leg, end in ((before, before.last), (after, after.first))
        ]
        assert states[1]["cable.helium.charge"] == approx(states[0]["cable.helium.charge"], rel=1e-12)
        stored = [state._system.stored_energy(state._vector).sum() for state in states]
        assert stored[1] == approx(stored[0], rel=1e-11)


def test_a_bar_refines_for_a_late_pulse_and_keeps_its_nonlinear_heat():
    bar = Bar("bar", length=1, area=1e-4, material="steel", T_start=4)
    net = cn.Network().chain(HeatSource("heater", power=cn.Step(0.01) + cn.Step(1, start=1)), bar)
    run, fine = cn.simulate(net, 1.01), cn.simulate(net, 1.01, resolution=3)
    assert run.energy.error < 1e-4 and run.energy.stored == approx(0.0201, rel=1e-4)
    assert run["bar.T"][-1, 0] == approx(fine["bar.T"][-1, 0], rel=5e-3)


@pytest.mark.parametrize("lasting", [1e-2, 1])
def test_a_bar_resolves_a_late_step_in_temperature(lasting):
    sink = FixedTemperature("sink", T=cn.Step(4, start=1, initial=300))
    run = cn.simulate(
        cn.Network().chain(sink, Bar("bar", length=10, area=1e-4, material=PLAIN, T_start=300)), 1 + lasting
    )
    assert run["sink.port.Q"][-1] == approx(296e-4 * math.sqrt(1e7 / (math.pi * lasting)), rel=0.01)
    assert run.energy.error < 1e-4


def test_a_held_end_keeps_its_temperature_through_a_change_of_mesh(monkeypatch):
    monkeypatch.setattr("cryonet.studies.basic.adaptive.MOST_MESHES", 1)  # So the first mesh is run on.
    bar = Bar("bar", length=1, area=1e-4, material=PLAIN, T_start=300)
    run = cn.simulate(cn.Network().chain(FixedTemperature("sink", T=4), bar), 0.1)
    assert run.statistics.meshes > 1 and (run["bar.T"][:, 0] == 4).all() and run.energy.error < 1e-6


class Rod(cn.Component):
    """Heat enters at one end, and diffuses with a diffusivity of 1."""

    cells = cn.Dimension()
    grid = cn.Grid(cells)
    wall = cn.HeatPort(grid)
    Q = cn.Variable("W", grid.faces)
    reach = Setting("m")

    def describe_port(self, port, site):
        reach = site.mesh_feedback.get("reach", 1e-2)
        return cn.PortRecord(mesh=cn.Mesh.fitted(CellSize.of(100, [Stretch(0, reach, reach / 40)])))

    def setup(self, site):
        return self.grid.settings(site.shared_mesh()) | {"reach": site.mesh_feedback.get("reach", 1e-2)}

    def equations(self):
        yield from (Eq(self.Q[0], 1), Eq(self.Q[-1], 0))
        yield Eq(self.Q[1:-1], -self.grid.gradient(self.wall.T))
        yield Eq(self.node_length * der(self.wall.T), self.grid.drop(self.Q) + self.wall.Q)

    def energy_terms(self):
        return cn.Energy(supplied=1, stored=self.node_length * self.wall.T)

    def solver_hints(self):
        yield cn.Hint(self.wall.T, start=1)

    @cn.error_indicator
    def heat_beyond_fine_cells(self):
        return 3 * (self.wall.T[0] - 1) / self.reach

    def adapt_mesh(self, solution, site):
        return {"reach": 10 * (solution["wall.T"][0] - 1)}


def test_a_users_component_coarsens_its_mesh_as_it_goes():
    run = cn.simulate(cn.Network(Rod("rod")), 1)
    x = run["rod.x"][0]
    exact = 2 / math.sqrt(math.pi) * np.exp(-(x**2) / 4) - x * erfc(x / 2)
    assert run["rod.wall.T"][-1] - 1 == approx(exact, abs=3e-3)
    assert run.state_at()["rod.dx"][0] > 50 * x[1] and run.energy.error < 1e-9
    assert "rod.heat_beyond_fine_cells" not in list(run)
