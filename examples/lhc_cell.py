"""A cell of the LHC, 107 m long: how much beam loss in one dipole its He II removes, and what limits that."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bar, Contact, Duct, ExchangerTube, Volume

# The sizes are typical, and not those of the real magnets.
SIDES = {"upstream": 40.0, "downstream": 67.0}  # m of cold mass on either side of the dipole that is hit


def lhc_cell():
    net, ends = cn.Network(), []
    for side, length in SIDES.items():
        cold_mass = Duct(f"{side} cold mass", length=length, area=60e-4, heat_load=0.3)
        tube = ExchangerTube(
            f"{side} tube", length=length, diameter=0.054, thickness=0.002, T=1.85, wetted_fraction=0.2
        )
        net.connect(cold_mass.wall, tube.wall)
        ends.append(cold_mass.port_a)
    coil = Bar("coil", length=14.3, area=4e-4, material="copper", heat_load=1.0)
    # The channels through the cable's insulation, side by side, are one slit that is 20 um wide.
    channels = Duct("insulation", length=0.005, width=40.0, gap=20e-6)
    net.chain(coil.wall, Contact("strands", conductance=500), Volume("cable", volume=2e-4), channels)
    return net.connect(channels.port_b, *ends)


def main(folder):
    limit = cn.critical_load(lhc_cell(), "coil.heat_load")
    state, bottleneck = limit.state, next(iter(limit.shares))
    print(limit, state.heat_budget(), sep="\n\n")
    flow = sum(state[f"{side} tube.evaporated_flow"] for side in SIDES)
    print(f"\nThe bottleneck is {bottleneck!r}. The tube evaporates {1e3 * flow:.2f} g/s.")

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    for side, direction in zip(SIDES, (-1, 1), strict=True):
        x, T = state[f"{side} cold mass.x"], state[f"{side} cold mass.T"]
        left.plot(direction * x, T, "C0", label="cold mass" if direction > 0 else None)
    left.plot(0, state["cable.T"], "C3o", label="helium in the cable")
    left.axhline(1.85, color="C2", linestyle="--", label="exchanger tube")
    left.set(xlabel="distance from the dipole, m", ylabel="temperature, K")
    left.set_title(f"At the limit, {limit.value:.2f} W/m in the coil")
    left.legend()
    leading = dict(list(limit.shares.items())[:5])
    right.barh(list(leading)[::-1], [100 * share for share in leading.values()][::-1])
    right.set_xlabel("share of the limit, %")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "lhc_cell.png", dpi=100)
    return limit, flow


if __name__ == "__main__":
    main("output")
