"""Controllers. Each follows an `input`, usually a `Reading`, and others follow its `output`."""

from .continuous import PID, Integrator
from .switching import Thermostat, Trigger

__all__ = ["PID", "Integrator", "Thermostat", "Trigger"]
