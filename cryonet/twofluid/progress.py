"""Progress bars, and the guard that turns a floating-point failure into an error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from cryonet.errors import ParameterError, SolverError

#: Takes the share of the work that is done, and a few words on the present state.
Tick = Callable[[float, str], None]
_PATIENCE = 2.0  # s


@contextmanager
def solving(title: str, progress: bool | None) -> Iterator[Tick]:
    """Show a bar at once (True), never (False) or when the solve has taken a while (None)."""
    if progress is not None and not isinstance(progress, bool):
        raise ParameterError(f"progress must be True, False or None, not {progress!r}.")
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    delay = 0 if progress else _PATIENCE
    with tqdm(
        desc=title,
        total=1,
        delay=delay,
        disable=progress is False,
        leave=False,
        bar_format=layout,
        miniters=0,
        mininterval=0.25,
    ) as bar:

        def tick(share: float, words: str) -> None:
            bar.set_postfix_str(words, refresh=False)
            bar.update(min(max(share, 0), 1) - bar.n)

        try:
            with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
                yield tick
        except FloatingPointError as error:
            raise diverged(str(error)) from error


def diverged(cause: str) -> SolverError:
    return SolverError(
        f"The 2-D solve diverged: {cause}. Try another resolution, or model='gorter-mellink', which leaves "
        "out the flow."
    )
