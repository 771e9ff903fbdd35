"""The properties of a fluid's two phases at one saturation pressure."""

from dataclasses import dataclass, field

from cryonet.errors import PropertyError

__all__ = ["Saturation"]


def lack_of(words: str, fluid: str) -> PropertyError:
    """The error for a property that CoolProp does not have."""
    argument = words.removeprefix("thermal ").replace(" ", "_")
    return PropertyError(
        f"CoolProp has no {words} for {fluid}. Give it, as in fluid=Cryogen({fluid!r}, {argument}=...)."
    )


@dataclass(frozen=True)
class Saturation:
    """Saturated liquid (`_l`) and vapour (`_v`), in SI units. `Cryogen.saturation` makes it.

    CoolProp has no surface tension or transport properties for some fluids, neon among them. Reading one
    that it lacks raises PropertyError; the others can still be used.
    """

    fluid: str
    p: float
    T: float
    rho_l: float
    rho_v: float
    h_l: float
    h_v: float
    cp_l: float
    cp_v: float
    _optional: dict[str, float] = field(repr=False, compare=False)

    @property
    def h_fg(self) -> float:
        """Latent heat, J/kg."""
        return self.h_v - self.h_l

    @property
    def sigma(self) -> float:
        """Surface tension, N/m."""
        return self._read("sigma", "surface tension")

    @property
    def k_l(self) -> float:
        """Thermal conductivity of the liquid, W/(m K)."""
        return self._read("k_l", "thermal conductivity")

    @property
    def k_v(self) -> float:
        """Thermal conductivity of the vapour, W/(m K)."""
        return self._read("k_v", "thermal conductivity")

    @property
    def mu_l(self) -> float:
        """Viscosity of the liquid, Pa s."""
        return self._read("mu_l", "viscosity")

    @property
    def mu_v(self) -> float:
        """Viscosity of the vapour, Pa s."""
        return self._read("mu_v", "viscosity")

    @property
    def nucleate_coefficient(self) -> float:
        """Kutateladze's C in q = C dT^2.5, W/(m2 K^2.5); see `pool_boiling.nucleate_coefficient`."""
        liquid = self.k_l * self.cp_l**1.5 * self.rho_l**1.28 / self.mu_l**0.625
        return 5.66e-10 * liquid * self.p**1.75 / (self.sigma**0.9 * (self.h_fg * self.rho_v) ** 1.5)

    def _read(self, key: str, words: str) -> float:
        if key not in self._optional:
            raise lack_of(words, self.fluid)
        return self._optional[key]
