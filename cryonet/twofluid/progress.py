"""Progress bars, and the guard that turns a floating-point failure into an error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from cryonet.errors import SolverError
from cryonet.progress import Progress

#: Takes the share of the work that is done, and a few words on the present state.
Tick = Callable[[float, str], None]


@contextmanager
def solving(title: str, progress: bool | None) -> Iterator[Tick]:
    """Show a bar at once (True), never (False) or when the solve has taken a while (None)."""
    with Progress(title, progress) as display:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
                yield display.update
        except FloatingPointError as error:
            raise diverged(str(error)) from error


def diverged(cause: str) -> SolverError:
    return SolverError(
        f"The 2-D solve diverged: {cause}. Try another resolution, or model='gorter-mellink', which leaves "
        "out the flow."
    )
