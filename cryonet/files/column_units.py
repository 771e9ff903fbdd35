"""The unit that a column's heading states, and its conversion to SI."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

LOAD_UNITS = (
    "W/m^2",
    "W",
    "W/m",
    "W/m^3",
    "A",
    "A/m^2",
    "K",
    "Pa",
    "kg/s",
    "kg/m^2/s",
    "m/s",
    "m^3/s",
    "T",
    "V",
)

# Times are known without pint, which is slow to load.
_SECONDS = {
    r"ns(ecs?)?|nanos(econds?)?": 1e-9,
    r"[uμ]s(ecs?)?|micros(econds?)?": 1e-6,
    r"ms(ecs?)?|millis(econds?)?": 1e-3,
    r"s(ecs?|econd[eis]?|econdes|ek|ekunden?|egundos?)?": 1.0,
    r"min(s|utes?|uten|utos?)?": 60.0,
    r"h(rs?|ours?)?": 3600.0,
    r"d(ays?)?": 86400.0,
}
_SPELLINGS = {"°C": "degC", "C": "degC", "°F": "degF", "°K": "K", "VDC": "V", "ADC": "A", "mVDC": "mV"}
# Units in words, as patterns and their symbols.
_PHRASES = {
    r"[ _]per[ _]": "/",
    r"\*\*": "^",
    r"deg(?:rees?)?[ _]?c(?:elsius|entigrade)?\b": "degC",
    r"deg(?:rees?)?[ _]?f(?:ahrenheit)?\b": "degF",
    r"deg(?:rees?)?[ _]?k(?:elvin)?\b": "K",
    r"° ": "°",
    r"sq(?:uare|\.)?[ _]([a-z]+)": r"\1^2",
    r"cubic[ _]([a-z]+)": r"\1^3",
    r"[ _]squared": "^2",
    r"\b(kilo|milli|micro)[ _-]": r"\1",
}
# Symbols that mean the same in any case. mW and MW do not.
_CASELESS = {s.lower(): s for s in ("W", "kW", "kA", "m", "cm", "mm", "s", "g", "kg", "Pa", "kPa", "bar")}
_CASELESS |= {s.lower(): s for s in ("watt", "volt", "amp", "amps", "gram", "torr", "bars", "degC", "degF")}
# pint would also read "amps" as attometres a second, "c" as the speed of light and "PV" as petavolts.
_PREFIXES = {"", "nano", "micro", "milli", "centi", "hecto", "kilo", "mega"}
_BASES = {
    "watt", "joule", "ampere", "volt", "tesla", "kelvin", "degree_Celsius", "degree_Fahrenheit",
    "pascal", "bar", "standard_atmosphere", "torr", "pound_force_per_square_inch",
    "meter", "inch", "foot", "liter", "gram", "pound", "second", "minute", "hour",
}  # fmt: skip
_TIME_WORD = (
    r"t|(?i:time|times|timestamp|elapsed|epoch|unix|posix|"
    r"zeit|temps|tiempo|tempo|tijd|tid|czas|время|時間|时间)"
)
# A heading that ends in one of these states no unit. Any other last word might be a unit that we do not know.
_PLAIN_WORD = (
    rf"{_TIME_WORD}|\d+|(?i:flux|load|power|heat|heater|heating|loss|losses|current|temperature|temp|"
    r"pressure|flow|rate|velocity|speed|field|voltage|density|value|values|signal|data|measured|applied|"
    r"total|input|in|out|q|dot)"
)
_COUNTER = re.compile(
    r"(sample|scan|point|pt|frame|record|row|line|reading|step|tick|count|counter|sequence|seq|index|idx|id"
    r"|number|num|nr|no|n|#|unnamed: 0)s?[ _.]*(number|num|nr|no|index|idx|id|count|#)?\.?",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_MULTIPLIER = re.compile(
    r"(?<![a-z])[x*/]\s*\(?(10|0\.)|\b10(\^|\*\*|-\d)|\b1e[-+]?\d|[(\[]10+[)\]]|%", re.IGNORECASE
)
_FACTOR = re.compile(r"(/?)[ *.]*(°?[^\W\d_]+)(?:\^?\(?([-+]?\d)\)?)?[ *.]*")
_SCALED_TIME = r"[mμun]s(ec)?|(milli|micro|nano)seconds?|min|minutes|hours"
_SCALED_LOAD = r"[kmMμu]W|W\W{0,3}[cm]m|(kilo|milli)watts?|[km]A|m?bar|[kM]Pa|g/s|[cm]m/s|mK|°C"


class Unit(NamedTuple):
    """The SI value of x is x * scale + offset."""

    si: str
    scale: float = 1.0
    offset: float = 0.0


class Heading(NamedTuple):
    """`stated` is the part that is, or may be, a unit; `unit` is None if there is none or it is unknown."""

    name: str
    stated: str = ""
    unit: Unit | None = None


def normalise(text: str) -> str:
    """Superscripts, wide brackets and typographic signs in their plain forms."""
    signs = {
        "\u2212": "-",
        "\u2013": "-",
        "·": "*",
        "\u22c5": "*",
        "\u00d7": "*",
        "\u2215": "/",
        "\u2044": "/",
    }
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(str.maketrans(signs))
    return " ".join(text.split())


def parse_unit(text: str, *, time: bool) -> Unit | None:
    """A unit of time, or one of a load; None if `text` is neither."""
    text = normalise(text).removeprefix("in ")
    if time:
        if text == "Ms":  # Megaseconds, or a slip for ms.
            return None
        scale = next(
            (s for form, s in _SECONDS.items() if re.fullmatch(form, text.lower().rstrip("."))), None
        )
        return Unit("s", scale) if scale else None
    if text in LOAD_UNITS or text.replace("2", "^2") in LOAD_UNITS:
        return Unit(text if "^" in text else text.replace("2", "^2"))
    if len(text) > 60:
        return None
    for phrase, symbol in _PHRASES.items():
        text = re.sub(phrase, symbol, text, flags=re.IGNORECASE)
    text = re.sub(r"W(?=[cm]?m\^?-?\d)", "W_", text)
    # In a name such as q_W_cm2 an underscore stands for a slash. No load has the other reading's dimension.
    return _convert(text.replace("_", " ")) or _convert(text.replace("_", "/"))


def parse_heading(text: str, *, time: bool) -> Heading:
    """Split "t (ms)", "q/W cm-2", "time_ms" or a bare "kW/m²" into a name and a unit."""
    text = normalise(text)
    if _MULTIPLIER.search(text) or len(text) > 200:
        return Heading(text, text)
    if groups := ["".join(group).strip() for group in _BRACKETS.findall(text)]:
        name = _BRACKETS.sub("", text).strip(" /,_")
        known = [(group, unit) for group in groups if (unit := parse_unit(group, time=time))]
        if len(known) == 1:
            return Heading(name, *known[0])
        # Brackets may also be part of the unit, as in kg/(m2 s).
        unbracketed = _parse_suffix(text, time)
        return unbracketed if unbracketed.unit and not known else Heading(name, groups[-1] or text)
    return _parse_suffix(text, time)


def names_time(text: str) -> bool:
    """Whether a heading is that of a column of times."""
    heading = parse_heading(text, time=True)
    if heading.unit:
        # q_min, m_dot_g_s and v/m/s end like times, but are not.
        return (
            not heading.name
            or bool(_BRACKETS.search(normalise(text)))
            or _has_time_word(heading.name.lower())
        )
    return _has_time_word(heading.name) and (not heading.stated or len(_words(heading.name)) == 1)


def names_counter(text: str) -> bool:
    """Whether a heading, such as "Sample" or "Index", is that of a column that counts the rows."""
    return bool(_COUNTER.fullmatch(normalise(text)))


def mentioned_unit(text: str, *, time: bool) -> str | None:
    """The first common unit other than SI that a title or comment mentions."""
    found = re.search(
        rf"(?<![^\W\d_])({_SCALED_TIME if time else _SCALED_LOAD})(?![^\W\d_])", normalise(text)
    )
    return found[0] if found else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^ _]+", text)


def _has_time_word(name: str) -> bool:
    return any(re.fullmatch(_TIME_WORD, word) for word in _words(name))


def _parse_suffix(text: str, time: bool) -> Heading:
    # A lone letter is a quantity's symbol (T, V, h) unless it is one of these.
    if (len(text) > 1 or text in "sWAK" or (time and text == "h")) and (unit := parse_unit(text, time=time)):
        return Heading("", text, unit)
    name, last = text, ""
    for gap in re.finditer(r"[ _,/:;.-]+|(?<=[a-z])(?=[A-Z])", text):
        name, last = text[: gap.start()], text[gap.end() :]
        if unit := parse_unit(last, time=time):
            # What comes before must not be the start of a longer unit, as in "mW K" or "100 ms".
            if (
                re.search(r"(^|[ _])([kmMμu]?[WJ]|[kmMμu]|milli|kilo|micro|10+|0\.\d+)$", name)
                and name != "m"
            ):
                return Heading(name, text)
            if not gap[0] and name[-1] in "kmu":  # powerkW is not in W.
                return Heading(name, text)
            return Heading(name.removesuffix(" in"), last, unit)
        if "/" in gap[0]:
            return Heading(name, last or text)
    if re.fullmatch(r"[^\W_]*['\".:]*", text) and not last:
        joined = re.fullmatch(rf"(?:{_TIME_WORD})({_SCALED_TIME})", text) if time else None
        return Heading(text, joined[1], parse_unit(joined[1], time=True)) if joined else Heading(text)
    if (
        re.fullmatch(_PLAIN_WORD, last)
        and not mentioned_unit(text, time=time)
        and not re.search(r"\b[cm]?m-\d", text)
    ):
        return Heading(text)
    return Heading(name, last or text)


@lru_cache(maxsize=256)
def _convert(text: str) -> Unit | None:
    """pint is given one symbol at a time, so that it never evaluates an expression from a file."""
    if grouped := re.fullmatch(r"([^()]+)/ ?\(([^()/]+)\)", text):
        text = "/".join([grouped[1], *re.split(r"[ *.]+", grouped[2].strip())])
    factors, position = [], 0
    while position < len(text):
        if not (factor := _FACTOR.match(text, position)):
            return None
        factors.append((factor[2], int(factor[3] or 1) * (-1 if factor[1] else 1)))
        position = factor.end()
    if not factors:
        return None

    import pint

    registry = _registry()
    try:
        unit = registry.dimensionless
        for symbol, power in factors:
            readings = registry.parse_unit_name(_spelling(symbol))
            names = [prefix + base for prefix, base, _ in readings if prefix in _PREFIXES and base in _BASES]
            if not names:
                return None
            unit *= registry.Unit(names[0]) ** power
        si = next((si for si in LOAD_UNITS if unit.is_compatible_with(registry.Unit(si))), None)
        if si is None:
            return None
        zero, one = registry.Quantity(0.0, unit), registry.Quantity(1.0, unit)
        return Unit(si, float((one - zero).m_as(si)), float(zero.m_as(si)))
    except (pint.PintError, ArithmeticError):
        return None


def _spelling(symbol: str) -> str:
    lower = symbol.lower()
    return _SPELLINGS.get(symbol) or _CASELESS.get(lower) or (lower if len(symbol) > 4 else symbol)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
