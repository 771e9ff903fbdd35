"""Limits against load: lifetime against flux, and quench energy against current."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language.component import Component
from cryonet.language.units import to_positive
from cryonet.media.quenchable import Quenchable
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.subsystem import Subsystem
from cryonet.plots.canvas import axes, literal
from cryonet.reports import with_unit
from cryonet.studies.basic.critical import critical_heat_flux
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.design.sweep.cases import values_of
from cryonet.studies.quench.stability import minimum_quench_energy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_MULTIPLES_OF_CHF = np.geomspace(1.1, 10, 10)
REPEATED = "_repeated"  # A legend leaves out labels that begin so.


def plot_lifetime(
    network: Network,
    heat_fluxes: Iterable[float] | None = None,
    *,
    label: str | None = None,
    ax: "Axes | None" = None,
    **arguments: Any,
) -> "Axes":
    """Draw lifetime against flux on log axes, with the CHF and, in He II, Shiotsu's correlation.

    The fluxes default to 1.1 to 10 times the CHF. `arguments` go to `lifetime`.
    """
    if heat_fluxes is None:
        chf = critical_heat_flux(network, arguments.get("of")).value
        if not 0 < chf < math.inf:
            raise ParameterError(f"The CHF is {with_unit(chf, 'W/m2')}, so heat_fluxes must be given.")
        heat_fluxes = chf * DEFAULT_MULTIPLES_OF_CHF
    fluxes = _rising(heat_fluxes, "W/m^2", "heat_fluxes")
    lives = [lifetime(network, flux, **arguments) for flux in fluxes]
    ax = axes(ax)
    colour = _curve(ax, fluxes, [life.value for life in lives], label, "s")
    if (critical := lives[0].critical_heat_flux) and math.isfinite(critical):
        name = _once(ax, f"CHF, {with_unit(critical, 'W/m2')}")
        ax.axvline(critical, color=colour, linestyle=":", label=name, zorder=1 if name == REPEATED else 2)
    if any(correlation := [life.correlation for life in lives]):
        name = _once(ax, "Shiotsu's correlation")
        ax.plot(fluxes, np.array(correlation, dtype=float), "--", color="0.4", label=name)
    ax.set(xscale="log", yscale="log", xlabel="heat flux, W/m$^2$", ylabel="lifetime, s")
    ax.legend(fontsize="small")
    return ax


def plot_quench_energy(
    network: Network,
    currents: Iterable[float],
    *,
    label: str | None = None,
    ax: "Axes | None" = None,
    **arguments: Any,
) -> "Axes":
    """Draw the minimum quench energy against the current, which every conductor in the network carries.

    `arguments` go to `minimum_quench_energy`.
    """
    FlatNetwork.of(network)
    paths = [f"{component.name}.current" for component in network if _takes_current(component)]
    if not paths:
        raise ModelError("The network has no conductor, or subsystem, with a parameter 'current' to vary.")
    amperes = _rising(currents, "A", "currents")
    networks = (network.with_parameters(dict.fromkeys(paths, current)) for current in amperes)
    energies = [minimum_quench_energy(changed, **arguments).value for changed in networks]
    ax = axes(ax)
    _curve(ax, amperes, energies, label, "J")
    ax.set(yscale="log", xlabel="current, A", ylabel="minimum quench energy, J")
    ax.legend(fontsize="small")
    return ax


def _takes_current(component: Component) -> bool:
    """A conductor takes it unless its pins feed it. So does any other part that already has a current."""
    current = vars(component).get("current")
    return current is not None and (current != 0 or isinstance(component, Quenchable | Subsystem))


def _once(ax: "Axes", label: str) -> str:
    """The label, hidden from the legend if it is there already."""
    return REPEATED if label in ax.get_legend_handles_labels()[1] else label


def _rising(values: Any, unit: str, what: str) -> list[float]:
    if numbers := sorted(to_positive(value, unit, what) for value in values_of(values)):
        return numbers
    raise ParameterError(f"{what} is empty.")


def _curve(ax: "Axes", x: list[float], y: list[float], label: str | None, unit: str) -> Any:
    """Draw the values and return their colour. A log axis has no room for 0 and inf: they go on its edges."""
    loads, values = np.array(x), np.array(y)
    shown = (values > 0) & np.isfinite(values)
    (line,) = ax.plot(loads[shown], values[shown], "o-", label=literal(label or "computed"))
    for off_scale, height, marker, name in ((math.inf, 0.98, "^", "infinite"), (0.0, 0.02, "v", f"0 {unit}")):
        if (at := loads[values == off_scale]).size:
            edge = ax.get_xaxis_transform()
            ax.plot(
                at,
                np.full(at.size, height),
                marker,
                color=line.get_color(),
                transform=edge,
                label=_once(ax, name),
            )
    if not shown.any() and ax.get_yscale() != "log":
        ax.set_ylim(1e-3, 1, auto=True)
    ax.grid(alpha=0.3)
    return line.get_color()
