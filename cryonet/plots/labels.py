"""Names beside the symbols of a schematic, as many as stay readable."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cryonet.language.curve import Array
from cryonet.plots.canvas import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FONT_SIZE = 8
GAP = 3  # In points.
SIDES = (
    ((0, -1), "center", "top"),
    ((0, 1), "center", "bottom"),
    ((1, 0), "left", "center"),
    ((-1, 0), "right", "center"),
)


def label(ax: "Axes", outlines: Mapping[str, Array], names: Sequence[str], on_wires: Array) -> None:
    """Write each name on a side of its symbol where it covers no symbol or other name, if there is one."""
    from matplotlib.transforms import Bbox

    ax.apply_aspect()
    corners = {name: np.array([xy.min(axis=0), xy.max(axis=0)]) for name, xy in outlines.items()}
    taken = [Bbox(ax.transData.transform(box)) for box in corners.values()]
    taken += [text.get_window_extent() for text in ax.texts]
    on_wires = ax.transData.transform(on_wires)
    for name in names:
        centre, half = corners[name].mean(axis=0), np.ptp(corners[name], axis=0) / 2
        texts = [
            ax.annotate(
                literal(name),
                tuple(centre + half * side),
                (GAP * side[0], GAP * side[1]),
                textcoords="offset points",
                ha=ha,
                va=va,
                fontsize=FONT_SIZE,
            )
            for side, ha, va in SIDES
        ]
        boxes = {text: text.get_window_extent().padded(1.5) for text in texts}
        free = [text for text in texts if not boxes[text].count_overlaps(taken)]
        best = min(free, key=lambda text: boxes[text].count_contains(on_wires), default=None)
        for text in texts:
            if text is best:
                taken.append(boxes[text])
            else:
                text.remove()
