"""Coils that share their flux."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Array,
    Component,
    Dimension,
    Energy,
    Eq,
    Option,
    Parameter,
    PortRecord,
    Setting,
    der,
    output,
)
from cryonet.media import MagneticPort, MagneticRecord
from cryonet.network import Site

# Inductances that differ by less than this share are the same but for rounding.
SAME = 1e-3
# Of the matrix with a unit diagonal: a smaller eigenvalue is zero but for rounding.
LEAST_EIGENVALUE = 1e-12


def _names(inductors: Any) -> tuple[str, ...]:
    if isinstance(inductors, str | Component) or not hasattr(inductors, "__iter__"):
        raise ParameterError(f"give the names of two or more inductors, as a list, and not {inductors!r}.")
    names = tuple(each.name if isinstance(each, Component) else each for each in inductors)
    if len(names) < 2 or not all(isinstance(name, str) for name in names):
        raise ParameterError(f"give the names of two or more inductors, and not {names!r}.")
    if len(set(names)) < len(names):
        raise ParameterError(f"{next(name for name in names if names.count(name) > 1)!r} is named twice.")
    return tuple(map(str, names))


class NumberOrMatrix(Parameter):
    """A `Parameter` that also takes a square matrix, and keeps that as a tuple of rows."""

    def accept(self, value: Any, component: object) -> Any:
        if not isinstance(value, list | tuple) and not np.ndim(getattr(value, "magnitude", value)):
            return super().accept(value, component)
        try:
            matrix = np.array(value.m_as(self.unit) if hasattr(value, "m_as") else value, dtype=float)
        except (TypeError, ValueError):
            matrix = np.zeros(0)
        if matrix.ndim != 2 or len(set(matrix.shape)) != 1 or not np.isfinite(matrix).all():
            raise ParameterError(
                f"{component}: {self.name} must be a number or a finite square matrix, in {self.unit}."
            )
        return tuple(map(tuple, matrix.tolist()))


class MutualInductance(Component):
    """Couples inductors: each gains the voltage M di/dt from the current of each other one. It has no pins.

    M is positive if currents from `pin_a` to `pin_b` add their fluxes. Each `Inductor` keeps its own
    inductance, so the diagonal of a matrix either repeats those or is zero. An inductor may be named by
    several such parts. Add it to the network with `add`.
    """

    inductors = Option(convert=_names, structural=False, description="The names of two or more inductors.")
    inductance = NumberOrMatrix(
        "H", signal=False, description="The mutual inductance: a number for two inductors, or else a matrix."
    )
    coils = Dimension(is_argument=False)
    node = Setting("", coils)
    mutual = Setting("H", (coils, coils))
    magnetic = MagneticPort(
        coils, nodes=node, joins="inductors", description="It joins the inductors by itself."
    )

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.magnetic.v, self.mutual @ der(self.magnetic.i))

    def energy_terms(self) -> Energy:
        return Energy(stored=self.energy)

    @output("J")
    def energy(self) -> Any:
        """What the coupling adds to the inductors' own energies. It may be negative."""
        return self.magnetic.i @ (self.mutual @ self.magnetic.i) / 2

    def check_parameters(self) -> None:
        count = len(self.inductors)
        if np.shape(self.inductance) not in ((count, count), () if count == 2 else None):
            raise ParameterError(f"{self} names {count} inductors, so it needs a {count} by {count} matrix.")
        matrix = self._matrix()
        if np.abs(matrix - matrix.T).max() > 1e-6 * np.abs(matrix).max():
            j, k = np.unravel_index(np.abs(matrix - matrix.T).argmax(), matrix.shape)
            raise ParameterError(
                f"{self}: the matrix must be symmetric, but has {matrix[j, k]:g} H and {matrix[k, j]:g} H "
                f"between {self.inductors[j]!r} and {self.inductors[k]!r}."
            )

    def describe_port(self, port: str, site: Site) -> PortRecord:
        names = tuple(coil.component.name for coil in site.named(port))
        return MagneticRecord(coils=names, inductance=self._mutual())

    def setup(self, site: Site) -> dict[str, Any]:
        coils = site.named("magnetic")
        for name, coil, stated in zip(self.inductors, coils, np.diag(self._matrix()), strict=True):
            if (inductance := site.record_of(coil, MagneticRecord).inductance) is None:
                raise ModelError(f"{self} needs the inductance of {coil.component}, whose record has none.")
            own = inductance.item()
            if stated and abs(stated - own) > SAME * own:
                raise ModelError(
                    f"{self} has {stated:g} H on its diagonal for {name!r}, whose inductance is {own:g} H. "
                    "Give the same, or zero."
                )
        couplings = [each.component for each in site.neighbours("magnetic") if each.port.joins]
        if all(self.name < other.name for other in couplings):  # The first checks the matrix of all.
            records = [self.describe_port("magnetic", site), *site.records("magnetic", MagneticRecord)]
            _check_passive(records, " and ".join(map(str, [self, *couplings[:2]])))
        return {
            "coils": len(coils),
            "node": [site.of(coil.component).number for coil in coils],
            "mutual": self._mutual(),
        }

    def _matrix(self) -> Array:
        return np.array(self.inductance) if np.ndim(self.inductance) else self.inductance * (1 - np.eye(2))

    def _mutual(self) -> Array:
        """The matrix without its diagonal, and exactly symmetric, so that it conserves energy."""
        matrix = self._matrix()
        return (matrix + matrix.T) / 2 - np.diag(np.diag(matrix))


def _check_passive(records: list[Any], subject: str) -> None:
    """Refuse inductances with which some currents would store no energy, or a negative one."""
    names = sorted({name for record in records for name in record.coils})
    matrix, place = np.zeros((len(names), len(names))), {name: i for i, name in enumerate(names)}
    for record in records:
        rows = [place[name] for name in record.coils]
        if (twice := np.argwhere(matrix[np.ix_(rows, rows)] * record.inductance)).size:
            j, k = twice[0]
            raise ModelError(f"{subject} couple {record.coils[j]!r} and {record.coils[k]!r} twice.")
        matrix[np.ix_(rows, rows)] += record.inductance
    roots = np.sqrt(np.diag(matrix))
    coupling = matrix / np.outer(roots, roots)
    if np.linalg.eigvalsh(coupling)[0] > LEAST_EIGENVALUE:
        return
    j, k = np.unravel_index(np.abs(np.triu(coupling, 1)).argmax(), coupling.shape)
    if abs(coupling[j, k]) > 1 - 2 * LEAST_EIGENVALUE:
        cause = (
            f"{names[j]!r} and {names[k]!r} have the coupling coefficient M/sqrt(L1 L2) = "
            f"{coupling[j, k]:.4g}, whose magnitude must be less than 1"
        )
    else:
        mode = np.abs(np.linalg.eigh(coupling)[1][:, 0])
        leading = ", ".join(repr(names[i]) for i in np.argsort(-mode)[:3])
        cause = f"currents mainly in {leading} would store no energy, or less"
    raise ModelError(
        f"{subject}: the inductance matrix is not positive definite: {cause}. Check the signs and the units. "
        "For turns that are closer together than they are wide, use correlations.inductance_matrix."
    )
