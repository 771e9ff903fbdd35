"""The statistics of a study's samples."""

import math
from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy.special import ndtri

from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.language.units import to_float
from cryonet.reports import Report, Reported
from cryonet.studies.design.size_axis import shown
from cryonet.studies.design.uncertainty.samples import REPLICATES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# An input's effect is fitted by a polynomial of up to this degree, with so many samples for each term.
DEGREE, SAMPLES_PER_TERM = 3, 10


class Estimate(float):
    """A number from samples, with its standard `error`.

    It is that of the samples that have a value. Whatever the others would give, it lies within `bounds`.
    """

    error: float
    bounds: tuple[float, float]

    @classmethod
    def of(cls, value: float, error: float, bounds: tuple[float, float]) -> Self:
        estimate = cls(value)
        estimate.error, estimate.bounds = float(error), bounds
        return estimate


class Spread(Reported):
    """What `uncertainty` found. `table` has a row for each sample, as that of a sweep has.

    `failed` counts the samples in which the study raised an error, and `unfinished` those that were not run.
    The statistics are those of the others, whose results are the `values`.
    """

    def __init__(self, table: "DataFrame", chances: dict[str, Array], name: str, unit: str | None) -> None:
        self.table, self.name, self.unit, self._chances = table, name, unit, chances
        self._is_good = table["error"].isna().to_numpy()
        self.values: Array = table["value"].to_numpy(dtype=float)[self._is_good]
        self._replicate = np.flatnonzero(self._is_good) % REPLICATES
        errors = [error for error in table["error"] if error]
        reasons = [error for error in errors if not error.startswith("Not finished")]
        self.failed, self.unfinished, self.notes = len(reasons), len(errors) - len(reasons), list[str]()
        if reasons:
            self.notes.append(
                f"{self.failed} of {len(table)} samples failed. The statistics are those of the others, and "
                f"may be biased. The commonest cause: {Counter(reasons).most_common(1)[0][0]}"
            )

    def quantile(self, share: float) -> Estimate:
        """The value that this share of the results lies below: 0.05 gives a design value for a limit.

        Its error is infinite if the samples are too few to reach so far.
        """
        if not 0 <= (share := to_float(share, "", "The quantile's share")) <= 1:
            raise ParameterError(f"A quantile's share must be from 0 to 1, as 0.05 is, but got {share:g}.")
        value, count = _quantile(self.values, share), self.values.size
        # Woodruff's method: the error of the share below the value, turned into one of the value.
        reach = 2 * max(self._error_of_mean(self.values <= value), 0.5 / count)
        low, high = max(share - reach, 0.5 / count), min(share + reach, 1 - 0.5 / count)
        ends = _quantile(self.values, low), _quantile(self.values, high)
        error = math.inf
        if min(share, 1 - share) * count >= 1 and low < high:
            error = 0.0 if ends[0] == ends[1] else (ends[1] - ends[0]) / (high - low) * reach / 2
        lowest, highest = (np.append(self.values, np.full(self.failed, end)) for end in (-math.inf, math.inf))
        return Estimate.of(value, error, (_quantile(lowest, share), _quantile(highest, share)))

    @property
    def mean(self) -> Estimate:
        mean = float(self.values.mean())
        error = self._error_of_mean(self.values) if math.isfinite(mean) else math.inf
        return Estimate.of(mean, error, (-math.inf, math.inf) if self.failed else (mean, mean))

    @property
    def std(self) -> float:
        """The standard deviation of the results."""
        is_defined = np.isfinite(self.values).all() and self.values.size > 1
        return float(self.values.std(ddof=1)) if is_defined else math.inf

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each input's share of the variance, largest first. What is missing from 1 is due to interactions.

        They are first-order Sobol' indices of the results' normal scores, from an additive polynomial fit.
        """
        from scipy.stats import rankdata

        count = self.values.size
        scores = ndtri((rankdata(self.values) - 0.5) / count)
        degree = min(max(count // (SAMPLES_PER_TERM * len(self._chances)), 1), DEGREE)
        deviates = ndtri(np.transpose(list(self._chances.values()))[self._is_good])
        terms = np.polynomial.hermite_e.hermevander(deviates, degree)[..., 1:]
        terms -= terms.mean(axis=0)
        factors = np.linalg.lstsq(terms.reshape(count, -1), scores - scores.mean(), rcond=None)[0]
        shares = (terms * factors.reshape(-1, degree)).sum(axis=2).var(axis=0) / (scores.var() or 1.0)
        return dict(sorted(zip(self._chances, shares.tolist(), strict=True), key=lambda item: -item[1]))

    def plot(self, **options: Any) -> "Axes":
        """Draw the histogram; see `cryonet.plots.plot_spread`."""
        from cryonet.plots import plot_spread

        return plot_spread(self, **options)

    def _error_of_mean(self, values: Any) -> float:
        counts = np.bincount(self._replicate)
        means = np.bincount(self._replicate, values)[counts > 0] / counts[counts > 0]
        return float(means.std(ddof=1) / math.sqrt(means.size)) if means.size > 1 else math.inf

    def _report(self) -> Report:
        rows = []
        for share in (0.05, 0.5, 0.95):
            value = self.quantile(share)
            text = f"{shown(value, self.unit)} +- {shown(float(f'{value.error:.2g}'), self.unit)}"
            if self.failed:
                low, high = ("unknown" if math.isinf(end) else shown(end, self.unit) for end in value.bounds)
                text += f"; with the failed samples, from {low} to {high}"
            rows.append((f"{share:.0%} quantile", text))
        rows.append(("importance", ", ".join(f"{k} {v:.0%}" for k, v in list(self.importance.items())[:4])))
        rows.append(("failed", str(self.failed)))
        return Report(f"Spread of {self.name}, in {self.values.size} samples", rows, self.notes)


def _quantile(values: Array, share: float) -> float:
    """Hazen's, which is that of numpy but for infinite values."""
    place = min(max(share * values.size - 0.5, 0), values.size - 1)
    below, above = np.sort(values)[[math.floor(place), math.ceil(place)]].tolist()
    if math.isinf(below) or math.isinf(above):
        return below if math.isinf(below) else above
    return below + place % 1 * (above - below)
