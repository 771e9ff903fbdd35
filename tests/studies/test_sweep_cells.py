"""The text columns of a sweep can be tested for truth, in any version of pandas."""

import pytest

import cryonet as cn
from cryonet.components import FixedTemperature, HeatSource


def test_an_empty_error_or_warning_is_false():
    def study(net):
        if net["load"].power == 3:
            cn.materials.Stycast().conductivity(100)
        return 1 / (net["load"].power - 1)

    net = cn.Network().connect(HeatSource("load", power=1.0), FixedTemperature("sink", T=4.0))
    with pytest.warns(cn.ValidityWarning, match="1 of 3 cases"):
        table = cn.sweep(net, {"load.power": [1.0, 2.0, 3.0]}, study)
    assert [bool(row.error) for row in table.itertuples()] == [True, False, False]
    assert [bool(row["warnings"]) for _, row in table.iterrows()] == [False, False, True]
