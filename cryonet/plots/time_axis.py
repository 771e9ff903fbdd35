"""Time axes that read in minutes, hours or days, while the data on them stay in seconds."""

from typing import TYPE_CHECKING

from cryonet.reports import with_unit

if TYPE_CHECKING:
    from matplotlib.axis import Axis

# Each unit, its length in s, and the shortest time in s that is shown in it.
LONG_UNITS = (("d", 86_400.0, 10 * 86_400.0), ("h", 3600.0, 7200.0), ("min", 60.0, 1200.0))


def time_text(t: float) -> str:
    unit, seconds = _unit_for(t)
    return with_unit(t, "s") if unit == "s" else f"{t / seconds:.4g} {unit}"


def label_time(axis: "Axis") -> None:
    """Choose the unit from the times that the axis holds, and put its ticks at round numbers of that."""
    from matplotlib import ticker

    unit, seconds = _unit_for(max(axis.get_data_interval()))
    axis.set_label_text(f"time, {unit}")
    if unit == "s":
        return

    class Locator(ticker.AutoLocator):
        def tick_values(self, vmin: float, vmax: float) -> list[float]:
            return [tick * seconds for tick in super().tick_values(vmin / seconds, vmax / seconds)]

    def restore_unit(_: object) -> None:
        if axis.get_scale() != "linear":  # Setting a log scale brings ticks in seconds back.
            axis.set_label_text("time, s")

    if axis.get_scale() == "linear":
        axis.set_major_locator(Locator())
        axis.set_major_formatter(ticker.FuncFormatter(lambda t, _: f"{t / seconds:.10g}"))
    restore_unit(None)
    for event in ("xlim_changed", "ylim_changed"):
        axis.axes.callbacks.connect(event, restore_unit)


def _unit_for(t: float) -> tuple[str, float]:
    return next(((unit, seconds) for unit, seconds, shortest in LONG_UNITS if t >= shortest), ("s", 1.0))
