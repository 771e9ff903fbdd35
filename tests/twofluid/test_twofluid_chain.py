import pytest

import cryonet as cn
from cryonet import twofluid
from cryonet.components import Bath, Duct, HeatedSurface


@pytest.mark.parametrize(
    ("of_duct", "T_bath", "cause"),
    [
        ({"heat_load": 1.0}, 1.8, "'duct' has no place.*load"),
        ({"depth": 0.5}, 1.8, "'duct' has no place.*depth"),
        ({}, cn.Table([0, 1], [1.8, 1.9]), "constant temperature"),
    ],
)
def test_what_the_plane_would_leave_out_is_refused(of_duct, T_bath, cause):
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("duct", length=0.1, width=0.04, gap=0.01, **of_duct),
        Bath("bath", T=T_bath),
    )
    with pytest.raises(cn.ModelError, match=cause):
        twofluid.from_network(net)
