"""The metals of a REBCO tape, apart from copper. docs/materials.md gives the source."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cryonet.materials.forms import Piecewise, tabulated
from cryonet.materials.inputs import Array
from cryonet.materials.structural import StructuralSolid

# T in K; then, for Hastelloy and for silver: C in J/(m3 K), k in W/(m K) and resistivity in ohm m.
_ROWS = (
    (2, 9094, 0.4646, 1.229e-6, 252.4, 133.2, 4.89e-10),
    (3, 1.128e4, 0.7405, 1.229e-6, 656.7, 197.5, 4.89e-10),
    (4.2, 1.361e4, 1.13, 1.229e-6, 1482, 274.6, 4.891e-10),
    (6, 1.677e4, 1.683, 1.229e-6, 3811, 387, 4.893e-10),
    (8, 2.023e4, 2.2, 1.229e-6, 8883, 501.9, 4.899e-10),
    (10, 2.411e4, 2.64, 1.229e-6, 1.789e4, 601.8, 4.91e-10),
    (15, 3.851e4, 3.552, 1.23e-6, 6.582e4, 775.4, 4.976e-10),
    (20, 6.405e4, 4.306, 1.23e-6, 1.584e5, 848.5, 5.146e-10),
    (25, 1.048e5, 4.943, 1.23e-6, 2.928e5, 839.5, 5.517e-10),
    (30, 1.632e5, 5.479, 1.231e-6, 4.559e5, 784.9, 6.234e-10),
    (40, 3.351e5, 6.299, 1.232e-6, 8.093e5, 609.6, 9.224e-10),
    (50, 5.692e5, 6.867, 1.233e-6, 1.133e6, 509.6, 1.405e-9),
    (60, 8.44e5, 7.271, 1.234e-6, 1.395e6, 465.1, 1.967e-9),
    (77, 1.34e6, 7.751, 1.237e-6, 1.708e6, 437.6, 2.957e-9),
    (100, 1.944e6, 8.241, 1.242e-6, 1.955e6, 426.6, 4.298e-9),
    (150, 2.794e6, 9.332, 1.253e-6, 2.211e6, 421, 7.195e-9),
    (200, 3.279e6, 10.62, 1.261e-6, 2.347e6, 421, 1.009e-8),
    (250, 3.568e6, 11.64, 1.266e-6, 2.424e6, 421, 1.3e-8),
    (300, 3.776e6, 12.48, 1.27e-6, 2.445e6, 421, 1.594e-8),
)
_T, *_COLUMNS = zip(*_ROWS, strict=True)


class TapeMetal(StructuralSolid):
    """A metal from the table above. Its properties are those in zero field."""

    T_range = (2.0, 300.0)
    _CONDUCTIVITY: ClassVar[Piecewise]
    _RESISTIVITY: ClassVar[Piecewise]

    def _conductivity(self, T: Array, B: Array) -> Array:
        return self._CONDUCTIVITY(T)

    def _resistivity(self, T: Array, B: Array) -> Array:
        return self._RESISTIVITY(T)


@dataclass(frozen=True, eq=False, repr=False)
class Hastelloy(TapeMetal):
    """Hastelloy C-276, the substrate of REBCO tape, from 2 to 300 K.

    >>> round(Hastelloy().conductivity(77), 2)
    7.75
    """

    name = "Hastelloy"
    density = 8890.0
    _SPECIFIC_HEAT = tabulated(_T, np.divide(_COLUMNS[0], density), exponent=0.5)
    _CONDUCTIVITY = tabulated(_T, _COLUMNS[1], exponent=1)
    _RESISTIVITY = tabulated(_T, _COLUMNS[2], exponent=0)


@dataclass(frozen=True, eq=False, repr=False)
class Silver(TapeMetal):
    """Silver with an RRR of 30, from 2 to 300 K. Its magnetoresistance is left out.

    >>> round(Silver().conductivity(77))
    438
    """

    name = "silver"
    density = 10490.0
    _SPECIFIC_HEAT = tabulated(_T, np.divide(_COLUMNS[3], density), exponent=2)
    _CONDUCTIVITY = tabulated(_T, _COLUMNS[4], exponent=1)
    _RESISTIVITY = tabulated(_T, _COLUMNS[5], exponent=0)
