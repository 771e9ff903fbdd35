import pytest
from circuits import (
    SPREADING,
    Channel,
    Chip,
    Strap,
    TwinChannel,
    duct,
    heater,
    immersed,
    konishi,
    plain,
    side_heated,
)
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, FixedTemperature, HeatedWire, HeatSource, ThermalConductor


def two_baths():
    hot = heater()
    net = (
        cn.Network()
        .chain(hot, duct("a"), Bath("cold", T=1.8))
        .chain(hot, duct("b", 0.2), Bath("warm", T=2.0))
    )
    return net.connect(hot, HeatSource("leak", power=2.0))


def nested():
    return cn.Network().chain(
        heater(), TwinChannel("pack", length=0.1), Channel("exit", length=0.05), Bath("b", T=1.8)
    )


def solids():
    chip = Chip("chip", area=1e-4, capacity=1.0, T_max=9.0)
    links = Strap("strap", slope=0.1), ThermalConductor("link", conductance=2.0)
    return cn.Network().chain(chip, *links, FixedTemperature("sink", T=4.0))


def solid_on_helium():
    chip = Chip("chip", area=4e-4, capacity=1.0, T_max=9.0)
    return cn.Network().chain(chip, Strap("strap", slope=0.33), duct(), Bath("bath", T=1.8))


def bypassed():
    net = plain()
    return net.chain(net["heater"], ThermalConductor("link", conductance=5.0), net["bath"])


LAYOUTS = {
    "orifice": lambda: konishi(0.8),
    "plate": lambda: immersed(heater(), 1.9),
    "wire": lambda: immersed(HeatedWire("wire", diameter=2e-4, length=0.05)),
    "side": lambda: side_heated(0.003),
    "saturated": lambda: plain(T=None, p=1640.0, depth=0.3),
    "subcooled": lambda: plain(T=1.8, p=3000.0, depth=0.1),
    "two baths": two_baths,
    "nested": nested,
    "solids": solids,
    "solid on helium": solid_on_helium,
    "bypassed": bypassed,
}


SMALL_HEATER = pytest.mark.filterwarnings("ignore:.*smaller than the ducts that it ends")


@SMALL_HEATER
@pytest.mark.filterwarnings("ignore:.*correlation was tested only on")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_slopes_match_finite_differences(layout):
    net = LAYOUTS[layout]()
    if layout == "orifice":
        net["second"].width = 0.036  # With equal neighbours the CHF has a kink.
    chf = cn.critical_heat_flux(net)
    own = {
        f"{part.name}.{name}": value
        for part in net
        for name in part.arguments
        if type(value := getattr(part, name)) is float and name != "heat_flux"
        if name != "inclination"  # A duct without a depth cannot be inclined.
    }
    assert own.keys() <= chf.sensitivities.keys()
    found, expected = {}, {}
    for path, value in own.items():
        # Baths in one body of helium can only change its pressure together.
        if value and not (layout == "two baths" and path.endswith(".p")):
            up, down = (
                cn.critical_heat_flux(net.with_parameters({path: value * f})) for f in (1.0001, 0.9999)
            )
            expected[path] = (up.value - down.value) / 2e-4 / chf.value
            found[path] = chf.sensitivities[path] * value / chf.value
    assert found == approx(expected, rel=2e-3, abs=2e-5)
    assert sum(chf.shares.values()) == approx(1)


@SMALL_HEATER
def test_baths_share_the_slope_by_their_pressure():
    chf = cn.critical_heat_flux(two_baths())
    higher = cn.critical_heat_flux(two_baths().with_parameters({"cold.p": 101425, "warm.p": 101425}))
    slope = chf.sensitivities["cold.p"] + chf.sensitivities["warm.p"]
    assert slope == approx((higher.value - chf.value) / 100, rel=2e-3)


def test_shares_are_those_of_the_equivalent_length():
    lengths = {"orifice": (0.004 + 0.0036 / SPREADING) / 0.09**3, "first": 0.08, "second": 0.016}
    shares = cn.critical_heat_flux(konishi(first=0.08)).shares
    assert list(shares)[:3] == list(lengths)
    assert [shares[name] for name in lengths] == approx([L / sum(lengths.values()) for L in lengths.values()])
    assert cn.critical_heat_flux(nested()).shares["pack.upper.far"] == approx(0.075 / 16 / 0.0625)


def test_the_table_ranks_by_elasticity():
    table = cn.critical_heat_flux(plain()).to_dataframe()
    assert table.index[0] == "bath.T"
    assert table.loc[["duct.length", "duct.gap", "heater.width"], "elasticity"].tolist() == approx(
        [-1 / 3, 1, -1], rel=1e-4
    )


def test_results_carry_the_scatter_of_the_correlations_that_they_rest_on():
    nets = plain(), immersed(heater()), konishi(), side_heated(0.003)
    stated = [sorted(cn.critical_heat_flux(net).scatter.values()) for net in nets]
    assert stated == [[], [0.10], [0.15], [0.10, 0.13]]


@pytest.mark.parametrize(
    ("build", "path"),
    [
        (two_baths, "heater.T_wall"),
        (two_baths, "max a.T"),
        (two_baths, "b.T"),
        (two_baths, "cold.port.Q"),
        (two_baths, "heater.margin"),
        (nested, "exit.port_a.T"),
        (nested, "pack.port_b.Q"),
        (solids, "chip.port.T"),
    ],
)
def test_any_result_of_a_steady_state_against_differences(build, path):
    net = build()
    net = net.with_parameters({"chip.heat_flux" if "chip" in net else "heater.heat_flux": 2e3})

    def result(network):
        values = cn.steady(network)[path.removeprefix("max ")]
        return values.max() if path.startswith("max ") else values

    state = cn.steady(net)
    found = state.sensitivities(path)
    assert len(found) > 3
    for parameter, derivative in found.items():
        if parameter.endswith(".p") or not (value := state[parameter]):
            continue
        low, high = (result(net.with_parameters({parameter: value * (1 + h)})) for h in (-1e-5, 1e-5))
        assert derivative * value == approx((high - low) / 2e-5, rel=1e-3, abs=1e-4), parameter
