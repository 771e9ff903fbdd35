"""The shape of a duct, in a plane or round an axis: rectangles of helium, heaters and open ends."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from cryonet.errors import ModelError, ParameterError
from cryonet.language.units import is_quantity, to_float, to_positive
from cryonet.twofluid.blocks import Blocks

_ENDS = ("start", "end")


def _convert(value: Any, positive: Sequence[str] = (), signed: Sequence[str] = ()) -> None:
    """Replace the named lengths of a frozen dataclass by checked floats."""
    for names, convert in ((positive, to_positive), (signed, to_float)):
        for name in names:
            what = f"The {name} of a {type(value).__name__}"
            object.__setattr__(value, name, convert(getattr(value, name), "m", what))


def _tuple_of(kind: type, values: Any, what: str) -> tuple:
    items = tuple(values) if isinstance(values, Iterable) else (values,)
    if not all(isinstance(item, kind) for item in items):
        raise ParameterError(f"{what} must be {kind.__name__} values, but got {values!r}.")
    return items


@dataclass(frozen=True)
class Rectangle:
    """Helium from `x` to `x + length` and from `y` to `y + width`, in m."""

    x: float
    y: float
    length: float
    width: float

    def __post_init__(self) -> None:
        _convert(self, positive=("length", "width"), signed=("x", "y"))


@dataclass(frozen=True)
class Segment:
    """A straight piece of the helium's outline, along x or along y, from (x0, y0) to (x1, y1) in m."""

    x0: float
    y0: float
    x1: float
    y1: float

    def __post_init__(self) -> None:
        _convert(self, signed=("x0", "y0", "x1", "y1"))
        short, long = sorted((abs(self.x1 - self.x0), abs(self.y1 - self.y0)))
        if short >= 1e-9 * long:
            raise ParameterError(f"{self} must have a length and run along x or along y.")


@dataclass(frozen=True)
class Geometry:
    """The union of `rectangles`, `gap` deep. Its outline is an adiabatic wall but for the `heaters`, which
    share one heat flux, and the `open_ends`, which are at bath temperature.

    An `axisymmetric` geometry has no gap: the rectangles are turned round the x axis, and y is the radius.
    """

    rectangles: Sequence[Rectangle]
    heaters: Sequence[Segment]
    open_ends: Sequence[Segment]
    gap: float | None = None
    _: KW_ONLY
    axisymmetric: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.axisymmetric, bool):
            raise ParameterError(f"axisymmetric must be True or False, not {self.axisymmetric!r}.")
        if self.axisymmetric != (self.gap is None):
            raise ParameterError("A Geometry needs either a gap or axisymmetric=True, and not both.")
        if not self.axisymmetric:
            _convert(self, positive=("gap",))
        for name, kind in (("rectangles", Rectangle), ("heaters", Segment), ("open_ends", Segment)):
            object.__setattr__(self, name, _tuple_of(kind, getattr(self, name), name))
        if not self.rectangles:
            raise ModelError("The geometry has no rectangle of helium.")
        if not self.heaters:
            raise ModelError("The geometry has no heater.")
        if self.axisymmetric and (lowest := min(r.y for r in self.rectangles)) < 0:
            raise ModelError(
                f"In an axisymmetric geometry y is the radius, but a rectangle has y = {lowest:g} m."
            )
        self.blocks().check()

    def blocks(self) -> Blocks:
        """The coarsest grid that holds every corner."""
        heaters, open_ends = (
            [(min(s.x0, s.x1), min(s.y0, s.y1), max(s.x0, s.x1), max(s.y0, s.y1)) for s in segments]
            for segments in (self.heaters, self.open_ends)
        )
        helium = [(r.x, r.y, r.x + r.length, r.y + r.width) for r in self.rectangles]
        blocks = Blocks.from_boxes(helium, heaters, open_ends)
        return blocks.with_mirror() if self.axisymmetric and blocks.y[0] == 0 else blocks


@dataclass(frozen=True)
class Section:
    """A piece of duct whose middle is `offset` from the axis. Several offsets make openings side by side."""

    length: float
    width: float
    offset: float | Sequence[float] = 0.0

    def __post_init__(self) -> None:
        _convert(self, positive=("length", "width"))
        given: Any = self.offset
        if isinstance(given.magnitude if is_quantity(given) else given, Iterable):
            offsets = tuple(to_float(offset, "m", "The offset of a Section") for offset in given)
            if not offsets:
                raise ParameterError("A Section needs at least one offset.")
            object.__setattr__(self, "offset", offsets)
        else:
            _convert(self, signed=("offset",))

    def _rectangles(self, x: float) -> list[Rectangle]:
        offsets = self.offset if isinstance(self.offset, Sequence) else (self.offset,)
        return [Rectangle(x, offset - self.width / 2, self.length, self.width) for offset in offsets]


