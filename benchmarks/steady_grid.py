"""The CHF of a 100 x 100 grid against factorisations of its Jacobian, and its sensitivities against it."""

from grids import best_time, duct_grid, show
from scipy.sparse.linalg import splu

import cryonet as cn


def run():
    total, result = best_time(lambda: cn.critical_heat_flux(duct_grid(100)))
    system = result._system
    jacobian = system.jacobian(system.derivatives(result.state._vector))
    one_lu, _ = best_time(lambda: splu(jacobian), 5)
    network = duct_grid(100)
    alone, result = best_time(lambda: cn.critical_heat_flux(network))
    derivatives, _ = best_time(lambda: result.sensitivities, 1)
    return [
        ("CHF of a 100 x 100 grid, building included, in LU factorisations", total / one_lu, "at most 12"),
        ("the same, in s", total, ""),
        (f"its {len(result.sensitivities):,} sensitivities, in CHFs", derivatives / alone, "at most 3"),
    ]


if __name__ == "__main__":
    show(run())
