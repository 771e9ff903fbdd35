"""The stabilisers: copper and pure aluminium. docs/materials.md gives each fit's source."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cryonet.errors import ParameterError
from cryonet.materials.forms import Piecewise, hust, log_polynomial, piecewise, polynomial
from cryonet.materials.inputs import Array, as_number
from cryonet.materials.solid import Solid


class PureMetal(Solid):
    """A metal whose thermal conductivity falls in a field as its resistivity rises."""

    _SPECIFIC_HEAT: ClassVar[Piecewise]

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return self._SPECIFIC_HEAT.joins

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return self._SPECIFIC_HEAT(T)

    def _conductivity(self, T: Array, B: Array) -> Array:
        return self._zero_field_resistivity(T) / self._resistivity(T, B) / self._thermal_resistivity(T)

    @abstractmethod
    def _zero_field_resistivity(self, T: Array) -> Array: ...

    @abstractmethod
    def _thermal_resistivity(self, T: Array) -> Array:
        """In zero field."""


_COPPER_AT_273_K = 1.553e-8  # ohm m
_KOHLER_LIMIT = 1e4  # T; beyond it the fit turns up faster than copper does.
_COPPER_MAGNETORESISTANCE = piecewise(
    (1.0, polynomial(0, 10**-2.662)),  # The published polynomial diverges towards zero.
    (1e6, log_polynomial(-2.662, 0.3168, 0.6229, -0.1839, 0.01827)),
)


@dataclass(frozen=True, eq=False, repr=False)
class Copper(PureMetal):
    """Copper of residual resistivity ratio `rrr`, in a transverse field (NIST Monograph 177).

    >>> f"{Copper(rrr=100).resistivity(4.2, B=8):.3g}"
    '4.69e-10'
    """

    rrr: float = 100.0

    name = "copper"
    density = 8960.0
    _SPECIFIC_HEAT = piecewise(
        (10.14, polynomial(0, 1.08740e-2, 0, 7.49455e-4)),
        (300.0, log_polynomial(-1.91844, -0.15973, 8.61013, -18.996, 21.9661, -12.7328, 3.54322, -0.3797)),
        (1500.0, polynomial(361.5, 0.093)),
    )

    def __post_init__(self) -> None:
        self._set(rrr=as_number("Copper's rrr", self.rrr, above=1))

    def _zero_field_resistivity(self, T: Array) -> Array:
        return hust(T, _COPPER_AT_273_K / self.rrr, 1.171e-17, 4.49, 3.841e10, -1.14, 50, 6.428, 0.4531)

    def _kohler_field(self, T: Array, B: Array) -> Array:
        return B * _COPPER_AT_273_K / self._zero_field_resistivity(T)

    def _resistivity(self, T: Array, B: Array) -> Array:
        return self._zero_field_resistivity(T) * (1 + _COPPER_MAGNETORESISTANCE(self._kohler_field(T, B)))

    def _thermal_resistivity(self, T: Array) -> Array:
        beta = 0.634 / self.rrr
        return hust(T, beta / T, 1.754e-8, 2.763, 1102, -0.165, 70, 1.756, 0.838 / (beta / 0.0003) ** 0.1661)

    def _range_messages(self, quantity: str, T: Array, B: Array) -> Iterator[str]:
        yield from super()._range_messages(quantity, T, B)
        if quantity in ("conductivity", "resistivity"):
            highest = np.max(self._kohler_field(T, B), initial=0)
            if highest > _KOHLER_LIMIT:
                yield (
                    f"Copper's magnetoresistance holds for B rho(273 K)/rho(T) up to {_KOHLER_LIMIT:g} T, "
                    f"but is used at {highest:.3g} T, where it is too high."
                )


def _warm_aluminium_specific_heat(T: Array) -> Array:
    return (
        11458.0127 * T / (T - 7.12302329) ** 0.9531781
        - 438.603857 * T**2 / (T - 34.6373149) ** 2.00135991
        + 331.057118 * T**3 / (T - 29.4649313) ** 2.974805
        - 10001.7006 * T**4 / (T - 3.30673113) ** 3.94384164
    )


@dataclass(frozen=True, eq=False, repr=False)
class Aluminium(PureMetal):
    """Pure aluminium of residual resistivity 2.43e-8 ohm m / `rrr`.

    The magnetoresistance fit has an unconfirmed factor, and warns when it is used. Where you can, give
    `resistivity_in_field`, measured near 4 K at the working field: it then replaces the fit, whatever B is.

    >>> f"{Aluminium(resistivity_in_field=8e-11).resistivity(4.2):.3g}"
    '8e-11'
    """

    rrr: float = 1000.0
    resistivity_in_field: float | None = None

    name = "aluminium"
    density = 2700.0
    _SPECIFIC_HEAT = piecewise(
        (2.896, polynomial(0, 5.00343e-2, 0, 9.20791e-4)),
        (11.0578562, polynomial(0, 0.04257809, 0.00340313, 0.00063472)),
        (53.2685055, polynomial(-2.50413265, 0.71747923, -0.06270275, 0.0031683, -2.0154e-5)),
        (1000.0, _warm_aluminium_specific_heat),
    )

    def __post_init__(self) -> None:
        self._set(rrr=as_number("Aluminium's rrr", self.rrr, above=1))
        if self.resistivity_in_field is not None:
            measured = as_number("Aluminium's resistivity_in_field", self.resistivity_in_field, "ohm*m")
            if measured < self._residual:
                raise ParameterError(
                    f"Aluminium's resistivity_in_field, {measured:g} ohm m, is below the {self._residual:g} "
                    f"ohm m that rrr={self.rrr:g} gives in zero field. Give the sample's own rrr too."
                )
            self._set(resistivity_in_field=measured)

    @property
    def _residual(self) -> float:
        return 2.43e-8 / self.rrr

    def _zero_field_resistivity(self, T: Array) -> Array:
        return hust(T, self._residual, 9.052e-18, 4.551, 5.173e10, -1.26, 40, 13.64, 0.7416)

    def _resistivity(self, T: Array, B: Array) -> Array:
        zero_field = self._zero_field_resistivity(T)
        if self.resistivity_in_field is not None:
            return zero_field + self.resistivity_in_field - self._residual
        h = 0.01 * B * 2.75e-8 / zero_field  # No source confirms the factor 0.01.
        return zero_field * (1 + h**2 * (1 + 0.00177 * h) / (1.8 + 1.6 * h + 0.53 * h**2))

    def _thermal_resistivity(self, T: Array) -> Array:
        P1 = min(2.958e-8 * self.rrr**0.129, 4.716e-8)
        P3 = max(925.4 * self.rrr**-0.167, 623.6)
        return hust(T, self._residual / (2.45e-8 * T), P1, 2.446, P3, -0.16, 130.9, 2.5, 0.8168)

    def _range_messages(self, quantity: str, T: Array, B: Array) -> Iterator[str]:
        yield from super()._range_messages(quantity, T, B)
        if quantity in ("conductivity", "resistivity") and self.resistivity_in_field is None and B.any():
            yield (
                "Aluminium's fits are confirmed in zero field only. Give a measured value as "
                "Aluminium(resistivity_in_field=...)."
            )
