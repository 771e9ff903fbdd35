"""Controllers whose output changes smoothly."""

from collections.abc import Iterator
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import (
    Component,
    Discrete,
    Eq,
    Hint,
    Parameter,
    Switch,
    Variable,
    When,
    der,
    maximum,
    minimum,
)
from cryonet.network import Site

# The derivative is filtered over this share of kd / kp.
FILTER_SHARE = 0.1


class PID(Component):
    """The controller $u = k_p e + k_i \\int e \\, dt - k_d \\, dy/dt$, where $e$ = setpoint - input $y$.

    The output stays within its limits. Meanwhile the integral follows the limit with the time constant
    $k_p / k_i$, so it does not wind up. The derivative is filtered over $k_d / (10 k_p)$.
    """

    input = Parameter(description="What it measures: a Reading, in SI units.")
    setpoint = Parameter(description="The value that the input should have.")
    kp = Parameter(signal=False, description="The proportional gain. All gains are negative for a cooler.")
    ki = Parameter("", 0.0, signal=False, description="The integral gain, per second.")
    kd = Parameter("", 0.0, signal=False, description="The derivative gain, times a second.")
    output_min = Parameter("", None, signal=False, description="The lowest output.")
    output_max = Parameter("", None, signal=False, description="The highest output.")
    integral_start = Parameter("", 0.0, signal=False, description="The integral term at the start.")

    output = Variable(description="The output.")
    integral = Variable(optional=True, description="The integral term.")
    filtered = Variable(optional=True, description="The input after the derivative's filter.")
    has_started = Discrete(description="Whether the filter has been set to the first input.")
    terms = Switch()

    def check_parameters(self) -> None:
        if not self.kp or self.kp * self.ki < 0 or self.kp * self.kd < 0:
            raise ParameterError(f"{self}: kp must not be zero, and ki and kd must have its sign or be zero.")
        if self.output_min is not None and self.output_max is not None and self.output_min >= self.output_max:
            raise ParameterError(f"{self}: output_min must be below output_max.")

    def setup(self, site: Site) -> dict[str, Any]:
        return {"terms": "P" + ("I" if self.ki else "") + ("D" if self.kd else "")}

    def equations(self) -> Iterator[Eq]:
        error = self.setpoint - self.input
        demand = self.kp * error + (self.integral if "I" in self.terms else self.integral_start)
        if "D" in self.terms:
            derivative = (self.input - self.filtered) / (FILTER_SHARE * self.kd / self.kp)
            yield Eq(der(self.filtered), derivative)
            demand -= self.kd * derivative
        limited = demand if self.output_min is None else maximum(demand, self.output_min)
        limited = limited if self.output_max is None else minimum(limited, self.output_max)
        yield Eq(self.output, limited)
        if "I" in self.terms:
            yield Eq(der(self.integral), self.ki * (error + (self.output - demand) / self.kp))

    def events(self) -> Iterator[When]:
        if "D" in self.terms and not self.is_steady:
            yield When(self.has_started < 0.5, {self.has_started: 1, self.filtered: self.input})

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.integral, start=self.integral_start)


class Integrator(Component):
    """The integral of its input since the start, such as the energy of a power. It is 0 in a steady state."""

    input = Parameter(description="What it integrates: a Reading or a signal.")
    output = Variable(start=0, description="The integral.")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.output, 0) if self.is_steady else Eq(der(self.output), self.input)
