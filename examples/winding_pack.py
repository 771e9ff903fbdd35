"""The He II channels of a winding pack: compare three layouts, find the bottleneck, refine and size it."""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Mouth, Orifice

COLUMNS, ROWS = 21, 16
PITCH, GAP = 0.015, 0.001  # m
VENT_WIDTH, VENT_GAP = 0.04, 0.0015
REQUIRED_FLUX = 800.0  # W/m2

# The width of the channel from a junction to the one above it; a spacer leaves none.
LAYOUTS = {
    "even": lambda column, row: 0.004,
    "staggered": lambda column, row: 0.008 * ((column + row) % 2),
    "chimneys": lambda column, row: 0.016 if column % 5 == 0 else 0.0004,
}


def winding_pack(riser_width):
    """Turns lie along the rows. The innermost are heated, and one vent leads from the top to the bath."""
    graph = nx.DiGraph(nx.grid_2d_graph(COLUMNS, ROWS).edges())
    for (column, row), (_, other_row), edge in list(graph.edges(data=True)):
        is_riser = other_row != row
        if width := riser_width(column, row) if is_riser else 0.012 if row == ROWS - 1 else 0.004:
            name = f"{'riser' if is_riser else 'channel'} {column},{row}"
            edge["part"] = Duct(name, length=PITCH, width=width, gap=GAP)
        else:
            graph.remove_edge((column, row), (column, other_row))
    for column in range(COLUMNS):
        graph.nodes[column, 0]["part"] = HeatedSurface(f"turn {column}", length=PITCH, width=0.004)
    top, bath = (COLUMNS // 2, ROWS - 1), (COLUMNS // 2, ROWS + 4)
    graph.add_node(bath, part=Bath("bath", T=1.9))
    vent = [
        Duct("vent", length=0.02, width=VENT_WIDTH, gap=VENT_GAP),
        Orifice("collar", length=0.005, width=0.012, gap=VENT_GAP),
        Duct("outlet", length=0.02, width=VENT_WIDTH, gap=VENT_GAP),
        Mouth("mouth", width=VENT_WIDTH, gap=VENT_GAP),
    ]
    graph.add_edge(top, bath, parts=vent)
    return cn.Network.from_graph(graph)


def main(folder):
    figure, axes = plt.subplot_mosaic(
        [["layouts", "pack"], ["shares", "pack"]], figsize=(12, 7), width_ratios=[1, 2], layout="constrained"
    )
    layouts = {name: winding_pack(riser_width) for name, riser_width in LAYOUTS.items()}
    table = cn.compare(layouts, ax=axes["layouts"])
    print(table[["critical_heat_flux", "power", "limited_by", "coolant_volume"]])

    best = layouts[table["critical_heat_flux"].idxmax()]
    chf = cn.critical_heat_flux(best)
    bottleneck = next(iter(chf.shares))
    print(f"\nOf {len(best)} components, {bottleneck!r} is the bottleneck.\n{chf}")
    best.plot(chf, ax=axes["pack"])
    leading = dict(list(chf.shares.items())[:5])
    axes["shares"].barh(list(leading)[::-1], [100 * share for share in leading.values()][::-1])
    axes["shares"].set_xlabel("share of the limit, %")

    refined = cn.refine(best, bottleneck)
    print(f"\n{refined[bottleneck].refinement}\n{cn.critical_heat_flux(refined)}")

    # A refinement belongs to one size, so the orifice is refined again until its width stops moving.
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        sized = cn.size(refined, f"{bottleneck}.width", REQUIRED_FLUX)
        while abs(sized.value / refined[bottleneck].width - 1) > 0.01:
            refined = cn.refine(sized.network, bottleneck)
            sized = cn.size(refined, f"{bottleneck}.width", REQUIRED_FLUX)
    print(f"\n{sized}")

    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "winding_pack.png", dpi=110)
    return layouts, table, bottleneck, sized


if __name__ == "__main__":
    main("output")
