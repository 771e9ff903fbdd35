"""A system's views and terms."""

from collections.abc import Sequence

import numpy as np

from cryonet.compiler.backend import Runner
from cryonet.compiler.elimination import Elimination
from cryonet.compiler.evaluation import View
from cryonet.compiler.numpy_backend import NumpyTasks
from cryonet.compiler.operations import Task
from cryonet.language.curve import Array


class Evaluator:
    """`views` are those that the equations read, and `other_views` the rest of those that are not known."""

    def __init__(
        self,
        views: Sequence[View],
        other_views: Sequence[View],
        terms: Sequence[Task],
        elimination: Elimination,
        is_compiled: bool,
    ) -> None:
        self.views, self.other_views, self._elimination = views, other_views, elimination
        steps = [*(view.task(0) for view in views), *terms]
        self._in_compiled_code = Runner(steps, is_compiled) if is_compiled else None
        self._update = NumpyTasks(steps)
        self._update_other_views = NumpyTasks([view.task(0) for view in other_views])

    def update(self, vector: Array) -> None:
        """Work out the views and terms that the core and the rates read."""
        if self._in_compiled_code:
            self._in_compiled_code(vector)
        else:
            self._update(vector, vector)

    def complete(self, vector: Array) -> Array:
        """Work out every entry that follows from the known values, states and unknowns."""
        with np.errstate(all="ignore"):
            self.update(vector)
            self._update_other_views(vector, vector)
        self._elimination.recover(vector)
        return vector
