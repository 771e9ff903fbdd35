"""Published correlations, as plain functions in SI units."""

# ruff: noqa: F403

from cryonet.correlations import (
    boiling_curve,
    checks,
    coaxial_turns,
    flow_boiling,
    flow_films,
    kapitza,
    pipe_flow,
    pool_boiling,
    stability,
    superfluid,
    superfluid_lifetime,
)
from cryonet.correlations.boiling_curve import *
from cryonet.correlations.checks import *
from cryonet.correlations.coaxial_turns import *
from cryonet.correlations.flow_boiling import *
from cryonet.correlations.flow_films import *
from cryonet.correlations.kapitza import *
from cryonet.correlations.pipe_flow import *
from cryonet.correlations.pool_boiling import *
from cryonet.correlations.stability import *
from cryonet.correlations.superfluid import *
from cryonet.correlations.superfluid_lifetime import *

__all__: list[str] = []
__all__ += boiling_curve.__all__
__all__ += checks.__all__
__all__ += coaxial_turns.__all__
__all__ += flow_boiling.__all__
__all__ += flow_films.__all__
__all__ += kapitza.__all__
__all__ += pipe_flow.__all__
__all__ += pool_boiling.__all__
__all__ += stability.__all__
__all__ += superfluid.__all__
__all__ += superfluid_lifetime.__all__
