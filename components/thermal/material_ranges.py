"""How a solid part checks its temperatures against the data of its material."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cryonet.language import Range
from cryonet.media import SolidTables


def within_tables(T: Any) -> Range:
    """The hard limit, at which a study stops."""
    low, high = SolidTables.T_range
    return Range(
        T, "its temperature", low=low, high=high, unit="K", why="the tables of its material end there"
    )


def extremes(read: Any) -> tuple[float, float]:
    """The lowest and highest temperature at any step, from the watched outputs `inverse_T` and `T`."""
    return 1 / np.max(read.peak("inverse_T")), np.max(read.peak("T"))


def material_warnings(tables: SolidTables, read: Any, quantities: Iterable[str]) -> list[str]:
    """Where these properties were used outside the ranges of their fits."""
    return tables.range_messages(extremes(read), quantities)
