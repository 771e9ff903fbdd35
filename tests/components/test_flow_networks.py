"""Inlets, outlets, pipes, restrictions and heated channels, against hand calculations and conservation."""

import math

import numpy as np
import pytest
from channels import MATSUMOTO, channel, line, parallel
from pytest import approx
from scipy.constants import g
from scipy.optimize import brentq, minimize_scalar

import cryonet as cn
from cryonet.components import Bath, Inlet, Outlet, Pipe, Restriction, UpflowChannel
from cryonet.correlations.flow_boiling import dnb_heat_flux
from cryonet.correlations.pool_boiling import film_coefficient, nucleate_coefficient
from cryonet.fluids.cryogen import Cryogen, coolprop

# These flows are slow, or run downward.
out_of_range = pytest.mark.filterwarnings(
    "ignore:.*(for Matsumoto's DNB correlation|for Dittus-Boelter|its flow runs downward)"
)
HYDROGEN, DNB = Cryogen("ParaHydrogen"), "departure from nucleate boiling"
BOILING = HYDROGEN.saturation(7e5)
WIRE_AREA, SECTION = math.pi * 0.0007 * 0.2, math.pi / 4 * (0.008**2 - 0.0007**2)


def props(output, *state, fluid="ParaHydrogen"):
    return coolprop().PropsSI(output, *state, fluid)


def pipe(name="pipe", **options):
    return Pipe(name, **({"length": 2.0, "diameter": 0.01} | options))


def driven(*parts, **inlet):
    """As `line`, but `p` is the inlet's."""
    return cn.Network().chain(Inlet("inlet", **inlet), *parts, Outlet("outlet", p=7e5))


def drop(state):
    return state["inlet.port.p"] - state["outlet.port.p"]


def colebrook(Re, roughness):
    return brentq(lambda f: f**-0.5 + 2 * math.log10(roughness / 3.7 + 2.51 / (Re * f**0.5)), 1e-3, 0.1)


@pytest.mark.parametrize(("inclination", "roughness"), [(0, 0), (30, 1e-5), (-90, 0)])
def test_a_turbulent_pressure_drop_is_colebrooks_and_the_head(inclination, roughness):
    state = cn.steady(line(pipe(inclination=inclination, roughness=roughness), velocity=3, T=22))
    rho, mu = (props(name, "P", 7e5, "T", 22) for name in "DV")
    friction = colebrook(rho * 3 * 0.01 / mu, roughness / 0.01) * 200 * rho * 3**2 / 2
    assert drop(state) - rho * g * 2 * math.sin(math.radians(inclination)) == approx(friction, rel=0.01)
    assert state["outlet.port.m_flow"] == approx(rho * 3 * math.pi / 4 * 0.01**2, rel=1e-3)


def test_a_laminar_pressure_drop_is_poiseuilles():
    state = cn.steady(line(pipe(diameter=0.001), velocity=0.05, T=22))
    assert drop(state) == approx(32 * props("V", "P", 7e5, "T", 22) * 0.05 * 2 / 0.001**2, rel=1e-3)


@pytest.mark.parametrize("flow", [0.004, -0.004])
def test_a_restriction_loses_its_velocity_heads_either_way(flow):
    state = cn.steady(line(Restriction("hole", diameter=0.004, loss_coefficient=2), mass_flow=flow, T=22))
    G = flow / (math.pi / 4 * 0.004**2)
    assert drop(state) == approx(2 * G * abs(G) / (2 * props("D", "P", 7e5, "T", 22)), rel=1e-3)


def test_a_boiling_pressure_drop_is_that_of_homogeneous_flow():
    """The integrals for a quality that rises evenly from zero, with properties at the outlet's pressure."""
    D, L, G, flux = 0.02, 0.5, 60.0, 2.5e4
    heated = UpflowChannel("channel", diameter=D, length=L, heat_flux=flux)
    state = cn.steady(line(heated, mass_flow=G * math.pi / 4 * D**2))
    x, v_l, v_fg = (
        4 * flux * L / (G * D * BOILING.h_fg),
        1 / BOILING.rho_l,
        1 / BOILING.rho_v - 1 / BOILING.rho_l,
    )
    mu = 1 / (x / 2 / BOILING.mu_v + (1 - x / 2) / BOILING.mu_l)
    friction = colebrook(G * D / mu, 0) * L / D * G**2 * (v_l + x * v_fg / 2) / 2
    weight = g * L / (x * v_fg) * math.log1p(x * v_fg / v_l)
    assert state["channel.quality"][-1] == approx(x, rel=2e-3)
    assert drop(state) == approx(friction + weight + G**2 * x * v_fg, rel=2e-3)


