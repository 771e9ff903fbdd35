"""What a steady state remembers of the rest from which it is reached, such as a sealed loop's charge."""

from collections.abc import Callable
from dataclasses import replace

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.language.signals import JUST_BEFORE_START


def after_rest(system: System, solve: Callable[[Conditions], Array], conditions: Conditions) -> Conditions:
    """The conditions, with the discrete variables that events set before t = 0 and with the loads off.

    Only events that read the time can tell that state from the one that is sought.
    """
    if conditions.discretes is not None or not system.known.clocks.size or system.plan.transient:
        return conditions
    load = conditions.common_load and 0.0
    try:
        vector = solve(Conditions(JUST_BEFORE_START, share=0.0, common_load=load))
    except SolverError:  # A controller may have no steady state while its load is off.
        return conditions
    return replace(
        conditions, discretes=system.events.fire(vector, system.events(vector) > 0, only_discretes=True)
    )
