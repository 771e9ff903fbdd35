"""A comparison of layouts as bars."""

import math
from typing import TYPE_CHECKING

import numpy as np

from cryonet.errors import ParameterError, UnknownNameError, did_you_mean
from cryonet.plots.canvas import axes, literal
from cryonet.reports import with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

UNITS = {
    "critical_heat_flux": "W/m2",
    "power": "W",
    "coolant_volume": "m3",
    "lifetime": "s",
    "quench_energy": "J",
}


def plot_comparison(table: "DataFrame", column: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw one column of `compare`'s table: by default the CHF, with what limits each layout.

    If no layout has a CHF, the default is the quench energy. With a `study`, it is that study's value.
    """
    if not hasattr(table, "select_dtypes"):
        raise ParameterError(
            f"plot_comparison needs the table from compare, but got a {type(table).__name__}."
        )
    numbers = table.select_dtypes("number")
    if column is None:
        usual = [*table.attrs.get("units", ()), "critical_heat_flux", "quench_energy"]
        filled = (name for name in usual if name in numbers and numbers[name].notna().any())
        column = next(filled, "critical_heat_flux")
    if column not in numbers:
        nearest = did_you_mean(column, map(str, numbers.columns))
        raise UnknownNameError(f"The table has no column of numbers named {column!r}.{nearest}")
    values, units = numbers[column].to_numpy(dtype=float), UNITS | table.attrs.get("units", {})
    unit = (units.get(column) or units.get(column.partition(" ")[0], "")).replace("^", "")
    texts = [_text(value, unit) for value in values]
    if column in ("critical_heat_flux", "power", "value") and {"limited_by", "mechanism"} <= set(
        table.columns
    ):
        limits = zip(texts, table["limited_by"], table["mechanism"], strict=True)
        texts = [f"{text}\n{part} ({how})" if isinstance(part, str) else text for text, part, how in limits]
    ax = axes(ax, (7, 1.2 + 0.55 * len(table)))
    bars = ax.barh(range(len(table)), np.where(np.isfinite(values), values, 0), height=0.65)
    ax.bar_label(bars, [literal(text) for text in texts], padding=4, fontsize=8)
    ax.set_yticks(range(len(table)), [literal(name) for name in table.index])
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.margins(x=0.45)
    quantity = column.replace("_", " ")
    ax.set_xlabel(literal(f"{quantity}, {unit}" if unit else quantity))
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _text(value: float, unit: str) -> str:
    if math.isnan(value):
        return "none"
    takes_prefix = unit.partition("/")[0] in ("W", "J", "s", "A", "V", "Pa") or math.isinf(value)
    return with_unit(value, unit) if takes_prefix else f"{value:.4g} {unit}"
