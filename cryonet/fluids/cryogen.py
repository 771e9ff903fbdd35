"""A CoolProp fluid, guarded against the states in which CoolProp extrapolates without saying so."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.errors import ParameterError, PropertyError, did_you_mean
from cryonet.fluids.arrays import as_array
from cryonet.fluids.coolprop_states import (
    COOLPROP_ERRORS,
    coolprop,
    property_errors,
    read_output,
    shared_state,
)
from cryonet.fluids.helium_lines import melting_temperature
from cryonet.fluids.saturation import Saturation

if TYPE_CHECKING:
    from cryonet.fluids.state_table.table import StateTable

__all__ = ["Cryogen"]

_ROUND_OFF = 1e-9  # Relative distance within which a state counts as lying on a boundary.


class _Limits(NamedTuple):
    p_critical: float
    T_critical: float
    p_triple: float
    T_triple: float
    p_max: float
    T_max: float


@dataclass(frozen=True)
class Cryogen:
    """A pure CoolProp fluid, by any of its CoolProp names. Equal, hashed and pickled by its canonical name.

    The look-ups at (p, T) call CoolProp's equation of state and take numbers or arrays, in SI units. On the
    saturation line they give the liquid. Inside a solve use `table`.

    >>> hydrogen = Cryogen("parahydrogen")
    >>> hydrogen
    Cryogen(name='ParaHydrogen')
    >>> round(hydrogen.saturation(101325).T, 2), round(hydrogen.density(101325, 20.0), 1)
    (20.27, 71.1)
    """

    name: str

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ParameterError(f"A fluid is given by name, such as 'ParaHydrogen', not as {self.name!r}.")
        object.__setattr__(self, "name", _canonical_name(self.name))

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
        """The lowest saturation pressure, Pa: the triple point, or helium's lambda point."""
        return _limits(self.name).p_triple

    @property
    def p_max(self) -> float:
        """The highest pressure of the equation of state, Pa."""
        return _limits(self.name).p_max

    @property
    def T_max(self) -> float:
        """The highest temperature of the equation of state, K."""
        return _limits(self.name).T_max

    def T_min(self, p: float) -> float:
        """The lowest temperature with data at this pressure, K: the triple, lambda or melting point."""
        self._check_pressure(p)
        T_triple = _limits(self.name).T_triple
        if self.name == "Helium":
            return max(T_triple, melting_temperature(p))
        return T_triple + _melting_rise(self.name, p)

    @property
    def table(self) -> "StateTable":
        """Fast properties of (p, h) on arrays, with derivatives; one table per fluid and process."""
        return _table(self)

    def saturation(self, p: float) -> Saturation:
        """Both phases at the saturation pressure `p`."""
        self._check_pressure(p)
        if p >= self.p_critical:
            raise PropertyError(
                f"{self.name} cannot boil at {p:.6g} Pa: there is no saturated liquid at or above its "
                f"critical pressure, {self.p_critical:.6g} Pa."
            )
        if p < self.p_triple * (1 - _ROUND_OFF):
            point = "lambda point, where it is He II" if self.name == "Helium" else "triple point"
            raise PropertyError(
                f"CoolProp has no saturated {self.name} at {p:.6g} Pa: that is below {self.p_triple:.6g} Pa, "
                f"its {point}."
            )
        return _saturation(self.name, float(p))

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
                values.append(read_output(self._state_at(pressure, temperature), output))
            if not math.isfinite(values[-1]):
                raise PropertyError(f"CoolProp cannot give {subject}.")
        return np.reshape(values, points.shape) if points.shape else values[0]

    def _state_at(self, p: float, T: float) -> Any:
        self.check_temperature(p, T)
        cp, state = coolprop(), shared_state(self.name)
        # Left to find the phase itself, CoolProp refuses every state close to saturation.
        if self.p_triple <= p < self.p_critical and self.T_critical > T:
            state.update(cp.PQ_INPUTS, p, 0)
            if abs(T / state.T() - 1) <= _ROUND_OFF:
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
        if lowest * (1 - _ROUND_OFF) > T:
            cause = "it freezes"
            if self.name == "Helium" and lowest == _limits(self.name).T_triple:
                cause = "CoolProp's He I ends (the lambda point); He II has properties of its own"
            raise PropertyError(
                f"{self.name} at {p:.6g} Pa and {T:.6g} K is below {lowest:.6g} K, where {cause}."
            )
        if not self.T_max >= T:
            raise PropertyError(f"{self.name} has no data at {T:.6g} K: they end at {self.T_max:.6g} K.")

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
def _saturation(name: str, p: float) -> Saturation:
    state, optional = shared_state(name), {}
    values: dict[str, float] = {}
    with property_errors(f"saturated {name} at {p:.6g} Pa"):
        for quality, phase in enumerate("lv"):
            state.update(coolprop().PQ_INPUTS, p, quality)
            values |= {f"rho_{phase}": state.rhomass(), f"h_{phase}": read_output(state, "hmass")}
            values[f"cp_{phase}"] = state.cpmass()
            outputs = {f"k_{phase}": "conductivity", f"mu_{phase}": "viscosity", "sigma": "surface_tension"}
            for key, output in outputs.items():
                with suppress(*COOLPROP_ERRORS):  # Saturation raises when a missing one is read.
                    if 0 < (value := read_output(state, output)) < math.inf:
                        optional[key] = value
        return Saturation(name, p, state.T(), **values, _optional=optional)


@cache
def _table(fluid: Cryogen) -> "StateTable":
    from cryonet.fluids.state_table.table import StateTable

    return StateTable(fluid)
