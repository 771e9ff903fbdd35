"""What every study that answers with one number returns."""

from cryonet.reports import Reported


class ScalarResult(Reported):
    """A `value` in SI units, with `notes` that repeat its warnings. It converts and formats as a float."""

    value: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)
