"""What the results of the quench studies share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from cryonet.errors import LimitError, warn
from cryonet.media import QuenchFigure
from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.studies.quench.subject import Subject


@dataclass(frozen=True, repr=False, kw_only=True)
class QuenchResult(ScalarResult):
    """`figures` are further numbers, each also an attribute, such as a cable's `peak_pressure`.

    With `transient_cooling`, `steady_cooling_value` is the value that the default cooling gives.
    """

    notes: list[str] = field(default_factory=list)
    figures: list[QuenchFigure] = field(default_factory=list)
    steady_cooling_value: float | None = None

    def __getattr__(self, name: str) -> Any:
        for figure in vars(self).get("figures", ()):
            if figure.name == name:
                return figure.value
        raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")

    def _report_with(self, title: str, rows: list[tuple[str, str]], unit: str) -> Report:
        if self.steady_cooling_value is not None:
            rows = [("with the default, steady cooling", _shown(self.steady_cooling_value, unit)), *rows]
        more = [(name.replace("_", " "), _shown(value, its_unit)) for name, value, its_unit in self.figures]
        return Report(f"{title}: {_shown(self.value, unit)}", rows + more, self.notes)


R = TypeVar("R", bound=QuenchResult)


def studied(subject: Subject, study: Callable[[Subject], R]) -> R:
    """The study's result with its warnings given and, with `transient_cooling`, the default's value."""
    result = study(subject)
    if (default := subject.with_steady_cooling()) is not None:
        try:
            result = replace(result, steady_cooling_value=study(default).value)
        except LimitError as error:
            result.notes.append(f"With the default, steady cooling there is no value. {error}")
    warn(note for note in result.notes if not isinstance(note, Remark))
    return result


class Remark(str):
    """A note that explains a result, and is no warning."""

    __slots__ = ()


def _shown(value: float, unit: str) -> str:
    return (
        with_unit(value, unit) if unit in ("J", "s", "V", "A", "Pa", "m") else f"{value:.4g} {unit}".strip()
    )
