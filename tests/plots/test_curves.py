import io
import math

import numpy as np
import pandas as pd
import pytest
from circuits import konishi, plain
from matplotlib.figure import Figure

import cryonet as cn
from cryonet import plots
from cryonet.components import (
    Bath,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Inlet,
    Outlet,
    ThermalConductor,
    ThermalMass,
    UpflowChannel,
)
from cryonet.fluids import HeliumII


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.savefig(io.BytesIO())


@pytest.fixture(scope="module")
def life():
    return cn.lifetime(konishi(), 3e4)


def test_a_steady_duct_shows_its_true_curve(ax):
    assert plots.plot_profile(cn.critical_heat_flux(plain()), "heater", "bath", ax=ax) is ax
    x, T = ax.lines[0].get_data()
    helium = HeliumII()
    assert len(x) > 100
    assert helium.conduction_to_lambda(T) / helium.conduction_to_lambda(1.8) == pytest.approx(
        x / 0.1, abs=1e-5
    )


def test_a_profile_runs_either_way_and_fills_the_gaps_in_a_list(ax, life):
    plots.plot_profile(life, "heater", "bath", t=0.1, ax=ax)
    plots.plot_profile(life, ["bath", "orifice", "heater"], t=0.1, ax=ax)
    (x, T), (back, T_back) = (line.get_data() for line in ax.lines)
    assert 0.1 - back[::-1] == pytest.approx(x)
    assert T_back[::-1] == pytest.approx(T)
    assert (np.diff(T) < 1e-9).all()
    assert T[0] == pytest.approx(np.interp(0.1, life.history.t, life.history["heater.T_coolant"]))


def test_a_profile_of_lumped_parts_counts_them(ax):
    net = cn.Network().chain(
        HeatSource("source", power=2), ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4)
    )
    plots.plot_profile(cn.steady(net), "link", ax=ax)
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[0, 6], [1, 4]]))


def test_a_channel_shows_its_fluid_and_its_wall(ax):
    net = cn.Network().chain(
        Inlet("inlet", velocity=5, subcooling=5),
        UpflowChannel("channel", diameter=0.008, length=0.2, wire_diameter=7e-4, heat_flux=1e5),
        Outlet("outlet", p=7e5),
    )
    state = cn.steady(net)
    plots.plot_profile(state, "inlet", "outlet", ax=ax)
    plots.plot_profile(state, "inlet", "outlet", wall=True, ax=ax)
    assert ax.lines[0].get_xdata()[[0, -1]] == pytest.approx([0, 0.2])
    assert ax.lines[1].get_ydata() == pytest.approx(state["channel.T_wall"])


def test_histories_put_a_second_unit_on_the_right(ax, life):
    run = life.history
    assert run.plot("first.T", "orifice.port_a.Q", ax=ax) is ax
    assert ax.lines[0].get_ydata() == pytest.approx(run["first.port_a.T"])
    assert ax.lines[1].get_xdata()[0] == life.value
    assert ax.figure.axes[1].lines[0].get_ydata() == pytest.approx(run["orifice.port_a.Q"])
    assert ax.figure.axes[1].get_ylabel() == "W"


def test_histories_default_to_temperatures(ax, life):
    plots.plot_history(life, ax=ax)
    assert "heater.T_coolant" in [line.get_label() for line in ax.lines]


def test_a_temperature_map(ax, life):
    plots.plot_temperature_map(life, "first", ax=ax)
    assert ax.collections[0].get_clim() == pytest.approx((1.8, 2.168), abs=1e-3)
    assert (*ax.get_xlim(), *ax.get_ylim()) == pytest.approx((0, 0.048, 0, life.value))


def test_lifetime_against_flux(ax):
    plots.plot_lifetime(plain(), [1e5, 1e4, 5e4], ax=ax)
    computed, infinite, chf, correlation = ax.lines
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert computed.get_ydata() == pytest.approx([0.1886, 0.0116], rel=0.03)
    assert list(infinite.get_xdata()) == [1e4]
    assert chf.get_xdata()[0] == pytest.approx(16150 / 0.1 ** (1 / 3), rel=1e-3)
    assert correlation.get_ydata()[1] == pytest.approx(0.1120, rel=0.01)


def test_lifetimes_that_are_all_off_the_scale(ax):
    pool = cn.Network().chain(HeatedSurface("plate", length=0.1, width=0.1), Bath("bath"))
    plots.plot_lifetime(pool, [1e3, 1e4], ax=ax)
    assert {"infinite", "0 s"} <= {line.get_label() for line in ax.lines}


def test_a_comparison_says_what_has_no_bar(ax):
    table = pd.DataFrame({"lifetime": [0.05, math.inf, math.nan]}, index=["a", "b", "c"])
    plots.plot_comparison(table, "lifetime", ax=ax)
    assert [text.get_text() for text in ax.texts] == ["50 ms", "infinite", "none"]
    with pytest.raises(cn.UnknownNameError, match="Did you mean 'lifetime'"):
        plots.plot_comparison(table, "lifetme")


def test_mistakes_are_refused(life):
    apart = plain().add(Bath("other", T=1.9))
    with pytest.raises(cn.ModelError, match="No path"):
        plots.plot_profile(cn.steady(apart), "heater", "other")
    with pytest.raises(cn.ParameterError, match="t must be from"):
        plots.plot_profile(life, "first", t=9)
    with pytest.raises(cn.ParameterError, match="needs a run"):
        plots.plot_history(cn.steady(apart))
    with pytest.raises(cn.ParameterError, match="no temperature along"):
        plots.plot_temperature_map(life, "bath")
    with pytest.raises(cn.UnknownNameError, match="Did you mean 'first'"):
        plots.plot_temperature_map(life, "frist")


def test_a_short_part_that_drops_the_temperature_is_named(ax):
    net = konishi().with_parameters({"second.length": 2.0})
    plots.plot_profile(cn.critical_heat_flux(net), "heater", "bath", ax=ax)
    assert {"orifice", "second"} <= {text.get_text() for text in ax.texts}


def test_a_long_run_reads_in_hours(ax):
    net = cn.Network().chain(HeatSource("source", power=1), ThermalMass("mass", capacity=1e4, T_start=4))
    cn.simulate(net, t_end=55 * 3600).plot(ax=ax)
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == "time, h"
    assert {tick.get_text(): tick.get_position()[0] for tick in ax.get_xticklabels()}["50"] == 50 * 3600
    ax.set_xscale("log")
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == "time, s"


def test_a_map_of_a_long_run_is_thinned_and_keeps_its_peak():
    run = cn.simulate(plain(heat_flux=cn.Pulse(2e4, duration=0.1)), 1, t_eval=np.linspace(0, 1, 1001))
    (mesh,) = cn.plots.plot_temperature_map(run, "duct", ax=Figure().subplots()).collections
    assert len(mesh.get_array()) < 500 and mesh.get_array().max() == run["duct.T"].max()
