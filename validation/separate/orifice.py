"""Steady Gorter-Mellink conduction through a slit or a round hole, in two dimensions.

The heat flux is the curl of a stream function psi, which minimises the integral of |grad psi|^4. Linear
triangles cover half of the duct, and Newton's method finds the minimum. Round an axis, y is r^2/2: the
volume is then still dx dy, and only the radial flux gains a factor, 1/r.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def graded(corners: list[float], cells: int) -> np.ndarray:
    """Grid lines that crowd toward each corner."""
    share = np.linspace(0, 1, cells + 1)
    crowded = share**2.5 / (share**2.5 + (1 - share) ** 2.5)
    return np.interp(np.unique([k + crowded for k in range(len(corners) - 1)]), range(len(corners)), corners)


def gradients(x: np.ndarray, y: np.ndarray, is_open: np.ndarray) -> tuple:
    """The matrices of d/dx and d/dy from the nodes to the triangles, and the triangles' areas."""
    i, j = np.nonzero(is_open)
    nodes = sparse.identity(x.size * y.size, format="csr")
    at = {(a, b): nodes[(i + a) * y.size + j + b] for a in (0, 1) for b in (0, 1)}
    dx, dy = np.tile(np.diff(x)[i], 2), np.tile(np.diff(y)[j], 2)
    along = sparse.diags(1 / dx) @ sparse.vstack([at[1, 0] - at[0, 0], at[1, 1] - at[0, 1]])
    across = sparse.diags(1 / dy) @ sparse.vstack([at[0, 1] - at[0, 0], at[1, 1] - at[1, 0]])
    return along, across, dx * dy / 2


def equivalent_length(
    L1: float,
    opening: float,
    width: float = 0.04,
    thickness: float = 0.004,
    length: float = 0.1,
    cells: int = 64,
    is_round: bool = False,
) -> float:
    """The mean over the heated end wall of Phi/q^3, in m. `opening` is a share of the width or diameter."""
    half, slit = width / 2, opening * width / 2
    x, y = graded([0, L1, L1 + thickness, length], cells), graded([0, slit, half], cells)
    if is_round:
        y, half, slit = y**2 / 2, half**2 / 2, slit**2 / 2
    X, Y = np.meshgrid(x, y, indexing="ij")
    in_plate = (X > L1 - 1e-12) & (L1 + thickness + 1e-12 > X) & (slit * (1 - 1e-12) < Y)
    is_open = ~(in_plate[:-1, :-1] & in_plate[1:, 1:])
    along, across, areas = gradients(x, y, is_open)
    if is_round:
        radii = np.sqrt(y[:-1] + y[1:])[np.nonzero(is_open)[1]]
        along = sparse.diags(1 / np.tile(radii, 2)) @ along

    # At unit flux, psi is y on the heater, 0 on the axis and `half` on the walls. The open end is free.
    psi = np.where(in_plate, half, Y).ravel()
    free = ~(in_plate | (X == 0) | (Y == 0) | (half == Y)).ravel()
    A, B = along.tocsc()[:, free], across.tocsc()[:, free]
    weight = sparse.diags(areas)
    laplacian = A.T @ weight @ A + B.T @ weight @ B
    psi[free] -= spsolve(laplacian, A.T @ (areas * (along @ psi)) + B.T @ (areas * (across @ psi)))

    previous = np.inf
    for _ in range(100):
        a, b = along @ psi, across @ psi
        square = a**2 + b**2
        found = areas @ square**2 / half
        if abs(previous / found - 1) < 1e-7:
            return float(found)
        mixed = A.T @ sparse.diags(2 * areas * a * b) @ B
        hessian = A.T @ sparse.diags(areas * (square + 2 * a**2)) @ A + mixed + mixed.T
        hessian += B.T @ sparse.diags(areas * (square + 2 * b**2)) @ B + 1e-6 * laplacian
        psi[free] -= spsolve(hessian, A.T @ (areas * square * a) + B.T @ (areas * square * b))
        previous = found
    raise RuntimeError("Newton's method did not converge.")