def test_an_inlet_may_give_its_pressure():
    by_flow = cn.steady(line(channel(heat_flux=1e5), velocity=4, subcooling=2))
    by_pressure = cn.steady(driven(channel(heat_flux=1e5), p=by_flow["inlet.port.p"], subcooling=2))
    assert by_pressure["outlet.port.m_flow"] == approx(by_flow["outlet.port.m_flow"], rel=1e-6)


def test_mixing_conserves_energy():
    cold, warm, mixer = Inlet("cold", mass_flow=0.01, T=20), Inlet("warm", mass_flow=0.03, T=27), pipe()
    net = cn.Network().connect(cold.port, warm.port, mixer.port_a).chain(mixer, Outlet("outlet", p=7e5))
    state = cn.steady(net)
    p = state["cold.port.p"]
    h = 0.25 * props("H", "P", p, "T", 20) + 0.75 * props("H", "P", p, "T", 27)
    assert state["outlet.port.m_flow"] == approx(0.04)
    assert state["outlet.T_fluid"] == approx(props("T", "P", 7e5, "H", h), rel=1e-4)


def test_three_unequal_channels_share_the_flow_and_the_result_names_the_limiter():
    sizes = {"narrow": (0.006, 0.25), "middle": (0.008, 0.2), "wide": (0.012, 0.15)}
    branches = (channel(name, diameter=D, length=L) for name, (D, L) in sizes.items())
    chf = cn.critical_heat_flux(parallel(*branches, mass_flow=0.05, subcooling=2))
    state, flows = chf.state, {name: chf.state[f"{name}.port_a.m_flow"] for name in sizes}
    assert sum(flows.values()) == approx(0.05, rel=1e-6)
    assert state["outlet.port.m_flow"] == approx(0.05, rel=1e-6)
    heat = chf.value * math.pi * 0.0007 * sum(L for _, L in sizes.values())
    lift = g * sum(flows[name] * L for name, (_, L) in sizes.items())
    assert 0.05 * (state["outlet.port.h"] - state["inlet.port.h"]) == approx(heat - lift, rel=1e-6)
    assert (chf.limited_by, chf.mechanism) == ("narrow", DNB)
    for name, (D, L) in sizes.items():
        heated = channel(diameter=D, length=L, heat_flux=0.999999 * chf.value)
        assert drop(cn.steady(line(heated, mass_flow=flows[name], subcooling=2))) == approx(
            drop(state), rel=1e-5
        )
    G = flows["narrow"] / (math.pi / 4 * (0.006**2 - 0.0007**2))
    assert chf.value == approx(dnb_heat_flux(0.006, 0.25, 0.0007, p=7e5, mass_flux=G, subcooling=2), rel=2e-3)


def test_the_chf_is_at_the_flow_that_is_left_under_the_load():
    net = driven(channel(wire_diameter=None), p=7.02e5)
    chf, area = cn.critical_heat_flux(net), math.pi / 4 * 0.008**2
    G = chf.state["channel.port_a.m_flow"] / area
    assert 0.8 * cn.steady(net)["channel.port_a.m_flow"] / area > G
    assert chf.value == approx(dnb_heat_flux(0.008, 0.2, p=7.01e5, mass_flux=G), rel=1e-3)


@out_of_range
def test_the_loss_of_the_steady_state_is_ledineggs_excursion():
    """In downflow the pressure drop has a peak over the flow. At the limit, that peak is the given drop."""
    heated = channel(wire_diameter=None)
    net = driven(heated, p=7e5 + 100, T=27)
    chf = cn.critical_heat_flux(net)
    assert (chf.limited_by, chf.mechanism) == ("channel", "loss of the steady state")

    def drop_at(flow):
        return drop(cn.steady(line(heated.replace(heat_flux=chf.value), mass_flow=flow, T=27)))

    flow = chf.state["channel.port_a.m_flow"]
    peak = minimize_scalar(lambda m: -drop_at(m), bounds=(1.4 * flow, 0.7 * flow), options={"xatol": 1e-7})
    assert (-peak.fun, peak.x) == (approx(100, abs=0.01), approx(flow, rel=0.02))
    with pytest.raises(cn.LimitError, match=r"'channel' is past its limit \(loss of the steady state"):
        cn.steady(net.with_parameters({"channel.heat_flux": 1.05 * chf.value}))


