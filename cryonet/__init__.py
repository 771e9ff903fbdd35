"""An equation-based network simulator for the cooling of superconducting magnets."""

from pkgutil import extend_path

# Lets `cryonet.components`, which lives beside this package in a checkout, be found from its root.
__path__ = extend_path(__path__, __name__)

from cryonet import plots, twofluid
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
from cryonet.studies.compare import compare
from cryonet.studies.critical import critical_heat_flux
from cryonet.studies.hot_spot import hot_spot_temperature
from cryonet.studies.lifetime import lifetime
from cryonet.studies.propagation import propagation_velocity
from cryonet.studies.recovery import recovery_current
from cryonet.studies.refine import refine
from cryonet.studies.simulate import simulate
from cryonet.studies.size import size
from cryonet.studies.stability import enthalpy_margin, minimum_quench_energy, temperature_margin
from cryonet.studies.steady import steady
from cryonet.studies.sweep import sweep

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
