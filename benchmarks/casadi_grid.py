"""A transient of a He II grid, against CasADi with CVODES and a sparse solver on the same equations.

Both sides include their set-up and exclude imports. Each takes its fastest settings that keep the final
enthalpies within `ACCURACY` of a tight run's: a tolerance, and for CasADi a kind of expression and a linear
solver. CasADi's nodes are numbered in minimum-degree order.
"""

from functools import partial
from itertools import product

import casadi
import networkx as nx
import numpy as np
from grids import GAP, HEATER_SIDE, LENGTH, T_BATH, WIDTH, best_time, duct_grid, heated_node, show
from scipy.sparse.linalg import spilu

import cryonet as cn
from cryonet.components import Bath
from cryonet.media.superfluid_law import TRANSIENT_SMOOTHING, UNRESOLVED_DROP, Counterflow

HEAT_FLUX = 5e3  # W/m^2, a little under the CHF
ACCURACY = 1e-5  # Of the largest rise.
TOLERANCES = (1e-5, 1e-6, 1e-7, 1e-8)
# With looser ones CVODES chatters where a flow turns, and takes minutes on the larger grid or gives up.
CASADI_TOLERANCES = (1e-7, 1e-8, 1e-9)
COOLANT = Bath("bath", T=T_BATH).component_record.coolant


def duration(side):
    """The time in which the heater could take all the helium a third of the way to the lambda point."""
    return 2 * side**2 * LENGTH * WIDTH * GAP * COOLANT.H_lambda / 3 / (HEAT_FLUX * HEATER_SIDE**2)


def with_cryonet(side, rtol):
    t_end = duration(side)
    run = cn.simulate(duct_grid(side, HEAT_FLUX, cells=1), t_end, t_eval=[t_end], rtol=rtol)
    return lambda: np.array([run[f"duct {i}.port_b.H"][-1] for i in range(2 * side * (side - 1))])


def minimum_degree_order(graph):
    """The bath, then the other nodes in the order that keeps the fill low. CasADi's solvers find none."""
    bath, *others = graph
    laplacian = nx.laplacian_matrix(graph).astype(float).tocsc()[1:, 1:]
    places = spilu(laplacian, 1, 1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}).perm_c
    return [bath, *(others[i] for i in np.argsort(places))]


def with_casadi(side, rtol, symbols, solver):
    graph = nx.grid_2d_graph(side, side)
    nodes = {node: i for i, node in enumerate(minimum_degree_order(graph))}
    incidence = nx.incidence_matrix(graph, list(nodes), oriented=True).tocsc()
    volumes = abs(incidence).sum(axis=1)[1:] * LENGTH * WIDTH * GAP / 2
    sparsity = casadi.Sparsity(*incidence.shape, incidence.indptr.tolist(), incidence.indices.tolist())
    to_nodes = casadi.DM(sparsity, incidence.data)
    # A polynomial, since CasADi evaluates it far faster than its own splines.
    shares = np.linspace(0, 1, 200)
    fit = np.polyfit(shares, COOLANT.tables.Phi_of_H.value(shares * COOLANT.H_lambda) / COOLANT.Phi_lambda, 9)
    H = symbols.sym("H", len(nodes) - 1)  # Like Phi, as a share of its value at the lambda point.
    Phi = 0 * H
    for coefficient in fit[:-1]:
        Phi = (Phi + coefficient) * H
    Phi = casadi.vertcat(0, Phi)
    drop, level = -to_nodes.T @ Phi, casadi.fabs(to_nodes).T @ Phi / 2
    width = min(Counterflow.negligible_drop, TRANSIENT_SMOOTHING**3)
    width += UNRESOLVED_DROP * (casadi.fabs(level) + 1e-3) * casadi.fmin(1 - level, 1)
    Q = WIDTH * GAP * (COOLANT.Phi_lambda / LENGTH) ** (1 / 3) * drop * (drop**2 + width**2) ** (-1 / 3)
    load = np.zeros(len(nodes))
    load[nodes[heated_node(side)]] = HEAT_FLUX * HEATER_SIDE**2
    rates = (to_nodes @ Q + load)[1:] / (volumes * COOLANT.H_lambda)
    options = {"reltol": rtol, "abstol": 0.1 * rtol, "linear_solver": solver, "max_num_steps": 5000}
    options["disable_internal_warnings"] = True
    integrator = casadi.integrator("grid", "cvodes", {"x": H, "ode": rates}, 0, duration(side), options)
    final = np.append(0, integrator(x0=0)["xf"].full()) * COOLANT.H_lambda
    return lambda: final[[nodes[v] for _, v in graph.edges]]


def fastest(solvers, reference, repeats):
    """The shortest time among the solvers that are accurate enough."""
    times = []
    for solve in solvers:
        try:
            seconds, values = best_time(solve, repeats)
        except RuntimeError:  # CVODES gave up.
            continue
        if np.abs(values() - reference).max() <= ACCURACY * reference.max():
            times.append(seconds)
    if not times:
        raise RuntimeError("No solution agrees with the reference.")
    return min(times)


def run():
    rows = []
    for side, repeats, target in ((32, 3, "at most 0.4"), (100, 1, "at most 0.25")):
        reference = with_cryonet(side, 1e-8)()
        ours = fastest((partial(with_cryonet, side, rtol) for rtol in TOLERANCES), reference, repeats)
        settings = product(CASADI_TOLERANCES, (casadi.MX, casadi.SX), ("csparse", "qr"))
        theirs = fastest((partial(with_casadi, side, *setting) for setting in settings), reference, repeats)
        rows += [
            (f"a transient of {side**2:,} nodes, over CasADi's time", ours / theirs, target),
            ("the same, in s", ours, ""),
        ]
    return rows


if __name__ == "__main__":
    show(run())
