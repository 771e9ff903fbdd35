"""What components say of themselves, and how their warnings reach the user."""

import inspect
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import pytest
from pytest import approx

import cryonet as cn
from cryonet import components, moved
from cryonet.components import Bath, Duct, FixedTemperature, HeatedSurface, HeatedWire, Heater, HeatSource
from cryonet.language import CoolantRecord, LimitRecord, Setting
from cryonet.media import FlowRecord, StillRecord


@dataclass(frozen=True, kw_only=True)
class LabelledRecord(cn.PortRecord):
    watts: float = 0.0


class Label(cn.Component):
    port = cn.HeatPort()

    def equations(self):
        yield cn.Eq(self.port.Q, 0)

    def describe_port(self, port, site):
        return LabelledRecord(watts=3.0, length=2.0)


def test_a_domain_extends_the_record_and_other_neighbours_show_its_defaults():
    class Reader(Label):
        watts = Setting("W")

        def setup(self, site):
            return {"watts": sum(record.watts for record in site.records("port", LabelledRecord))}

        def equations(self):
            yield cn.Eq(self.port.Q, -self.watts)

    net = cn.Network().connect(Reader("reader"), Label("a"), Label("b"), FixedTemperature("sink", T=4))
    assert cn.steady(net)["sink.port.Q"] == 6


def test_a_record_of_another_class_gives_the_fields_that_the_two_share():
    record = FlowRecord.of(StillRecord(volume=2.0, gap=0.1, length=3.0))
    assert record == FlowRecord(volume=2.0, length=3.0)
    assert CoolantRecord.of(cn.PortRecord(volume=1.0, is_shut=True)) == CoolantRecord(volume=1.0)


def test_the_released_fields_survive_a_change_of_any_record():
    record = replace(replace(StillRecord(gap=0.1), is_shut=True), length=2.0)
    assert (record.gap, record.is_shut, record.length) == (0.1, True, 2.0)
    with pytest.raises(TypeError, match="volme"):
        cn.PortRecord(volme=1.0)


def test_an_override_of_a_released_hook_builds_on_the_built_in_part():
    class Lined(Duct):
        def coolant_volume(self):
            return 2 * super().coolant_volume()

    duct = Lined("duct", length=2.0, area=1e-4)
    assert (duct.component_record.coolant_volume, duct.component_record.coolant_length) == (4e-4, 2.0)


def test_the_library_overrides_no_released_hook():
    kinds = [getattr(components, name) for name in components.__all__]
    hooks = [name for name in vars(moved.ReleasedHooks) if not name.startswith("_")]
    assert "peak_heat" in hooks
    assert [
        (kind.__name__, hook)
        for kind in kinds
        for hook in hooks
        if getattr(kind, hook) is not getattr(moved.ReleasedHooks, hook)
    ] == []


def test_a_component_has_few_hooks():
    hooks = [name for name, member in vars(cn.Component).items() if inspect.isfunction(member)]
    helpers = ("replace", "given_arguments", "limit_record")
    assert len([name for name in hooks if name[0] != "_" and name not in helpers]) <= 14


def test_a_limit_record_reaches_the_report():
    class Rough(HeatedSurface):
        def describe_limits(self, site):
            return LimitRecord(scatter={"a guess": 0.5})

    net = cn.Network().chain(Rough("plate", length=0.04, width=0.01), Bath("bath", T=1.8))
    assert cn.critical_heat_flux(net).scatter == {"a guess": 0.5}


def test_a_heater_of_another_shape_builds_on_the_exported_base():
    class Square(Heater):
        side = cn.Parameter("m", positive=True)

        def heated_area(self):
            return self.side**2

        def shape(self):
            return {"sides": (self.side, self.side)}

    own, built_in = (
        cn.critical_heat_flux(
            cn.Network().chain(part, Duct("duct", length=0.1, area=4e-4), Bath("bath", T=1.8))
        )
        for part in (Square("plate", side=0.02), HeatedSurface("plate", length=0.02, width=0.02))
    )
    assert own.value == approx(built_in.value)


class TestWarnings:
    @staticmethod
    def thick_wire():
        return cn.Network().chain(HeatedWire("wire", diameter=2e-3, length=0.1), Bath("bath", T=1.8))

    def test_each_is_given_once_and_points_at_the_caller(self):
        with pytest.warns(cn.ValidityWarning, match="tested") as caught:
            cn.compare({"thick": self.thick_wire()}, lifetime_at=[1e6])
        assert len({str(each.message) for each in caught}) == len(caught)
        assert {each.filename for each in caught} == {__file__}

    def test_a_sweep_gathers_them_without_touching_the_filters(self):
        seen = []

        class Spy(HeatSource):
            def review_result(self, read, site):
                seen.append(list(warnings.filters))
                yield f"it gives {self.power:g} W."

        net = cn.Network().chain(Spy("spy", power=1), FixedTemperature("sink", T=4))
        with ThreadPoolExecutor(2) as pool, pytest.warns(cn.ValidityWarning, match="2 of 2 cases"):
            table = cn.sweep(net, {"spy.power": [1, 2]}, cn.steady, read="sink.port.Q", executor=pool)
            assert seen == [warnings.filters] * 2
        assert list(table["warnings"]) == ["Spy 'spy': it gives 1 W.", "Spy 'spy': it gives 2 W."]
