"""A steady line of 50 heated hydrogen channels, against TESPy on the same line.

Each side runs in new processes and is timed in CPU seconds, building the line included. Imports are left out
on both sides, those made on first use too. The first solve pays for what is done once: for us, compiling the
equations and filling the property tables.
"""

import gc
import importlib
import json
import math
import subprocess
import sys
import time

COUNT, DIAMETER, LENGTH, ROUGHNESS = 50, 0.012, 0.2, 1e-6
MASS_FLOW, T_INLET, P_OUTLET, HEAT_FLUX = 0.036, 22.0, 7e5, 6e3
PROCESSES, LATER_SOLVES = 5, 3


def cryonet_line():
    import cryonet as cn
    from cryonet.components import Inlet, Outlet, UpflowChannel

    def solve():
        sizes = {"diameter": DIAMETER, "length": LENGTH, "roughness": ROUGHNESS, "heat_flux": HEAT_FLUX}
        channels = (UpflowChannel(f"channel {i}", **sizes) for i in range(COUNT))
        ends = Inlet("inlet", mass_flow=MASS_FLOW, T=T_INLET), Outlet("outlet", p=P_OUTLET)
        state = cn.steady(cn.Network().chain(ends[0], *channels, ends[1]))
        return state["outlet.T_fluid"]

    return solve


def tespy_line():
    from tespy.components import Pipe, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    def solve():
        """TESPy's pipe is one cell with friction. It leaves out gravity and acceleration."""
        sizes = {"D": DIAMETER, "L": LENGTH, "ks": ROUGHNESS, "Q": HEAT_FLUX * math.pi * DIAMETER * LENGTH}
        parts = [Source("inlet"), *(Pipe(f"channel {i}", **sizes) for i in range(COUNT)), Sink("outlet")]
        joints = [Connection(parts[i], "out1", parts[i + 1], "in1") for i in range(COUNT + 1)]
        network = Network(iterinfo=False)
        network.add_conns(*joints)
        joints[0].set_attr(fluid={"ParaHydrogen": 1}, m=MASS_FLOW, T=T_INLET)
        joints[-1].set_attr(p=P_OUTLET)
        network.solve("design")
        network.assert_convergence()
        return joints[-1].T.val_SI

    return solve


SIDES = {"cryonet": cryonet_line, "tespy": tespy_line}


def measure(side, *modules):
    """The times of the first solve and of the quickest later one, the outlet's T, and the late imports."""
    solve, times = SIDES[side](), []
    for module in modules:
        importlib.import_module(module)
    imported = set(sys.modules)
    gc.collect()
    for _ in range(1 + LATER_SOLVES):
        start = time.process_time()
        T = solve()
        times.append(time.process_time() - start)
    return times[0], min(times[1:]), T, [module for module in sys.modules if module not in imported]


def in_new_process(*arguments):
    return json.loads(subprocess.check_output([sys.executable, __file__, *arguments]))


def run():
    late_imports = {side: in_new_process(side)[-1] for side in SIDES}
    found = {side: [] for side in SIDES}
    for _ in range(PROCESSES):
        for side, results in found.items():
            results.append(in_new_process(side, *late_imports[side])[:-1])
    (first, later, T), (their_first, their_later, their_T) = (
        map(min, zip(*results, strict=True)) for results in found.values()
    )
    if abs(T - their_T) > 0.01 * (T - T_INLET):
        raise RuntimeError(f"The outlet is at {T} K, but TESPy has it at {their_T} K.")
    return [
        (
            "50 hydrogen channels, first solve in a process: TESPy over ours",
            their_first / first,
            "at least 4",
        ),
        ("the same, a later solve", their_later / later, "at least 10"),
        ("our first solve, in s", first, ""),
        ("our later solve, in s", later, ""),
        ("TESPy's first solve, in s", their_first, ""),
        ("TESPy's later solve, in s", their_later, ""),
    ]


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(*sys.argv[1:])))
    else:
        from grids import show

        show(run())
