"""The figures of the page's summary, read from the sections' tables."""

from collections.abc import Iterable

from rows import Cells

# By section: its name, its subject, and the measurement behind it.
SYSTEMS = {
    "konishi": ("Konishi", "He II duct with an orifice", "CHF within 15 to 20 % of the correlation"),
    "shiotsu": ("Shiotsu", "He II plates, wires, ducts", "plates' CHF within 10 % of the correlation"),
    "tatsumoto": ("Tatsumoto", "He II side-heated duct", "CHF within 13 % of the correlation"),
    "iwamoto": ("Iwamoto", "He I plate", "one CHF, and the trend with angle"),
    "matsumoto": ("Matsumoto", "flowing hydrogen", "DNB flux within 15 % of the correlation"),
    "two_dimensional": ("2-D solver", "He II fields", "none but Konishi's and Tatsumoto's"),
    "helium": ("Helium", "properties", "tables and fits of measurements"),
    "stability": ("Stability", "ideal conductor", "none"),
    "lhc": ("LHC", "margins, materials", "none for the margins; a few material values"),
}
CLASSES = ("**measured**", "correlation", "computed")
# In per cent: a difference this large needs its case beside it.
NAMED_FROM = 10


def size(row: Cells) -> float:
    return abs(float(row.difference.removesuffix(" %")))


def largest(rows: Iterable[Cells], kind: str) -> str:
    compared = (row for row in rows if row.kind.startswith(kind) and row.difference.endswith("%"))
    if (row := max(compared, key=size, default=None)) is None:
        return ""
    return f"**{row.difference}**: {row.name}" if size(row) >= NAMED_FROM else row.difference


def findings(rows: Iterable[Cells]) -> str:
    verdicts = [row.difference for row in rows if not row.difference.endswith("%")]
    return f"{verdicts.count('agrees')} of {len(verdicts)} agree" if verdicts else ""


def overview_line(section: str, rows: Iterable[Cells]) -> str:
    name, subject, evidence = SYSTEMS[section]
    measured, correlation, computed = (largest(rows, kind) for kind in CLASSES)
    return f"| {name}: {subject} | {evidence} | {measured} | {findings(rows)} | {correlation} | {computed} |"


def figures(tables: dict[str, dict[str, Cells]]) -> dict[str, str]:
    def difference(section: str, words: str) -> str:
        (row,) = (row for name, row in tables[section].items() if words in name)
        return row.difference

    return {
        "overview": "\n".join(overview_line(section, rows.values()) for section, rows in tables.items()),
        "life_cold": difference("shiotsu", "branch, 50 kW/m², 1.8 K"),
        "life_warm": difference("shiotsu", "branch, 50 kW/m², 2.1 K"),
        "wall_10": difference("two_dimensional", "10 mm gap"),
        "wall_20": difference("two_dimensional", "20 mm gap"),
        "narrow": difference("two_dimensional", "the 9 % orifice"),
        "wide": difference("two_dimensional", "the 50 % orifice"),
        "half_energy": difference("lhc", "enthalpy margin at 3.5 TeV (Verweij)"),
        "full_energy": difference("lhc", "enthalpy margin at 7 TeV (Verweij)"),
        "helium": difference("iwamoto", "helium's CHF facing up"),
        "hydrogen": difference("iwamoto", "hydrogen's CHF facing up"),
        "film": tables["iwamoto"]["least superheat of a film, 90°"].value,
    }
