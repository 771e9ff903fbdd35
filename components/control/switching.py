"""Controllers whose output is 0 or 1."""

from collections.abc import Iterator

from cryonet.language import Component, Discrete, Parameter, When, time


class Thermostat(Component):
    """Switches on when its input falls below a band around the setpoint, and off when it rises above it."""

    input = Parameter(description="What it measures: a Reading, in SI units.")
    setpoint = Parameter(description="The middle of the band.")
    hysteresis = Parameter("", positive=True, description="The whole width of the band.")
    output = Discrete(description="1 while it is on, and otherwise 0. Within the band it starts off.")

    def events(self) -> Iterator[When]:
        yield When(self.input < self.setpoint - self.hysteresis / 2, {self.output: 1})
        yield When(self.input > self.setpoint + self.hysteresis / 2, {self.output: 0})


class Trigger(Component):
    """Trips once, `delay` after its input first rises above the threshold, even if it has fallen again."""

    input = Parameter(description="What it measures: a Reading, in SI units.")
    threshold = Parameter(description="The level that it detects.")
    delay = Parameter("s", 0.0, minimum=0, description="The time from detection to tripping.")
    is_detected = Discrete(description="1 once the threshold has been passed.")
    detection_time = Discrete("s", start=-1, description="When that happened. Until then it is -1.")
    output = Discrete(description="1 once it has tripped.")

    def events(self) -> Iterator[When]:
        is_new = (self.input > self.threshold) & (self.is_detected < 0.5)
        yield When(is_new, {self.is_detected: 1, self.detection_time: time})
        is_due = self.is_detected > 0.5
        if not self.is_steady:
            is_due &= time >= self.detection_time + self.delay
        yield When(is_due, {self.output: 1})
