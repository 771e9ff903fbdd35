"""A network, a study and some criteria, as the functions and derivatives that scipy's optimisers take."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cryonet.errors import CryonetError
from cryonet.language.curve import Array
from cryonet.network.network import Network
from cryonet.progress import Progress
from cryonet.results.sensitivity import NUDGE
from cryonet.studies.basic.critical import critical_heat_flux, critical_load
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.differences import STEP, central_differences
from cryonet.studies.design.held_mesh import cells_of, on_mesh_of
from cryonet.studies.design.optimization.criteria import (
    VOLUME,
    Criterion,
    Pieces,
    Trial,
    coolant_volume,
    results_in,
)
from cryonet.studies.design.sweep.cases import Case, Study, arguments_in, changed, is_path
from cryonet.studies.design.sweep.rows import Row, reason
from cryonet.studies.design.variables import Variables
from cryonet.studies.own_study import warnings_of

# Of a constraint's scale: the optimiser aims this far inside it, so that what it returns is inside.
FEASIBLE = 1e-6
# The step of the differences, for a study that only brackets its value.
COARSE_STEP = 0.1


class OutOfTrials(Exception):
    """The study has run as often as it may."""


@dataclass(frozen=True)
class Assessment:
    """All that the trials share. Calling it gives the levels of one, as a row that a worker can send back."""

    network: Network
    study: Study
    arguments: dict[str, Any]
    criteria: list[Criterion]

    def trial(self, case: Case) -> Trial:
        network, result = changed(self.network, case), None
        if any(criterion.needs_result for criterion in self.criteria):
            result = self.study(network, **(self.arguments | arguments_in(case)))
        return Trial(network, result, results_in(self.criteria, result), list(case))

    def __call__(self, case: Case) -> Row:
        with Progress("trial", show=False), warnings_of(self.study):
            try:
                trial = self.trial(case)
                levels = [criterion.pieces(trial).levels for criterion in self.criteria]
            except Exception as failure:  # A user's study may raise anything.
                return Row(error=reason(failure))
        return Row({"values": np.concatenate(levels), "cells": cells_of(trial.result)})


class Point:
    """One trial at the coordinates `u`, with the pieces of the objective and then of each constraint."""

    def __init__(self, problem: "Problem", u: Array) -> None:
        self._problem, self.u = problem, u
        job = problem.assessment
        with Progress("trial", show=False), warnings_of(job.study) as self.warnings:
            self.trial = job.trial(problem.variables.case(u))
            self.pieces: list[Pieces] = [criterion.pieces(self.trial) for criterion in job.criteria]

    @property
    def value(self) -> float:
        return self.pieces[0].value

    def derivatives(self, number: int, weights: csr_array) -> Array:
        """Those of `weights @ levels` of one criterion, by the coordinates."""
        if number in self._differences:
            return weights @ self._differences[number]
        if self._problem.criteria[number].key == VOLUME:
            return weights @ self._volume_gradient[None] * self._problem.criteria[number].sign
        found, sums, variables = self.trial.sensitivities, self.pieces[number].sums, self._problem.variables
        assert found and sums is not None
        sums = sums[np.arange(weights.shape[1]) % sums.shape[0]]
        return found.of(weights @ sums)[:, np.argsort(np.argsort(variables.keys))] * variables.rates(self.u)

    @property
    def is_exact(self) -> bool:
        return not self._differences

    @cached_property
    def _differences(self) -> dict[int, Array]:
        """The Jacobians of the criteria that have no adjoint."""
        problem, job, result = self._problem, self._problem.assessment, self.trial.result
        # Any other function may change the network before it solves it.
        is_direct = getattr(job.study, "func", job.study) in (critical_heat_flux, critical_load, steady)
        found = self.trial.sensitivities
        has_adjoint = is_direct and found is not None and len(found.paths) == self.u.size
        numbers = [
            number
            for number, (criterion, pieces) in enumerate(zip(job.criteria, self.pieces, strict=True))
            if criterion.key != VOLUME and not (has_adjoint and pieces.sums is not None)
        ]
        if not numbers:
            return {}
        job = replace(job, criteria=[job.criteria[number] for number in numbers])
        if any(criterion.needs_result for criterion in job.criteria):
            problem.count_trials(2 * self.u.size + 1)
            job = replace(job, network=on_mesh_of(job.network, result))
        step = COARSE_STEP if getattr(result, "bracket", None) else STEP
        jacobian = central_differences(job, problem.variables, self.u, problem.executor, step)
        ends = np.cumsum([self.pieces[number].levels.size for number in numbers])
        return dict(zip(numbers, np.split(jacobian, ends[:-1]), strict=True))

    @cached_property
    def _volume_gradient(self) -> Array:
        """That of the volume's logarithm. A parameter changes only the volume of its own component."""
        variables, network = self._problem.variables, self.trial.network
        steps = variables.steps(self.u, NUDGE)
        steps[self.u + steps > variables.high] *= -1
        changes = []
        for key, value in variables.case(self.u + steps).items():
            name, _, inner = key.partition(".")
            if not is_path(key):
                changes.append(0.0)
            elif inner not in (part := network[name]).arguments or hasattr(part, "inside"):
                alone = Network(part)
                changes.append(coolant_volume(changed(alone, {key: value})) - coolant_volume(alone))
            else:
                nudged = part.replace(**{inner: value})
                changes.append(nudged.component_record.coolant_volume - part.component_record.coolant_volume)
        pieces = zip(self._problem.criteria, self.pieces, strict=True)
        return changes / steps / (next(p.value for c, p in pieces if c.key == VOLUME) or math.inf)


