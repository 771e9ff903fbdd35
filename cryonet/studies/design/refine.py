"""Orifice nodes whose resistance comes from the 2-D two-fluid solver."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import numpy as np

from cryonet import twofluid
from cryonet.errors import LimitError, ModelError, SolverError, collected_warnings, warn
from cryonet.fluids import HeliumII
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.results.solutions import State
from cryonet.studies.basic.critical import critical_heat_flux
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.basic.steady import steady
from cryonet.studies.options import Names, checked_resolution
from cryonet.twofluid.refinement import Refinement, Sections

# The operating point has stopped moving once the flux changes by less than this.
SETTLED = 0.03
MAX_ROUNDS = 6
# An orifice that carries less of its own critical flux is solved at this share, where it starts to matter.
LEAST_SHARE = 0.1
# A cut-out's lifetimes are matched, in their geometric mean, just above its CHF and well above it.
MATCHED_OVERLOADS = (1.15, 3.0)
MOST_SHELTERED = 0.6


@dataclass(frozen=True)
class _Shape:
    """All that makes two orifices equal."""

    sections: Sections  # In the direction of the heat.
    gap: float | None  # The side that a slit shares with its ducts. A round hole has none.
    helium: HeliumII
    T_bath: float
    follows_short_duct: bool

    @property
    def areas(self) -> list[float]:
        return [width * (self.gap or math.pi / 4 * width) for _, width in self.sections]

    def case(self, T_bath: float, resolution: float) -> twofluid.Case:
        geometry = twofluid.duct(self.sections, self.gap) if self.gap else twofluid.pipe(self.sections)
        return twofluid.Case(geometry, T_bath, self.helium, resolution=resolution)


@dataclass(frozen=True)
class _Duty:
    """One orifice at the operating point."""

    name: str
    shape: _Shape
    is_reversed: bool
    heat_flux: float
    T_downstream: float
    correlated_length: float
    notes: tuple[str, ...]


def refine(
    network: Network,
    orifices: Names = None,
    *,
    of: Names = None,
    resolution: float = 1.0,
    progress: bool | None = None,
) -> Network:
    """A new network in which the named orifices (default: all) carry a 2-D solution as `.refinement`.

    They are solved at the steady state under the network's own loads or, if there is no load or no such
    state or `of` is given, at the CHF. Equal orifices are solved once, as the most loaded of them.

    A slit is solved in its plane, and a round hole round its axis. Where a hole meets no round duct, a pipe
    stands in, with a warning.
    """
    names, resolution = _orifice_names(FlatNetwork.of(network), orifices), checked_resolution(resolution)
    solved: dict[_Shape, Refinement] = {}
    for turn in range(MAX_ROUNDS):
        state = _operating_point(network, of)
        duties = [_duty(state, name) for name in names]
        leaders = {duty.shape: duty for duty in sorted(duties, key=lambda duty: duty.heat_flux)}
        moved = [
            duty
            for shape, duty in leaders.items()
            if turn < 2 or shape not in solved or abs(duty.heat_flux / solved[shape].heat_flux - 1) > SETTLED
        ]
        if not moved:
            warn(f"Orifice {duty.name!r}: {note}" for duty in duties for note in duty.notes)
            return network
        for duty in moved:
            # The quick model finds the operating point, so that the full one is as a rule solved only once.
            solved[duty.shape] = _solve(duty, "two-fluid" if turn else "gorter-mellink", resolution, progress)
        network = network.with_parameters(
            {
                f"{d.name}.refinement": replace(
                    solved[d.shape],
                    is_reversed=d.is_reversed,
                    correlated_length=d.correlated_length,
                    notes=d.notes,
                )
                for d in duties
            }
        )
    raise SolverError(
        f"The operating point of {', '.join(d.name for d in moved)} "
        f"still moves after {MAX_ROUNDS} refinements."
    )


def _orifice_names(flat: FlatNetwork, orifices: Names) -> list[str]:
    """Slits and round holes; an area alone gives no shape. A subsystem's name stands for those in it."""
    named = flat.components if orifices is None else [flat.components[i] for i in flat.select(orifices)]
    shaped = [c.name for c in flat.components if "refinement" in c.arguments and not vars(c).get("area")]
    for component in named if orifices is not None else ():
        if component.name not in shaped and "." not in component.name:
            kind = (
                "has no diameter, nor a width and a gap"
                if "refinement" in component.arguments
                else "is not an orifice"
            )
            raise ModelError(
                f"{component} {kind}, and so cannot be refined. Orifices: {', '.join(shaped[:8]) or 'none'}."
            )
    chosen = [component.name for component in named if component.name in shaped]
    if not chosen:
        where = f" in {', '.join(c.name for c in named[:8])}" if orifices else ""
        raise ModelError(f"There is no orifice with a diameter, or a width and a gap, to refine{where}.")
    return chosen


