import math
import pickle

import pint
import pytest
from circuits import konishi, plain
from hypothesis import given, settings
from hypothesis import strategies as st

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    ThermalConductor,
)


def test_the_orifice_for_a_required_chf():
    net = konishi()
    sized = cn.size(net, "orifice.width", 23298)
    assert sized.value == pytest.approx(0.02, rel=1e-3)  # The correlation gives this CHF at r = 0.5.
    assert cn.critical_heat_flux(sized.network).value == pytest.approx(23298, rel=1e-7)
    assert sized.result.limited_by == "heater"
    assert net["orifice"].width == 0.0036
    assert "orifice.width: 20 mm" in repr(sized)
    assert "<table>" in sized._repr_html_()
    assert pickle.loads(pickle.dumps(sized)).value == sized.value


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.floats(1e-3, 1e2))
def test_a_ducts_length_follows_the_cube_law(factor):
    net = plain()
    target = cn.critical_heat_flux(net).value / factor ** (1 / 3)
    assert cn.size(net, "duct.length", target).value == pytest.approx(0.1 * factor, rel=1e-6)


@pytest.mark.filterwarnings("ignore:.*orifice correlation was tested only")
def test_a_target_just_inside_the_edge_of_what_is_refused():
    target = cn.critical_heat_flux(konishi(0.03999 / 0.04)).value
    assert cn.size(konishi(), "orifice.width", target).value == pytest.approx(0.03999, rel=1e-6)


def test_a_refused_start_is_left_behind():
    assert cn.size(konishi(1.25), "orifice.width", 23298).value == pytest.approx(0.02, rel=1e-3)


def test_an_unreachable_target_tells_what_is_reachable():
    with pytest.raises(cn.LimitError, match=r"to 40 mm it ranges from .* to 34\.79 kW/m2.*is wider than"):
        cn.size(konishi(), "orifice.width", 5e4)
    with pytest.raises(cn.LimitError, match=r"From 3\.6 mm to 20 mm it ranges from 7\.07.* to 23\.3 kW"):
        cn.size(konishi(), "orifice.width", 3e4, bounds=(0.0036, 0.02))
    with pytest.raises(cn.LimitError, match="stays"):
        cn.size(konishi(), "heater.angle", 3e4)


def test_a_lifetime_from_a_start_at_which_it_is_infinite():
    sized = cn.size(plain(length=0.02), "duct.length", 0.5405, cn.lifetime, heat_flux=4e4)
    assert sized.value == pytest.approx(0.1, rel=0.03)
    assert sized.result.value == pytest.approx(0.5405, rel=1e-3)


def test_an_argument_of_the_study():
    assert cn.size(plain(), "heat_flux", 0.1886, cn.lifetime, heat_flux=4e4).value == pytest.approx(
        5e4, rel=0.01
    )


def test_several_paths_take_one_value_and_quantities_are_converted():
    units = pint.get_application_registry()
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("a", length=0.01, area=4e-4),
        Duct("b", length=0.3, area=4e-4),
        Bath("bath", T=1.8),
    )
    sized = cn.size(net, ["a.length", "b.length"], 1.615 * units("W/cm^2"), bounds=(1 * units.mm, None))
    assert sized.network["a"].length == sized.network["b"].length == pytest.approx(0.5, rel=1e-3)
    with pytest.raises(cn.ParameterError, match="target needs the dimension"):
        cn.size(net, "a.length", 1 * units.s)


def test_a_bath_temperature_close_under_the_lambda_point():
    net = cn.Network().chain(HeatedSurface("plate", length=0.0103, width=0.04), Bath("bath", T=1.9))
    assert cn.size(net, "bath.T", 20582, bounds=(1.9, None)).value == pytest.approx(2.1, abs=1e-3)


def test_a_parameter_that_starts_at_zero_and_may_be_negative():
    net = cn.Network().chain(
        HeatSource("source", power=0), ThermalConductor("link", conductance=2), FixedTemperature("sink", T=4)
    )
    for T, power in ((9, 10), (1, -6)):
        sized = cn.size(net, "source.power", T, lambda net: cn.steady(net)["source.port.T"])
        assert sized.value == pytest.approx(power)


def test_a_narrow_peak_between_two_steps_is_found():
    sized = cn.size(plain(), "duct.length", 0.999, lambda net: 1 / (1 + (net["duct"].length - 0.6) ** 2))
    assert abs(sized.value - 0.6) == pytest.approx(math.sqrt(1 / 0.999 - 1), rel=1e-4)


def test_a_jump_across_the_target_is_no_answer():
    with pytest.raises(cn.LimitError, match="at 300 mm it jumps from 1 to infinite"):
        cn.size(plain(), "duct.length", 2, lambda net: 1 if net["duct"].length < 0.3 else math.inf)


@pytest.mark.parametrize(
    ("parameter", "options", "message"),
    [
        ("duct.lenght", {}, "Did you mean"),
        ("bath.fluid", {}, "cannot be sized"),
        (["duct.length", "bath.T"], {}, "common value"),
        ("duct.diameter", {}, "no value to start from"),
        ("duct.length", {"bounds": (2, 1)}, "no range"),
        ("duct.length", {"bounds": 2}, "lowest, highest"),
        ("duct.length", {"study": cn.steady}, "one number"),
        ("duct.length", {"of": "duct"}, "no heat_flux"),
        ([], {}, "needs the path"),
    ],
)
def test_mistakes_are_refused(parameter, options, message):
    with pytest.raises(cn.CryonetError, match=message):
        cn.size(plain(), parameter, 1e4, **options)
