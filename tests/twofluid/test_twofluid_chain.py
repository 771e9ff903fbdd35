import pytest

import cryonet as cn
from cryonet import twofluid
from cryonet.components import Bath, Duct, HeatedSurface


@pytest.mark.parametrize(
    ("of_duct", "of_bath", "cause"),
    [
        ({"heat_load": 1.0}, {"T": 1.8}, "'duct' has no place.*load"),
        ({"depth": 0.5}, {"T": 1.8, "saturated": True, "depth": 0.1}, "'duct' has no place.*depth"),
        ({}, {"T": cn.Table([0, 1], [1.8, 1.9])}, "constant temperature"),
    ],
)
def test_what_the_plane_would_leave_out_is_refused(of_duct, of_bath, cause):
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("duct", length=0.1, width=0.04, gap=0.01, **of_duct),
        Bath("bath", **of_bath),
    )
    with pytest.raises(cn.ModelError, match=cause):
        twofluid.from_network(net)
