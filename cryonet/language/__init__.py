"""The modelling language: all that a component, built in or a user's own, is written with."""

from cryonet import moved
from cryonet.language.component import Component
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, ContinuedCurve, Curve, Curve2D
from cryonet.language.grid import Grid
from cryonet.language.indicator import error_indicator
from cryonet.language.loads import Profile, Reading, bounds, held_at, initial_value, peak, terms_of
from cryonet.language.parameters import (
    MAX_CELLS,
    REQUIRED,
    Dimension,
    Load,
    Option,
    Parameter,
    StartTemperature,
)
from cryonet.language.ports import Flow, Port, Potential, Terminal
from cryonet.language.records import ComponentRecord, CoolantRecord, LimitRecord, PortRecord
from cryonet.language.signals import Exponential, Pulse, Ramp, Signal, Step, Table
from cryonet.language.smoothing import maximum, minimum, smooth_step, soft_abs, soft_cube_root
from cryonet.language.started_output import started_output
from cryonet.language.statements import Energy, Eq, Hint, Margin, Range, When
from cryonet.language.submodel import Replaceable, Submodel
from cryonet.language.symbols import der, time, total
from cryonet.language.units import to_float, to_positive
from cryonet.language.variables import (
    CoolantNodes,
    Discrete,
    Input,
    Lookup,
    Setting,
    Switch,
    Variable,
    output,
)
from cryonet.mesh import Mesh

__all__ = [
    "MAX_CELLS",
    "REQUIRED",
    "Array",
    "Component",
    "ComponentRecord",
    "ContinuedCurve",
    "Coolant",
    "CoolantNodes",
    "CoolantRecord",
    "Curve",
    "Curve2D",
    "Dimension",
    "Discrete",
    "Energy",
    "Eq",
    "Exponential",
    "Flow",
    "Grid",
    "Hint",
    "Input",
    "LimitRecord",
    "Load",
    "Lookup",
    "Margin",
    "Mesh",
    "Option",
    "Parameter",
    "Port",
    "PortRecord",
    "Potential",
    "Profile",
    "Pulse",
    "Ramp",
    "Range",
    "Reading",
    "Replaceable",
    "Setting",
    "Signal",
    "StartTemperature",
    "Step",
    "Submodel",
    "Switch",
    "Table",
    "Terminal",
    "Variable",
    "When",
    "bounds",
    "der",
    "error_indicator",
    "held_at",
    "initial_value",
    "maximum",
    "minimum",
    "output",
    "peak",
    "smooth_step",
    "soft_abs",
    "soft_cube_root",
    "started_output",
    "terms_of",
    "time",
    "to_float",
    "to_positive",
    "total",
]
__all__ += moved.FROM_LANGUAGE_TO_MEDIA
__getattr__ = moved.forwarding(__name__, moved.FROM_LANGUAGE_TO_MEDIA)
