"""What a study solves: a geometry, its bath and the fineness of its grid."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from cryonet.errors import ParameterError
from cryonet.fluids import HeliumII
from cryonet.language.units import to_positive
from cryonet.twofluid.geometry import Geometry, duct


@dataclass(frozen=True)
class Case:
    """A `geometry` filled with `helium`, whose open ends are held at `T_bath`.

    The grid is graded toward corners and heaters. `cell_size`, one length or (along x, along y), makes it
    uniform instead. `resolution` divides every cell size in either grid. With `mirror`, a geometry that is
    symmetric about its axis and has no island is solved on one half.
    """

    geometry: Geometry
    T_bath: float
    helium: HeliumII = field(default_factory=HeliumII)
    _: KW_ONLY
    resolution: float = 1.0
    cell_size: float | tuple[float, float] | None = None
    mirror: bool = True

    def __post_init__(self) -> None:
        for name, kind in (("geometry", Geometry), ("helium", HeliumII), ("mirror", bool)):
            if not isinstance(getattr(self, name), kind):
                raise ParameterError(f"{name} must be a {kind.__name__}, not {getattr(self, name)!r}.")
        object.__setattr__(self, "T_bath", to_positive(self.T_bath, "K", "T_bath"))
        object.__setattr__(self, "resolution", to_positive(self.resolution, "", "resolution"))
        if not self.helium.T_min <= self.T_bath < self.helium.T_limit - 1e-6:
            raise ParameterError(
                f"T_bath must be from {self.helium.T_min} K to below {self.helium.T_limit:.6g} K, where "
                f"He II ends at {self.helium.p:g} Pa, but is {self.T_bath:.7g} K."
            )
        if self.cell_size is not None:
            pair = self.cell_size if isinstance(self.cell_size, tuple | list) else (self.cell_size,) * 2
            if len(pair) != 2:
                raise ParameterError(f"cell_size must be one length or two, not {self.cell_size!r}.")
            object.__setattr__(self, "cell_size", tuple(to_positive(h, "m", "cell_size") for h in pair))


def konishi_duct(L1: float = 0.048, opening: float = 0.09, T_bath: float = 1.8, **options: Any) -> Case:
    """The duct of Konishi et al., 100 x 40 x 10 mm, with a 4 mm long orifice `L1` from the heated end.

    `opening` is the orifice's share of the width. `options` go to `Case`.
    """
    length, width, thickness = 0.1, 0.04, 0.004
    L1, opening = to_positive(L1, "m", "L1"), to_positive(opening, "", "opening")
    if length - thickness <= L1:
        raise ParameterError(f"L1 must be under {length - thickness:g} m, but is {L1:g} m.")
    if opening > 1:
        raise ParameterError(f"opening is a share of the duct's width, at most 1, but is {opening:g}.")
    sections = [(L1, width), (thickness, opening * width), (length - thickness - L1, width)]
    return Case(duct(sections, gap=0.01), T_bath, **options)
