"""The warnings of a study that another study calls, which may be a function of the user's."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from cryonet.errors import ValidityWarning, collected_warnings


def warnings_of(study: Callable[..., Any] | None) -> AbstractContextManager[list[str]]:
    """A block in which the study's warnings are not shown. They are in the list when the block has ended."""
    is_built_in = study is None or str(getattr(study, "__module__", "")).startswith("cryonet.")
    return collected_warnings() if is_built_in else _recorded()


@contextmanager
def _recorded() -> Iterator[list[str]]:
    """A user's function speaks through Python's `warnings`, and may filter those of the studies it calls."""
    with warnings.catch_warnings(record=True) as caught, collected_warnings(is_active=False) as messages:
        warnings.simplefilter("always", ValidityWarning)
        yield messages
    messages += [str(each.message) for each in caught if issubclass(each.category, ValidityWarning)]
    for other in (each for each in caught if not issubclass(each.category, ValidityWarning)):
        warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
