"""A component shows its arguments in help(), in inspect.signature and in an editor."""

import inspect
import pydoc
from pathlib import Path

import jedi
import pytest
from write_stubs import STUB, stub_text

import cryonet as cn
from cryonet import components
from cryonet.components import Duct
from cryonet.language.signature import sections_of

KINDS = [kind for kind in map(vars(components).get, components.__all__) if inspect.isclass(kind)]
KINDS = [kind for kind in KINDS if issubclass(kind, cn.Component)]


class Strap(cn.Component):
    """A link."""

    slope = cn.Parameter("W/K^2", 0.5, positive=True, description="Its conductance over T.")


def test_a_users_component_has_a_signature_and_help():
    name, slope = inspect.signature(Strap).parameters.values()
    assert (name.name, slope.default, slope.kind) == ("name", 0.5, slope.KEYWORD_ONLY)
    assert slope.annotation.__metadata__ == ("W/K^2", "Its conductance over T.")
    assert "slope (W/K^2, default 0.5): Its conductance over T." in pydoc.render_doc(Strap)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_argument_port_and_result_is_described(kind):
    assert kind._summary and list(inspect.signature(kind).parameters) == ["name", *kind.arguments]
    members = [declared for section in sections_of(kind.declarations).values() for declared in section]
    assert [declared.name for declared in members if not declared.description] == []


def test_the_stub_is_current():
    assert STUB.read_text(encoding="utf-8") == stub_text(), "Run ./run stubs."


def test_an_editor_completes_the_arguments(tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    project = jedi.Project(tmp_path, added_sys_path=[str(Path(cn.__file__).parents[1])])
    script = jedi.Script('from cryonet.components import Duct\nDuct("a", ', project=project)
    (signature,) = script.get_signatures()
    assert [parameter.name for parameter in signature.params] == ["name", *Duct.arguments]
    assert Duct.length.description in script.infer(2, 2)[0].docstring()
