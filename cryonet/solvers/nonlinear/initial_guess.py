"""An initial guess of how a network's flows divide. Components can only guess each flow alone."""

from contextlib import suppress

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import lsqr

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.nonlinear.newton import Newton

MAX_STEPS = 30
# No step changes a flow by more than this many times its size: it might pass the speed of sound.
MAX_GROWTH = 2.0
# The share of itself to which each flow is found.
ROUGH = 0.05


def with_balanced_flows(newton: Newton, guess: Array) -> Array:
    """The guess, with flows that balance at every junction and roughly obey the pressures.

    Enthalpies are held meanwhile, since flows that are far from right would throw them far out.
    """
    system, vector = newton.system, guess.copy()
    slots, pressures = system.unknowns, system.hints.with_role("pressure")
    is_flow, is_held = (system.hints.has_role(role)[slots] for role in ("carrier", "carried"))
    scale = system.hints.scale[slots][is_flow]
    result = guess  # An iteration that has not converged is a worse guess than none.
    with np.errstate(all="ignore"), suppress(SolverError):
        residual, jacobian = newton.residual(vector), system.jacobian(system.derivatives(vector)).tocsr()
        is_balance = np.diff(jacobian[:, ~is_flow].indptr) == 0
        balances = jacobian[is_balance][:, is_flow] @ diags_array(scale)
        vector[slots[is_flow]] -= scale * lsqr(balances, residual[is_balance], atol=1e-10, btol=1e-10)[0]
        for _ in range(MAX_STEPS):
            residual, floor = newton.residual(vector), vector[pressures] / 2
            step = np.where(is_held, 0.0, -newton.factorise(vector).solve(residual))
            change, size = np.abs(step[is_flow]), np.abs(vector[slots[is_flow]])
            vector[slots] += step / max(1.0, (change / (size + scale)).max() / MAX_GROWTH)
            vector[pressures] = np.maximum(vector[pressures], floor)
            if (change <= ROUGH * size + 1e-3 * scale).all():
                result = vector
                break
    newton.factors = None
    return result
