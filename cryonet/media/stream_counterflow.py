"""The conductivity function of He II as tables in pressure, for a stream."""

from functools import cache
from typing import Any

import numpy as np

from cryonet.fluids import P_LAMBDA, HeliumII, lambda_temperature
from cryonet.fluids.helium import P_MAX
from cryonet.fluids.helium_cold import P_LOWEST
from cryonet.language.curve import Curve, Curve2D

_PRESSURES = np.concatenate([[P_LOWEST, P_LAMBDA, 5e4, 101325], np.linspace(2e5, 2.2e6, 11), [P_MAX]])
# In K below the lambda line, where the integral of k dT rises as the fourth power.
_BELOW = np.concatenate([np.geomspace(1e-5, 0.1, 150)[:-1], np.linspace(0.1, 1.0, 181)])


def counterflow_lookups(conductivity: Any) -> dict[str, Any]:
    """See `Stream.counterflow`."""
    # A user's function may depend on something that changes, so its tables are not shared.
    return dict((_lookups if callable(conductivity) else _shared_lookups)(conductivity))


def _lookups(conductivity: Any) -> dict[str, Any]:
    conduction, laminar = np.zeros((2, _PRESSURES.size, _BELOW.size + 2))
    for i, p in enumerate(_PRESSURES):
        helium = HeliumII(p, conductivity)
        T = helium.T_lambda - _BELOW
        conduction[i, 2:] = helium.conduction_to_lambda(T)
        laminar[i, 2:] = helium.conductivity_function(T) * helium.laminar_resistivity(T)
    below = np.append([-1.0, 0.0], _BELOW)
    # The line is level beyond both its ends.
    p = np.geomspace(P_LAMBDA / 2, 2 * P_MAX, 200)
    return {
        "T_lambda": Curve(p, lambda_temperature(np.minimum(p, P_MAX))),
        "conduction_to_lambda": Curve2D(_PRESSURES, below, conduction),
        "laminar_factor": Curve2D(_PRESSURES, below, laminar),
    }


_shared_lookups = cache(_lookups)
