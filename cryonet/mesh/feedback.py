"""What a component sees of a solution when it adapts its mesh."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# By the name of a component: what its `adapt_mesh` has returned.
Feedback = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class SolutionSoFar:
    """A component's own results, on its present mesh: `solution["T"]` is the value now.

    Attributes:
        read: Gives the present value of a result, as indexing does.
        peak: Gives the highest value that a watched output has had in each cell.
        t: The time, in s. It is infinite in a steady state.
        shortest_interval: In s: between any two breaks of signals that bound what is left of the run, or the
            run's end. It is the time scale that the user's loads ask about, and is infinite if there is none.
    """

    read: Callable[[str], Any]
    peak: Callable[[str], Any]
    t: float = math.inf
    shortest_interval: float = math.inf

    def __getitem__(self, name: str) -> Any:
        return self.read(name)
