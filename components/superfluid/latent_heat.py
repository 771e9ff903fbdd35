"""A liquid's latent heat, by its temperature."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import expit, logit

from cryonet.fluids import Cryogen
from cryonet.language import Curve


@dataclass(frozen=True)
class LatentHeat:
    """A lookup that is tabulated when it is first read, so that a study of He II need not load CoolProp."""

    fluid: Cryogen | str

    def __call__(self, T: Any) -> tuple[Any, Any]:
        return _tabulated(Cryogen.of(self.fluid))(T)


@cache
def _tabulated(fluid: Cryogen) -> Curve:
    shares = expit(np.linspace(logit(1.001 * fluid.p_min / fluid.p_critical), logit(0.999), 150))
    return Curve(*fluid.saturated(shares * fluid.p_critical, "T", "h_fg"))
