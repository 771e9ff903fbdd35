"""The tables of the summary page, read from the sections' own tables."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from rows import Cells, Kind

Tables = dict[str, dict[str, Cells]]

# By section: its subject, and how far the measurements lie from the correlation that it reproduces.
SUBJECTS = {
    "konishi": ("He II duct with an orifice", "15 to 20 %"),
    "shiotsu": ("He II plates, wires and ducts", "10 %"),
    "tatsumoto": ("He II duct heated from the side", "13 %"),
    "superfluid_circuits": ("He II channels and chimneys", ""),
    "two_dimensional": ("The 2-D solver", "13 to 20 %"),
    "iwamoto": ("Plate in boiling helium", ""),
    "matsumoto": ("Flowing liquid hydrogen", "15 %"),
    "hendricks": ("Supercritical hydrogen", ""),
    "no_vent_fill": ("Filling a tank with liquid hydrogen", ""),
    "forced_flow": ("Forced flow of helium", ""),
    "w7x": ("Wendelstein 7-X conductor", ""),
    "stability": ("Ideal conductor", ""),
    "lhc": ("LHC strand and its materials", ""),
    "fermilab": ("Nb3Sn wire with a heater", ""),
    "quench_heaters": ("Protection heaters of two magnets", ""),
    "rebco": ("REBCO tape", ""),
    "helium": ("Helium's properties", ""),
}


class DataSet(NamedTuple):
    """The measured rows of a `section` whose cases contain `words`. An error is safe on the side `safe`."""

    section: str
    words: str
    source: str
    quantity: str
    safe: Literal["low", "high", "neither"]


DATA_SETS = (
    DataSet("konishi", "CHF over", "Konishi: He II duct with an orifice", "CHF", "low"),
    DataSet("two_dimensional", "CHF over", "the same, by the 2-D solver", "CHF", "low"),
    DataSet(
        "konishi",
        "flux at which",
        "Konishi: steps in heat flux",
        "flux from which the orifice no longer shortens the lifetime",
        "high",
    ),
    DataSet("shiotsu", "CHF", "Shiotsu: two plates in He II", "ratio of their CHFs", "neither"),
    DataSet("tatsumoto", "CHF", "Tatsumoto: He II duct heated from the side", "CHF", "low"),
    DataSet("iwamoto", "Kapitza", "Iwamoto: copper in He II", "Kapitza resistance", "high"),
    DataSet("iwamoto", "CHF", "Iwamoto: plate in boiling helium", "CHF", "low"),
    DataSet("matsumoto", "DNB", "Tatsumoto: liquid hydrogen in a pipe", "DNB heat flux", "low"),
    DataSet("matsumoto", "nucleate", "the same, in nucleate boiling", "wall superheat", "high"),
    DataSet("matsumoto", "film", "the same, in film boiling", "wall superheat", "high"),
    DataSet(
        "hendricks", "wall", "Hendricks: supercritical hydrogen in a tube", "wall above the bulk", "high"
    ),
    DataSet("no_vent_fill", "", "NASA: no-vent fills of hydrogen tanks", "final pressure", "high"),
    DataSet("w7x", "inlet", "Wendelstein 7-X: coil AAB51", "inlet temperature at the quench", "low"),
    DataSet("w7x", "voltage", "the same, as it quenches", "rise time of the voltage", "high"),
    DataSet(
        "rebco",
        "K and 0°",
        "Robinson Institute: REBCO tape",
        "Ic, scaled from one point at the same field angle",
        "low",
    ),
    DataSet(
        "rebco",
        "K and 90°",
        "the same, with the field in the tape's plane",
        "Ic, scaled from one point at the other angle",
        "low",
    ),
    DataSet("rebco", "table", "the same, as a table", "Ic between the points", "low"),
    DataSet("fermilab", "", "Fermilab: Nb3Sn wire, for glue of 10 to 200 µm", "quench energy", "low"),
    DataSet("quench_heaters", "dipole", "Salmi: heaters of the 11 T dipole", "delay of the quench", "high"),
    DataSet("quench_heaters", "HQ", "Salmi: heaters of the quadrupole HQ", "delay of the quench", "high"),
    DataSet("lhc", "copper", "Lindenfeld; Powell: copper", "thermal conductivity", "low"),
    DataSet("lhc", "steel", "Chari and De Nobel: stainless steel", "thermal conductivity", "neither"),
    DataSet(
        "helium",
        "",
        "Donnelly and Barenghi: saturated He II",
        "five properties, from 0.8 K to the lambda point",
        "neither",
    ),
)
# In per cent: a difference this large needs its case beside it.
NAMED_FROM = 10


def is_number(row: Cells) -> bool:
    return row.difference.endswith("%")


def difference_of(row: Cells) -> float:
    return float(row.difference.removesuffix(" %"))


def measured_rows(tables: Tables, section: str, words: str = "") -> list[Cells]:
    rows = tables[section].values()
    return [
        row for row in rows if row.kind.startswith(Kind.MEASURED) and is_number(row) and words in row.name
    ]


def span(rows: list[Cells]) -> str:
    low, high = min(rows, key=difference_of).difference, max(rows, key=difference_of).difference
    return low if low == high else f"{low.removesuffix(' %')} to {high}"


def verdict(data: DataSet, rows: list[Cells]) -> str:
    if data.safe == "neither":
        return "depends on the use"
    unsafe = [difference_of(row) * (1 if data.safe == "low" else -1) > 0 for row in rows]
    return "**no**" if all(unsafe) else "**not always**" if any(unsafe) else "yes"


def measured_line(data: DataSet, tables: Tables) -> str:
    rows = measured_rows(tables, data.section, data.words)
    source = f"[{data.source}](validation/{data.section}.md)"
    return f"| {source} | {data.quantity} | {span(rows)} | {verdict(data, rows)} |"


def largest(rows: Iterable[Cells], *kinds: Kind) -> str:
    compared = [row for row in rows if row.kind in kinds and is_number(row)]
    if not compared:
        return ""
    row = max(compared, key=lambda row: abs(difference_of(row)))
    return f"**{row.difference}**: {row.name}" if abs(difference_of(row)) >= NAMED_FROM else row.difference


def subject(section: str) -> str:
    return f"[{SUBJECTS[section][0]}](validation/{section}.md)"


def correlation_lines(tables: Tables) -> Iterable[str]:
    for section, rows in tables.items():
        if found := largest(rows.values(), Kind.CORRELATION, Kind.TABLE, Kind.QUOTED):
            yield f"| {subject(section)} | {SUBJECTS[section][1]} | {found} |"


def computed_lines(tables: Tables) -> Iterable[str]:
    columns = ((Kind.EXACT, Kind.ESTIMATE), (Kind.SOLVER,), (Kind.RECORDED,), (Kind.PUBLISHED,))
    for section, rows in tables.items():
        if any(cells := [largest(rows.values(), *kinds) for kinds in columns]):
            yield f"| {subject(section)} | {' | '.join(cells)} |"


def findings(tables: Tables) -> str:
    verdicts = [row.difference for rows in tables.values() for row in rows.values() if not is_number(row)]
    return f"{verdicts.count('agrees')} of {len(verdicts)}"


def figures(tables: Tables) -> dict[str, str]:
    def difference(section: str, words: str) -> str:
        return span([row for name, row in tables[section].items() if words in name])

    return {
        "measured": "\n".join(measured_line(data, tables) for data in DATA_SETS),
        "findings": findings(tables),
        "correlations": "\n".join(correlation_lines(tables)),
        "computed": "\n".join(computed_lines(tables)),
        "lifetime": difference("shiotsu", "q⁻⁴ branch"),
        "wall": difference("two_dimensional", "Tatsumoto's duct"),
        "orifice": difference("two_dimensional", "% orifice"),
        "margin": difference("lhc", "enthalpy margin at 7 TeV (Verweij)"),
        "short_channel": difference("superfluid_circuits", "channel of 0.01 m"),
        "film": tables["iwamoto"]["least superheat of a film, 90°"].value,
    }