@out_of_range
@pytest.mark.parametrize("count", [2, 3])
def test_like_channels_become_unstable_where_their_drop_stops_rising_with_the_flow(count):
    heated, flow = channel(wire_diameter=None), -6e-4
    branches = (channel(f"channel {i}", wire_diameter=None) for i in range(count))
    chf = cn.critical_heat_flux(parallel(*branches, mass_flow=count * flow, T=27))
    assert chf.mechanism == "loss of the steady state"

    def slope(flux):
        nets = (line(heated.replace(heat_flux=flux), mass_flow=flow + step, T=27) for step in (1e-7, -1e-7))
        return drop(cn.steady(next(nets))) - drop(cn.steady(next(nets)))

    assert slope(0.99 * chf.value) > 0 > slope(1.01 * chf.value)


@pytest.mark.parametrize("subcooling", [0, 4])
def test_a_channel_cut_in_pieces_departs_as_the_whole_one(subcooling):
    pieces = [channel(f"piece {i}", length=length) for i, length in enumerate((0.03, 0.1, 0.07))]
    whole, cut = (
        cn.critical_heat_flux(line(*parts, velocity=3, subcooling=subcooling)) for parts in ((), pieces)
    )
    assert (cut.value, cut.limited_by) == (approx(whole.value, rel=5e-3), "piece 2")


@out_of_range
def test_a_channel_cut_in_pieces_does_so_in_downflow_too():
    pieces = [channel(f"piece {i}", length=0.1) for i in range(2)]
    whole, cut = (cn.critical_heat_flux(line(*parts, velocity=-3, subcooling=4)) for parts in ((), pieces))
    assert (cut.value, cut.limited_by) == (approx(whole.value, rel=5e-3), "piece 0")


def test_the_wall_follows_dittus_boelter_and_then_nucleate_boiling():
    low, high = (cn.steady(line(channel(heat_flux=q), velocity=5, subcooling=5)) for q in (1e4, 2e5))
    T, G = low["channel.T"][0], low["channel.m_flow"][0] / SECTION
    mu, k, Pr = (props(name, "P", 7e5, "T", T) for name in ("V", "L", "Prandtl"))
    h = 0.023 * (G * 0.0073 / mu) ** 0.8 * Pr**0.4 * k / 0.0073
    assert low["channel.T_wall"][0] - T == approx(1e4 / h, rel=2e-3)
    superheat = (2e5 / nucleate_coefficient(HYDROGEN, 7e5)) ** 0.4
    assert high["channel.T_wall"][-1] - BOILING.T == approx(superheat, rel=2e-3)


@pytest.mark.parametrize(
    "state", [{}, {"subcooling": 0}, {"T": BOILING.T}, {"T": round(BOILING.T + 0.005, 2)}]
)
def test_an_exactly_saturated_inlet_solves(state):
    chf = cn.critical_heat_flux(line(velocity=5, **state))
    assert chf.value == approx(dnb_heat_flux(**MATSUMOTO, p=7e5, velocity=5), rel=2e-3)


@pytest.mark.parametrize(
    ("inlet", "p"),
    [
        ({"fluid": "Helium", "T": 4.5}, 5e5),
        ({"fluid": "Helium", "T": 4.5}, 2.4e5),
        ({"fluid": "Helium", "T": 40, "gas": True}, 1.5e5),
        ({"fluid": "ParaHydrogen", "T": 30}, 1.5e6),
    ],
)
def test_a_fluid_that_cannot_boil_takes_its_heat_in_one_phase(inlet, p):
    heated, fluid = channel(wire_diameter=None, length=2, heat_flux=1e3), inlet["fluid"]
    state = cn.steady(line(heated, p=p, mass_flow=0.002, **inlet))
    h = props("H", "P", state["inlet.port.p"], "T", inlet["T"], fluid=fluid) + 1e3 * math.pi * 0.016 / 0.002
    assert state["outlet.T_fluid"] == approx(props("T", "P", p, "H", h - 2 * g, fluid=fluid), rel=1e-4)
    assert not state.margins


@pytest.mark.filterwarnings("ignore:.*(may choke in the bore|for Dittus-Boelter)")
def test_helium_may_be_supercritical_before_a_valve_and_boil_after_it():
    heated, inlet = channel(wire_diameter=None, heat_flux=2e3), Inlet("inlet", fluid="Helium", p=5e5, T=4.5)
    net = cn.Network().chain(inlet, heated, Restriction("valve", diameter=0.001), Outlet("outlet", p=1.2e5))
    throttled = cn.steady(net)
    alone = cn.steady(line(heated, p=5e5, fluid="Helium", T=4.5, mass_flow=throttled["outlet.port.m_flow"]))
    assert throttled["channel.T_wall"] == approx(alone["channel.T_wall"], rel=1e-3)
    assert throttled["outlet.T_fluid"] == approx(Cryogen("Helium").saturation(1.2e5).T, rel=1e-4)
    density = cn.simulate(net, 0.01)["channel.density"][0]
    assert density == approx(props("D", "P", 5e5, "T", 4.5, fluid="Helium"), rel=1e-3)
    with pytest.raises(cn.ModelError, match="above its critical pressure"):
        cn.critical_heat_flux(net)


