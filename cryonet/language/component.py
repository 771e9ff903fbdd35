"""The base class of all components."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from cryonet import moved
from cryonet.errors import ModelError, ParameterError, did_you_mean
from cryonet.language.loads import Varying
from cryonet.language.parameters import REQUIRED, Argument, Declaration, StartTemperature, declarations_in
from cryonet.language.ports import Port
from cryonet.language.records import ComponentRecord, CoolantRecord, LimitRecord, PortRecord
from cryonet.language.signature import help_text, signature_of
from cryonet.language.statements import Energy, Eq, Hint, Margin, Range, When
from cryonet.language.submodel import Replaceable
from cryonet.language.variables import Input

if TYPE_CHECKING:
    from cryonet.mesh import SolutionSoFar
    from cryonet.network.site import Site

D = TypeVar("D", bound=Declaration)


class Component(moved.ReleasedHooks):
    """A named part of a network. A subclass declares ports, parameters and variables, and yields equations.

    `equations`, `initial_equations`, `events`, `margins`, `ranges`, `energy_terms`, `solver_hints` and
    outputs are read once per class, with symbols in place of numbers, and with `self.is_steady` saying
    whether rates are zero. Every other method runs on the instance and sees its numbers.
    """

    name: str
    is_steady: bool
    # The settings that a `Grid` adds.
    x: Any
    dx: Any
    node_length: Any
    declarations: ClassVar[dict[str, Declaration]] = {}
    arguments: ClassVar[dict[str, Argument]] = {}
    ports: ClassVar[dict[str, Port]] = {}
    port_numbers: ClassVar[dict[str, int]] = {}
    _defaults: ClassVar[dict[str, Any]] = {}
    _inputs: ClassVar[tuple[str, ...]] = ()
    _replaceable: ClassVar[dict[str, Replaceable]] = {}
    _summary: ClassVar[str] = ""  # The docstring as it was written.
    __signature__: ClassVar[inspect.Signature | None] = None
    _varying: tuple[str, ...] = ()  # The parameters that hold a profile or a reading.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.declarations = declarations_in(cls)
        for name in cls.declarations:
            if hasattr(Component, name) or name in ("name", "is_steady"):
                raise ModelError(f"{cls.__name__} cannot declare {name!r}: every component has that already.")
        cls.arguments = {name: each for name, each in cls.declared(Argument).items() if each.is_argument}
        cls.ports = cls.declared(Port)
        cls._inputs = tuple(cls.declared(Input))
        cls._replaceable = cls.declared(Replaceable)
        cls.port_numbers = {name: number for number, name in enumerate(cls.ports)}
        cls._defaults = {n: a.default for n, a in cls.arguments.items() if a.default is not REQUIRED}
        cls._summary = inspect.cleandoc(cls.__doc__ or "")
        cls.__doc__ = help_text(cls._summary, cls.declarations)
        cls.__signature__ = signature_of(cls.arguments) if cls.__init__ is Component.__init__ else None

    @classmethod
    def declared(cls, kind: type[D]) -> dict[str, D]:
        return {name: member for name, member in cls.declarations.items() if isinstance(member, kind)}

    def __init__(self, name: str, **arguments: Any) -> None:
        if not isinstance(name, str) or not name or "." in name:
            raise ParameterError(
                f"A {type(self).__name__}'s name must be text without dots, which separate the parts of a "
                f"result's path, but got {name!r}."
            )
        self.__dict__.update(self._defaults, name=name)
        self._assign(arguments)

    def _assign(self, arguments: Mapping[str, Any]) -> None:
        values, declared = self.__dict__, self.arguments
        for name, value in arguments.items():
            if name not in declared:
                raise ParameterError(
                    f"{self} has no parameter {name!r}.{did_you_mean(name, declared)} "
                    f"It takes: {', '.join(declared) or 'none'}."
                )
            values[name] = declared[name].accept(value, self)
            if name in self._varying or isinstance(value, Varying):
                self._varying = tuple(n for n in declared if isinstance(values.get(n), Varying))
        if not declared.keys() <= values.keys():
            raise ParameterError(f"{self} needs {' and '.join(n for n in declared if n not in values)}.")
        self.check_parameters()

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            self.__dict__[name] = value
        else:  # Through a copy, so that a refused value changes nothing.
            self.__dict__.update(self.replace(**{name: value}).__dict__)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def replace(self, **changes: Any) -> Self:
        """A copy with other parameters."""
        twin = self.__copy__()
        twin._assign(changes)
        return twin

    def given_arguments(self) -> dict[str, Any]:
        """The arguments that differ from their defaults."""
        values = ((name, self.__dict__[name], a.default) for name, a in self.arguments.items())
        return {name: value for name, value, default in values if value is not default and value != default}

    @property
    def component_record(self) -> ComponentRecord:
        """What `describe_component` says."""
        return self._with_overrides(self.describe_component())

    def limit_record(self, site: "Site") -> LimitRecord:
        """What `describe_limits` says."""
        return self._with_overrides(self.describe_limits(site), site)

    def __str__(self) -> str:
        return f"{type(self).__name__} {self.name!r}"

    def __repr__(self) -> str:
        given = "".join(f", {name}={value!r}" for name, value in self.given_arguments().items())
        return f"{type(self).__name__}({self.name!r}{given})"

    # Read once per class, on symbols.

    def equations(self) -> Iterable[Eq]:
        """One equation for each inner variable and for each flow of each port."""
        return ()

    def initial_equations(self) -> Iterable[Eq]:
        """What holds at the start of a run, besides `equations`. Each takes the place of one start value."""
        return ()

    def events(self) -> Iterable[When]:
        """What changes its `Discrete` variables, or makes a state jump."""
        return ()

    def ranges(self) -> Iterable[Range]:
        """Where its laws and properties hold. They are checked at every step."""
        return ()

    def margins(self) -> Iterable[Margin]:
        """The limits that studies look for."""
        return ()

    def energy_terms(self) -> Energy | None:
        """The terms of the energy balance. Without them, what flows in at the ports counts as absorbed."""
        return None

    def solver_hints(self) -> Iterable[Hint]:
        """Start values, initial guesses and typical magnitudes of its variables."""
        return ()

    # Run on each instance, on numbers.

    def check_parameters(self) -> None:
        """Raise `ParameterError` if the parameters, each valid alone, do not go together."""

    def setup(self, site: "Site") -> dict[str, Any]:
        """The values of the declared settings, switches, lookups and dimensions, for this place and study."""
        return {}

    def describe_component(self) -> ComponentRecord:
        """Its facts in any place. A subclass returns `super().describe_component().replace(...)`."""
        has_T_start = isinstance(self.arguments.get("T_start"), StartTemperature)
        return ComponentRecord(
            rest_temperature=vars(self)["T_start"] if has_T_start else None,
            has_direction=any(term.profile for name in self._varying for term in vars(self)[name].terms),
        )

    def describe_port(self, port: str, site: "Site") -> PortRecord:
        """What its neighbours may know of a port. By default it follows from the component's record.

        It must not ask for a neighbour's settings, nor for the record of a neighbour that asks for this one.
        """
        if not self.ports[port].wetted:
            return PortRecord()
        own = self.component_record
        volume, length = own.coolant_volume, own.coolant_length
        return CoolantRecord(
            is_reservoir=own.coolant is not None and not own.coolant.provisional and not volume,
            volume=volume,
            length=length or None,
            section=volume / length if volume and length else None,
        )

    def describe_limits(self, site: "Site") -> LimitRecord:
        """What a study that looks for a limit should know of it, in this place."""
        return LimitRecord()

    def adapt_mesh(self, solution: "SolutionSoFar", site: "Site") -> dict[str, Any] | None:
        """None if its cells suit the solution, or else what `setup` then finds in `site.mesh_feedback`.

        It is asked after a steady solve, and in a run whenever one of its `error_indicator`s exceeds 1.
        """
        return None

    def review_result(self, read: Callable[[str], Any], site: "Site") -> Iterable[str]:
        """Warnings about a solution, whose values `read("port_a.T")` gives. It may also raise."""
        return ()
