"""Superfluid helium at one pressure."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.interpolate import PPoly

from cryonet.errors import ParameterError, PropertyError, did_you_mean, warn
from cryonet.fluids import helium_lines as lines
from cryonet.fluids import helium_transport as transport
from cryonet.fluids.arrays import Array, Values, as_array, float_or_array, within
from cryonet.fluids.helium_integrals import running_integral
from cryonet.fluids.helium_liquid import T_MAX, Liquid, liquid_at
from cryonet.fluids.helium_transport import P_NEAR_ATMOSPHERIC
from cryonet.fluids.helium_warm import warm_isobar

P_MAX = 2.5e6


@dataclass(frozen=True)
class HeliumII:
    """The properties of He II at the pressure `p` in Pa, from 1.475 Pa to 2.5 MPa.

    `conductivity` chooses k in the Gorter-Mellink law q^3 = -k dT/dx: "shiotsu", "nist", "van_sciver", or a
    function k(T) in W^3/(m^5 K) that is positive from 0.8 K up to the lambda point.

    Methods take temperatures from 0.8 to 3 K, as floats or arrays, and raise `PropertyError` outside that
    range. Above `T_lambda` they describe He I, and above the boiling point a superheated liquid.

    The figures are from Arp, McCarty and Friend, NIST Technical Note 1334 (1998).

    >>> he = HeliumII(p=101325)
    >>> he.T_lambda, round(he.density(1.8), 1), round(he.specific_heat(1.8))
    (2.168, 147.2, 2959)
    """

    p: float = lines.ATMOSPHERE
    conductivity: str | Callable[..., Values] = "shiotsu"

    def __post_init__(self) -> None:
        p = as_array(self.p, "The pressure of He II", "Pa")
        if p.ndim:
            raise ParameterError(f"HeliumII takes one pressure, not {self.p!r}.")
        if not lines.P_MIN <= p <= P_MAX:
            raise PropertyError(
                f"p = {p:.9g} Pa is outside the range of He II, {lines.P_MIN} Pa (the vapour pressure at "
                f"{lines.T_MIN} K) to {P_MAX / 1e6} MPa (just above which cold helium freezes)."
            )
        object.__setattr__(self, "p", float(p))
        if callable(self.conductivity):
            self.conduction_to_lambda(self.T_min)  # Tries the function over the whole range.
        elif not (isinstance(self.conductivity, str) and self.conductivity in transport.MODELS):
            raise ParameterError(
                f"conductivity must be {', '.join(map(repr, transport.MODELS))} or a function k(T), "
                f"not {self.conductivity!r}.{did_you_mean(self.conductivity, transport.MODELS)}"
            )

    def __hash__(self) -> int:
        # A callable object need not be hashable.
        return hash((self.p, None if callable(self.conductivity) else self.conductivity))

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), (self.p, self.conductivity)

    @property
    def T_min(self) -> float:
        """The coldest temperature with data, in K."""
        return lines.T_MIN

    @property
    def T_lambda(self) -> float:
        """The lambda temperature in K; 2.1768 K at pressures under the lower lambda point."""
        return self._liquid.T_lambda

    @cached_property
    def T_saturation(self) -> float:
        """The temperature in K at which the He II boils; infinite if it reaches `T_lambda` first."""
        return lines.saturation_temperature(self.p) if self.p < lines.P_LAMBDA else math.inf

    @property
    def T_limit(self) -> float:
        """The temperature in K at which He II ends: the lower of `T_lambda` and `T_saturation`."""
        return min(self.T_lambda, self.T_saturation)

    def density(self, T: Values) -> Values:
        """The density in kg/m3."""
        return self._evaluate("density", T)

    def specific_heat(self, T: Values) -> Values:
        """cp in J/(kg K). Its logarithmic peak is rounded within 2 nK of `T_lambda`, and so is finite."""
        return self._evaluate("specific_heat", T)

    def entropy(self, T: Values) -> Values:
        """The entropy in J/(kg K): NIST's value at 0.8 K plus the integral of cp/T."""
        return self._liquid.lambda_entropy + self._evaluate("entropy_gain", T)

    def enthalpy(self, T: Values) -> Values:
        """The enthalpy in J/kg: NIST's value at 0.8 K plus the integral of cp."""
        return self._liquid.lambda_enthalpy + self._evaluate("enthalpy_gain", T)

    def heat_to_lambda(self, T: Values) -> Values:
        """The integral of rho cp dT from `T` to `T_lambda`, in J/m3; negative in He I."""
        return 0.0 - self._evaluate("heat_gain", T)

    def superfluid_fraction(self, T: Values) -> Values:
        """rho_s/rho; zero from `T_lambda` on."""
        return float_or_array(transport.superfluid_fraction(self._below_lambda(T) / self.T_lambda))

    def second_sound_speed(self, T: Values) -> Values:
        """The speed of second sound in m/s, sqrt(rho_s s^2 T / (rho_n cp)); zero from `T_lambda` on."""
        T = self._checked(T)
        fraction = self.superfluid_fraction(T)
        return self.entropy(T) * float_or_array(
            np.sqrt(fraction / (1 - fraction) * T / self.specific_heat(T))
        )

    def viscosity(self, T: Values) -> Values:
        """The viscosity of the normal fluid in Pa s, from 1.4 K to `T_lambda`.

        It is that of the saturated liquid at the same T/T_lambda, and warns above 200 kPa.
        """
        T = within(T, transport.VISCOSITY_T[0], self.T_lambda, "T", "K", "the viscosity of He II")
        warn(self.viscosity_messages(T))
        return float_or_array(transport.viscosity(1 - T / self.T_lambda))

    def laminar_resistivity(self, T: Values) -> Values:
        """eta / ((rho s)^2 T) in m^3 K/W. In a slit, laminar counterflow has -dT/dx = 12 q / gap^2 times it.

        Below 1.4 K it takes the viscosity at 1.4 K; `viscosity_messages` says so.
        """
        x = self._below_lambda(np.maximum(self._checked(T), transport.VISCOSITY_T[0])) / self.T_lambda
        return float_or_array(transport.viscosity(x) / (self.density(T) * self.entropy(T)) ** 2 / T)

    def viscosity_messages(self, T: Values) -> list[str]:
        """The warnings for a use of the viscosity at these temperatures."""
        messages, coldest = [], self._checked(T).min(initial=T_MAX)
        if self.p > P_NEAR_ATMOSPHERIC:
            messages.append(
                f"The viscosity of He II is that of the saturated liquid, which serves up to "
                f"{P_NEAR_ATMOSPHERIC / 1e3:g} kPa; p is {self.p / 1e3:g} kPa."
            )
        if coldest < transport.VISCOSITY_T[0]:
            messages.append(
                f"The viscosity of He II is known from {transport.VISCOSITY_T[0]} K, and rises below that; "
                f"it is used at {coldest:g} K."
            )
        return messages

    def conductivity_function(self, T: Values) -> Values:
        """k = 1/f in W^3/(m^5 K), where q^3 = -k dT/dx; zero from `T_lambda` on."""
        distance = self._below_lambda(T)
        k = transport.conductivity(self.conductivity, self._liquid, distance)
        return float_or_array(np.where(distance > 0, k, 0.0))

    def conduction_to_lambda(self, T: Values) -> Values:
        """The integral of k dT from `T` to `T_lambda`, in W^3/m^5; zero from `T_lambda` on."""
        return float_or_array(self._conduction(self._below_lambda(T)))

    def conductivity_integral(self, T_low: Values, T_high: Values = None) -> Values:
        """The integral of k dT from `T_low` to `T_high` (by default `T_limit`), in W^3/m^5."""
        T_high = self.T_limit if T_high is None else T_high
        return self.conduction_to_lambda(T_low) - self.conduction_to_lambda(T_high)

    def warm_isobar(self) -> tuple[Array, Array]:
        """Heat in J/m3 and temperature in K, both strictly increasing, from the lambda point to 1000 K.

        The heat is the integral of rho dh: what a fixed volume takes up while the helium that expands out
        of it leaves at constant pressure. Boiling helium is a homogeneous mixture, whose temperature is made
        to rise by 2 uK. The figures are NIST's to 3 K and CoolProp's beyond.

        Under 5041.8 Pa, liquid reaches the lambda point only where its local pressure has risen to that
        value, so the boiling and the vapour are those at 5041.8 Pa.
        """
        heat, T = warm_isobar(self.p)
        return heat.copy(), T.copy()

    def check_range(self, T_bath: Values) -> None:
        """Give a `ValidityWarning` if the conductivity model was not made for this pressure and bath."""
        warn(self.range_messages(T_bath))

    def range_messages(self, T_bath: Values) -> list[str]:
        """The warnings of `check_range`, as text."""
        coldest = self._checked(T_bath).min(initial=T_MAX)
        is_fit = isinstance(self.conductivity, str) and self.conductivity in transport.POWER_LAWS
        if not is_fit or (self.p <= P_NEAR_ATMOSPHERIC and coldest >= 1.7):
            return []
        return [
            f"The {self.conductivity!r} conductivity of He II holds from 1.7 K and from saturation to "
            f"{P_NEAR_ATMOSPHERIC / 1e3:g} kPa, but is used at {coldest:g} K and {self.p / 1e3:g} kPa. "
            'conductivity="nist" covers the whole range.'
        ]

    @cached_property
    def _liquid(self) -> Liquid:
        return liquid_at(self.p)

    @cached_property
    def _conduction(self) -> PPoly:
        # A user's function may depend on something that changes, so its integral is not shared.
        integrate = _conduction.__wrapped__ if callable(self.conductivity) else _conduction
        return integrate(self.p, self.conductivity)

    def _checked(self, T: Values) -> Array:
        return within(T, lines.T_MIN, T_MAX, "T", "K", "the tables of liquid helium")

    def _below_lambda(self, T: Values) -> Array:
        return np.maximum(self.T_lambda - self._checked(T), 0.0)

    def _evaluate(self, function: str, T: Values) -> Values:
        return float_or_array(self._liquid.evaluate(function, self._checked(T)))


@lru_cache(maxsize=256)
def _conduction(p: float, model: str | Callable) -> PPoly:
    liquid = liquid_at(p)
    return running_integral(partial(transport.conductivity, model, liquid), liquid.cold.span)
