"""The values of parameters at which a network reproduces its measurements best."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import chdtrc

from cryonet.errors import CryonetError, ParameterError, UnknownNameError, did_you_mean, warn
from cryonet.language.units import to_positive
from cryonet.network.flat import listing
from cryonet.network.network import Network
from cryonet.progress import Progress
from cryonet.reports import Report, Reported
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.fitting.covariance import covariance_of
from cryonet.studies.design.fitting.experiments import Experiment, experiments_in, path_in
from cryonet.studies.design.fitting.least_squares import LeastSquares, Prediction
from cryonet.studies.design.size_axis import shown
from cryonet.studies.design.sweep.cases import changed, check_keys, in_si, is_path, values_of
from cryonet.studies.design.sweep.execution import as_executor
from cryonet.studies.design.variables import Variables
from cryonet.studies.options import checked_flag

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# A parameter that changes the values by less than this share, when it changes by itself, has no effect.
NO_EFFECT = 1e-6
# Residuals that noise would give less often than this are warned of.
UNLIKELY = 1e-4
# A run's residuals are no noise if their neighbours correlate so much, and they are this share of its spread.
CORRELATED, VISIBLE = 0.6, 3e-3


class Fit(Reported):
    """The fitted `parameters`, their standard `errors` and `covariance`, and the `network` with them.

    The error of a parameter that the data cannot tell by itself is infinite. `solutions` holds each run or
    steady state, and `table` each point: "measured", "fitted" and their "residual". `rms` is that of each
    column's residuals.
    """

    def __init__(self, network: Network, problem: LeastSquares, shortfall: str | None) -> None:
        import pandas

        variables, best = problem.variables, problem.best
        self.parameters, self.solutions = variables.case(best.u), best.solutions
        self.network, self.converged = changed(network, self.parameters), not shortfall
        covariance, self.notes = _covariance(problem)
        self.covariance = pandas.DataFrame(covariance, index=variables.keys, columns=variables.keys)
        self.errors = dict(zip(variables.keys, np.sqrt(covariance.diagonal()).tolist(), strict=True))
        self.table = pandas.DataFrame(list(_points(problem.prediction.experiments)))
        self.table = self.table.assign(fitted=best.values, residual=problem.measured - best.values)
        rms = np.sqrt(problem.means((problem.measured - best.values) ** 2))
        self.rms = dict(zip(problem.columns, rms.tolist(), strict=True))
        self.units = {name: _unit(problem, name) for name in problem.columns}
        self.units |= zip(variables.keys, variables.units, strict=True)
        for key, side in variables.at_bounds(best.u, 1e-4).items():
            self.notes.append(f"{key} has ended at its {side} bound, where its error does not hold.")
        self.notes += [*_misfits(problem, self.table), *best.warnings]

    def plot(self, *columns: str, **options: Any) -> "Axes":
        """Draw the data and the fitted network; see `cryonet.plots.plot_fit`."""
        from cryonet.plots import plot_fit

        return plot_fit(self, *columns, **options)

    def _report(self) -> Report:
        rows = [
            (key, f"{shown(value, self.units[key])} +- {_rounded(self.errors[key], self.units[key])}")
            for key, value in self.parameters.items()
        ]
        rows += [(f"rms of {name}", _rounded(rms, self.units[name])) for name, rms in self.rms.items()]
        return Report(
            f"Fit to {len(self.table)} points" + ", not converged" * (not self.converged), rows, self.notes
        )


def fit(
    network: Network,
    parameters: str | Iterable[str] | Mapping[str, Any],
    data: Any,
    *,
    sigma: float | Mapping[str, float] | None = None,
    skip_gaps: bool = False,
    executor: Any = None,
    progress: bool | None = None,
    **study_arguments: Any,
) -> Fit:
    """Adjust the `parameters`, from their present values, to `data` by least squares.

    `parameters` are paths, or a dict of paths and their `(lowest, highest)`. `data` is a DataFrame in SI
    units, or a list of them, whose columns are paths of results. With a column "t" it is a run, and otherwise
    each row is a steady state. A column with a parameter's path sets that parameter. Further arguments go to
    `simulate` or `steady`.

    `sigma` is the standard deviation of the measurements, by column. Without it, each column's is estimated
    from its residuals. Gaps are refused, unless `skip_gaps`. The cases of the derivatives run on `executor`,
    as in `sweep`. After Ctrl-C the best so far comes back, with a warning.
    """
    keys = list(parameters) if isinstance(parameters, Mapping) else values_of(parameters)
    if not keys or not all(isinstance(key, str) and is_path(key) for key in keys):
        raise ParameterError(f"parameters must be paths, such as 'strap.conductance', not {parameters!r}.")
    check_keys(network, steady, keys, ())
    variables = Variables(
        network, steady, parameters if isinstance(parameters, Mapping) else dict.fromkeys(keys), {}
    )
    experiments = experiments_in(network, data, keys, checked_flag(skip_gaps, "skip_gaps"))
    for experiment in {each.study: each for each in experiments}.values():
        check_keys(
            network, experiment.study, (), [*study_arguments, *["t_end"] * (experiment.times is not None)]
        )
    if (count := len(list(_points(experiments)))) < len(variables.keys):
        raise ParameterError(f"{count} measured values cannot tell {len(variables.keys)} parameters.")
    noise, executor = _checked_sigma(sigma, experiments), None if executor is None else as_executor(executor)
    with Progress("fit", show=progress) as bar:

        def show(problem: LeastSquares) -> None:
            bar.update(words=", ".join(map(" = ".join, variables.shown(problem.best.u)[:3])))

        try:
            problem = LeastSquares(Prediction(experiments, study_arguments), variables, noise, executor, show)
        except CryonetError as error:
            raise type(error)(f"fit cannot start from the present values. {error}") from None
        shortfall = _search(problem)
    found = Fit(network, problem, shortfall)
    if shortfall:
        warnings.warn(shortfall, stacklevel=2)
    warn(found.notes)
    found.notes[:0] = filter(None, [shortfall])
    return found


def _search(problem: LeastSquares) -> str | None:
    """Why the best point is not known to be the least squares; None if it is."""
    try:
        if problem.solve():
            return _blocked(problem)
        cause = "it has used all its steps"
    except KeyboardInterrupt:
        cause = "it was interrupted"
    except CryonetError as error:
        cause = str(error).rstrip(".")
    return f"fit has not converged: {cause}."


def _blocked(problem: LeastSquares) -> str | None:
    """Steps also become short against trials that fail, while a better fit lies beyond them."""
    if (
        problem.failure is None
        or problem.jacobian is None
        or problem.variables.at_bounds(problem.best.u, 1e-4)
    ):
        return None
    residuals = problem.weighted_residuals(problem.best)
    jacobian = problem.jacobian / problem.noise[problem.column, None]
    step = np.linalg.lstsq(jacobian, residuals, rcond=1e-3)[0]
    if np.abs(step).max() < 0.01 or np.sum((jacobian @ step) ** 2) < np.mean(residuals**2):
        return None
    return f"fit has not converged: the trials that would fit better fail. {problem.failure}"


def _checked_sigma(sigma: Any, experiments: list[Experiment]) -> dict[str, float] | None:
    if sigma is None:
        return None
    columns = dict.fromkeys(name for experiment in experiments for name in experiment.measured)
    given = sigma if isinstance(sigma, Mapping) else dict.fromkeys(columns, sigma)
    if lacking := [name for name in columns if name not in given]:
        raise UnknownNameError(
            f"sigma lacks the column {lacking[0]!r}.{did_you_mean(lacking[0], map(str, given))}"
        )
    return {
        name: to_positive(in_si(given[name], None, "sigma", True), "", f"sigma of {name}") for name in columns
    }


def _points(experiments: list[Experiment]) -> Iterator[dict[str, Any]]:
    for number, experiment in enumerate(experiments):
        fixed = {path: value for path, value in experiment.settings.items() if isinstance(value, float)}
        for column, values in experiment.measured.items():
            for row in np.flatnonzero(~np.isnan(values)):
                time = {} if experiment.times is None else {"t": experiment.times[row]}
                yield {"experiment": number, "column": column, **time, **fixed, "measured": values[row]}


def _covariance(problem: LeastSquares) -> tuple[Any, list[str]]:
    variables, best, noise = problem.variables, problem.best, problem.noise[problem.column]
    if problem.jacobian is None:
        return np.diag(np.full(best.u.size, math.inf)), []
    freedom = noise.size - best.u.size
    variance = 1.0
    if not problem.is_noise_given:
        variance = np.sum(problem.weighted_residuals(best) ** 2) / max(freedom, 1)
    sizes = variables.steps(best.u, 1.0)
    jacobian, least = (
        problem.jacobian * sizes / noise[:, None],
        NO_EFFECT * np.linalg.norm(best.values / noise),
    )
    covariance, notes = covariance_of(jacobian, variance, float(least), variables.keys)
    if not (freedom or problem.is_noise_given):
        np.fill_diagonal(covariance, math.inf)
        notes.append("There are only as many values as parameters, so the errors are unknown. Give sigma.")
    scales = sizes * variables.rates(best.u)
    return covariance * np.outer(scales, scales), notes


def _misfits(problem: LeastSquares, table: "DataFrame") -> Iterator[str]:
    """The standard errors hold only if the residuals are independent noise, of the size that was given."""
    squares, freedom = np.sum(problem.weighted_residuals(problem.best) ** 2), len(table) - problem.best.u.size
    if problem.is_noise_given and freedom and chdtrc(freedom, squares) < UNLIKELY:
        yield f"The residuals are {math.sqrt(squares / freedom):.2g} times sigma: the errors are too small."
    smooth = []
    for (_, column), points in (
        table.dropna(subset="t").groupby(["experiment", "column"]) if "t" in table else ()
    ):
        residuals = points.sort_values("t")["residual"].to_numpy()
        if np.sqrt(np.mean(residuals**2)) > VISIBLE * problem.spread[problem.columns.index(column)]:
            correlation = residuals[1:] @ residuals[:-1] / (residuals @ residuals)
            smooth += [column] * bool(correlation > max(CORRELATED, 4 / math.sqrt(residuals.size)))
    if smooth:
        yield (
            f"The residuals of {listing(smooth)} follow a curve and are no independent noise, so the errors "
            "are too small. The network may lack something."
        )


def _unit(problem: LeastSquares, column: str) -> str:
    pairs = zip(problem.prediction.experiments, problem.best.solutions, strict=True)
    return next(solution.unit(path_in(column)) for each, solution in pairs if column in each.measured)


def _rounded(value: float, unit: str) -> str:
    return shown(float(f"{value:.2g}"), unit)
