"""An equation-based network simulator for the cooling of superconducting magnets."""

from cryonet import moved, plots, twofluid  # noqa: F401
from cryonet.errors import (
    CryonetError,
    FileError,
    LimitError,
    ModelError,
    ParameterError,
    PropertyError,
    SizeError,
    SolverError,
    UnknownNameError,
    ValidityWarning,
)
from cryonet.files import load, save
from cryonet.language import (
    Component,
    CoolantPort,
    Dimension,
    Energy,
    Eq,
    Exponential,
    FlowPort,
    HeatPort,
    Hint,
    Load,
    Margin,
    Option,
    Parameter,
    Pulse,
    Ramp,
    Signal,
    Step,
    Table,
    Variable,
    der,
    output,
    total,
)
from cryonet.network import Network, Subsystem
from cryonet.studies.basic.critical import critical_heat_flux
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.basic.simulate import simulate
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.compare import compare
from cryonet.studies.design.refine import refine
from cryonet.studies.design.size import size
from cryonet.studies.design.sweep.study import sweep
from cryonet.studies.quench.hot_spot import hot_spot_temperature
from cryonet.studies.quench.propagation import propagation_velocity
from cryonet.studies.quench.recovery import recovery_current
from cryonet.studies.quench.stability import enthalpy_margin, minimum_quench_energy, temperature_margin

__all__ = [
    "Component",
    "CoolantPort",
    "CryonetError",
    "Dimension",
    "Energy",
    "Eq",
    "Exponential",
    "FileError",
    "FlowPort",
    "HeatPort",
    "Hint",
    "LimitError",
    "Load",
    "Margin",
    "ModelError",
    "Network",
    "Option",
    "Parameter",
    "ParameterError",
    "PropertyError",
    "Pulse",
    "Ramp",
    "Signal",
    "SizeError",
    "SolverError",
    "Step",
    "Subsystem",
    "Table",
    "UnknownNameError",
    "ValidityWarning",
    "Variable",
    "compare",
    "critical_heat_flux",
    "der",
    "enthalpy_margin",
    "hot_spot_temperature",
    "lifetime",
    "load",
    "minimum_quench_energy",
    "output",
    "plots",
    "propagation_velocity",
    "recovery_current",
    "refine",
    "save",
    "simulate",
    "size",
    "steady",
    "sweep",
    "temperature_margin",
    "total",
    "twofluid",
]
