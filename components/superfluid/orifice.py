"""A narrowing between He II ducts."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cryonet import twofluid
from cryonet.correlations import SPREADING
from cryonet.errors import ModelError, ParameterError
from cryonet.language import Array, ComponentRecord, LimitRecord, Option
from cryonet.media import StillRecord
from cryonet.network import Site

from .ducts import MOST_DISPLACED, Duct
from .passage import ENDS, SAME_SIZE, meets_open_helium

CORRELATION = "Tatsumoto's orifice correlation"
TESTED_RATIOS = (0.09, 0.5)
# In widths of the duct: how much of it is cut out with the orifice, by when its heat flows evenly again.
CUT_LENGTH = 1.25
# Likewise: a heater this near feels the orifice, and Konishi's nearest was 5 mm away in a 40 mm duct.
NEAR, NEAREST_TESTED = CUT_LENGTH / 2, 0.125
# In widths of the orifice: the chamber that stands for open helium, to 0.1 % of the spreading.
OPEN_WIDTH = 30.0
# A duct is flat if one side is this many times the other, which is under this many diameters of a round hole.
FLAT = 2.0
# A refinement holds for sizes within this share of those it was solved for.
STILL_VALID = 0.02


def _refinement(value: Any) -> twofluid.Refinement:
    if not isinstance(value, twofluid.Refinement):
        raise ParameterError(f"only refine() can make one, but got {value!r}.")
    return value


class Stretch(NamedTuple):
    """The plain duct on one side of an orifice. Where there is none, its length is infinite."""

    length: float
    width: float
    is_heated: bool  # Whether it ends at a heater alone.
    ends_evenly: bool  # At a heater or a bath, which holds the flux or the temperature even across it.


class Orifice(Duct):
    """A short duct whose length is increased by the spreading around it: (w / 0.78) tanh(5 (1/r - 1)).

    r is its section over that of the ducts on its wider side, which it reads from the network. w is its
    diameter, or that side of a slit which narrows the ducts. The form is Tatsumoto's, restored from Konishi
    et al., "Effect of Orifice Location on Heat Transfer in a Duct Filled With Pressurized He II". It was
    tested on slits with r of 0.09 and 0.5, within 15 %. For a round hole it equals a `Mouth` on either side.
    """

    refinement = Option(
        None,
        convert=_refinement,
        structural=False,
        description="A 2-D solution that takes the correlation's place. refine() sets it.",
    )

    def correlated_length(self, site: Site) -> float:
        """The equivalent length, in m, by the correlation."""
        ratio = self._open_ratio(site)
        return self.length + self.opening(site) / SPREADING * (math.tanh(5 * (1 / ratio - 1)) if ratio else 1)

    def equivalent_length(self, site: Site) -> float:
        return self.correlated_length(site) * (1 + self.refinement.change if self.refinement else 1)

    def opening(self, site: Site) -> float:
        """The size, in m, around which heat spreads. Where no duct sets a direction, it is the narrower."""
        if not self.width:
            return self.diameter or math.sqrt(self.area)
        ducts = [duct for port in ENDS for duct in self._ducts_beside(site, port) if duct.width]
        if not ducts:
            return min(self.width, self.gap)
        in_width, in_gap = max(d.width for d in ducts) / self.width, max(d.gap for d in ducts) / self.gap
        if math.isclose(in_width, in_gap, rel_tol=SAME_SIZE - 1):
            return max(self.width, self.gap)
        return self.width if in_width > in_gap else self.gap

    def describe_port(self, port: str, site: Site) -> StillRecord:
        record = super().describe_port(port, site)
        if port == "wall":
            return record
        # It states no section, since it is no duct that a neighbour could spread its heat into.
        return record.replace(section=None, displaced_volume=self._sheltered_volume(port))

    def describe_component(self) -> ComponentRecord:
        record = super().describe_component()
        return record.replace(has_direction=record.has_direction or self.refinement is not None)

    def describe_limits(self, site: Site) -> LimitRecord:
        return LimitRecord(
            scatter={"Konishi's two-fluid model": 0.10} if self.refinement else {CORRELATION: 0.15}
        )

    def cut_out(self, site: Site) -> tuple[tuple[float, float], ...]:
        """The length and width of the orifice and its two sides, from a to b, in the plane of its opening.

        For a round hole the widths are diameters. A side is cut short only at a heater or a bath, for which
        the 2-D case has a boundary. Past anything else the duct is taken to go on.
        """
        before, after = (
            (min(CUT_LENGTH * side.width, side.length if side.ends_evenly else math.inf), side.width)
            for side in (self._stretch(site, port) for port in ENDS)
        )
        return before, (self.length, self.opening(site)), after

    def cut_out_notes(self, site: Site) -> Iterator[str]:
        """What stands in for the surroundings of a round hole, where they are no pipe."""
        for port in ENDS if self.diameter else ():
            ducts, width = self._ducts_beside(site, port), self._stretch(site, port).width
            if not ducts and site.is_joined(port):
                yield f"The open helium at {port} is taken as a large pipe, {width:.3g} m wide."
            elif width < OPEN_WIDTH * self.diameter and (
                len(ducts) > 1 or any(not d.diameter for d in ducts)
            ):
                yield f"What lies at {port} is not round, and is taken as a pipe of equal area."
            elif any(not duct.diameter for duct in ducts):
                yield f"What lies at {port} is not round, and is taken as a large pipe, {width:.3g} m wide."

    def follows_short_duct(self, site: Site, port: str) -> bool:
        """Whether a heater or a bath lies at this port, too near for the heat to flow evenly anywhere."""
        stretch = self._stretch(site, port)
        return stretch.ends_evenly and stretch.length < NEAR * stretch.width

    def _sheltered_volume(self, port: str) -> float:
        """The helium, in m^3, of the duct at this port that the orifice holds at its far end instead."""
        if not self.refinement or self.refinement.is_reversed != (port == "port_b"):
            return 0.0
        (length, width), (_, opening), _ = self.refinement.sections
        if self.refinement.axisymmetric:
            span = math.pi / 4 * width
        elif self.width:
            span = self.gap if abs(self.width - opening) <= abs(self.gap - opening) else self.width
        else:
            span = self.section / opening
        return self.refinement.sheltered_share * length * width * span

    def _node_volumes(self, site: Site, volumes: Array) -> Array:
        for port, far_end in zip(ENDS, (-1, 0), strict=True) if site.transient else ():
            ducts = self._ducts_beside(site, port)
            volumes[far_end] += sum(
                min(self._sheltered_volume(port), MOST_DISPLACED * d.volume) for d in ducts
            )
        return volumes

    def _review_shape(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        ducts = [duct for port in ENDS for duct in self._ducts_beside(site, port)]
        slits = [duct for duct in ducts if duct.gap and self.gap]
        sides = [self._stretch(site, port) for port in ENDS]
        if self.refinement:
            yield from self._review_refinement(site, ducts, sides)
            return
        ratio, (low, high) = self._open_ratio(site), TESTED_RATIOS
        if high * SAME_SIZE < ratio < 1 / SAME_SIZE or (self.width and ratio < low / SAME_SIZE):
            yield f"{CORRELATION} was tested only on open area ratios of {low:g} to {high:g}."
        if not all(math.isclose(duct.gap, self.gap, rel_tol=STILL_VALID) for duct in slits):
            yield f"{CORRELATION} is for an orifice that narrows the width, and has the gap of its ducts."
        if any(side.is_heated and SAME_SIZE * side.length < NEAREST_TESTED * side.width for side in sides):
            yield (
                f"{CORRELATION} was tested no nearer to a heater than an eighth of the duct's width. "
                "Nearer, the real limit can be far lower: refine it."
            )

    def _review_refinement(self, site: Site, ducts: list[Any], sides: list[Stretch]) -> Iterator[str]:
        solved = self.refinement.sections[:: -1 if self.refinement.is_reversed else 1]
        has_shape = self.diameter if self.refinement.axisymmetric else self.width
        if not (has_shape and np.allclose(self.cut_out(site), solved, rtol=STILL_VALID, atol=0)):
            yield "its refinement was solved for other sizes, and is only scaled: refine it again."
        if self.width:
            depth = "gap" if self.opening(site) == self.width else "width"
            own = getattr(self, depth)
            if not all(math.isclose(getattr(d, depth) or 0.0, own, rel_tol=STILL_VALID) for d in ducts):
                yield "its refinement is plane, so it leaves out the spreading into a duct of another gap."
        elif any(
            d.width and min(d.width, d.gap) < min(FLAT * self.opening(site), max(d.width, d.gap) / FLAT)
            for d in ducts
        ):
            yield "its refinement takes a flat duct as a pipe of equal area, which spreads heat better."
        if any(not side.ends_evenly and side.length < NEAREST_TESTED * side.width for side in sides):
            yield "its refinement takes the ducts to go on, and leaves out what they meet so close to it."

    def _stretch(self, site: Site, port: str) -> Stretch:
        """Follows the ducts of one section that lie in a row from this port."""
        opening, widening = self.opening(site), self._section_beside(site, port) / self.section or 1.0
        width = opening * min(widening if self.width else math.sqrt(widening), OPEN_WIDTH)
        length, beyond, section = 0.0, site.neighbours(port), None
        while len(beyond) == 1 and length <= CUT_LENGTH * width:
            duct = site.record_of(beyond[0], StillRecord)
            section = section or duct.section
            if not (duct.section and duct.length and duct.opposite) or duct.heated_area:
                break
            if not math.isclose(duct.section, section or 0.0, rel_tol=STILL_VALID):
                break
            length += duct.length
            beyond = site.of(beyond[0].component).neighbours(duct.opposite)
        ends = [site.record_of(terminal, StillRecord) for terminal in beyond] if length else []
        is_heated = bool(ends) and all(end.heated_area and not end.section for end in ends)
        return Stretch(length or math.inf, width, is_heated, is_heated or any(e.is_reservoir for e in ends))

    def _open_ratio(self, site: Site) -> float:
        return self.section / max(self.section, *(self._section_beside(site, port) for port in ENDS))

    def _ducts_beside(self, site: Site, port: str) -> list[Any]:
        """Their records. There are none where the port also meets open helium."""
        return (
            [] if meets_open_helium(site, port) else [r for r in site.records(port, StillRecord) if r.section]
        )

    def _section_beside(self, site: Site, port: str) -> float:
        """Ducts side by side add up. Anything of unknown section counts as wide, which is the safe side."""
        ducts = self._ducts_beside(site, port)
        if not ducts:
            return math.inf if site.is_joined(port) else 0.0
        section, width = sum(duct.section for duct in ducts), sum(duct.width or math.inf for duct in ducts)
        is_too_wide = (self.width or 0.0) > SAME_SIZE * width
        if is_too_wide or self.section > SAME_SIZE * section:
            names = " and ".join(
                str(n.component) for n in site.neighbours(port) if site.record_of(n, StillRecord).section
            )
            sizes = (
                f"{self.width:g} m against {width:g} m"
                if is_too_wide
                else f"{self.section:g} m^2 against {section:g} m^2"
            )
            raise ModelError(f"{self} is wider than {names}: {sizes}. Use a Duct for a widening.")
        return section
