"""Solids, and what heats and cools them."""

from cryonet.components.thermal.lumped import FixedTemperature, HeatSource, ThermalConductor, ThermalMass

__all__ = ["FixedTemperature", "HeatSource", "ThermalConductor", "ThermalMass"]
