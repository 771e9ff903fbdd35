"""Transients against the program that OpenModelica builds for the same equations.

Its program is timed as a whole, at the best of three solvers. Our time includes building the network and
its equations. Both have a tolerance of 1e-6, and their final values must agree.
"""

import csv
import os
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from grids import GAP, HEATER_SIDE, LENGTH, T_BATH, WIDTH, best_time, duct_grid, heated_node, show
from processes import seconds_of

import cryonet as cn
from cryonet import components as c

AGREEMENT = 1e-3
SIDE, HEAT_FLUX, GRID_TIME = 32, 5e3, 3.0

THERMOSTAT = """
  Real T(start=4, fixed=true);
  Boolean is_on(start=true, fixed=true);
  Real result = T;
equation
  2 * der(T) = (if is_on then 3 else 0) - (T - 4);
  when {T > 5.1, T < 4.9} then is_on = T < 5; end when;
"""
DUMP = """
  Real coil(start=1000, fixed=true, nominal=0.01), capacitor(start=0, fixed=true, nominal=0.01);
  Real v, breaker, diode, snubber, position;
  Real result = coil;
equation
  der(coil) = -v;
  coil = breaker + diode + snubber;
  0 = if time >= 0.1 then breaker - 1e-9 * v else v - 1e-12 * breaker;
  diode = if position > 0 then position else 1e-6 * position;
  v = 0.5 * diode + (if position > 0 then 1e-6 * position else position);
  v = capacitor + 2 * snubber;
  1e-4 * der(capacitor) = snubber;
"""


def thermostat(t_end=60.96):
    stage = c.ThermalMass("stage", capacity=2, T_start=4)
    net = cn.Network().chain(
        stage, c.ThermalConductor("link", conductance=1), c.FixedTemperature("sink", T=4)
    )
    net.connect(stage, c.HeatSource("heater", power=3 * cn.Reading("switch.output")))
    net.add(c.Thermostat("switch", input=cn.Reading("stage.T"), setpoint=5, hysteresis=0.2))
    return cn.simulate(net, t_end, t_eval=[t_end])["stage.T"][-1]


def dump():
    supply = c.PowerSupply("supply", setpoint=1000, is_on=cn.Step(0, start=0.1, initial=1))
    breaker, coil = c.Breaker("breaker", is_open=cn.Step(1, start=0.1)), c.Inductor("coil", inductance=1)
    net = cn.Network().chain(supply, breaker, coil, supply)
    net.chain(coil.pin_b, c.Diode("diode"), c.Resistor("resistor", resistance=0.5), coil.pin_a)
    snubber = c.Resistor("damper", resistance=2), c.Capacitor("capacitor", capacitance=1e-4)
    net.chain(breaker.pin_a, *snubber, breaker.pin_b)
    return cn.simulate(net, 20, t_eval=[20], start="steady")["coil.current"][-1]


def grid():
    run = cn.simulate(duct_grid(SIDE, HEAT_FLUX, cells=1), GRID_TIME, t_eval=[GRID_TIME])
    ends = [end for _, end in nx.grid_2d_graph(SIDE, SIDE).edges]
    return run[f"duct {ends.index(heated_node(SIDE))}.port_b.H"][-1]


