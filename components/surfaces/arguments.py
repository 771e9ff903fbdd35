"""The arguments that wetted surfaces share. Each call gives a new declaration."""

from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import Option, Parameter
from cryonet.media import Surface, surface_option, transient_cooling_option


def kapitza_surface() -> Option:
    return Option(
        "copper",
        convert=surface_option,
        structural=False,
        description='The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a (T_wall^n - T^n).',
    )


def film_coefficient() -> Parameter:
    return Parameter(
        "W/(m^2*K)", 250.0, positive=True, description="The heat transfer coefficient under a film in He II."
    )


def measured_chf() -> Parameter:
    return Parameter(
        "W/m^2",
        None,
        positive=True,
        description="In a pool: the critical heat flux, facing up and saturated, in place of Zuber's.",
    )


def minimum_film_constant() -> Parameter:
    return Parameter(
        "",
        Surface.minimum_film_constant,
        positive=True,
        description="In a pool: the constant in the minimum film flux. The formula also exists with 0.09.",
    )


def angle(default: float | None, description: str) -> Parameter:
    return Parameter("degree", default, minimum=0, maximum=180, description=description)


def gap() -> Parameter:
    return Parameter(
        "m",
        None,
        positive=True,
        description="The distance to a facing wall that is heated alike. In a pool it makes a vertical "
        "channel, whose critical heat flux is the lower of two laws from memory, and never above the pool's.",
    )


def channel_length() -> Parameter:
    return Parameter(
        "m", None, positive=True, description="With a gap: the channel's height, if not `length`."
    )


def channel_chf() -> Parameter:
    return Parameter(
        "W/m^2", None, positive=True, description="With a gap: its critical heat flux, in place of the laws'."
    )


def channel_of(part: Any) -> dict[str, Any]:
    """The arguments of `Surface` for the channel of a part that has a `gap`."""
    length = part.channel_length or part.length
    return {"gap": part.gap, "channel_length": length, "channel_chf": part.channel_chf}


def check_channel(part: Any) -> None:
    if part.gap is None and (part.channel_length or part.channel_chf):
        raise ParameterError(f"{part} needs a gap with its channel_length or channel_chf.")


def transient_cooling() -> Option:
    return Option(
        False,
        convert=transient_cooling_option,
        structural=False,
        description="Whether to add what helium takes in the first millisecond. A TransientCooling sets its "
        "constants, whose defaults were not checked against the original papers.",
    )


def depth() -> Parameter:
    return Parameter(
        "m",
        None,
        minimum=0,
        description="How far it lies below the surface of a bath of He II, in place of the bath's depth.",
    )
