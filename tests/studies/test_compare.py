import math

import pandas as pd
import pytest
from circuits import plain
from matplotlib.figure import Figure

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, HeatedWire


def test_layouts_with_mixed_coolants():
    pool = cn.Network().chain(HeatedSurface("plate", length=0.1, width=0.1), Bath("bath"))
    ax = Figure().subplots()
    table = cn.compare({"duct": plain(), "pool": pool}, ax=ax)
    chf = [16150 / 0.1 ** (1 / 3), 6118]  # The duct's closed form, and Zuber's.
    assert type(table) is pd.DataFrame
    assert list(table.index) == ["duct", "pool"]
    assert list(table["critical_heat_flux"]) == pytest.approx(chf, rel=1e-3)
    assert list(table["power"]) == pytest.approx([chf[0] * 4e-4, chf[1] * 1e-2], rel=1e-3)
    assert list(table["limited_by"]) == ["heater", "plate"]
    assert list(table["mechanism"]) == ["lambda transition", "boiling crisis"]
    assert list(table["coolant_volume"]) == pytest.approx([4e-5, 0])
    assert [bar.get_width() for bar in ax.patches] == list(table["critical_heat_flux"])


def test_a_missing_mouth_is_noted_where_it_matters():
    notes = cn.compare({"long": plain(length=1), "short": plain(length=0.01)})["notes"]
    assert ["Mouth" in note for note in notes] == [False, True]


def test_lifetimes_at_one_flux_or_several():
    layouts = {"duct": plain()}
    assert cn.compare(layouts, lifetime_at=5e4).loc["duct", "lifetime"] == pytest.approx(0.1886, rel=0.03)
    row = cn.compare(layouts, lifetime_at=[1e4, 1e5]).loc["duct"]
    assert row["lifetime at 10 kW/m2"] == math.inf
    assert row["lifetime at 100 kW/m2"] == pytest.approx(0.0116, rel=0.03)


def test_heaters_are_chosen_by_layout_and_subsystems_hold_coolant():
    class Channel(cn.Subsystem):
        port = cn.CoolantPort()

        def assemble(self, net):
            net.chain(
                HeatedSurface("heater", length=0.01, width=0.01),
                Duct("duct", length=0.1, area=1e-4),
                self.port,
            )

    net = cn.Network().connect(Channel("a"), Channel("b"), Bath("bath", T=1.8))
    table = cn.compare({"both": net, "one": net}, of={"one": "b"})
    assert table.loc["both", "power"] == pytest.approx(2 * table.loc["one", "power"])
    assert table.loc["one", "limited_by"] == "b.heater"
    assert table.loc["one", "coolant_volume"] == pytest.approx(2e-5)


def test_errors_and_warnings_name_the_layout():
    with pytest.raises(cn.ModelError, match=r"Layout 'cold'.*no heated"):
        cn.compare({"duct": plain(), "cold": cn.Network(Bath("bath", T=1.8))})
    thick = cn.Network().chain(HeatedWire("wire", diameter=5e-3, length=0.1), Bath("bath", T=1.9))
    with pytest.warns(cn.ValidityWarning, match="Layout 'thick'"):
        cn.compare({"thick": thick})


@pytest.mark.parametrize(
    "options", [{"of": {"dcut": "heater"}}, {"quench_energy": 3}, {"lifetime_at": "high"}]
)
def test_mistakes_are_refused(options):
    with pytest.raises(cn.ParameterError, match=next(iter(options))):
        cn.compare({"duct": plain()}, **options)
