"""The search for the value at which an outcome turns from recovery to quench."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from cryonet.progress import report
from cryonet.studies.quench.verdict import Verdict


@dataclass
class Bracket:
    """`low` recovers and `high` quenches. Each is only a bound until a trial has been made there."""

    outcome: Callable[[float], Verdict | None]  # None stands for a quench that needs no run.
    low: float
    high: float = math.inf
    recovery: Verdict | None = None
    quench: Verdict | None = None
    tried: list[float] = field(default_factory=list)

    @property
    def middle(self) -> float:
        return math.sqrt(self.low * self.high)

    def quenches_at(self, value: float) -> bool:
        self.tried.append(value)
        report(None, f"trial {len(self.tried)}, between {self.low:.3g} and {self.high:.3g}")
        verdict = self.outcome(value)
        if verdict is None or verdict.quenches:
            self.high, self.quench = value, verdict
            return True
        self.low, self.recovery = value, verdict
        return False

    def climb(self, values: Iterable[float]) -> None:
        """Try rising values until one quenches."""
        for value in values:
            if self.low < value < self.high and self.quenches_at(value):
                return

    def bisect(self, tolerance: float) -> None:
        while self.low * (1 + tolerance) < self.high < math.inf:
            self.quenches_at(self.middle)