class Problem:
    """Minimise the highest of the objective's scaled levels, while those of the constraints stay below zero.

    It remembers the `best` point, and the `history` of all. A failure of the first trial is raised.
    """

    def __init__(
        self,
        assessment: Assessment,
        variables: Variables,
        executor: Any,
        max_trials: int,
        on_trial: Callable[["Problem"], None],
    ) -> None:
        self.assessment, self.variables, self.executor = assessment, variables, executor
        self.criteria, self._max_trials, self._on_trial = assessment.criteria, max_trials, on_trial
        self.best = self._latest = Point(self, variables.start)
        self._latest_u, self._has_failed = variables.start, False
        self.trials = 1
        self.history: list[tuple[int, list[float]]] = [(1, [each.value for each in self.best.pieces])]
        self.failure: CryonetError | None = None  # Of the last trial that failed.
        self._scales = np.array([1.0 if c.is_logarithmic else abs(c.bound or 1.0) for c in self.criteria])
        self._first_scales: Array | None = None

    def count_trials(self, count: int) -> None:
        if self.trials + count > self._max_trials:
            raise OutOfTrials
        self.trials += count

    def rescale(self, u: Array) -> None:
        """Measure each criterion by how much the parameters change it here."""
        point, scales = self.point(u), self._scales.copy()
        for number, (criterion, pieces) in enumerate(zip(self.criteria, point.pieces, strict=True)):
            if not criterion.is_logarithmic:
                highest = csr_array(np.eye(1, pieces.levels.size, int(pieces.levels.argmax())))
                change = max(np.abs(point.derivatives(number, highest)).sum(), 0.01 * abs(pieces.value))
                scales[number] = min(change or 1.0, abs(criterion.bound or math.inf))
        self._first_scales = scales if self._first_scales is None else self._first_scales
        self._scales = np.maximum(scales, 1e-4 * self._first_scales)

    def point(self, u: Array) -> Point:
        """The trial there or, if it fails, the last that did not."""
        u = u.clip(self.variables.low, self.variables.high)
        if np.array_equal(u, self._latest_u):
            return self._latest
        self._latest_u, self._has_failed = u, False
        if np.array_equal(u, self.best.u):
            self._latest = self.best
            return self.best
        self.count_trials(1)
        try:
            self._latest = point = Point(self, u)
        except CryonetError as failure:
            self.failure, self._has_failed = failure, True
        else:
            self.history.append((self.trials, [each.value for each in point.pieces]))
            self.best = min(point, self.best, key=self._rank)
        self._on_trial(self)
        return self._latest

    def levels(self, u: Array) -> list[Array]:
        """Of each criterion. A trial that fails seems much worse than the last, so a search steps back."""
        levels = self.levels_at(self.point(u))
        return [each + 1.0 for each in levels] if self._has_failed else levels

    def levels_at(self, point: Point) -> list[Array]:
        return [
            (pieces.levels - (0.0 if c.bound is None else c.level_of(c.bound))) / scale + self._inset(c)
            for c, pieces, scale in zip(self.criteria, point.pieces, self._scales, strict=True)
        ]

    def jacobians(self, u: Array) -> list[Array]:
        """Of each criterion's levels."""
        point = self.point(u)
        identities = (csr_array(np.eye(each.levels.size)) for each in point.pieces)
        return [point.derivatives(n, rows) / self._scales[n] for n, rows in enumerate(identities)]

    def gradients(self, u: Array, weights: list[Array]) -> Array:
        """For each criterion: that of its levels, summed with these weights. It takes one adjoint solve."""
        point = self.point(u)
        rows = (point.derivatives(n, csr_array(w[None]))[0] for n, w in enumerate(weights))
        return np.array(list(rows)) / self._scales[:, None]

    def violations(self, point: Point) -> Array:
        """By how much of its scale each constraint is missed."""
        return np.array([max(each.max() - FEASIBLE, 0.0) for each in self.levels_at(point)[1:]])

    def _inset(self, criterion: Criterion) -> float:
        """Two equal bounds leave no inside to aim at."""
        alike = sum(each.key == criterion.key and each.bound == criterion.bound for each in self.criteria)
        return FEASIBLE if criterion.bound is not None and alike == 1 else 0.0

    def _rank(self, point: Point) -> tuple[float, float]:
        return self.violations(point).max(initial=0.0), point.pieces[0].levels.max()
