"""The reference: every exported name, from its signature, its docstring and its declarations."""

import importlib
import inspect
import pkgutil
import re
from functools import cache, cached_property
from typing import Any, NamedTuple

import cryonet as cn
from builder import toctree
from cryonet import components, moved
from cryonet.language import REQUIRED
from cryonet.language.signature import facts_about, sections_of

# By title, the packages whose exports a page lists. A name that two export stands on the earlier page.
LIBRARY = {
    "Networks": "network",
    "Meshes": "mesh",
    "Studies": "studies",
    "Results": "results",
    "Plots": "plots",
    "Files": "files",
    "Materials": "materials",
    "Fluids": "fluids",
    "Correlations": "correlations",
    "The 2-D solver": "twofluid",
    "Coolants, ports and wall laws": "media",
    "The modelling language": "language",
    "Errors and warnings": "errors",
}


class Page(NamedTuple):
    name: str
    title: str
    summary: str
    members: dict[str, Any]  # By the full name that a user imports.


@cache
def component_pages() -> list[Page]:
    pages = []
    for family in pkgutil.iter_modules(components.__path__):
        module = importlib.import_module(f"cryonet.components.{family.name}")
        members = {
            f"cryonet.components.{name}": getattr(module, name) for name in getattr(module, "__all__", [])
        }
        if members:
            pages.append(Page(f"components-{family.name}", family.name.capitalize(), module.__doc__, members))
    return pages


@cache
def library_pages() -> list[Page]:
    pages = []
    top_level = {name: getattr(cn, name) for name in cn.__all__ if not inspect.ismodule(getattr(cn, name))}
    for title, package in LIBRARY.items():
        module = importlib.import_module(f"cryonet.{package}")
        members = {
            f"cryonet.{name}": member
            for name, member in top_level.items()
            if member.__module__.split(".")[1] == package
        }
        members |= {
            f"cryonet.{package}.{name}": getattr(module, name)
            for name in module.__all__
            if top_level.get(name) is not getattr(module, name)
            and name not in moved.UNLISTED.get(module.__name__, ())
        }
        pages.append(Page(package, title, module.__doc__, members))
    return pages


@cache
def link_targets() -> dict[str, str]:
    """The full names, by the ways in which a page writes them. A plain word such as `size` is too vague."""
    targets: dict[str, str] = {}
    for page in component_pages() + library_pages():
        for path, member in page.members.items():
            name = path.rpartition(".")[2]
            targets[path] = targets[path.replace("cryonet", "cn", 1)] = path
            if inspect.isclass(member):
                targets.setdefault(name, path)
    return targets


def escaped(text: str) -> str:
    """Keeps Markdown from reading a formula's signs as markup."""
    return re.sub(r"(`[^`]*`)|([*_<$\[\\])", lambda found: found[1] or "\\" + found[2], text)


def markdown(docstring: str | None) -> str:
    paragraphs = []
    for paragraph in inspect.cleandoc(docstring or "").split("\n\n"):
        if paragraph.lstrip().startswith(">>>"):
            paragraphs.append(f"```pycon\n{inspect.cleandoc(chr(10) + paragraph)}\n```")
        elif "\n    " in "\n" + paragraph and not paragraph.startswith("- "):
            paragraphs.append(f"```text\n{inspect.cleandoc(chr(10) + paragraph)}\n```")
        else:
            paragraphs.append(escaped(paragraph))
    return "\n\n".join(paragraphs)


def shown(value: Any) -> str:
    text = "..." if value is REQUIRED else getattr(value, "__name__", repr(value))
    return text if len(text) < 80 and "<" not in text and "\n" not in text else "..."


def call_form(member: Any) -> str:
    """Its arguments with their defaults, without the types, which would hide them."""
    try:
        parameters = inspect.signature(member).parameters.values()
    except ValueError:  # An exception has the signature of a built-in class.
        return ""
    plain = [
        parameter.replace(
            annotation=parameter.empty,
            default=parameter.empty
            if parameter.default is parameter.empty
            else Text(shown(parameter.default)),
        )
        for parameter in parameters
        if parameter.name != "self" and not (member is cn.PortRecord and parameter.name in moved.PORT_FIELDS)
    ]
    return str(inspect.Signature(plain))


class Text(str):
    """Stands in a signature without quotes."""

    __repr__ = str.__str__


def directive(kind: str, head: str, body: str, module: str = "") -> str:
    fence = "`" * (5 if module else 4)
    options = f":module: {module}\n" if module else ":no-contents-entry:\n"
    return f"{fence}{{py:{kind}}} {head}\n{options}\n{body}\n{fence}"


def declaration_tables(component: type[cn.Component]) -> list[str]:
    tables = []
    for heading, members in sections_of(component.declarations).items():
        rows = [f"| {heading} | | Meaning |", "|---|---|---|"]
        for declared in members:
            facts = re.sub(r"<[^>]* at 0x\w+>", "...", ", ".join(facts_about(declared)))
            cells = [f"`{declared.name}`", escaped(facts), escaped(" ".join(declared.description.split()))]
            rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
        tables.append("\n".join(rows))
    return tables


def class_body(kind: type) -> list[str]:
    if issubclass(kind, cn.Component) and kind.__module__.startswith("cryonet.components"):
        return [markdown(kind._summary), *declaration_tables(kind)]
    exported = {
        member for page in library_pages() for member in page.members.values() if inspect.isclass(member)
    }
    parts = [markdown(kind.__doc__)]
    attributes: dict[str, Any] = {}
    for base in kind.__mro__:
        if base is not kind and base in exported:
            parts.append(f"It also has all that `{base.__name__}` has.")
            break
        if base.__module__.startswith("cryonet") and base.__module__ != moved.__name__:
            attributes |= {name: member for name, member in vars(base).items() if name not in attributes}
    for name, member in attributes.items():
        if name.startswith("_") or member is moved.met:
            continue
        if isinstance(member, property | cached_property):
            parts.append(directive("property", name, markdown(member.__doc__)))
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(kind, name)
            parts.append(directive("method", name + call_form(method), markdown(inspect.getdoc(method))))
    return parts


def entry(path: str, member: Any) -> str:
    module, _, name = path.rpartition(".")
    if inspect.isclass(member):
        return directive("class", name + call_form(member), "\n\n".join(class_body(member)), module)
    if inspect.isfunction(inspect.unwrap(member)):
        return directive("function", name + call_form(member), markdown(member.__doc__), module)
    return directive("data", name, "" if shown(member) == "..." else f"`{shown(member)}`", module)


def page_text(page: Page) -> str:
    modules = dict.fromkeys(path.rpartition(".")[0] for path in page.members)
    origins = [
        f"From `{module}`: "
        + ", ".join(f"{{py:obj}}`~{path}`" for path in page.members if path.rpartition(".")[0] == module)
        + "."
        for module in modules
    ]
    entries = [entry(path, member) for path, member in page.members.items()]
    return "\n\n".join([f"# {page.title}", markdown(page.summary), *origins, *entries])


def overview(title: str, pages: list[Page]) -> str:
    lines = [f"- [{page.title}]({page.name}.md): {escaped(page.summary.splitlines()[0])}" for page in pages]
    return "\n\n".join([f"# {title}", "\n".join(lines), toctree([page.name for page in pages])])


def files() -> dict[str, str]:
    return {
        "reference/components.md": overview("Components", component_pages()),
        "reference/library.md": overview("Functions and classes", library_pages()),
        **{f"reference/{page.name}.md": page_text(page) for page in component_pages() + library_pages()},
    }
