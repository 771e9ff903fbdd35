"""Quasi-random samples of the inputs, and the study of one sample."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.network.network import Network
from cryonet.results.solutions import Solution
from cryonet.studies.basic.critical import CriticalLoad, critical_heat_flux
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.design.measures import measure, unit_of_measure
from cryonet.studies.design.sweep.cases import Case, Study, arguments_in, changed, in_si
from cryonet.studies.design.sweep.rows import Row, reason
from cryonet.studies.own_study import warnings_of
from cryonet.studies.review import limit_records

# Sobol' sequences that are scrambled independently. Their differences give the sampling error.
REPLICATES = 8


def probabilities(count: int, dimensions: int, seed: Any) -> Array:
    """A row for each sample. The replicates take turns, so that any first rows are spread evenly too."""
    from scipy.stats import qmc

    random, exponent = np.random.default_rng(seed), max(math.ceil(math.log2(count / REPLICATES)), 0)
    replicates = [qmc.Sobol(dimensions, seed=random).random_base2(exponent) for _ in range(REPLICATES)]
    return np.stack(replicates, axis=1).reshape(-1, dimensions)[:count].clip(1e-12, 1 - 1e-12)


def drawn(key: str, distribution: Any, chances: Array) -> Array:
    """The values of one input, from scipy's frozen distributions or from its newer random variables."""
    inverse = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
    example = "such as scipy.stats.norm(3.6e-3, 1e-4)"
    if inverse is None or callable(distribution):
        raise ParameterError(f"{key} needs a distribution with its numbers, {example}, not {distribution!r}.")
    try:
        values = np.asarray(inverse(chances), dtype=float)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if values.shape != chances.shape or not np.isfinite(values).all():
        raise ParameterError(
            f"The distribution of {key} must be of one number in SI units, with a positive scale."
        )
    return values


def stated_scatters(result: Any) -> list[Mapping[str, float]]:
    """For each component: the scatter of its correlations."""
    return [record.scatter for record in limit_records(result._system)]


def scatter_factor(limit: CriticalLoad, deviates: Mapping[str, float]) -> float:
    """Each correlation errs by a lognormal factor, which acts by its components' share in the limit."""
    shares, components = limit.shares, limit._system.flat.components
    exponent = sum(
        shares.get(component.name, 0.0) * scatter * deviates.get(name, 0.0)
        for component, scatters in zip(components, stated_scatters(limit), strict=True)
        for name, scatter in scatters.items()
    )
    return math.exp(exponent)


@dataclass(frozen=True)
class Sample:
    """All that the samples share. A case holds the inputs, and a normal deviate for each correlation."""

    network: Network
    study: Study
    arguments: dict[str, Any]
    read: str | None
    correlations: tuple[str, ...] = ()

    def __call__(self, case: Case) -> Row:
        with warnings_of(self.study) as warned:
            try:
                columns, error = self.columns(case), None
            except Exception as failure:  # A user's study may raise anything, and the other samples go on.
                columns, error = {}, reason(failure)
        return Row(columns, warned, (), error)

    def columns(self, case: Case) -> dict[str, Any]:
        deviates = {name: case[name] for name in self.correlations}
        inputs = {key: value for key, value in case.items() if key not in deviates}
        network, arguments = changed(self.network, inputs), self.arguments | arguments_in(inputs)
        if deviates and self.study is lifetime:  # A network that takes more heat is one that is given less.
            with warnings_of(None):
                limit = critical_heat_flux(network, arguments.get("of"))
            arguments["heat_flux"] = arguments["heat_flux"] * (1 / scatter_factor(limit, deviates))
        result = self.study(network, **arguments)
        value = self._number(result)
        if deviates and self.study is not lifetime:
            value *= scatter_factor(result, deviates)
        named = {name: getattr(result, name) for name in ("limited_by", "mechanism") if hasattr(result, name)}
        return {"value": value, "unit": unit_of_measure(self.study, result, self.read)} | named

    def _number(self, result: Any) -> float:
        found = in_si(result if self.read is None else measure(result, self.read), None, "The result")
        if not isinstance(found := getattr(found, "value", found), Real | np.bool_):
            advice = " Pass read='heater.T_wall' or read='max duct.T'."
            raise ParameterError(
                f"uncertainty needs one number from the study, but got a {type(found).__name__}."
                + advice * isinstance(found, Solution | np.ndarray)
            )
        if math.isnan(found):
            raise ParameterError("The study returned NaN.")
        return float(found)
