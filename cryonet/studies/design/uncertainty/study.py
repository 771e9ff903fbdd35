"""A study repeated for samples of its uncertain inputs."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from cryonet.errors import ParameterError, SizeError, SolverError, warn
from cryonet.language.parameters import Dimension
from cryonet.language.signals import Signal
from cryonet.language.units import to_float
from cryonet.network.network import Network
from cryonet.progress import Progress
from cryonet.studies.basic.critical import CriticalLoad, critical_heat_flux
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.basic.simulate import simulate
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.measures import check_readable
from cryonet.studies.design.sweep.cases import (
    MAX_CASES,
    Case,
    Study,
    arguments_in,
    changed,
    check_keys,
    declaration,
    is_path,
    name_of,
)
from cryonet.studies.design.sweep.rows import Row
from cryonet.studies.design.sweep.study import rows_of, table_of
from cryonet.studies.design.uncertainty.samples import (
    REPLICATES,
    Sample,
    drawn,
    probabilities,
    stated_scatters,
)
from cryonet.studies.design.uncertainty.spread import Spread
from cryonet.studies.options import checked_count, checked_flag
from cryonet.studies.own_study import warnings_of

NO_SCATTER = (
    "scatter=True adds nothing here: no correlation in this network states a scatter. That does not make "
    "them exact."
)


def uncertainty(
    network: Network,
    distributions: Mapping[str, Any] | None = None,
    study: Study = critical_heat_flux,
    *,
    samples: int = 512,
    read: str | None = None,
    scatter: bool = False,
    seed: int | None = 0,
    executor: Any = None,
    progress: bool | None = None,
    **study_arguments: Any,
) -> Spread:
    """The spread of what `study` finds, for inputs that follow independent `scipy.stats` distributions.

    A key is the path of a parameter, or an argument of the study. `read` and `executor` are those of `sweep`.
    The samples are quasi-random, and best a power of two in number. With `scatter`, each correlation's stated
    scatter is a further input, as the standard deviation of a lognormal factor on its flux.

    Samples that fail are counted and warned of. After Ctrl-C the result is that of the finished ones.
    """
    inputs = {} if distributions is None else distributions
    if not isinstance(inputs, Mapping) or not (checked_flag(scatter, "scatter") or inputs):
        raise ParameterError(
            "uncertainty needs a dict such as {'hole.width': stats.norm(3.6e-3, 1e-4)}, or scatter=True."
        )
    check_keys(network, study, inputs, study_arguments)
    check_readable(network, study, [] if read is None else [read])
    if read is None and study in (steady, simulate):
        raise ParameterError(
            f"{name_of(study)} gives no single number. Pass read='heater.T_wall' or 'max duct.T'."
        )
    if (count := checked_count(samples, "samples", REPLICATES)) > MAX_CASES:
        raise SizeError(f"{count:,} samples are more than the limit of {MAX_CASES:,}.")
    seed = seed if seed is None else checked_count(seed, "seed", 0)
    job = Sample(network, study, study_arguments, read)
    medians = _cases(network, inputs, np.full((1, len(inputs)), 0.5))[0]
    if scatter:
        job = _with_scatter(job, medians)
    keys = [*inputs, *job.correlations]
    if not keys:
        raise ParameterError(NO_SCATTER)
    chances = probabilities(count, len(keys), seed)
    cases = _cases(network, inputs, chances)
    for case, deviates in zip(cases, ndtri(chances[:, len(inputs) :]).tolist(), strict=True):
        case |= zip(job.correlations, deviates, strict=True)
    rows, lost = rows_of(job, cases, executor, Progress("uncertainty", show=progress), "samples")
    if all(row.error for row in rows):
        raise SolverError(f"None of the {count} samples has a result. The first: {rows[0].error}")
    unit = {row.columns.pop("unit") for row in rows if not row.error}.pop()
    name = read or (name_of(study).replace("_", " ") if unit else "result")
    spread = Spread(table_of(cases, rows), dict(zip(keys, chances.T, strict=True)), name, unit)
    spread.notes += [NO_SCATTER] * bool(scatter and not job.correlations) + _validity_notes(rows)
    warn(spread.notes)
    if lost:
        spread.notes.append(f"{len(lost)} of {count} samples did not finish: {lost[0]}")
        warnings.warn(spread.notes[-1], stacklevel=2)
    return spread


def _cases(network: Network, inputs: Mapping[str, Any], chances: Any) -> list[Case]:
    cases: list[Case] = [{} for _ in chances]
    for (key, distribution), column in zip(inputs.items(), chances.T, strict=False):
        values = drawn(key, distribution, column)
        is_count = is_path(key) and isinstance(declaration(network, key), Dimension)
        for case, value in zip(cases, values.tolist(), strict=True):
            case[key] = round(value) if is_count else value
    return cases


def _with_scatter(job: Sample, medians: Case) -> Sample:
    """The job with the correlations that the network has at the medians of its inputs."""
    network, arguments = changed(job.network, medians), job.arguments | arguments_in(medians)
    with Progress("trial", show=False), warnings_of(job.study):
        if job.study is lifetime and arguments.get("heat_flux") is not None:
            limit = critical_heat_flux(network, arguments.get("of"))
            if not isinstance(flux := job.arguments.get("heat_flux"), Signal | None):
                job = replace(
                    job, arguments=job.arguments | {"heat_flux": to_float(flux, "W/m^2", "heat_flux")}
                )
        else:
            limit = job.study(network, **arguments)
    is_read_well = job.read in (None, "value") or (job.read == "power" and job.study is not lifetime)
    if not isinstance(limit, CriticalLoad) or not is_read_well:
        raise ParameterError(
            "The correlations state their scatter for a limiting flux. So scatter=True needs the value of "
            "critical_heat_flux or critical_load, or of lifetime with a heat_flux. For other results, give a "
            "distribution to a parameter."
        )
    names = dict.fromkeys(name for scatters in stated_scatters(limit) for name in scatters)
    return replace(job, correlations=tuple(names))


def _validity_notes(rows: list[Row]) -> list[str]:
    warned = [row.warned[0] for row in rows if row.warned]
    return [
        f"{len(warned)} of {len(rows)} samples have an entry under 'warnings', such as: {w}"
        for w in warned[:1]
    ]
