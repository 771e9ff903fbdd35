"""One case of a sweep, run and reduced to a row of plain values that is cheap to send between processes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from cryonet.errors import ParameterError
from cryonet.network.network import Network
from cryonet.studies.design.measures import columns_of
from cryonet.studies.design.sweep.cases import Case, Study, arguments_in, changed
from cryonet.studies.own_study import warnings_of

OWN_COLUMNS = ("warnings", "error")


@dataclass(frozen=True)
class Row:
    columns: dict[str, Any] = field(default_factory=dict)
    warned: Sequence[str] = ()
    notes: Sequence[str] = ()
    error: str | None = None


@dataclass(frozen=True)
class Job:
    """All that the cases share. Calling it runs one of them."""

    network: Network
    study: Study
    arguments: dict[str, Any]
    read: Sequence[str]

    def __call__(self, case: Case) -> Row:
        with warnings_of(self.study) as warned:
            try:
                result = self.study(changed(self.network, case), **self.arguments, **arguments_in(case))
                columns = columns_of(result, self.read)
                if taken := [name for name in columns if name in case or name in OWN_COLUMNS]:
                    raise ParameterError(f"The study returned {taken[0]!r}, a column that the table has.")
                notes, error = list(getattr(result, "notes", ())), None
            except Exception as failure:  # A user's study may raise anything, and the other cases go on.
                columns, notes, error = {}, [], reason(failure)
        return Row(columns, warned, notes, error)


def reason(failure: BaseException) -> str:
    return f"{type(failure).__name__}: {failure}".removesuffix(": ")
