"""The error indicator by which a component asks for another mesh."""

from collections.abc import Callable
from typing import Any

from cryonet.language.variables import Output


class Indicator(Output):
    """See `error_indicator`."""


def error_indicator(formula: Callable[[Any], Any]) -> Indicator:
    """Declare a method's expression as a measure of the error in the component's cells. It may return None.

    A run pauses after a step at which it exceeds 1 anywhere, and asks the component's `adapt_mesh`. If that
    keeps the mesh, it is asked again once the indicator has doubled.
    """
    return Indicator("", formula)