def _operating_point(network: Network, of: Names) -> State:
    is_heated = any("heat_flux" in component.arguments for component in FlatNetwork.of(network).components)
    with collected_warnings():
        try:
            if of is None and ((state := steady(network)).energy.supplied or not is_heated):
                return state
        except LimitError:
            if not is_heated:
                raise
        return critical_heat_flux(network, of).state


def _duty(state: State, name: str) -> _Duty:
    plan: Plan = state._system.plan
    site, orifice = (
        plan.site(plan.flat.index[name]),
        cast(Any, plan.flat.components[plan.flat.index[name]]),
    )
    Q, coolant = state[f"{name}.port_a.Q"], site.coolant
    sections = tuple(
        (float(f"{length:.9g}"), float(f"{width:.9g}")) for length, width in orifice.cut_out(site)
    )
    sections = sections[::-1] if Q < 0 else sections
    _, (_, opening), (length, _) = sections
    gap = None if orifice.diameter else float(f"{orifice.section / opening:.8g}")
    is_short = orifice.follows_short_duct(site, "port_b" if Q < 0 else "port_a")
    shape = _Shape(sections, gap, coolant.helium, coolant.T_bath, is_short)
    before, _, after = shape.areas
    correlated = orifice.correlated_length(site)
    critical = (coolant.Phi_scale / correlated) ** (1 / 3) * orifice.section
    Phi = state[f"{name}.port_{'a' if Q < 0 else 'b'}.Phi"] - length * (abs(Q) / after) ** 3
    T = float(
        np.clip(coolant.tables.T_of_Phi(np.array(Phi))[0], coolant.T_coldest, coolant.helium.T_limit - 1e-3)
    )
    flux = max(abs(Q), LEAST_SHARE * critical) / before
    return _Duty(name, shape, Q < 0, flux, T, correlated, tuple(orifice.cut_out_notes(site)))


def _solve(duty: _Duty, model: str, resolution: float, progress: bool | None) -> Refinement:
    shape = duty.shape
    solve = _steady.__wrapped__ if callable(shape.helium.conductivity) else _steady
    result = solve(
        shape, float(f"{duty.heat_flux:.4g}"), round(duty.T_downstream, 4), model, resolution, progress
    )
    (first, _), (thickness, _), (last, _) = shape.sections
    before, opening, after = shape.areas
    # The network's own ducts carry the plain resistance of the pieces that were cut out with the orifice.
    plain = first * (opening / before) ** 3 + last * (opening / after) ** 3
    whole = result.peak_equivalent_length * (opening / before) ** 3
    length = max(whole - plain, thickness)
    error = (result.grid_error or 0.0) * whole / length
    refinement = Refinement(
        shape.sections,
        False,
        duty.heat_flux,
        duty.T_downstream,
        length,
        duty.correlated_length,
        error,
        result.field,
        axisymmetric=shape.gap is None,
    )
    if model == "two-fluid" and shape.follows_short_duct:
        return replace(refinement, sheltered_share=_sheltered_share(shape, refinement, resolution, progress))
    return refinement


def _sheltered_share(
    shape: _Shape, refinement: Refinement, resolution: float, progress: bool | None
) -> float:
    from cryonet.components import Bath, Duct, HeatedSurface, Orifice

    gap, helium, first_width = shape.gap, shape.helium, shape.sections[0][1]
    before, opening, after = (
        {"length": length} | ({"width": width, "gap": gap} if gap else {"diameter": width})
        for length, width in shape.sections
    )

    def cut_out(share: float) -> Network:
        return Network().chain(
            HeatedSurface("heater", length=shape.areas[0] / first_width, width=first_width),
            Duct("before", **before),
            Orifice("orifice", **opening, refinement=replace(refinement, sheltered_share=share)),
            Duct("after", **after),
            Bath("bath", T=shape.T_bath, p=helium.p, conductivity=helium.conductivity),
        )

    with collected_warnings():
        fluxes = np.array(MATCHED_OVERLOADS) * critical_heat_flux(cut_out(0.0)).value
        case = shape.case(shape.T_bath, resolution)
        target = sum(np.log(twofluid.lifetime(case, flux, progress=progress).value) for flux in fluxes)
        shares = np.linspace(MOST_SHELTERED, 0, 4)
        logs = [sum(np.log(lifetime(cut_out(share), flux).value) for flux in fluxes) for share in shares]
    return float(np.interp(target, logs, shares))


@lru_cache(maxsize=32)
def _steady(
    shape: _Shape, flux: float, T: float, model: str, resolution: float, progress: bool | None
) -> twofluid.Steady:
    case = shape.case(T, resolution)
    return twofluid.steady(case, flux, model, cap=True, check_grid=model == "two-fluid", progress=progress)
