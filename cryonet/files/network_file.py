"""Saving and loading networks. docs/files.md describes the format."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from cryonet.errors import FileError, ParameterError
from cryonet.files.atomic import write_atomically
from cryonet.files.catalogue import Catalogue, Classes
from cryonet.files.reader import Reader
from cryonet.files.strict_json import Fault, expect, parse, too_many
from cryonet.files.text import FilePath, read_text
from cryonet.files.writer import Writer
from cryonet.network.network import Network

FORMAT = "cryonet network"
VERSION = 1
MAX_BYTES = 100_000_000
LONGEST_MESSAGE = 1000

# MIGRATIONS[n] turns the sections of version n into those of n + 1. Renaming a class, port or argument, or
# changing its meaning, needs a new version, an entry here and a new sample file in tests/files.
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}


def save(network: Network, path: FilePath) -> None:
    """Write a network as JSON, with all its arguments. If that fails, an existing file is left as it was."""
    if not isinstance(network, Network):
        raise ParameterError(f"save() needs a Network and then a path, but got {type(network).__name__}.")
    try:
        sections = Writer().sections(network)
    except Fault as fault:
        raise FileError(_message(f"{path} was not written", fault)) from fault.__cause__
    data = bytearray()
    for piece in _layout(sections):
        data += piece.encode("utf-8", "backslashreplace")  # Which is also JSON's escape for a lone surrogate.
        if len(data) > MAX_BYTES:
            raise FileError(f"{path} was not written: it would exceed the limit of {MAX_BYTES:,} bytes.")
    if excess := too_many(data.decode()):
        raise FileError(f"{path} was not written: {excess}")
    write_atomically(path, bytes(data))


def load(path: FilePath, classes: Classes = (), *, encoding: str | None = None) -> Network:
    """Read a network that `save` wrote. Nothing that the file names is imported.

    `classes` holds your own components, subsystems, signals, materials and functions: a list, matched by
    `__name__`, or a mapping from the names in the file. `encoding` is for a file that an editor has saved
    in a local code page.
    """
    catalogue = Catalogue(classes)
    document = parse(read_text(path, MAX_BYTES, encoding, western=True), path)
    try:
        return Reader(catalogue).network(_current_sections(document))
    except Fault as fault:
        raise FileError(_message(str(path), fault)) from fault.__cause__


def _current_sections(document: Any) -> dict[str, Any]:
    if type(document) is not dict or document.pop("format", None) != FORMAT:
        raise Fault(f'this is no saved network: it lacks "format": "{FORMAT}".')
    version = expect(document.pop("version", None), int, "'version'")
    if version > VERSION:
        raise Fault(
            f"it has format version {version}, and this release reads up to {VERSION}. Upgrade cryonet."
        )
    if version < 1:
        raise Fault(f"there is no format version {version}.")
    for older in range(version, VERSION):
        document = MIGRATIONS[older](document)
    return document


def _layout(sections: dict[str, list[Any]]) -> Iterator[str]:
    """One line for each component and junction, so that two files compare well."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION}'
    for name, entries in sections.items():
        yield f',\n  "{name}": ['
        for i, entry in enumerate(entries):
            yield f"{',' if i else ''}\n    {encode(entry)}"
        yield "\n  ]"
    yield "\n}\n"


def _message(start: str, fault: Fault) -> str:
    """A cause may quote a value, which may be as long as the file."""
    cause, half = str(fault), LONGEST_MESSAGE // 2
    return f"{start}: {cause if len(cause) <= LONGEST_MESSAGE else f'{cause[:half]} ... {cause[-half:]}'}"