@pytest.mark.parametrize("inclination", [-60, 0, 90])
def test_a_dead_end_takes_no_flow_and_holds_its_head(inclination):
    net = line(mass_flow=0.01, subcooling=3)
    alone = cn.critical_heat_flux(net)
    net.connect(net["channel"].port_a, pipe("stub", inclination=inclination).port_a)
    state = (chf := cn.critical_heat_flux(net)).state
    assert chf.value == approx(alone.value, rel=1e-6)
    assert state["stub.m_flow"] == approx(0, abs=1e-12)
    head = props("D", "P", 7e5, "T", BOILING.T - 3) * g * 2 * math.sin(math.radians(inclination))
    assert state["stub.port_a.p"] - state["stub.port_b.p"] == approx(head, rel=1e-3, abs=1e-6)


def test_a_warm_front_arrives_with_the_flow():
    net = line(pipe(), velocity=2, T=cn.Step(22.1, initial=22))
    run = cn.simulate(net, 3, t_eval=np.linspace(0, 3, 301))
    rise = run["outlet.T_fluid"] - run["outlet.T_fluid"][0]
    assert (1 - rise / rise[-1]) @ np.diff(run.t, prepend=-0.005) == approx(2 / 2, rel=0.01)


@out_of_range
def test_the_flow_may_stop_and_reverse():
    velocity = cn.Table([0.1, 0.2, 0.4, 0.5], [2, 0, 0, -2])
    run = cn.simulate(line(channel(heat_flux=2e4), velocity=velocity, subcooling=3), 1.5)
    flow, T = run["channel.m_flow"], run["channel.T"]
    assert flow[(run.t > 0.2) & (run.t < 0.4), 0] == approx(0, abs=1e-12)
    assert run.limited_by is None  # While it stands still, it boils as a pool does.
    assert run.energy.error < 1e-4
    settled = cn.steady(line(channel(heat_flux=2e4, cells=20), velocity=-2, subcooling=3))
    assert flow[-1] == approx(settled["channel.m_flow"], rel=1e-4)
    assert T[-1] == approx(settled["channel.T"], abs=1e-3)
    assert (np.diff(T[-1]) < 0).all()


@out_of_range
def test_a_quick_reversal_under_heat_is_not_stepped_over():
    life = cn.lifetime(driven(channel(), p=cn.Ramp(6.99e5, duration=0.5, initial=7.01e5)), 7e4)
    G = life.history["channel.m_flow"][-1, 0] / SECTION
    assert dnb_heat_flux(**MATSUMOTO, p=7e5, mass_flux=G) == approx(7e4, rel=1e-3)


@out_of_range
def test_heat_in_a_stopped_channel_boils_its_liquid_out():
    run = cn.simulate(line(channel(heat_flux=2e4), velocity=0), 1, rtol=1e-5)
    swelling = (1 / BOILING.rho_v - 1 / BOILING.rho_l) / BOILING.h_fg * 2e4 * WIRE_AREA / (SECTION * 0.2)
    density = run["channel.density"].mean(axis=1)
    assert density[-1] == approx(density[0] * math.exp(-swelling), rel=2e-3)


def test_a_step_lasts_until_the_wire_has_warmed():
    net = line(channel(heat_capacity=300), velocity=5)
    chf = cn.critical_heat_flux(net).value
    superheat = (chf / nucleate_coefficient(HYDROGEN, 7e5)) ** 0.4
    assert cn.lifetime(net, 0.99 * chf).value == math.inf
    assert cn.lifetime(net, 200 * chf).value == approx(300 * superheat / (200 * chf), rel=0.01)
    assert cn.lifetime(line(velocity=5), 1.01 * chf).value == 0


@pytest.mark.parametrize("capacity", [None, 300])
def test_slow_exponential_heating_departs_at_the_steady_flux(capacity):
    net = line(channel(heat_capacity=capacity), velocity=5, subcooling=5)
    life = cn.lifetime(net, cn.Exponential(5e4, tau=10))
    assert life.mechanism == DNB
    assert 5e4 * math.exp(life.value / 10) == approx(cn.critical_heat_flux(net).value, rel=2e-3)


