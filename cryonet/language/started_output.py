"""A result whose start value is an argument of the same name."""

from collections.abc import Callable
from typing import Any

from cryonet.language.parameters import Parameter
from cryonet.language.variables import Output


class StartedOutput(Parameter, Output):
    """See `started_output`."""

    def __init__(self, unit: str, formula: Callable[[Any], Any], **bounds: Any) -> None:
        Parameter.__init__(self, unit, None, signal=False, **bounds)
        Output.__init__(self, unit, formula)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        return self.formula(instance) if hasattr(instance, "is_steady") else vars(instance)[self.name]

    def __set__(self, instance: object, value: Any) -> None:
        # With this method, `__get__` comes before the instance's own value.
        vars(instance)[self.name] = value


def started_output(unit: str, **bounds: Any) -> Callable[[Callable[[Any], Any]], StartedOutput]:
    """Declare an `output` that is also an optional `Parameter` with these bounds, as a tank's `fill` is.

    The equations and the results see the method's expression. `setup` and the other methods that run on an
    instance see the argument, and make the run begin there.
    """
    return lambda formula: StartedOutput(unit, formula, **bounds)
