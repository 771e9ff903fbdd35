"""The results of `optimize`, `uncertainty` and `fit`."""

from typing import TYPE_CHECKING

import numpy as np

from cryonet.errors import UnknownNameError, did_you_mean
from cryonet.plots.canvas import ALARM, axes, literal
from cryonet.studies.design.fitting.study import Fit
from cryonet.studies.design.optimization.study import Optimum
from cryonet.studies.design.size_axis import shown
from cryonet.studies.design.uncertainty.spread import Spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_optimum(optimum: Optimum, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the objective in each trial of `optimize`. Trials that miss a constraint are hollow."""
    ax, history = axes(ax, (6, 3.6)), optimum.history
    values, is_feasible = history.iloc[:, 0], history["feasible"]
    ax.plot(values[is_feasible], "o", color="C0", markersize=4, label="trial")
    if not is_feasible.all():
        ax.plot(
            values[~is_feasible], "o", color="C0", fillstyle="none", markersize=4, label="misses a constraint"
        )
    ax.axhline(
        optimum.value, color="0.3", linewidth=1, label="optimum" if optimum.converged else "best so far"
    )
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel="trial", ylabel=_label(str(values.name), optimum.unit))
    ax.legend()
    return ax


def plot_spread(spread: Spread, share: float = 0.05, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the histogram of `uncertainty`'s samples, with their median and the quantile of this `share`."""
    ax, is_finite = axes(ax, (6, 3.6)), np.isfinite(spread.values)
    ax.hist(spread.values[is_finite], bins="sqrt", color="C0", alpha=0.6)
    for name, level, colour in ((f"{100 * share:g} %", share, ALARM), ("median", 0.5, "0.3")):
        if np.isfinite(value := spread.quantile(level)):
            ax.axvline(value, color=colour, label=literal(f"{name}: {shown(value, spread.unit)}"))
            if np.isfinite(value.error):
                ax.axvspan(value - value.error, value + value.error, color=colour, alpha=0.2, linewidth=0)
    absent = {"failed": spread.failed, "unfinished": spread.unfinished, "infinite": (~is_finite).sum()}
    if counts := [f"{count} {name}" for name, count in absent.items() if count]:
        ax.set_title(f"Not shown: {', '.join(counts)}", color=ALARM, fontsize=10)
    ax.set(xlabel=_label(spread.name, spread.unit), ylabel="samples")
    ax.locator_params(axis="x", nbins=6)
    if ax.lines:
        ax.legend()
    return ax


def plot_importance(spread: Spread, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the ten inputs that cause most of the spread."""
    leading = list(spread.importance.items())[:10][::-1]
    ax = axes(ax, (6, 1.2 + 0.35 * len(leading)))
    bars = ax.barh([literal(name) for name, _ in leading], [100 * share for _, share in leading], height=0.6)
    ax.bar_label(bars, fmt="%.0f", padding=3)
    ax.set(xlabel="share of the variance, %", xlim=(0, 110))
    return ax


def plot_fit(found: Fit, *columns: str, ax: "Axes | None" = None) -> "Axes":
    """Draw the measured points of these columns, or of all in the first one's unit, and the fitted lines.

    Runs are drawn over time, and steady states over the first parameter that differs between them.
    """
    for column in (column for column in columns if column not in found.rms):
        raise UnknownNameError(f"The data have no column {column!r}.{did_you_mean(column, found.rms)}")
    unit = found.units[columns[0] if columns else next(iter(found.rms))]
    columns = columns or tuple(column for column in found.rms if found.units[column] == unit)
    table, ax = found.table[found.table["column"].isin(columns)], axes(ax, (6, 3.6))
    if "t" in table and table["t"].notna().any():
        table, across, curves = table.dropna(subset="t"), "t", ["column", "experiment"]
    else:
        varied = (name for name in table if "." in name and table[name].nunique() > 1)
        across, curves = next(varied, "experiment"), ["column"]
    for (column, *_), points in table.sort_values(across).groupby(curves):
        colour = f"C{columns.index(column)}"
        ax.plot(points[across], points["measured"], ".", color=colour, alpha=0.5, label=literal(column))
        ax.plot(points[across], points["fitted"], color=colour, label="fitted")
    handles, labels = ax.get_legend_handles_labels()
    ax.legend(dict(zip(labels, handles, strict=True)).values(), dict.fromkeys(labels))
    across_unit = "s" if across == "t" else found.solutions[0].unit(across) if "." in across else None
    ax.set(
        xlabel=_label(across, across_unit), ylabel=_label(columns[0] if len(columns) == 1 else "value", unit)
    )
    return ax


def _label(quantity: str, unit: str | None) -> str:
    return literal(f"{quantity}, {unit.replace('^', '')}" if unit else quantity)
