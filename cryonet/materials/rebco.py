"""REBCO, the superconductor of coated tapes."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cryonet.materials.forms import debye_heat
from cryonet.materials.inputs import Array, Values, as_array, as_number, as_result, as_state
from cryonet.materials.superconductor import FittedSuperconductor

_ATOMS, _MOLAR_MASS = 13, 0.666  # Of YBa2Cu3O7; kg/mol.


@dataclass(frozen=True, eq=False, repr=False)
class REBCO(FittedSuperconductor):
    """The REBCO layer of a tape, with Fleiter and Ballarino's fit of a Fujikura tape. Jc is per layer area.

    `angle` is in degrees between the field and the tape's normal. The default, 0, gives the lowest current.

        t = T/93,  s = (1 - t^1.4)^4.45 + 0.1 (1 - t),  b_c = B/(140 (1 - t)),  b_ab = B/(250 s)
        J_ab = (68.3e12/B) b_ab (1 - b_ab)^5 s^1.63
        J_c = min(J_ab, (1.86e12/B) b_c^0.5 (1 - b_c)^2.5 (1 - t)^2.44)
        Jc = J_c + (J_ab - J_c)/(1 + (|angle - pi/2|/g)^1.85),  g = 0.03 + 0.25 exp(-0.06 exp(0.058 T) B)

    Tapes differ by a factor of 3 or more, so use `scaled_to` with a critical current that was measured
    near the working point, and at the same angle: a tape that is scaled at 0 degrees can be twice too high at
    90. The specific heat is an estimate from Debye's model, whose Debye temperature is from memory.

    >>> round(REBCO(angle=90).critical_current_density(20, 20) / 1e9, 1)
    109.2
    """

    angle: float = 0.0
    debye_temperature: float = field(default=400.0, kw_only=True)

    name = "REBCO"
    density = 6380.0
    _Tc0 = 93.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            angle=as_number("REBCO's angle", self.angle, "degree", above=-inf),
            debye_temperature=as_number("REBCO's debye_temperature", self.debye_temperature, "K"),
        )

    def at_angle(self, angle: float) -> Self:
        return replace(self, angle=angle)

    def critical_current_density(
        self, T: ArrayLike, B: ArrayLike, angle: ArrayLike | None = None, *, warn: bool = True
    ) -> Values:
        """Jc in A/m2 of the layer, at the material's own angle or at another."""
        if angle is None:
            return super().critical_current_density(T, B, warn=warn)
        T, B, angles = np.broadcast_arrays(*as_state(T, B), as_array("The angle", angle, "degree"))
        density = np.empty(angles.shape)
        for each in np.unique(angles):
            here = angles == each
            density[here] = self.at_angle(each).critical_current_density(T[here], B[here], warn=warn)
        return as_result(density)

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return _ATOMS * debye_heat(T, self.debye_temperature) / _MOLAR_MASS

    def _critical_field(self, t: Array) -> Array:
        return 250 * ((1 - t**1.4) ** 4.45 + 0.1 * (1 - t))

    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        parallel = 68.3e12 / B * b * (1 - b) ** 5 * (self._critical_field(t) / 250) ** 1.63
        b_normal = B / np.maximum(140 * (1 - t), B)
        normal = 1.86e12 / B * b_normal**0.5 * (1 - b_normal) ** 2.5 * (1 - t) ** 2.44
        normal = np.minimum(normal, parallel)
        peak_width = 0.03 + 0.25 * np.exp(-0.06 * np.exp(0.058 * self._Tc0 * t) * B)
        from_plane = np.radians(abs(self.angle % 180 - 90))
        return normal + (parallel - normal) / (1 + (from_plane / peak_width) ** 1.85)
