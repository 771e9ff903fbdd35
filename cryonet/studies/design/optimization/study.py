"""The values of many parameters at which a study gives its best result."""

import math
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from cryonet.errors import CryonetError, LimitError, ParameterError, warn
from cryonet.language.parameters import Parameter
from cryonet.network.flat import listing
from cryonet.network.network import Network
from cryonet.progress import Progress
from cryonet.reports import MOST_ROWS, Report, ScalarResult
from cryonet.studies.basic.critical import CriticalLoad, critical_heat_flux, scatter_rows
from cryonet.studies.design.measures import check_readable, unit_of_measure
from cryonet.studies.design.optimization.criteria import VOLUME, Criterion
from cryonet.studies.design.optimization.methods import solve
from cryonet.studies.design.optimization.problem import Assessment, OutOfTrials, Problem
from cryonet.studies.design.size_axis import checked_bounds, shown
from cryonet.studies.design.sweep.cases import Study, check_keys, in_si, values_of
from cryonet.studies.design.sweep.execution import as_executor
from cryonet.studies.design.variables import Variables
from cryonet.studies.options import checked_count, checked_flag

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Key = str | Callable[[Network], Any]
# Of its scale: a constraint or a margin that is this near to its limit is reported as active.
NEAR = 1e-3


class Optimum(ScalarResult):
    """The best `value`, the `parameters` that give it, the `network` with them, and its `result`.

    `active` names the constraints that hold the value back, and then the parameters that are at a bound.
    `limiting` names the components that reach a steady limit together. Unless it has `converged`, this is
    only the best of its `trials`, and `notes` says why.
    """

    def __init__(self, problem: Problem, shortfall: str | None) -> None:
        best, variables, (objective, *constraints) = problem.best, problem.variables, problem.criteria
        self.value, self.network, self.result = best.value, best.trial.network, best.trial.result
        self.parameters, self.converged, self.trials = variables.case(best.u), not shortfall, problem.trials
        self.unit, *units = (_unit(problem, criterion) for criterion in problem.criteria)
        self.notes = [*filter(None, [shortfall]), *getattr(self.result, "notes", ())]
        margins = self.result.state.margins if isinstance(self.result, CriticalLoad) else {}
        self.limiting = [name for name, margin in margins.items() if margin < NEAR]
        self._name, self._history = objective.name, problem.history
        self._title = f"{'Lowest' if objective.sign > 0 else 'Highest'} {objective.name}"
        self._constraints = [(each.name, each.sign, each.bound) for each in constraints]
        self._rows = variables.shown(best.u) if len(variables.keys) <= MOST_ROWS else []
        self.active: list[str] = []
        states = zip(constraints, units, best.pieces[1:], problem.levels_at(best)[1:], strict=True)
        for criterion, unit, pieces, levels in states:
            is_active = bool(levels.max() > -NEAR)
            self.active += [criterion.name] * (is_active and criterion.name not in self.active)
            text = f"{shown(pieces.value, unit)}, {_demand(criterion, unit)}" + ": active" * is_active
            self._rows.append((criterion.name, text))
        at_bounds = variables.at_bounds(best.u)
        self.active += at_bounds
        for side in ("lower", "upper"):
            if keys := [key for key in at_bounds if at_bounds[key] == side]:
                self._rows.append((f"at the {side} bound", listing(keys, 4)))

    @property
    def history(self) -> "DataFrame":
        """The objective and the constraints in each trial, and whether it is "feasible"."""
        import pandas

        rows = {}
        for number, (value, *others) in self._history:
            pairs = list(zip(self._constraints, others, strict=True))
            is_feasible = all(s * (x - b) <= NEAR * abs(b) for (_, s, b), x in pairs if b is not None)
            rows[number] = {self._name: value} | {c[0]: x for c, x in pairs} | {"feasible": is_feasible}
        return pandas.DataFrame.from_dict(rows, orient="index").rename_axis("trial")

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the objective of each trial; see `cryonet.plots.plot_optimum`."""
        from cryonet.plots import plot_optimum

        return plot_optimum(self, ax=ax)

    def _report(self) -> Report:
        rows = [*self._rows, *([("limited by", listing(self.limiting, 4))] if self.limiting else [])]
        rows.append(("trials", f"{self.trials}, {'converged' if self.converged else 'not converged'}"))
        rows += scatter_rows(getattr(self.result, "scatter", {}))
        return Report(f"{self._title}: {shown(self.value, self.unit)}", rows, self.notes)


def optimize(
    network: Network,
    parameters: Mapping[str, Any],
    study: Study = critical_heat_flux,
    *,
    subject_to: Mapping[Any, Any] | None = None,
    read: Key | None = None,
    minimize: bool = False,
    max_trials: int = 2000,
    executor: Any = None,
    progress: bool | None = None,
    **study_arguments: Any,
) -> Optimum:
    """The values of the `parameters`, `{path: (lowest, highest)}`, at which `study` gives its highest value.

    `read` names another objective, and `minimize` asks for its lowest. `subject_to` has pairs
    `(lowest, highest)`, with None for an open end, for "coolant_volume", the study's "value", anything that
    `read` takes, or a function of the network. If no values meet them, a `LimitError` says how near they get.

    It finds the optimum that lies uphill of the present values. Steady states and their limits have an
    adjoint. Other studies are differentiated by differences, whose cases run on `executor`, as in `sweep`.
    After `max_trials` runs of the study, or Ctrl-C, the best so far comes back with a warning.
    """
    if not isinstance(parameters, Mapping) or not parameters:
        raise ParameterError(
            "parameters must be a dict of paths and bounds, as {'duct.width': (1e-3, 0.05)}."
        )
    check_keys(network, study, parameters, (name for name in study_arguments if name not in parameters))
    variables = Variables(network, study, parameters, study_arguments)
    objective = Criterion("value" if read is None else read, 1 if checked_flag(minimize, "minimize") else -1)
    criteria = [objective, *_constraints(subject_to)]
    keys = [each.key for each in criteria if not callable(each.key) and each.key not in (VOLUME, "value")]
    check_readable(network, study, keys, also=[VOLUME])
    max_trials = checked_count(max_trials, "max_trials")
    executor = None if executor is None else as_executor(executor)
    with Progress("optimize", show=progress) as bar:

        def show(problem: Problem) -> None:
            bar.update(words=f"{problem.trials} trials, best {problem.best.value:.6g}")

        assessment = Assessment(network, study, study_arguments, criteria)
        try:
            problem = Problem(assessment, variables, executor, max_trials, show)
        except CryonetError as error:
            start = listing((f"{key} = {value}" for key, value in variables.shown(variables.start)), 4)
            raise type(error)(f"optimize cannot start from {start}. {error}") from None
        _check_units(problem, subject_to or {})
        shortfall = _search(problem)
    if shortfall:
        warnings.warn(shortfall, stacklevel=2)
    warn(problem.best.warnings)
    return Optimum(problem, shortfall)


def _search(problem: Problem) -> str | None:
    """Why the best point is not known to be an optimum; None if it is."""
    try:
        cause = None if solve(problem) else "it can improve no further"
    except KeyboardInterrupt:
        cause = "it was interrupted"
    except OutOfTrials:
        cause = f"it has used its {problem.trials} trials"
    except CryonetError as error:
        cause = str(error).rstrip(".")
    else:
        if missed := _missed(problem):
            raise LimitError(f"No values were found within the bounds that meet the constraints. {missed}")
    if cause is None:
        return None
    failure = f"The last trial that failed said: {problem.failure}" if problem.failure else ""
    return " ".join(filter(None, [f"optimize has not converged: {cause}.", _missed(problem), failure]))


def _missed(problem: Problem) -> str:
    best = problem.best
    misses = [
        f"{each.name} must be {_demand(each, _unit(problem, each))}, and the nearest is "
        f"{shown(pieces.value, _unit(problem, each))}."
        for each, pieces, miss in zip(
            problem.criteria[1:], best.pieces[1:], problem.violations(best), strict=True
        )
        if miss
    ]
    return " ".join(misses)


def _constraints(subject_to: Any) -> list[Criterion]:
    if not isinstance(subject_to, Mapping | None):
        raise ParameterError("subject_to must be a dict, such as {'coolant_volume': (None, 2e-5)}.")
    criteria = []
    for key, bounds in (subject_to or {}).items():
        what = f"subject_to[{getattr(key, '__name__', key)!r}]"
        if len(ends := values_of(bounds)) != 2:
            raise ParameterError(
                f"{what} must be (lowest, highest), with None for an open end, not {bounds!r}."
            )
        low, high = checked_bounds([in_si(end, None, what) for end in ends], Parameter())
        if low > high or (key == VOLUME and high <= 0):
            raise ParameterError(f"{what} is {bounds}, which excludes every value.")
        criteria += [Criterion(key, sign, end) for sign, end in ((-1, low), (1, high)) if math.isfinite(end)]
    return criteria


def _check_units(problem: Problem, subject_to: Mapping[Any, Any]) -> None:
    for criterion in problem.criteria[1:]:
        for end in values_of(subject_to[criterion.key]):
            in_si(end, _unit(problem, criterion), f"The bound on {criterion.name}")


def _unit(problem: Problem, criterion: Criterion) -> str | None:
    if not criterion.needs_result:
        return "m^3" if criterion.key == VOLUME else None
    return unit_of_measure(problem.assessment.study, problem.best.trial.result, criterion.name)


def _demand(criterion: Criterion, unit: str | None) -> str:
    return f"at {'most' if criterion.sign > 0 else 'least'} {shown(criterion.bound or 0.0, unit)}"
