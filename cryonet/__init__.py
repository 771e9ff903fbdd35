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
from cryonet.files import export_fmu, load, save
from cryonet.language import (
    Component,
    ComponentRecord,
    Dimension,
    Discrete,
    Energy,
    Eq,
    Exponential,
    Flow,
    Grid,
    Hint,
    Load,
    Margin,
    Mesh,
    Option,
    Parameter,
    Port,
    PortRecord,
    Potential,
    Profile,
    Pulse,
    Ramp,
    Range,
    Reading,
    Signal,
    StartTemperature,
    Step,
    Table,
    Variable,
    When,
    der,
    error_indicator,
    output,
    total,
)
from cryonet.media import CoolantPort, FlowPort, HeatPort, Pin
from cryonet.network import Network, Subsystem
from cryonet.studies.basic.critical import critical_heat_flux, critical_load
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.basic.quench_limit import quench_limit
from cryonet.studies.basic.simulate import simulate
from cryonet.studies.basic.simulation import Simulation
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.compare import compare
from cryonet.studies.design.fitting.study import fit
from cryonet.studies.design.optimization.study import optimize
from cryonet.studies.design.refine import refine
from cryonet.studies.design.size import size
from cryonet.studies.design.sweep.study import sweep
from cryonet.studies.design.uncertainty.study import uncertainty
from cryonet.studies.quench.hot_spot import hot_spot_temperature
from cryonet.studies.quench.propagation import propagation_velocity
from cryonet.studies.quench.recovery import recovery_current
from cryonet.studies.quench.stability import enthalpy_margin, minimum_quench_energy, temperature_margin

__all__ = [
    "Component",
    "ComponentRecord",
    "CoolantPort",
    "CryonetError",
    "Dimension",
    "Discrete",
    "Energy",
    "Eq",
    "Exponential",
    "FileError",
    "Flow",
    "FlowPort",
    "Grid",
    "HeatPort",
    "Hint",
    "LimitError",
    "Load",
    "Margin",
    "Mesh",
    "ModelError",
    "Network",
    "Option",
    "Parameter",
    "ParameterError",
    "Pin",
    "Port",
    "PortRecord",
    "Potential",
    "Profile",
    "PropertyError",
    "Pulse",
    "Ramp",
    "Range",
    "Reading",
    "Signal",
    "Simulation",
    "SizeError",
    "SolverError",
    "StartTemperature",
    "Step",
    "Subsystem",
    "Table",
    "UnknownNameError",
    "ValidityWarning",
    "Variable",
    "When",
    "compare",
    "critical_heat_flux",
    "critical_load",
    "der",
    "enthalpy_margin",
    "error_indicator",
    "export_fmu",
    "fit",
    "hot_spot_temperature",
    "lifetime",
    "load",
    "minimum_quench_energy",
    "optimize",
    "output",
    "plots",
    "propagation_velocity",
    "quench_limit",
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
    "uncertainty",
]
