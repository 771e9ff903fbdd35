"""How heat passes between a wall and a flow that may boil or condense."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.correlations import (
    dispersed_film_formula,
    falling_film_formula,
    film_coefficient,
    flow_condensation_formula,
    inverted_annular_formula,
    inverted_annular_range_messages,
)
from cryonet.fluids import Cryogen
from cryonet.language import Curve2D, Lookup, Setting, maximum, minimum, smooth_step

from .advection import blend, unsimplified
from .convection import Bulk, Convection
from .validity import ROUNDED_TEMPERATURE, Observed, range_note

SATURATION = ("T_sat", "h_l", "h_v", "rho_l", "rho_v", "sigma", "nucleate_coefficient")
# From this quality to 1, the laws of two phases give way to the vapour's own convection [ours].
DRYING = 0.9
# Powers of the quality and of 1 less the quality are infinitely steep at zero, so both are kept above this.
TRACE = 0.01
# In K: the least difference at which a film is evaluated. The coefficient of a thinner one has no bound.
THINNEST_FILM = 0.01
# In kg/(m^2 s): keeps the powers of the mass flux differentiable at rest.
CREEPING = 1e-3
# The film laws are joined as a norm of this order, which is nearly their maximum, but smooth.
NORM = 8
# Of the critical pressure: within this of it, boiling gives way to convection.
NEARLY_CRITICAL = 2e-3
# Of the critical pressure: where the data of pool boiling, and those of Shah's condensation, end.
HIGHEST_BOILING, HIGHEST_CONDENSING = 0.9, 0.45


class FlowBoiling(Convection):
    """The boiling curve of a tube. By rising wall temperature:

    condensation; convection of the liquid; nucleate boiling up to the critical heat flux; transition boiling;
    and, from the rewetting temperature, film boiling. Vapour convects, as does a supercritical fluid: a
    network that boils at its outlet may be supercritical before a valve.
    """

    p_critical, rewetting = Setting("Pa"), Setting("K")
    drainage_height = Setting("m")  # Over which condensate runs down the wall.
    film_curvature = Setting("1/m")  # One over a wire's diameter, or zero.
    T_sat, h_l, h_v, rho_l, rho_v, sigma = Lookup(), Lookup(), Lookup(), Lookup(), Lookup(), Lookup()
    nucleate_coefficient = Lookup()
    pool_film, film_group, wall_prandtl = (
        Lookup(),
        Lookup(),
        Lookup(),
    )  # Logarithms, by ln p and ln superheat.

    @unsimplified
    def flux(self, T_wall: Any, bulk: Bulk) -> Any:
        """The heat flux of a wall that stays wet for as long as there is liquid."""
        return self._with_vapour(self.wetted_flux(T_wall, bulk), T_wall, bulk)

    @unsimplified
    def wet_share(self, T_wall: Any, critical_flux: Any, bulk: Bulk) -> Any:
        """Transition boiling: a smooth step from 1 at the critical flux to 0 at the rewetting temperature."""
        T_critical = self._wetted_temperature(critical_flux, bulk)
        # Near the critical pressure, nucleate boiling would reach past the rewetting temperature.
        T_rewetting = maximum(self.rewetting, 2 * T_critical - self.boiling_point(bulk) + THINNEST_FILM)
        return smooth_step((T_rewetting - T_wall) / (T_rewetting - T_critical))

    @unsimplified
    def whole_curve(self, T_wall: Any, critical_flux: Any, wet_share: Any, bulk: Bulk) -> Any:
        """The heat flux of a wall that is wet over this share, and covered by a film elsewhere."""
        superheat = T_wall - self.boiling_point(bulk)
        film = self._film_coefficient(superheat, bulk) * superheat
        wetted = minimum(self.wetted_flux(T_wall, bulk), maximum(critical_flux, film))
        return self._with_vapour(blend(wet_share, wetted, film), T_wall, bulk)

    @unsimplified
    def wall_temperature(self, flux: Any, bulk: Bulk) -> Any:
        """The inverse of `flux`. While the liquid dries out it is a blend of the two inverses."""
        heated = self._vapour_temperature(self._wetted_temperature(flux, bulk), flux, bulk)
        T_sat, convecting, cooling = self.T_sat(bulk.p), self.coefficient(bulk), maximum(-flux, 0)
        latent, subcooling = maximum(cooling - convecting * maximum(bulk.T - T_sat, 0), 0), sympy.S.One
        for _ in range(4):  # A falling film's coefficient goes as the power -1/4, so this converges.
            subcooling = latent / (convecting + self._condensing_gain(subcooling, bulk))
        return blend(sympy.sign(latent), minimum(T_sat, bulk.T) - subcooling, heated)

    @unsimplified
    def film_temperature(self, flux: Any, bulk: Bulk) -> Any:
        """That of a wall which passes this flux through a film."""
        superheat = self.rewetting
        for _ in range(4):  # The coefficient hardly changes with the superheat.
            superheat = flux / self._film_coefficient(superheat, bulk)
        return self._vapour_temperature(self.boiling_point(bulk) + superheat, flux, bulk)

    @unsimplified
    def coefficient(self, bulk: Bulk) -> Any:
        dry = self._dry_share(bulk)
        return (1 - dry) * self._liquid_coefficient(bulk) + dry * self._nusselt_coefficient(
            self._vapour(bulk)
        )

    @unsimplified
    def onset_flux(self, bulk: Bulk) -> Any:
        """What the liquid takes from a wall at the boiling point. No lower flux can boil it."""
        return self._liquid_coefficient(bulk) * (self.boiling_point(bulk) - bulk.T)

    def quality(self, bulk: Bulk) -> Any:
        return (bulk.h - self.h_l(bulk.p)) / (self.h_v(bulk.p) - self.h_l(bulk.p))

    def boiling_point(self, bulk: Bulk) -> Any:
        return maximum(bulk.T, self.T_sat(bulk.p))

    def if_subcritical(self, bulk: Bulk, value: Any, otherwise: Any) -> Any:
        return blend(
            smooth_step((1 - bulk.lowest_pressure / self.p_critical) / NEARLY_CRITICAL), value, otherwise
        )

    def wetted_flux(self, T_wall: Any, bulk: Bulk) -> Any:
        """Kutateladze's pool curve, wherever it carries more than convection [ours]."""
        convected = self._liquid_coefficient(bulk) * (T_wall - bulk.T)
        boiled = self.nucleate_coefficient(bulk.p) * maximum(T_wall - self.boiling_point(bulk), 0) ** 2.5
        return convected + maximum(boiled - maximum(convected, 0), 0)

    def _wetted_temperature(self, flux: Any, bulk: Bulk) -> Any:
        superheat = (maximum(flux, 0) / self.nucleate_coefficient(bulk.p)) ** 0.4
        return minimum(bulk.T + flux / self._liquid_coefficient(bulk), self.boiling_point(bulk) + superheat)

    def _film_coefficient(self, superheat: Any, bulk: Bulk) -> Any:
        """The largest of three: each law is too low outside the regime for which it was made."""
        p, D, vapour = bulk.p, bulk.diameter, self._vapour(bulk)
        G, x = maximum(bulk.G, CREEPING), minimum(maximum(self.quality(bulk), 0), 1 - TRACE)
        state = sympy.log(p), sympy.log(maximum(superheat, THINNEST_FILM))
        capillary_length = sympy.sqrt(self.sigma(p) / (9.80665 * (self.rho_l(p) - self.rho_v(p))))
        pool = sympy.exp(self.pool_film(*state)) * (1 + 0.28 / 0.37 * capillary_length * self.film_curvature)
        around_liquid = inverted_annular_formula(
            liquid_velocity=G * (1 - x) / self.rho_l(p),
            diameter=D,
            distance=maximum(bulk.from_entrance, D),
            film_group=sympy.exp(self.film_group(*state)),
        )
        with_droplets = dispersed_film_formula(
            mass_flux=G,
            quality=x,
            diameter=D,
            density_ratio=self.rho_v(p) / self.rho_l(p),
            viscosity=self.viscosity(p, vapour.h),
            conductivity=self.conductivity(p, vapour.h),
            wall_prandtl=sympy.exp(self.wall_prandtl(*state)),
            maximum=maximum,
        )
        return (pool**NORM + around_liquid**NORM + with_droplets**NORM) ** (1 / NORM)

    def _with_vapour(self, flux: Any, T_wall: Any, bulk: Bulk) -> Any:
        """The flux of two phases, with the vapour's share in it, and less what condenses."""
        dry, subcooling = self._dry_share(bulk), maximum(self.T_sat(bulk.p) - T_wall, 0)
        convected = Convection.flux(self, T_wall, self._vapour(bulk))
        return blend(dry, convected, flux) - self._condensing_gain(subcooling, bulk) * subcooling

    def _vapour_temperature(self, T_wall: Any, flux: Any, bulk: Bulk) -> Any:
        dry = self._dry_share(bulk)
        return blend(dry, Convection.wall_temperature(self, flux, self._vapour(bulk)), T_wall)

    def _condensing_gain(self, subcooling: Any, bulk: Bulk) -> Any:
        """What condensation adds to the coefficient: Shah's law, or in a slow flow Nusselt's."""
        p, liquid, quality = bulk.p, self._liquid(bulk), self.quality(bulk)
        sheared = flow_condensation_formula(
            liquid_coefficient=self._liquid_coefficient(bulk),
            quality=minimum(maximum(quality, TRACE), 1 - TRACE),
            reduced_pressure=p / self.p_critical,
        )
        falling = falling_film_formula(
            subcooling=maximum(subcooling, THINNEST_FILM),
            height=self.drainage_height,
            rho_l=self.rho_l(p),
            rho_v=self.rho_v(p),
            h_fg=self.h_v(p) - self.h_l(p),
            viscosity=self.viscosity(p, liquid.h),
            conductivity=self.conductivity(p, liquid.h),
        )
        # The liquid's share of the section is drowned, and gathers no falling film [ours].
        void = maximum(1 - maximum(1 - quality, 0) / (self.rho_l(p) * self.specific_volume(p, bulk.h)), 0)
        gain = maximum(maximum(sheared, void * falling) - self.coefficient(bulk), 0)
        return self.if_subcritical(bulk, smooth_step(quality / TRACE) * gain, 0)

    def _dry_share(self, bulk: Bulk) -> Any:
        return self.if_subcritical(bulk, smooth_step((self.quality(bulk) - DRYING) / (1 - DRYING)), 1)

    def _liquid_coefficient(self, bulk: Bulk) -> Any:
        """All of a boiling flow is taken as liquid."""
        return self._nusselt_coefficient(self._liquid(bulk))

    def _liquid(self, bulk: Bulk) -> Bulk:
        return bulk._replace(h=minimum(bulk.h, self.h_l(bulk.p)))

    def _vapour(self, bulk: Bulk) -> Bulk:
        return bulk._replace(h=self.if_subcritical(bulk, maximum(bulk.h, self.h_v(bulk.p)), bulk.h))

    # On numbers.

    def notes(self, seen: Observed) -> Iterator[str]:
        fluid, quality, superheat = seen.table.fluid, seen("quality"), seen.T_wall - self.T_sat(seen.p)[0]
        has_liquid, reduced_pressure = seen.is_subcritical & (quality < DRYING), seen.p / fluid.p_critical
        yield from self._convection_notes(seen, ~seen.is_subcritical | (quality > 1))
        is_boiling = has_liquid & (superheat > ROUNDED_TEMPERATURE)
        if (reduced_pressure[is_boiling] > HIGHEST_BOILING).any():
            yield f"it boils above {HIGHEST_BOILING:g} of the critical pressure, where its laws have no data."
        is_condensing = (
            seen.is_subcritical & seen.passes_heat & (quality > TRACE) & (superheat < -THINNEST_FILM)
        )
        if seen.wall_is_real and (reduced_pressure[is_condensing] > HIGHEST_CONDENSING).any():
            yield (
                f"it condenses above {HIGHEST_CONDENSING:g} of the critical pressure, which is outside the "
                "range of Shah's law."
            )
        has_film = has_liquid & (seen.T_wall > self.rewetting)
        if seen.wall_is_real and has_film[:-1].any():  # Not if a study ends as the film forms.
            # The medians, since a surge of a few steps does not decide how a wall cools.
            messages = inverted_annular_range_messages(
                fluid=fluid.name,
                mass_flux=np.median(np.abs(seen.faces[2][:, 1:][has_film])),
                p=np.median(seen.p[has_film]),
                superheat=np.median(superheat[has_film]),
            )
            wire = ["it is on a wire, but only a tube's wall was tested"] if self.film_curvature else []
            yield from range_note("Rising's film boiling", messages + wire)


