"""The arguments that wetted surfaces share. Each call gives a new declaration."""

from cryonet.language import Option, Parameter
from cryonet.media import surface_option, transient_cooling_option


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
