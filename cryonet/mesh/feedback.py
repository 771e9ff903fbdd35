"""What a component sees of a solution when it adapts its mesh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# By the name of a component: what its `adapt_mesh` has returned.
Feedback = dict[str, dict[str, Any]]
# The output that is a component's error indicator.
INDICATOR = "mesh_error"


@dataclass(frozen=True)
class SolutionSoFar:
    """A component's own results, on its present mesh: `solution["T"]` is the value now.

    Attributes:
        read: Gives the present value of a result, as indexing does.
        peak: Gives the highest value that a watched output has had in each cell.
        duration: In s: the time from the last break of a signal to the next, or to the end of the run. It is
            infinite in a steady state, and in a run without a known end.
    """

    read: Callable[[str], Any]
    peak: Callable[[str], Any]
    duration: float

    def __getitem__(self, name: str) -> Any:
        return self.read(name)