@pytest.mark.parametrize("capacity", [None, 30])
def test_past_dnb_a_film_covers_the_wire_and_the_flow_betters_a_pools(capacity):
    heated = channel(heat_flux=cn.Pulse(1.6e5, duration=0.2), heat_capacity=capacity, cells=4)
    with pytest.warns(cn.ValidityWarning, match="crossed its limit|Rising's film boiling.*on a wire"):
        run = cn.simulate(line(heated, velocity=5), 0.6, t_eval=[0.19, 0.6], rtol=1e-4)
    covered, after = run["channel.T_wall"][:, -1] - BOILING.T
    film = (7e5, BOILING.T + covered / 2)
    group = HYDROGEN.conductivity(*film) ** 2 * HYDROGEN.density(*film) * HYDROGEN.specific_heat(*film)
    liquid_velocity = 5 * (1 - run["channel.quality"][0, -1])
    rising = 15.8 * (group * liquid_velocity / 0.0073 * (1 / 0.175 + 1 / 0.101)) ** (1 / 3)
    assert rising > film_coefficient(HYDROGEN, 7e5, covered, diameter=0.0007)
    assert 1 < 1.6e5 / (covered * rising) < 3 ** (1 / 8)  # The smooth maximum of three laws.
    assert after == approx(0, abs=0.01)


def test_a_network_survives_a_file(tmp_path):
    parts = (
        pipe(inclination=-20),
        Restriction("hole", diameter=0.006),
        channel(heat_flux=cn.Exponential(1, tau=2)),
    )
    net = line(*parts, fluid="Hydrogen", mass_flow=cn.Ramp(0.01, duration=1, initial=0.02), T=25)
    cn.save(net, tmp_path / "line.json")
    loaded = cn.load(tmp_path / "line.json")
    assert sorted(map(repr, loaded)) == sorted(map(repr, net))
    assert cn.critical_heat_flux(loaded).value == cn.critical_heat_flux(net).value


@pytest.mark.parametrize(
    ("build", "error", "cause"),
    [
        (lambda: line(velocity=2, T=29.2), cn.ModelError, "'inlet' is vapour.*boils at 29.0"),
        (lambda: line(velocity=2, T=300), cn.ModelError, "'inlet' is vapour"),
        (lambda: line(velocity=2, subcooling=-1), cn.ParameterError, "vapour"),
        (lambda: line(velocity=2, subcooling=20), cn.ModelError, "'inlet'.*freezes"),
        (lambda: line(p=2e6, velocity=2, subcooling=2), cn.ModelError, "'inlet'.*critical pressure"),
        (lambda: line(p=2e6, velocity=2, T=25), cn.ModelError, "'channel'.*critical pressure"),
        (lambda: line(p=1.284e6, velocity=30), cn.ModelError, "'inlet'.*critical pressure"),
        (lambda: line(fluid="Helium", velocity=2, T=1.2), cn.ModelError, "data end"),
        (lambda: line(velocity=2, mass_flow=1), cn.ParameterError, "exactly one"),
        (lambda: line(channel(wire_diameter=0.01), velocity=2), cn.ParameterError, "wire_diameter"),
        (lambda: cn.Network().chain(Inlet("inlet", velocity=2), channel()), cn.ModelError, "No pressure"),
        (lambda: cn.Network().chain(channel(), Outlet("outlet", p=7e5)), cn.ModelError, "no Inlet"),
        (lambda: cn.Network().chain(channel(), Bath("bath")), cn.ModelError, "flow port"),
    ],
)
def test_errors_name_their_cause(build, error, cause):
    with pytest.raises(error, match=cause):
        cn.critical_heat_flux(build())


@pytest.mark.parametrize(
    ("conditions", "words"),
    [
        ({"p": 2e5, "velocity": 3}, "range 400 to 1100 kPa"),
        ({"velocity": 20}, "range 0.5 to 15 m/s"),
        ({"velocity": 3, "subcooling": 10}, "range 0 to 8 K"),
        ({"velocity": -3}, "flow runs downward"),
    ],
)
def test_a_study_outside_the_papers_range_warns_once(conditions, words):
    net = parallel(channel("left"), channel("right"), **conditions)
    for study in (cn.critical_heat_flux, lambda net: cn.lifetime(net, 1e6)):
        with pytest.warns(cn.ValidityWarning, match=words) as caught:
            study(net)
        assert len(caught) == 1
