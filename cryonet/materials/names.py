"""The materials that a string can name."""

from collections.abc import Callable

from cryonet.errors import ParameterError, did_you_mean
from cryonet.materials.metals import Aluminium, Copper
from cryonet.materials.niobium import Nb3Sn, NbTi
from cryonet.materials.solid import Solid
from cryonet.materials.structural import G10, Polyimide, StainlessSteel

_MATERIALS: dict[str, Callable[[], Solid]] = {
    "NbTi": NbTi,
    "Nb3Sn": Nb3Sn,
    "copper": Copper,
    "aluminium": Aluminium,
    "steel": StainlessSteel,
    "G10": G10,
    "polyimide": Polyimide,
    "Kapton": Polyimide,
}
_SYNONYMS = {"cu": "copper", "al": "aluminium", "aluminum": "aluminium", "stainlesssteel": "steel"}


def by_name(name: str) -> Solid:
    """The material of this name with its default arguments. Case, spaces and hyphens do not matter.

    >>> by_name("Kapton")
    Polyimide()
    """
    key = str(name).lower().replace(" ", "").replace("-", "")
    if key == "mgb2":
        raise ParameterError(
            "MgB2 wires differ too much for one fit. Give your wire's Ic(T) and Tc at the working field: "
            "cryonet.materials.MgB2(critical_current=[(T, Ic), ...], Tc=...)."
        )
    known = {spelling.lower(): spelling for spelling in _MATERIALS}
    if (key := _SYNONYMS.get(key, key)) not in known:
        raise ParameterError(
            f"No material is named {name!r}.{did_you_mean(name, [*_MATERIALS, 'MgB2'])} "
            f"The names are {', '.join(_MATERIALS)}; Material and MeasuredSuperconductor describe any other."
        )
    return _MATERIALS[known[key]]()
