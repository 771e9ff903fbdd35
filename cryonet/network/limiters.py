"""The components that work out what `Reading.clip` asks for. Flattening adds one for each clipped value."""

from collections.abc import Iterator

from cryonet.language.component import Component
from cryonet.language.loads import ClippedReading, Combination, Reading, Varying
from cryonet.language.parameters import Parameter
from cryonet.language.smoothing import maximum, minimum
from cryonet.language.statements import Eq
from cryonet.language.variables import Variable


class Limiter(Component):
    """Keeps its input within limits."""

    input = Parameter()
    low, high = Parameter("", None, signal=False), Parameter("", None, signal=False)
    output = Variable()

    def equations(self) -> Iterator[Eq]:
        limited = self.input if self.low is None else maximum(self.input, self.low)
        yield Eq(self.output, limited if self.high is None else minimum(limited, self.high))


def limiters_of(component: Component) -> Iterator[Limiter]:
    """Point a flattened copy's clipped readings at new limiters, which lie in the same subsystem."""
    for name in component._varying:
        value: Varying = vars(component)[name]
        terms = list(value.terms)
        for number, term in enumerate(terms):
            if isinstance(clipped := term.reading, ClippedReading):
                path = f"{component.name} {name} limit {number + 1}"
                own_name = path.rpartition(".")[2]
                limiter = Limiter(own_name, input=clipped.value, low=clipped.minimum, high=clipped.maximum)
                vars(limiter)["name"] = path
                yield from limiters_of(limiter)
                yield limiter
                terms[number] = term._replace(reading=Reading(f"{own_name}.output"))
                vars(component)[name] = Combination(tuple(terms))
