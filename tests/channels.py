"""Flow networks that several test files share."""

import cryonet as cn
from cryonet.components import Inlet, Outlet, UpflowChannel

MATSUMOTO = {"diameter": 0.008, "length": 0.2, "wire_diameter": 0.0007}


def channel(name="channel", **options):
    return UpflowChannel(name, **(MATSUMOTO | options))


def line(*parts, p=7e5, **inlet):
    """The parts in a row, or else Matsumoto's channel, between an inlet and an outlet at `p`."""
    return cn.Network().chain(Inlet("inlet", **inlet), *(parts or [channel()]), Outlet("outlet", p=p))


def parallel(*branches, p=7e5, **inlet):
    net, ends = cn.Network(), (Inlet("inlet", **inlet), Outlet("outlet", p=p))
    for branch in branches:
        net.chain(ends[0], branch, ends[1])
    return net
