"""Properties of the coolants."""

from cryonet.fluids.cryogen import Cryogen
from cryonet.fluids.helium import HeliumII
from cryonet.fluids.helium_lines import (
    P_LAMBDA,
    T_LAMBDA,
    lambda_temperature,
    saturation_temperature,
    vapour_pressure,
)

__all__ = [
    "P_LAMBDA",
    "T_LAMBDA",
    "Cryogen",
    "HeliumII",
    "lambda_temperature",
    "saturation_temperature",
    "vapour_pressure",
]
