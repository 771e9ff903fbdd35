"""The start values that components give, and which of them holds where several share a node."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices


class Priority(IntEnum):
    """Of the start values of one slot, that of the highest priority holds."""

    NONE = 0
    STUDY_DEFAULT = 1  # The study's `T_start`, as a `default_start` or for a part that takes none.
    DEFAULT = 2
    STUDY = 3  # The study's `T_start`, as a `start`.
    STATED = 4


class GivenStarts(NamedTuple):
    """One entry for each cell of each hint."""

    slots: Indices
    values: Array
    owners: Indices
    priorities: Indices


class Starts:
    """For each slot: its start `value` or NaN, that value's `priority`, and the `giver`, a component."""

    def __init__(
        self, layout: Layout, is_temperature: NDArray[np.bool_], is_known: NDArray[np.bool_]
    ) -> None:
        self._layout = layout
        self.given = GivenStarts(*map(np.concatenate, zip(*self._hinted(), strict=True)))
        self.value = np.full(layout.size, np.nan)
        self.priority, self.giver = np.zeros(layout.size, dtype=np.intp), layout.owner.copy()
        order = np.argsort(-self.given.priorities, kind="stable")
        slots, first = np.unique(self.given.slots[order], return_index=True)
        _, self.value[slots], self.giver[slots], self.priority[slots] = (a[order[first]] for a in self.given)
        if not layout.is_steady:
            self._refuse_conflicts()
            self._fill_in(is_temperature, is_known)

    @property
    def is_stated(self) -> NDArray[np.bool_]:
        """Which starts give way to nothing."""
        return self.priority == Priority.STATED

    def _hinted(self) -> Iterator[GivenStarts]:
        layout = self._layout
        is_from_study = np.zeros(len(layout.plan.flat.components), dtype=bool)
        is_from_study[list(layout.plan.flat.started_by_study)] = True
        is_coolant = np.zeros(layout.size, dtype=bool)
        is_coolant[joined([node.T for node in layout.wetted if node.coolant.views])] = True
        yield GivenStarts(joined([]), np.zeros(0), joined([]), joined([]))
        for part in layout.parts:
            for what, reference, formula in part.kernel.hints:
                if what not in ("start", "default_start"):
                    continue
                slots = layout.slots(part, reference, formula.extent)
                (values,) = part.batch.evaluate_constant(formula)
                owners = part.batch.owners(formula.extent)
                own = Priority.STATED if what == "start" else Priority.DEFAULT
                given = GivenStarts(slots, values, owners, own - is_from_study[owners].astype(np.intp))
                if what == "default_start" and not part.kernel.unknowns[reference.name].wetted:
                    # The end of a warm bar does not warm the coolant that it touches.
                    is_dry = ~is_coolant[slots]
                    given = GivenStarts(
                        slots[is_dry], values[is_dry], owners[is_dry], given.priorities[is_dry]
                    )
                yield given

    def _refuse_conflicts(self) -> None:
        slots, values, owners, priorities = self.given
        differs = ~np.isclose(self.value[slots], values, rtol=1e-12, atol=0)
        if (clashes := np.flatnonzero(differs & (priorities == Priority.STATED))).size:
            i = clashes[0]
            names = self._layout.plan.flat.names([self.giver[slots[i]], owners[i]])
            raise ModelError(
                f"{names} share a node but start it at {self.value[slots[i]]:g} and at {values[i]:g}."
            )

    def _fill_in(self, is_temperature: NDArray[np.bool_], is_known: NDArray[np.bool_]) -> None:
        """The study's `T_start` goes to the temperatures that are left, and `start_like` passes starts on."""
        layout = self._layout
        followers, leaders = list[Indices](), list[Indices]()
        for part in layout.parts:
            for reference, other in part.kernel.starts_like:
                followers.append(layout.slots(part, reference, reference.extent))
                leaders.append(layout.slots(part, other, reference.extent))
        follower, leader = joined(followers), joined(leaders)
        if (T_start := layout.plan.flat.T_start) is not None:
            is_left = (
                is_temperature & (self.priority == Priority.NONE) & (layout.rate_of[layout.primary] >= 0)
            )
            is_left[follower[follower != leader]] = False
            self.value[is_left], self.priority[is_left] = T_start, Priority.STUDY_DEFAULT
        follower, leader = follower[~is_known[leader]], leader[~is_known[leader]]
        while (takes := np.isnan(self.value[follower]) & ~np.isnan(self.value[leader])).any():
            self.value[follower[takes]] = self.value[leader[takes]]
            self.giver[follower[takes]] = self.giver[leader[takes]]
            self.priority[follower[takes]] = Priority.STUDY_DEFAULT
