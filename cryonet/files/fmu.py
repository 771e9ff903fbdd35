"""A network as a Functional Mock-up Unit, for co-simulation in a plant's model."""

import json
import os
import re
import tempfile
import zlib
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from cryonet.errors import FileError, ParameterError, collected_warnings
from cryonet.files.atomic import write_atomically
from cryonet.files.network_file import load, save
from cryonet.files.text import FilePath
from cryonet.language.loads import Varying, held_at
from cryonet.language.parameters import Parameter
from cryonet.language.units import to_positive
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.results.outputs import split_reduction
from cryonet.studies.basic.simulation import Simulation
from cryonet.studies.design.sweep.cases import declaration, values_of

BASE_UNITS = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[current]": "A",
    "[temperature]": "K",
    "[substance]": "mol",
}
STRUCTURED_NAME = re.compile(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*)*", re.ASCII)


def export_fmu(
    network: Network,
    path: FilePath,
    inputs: str | Iterable[str] = (),
    outputs: str | Iterable[str] = (),
    *,
    start: str = "rest",
    T_start: float | None = None,
    resolution: float = 1.0,
    rtol: float | None = None,
) -> Path:
    """Write an FMI 3.0 co-simulation FMU round a `Simulation`. Its host needs Python with cryonet.

    `inputs` are loads, or other parameters that take a signal. They start at their present values, and hold
    over each step. `outputs` are paths of results; of one with cells, take "max duct.T" or "min duct.T". Both
    keep their names and SI units. The other arguments are those of `simulate`.
    """
    if find_spec("pythonfmu3") is None:
        raise FileError("export_fmu needs pythonfmu3: install cryonet with its extra, as 'cryonet[fmu]'.")
    FlatNetwork.of(network)  # Which refuses anything but a network.
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".fmu":
        raise ParameterError(f"path must be a file's name that ends in .fmu, not {path!r}.")
    if not isinstance(start, str):
        raise ParameterError("An FMU's start must be 'rest' or 'steady'.")
    names = [*values_of(inputs), *values_of(outputs)]
    if not values_of(outputs) or not all(isinstance(name, str) for name in names):
        raise ParameterError("inputs and outputs are paths, and an FMU needs an output, such as 'stage.T'.")
    if len(set(names)) < len(names):
        raise ParameterError(f"{max(names, key=names.count)!r} is named twice among the inputs and outputs.")
    given = {"T_start": (T_start, "K"), "resolution": (resolution, ""), "rtol": (rtol, "")}
    options: dict[str, Any] = {k: to_positive(v, unit, k) for k, (v, unit) in given.items() if v is not None}
    options["start"] = start
    taken = [_input(network, name) for name in values_of(inputs)]
    network = network.with_parameters({each["path"]: each["start"] for each in taken})
    with collected_warnings():  # The FMU gives them to its host.
        simulation = Simulation(network, **options)
        results = [_output(simulation, name) for name in values_of(outputs)]
    units = {"s": {"s": 1}}
    for each in (each for each in taken + results if each["unit"]):
        powers, each["unit"] = _powers(each["unit"]), re.sub(r"[ *]+", ".", each["unit"].replace("^", ""))
        units[each["unit"]] = powers
    model = {
        "name": re.sub(r"\W|^(?=\d)", "_", Path(path).stem, flags=re.ASCII),
        "description": "A cryonet network. It needs Python with cryonet.",
        "naming": "structured" if all(map(STRUCTURED_NAME.fullmatch, names)) else "flat",
        "inputs": taken,
        "outputs": results,
        "units": units,
        "options": options,
    }
    write_atomically(path, _built(network, model))
    return Path(path)


def _input(network: Network, path: str) -> dict[str, Any]:
    declared = declaration(network, path)
    if not (isinstance(declared, Parameter) and declared.signal):
        raise ParameterError(f"{path} cannot be an input, since it takes no signal.")
    owner, _, name = path.rpartition(".")
    if (value := vars(network.part(owner))[name]) is None or isinstance(value, Varying):
        raise ParameterError(f"The input {path} needs a number to start from, but it is {value!r}.")
    return {"path": path, "unit": declared.unit, "start": float(held_at(value, 0.0))}


def _output(simulation: Simulation, name: str) -> dict[str, Any]:
    reduction, path = split_reduction(name)
    if np.ndim(simulation[path]) and not reduction:
        raise ParameterError(
            f"The output {path!r} has cells. Take 'max {path}', 'min {path}' or a port's value."
        )
    return {"name": name, "path": path, "reduction": reduction, "unit": simulation.state.unit(path)}


def _powers(unit: str) -> dict[str, int]:
    """Of the base units. A unit with a fractional power has none that FMI can state."""
    import pint

    powers = dict(pint.get_application_registry().Quantity(1, unit).dimensionality)
    return {} if any(p % 1 for p in powers.values()) else {BASE_UNITS[d]: int(p) for d, p in powers.items()}


def _built(network: Network, model: dict[str, Any]) -> bytes:
    from pythonfmu3 import FmuBuilder

    with tempfile.TemporaryDirectory() as name:
        folder, code = Path(name), Path(__file__).with_name("fmu_slave.py").read_bytes()
        # A host keeps one module of each name, so the name differs if the code does.
        (script := folder / f"cryonet_slave_{zlib.crc32(code):08x}.py").write_bytes(code)
        saved = _saved(network, folder)
        (description := folder / "model.json").write_text(
            json.dumps(model | {"network": saved.name}), "utf-8"
        )
        options = {"canHandleVariableCommunicationStepSize": True}
        return FmuBuilder.build_FMU(script, folder / "built", [saved, description], **options).read_bytes()


def _saved(network: Network, folder: Path) -> Path:
    """As JSON, which later releases read too, unless it has classes or functions of the user's own."""
    from cloudpickle import dumps

    try:
        save(network, path := folder / "network.json")
        load(path)
    except FileError:
        (path := folder / "network.pickle").write_bytes(dumps(network))
    return path
