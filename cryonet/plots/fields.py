"""Pictures of the 2-D solver's fields."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator

from cryonet.errors import ParameterError
from cryonet.language.units import to_positive
from cryonet.twofluid.field import Field

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MM = 1e3
_COLOURS = {"normal fluid": "black", "superfluid": "#0050d0"}
_MOST_ISOTHERMS = 1000
#: Longer or wider pictures than this are stretched.
_MOST_ASPECT = 12


def plot_field(
    field: Field,
    ax: "Axes | None" = None,
    *,
    isotherm_step: float | None = None,
    x_range: tuple[float, float] | None = None,
    density: float = 1.0,
) -> "Axes":
    """Isotherms with the streamlines of both components; the axes are in mm.

    A symmetric field shows the normal fluid above its axis and the superfluid below; any other shows both
    everywhere. `isotherm_step` is in K, `x_range` in m picks a part of the duct, and `density` scales the
    number of streamlines.
    """
    if not isinstance(field, Field):
        raise ParameterError(f"plot_field takes a Field, such as result.field, not {type(field).__name__}.")
    start, end = (field.x[0], field.x[-1]) if x_range is None else _within(field, x_range)
    density = to_positive(density, "", "density")
    levels = _levels(field, isotherm_step)
    aspect = (end - start) / np.ptp(field.y)
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=(10, np.clip(8 / aspect + 1.2, 3, 8)), layout="constrained")

    x, y = (_MM * points for points in _sample_points(field))
    T = _padded(field, field.T).T
    filled = ax.contourf(x, y, T, levels, cmap="YlOrRd", alpha=0.5, zorder=0)
    ax.contour(x, y, T, levels, colors="#a03000", linewidths=0.35, zorder=1)
    ax.figure.colorbar(filled, ax=ax, label="temperature, K", shrink=0.8)
    _streamlines(ax, field, start, end, density)
    solid = np.ma.masked_array(np.full(field.solid.shape, 0.45), ~field.solid).T
    ax.pcolormesh(_MM * field.x, _MM * field.y, solid, cmap="Greys", vmin=0, vmax=1, zorder=5)
    ax.set(xlabel="x, mm", ylabel="y, mm", xlim=(_MM * start, _MM * end), ylim=(y[0], y[-1]))
    ax.set_aspect("equal" if 1 / _MOST_ASPECT < aspect < _MOST_ASPECT else "auto")
    return ax


def _within(field: Field, x_range: tuple[float, float]) -> tuple[float, float]:
    try:
        start, end = np.clip(np.asarray(x_range, float), field.x[0], field.x[-1])
    except (TypeError, ValueError):
        start = end = 0
    if not start < end:
        raise ParameterError(
            f"x_range must be a part (start, end) of {field.x[0]:g} to {field.x[-1]:g} m, not {x_range!r}."
        )
    return start, end


def _levels(field: Field, step: float | None) -> NDArray:
    from matplotlib.ticker import MaxNLocator

    T = field.T[~field.solid]
    low, high = T.min(), max(T.max(), T.min() + 1e-9)
    if step is None:
        return np.asarray(MaxNLocator(40).tick_values(low, high))
    step = to_positive(step, "K", "isotherm_step", difference=True)
    if high - low > _MOST_ISOTHERMS * step:
        raise ParameterError(f"isotherm_step = {step:g} K would draw over {_MOST_ISOTHERMS} isotherms.")
    return step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)


def _sample_points(field: Field) -> list[NDArray]:
    """The cell centres, and the outermost edges."""
    return [np.r_[e[0], centres, e[-1]] for e, centres in zip((field.x, field.y), field.centres, strict=True)]


def _padded(field: Field, values: NDArray) -> NDArray:
    """Values at the sample points. Solids take the nearest helium's, so that no false layer lines a wall."""
    nearest = ndimage.distance_transform_edt(field.solid, return_distances=False, return_indices=True)
    return np.pad(values[tuple(nearest)], 1, mode="edge")


def _streamlines(ax: "Axes", field: Field, start: float, end: float, density: float) -> None:
    from matplotlib.lines import Line2D

    bottom, top = field.y[0], field.y[-1]
    symmetric = np.array_equal(field.T, field.T[:, ::-1]) and np.array_equal(
        field.solid, field.solid[:, ::-1]
    )
    middle = (bottom + top) / 2
    bands = [(middle, top), (bottom, middle)] if symmetric else [(bottom, top)] * 2
    velocities = (field.normal_velocity, field.superfluid_velocity)
    for colour, velocity, band in zip(_COLOURS.values(), velocities, bands, strict=True):
        # streamplot needs an even grid.
        x, y = np.linspace(start, end, 600), np.linspace(*band, 300)
        points = tuple(np.meshgrid(x, y))
        i, j = (np.searchsorted(e[1:-1], p) for e, p in zip((field.x, field.y), points, strict=True))
        u, v = (
            np.ma.masked_array(
                RegularGridInterpolator(_sample_points(field), _padded(field, part))(points),
                field.solid[i, j],
            )
            for part in velocity
        )
        lines = (2.5 * density, (0.6 if symmetric else 0.8) * density)
        ax.streamplot(
            _MM * x, _MM * y, u, v, density=lines, color=colour, linewidth=0.6, arrowsize=0.7, minlength=0.05
        )
    handles = [Line2D([], [], color=colour, label=name) for name, colour in _COLOURS.items()]
    ax.legend(handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)
