"""A rigid vessel of fluid."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from scipy.constants import g

from cryonet.errors import ModelError, ParameterError, PropertyError
from cryonet.fluids import Cryogen
from cryonet.language import ComponentRecord, CoolantRecord, PortRecord, Reading, bounds
from cryonet.media import FlowRecord, Pool, Stream, Superfluid
from cryonet.network import Site

from ..superfluid.following import FollowingLiquid
from .phases import Phases
from .pump import TYPICAL_SECTION
from .surroundings import Surroundings, surroundings_of
from .tank_review import no_way_out, run_notes, steady_notes
from .vessel import Vessel

OPENINGS = ("port", "top", "bottom")


class Start(NamedTuple):
    T: float
    h: float
    density: float
    fill: float


class Tank(Vessel):
    """A rigid vessel of fluid in equilibrium: $dM/dt = \\sum \\dot m$ and $d(M e)/dt = \\sum \\dot m h + Q$.

    A run begins at `p_start`, and either at `T_start` or saturated, with the share `fill` of liquid. It
    boils, condenses and pressurises, and may run dry or fill up. **A real tank stratifies, and its pressure
    rises faster**: give that factor as `stratification`.

    In a steady state, a tank in a sealed loop has the pressure at which the loop holds its charge:
    `loop_charge`, or else the mass with which a run would begin. An open tank stays at its `fill`, unless a
    controller reads its level.
    """

    def check_parameters(self) -> None:
        if (self.T_start is None) == (self.fill is None):
            raise ParameterError(
                f"{self} needs exactly one of T_start, for one phase, and fill, for liquid under its vapour."
            )
        try:
            self._start = self._saturated_start() if self.T_start is None else self._one_phase_start()
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None
        except ModelError as error:
            raise ParameterError(str(error)) from None

    def describe_component(self) -> ComponentRecord:
        stream = Stream.at(str(self), self.fluid, self.p_start, self._start.T)
        return super().describe_component().replace(coolant=stream)

    def liquid_at_rest(self) -> Pool | Superfluid:
        """What lies at the coolant port as a run begins."""
        fluid, T, depth = Cryogen.of(self.fluid), self._start.T, self._start.fill * (self.height or 0.0)
        has_liquid = self.fill is not None or self._start.fill > 0
        if fluid.name == "Helium" and has_liquid and Superfluid.exists_at(self.p_start, T):
            helium = Superfluid.of_bath(T, self.p_start if self.fill is None else None, depth)
            return (
                helium if self.fill is None else replace(helium, T_surface=Reading(f"{self.name}.coolant.T"))
            )
        T = T if self.fill is None else fluid.boiling_point(self.p_start)
        return Pool(fluid, self.p_start + fluid.density(self.p_start, T) * g * depth, T)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port == "coolant":
            return CoolantRecord(is_reservoir=True)
        height = self.height or 0.0
        opposite, rise = {"top": ("bottom", -height), "bottom": ("top", height)}.get(port, (None, 0.0))
        charge = self.volume * self._start.density
        return FlowRecord(
            volume=self.volume, charge="charge", start_charge=charge, opposite=opposite, rise=rise
        )

    def setup(self, site: Site) -> dict[str, Any]:
        stream, start = self.stream(site), self._start
        sections = [record.section or 0.0 for port in OPENINGS for record in site.records(port, FlowRecord)]
        held = (p for p in OPENINGS if any(r.pressure or r.start_charge for r in site.records(p, FlowRecord)))
        settings = stream.settings | {
            "phases": Phases.of(stream),
            "following": FollowingLiquid.of(site.coolant_at("coolant"))
            if site.is_joined("coolant")
            else None,
            "opening_area": max(sections, default=0.0) or TYPICAL_SECTION,
            "h_start": start.h,
            "density_start": start.density,
            "fill_start": start.fill,
            "T_coolant": start.T,
            "held_ports": tuple(held),
        }
        # Only a part with a length conducts. Behind a shut valve, the exchange would only spoil the Jacobian.
        conducts = any(record.length for port in OPENINGS for record in site.records(port, FlowRecord))
        settings |= self.superfluid_settings(site) if conducts else {"superfluid": None}
        return settings | self._steady_role(site)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        notes = run_notes if site.transient else steady_notes
        yield from notes(self, site.settings_of(self), read, site)
        is_stratified = site.transient and self.stratification is not None
        self.check_states(site, read("p_mixed" if is_stratified else "p"), read("h"))

    def _steady_role(self, site: Site) -> dict[str, Any]:
        """Which conditions stand for the balances that leave a steady state open."""
        around = surroundings_of(site)
        vessels = [part for part, record in around.holders.items() if record.start_charge is not None]
        is_first = around.is_sealed and self.name == min(vessel.name for vessel in vessels)
        if self.loop_charge is not None and not is_first:
            cause = "an earlier tank by name keeps it" if around.is_sealed else "its loop is not sealed"
            raise ModelError(f"{self} cannot have a loop_charge, because {cause}.")
        openings = [
            port for port in OPENINGS if not all(record.is_shut for record in site.records(port, FlowRecord))
        ]
        is_idle = len(openings) <= 1 and not site.is_joined("coolant")
        is_uncooled = around.is_sealed and not around.may_be_cooled
        if site.transient:  # The network comes to rest around it, before the run.
            fills_loop = is_uncooled and len(vessels) == 1 and openings == ["port"]
            return {"holds_start": True, "fills_loop": fills_loop}
        has_level = self.fill is not None and 0 < self.fill < 1
        if is_idle and bounds(self.power)[0] > 0 and (around.is_sealed or not has_level):
            raise no_way_out(self)
        if is_uncooled and not is_idle and is_first:
            return {"holds_start": True}
        if is_first:
            return {"keeps_charge": True, "is_idle": is_idle} | self._charges(around)
        is_controlled = bool(site.followed() & {"fill", "level", "charge", "density"})
        return {
            "holds_level": has_level and not (around.is_sealed or is_controlled),
            "is_idle": is_idle and not is_controlled,
        }

    def _one_phase_start(self) -> Start:
        stream, p = Stream.at(str(self), self.fluid, self.p_start, self.T_start), self.p_start
        table = stream.table
        table.check(p, stream.h)
        is_liquid = stream.h < (table.h_l(p)[0] + table.h_v(p)[0]) / 2
        return Start(
            self.T_start, stream.h, 1 / float(table.specific_volume(p, stream.h)[0]), float(is_liquid)
        )

    def _saturated_start(self) -> Start:
        fluid, p = Cryogen.of(self.fluid), self.p_start
        fluid.boiling_point(p)  # It raises where there is no liquid under vapour.
        table = fluid.table
        liquid, vapour = self.fill * table.rho_l(p)[0], (1 - self.fill) * table.rho_v(p)[0]
        h = float((liquid * table.h_l(p)[0] + vapour * table.h_v(p)[0]) / (liquid + vapour))
        return Start(float(table.T_sat(p)[0]), h, 1 / float(table.specific_volume(p, h)[0]), self.fill)

    def _charges(self, around: Surroundings) -> dict[str, Any]:
        """The mass in the rest of the loop: now, and as a run begins if it is read at rest."""
        now: Any = 0.0
        at_start: Any = 0.0
        for part, record in around.holders.items():
            if record.charge is None:
                raise ModelError(f"{self} must count its loop's charge, but the record of {part} names none.")
            if part.name != self.name:
                reading = Reading(f"{part.name}.{record.charge}")
                now, at_start = now + reading, at_start + (record.start_charge or reading)
        return {"held_in_loop": now, "held_at_start": at_start}
