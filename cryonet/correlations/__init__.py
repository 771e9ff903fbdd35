"""Published correlations, as plain functions in SI units."""

from cryonet.correlations.kapitza import KAPITZA, kapitza_flux
from cryonet.correlations.superfluid import (
    SHIOTSU_K,
    SPREADING,
    duct_chf,
    orifice_duct_chf,
    orifice_duct_equivalent_length,
    plate_chf,
    plate_equivalent_length,
    side_heated_duct_chf,
    side_heated_duct_equivalent_length,
    wire_chf,
    wire_equivalent_length,
)
from cryonet.correlations.superfluid_lifetime import (
    constant_property_lifetime,
    shiotsu_lifetime,
    shiotsu_long_lifetime,
    shiotsu_short_lifetime,
)

__all__ = [
    "KAPITZA",
    "SHIOTSU_K",
    "SPREADING",
    "constant_property_lifetime",
    "duct_chf",
    "kapitza_flux",
    "orifice_duct_chf",
    "orifice_duct_equivalent_length",
    "plate_chf",
    "plate_equivalent_length",
    "shiotsu_lifetime",
    "shiotsu_long_lifetime",
    "shiotsu_short_lifetime",
    "side_heated_duct_chf",
    "side_heated_duct_equivalent_length",
    "wire_chf",
    "wire_equivalent_length",
]
