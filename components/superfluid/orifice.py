"""A narrowing between He II ducts."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cryonet.components.superfluid.baths import Bath, Volume
from cryonet.components.superfluid.counterflow import untested
from cryonet.components.superfluid.ducts import Duct, Passage
from cryonet.components.surfaces.heaters import HeatedSurface
from cryonet.correlations.superfluid import SPREADING
from cryonet.errors import ModelError, ParameterError
from cryonet.language import Option, Parameter
from cryonet.network import Site
from cryonet.twofluid.refinement import Refinement, Sections

CORRELATION = "Tatsumoto's orifice correlation"
# Sections that differ by less are equal but for rounding, or for a sensitivity's nudge.
SAME_SIZE = 1 + 1e-5
# In widths of the duct: how much of it is cut out with the orifice, by when its heat flows evenly again.
CUT_LENGTH = 1.25
# Likewise: a heater this near feels the orifice, and Konishi's nearest was 5 mm away in a 40 mm duct.
NEAR, NEAREST_TESTED = CUT_LENGTH / 2, 0.125
# In widths of the orifice: the chamber that stands for open helium, to 0.1 % of the spreading.
OPEN_WIDTH = 30.0
# A refinement holds for sizes within this share of those it was solved for.
STILL_VALID = 0.02


def _refinement(value: Any) -> Refinement:
    if not isinstance(value, Refinement):
        raise ParameterError(f"only refine() can make one, but got {value!r}.")
    return value


class _Stretch(NamedTuple):
    """The plain duct on one side of an orifice. Where there is none, its length is infinite."""

    length: float
    width: float
    is_heated: bool  # Whether it ends at a heater alone.
    ends_evenly: bool  # At a heater or a bath, which holds the flux or the temperature even across it.


class Orifice(Passage):
    """A short duct whose length is increased by the spreading around it: (width / 0.78) tanh(5 (1/r - 1)).

    r is its section over that of the ducts on its wider side, which it reads from the network. With a
    `refinement`, the whole length is scaled to what the 2-D solver found.
    """

    length = Parameter("m", positive=True)
    width = Parameter("m", positive=True)
    gap = Parameter("m", positive=True)
    refinement = Option(None, convert=_refinement, structural=False)

    @property
    def section(self) -> float:
        return self.width * self.gap

    def setup(self, site: Site) -> dict[str, Any]:
        factor = 1 + self.refinement.change if self.refinement else 1
        settings = self.uniform_settings(site, self.length, factor * self.correlated_length(site))
        for port, far_end in (("port_a", -1), ("port_b", 0)) if self.refinement and site.transient else ():
            ducts = (
                n
                for n in site.neighbours(port)
                if isinstance(n.component, Duct) and self.sheltered_volume(port)
            )
            volumes = settings["node_volume"] = np.full(settings["cells"] + 1, settings["node_volume"])
            volumes[far_end] += sum(
                site.settings_of(n.component).get(f"taken at {n.port.name}", 0.0) for n in ducts
            )
        return settings

    def sheltered_volume(self, port: str) -> float:
        """The helium, in m^3, of the duct at this port that the orifice holds at its far end instead."""
        if self.refinement.is_reversed != (port == "port_b"):
            return 0.0
        return self.refinement.sheltered_share * math.prod(self.refinement.sections[0]) * self.gap

    def follows_short_duct(self, site: Site, port: str) -> bool:
        """Whether a heater or a bath lies at this port, too near for the heat to flow evenly anywhere."""
        stretch = self._stretch(site, port)
        return stretch.ends_evenly and stretch.length < NEAR * stretch.width

    def correlated_length(self, site: Site) -> float:
        """The length, in m, of a plain duct of this section that resists as much."""
        ratio = self._open_ratio(site)
        return self.length + self.width / SPREADING * (math.tanh(5 * (1 / ratio - 1)) if ratio else 1.0)

    def _open_ratio(self, site: Site) -> float:
        return self.section / max(self.section, *(self._section_beside(site, port) for port in self.ports))

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return self.length * self.section

    def stated_scatter(self, site: Site) -> dict[str, float]:
        if self.refinement:
            return {"Konishi's two-fluid model": 0.10}
        return {CORRELATION: 0.15}

    def cut_out(self, site: Site) -> Sections:
        """The orifice and its two sides, from a to b, each side as one duct of the orifice's gap.

        A side is cut short only at a heater or a bath, for which the 2-D case has a boundary. Past anything
        else the duct is taken to go on.
        """
        before, after = (
            (min(CUT_LENGTH * side.width, side.length if side.ends_evenly else math.inf), side.width)
            for side in (self._stretch(site, port) for port in ("port_a", "port_b"))
        )
        return before, (self.length, self.width), after

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        ducts = [duct for port in ("port_a", "port_b") for duct in self._ducts_beside(site, port)]
        gaps = [gap for duct in ducts if (gap := getattr(duct, "gap", None))]
        is_plane = all(math.isclose(gap, self.gap, rel_tol=STILL_VALID) for gap in gaps)
        sides = [self._stretch(site, port) for port in ("port_a", "port_b")]
        if self.refinement is None:
            yield from self._correlation_notes(self._open_ratio(site), is_plane, sides)
            return
        solved = self.refinement.sections[:: -1 if self.refinement.is_reversed else 1]
        if not np.allclose(self.cut_out(site), solved, rtol=STILL_VALID, atol=0):
            yield "its refinement was solved for other sizes, and is only scaled: refine it again."
        if not is_plane or len(gaps) < len(ducts):
            yield "its refinement is plane, so it leaves out the spreading into a duct of another gap."
        if any(not side.ends_evenly and side.length < NEAREST_TESTED * side.width for side in sides):
            yield "its refinement takes the ducts to go on, and leaves out what they meet so close to it."

    @staticmethod
    def _correlation_notes(ratio: float, is_plane: bool, sides: list["_Stretch"]) -> Iterator[str]:
        if ratio < 1 / SAME_SIZE:
            yield from untested(CORRELATION, "open area ratios", ratio, 0.09, 0.5)
        if not is_plane:
            yield f"{CORRELATION} is for an orifice that narrows the width, and has the gap of its ducts."
        if any(side.is_heated and SAME_SIZE * side.length < NEAREST_TESTED * side.width for side in sides):
            yield (
                f"{CORRELATION} was tested no nearer to a heater than an eighth of the duct's width. "
                "Nearer, the real limit can be far lower: refine it."
            )

    def _stretch(self, site: Site, port: str) -> "_Stretch":
        """Follows the ducts of one section that lie in a row from this port."""
        width = min(self._section_beside(site, port) / self.gap or self.width, OPEN_WIDTH * self.width)
        length, beyond, section = 0.0, site.neighbours(port), None
        while len(beyond) == 1 and isinstance(duct := beyond[0].component, Duct):
            section = section or duct.section
            if length > CUT_LENGTH * width or not math.isclose(duct.section, section, rel_tol=STILL_VALID):
                break
            length += duct.length
            beyond = site.of(duct).neighbours("port_b" if beyond[0].port.name == "port_a" else "port_a")
        ends = [terminal.component for terminal in beyond] if length else []
        is_heated = bool(ends) and all(isinstance(end, HeatedSurface) for end in ends)
        return _Stretch(
            length or math.inf, width, is_heated, is_heated or any(isinstance(e, Bath) for e in ends)
        )

    def _ducts_beside(self, site: Site, port: str) -> list[Passage]:
        neighbours = [terminal.component for terminal in site.neighbours(port)]
        if any(isinstance(n, Bath | Volume) for n in neighbours):
            return []
        return [n for n in neighbours if isinstance(n, Passage) and not isinstance(n, Orifice)]

    def _section_beside(self, site: Site, port: str) -> float:
        """Ducts side by side add up. Anything of unknown section counts as wide, which is the safe side."""
        ducts = self._ducts_beside(site, port)
        if not ducts:
            return math.inf if site.is_joined(port) else 0.0
        section = sum(duct.section for duct in ducts)
        width = sum(getattr(duct, "width", None) or math.inf for duct in ducts)
        if self.section > SAME_SIZE * section or self.width > SAME_SIZE * width:
            sizes = (
                f"{self.width:g} m against {width:g} m"
                if self.width > width
                else f"{self.section:g} m^2 against {section:g} m^2"
            )
            raise ModelError(
                f"{self} is wider than {' and '.join(map(str, ducts))}: {sizes}. Use a Duct for a widening."
            )
        return section
