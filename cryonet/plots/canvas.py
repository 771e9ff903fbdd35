"""What the pictures share."""

from typing import TYPE_CHECKING, Any

from cryonet.errors import ParameterError
from cryonet.results.solutions import Run
from cryonet.studies.design.measures import solution_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RED_TO_BLUE = "RdYlBu"
ALARM = "crimson"


def axes(ax: "Axes | None", size: tuple[float, float] | None = None) -> "Axes":
    """The given axes, or those of a new figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def literal(name: object) -> str:
    """A user's name, kept from being read as mathematics."""
    return str(name).replace("$", r"\$")


def run_of(result: Any) -> Run:
    solution = solution_of(result)
    if not isinstance(solution, Run):
        raise ParameterError("This picture needs a run, from simulate or lifetime, but got a steady state.")
    return solution
