"""Tables as CSV that a spreadsheet can open safely."""

import csv
from numbers import Number
from typing import TYPE_CHECKING, Any

from cryonet.errors import ParameterError
from cryonet.files.atomic import write_atomically
from cryonet.files.text import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame, Index, Series


def write_csv(frame: "DataFrame | Series", path: FilePath) -> None:
    """Write a table and its index atomically, with every digit of its numbers.

    Text that a spreadsheet would take for a formula gets an apostrophe in front.
    """
    import pandas

    if not isinstance(frame, pandas.DataFrame | pandas.Series):
        raise ParameterError(f"write_csv() needs a DataFrame and then a path, not {type(frame).__name__}.")
    table = pandas.DataFrame(frame).copy()
    for i, dtype in enumerate(table.dtypes):
        if dtype.kind not in "biufc":
            cells = [_inert(cell) for cell in table.iloc[:, i]]
            table.isetitem(i, pandas.Series(cells, index=table.index, dtype=object))
    table.index, table.columns = _inert_labels(table.index), _inert_labels(table.columns)
    text = table.to_csv(quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace"))


def _inert_labels(labels: "Index") -> "Index":
    import pandas

    levels = [
        pandas.Index(
            [_inert(label) for label in labels.get_level_values(i)],
            dtype=object,
            name=_inert(name),
            tupleize_cols=False,
        )
        for i, name in enumerate(labels.names)
    ]
    return pandas.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0]


def _inert(cell: Any) -> Any:
    if isinstance(cell, Number):
        return cell
    text = str(cell)
    is_formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else cell
