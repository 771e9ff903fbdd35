"""The boundary between a wall and a boiling bath."""

from collections.abc import Callable, Iterator
from typing import Any

from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.errors import ModelError, PropertyError
from cryonet.language import Component, Lookup, Margin, Parameter, Setting
from cryonet.media.pool import Pool, wetted_branch, whole_curve
from cryonet.network import Site


class BoilingWall(Component):
    """The base of walls in He I or hydrogen. `measured_chf` replaces Zuber's, facing up and saturated."""

    measured_chf = Parameter("W/m^2", None, positive=True)
    wetted_curve = Lookup()
    boiling_curve = Lookup()
    q_crisis = Setting("W/m^2")
    T_crisis = Setting("K")

    def pool_curve(self, pool: Pool, angle: float = 0.0, diameter: float | None = None) -> BoilingCurve:
        try:
            return BoilingCurve(
                pool.fluid, pool.p, pool.T_bath, angle, diameter, self.measured_chf, warn=False
            )
        except PropertyError as error:
            raise ModelError(f"{self} cannot serve in {pool}. {error}") from None

    def boiling_settings(self, curve: BoilingCurve, transient: bool) -> dict[str, Any]:
        return {
            "wetted_curve": wetted_branch(curve),
            "boiling_curve": whole_curve(curve) if transient else None,
            "q_crisis": curve.chf,
            "T_crisis": curve.T_chf,
            "boiling_messages": curve.range_messages(),
        }

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        if text := "; ".join(site.settings_of(self).get("boiling_messages", ())):
            yield f"for pool boiling, {text}."

    def boiling_flux(self, T_wall: Any) -> Any:
        return self.wetted_curve(T_wall) if self.is_steady else self.boiling_curve(T_wall)

    def crisis_margin(self, T_wall: Any, T_bath: Any) -> Margin:
        return Margin((self.T_crisis - T_wall) / (self.T_crisis - T_bath), "boiling crisis")
