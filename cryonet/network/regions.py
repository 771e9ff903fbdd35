"""Which coolant fills each component and junction, and the temperature at rest there."""

from collections.abc import Sequence

import numpy as np

from cryonet.errors import ModelError
from cryonet.language.coolant import Coolant
from cryonet.language.records import ComponentRecord
from cryonet.network.flat import FlatNetwork, cluster_labels


class Regions:
    """One coolant fills all that is joined through wetted ports.

    `rest` is, for each component, the lowest temperature that its piece of the network names, or inf.
    """

    def __init__(self, flat: FlatNetwork, records: Sequence[ComponentRecord]) -> None:
        self._flat, count = flat, len(flat.components)
        passes = flat.wetted & ~np.array([port.separate for port in flat.ports], dtype=bool)
        labels = cluster_labels(count + flat.degree.size, flat.owner[passes], count + flat.junction[passes])
        self._of_component, self._of_junction = labels[:count], labels[count:]
        lowest = np.full(flat.piece.max() + 1, np.inf)
        np.minimum.at(lowest, flat.piece, [record.rest_temperature or np.inf for record in records])
        supplies: dict[int, list[tuple[int, Coolant]]] = {}
        for i, record in enumerate(records):
            if (supply := record.coolant) is not None:
                supplies.setdefault(int(labels[i]), []).append((i, supply))
        for terminal in np.flatnonzero(flat.wetted & ~passes & (flat.degree[flat.junction] > 1)).tolist():
            if supply_at := flat.ports[terminal].supply:
                i, region = int(flat.owner[terminal]), int(self._of_junction[flat.junction[terminal]])
                supplies.setdefault(region, []).append((i, supply_at(flat.components[i])))
        filled: dict[int, Coolant | None] = {}
        for region, given in supplies.items():
            coolant = filled[region] = _merged(flat, given)
            piece = flat.piece[given[0][0]]
            lowest[piece] = min(lowest[piece], coolant.temperature_at_rest() or np.inf)
        self.rest = lowest[flat.piece]
        wetted = np.flatnonzero(flat.wetted)
        regions, first = np.unique(self._of_junction[flat.junction[wetted]], return_index=True)
        for region, terminal in zip(regions.tolist(), wetted[first].tolist(), strict=True):
            if region not in filled:
                filled[region] = flat.ports[terminal].assumed_coolant(float(self.rest[flat.owner[terminal]]))
        self.distinct: list[Coolant] = []
        numbers = np.full(labels.max() + 1, -1)
        for region, found in filled.items():
            if found is not None:
                if found not in self.distinct:
                    self.distinct.append(found)
                numbers[region] = self.distinct.index(found)
        # Places in `distinct`, or -1 for what is dry.
        self.number_in_component = numbers[self._of_component]
        self.number_at_junction = numbers[self._of_junction]
        self.in_component = [filled.get(region) for region in self._of_component.tolist()]
        self.at_junction = [filled.get(region) for region in self._of_junction.tolist()]

    def no_coolant_error(self, component: int) -> ModelError:
        flat = self._flat
        names = flat.names(np.flatnonzero(self._of_component == self._of_component[component]))
        for port in flat.components[component].ports.values():
            if port.wetted:
                return ModelError(port.missing_coolant.format(components=names))
        return ModelError(f"{names} has no wetted port, and so no coolant.")


def _merged(flat: FlatNetwork, supplies: list[tuple[int, Coolant]]) -> Coolant:
    (first, coolant), *others = [s for s in supplies if not s[1].provisional] or supplies
    for i, other in others:
        merged = coolant.merged_with(other)
        if merged is None:
            raise ModelError(
                f"{flat.components[first]} ({coolant}) is joined to {flat.components[i]} ({other}). "
                "What is joined through coolant must hold one fluid, at one pressure and with one property "
                "model; a solid link may pass heat between different ones."
            )
        coolant = merged
    return coolant
