"""Whether each `Profile` fits the component that it is given to."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.language.loads import Profile
from cryonet.language.parameters import Load
from cryonet.network.site import Plan


def profile_notes(plan: Plan) -> Iterator[str]:
    """A warning for each profile of which a part that matters lies beyond the ends of its component."""
    for component, settings in zip(plan.flat.components, plan.settings, strict=True):
        for name in component._varying:
            declared: Any = component.arguments[name]
            for profile in (term.profile for term in vars(component)[name].terms if term.profile):
                length = settings[declared.along.name].length
                if _is_cut(profile, length, is_load=isinstance(declared, Load)):
                    yield (
                        f"{component} is {length:g} m long, but the profile of its {name} runs from "
                        f"{profile.x[0]:g} to {profile.x[-1]:g} m. What lies beyond its ends is left out."
                    )


def _is_cut(profile: Profile, length: float, is_load: bool) -> bool:
    """All of a load matters. Of any other profile, such as a field, it is the peak."""
    x, sizes = np.array(profile.x), np.abs(profile.values)
    is_outside = np.abs(x / length - 0.5) > 0.5 + 1e-6
    inside = 0.0 if is_load else np.append(sizes[~is_outside], np.interp([0, length], x, sizes)).max()
    return bool((sizes[is_outside] > 1.01 * inside).any())
