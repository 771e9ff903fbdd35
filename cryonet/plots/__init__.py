"""Pictures of networks and results. Each function draws on `ax`, or on a new figure, and returns the axes."""

from cryonet.plots.comparison import plot_comparison
from cryonet.plots.design import plot_fit, plot_importance, plot_optimum, plot_spread
from cryonet.plots.fields import plot_field
from cryonet.plots.histories import plot_history, plot_temperature_map
from cryonet.plots.limits import plot_lifetime, plot_quench_energy
from cryonet.plots.profile import plot_profile
from cryonet.plots.schematic import plot_network

__all__ = [
    "plot_comparison",
    "plot_field",
    "plot_fit",
    "plot_history",
    "plot_importance",
    "plot_lifetime",
    "plot_network",
    "plot_optimum",
    "plot_profile",
    "plot_quench_energy",
    "plot_spread",
    "plot_temperature_map",
]