@dataclass(frozen=True)
class SideHeater:
    """A heater from x = `start` over `length`, in the "lower" wall, the "upper" wall or "both"."""

    start: float
    length: float
    wall: str = "lower"

    def __post_init__(self) -> None:
        _convert(self, positive=("length",), signed=("start",))
        if self.wall not in ("lower", "upper", "both"):
            raise ParameterError(f"wall must be 'lower', 'upper' or 'both', not {self.wall!r}.")

    def _segments(self, sections: list[list[Rectangle]]) -> list[Segment]:
        total, slack = sections[-1][0].x + sections[-1][0].length, 1e-6 * self.length
        if self.start < -slack or self.start + self.length > total + slack:
            raise ParameterError(f"{self} reaches beyond the duct, which runs from 0 to {total:g} m.")
        segments = []
        for pieces in sections:
            x0 = max(self.start, pieces[0].x)
            x1 = min(self.start + self.length, pieces[0].x + pieces[0].length)
            walls = {"lower": min(r.y for r in pieces), "upper": max(r.y + r.width for r in pieces)}
            if x1 - x0 > slack:
                segments += [
                    Segment(x0, y, x1, y) for wall, y in walls.items() if self.wall in (wall, "both")
                ]
        return segments


def duct(
    sections: Iterable[Section | Sequence[Any]],
    gap: float,
    heater: str | SideHeater = "start",
    open_ends: str | Sequence[str] = "end",
) -> Geometry:
    """Sections laid end to end from x = 0, each a `Section` or a tuple (length, width[, offset]).

    `heater` is "start", "end" or a `SideHeater`; `open_ends` is "start", "end" or both.

    >>> duct([(0.02, 0.04), (0.004, 0.0036), (0.076, 0.04)], gap=0.01).heaters
    (Segment(x0=0.0, y0=-0.02, x1=0.0, y1=0.02),)
    """
    return Geometry(*_outline(_laid(sections), heater, open_ends), gap)


def pipe(
    sections: Iterable[Section | Sequence[Any]],
    heater: str | SideHeater = "start",
    open_ends: str | Sequence[str] = "end",
) -> Geometry:
    """Round sections laid end to end on one axis, each (length, diameter). The rest is as in `duct`.

    A `SideHeater` goes all round the wall.

    >>> pipe([(0.05, 0.04), (0.004, 0.01), (0.05, 0.04)]).heaters
    (Segment(x0=0.0, y0=0.0, x1=0.0, y1=0.02),)
    """
    laid = _laid(sections)
    if any(len(pieces) > 1 or pieces[0].y != -pieces[0].width / 2 for pieces in laid):
        raise ParameterError("The sections of a pipe lie on its axis, and take no offset.")
    halves = [[replace(whole, y=0.0, width=whole.width / 2)] for (whole,) in laid]
    if isinstance(heater, SideHeater):
        heater = replace(heater, wall="upper")
    return Geometry(*_outline(halves, heater, open_ends), axisymmetric=True)


def _laid(sections: Iterable[Section | Sequence[Any]]) -> list[list[Rectangle]]:
    """The rectangles of each section."""
    laid = []
    x = 0.0
    for given in sections if isinstance(sections, Iterable) else [sections]:
        if not (isinstance(given, Section) or (isinstance(given, tuple | list) and len(given) in (2, 3))):
            raise ParameterError(f"A section is a Section or (length, width[, offset]), not {given!r}.")
        section = given if isinstance(given, Section) else Section(*given)
        laid.append(section._rectangles(x))
        x += section.length
    if not laid:
        raise ParameterError("A duct needs at least one section.")
    return laid


def _outline(
    laid: list[list[Rectangle]], heater: str | SideHeater, open_ends: str | Sequence[str]
) -> tuple[list[Rectangle], list[Segment], list[Segment]]:
    """A geometry's rectangles, heaters and open ends."""
    end = laid[-1][0].x + laid[-1][0].length

    def end_wall(name: object, what: str) -> list[Segment]:
        if name not in _ENDS:
            raise ParameterError(f"{what}, not {name!r}.")
        at, pieces = (0.0, laid[0]) if name == "start" else (end, laid[-1])
        return [Segment(at, r.y, at, r.y + r.width) for r in pieces]

    if isinstance(heater, SideHeater):
        heaters = heater._segments(laid)
    else:
        heaters = end_wall(heater, "heater must be 'start', 'end' or a SideHeater")
    names = open_ends if isinstance(open_ends, tuple | list | set) else [open_ends]
    opened = [s for name in sorted(names, key=str) for s in end_wall(name, "An open end is 'start' or 'end'")]
    return [r for pieces in laid for r in pieces], heaters, opened
