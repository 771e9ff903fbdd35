"""The script inside an exported FMU. It is copied there, and so uses only cryonet's public interface."""

import json
import pickle
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pythonfmu3 import (
    Float64,
    Fmi3Causality,
    Fmi3Slave,
    Fmi3Status,
    Fmi3StepResult,
    Fmi3Variability,
    Unit,
)

from cryonet.errors import CryonetError, ValidityWarning
from cryonet.files import load
from cryonet.studies.basic.simulation import Simulation


class NetworkSlave(Fmi3Slave):
    """All that differs between exports is read from the FMU's resources, so several can share a process."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        folder = Path(self.resources)
        self._model = model = json.loads((folder / "model.json").read_text(encoding="utf-8"))
        saved = folder / model["network"]
        self._network = load(saved) if saved.suffix == ".json" else pickle.loads(saved.read_bytes())
        self.modelName, self.description, self.time = model["name"], model["description"], 0.0
        self._inputs: dict[str, float] = {each["path"]: each["start"] for each in model["inputs"]}
        self._applied: dict[str, float] = {}
        self._simulation: Simulation | None = None
        self._is_initialised = False
        self.register_units([Unit(name, **powers) for name, powers in model["units"].items()])
        self._register("time", "s", Fmi3Causality.independent, getter=lambda: self.time)
        for each in model["inputs"]:
            get, put = (
                partial(f, each["path"]) for f in (self._inputs.__getitem__, self._inputs.__setitem__)
            )
            self._register(each["path"], each["unit"], Fmi3Causality.input, getter=get, setter=put)
        for each in model["outputs"]:
            self._register(each["name"], each["unit"], Fmi3Causality.output, getter=partial(self._read, each))

    def to_xml(self, *options: Any) -> Any:
        description = super().to_xml(*options)
        description.set("variableNamingConvention", self._model["naming"])
        return description

    def setup_experiment(self, start_time: float) -> None:
        self.time = start_time

    def exit_initialization_mode(self) -> None:
        self._up_to_date()
        self._is_initialised = True

    def do_step(self, current_time: float, step_size: float) -> Fmi3StepResult:
        status = Fmi3Status.ok
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            try:
                simulation = self._up_to_date()
                if step_size:
                    simulation.advance(step_size)
                self.time = current_time + step_size
            except CryonetError as error:
                status = Fmi3Status.error
                self.log(str(error), status)
        for warning in caught:
            self.log(str(warning.message), Fmi3Status.warning)
        return Fmi3StepResult(status=status)

    def _register(self, name: str, unit: str, causality: Any, **access: Any) -> None:
        variability = Fmi3Variability.continuous
        variable = Float64(name, causality=causality, variability=variability, unit=unit or None, **access)
        self.register_variable(variable, nested=False)

    def _up_to_date(self) -> Simulation:
        """The inputs that the host gives before the start are those that the network starts with."""
        changes = {path: value for path, value in self._inputs.items() if self._applied.get(path) != value}
        if self._simulation is None or (changes and not self._is_initialised):
            self._simulation = Simulation(
                self._network.with_parameters(self._inputs), **self._model["options"]
            )
        elif changes:
            self._simulation.set(changes)
        self._applied |= changes
        return self._simulation

    def _read(self, output: dict[str, Any]) -> float:
        values = self._up_to_date()[output["path"]]
        return float(np.min(values) if output["reduction"] == "min" else np.max(values))
