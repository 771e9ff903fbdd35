"""What a 2-D solution of an orifice and its surroundings leaves in the orifice's node."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language.units import to_float, to_positive
from cryonet.reports import Report, Reported, with_unit
from cryonet.twofluid.field import Field

# The length and the width or diameter, in m, of the duct before the orifice, of it, and of the duct after it.
Sections = tuple[tuple[float, float], ...]


@dataclass(frozen=True, repr=False)
class Refinement(Reported):
    """Equivalent lengths are those of a plain duct of the orifice's own section, in m.

    `grid_error` is the relative change in `equivalent_length` on cells twice as large.

    Close behind a heater, the corners beside the opening reach the limit while the helium before the opening
    is still cool. So the `sheltered_share` of a short duct's helium is counted as lying behind the orifice,
    as much as makes the network's lifetime of the cut-out equal the 2-D one [ours].
    """

    sections: Sections
    is_reversed: bool  # Whether the heat entered by `port_b`.
    heat_flux: float  # In W/m^2, in the duct before the orifice.
    T_downstream: float
    equivalent_length: float
    correlated_length: float
    grid_error: float
    field: Field
    sheltered_share: float = 0.0
    axisymmetric: bool = False
    notes: tuple[str, ...] = ()  # What stands in for surroundings that are not round.

    def __post_init__(self) -> None:
        try:
            sections = tuple(
                (to_positive(a, "m", "A length"), to_positive(b, "m", "A width")) for a, b in self.sections
            )
        except (TypeError, ValueError) as error:
            raise ParameterError(
                f"A refinement's sections must be pairs of positive lengths: {error}"
            ) from None
        if len(sections) != 3 or not isinstance(self.is_reversed, bool) or not isinstance(self.field, Field):
            raise ParameterError("A refinement needs three sections, a direction and a field.")
        if not isinstance(self.axisymmetric, bool):
            raise ParameterError("A refinement's axisymmetric must be True or False.")
        if not isinstance(self.notes, tuple | list) or not all(isinstance(note, str) for note in self.notes):
            raise ParameterError("A refinement's notes must be a list of texts.")
        vars(self).update(
            sections=sections,
            notes=tuple(self.notes),
            grid_error=to_float(self.grid_error, "", "A refinement's grid_error"),
        )
        if not 0 <= to_float(self.sheltered_share, "", "A refinement's sheltered_share") < 1:
            raise ParameterError("A refinement's sheltered_share must be from 0 to below 1.")
        for name in ("heat_flux", "T_downstream", "equivalent_length", "correlated_length"):
            vars(self)[name] = to_positive(getattr(self, name), "", f"A refinement's {name}")

    @property
    def change(self) -> float:
        """The relative change in the orifice's resistance from the correlation's."""
        return self.equivalent_length / self.correlated_length - 1

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "sections": [list(section) for section in self.sections],
            "notes": list(self.notes),
            "field": self.field.to_dict(),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Refinement":
        names = [item.name for item in fields(cls)]
        needed = [item.name for item in fields(cls) if item.default is MISSING]
        if not isinstance(data, Mapping) or not set(needed) <= set(data) <= set(names):
            raise ParameterError(
                f"A saved refinement must have the entries {', '.join(needed)}, "
                f"and may have {', '.join(names[len(needed) :])}."
            )
        return cls(**{**data, "field": Field.from_dict(data["field"])})

    def _report(self) -> Report:
        solved, correlated = (
            with_unit(length, "m") for length in (self.equivalent_length, self.correlated_length)
        )
        rows = [
            ("equivalent length", f"{solved}, against {correlated} by the correlation"),
            ("grid error", f"about {self.grid_error:.1%}"),
            ("solved at", f"{with_unit(self.heat_flux, 'W/m2')} toward {self.T_downstream:.4g} K"),
        ]
        title = f"Two-fluid refinement: resistance {self.change:+.1%} from the correlation"
        return Report(title, rows, self.notes)
