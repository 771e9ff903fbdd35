"""What `help()`, `inspect.signature` and the reference show of a component, made from its declarations."""

import inspect
import textwrap
from collections.abc import Mapping
from typing import Annotated, Any

from cryonet.language.parameters import REQUIRED, Argument, Declaration, Dimension, Option, Parameter
from cryonet.language.ports import Port
from cryonet.language.variables import Discrete, Output, Variable

SECTIONS: dict[str, Any] = {"Arguments": Argument, "Ports": Port, "Results": Variable | Discrete | Output}


def signature_of(arguments: Mapping[str, Argument]) -> inspect.Signature:
    kinds = inspect.Parameter
    parameters = [kinds("name", kinds.POSITIONAL_OR_KEYWORD, annotation=str)]
    for name, argument in arguments.items():
        kind = (
            float if isinstance(argument, Parameter) else int if isinstance(argument, Dimension) else object
        )
        notes = [note for note in (getattr(argument, "unit", ""), argument.description) if note]
        default = kinds.empty if argument.default is REQUIRED else argument.default
        annotation = Annotated[(kind, *notes)] if notes else kind
        parameters.append(kinds(name, kinds.KEYWORD_ONLY, default=default, annotation=annotation))
    return inspect.Signature(parameters)


def sections_of(declarations: Mapping[str, Declaration]) -> dict[str, list[Any]]:
    """The arguments, ports and results, by heading."""
    sections = {
        h: [d for d in declarations.values() if isinstance(d, kind) and getattr(d, "is_argument", True)]
        for h, kind in SECTIONS.items()
    }
    return {heading: members for heading, members in sections.items() if members}


def facts_about(declared: Any) -> list[str]:
    """Its unit or domain, its default, and what it takes beside a number."""
    if isinstance(declared, Port):
        return [declared.domain, "along its length"] if declared.grid else [declared.domain]
    facts = [declared.unit] if getattr(declared, "unit", "") else []
    if isinstance(declared, Argument):
        default = declared.default
        facts.append(
            "required" if default is REQUIRED else "optional" if default is None else f"default {default!r}"
        )
    if isinstance(declared, Option) and declared.choices and set(declared.choices) != {False, True}:
        facts.append(" or ".join(map(repr, declared.choices)))
    if isinstance(declared, Parameter) and declared.signal:
        facts.append("may vary in time and along x" if declared.along else "may vary in time")
    elif isinstance(declared, Parameter) and declared.along:
        facts.append("may vary along x")
    return facts


def help_text(summary: str, declarations: Mapping[str, Declaration]) -> str:
    """A class's own docstring, followed by its arguments, ports and results."""
    lines = [summary]
    for heading, members in sections_of(declarations).items():
        lines += ["", f"{heading}:"]
        for declared in members:
            facts = ", ".join(facts_about(declared))
            entry = declared.name + (f" ({facts})" if facts else "")
            entry += f": {' '.join(declared.description.split())}" if declared.description else ""
            lines += textwrap.wrap(entry, 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
    return "\n".join(lines).strip()
