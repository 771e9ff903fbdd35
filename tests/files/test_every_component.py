"""Every exported component can be saved, loaded, sent to a worker, swept and drawn.

A new component is found by itself. If its arguments cannot be guessed, add them to ARGUMENTS.
"""

import inspect
import itertools
import json
import pickle

import pytest
from matplotlib.figure import Figure

import cryonet as cn
from cryonet import components
from cryonet.language import REQUIRED

KINDS = {
    name: kind
    for name in components.__all__
    if inspect.isclass(kind := getattr(components, name)) and issubclass(kind, cn.Component)
}
# For every component that has a required argument of this name.
COMMON = {"material": "copper", "fluid": "helium"}
# By class: the arguments that are not plain numbers, or that must fit each other.
ARGUMENTS = {
    "CableInConduit": {"strand_diameter": 1e-3, "void_fraction": 0.3},
    "Cryocooler": {"capacity": [(3, 0), (4.2, 1.5), (10, 12)]},
    "ExchangerTube": {"T": 1.8, "thickness": 1e-3},
    "MutualInductance": {"inductors": ["a", "b"], "inductance": [[0, 0.1], [0.1, 0]]},
    "Tank": {"p_start": 3e5, "T_start": 4.5},
    "TwoStageCryocooler": {
        "points": [(0, 0, 30, 2.8), (40, 0, 45, 2.9), (0, 1.5, 31, 4.2), (40, 1.5, 46, 4.3)],
    },
}


def sample(kind):
    """An instance with a number for each required parameter, and for as few optional ones as will do."""
    given = ARGUMENTS.get(kind.__name__, {})
    numbers = {n: min(max(1 / 3, a.minimum), a.maximum) for n, a in kind.declared(cn.Parameter).items()}
    guesses = {
        name: v for name, v in (COMMON | numbers).items() if name in kind.arguments and name not in given
    }
    needed = [name for name in guesses if kind.arguments[name].default is REQUIRED]
    optional = [name for name in guesses if kind.arguments[name].default is None]
    refusals = []
    for count in range(4):
        for chosen in itertools.combinations(optional, count):
            try:
                return kind("part", **{name: guesses[name] for name in (*needed, *chosen)}, **given)
            except cn.CryonetError as refusal:
                refusals.append(refusal)
    pytest.fail(f"Add arguments for {kind.__name__} to ARGUMENTS. {refusals[0]}")


def arguments_of(component):
    return {name: getattr(component, name) for name in component.arguments}


@pytest.fixture(params=KINDS)
def part(request):
    return sample(KINDS[request.param])


def test_it_comes_back_from_a_file_and_from_a_worker(tmp_path, part):
    path, net = tmp_path / "net.json", cn.Network(part)
    cn.save(net, path)
    (entry,) = json.loads(path.read_text())["components"]
    assert entry["class"] == type(part).__name__ and list(entry["arguments"]) == list(part.arguments)
    for twin in (cn.load(path)["part"], pickle.loads(pickle.dumps(net))["part"]):
        assert type(twin) is type(part) and arguments_of(twin) == arguments_of(part)


def test_every_argument_can_be_swept(part):
    case = {f"part.{name}": value for name, value in part.given_arguments().items()}
    table = cn.sweep(cn.Network(part), [case], lambda net: arguments_of(net["part"]) == arguments_of(part))
    assert table["value"].tolist() == [True], table["error"][0]


def test_all_can_be_drawn():
    parts = [kind(name, **sample(kind).given_arguments()) for name, kind in KINDS.items()]
    ax = cn.Network(*parts).plot(ax=Figure((14, 14), dpi=40).subplots())
    assert len(ax.collections[-1].get_paths()) == len(KINDS)
