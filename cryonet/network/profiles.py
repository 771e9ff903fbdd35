"""Whether each `Profile` fits the component that it is given to."""

from collections.abc import Iterator
from typing import Any

from cryonet.language.parameters import Load
from cryonet.network.site import Plan


def profile_notes(plan: Plan) -> Iterator[str]:
    """A warning for each load of which a part lies beyond the ends of its component."""
    for component, settings in zip(plan.flat.components, plan.settings, strict=True):
        for name in component._varying:
            declared: Any = component.arguments[name]
            for term in vars(component)[name].terms:
                if term.profile and isinstance(declared, Load):
                    length, x, values = (
                        settings[declared.along.name].length,
                        term.profile.x,
                        term.profile.values,
                    )
                    is_outside = [not -1e-6 <= place / length <= 1 + 1e-6 for place in x]
                    if any(value and outside for value, outside in zip(values, is_outside, strict=True)):
                        yield (
                            f"{component} is {length:g} m long, but the profile of its {name} runs from "
                            f"{x[0]:g} to {x[-1]:g} m. What lies beyond its ends is left out."
                        )
