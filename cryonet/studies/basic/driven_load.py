"""The load that a study varies, as a user names it and as the network's parts take it."""

import math
from collections.abc import Iterable
from typing import Any

from cryonet.errors import ParameterError, UnknownNameError, did_you_mean
from cryonet.language.loads import Combination, Term, Varying, held_at, peak, terms_of
from cryonet.language.parameters import Load, Parameter
from cryonet.language.signals import Signal, Step
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.network import Network

Paths = str | Iterable[str]


class DrivenLoad:
    """The value that `paths` share or, if `proportional`, the factor on each of them as it is given.

    `parameters` has, for each parameter that follows it, the gain of each component. A gain is not 1 where a
    subsystem hands its load on to its parts. `gains` has one for each such component.
    """

    def __init__(self, network: Network, load: Paths, proportional: bool = False) -> None:
        self._network = network
        self.paths = _paths(FlatNetwork.of(network), load)
        given = {path: _checked(network, path) for path in self.paths}
        units = {parameter.unit for parameter, _ in given.values()}
        self.is_current = "A" in units
        if proportional:
            self._shapes = {path: _final(path, value) for path, (_, value) in given.items()}
            self.unit, self.first_trial = "", 1.0
            if not any(map(peak, self._shapes.values())):
                raise ParameterError(
                    f"proportional=True scales the loads as given, but {listing(self.paths)} ends at zero."
                )
        elif len(units) > 1:
            raise ParameterError(
                f"{listing(self.paths)} differ in their units, so they cannot share one value. "
                "proportional=True scales each as it is given."
            )
        else:
            self._shapes = {path: _shape(value) for path, (_, value) in given.items()}
            sizes = (peak(value or 0.0) for _, value in given.values())
            self.unit = units.pop()
            self.first_trial = max((size for size in sizes if size < math.inf), default=0.0) or 1.0
        self.parameters = self._trace()
        self.gains = {i: gain for gains in self.parameters.values() for i, gain in gains.items()}

    def flat_at(self, value: float | Signal) -> FlatNetwork:
        """The network with this load. Its parts hold it as a signal, so that the solvers can vary it."""
        flat, constant = self._plain(value), Step(1.0, initial=1.0)
        for name, gains in self.parameters.items():
            parts = ((i, flat.components[i]) for i in gains)
            flat = flat.replacing(
                {
                    i: part.replace(**{name: vars(part)[name] * constant})
                    for i, part in parts
                    if not isinstance(part.arguments[name], Load)
                }
            )
        return flat

    def _plain(self, value: float | Signal) -> FlatNetwork:
        loads = {path: shape * value for path, shape in self._shapes.items()}
        return FlatNetwork.of(self._network.with_parameters(loads))

    def _trace(self) -> dict[str, dict[int, float]]:
        """The parameters that follow the load, and by which factor in each component."""
        values = self.first_trial, self.first_trial / 2
        flats = [self._plain(value) for value in values]
        gains, is_proportional = dict[str, dict[int, float]](), True
        for i, pair in enumerate(zip(*(flat.components for flat in flats), strict=True)):
            for name, declared in pair[0].declared(Parameter).items():
                if vars(pair[0])[name] != vars(pair[1])[name]:
                    gain, again = (_gain(vars(c)[name], v) for c, v in zip(pair, values, strict=True))
                    gains.setdefault(name, {})[i] = gain
                    is_proportional &= declared.signal and math.isclose(gain, again)
        if not gains or not is_proportional:
            raise ParameterError(
                f"{listing(self.paths)} is not one load that its parts take in proportion. Name a part's own "
                "load, or search for the value with size()."
            )
        return gains


def _final(path: str, load: Any) -> Any:
    """The load with its signals at their final values, as `steady` takes it."""
    final = held_at(load or 0.0, math.inf)
    if not math.isfinite(peak(final)):
        raise ParameterError(f"{path} grows without bound, so it has no final value to scale.")
    return final


def _gain(load: Any, value: float) -> float:
    """A profile keeps its own signs."""
    return (load if isinstance(load, float) else peak(load)) / value


def _paths(flat: FlatNetwork, load: Any) -> tuple[str, ...]:
    paths = [load] if isinstance(load, str) or not isinstance(load, Iterable) else list(load)
    if not paths or not all(isinstance(path, str) for path in paths):
        raise ParameterError(f"load must be a path such as 'duct.heat_load', or several, not {load!r}.")
    found = []
    for path in paths:
        having = [f"{component.name}.{path}" for component in flat.components if path in component.arguments]
        if "." not in path and not having:
            loads = [f"{c.name}.{name}" for c in flat.components for name in c.declared(Load)]
            raise UnknownNameError(
                f"No component has a load {path!r}. There are: {listing(loads) or 'none'}."
            )
        found += having or [path]
    return tuple(dict.fromkeys(found))


def _checked(network: Network, path: str) -> tuple[Parameter, Any]:
    owner, _, name = path.rpartition(".")
    component = network.part(owner)
    parameters = component.declared(Parameter)
    if name not in parameters:
        raise UnknownNameError(f"{component} has no load {name!r}.{did_you_mean(name, parameters)}")
    if parameters[name].positive or parameters[name].minimum > 0:
        raise ParameterError(f"{path} is no load, since it cannot be zero. size() searches any parameter.")
    value = vars(component)[name]
    if isinstance(value, Varying) and any(term.reading for term in value.terms):
        raise ParameterError(f"{path} follows a variable, so a study cannot set it.")
    return parameters[name], value


def _shape(load: Any) -> Any:
    """The load's profile with a peak of 1, with its signals at their peaks; 1 if it has none."""
    if not isinstance(load, Varying):
        return 1.0
    terms = []
    for term in terms_of(load):
        height = max(term.signal.bounds(), key=abs) if term.signal else 1.0
        terms.append(Term(term.factor * (height if math.isfinite(height) else 1.0), profile=term.profile))
    top = peak(shape := Combination(tuple(terms)))
    if top:
        return shape * (1 / top)
    profiles = [term.profile for term in terms if term.profile and peak(term.profile)]
    return _shape(profiles[0]) if profiles else 1.0