def grid_model():
    """The same finite volumes and smoothing, with a polynomial for the conductivity integral."""
    from cryonet.media.superfluid_law import TRANSIENT_SMOOTHING, UNRESOLVED_DROP, Counterflow

    coolant, graph = c.Bath("bath", T=T_BATH).component_record.coolant, nx.grid_2d_graph(SIDE, SIDE)
    shares, number = np.linspace(0, 1, 200), {node: i for i, node in enumerate(graph)}
    fit = np.polyfit(shares, coolant.tables.Phi_of_H.value(shares * coolant.H_lambda) / coolant.Phi_lambda, 9)
    least, factor = min(Counterflow.negligible_drop, TRANSIENT_SMOOTHING**3), coolant.Phi_lambda / LENGTH
    variables, equations, gains = ["Real P0 = 0;"], [], dict.fromkeys(number.values(), "0")
    gains[number[heated_node(SIDE)]] = f"{HEAT_FLUX * HEATER_SIDE**2}"
    for k, (a, b) in enumerate((number[a], number[b]) for a, b in graph.edges):
        level = f"(P{a} + P{b}) / 2"
        width = f"({least} + {UNRESOLVED_DROP} * (noEvent(abs({level})) + 1e-3) * min(1 - {level}, 1))"
        flow = f"{WIDTH * GAP * factor ** (1 / 3)} * (P{a} - P{b}) * ((P{a} - P{b})^2 + {width}^2)^(-1/3)"
        variables.append(f"Real Q{k} = {flow};")
        gains[a], gains[b] = f"{gains[a]} - Q{k}", f"{gains[b]} + Q{k}"
    for node, i in list(number.items())[1:]:
        polynomial = "0"
        for coefficient in fit[:-1]:
            polynomial = f"({polynomial} + ({coefficient})) * H{i}"
        variables.append(f"Real H{i}(start=0, fixed=true, nominal=0.1), P{i} = {polynomial};")
        capacity = graph.degree[node] * LENGTH * WIDTH * GAP / 2 * coolant.H_lambda
        equations.append(f"{capacity} * der(H{i}) = {gains[i]};")
    variables.append(f"Real result = {coolant.H_lambda} * H{number[heated_node(SIDE)]};")
    return "\n".join([*variables, "equation", *equations])


def seconds_of_child(command, folder):
    """The CPU time of a program and of all that it starts; inf if it fails or takes over ten minutes."""
    process = subprocess.Popen(["timeout", "600", *command], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    return np.inf if status else usage.ru_utime + usage.ru_stime


def with_openmodelica(body, t_end, answer, repeats):
    """The seconds of its build, and of its fastest run that agrees with `answer`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "M.mo").write_text(f"model M\n{body}\nend M;\n")
        options = f'stopTime={t_end}, tolerance=1e-6, numberOfIntervals=1, outputFormat="csv"'
        script = f'setCompiler("gcc"); setCXXCompiler("g++"); loadFile("M.mo"); buildModel(M, {options}, '
        Path(folder, "build.mos").write_text(script + 'variableFilter="result");')
        build, runs = seconds_of_child(["omc", "build.mos"], folder), []
        for solver in ("cvode", "ida", "dassl"):
            seconds = min(
                seconds_of_child(["./M", "-noEventEmit", f"-s={solver}"], folder) for _ in range(repeats)
            )
            if seconds < np.inf:
                *_, last = csv.DictReader(Path(folder, "M_res.csv").read_text().splitlines())
                if abs(float(last["result"]) / answer - 1) <= AGREEMENT:
                    runs.append(seconds)
    if not runs:
        raise RuntimeError("No run of OpenModelica's agrees with ours.")
    return build, min(runs)


JOBS = {
    "thermostat": (thermostat, partial(str, THERMOSTAT), 60.96, 5, "at most 10"),
    "dump": (dump, partial(str, DUMP), 20, 5, "at most 10"),
    "grid": (grid, grid_model, GRID_TIME, 1, "at most 0.4"),
}


def run(names=JOBS):
    if not shutil.which("omc"):
        print("Skipped: OpenModelica's omc is not on the PATH. conda-forge has it as omcompiler.")
        return
    for name in names:
        job, model, t_end, repeats, target = JOBS[name]
        ours, answer = best_time(job, 5)
        build, theirs = with_openmodelica(model(), t_end, answer, repeats)
        first = seconds_of(f"import openmodelica; openmodelica.{name}()")
        yield f"{name}: a repeated run, over OpenModelica's program", ours / theirs, target
        yield "  ours, in s", ours, ""
        yield "  our first run in a process, over its build and run", first / (build + theirs), "under 1"


if __name__ == "__main__":
    import sys

    show(run(sys.argv[1:] or JOBS))
