"""Writes cryonet/signatures.pyi, from which editors complete the arguments of the built-in components."""

import inspect
import textwrap
from pathlib import Path

import cryonet as cn
from cryonet import components
from cryonet.language import REQUIRED
from cryonet.language.signature import help_text

STUB = Path(__file__).parents[1] / "cryonet" / "signatures.pyi"
HEAD = """\
# Written by scripts/write_stubs.py from the components' declarations. Do not edit.

from typing import Any

from cryonet.language import Component, Terminal
from cryonet.network import Subsystem
"""


def stub_of(kind: type[cn.Component]) -> str:
    base = "Subsystem" if issubclass(kind, cn.Subsystem) else "Component"
    text = help_text(kind._summary, kind.declarations).replace("\\", "\\\\")
    lines = [f'"""{text}\n"""', ""]
    lines += [f"{name}: Terminal" for name in kind.ports]
    lines += [f"{name}: Any" for name in kind.arguments]
    lines += ["def __init__(", "    self,", "    name: str,"]
    lines += ["    *,"] if kind.arguments else []
    for name, argument in kind.arguments.items():
        default = argument.default
        is_plain = isinstance(default, float | int | str | None) and default not in (
            float("inf"),
            -float("inf"),
        )
        shown = "" if default is REQUIRED else f" = {default!r}" if is_plain else " = ..."
        lines.append(f"    {name}: Any{shown},")
    lines.append(") -> None: ...")
    return f"class {kind.__name__}({base}):\n" + textwrap.indent("\n".join(lines), "    ")


def stub_text() -> str:
    parts = [HEAD]
    for name in sorted(components.__all__):
        member = getattr(components, name)
        is_component = inspect.isclass(member) and issubclass(member, cn.Component)
        parts.append((stub_of(member) if is_component else f"{name}: Any") + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub_text(), encoding="utf-8")
