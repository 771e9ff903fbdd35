"""The modelling language: all that a component, built in or a user's own, is written with."""

from cryonet import moved
from cryonet.language.component import Component
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Curve
from cryonet.language.parameters import Dimension, Load, Option, Parameter
from cryonet.language.ports import CoolantPort, FlowPort, HeatPort
from cryonet.language.signals import Exponential, Pulse, Ramp, Signal, Step, Table
from cryonet.language.smoothing import maximum, minimum, smooth_step, soft_abs, soft_cube_root
from cryonet.language.statements import Energy, Eq, Hint, Margin
from cryonet.language.symbols import der, total
from cryonet.language.variables import CoolantNodes, Lookup, Setting, Switch, Variable, output

__all__ = [
    "Component",
    "Coolant",
    "CoolantNodes",
    "CoolantPort",
    "Curve",
    "Dimension",
    "Energy",
    "Eq",
    "Exponential",
    "FlowPort",
    "HeatPort",
    "Hint",
    "Load",
    "Lookup",
    "Margin",
    "Option",
    "Parameter",
    "Pulse",
    "Ramp",
    "Setting",
    "Signal",
    "Step",
    "Switch",
    "Table",
    "Variable",
    "der",
    "maximum",
    "minimum",
    "output",
    "smooth_step",
    "soft_abs",
    "soft_cube_root",
    "total",
]
__all__ += moved.FROM_LANGUAGE_TO_MEDIA
__getattr__ = moved.forwarding(__name__, moved.FROM_LANGUAGE_TO_MEDIA)
