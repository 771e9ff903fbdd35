"""A CoolProp fluid, guarded against the states in which CoolProp extrapolates without saying so."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.errors import ParameterError, PropertyError, did_you_mean
from cryonet.fluids import helium_cold
from cryonet.fluids.arrays import as_array
from cryonet.fluids.coolprop_states import (
    COOLPROP_ERRORS,
    FIELDS,
    ROUND_OFF,
    coolprop,
    property_errors,
    shared_state,
)
from cryonet.fluids.given_properties import UNITS, GivenProperty
from cryonet.fluids.helium import P_MAX
from cryonet.fluids.helium_lines import P_LAMBDA, T_LAMBDA, lambda_temperature, melting_temperature
from cryonet.fluids.reader import TRANSPORT, reader_of
from cryonet.fluids.saturation import Saturation, lack_of

if TYPE_CHECKING:
    from cryonet.fluids.state_table.table import StateTable

__all__ = ["Cryogen"]


class _Limits(NamedTuple):
    p_critical: float
    T_critical: float
    p_triple: float
    T_triple: float
    p_max: float
    T_max: float


@dataclass(frozen=True, init=False, repr=False)
class Cryogen:
    """A pure CoolProp fluid, by any of its CoolProp names. Helium also has He II, down to 1.3 K.

    The look-ups at (p, T) call CoolProp's equation of state and take numbers or arrays, in SI units. On the
    saturation line they give the liquid. Inside a solve use `table`.

    `viscosity`, `conductivity` and `surface_tension` stand in for CoolProp's, which neon and deuterium lack.
    Each is a number or rows of (T, value). The first two may be a dict of these for "liquid" and "vapour".

    >>> hydrogen = Cryogen("parahydrogen")
    >>> hydrogen
    Cryogen(name='ParaHydrogen')
    >>> round(hydrogen.saturation(101325).T, 2), round(hydrogen.density(101325, 20.0), 1)
    (20.27, 71.1)
    """

    name: str
    given: tuple[GivenProperty, ...]

    def __init__(
        self, name: str, *, viscosity: Any = None, conductivity: Any = None, surface_tension: Any = None
    ) -> None:
        if not isinstance(name, str):
            raise ParameterError(f"A fluid is given by name, such as 'ParaHydrogen', not as {name!r}.")
        name, values = (
            _canonical_name(name),
            zip(UNITS, (viscosity, conductivity, surface_tension), strict=True),
        )
        given = tuple(GivenProperty.of(key, value, name) for key, value in values if value is not None)
        if given and name == "Helium":
            raise ParameterError(f"Helium's {given[0].name} is built in, and cannot be replaced.")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "given", given)

    def __repr__(self) -> str:
        return f"Cryogen({', '.join(f'{key}={value!r}' for key, value in self.to_dict().items())})"

    def to_dict(self) -> dict[str, Any]:
        """Its arguments."""
        return {"name": self.name} | {given.name: given.argument for given in self.given}

    @classmethod
    def from_dict(cls, arguments: dict[str, Any]) -> "Cryogen":
        """The inverse of `to_dict`."""
        return cls(**arguments)

    @classmethod
    def argument(cls, fluid: "Cryogen | str") -> "Cryogen | str":
        """The fluid as a component keeps it: its name, unless it has properties of the user's."""
        fluid = cls.of(fluid)
        return fluid if fluid.given else fluid.name

    @classmethod
    def of(cls, fluid: "Cryogen | str") -> "Cryogen":
        """The fluid itself, or the fluid of that name."""
        return fluid if isinstance(fluid, Cryogen) else cls(fluid)

    @property
    def p_critical(self) -> float:
        """Critical pressure, Pa."""
        return _limits(self.name).p_critical

    @property
    def T_critical(self) -> float:
        """Critical temperature, K."""
        return _limits(self.name).T_critical

    @property
    def p_triple(self) -> float:
        """The pressure of the triple point, or of helium's lambda point, Pa."""
        return P_LAMBDA if self.name == "Helium" else _limits(self.name).p_triple

    @property
    def p_min(self) -> float:
        """The lowest saturation pressure, Pa: the triple point's, or that of He II at 1.3 K."""
        return helium_cold.P_LOWEST if self.name == "Helium" else self.p_triple

    @property
    def p_max(self) -> float:
        """The highest pressure of the equation of state, Pa."""
        return _limits(self.name).p_max

    @property
    def T_max(self) -> float:
        """The highest temperature of the equation of state, K."""
        return _limits(self.name).T_max

    def T_min(self, p: float) -> float:
        """The lowest temperature with data at this pressure, K: the melting point, or where helium's end."""
        self._check_pressure(p)
        if self.name == "Helium":
            return helium_cold.T_LOWEST if p <= P_MAX else max(T_LAMBDA, melting_temperature(p))
        return _limits(self.name).T_triple + _melting_rise(self.name, p)

    def is_superfluid(self, p: float, T: float) -> bool:
        """Whether it is He II in this state."""
        is_cold = self.name == "Helium" and T < T_LAMBDA and self.p_min <= p <= P_MAX
        return is_cold and lambda_temperature(p) > T and helium_cold.is_liquid(p, T)

    @property
    def table(self) -> "StateTable":
        """Fast properties of (p, h) on arrays, with derivatives; one table per fluid and process."""
        return _table(self)

    def saturation(self, p: float) -> Saturation:
        """Both phases at the saturation pressure `p`."""
        self._check_boiling(p)
        return _saturation(self, float(p))

    def boiling_point(self, p: float) -> float:
        """The temperature of `saturation`, K, without the work of its other properties."""
        self._check_boiling(p)
        return helium_cold.boiling_point(p) if self._boils_cold(p) else self.saturation(p).T

    def saturated(self, p: ArrayLike, *names: str) -> list[NDArray[np.float64]]:
        """The named attributes of `saturation`, each as an array in the shape of `p`."""
        pressures = as_array(p, "p", "Pa")
        states = [self.saturation(one) for one in pressures.flat]
        return [np.reshape([getattr(state, name) for state in states], pressures.shape) for name in names]

    def enthalpy(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Specific enthalpy, J/kg, from the reference state that CoolProp had at the fluid's first use."""
        return self._look_up("hmass", "enthalpy", p, T)

    def density(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Density, kg/m3."""
        return self._look_up("rhomass", "density", p, T)

    def specific_heat(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Specific heat at constant pressure, J/(kg K)."""
        return self._look_up("cpmass", "specific heat", p, T)

    def viscosity(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Dynamic viscosity, Pa s."""
        return self._look_up("viscosity", "viscosity", p, T)

    def conductivity(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Thermal conductivity, W/(m K)."""
        return self._look_up("conductivity", "thermal conductivity", p, T)

    def expansivity(self, p: ArrayLike, T: ArrayLike) -> Any:
        """Volumetric expansion coefficient at constant pressure, 1/K."""
        return self._look_up("isobaric_expansion_coefficient", "expansivity", p, T)

    def _look_up(self, output: str, words: str, p: ArrayLike, T: ArrayLike) -> Any:
        points = np.broadcast(as_array(p, "p", "Pa"), as_array(T, "T", "K"))
        values = []
        for pressure, temperature in points:
            subject = f"the {words} of {self.name} at {pressure:.6g} Pa and {temperature:.6g} K"
            with property_errors(subject):
                values.append(self._value(output, pressure, temperature))
            if not math.isfinite(values[-1]):
                raise PropertyError(f"CoolProp cannot give {subject}.")
        return np.reshape(values, points.shape) if points.shape else values[0]

    def _value(self, output: str, p: float, T: float) -> float:
        self.check_temperature(p, T)
        if TRANSPORT.get(output) in reader_of(self).missing:
            raise lack_of(TRANSPORT[output], self.name)
        if self.name == "Helium" and T < helium_cold.T_JOIN and p <= P_MAX:
            return helium_cold.look_up(output, p, T)
        return reader_of(self).output(self._state_at(p, T), output)

    def _boils_cold(self, p: float) -> bool:
        return self.name == "Helium" and p < helium_cold.joining_pressure()

    def _state_at(self, p: float, T: float) -> Any:
        cp, state = coolprop(), shared_state(self.name)
        # Left to find the phase itself, CoolProp refuses every state close to saturation.
        if self.p_triple <= p < self.p_critical and self.T_critical > T:
            state.update(cp.PQ_INPUTS, p, 0)
            if abs(T / state.T() - 1) <= ROUND_OFF:
                return state
            state.specify_phase(cp.iphase_liquid if state.T() > T else cp.iphase_gas)
        elif p > self.p_critical:  # It would also consult its own melting line.
            state.specify_phase(
                cp.iphase_supercritical_liquid if self.T_critical > T else cp.iphase_supercritical
            )
        try:
            state.update(cp.PT_INPUTS, p, T)
        finally:
            state.unspecify_phase()
        return state

    def check_temperature(self, p: float, T: float) -> None:
        """Raise PropertyError unless the equation of state holds at (p, T)."""
        lowest = self.T_min(p)
        if lowest * (1 - ROUND_OFF) > T:
            melting = melting_temperature(p) if self.name == "Helium" else lowest
            lowest, cause = (melting, "it freezes") if melting > T else (lowest, "its data end")
            raise PropertyError(
                f"{self.name} at {p:.6g} Pa and {T:.6g} K is below {lowest:.6g} K, where {cause}."
            )
        if not self.T_max >= T:
            raise PropertyError(f"{self.name} has no data at {T:.6g} K: they end at {self.T_max:.6g} K.")

    def _check_boiling(self, p: float) -> None:
        self._check_pressure(p)
        if p >= self.p_critical:
            raise PropertyError(
                f"{self.name} cannot boil at {p:.6g} Pa: there is no saturated liquid at or above its "
                f"critical pressure, {self.p_critical:.6g} Pa."
            )
        if p < self.p_min * (1 - ROUND_OFF):
            point = (
                f"vapour pressure at {helium_cold.T_LOWEST} K" if self.name == "Helium" else "triple point"
            )
            raise PropertyError(
                f"There are no data of saturated {self.name} at {p:.6g} Pa: that is below "
                f"{self.p_min:.6g} Pa, its {point}."
            )

    def _check_pressure(self, p: float) -> None:
        if not 0 < p <= self.p_max:
            raise PropertyError(
                f"{self.name} has no data at {p:.6g} Pa: the pressure must be positive and at most "
                f"{self.p_max:.6g} Pa."
            )


@cache
def _canonical_name(name: str) -> str:
    cp = coolprop()
    known = {fluid.lower(): fluid for fluid in cp.get_global_param_string("FluidsList").split(",")}
    try:
        state = cp.AbstractState("HEOS", known.get(name.lower(), name))
        pure = len(state.fluid_names()) == 1 and state.fluid_param_string("pure") == "true"
    except COOLPROP_ERRORS:
        raise ParameterError(
            f"CoolProp has no fluid named {name!r}.{did_you_mean(name, known.values())}"
        ) from None
    if not pure:
        raise ParameterError(f"The fluid {name!r} is a mixture; only pure fluids are supported.")
    return state.name()


@cache
def _limits(name: str) -> _Limits:
    state = shared_state(name)
    with property_errors(f"the limits of {name}"):
        state.update(coolprop().QT_INPUTS, 0, state.Tmin())
        return _Limits(
            state.p_critical(), state.T_critical(), state.p(), state.Tmin(), state.pmax(), state.Tmax()
        )


def _melting_rise(name: str, p: float) -> float:
    """How far above its triple point the fluid melts at `p`, in K.

    Only the rise is taken from CoolProp, some of whose lines miss the triple point: deuterium's by 1 K.
    """
    # Its line for these two has the wrong shape as well.
    name = "ParaHydrogen" if name in ("Hydrogen", "OrthoHydrogen") else name
    cp, state, foot = coolprop(), shared_state(name), _limits(name).p_triple
    with suppress(*COOLPROP_ERRORS):  # Some fluids have no melting line.
        foot = max(foot, state.melting_line(cp.iP_min, 0, 0))
        if p > foot:
            return max(state.melting_line(cp.iT, cp.iP, p) - state.melting_line(cp.iT, cp.iP, foot), 0.0)
    return 0.0


@lru_cache(maxsize=1024)
def _saturation(fluid: Cryogen, p: float) -> Saturation:
    state, reader = shared_state(fluid.name), reader_of(fluid)
    with property_errors(f"saturated {fluid.name} at {p:.6g} Pa"):
        if fluid._boils_cold(p):
            liquid, vapour = helium_cold.saturated_phases(p)
            optional = {"sigma": helium_cold.surface_tension(liquid.T)}
        else:
            phases, optional = [], {}
            for quality in (1, 0):
                state.update(coolprop().PQ_INPUTS, p, quality)
                phases.append(reader.state(state))
            vapour, liquid = phases
            with suppress(*COOLPROP_ERRORS):  # Saturation raises when a missing one is read.
                optional["sigma"] = reader.output(state, "surface_tension")
    for output, words in TRANSPORT.items():
        if words not in reader.missing:
            key = FIELDS[output]
            optional |= {f"{key}_l": getattr(liquid, key), f"{key}_v": getattr(vapour, key)}
    optional = {key: value for key, value in optional.items() if 0 < value < math.inf}
    return Saturation(
        fluid.name, p, liquid.T, liquid.rho, vapour.rho, liquid.h, vapour.h, liquid.cp, vapour.cp, optional
    )


@cache
def _table(fluid: Cryogen) -> "StateTable":
    from cryonet.fluids.state_table.table import StateTable

    return StateTable(fluid)
