"""The weighted residuals of some experiments, handed to scipy's least squares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from cryonet.errors import CryonetError
from cryonet.language.curve import Array
from cryonet.progress import Progress
from cryonet.results.solutions import Solution
from cryonet.studies.design.differences import central_differences
from cryonet.studies.design.fitting.experiments import Experiment
from cryonet.studies.design.held_mesh import cells_of, on_mesh_of
from cryonet.studies.design.sweep.cases import Case
from cryonet.studies.design.sweep.rows import Row, reason
from cryonet.studies.design.variables import Variables
from cryonet.studies.own_study import warnings_of

# Columns are weighted anew by their residuals, until the weights' ratios change by less than this factor.
SETTLED, MOST_PASSES = 1.1, 5
# Of a column's spread: a smaller residual is the solvers' error, and no measure of the column's noise.
LEAST_NOISE = 1e-4
TOLERANCE, MOST_STEPS = 1e-6, 100


@dataclass(frozen=True)
class Prediction:
    """Calling it gives the model's value at every measured point, as a row that a worker can send back."""

    experiments: list[Experiment]
    arguments: dict[str, Any]

    def solved(self, case: Case) -> tuple[list[Solution], Array, list[str]]:
        with Progress("trial", show=False), warnings_of(None) as warned:
            solutions = [experiment.solved(case, self.arguments) for experiment in self.experiments]
        pairs = zip(self.experiments, solutions, strict=True)
        return solutions, np.concatenate([v for each, found in pairs for v in each.predicted(found)]), warned

    def __call__(self, case: Case) -> Row:
        try:
            solutions, values, _ = self.solved(case)
        except CryonetError as failure:
            return Row(error=reason(failure))
        return Row({"values": values, "cells": list(map(cells_of, solutions))})

    def on_meshes_of(self, solutions: list[Solution]) -> "Prediction":
        pairs = zip(self.experiments, solutions, strict=True)
        return replace(self, experiments=[replace(e, network=on_mesh_of(e.network, s)) for e, s in pairs])


class Point(NamedTuple):
    u: Array
    solutions: list[Solution]
    values: Array
    warnings: list[str]


class LeastSquares:
    """It remembers the `best` point, and the latest `jacobian` of the values by the coordinates.

    `column` numbers the column of each `measured` value, and `noise` is each column's standard deviation.
    """

    def __init__(
        self,
        prediction: Prediction,
        variables: Variables,
        sigma: Mapping[str, float] | None,
        executor: Any,
        on_trial: Callable[["LeastSquares"], None],
    ) -> None:
        self.prediction, self.variables = prediction, variables
        self._executor, self._on_trial = executor, on_trial
        given = [(n, v[~np.isnan(v)]) for each in prediction.experiments for n, v in each.measured.items()]
        self.columns = list(dict.fromkeys(name for name, values in given if values.size))
        self.measured = np.concatenate([values for _, values in given])
        self.column = np.array(
            [self.columns.index(name) for name, values in given for _ in values], dtype=int
        )
        means = self.means(self.measured)
        spread = np.sqrt(self.means((self.measured - means[self.column]) ** 2))
        self.spread = np.maximum(spread, 1e-3 * np.where(means, np.abs(means), spread == 0))
        self.is_noise_given = sigma is not None
        self.noise = self.spread if sigma is None else np.array([sigma[name] for name in self.columns])
        self.best = Point(variables.start, *prediction.solved(variables.case(variables.start)))
        self.jacobian: Array | None = None
        self._jacobian_at: Point | None = None
        self.failure: CryonetError | None = None

    def means(self, values: Array) -> Array:
        """Over each column."""
        return np.bincount(self.column, values) / np.bincount(self.column)

    def weighted_residuals(self, point: Point) -> Array:
        return (point.values - self.measured) / self.noise[self.column]

    def solve(self) -> bool:
        """Whether it has converged. Columns without a given noise are weighted by their own residuals."""
        bounds = self.variables.low, self.variables.high
        tolerances = {"ftol": TOLERANCE, "xtol": TOLERANCE, "gtol": 1e-12, "max_nfev": MOST_STEPS}
        for _ in range(MOST_PASSES):
            # The trust region begins as large as the start's norm, which is made 1.
            offset = self.best.u - 1 / np.sqrt(self.best.u.size)
            found = least_squares(
                lambda x, offset: self._residuals(x + offset),
                self.best.u - offset,
                lambda x, offset: self._weighted_jacobian(),
                (bounds[0] - offset, bounds[1] - offset),
                args=(offset,),
                **tolerances,
            )
            if self.is_noise_given or not found.success or not self._reweight():
                break
        return bool(found.success)

    def _reweight(self) -> bool:
        """Take each column's noise from its residuals, and say whether that changes the fit."""
        assert self.jacobian is not None
        weighted = self.jacobian / self.noise[self.column, None]
        leverage = (weighted * np.linalg.pinv(weighted).T).sum(axis=1)
        squares, freedom = self.means((self.best.values - self.measured) ** 2), self.means(1 - leverage)
        if (freedom * np.bincount(self.column)).min() < 2:  # A column's residuals tell nothing of its noise.
            return False
        noise = np.maximum(np.sqrt(squares / freedom), LEAST_NOISE * self.spread)
        change, self.noise = noise / self.noise, noise
        return bool(change.max() > SETTLED * change.min())

    def _residuals(self, u: Array) -> Array:
        point = self.best
        if not np.allclose(u, point.u, rtol=1e-13, atol=1e-13):
            try:
                point = Point(u, *self.prediction.solved(self.variables.case(u)))
            except CryonetError as failure:
                self.failure = failure
                return np.full(self.measured.size, np.nan)  # scipy then takes a shorter step.
            self.best = min(self.best, point, key=lambda each: np.linalg.norm(self.weighted_residuals(each)))
        self._on_trial(self)
        return self.weighted_residuals(point)

    def _weighted_jacobian(self) -> Array:
        """At the best point, since scipy asks for it only where a step has succeeded."""
        if self.jacobian is None or self._jacobian_at is not self.best:
            held = self.prediction.on_meshes_of(self.best.solutions)
            self.jacobian = central_differences(held, self.variables, self.best.u, self._executor)
            self._jacobian_at = self.best
        return self.jacobian / self.noise[self.column, None]