def boiling_values(
    fluid: Cryogen, height: float, wire: float | None, rewetting: float | None
) -> dict[str, Any]:
    """What a `FlowBoiling` takes beside the values of a `Convection`."""
    return {
        **{name: getattr(fluid.table, name) for name in SATURATION},
        **_film_tables(fluid),
        "p_critical": fluid.p_critical,
        "rewetting": rewetting or fluid.T_critical,
        "drainage_height": height,
        "film_curvature": 1 / wire if wire else 0.0,
    }


@lru_cache(maxsize=16)
def _film_tables(fluid: Cryogen) -> dict[str, Curve2D]:
    """What the film laws need of the vapour. All are nearly powers of the pressure and the superheat."""
    lowest = max(0.03 * fluid.p_critical, 1.05 * fluid.p_triple)
    pressures = np.geomspace(lowest, 0.999 * HIGHEST_BOILING * fluid.p_critical, 10)
    superheats = np.geomspace(THINNEST_FILM, min(fluid.T_max, 1000) - fluid.T_critical, 24)
    p, superheat = np.meshgrid(pressures, superheats, indexing="ij")
    (T_sat,) = fluid.saturated(p, "T")
    film, wall = (p, T_sat + superheat / 2), (p, T_sat + superheat)
    tables = {
        "pool_film": film_coefficient(fluid, p, superheat),
        "film_group": fluid.conductivity(*film) ** 2 * fluid.density(*film) * fluid.specific_heat(*film),
        "wall_prandtl": fluid.specific_heat(*wall) * fluid.viscosity(*wall) / fluid.conductivity(*wall),
    }
    return {name: Curve2D(np.log(pressures), np.log(superheats), np.log(y)) for name, y in tables.items()}
