"""The materials that a string can name."""

from collections.abc import Callable

from cryonet.errors import ParameterError, did_you_mean
from cryonet.materials.alloys import Aluminium1100, Aluminium6061, Brass, Ti6Al4V
from cryonet.materials.metals import Aluminium, Copper
from cryonet.materials.niobium import Nb3Sn, NbTi
from cryonet.materials.rebco import REBCO
from cryonet.materials.solid import Solid
from cryonet.materials.structural import G10, Polyimide, StainlessSteel, Stycast
from cryonet.materials.tape_metals import Hastelloy, Silver

_MATERIALS: dict[str, Callable[[], Solid]] = {
    "NbTi": NbTi,
    "Nb3Sn": Nb3Sn,
    "REBCO": REBCO,
    "copper": Copper,
    "aluminium": Aluminium,
    "Al 6061": Aluminium6061,
    "Al 1100": Aluminium1100,
    "brass": Brass,
    "silver": Silver,
    "steel": StainlessSteel,
    "Hastelloy": Hastelloy,
    "Ti-6Al-4V": Ti6Al4V,
    "G10": G10,
    "polyimide": Polyimide,
    "Kapton": Polyimide,
    "Stycast": Stycast,
}
_SYNONYMS = {
    "ybco": "rebco",
    "cu": "copper",
    "al": "aluminium",
    "aluminum": "aluminium",
    "aluminium6061": "al6061",
    "aluminum6061": "al6061",
    "al6061t6": "al6061",
    "aluminium6061t6": "al6061",
    "aluminum6061t6": "al6061",
    "aluminium1100": "al1100",
    "aluminum1100": "al1100",
    "brassc26000": "brass",
    "ag": "silver",
    "stainlesssteel": "steel",
    "hastelloyc276": "hastelloy",
    "ti64": "ti6al4v",
}


def _key(name: str) -> str:
    return str(name).lower().replace(" ", "").replace("-", "").replace("_", "")


def by_name(name: str) -> Solid:
    """The material of this name with its default arguments. Case, spaces and hyphens do not matter.

    >>> by_name("Kapton")
    Polyimide()
    """
    key = _key(name)
    if key == "mgb2":
        raise ParameterError(
            "MgB2 wires differ too much for one fit. Give your wire's Ic(T) and Tc at the working field: "
            "cryonet.materials.MgB2(critical_current=[(T, Ic), ...], Tc=...)."
        )
    known = {_key(spelling): spelling for spelling in _MATERIALS}
    if (key := _SYNONYMS.get(key, key)) not in known:
        raise ParameterError(
            f"No material is named {name!r}.{did_you_mean(name, [*_MATERIALS, 'MgB2'])} "
            f"The names are {', '.join(_MATERIALS)}; Material and MeasuredSuperconductor describe any other."
        )
    return _MATERIALS[known[key]]()
