"""A damaged file gives a FileError with the cause and the place, and never anything else."""

import json
import random
import sys
from pathlib import Path

import pytest

import cryonet as cn
from cryonet.components import HeatSource
from cryonet.files import load, network_file, save

SAMPLE = Path(__file__).with_name("network_version_1.json")
TEXT = SAMPLE.read_text(encoding="utf-8")


class Map(dict):
    def to_dict(self):
        return dict(self)

    @classmethod
    def from_dict(cls, data):
        return cls(points=list(data["points"]))


class Holder(cn.Component):
    value = cn.Option(None)
    mapped = cn.Option(None)


class Chain(cn.Subsystem):
    port_a = cn.HeatPort()
    port_b = cn.HeatPort()
    links = cn.Dimension(2)


class Wave(cn.Step):
    def __init__(self, period, unit=None):
        super().__init__(period)


def k(T):
    return 0.1 * T


CLASSES = {"Holder": Holder, "Chain": Chain, "Map": Map, "Wave": Wave, "k": k}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "net.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, CLASSES)

    return read


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 2.*Upgrade cryonet"),
        ('"version": 1', '"version": 0', "no format version 0"),
        ('"version": 1', '"version": true', "'version' must be a whole number"),
        ("cryonet network", "other", "no saved network"),
        ('"T": 1.8', '"T": 1.8, "\\u0054": 1.9', "line 9: the key 'T' is repeated"),
        ('"T": 1.8', '"T": NaN', "line 9: NaN is not a finite"),
        ('"T": 1.8', '"T": -Infinity', "line 9: -Infinity is not a finite"),
        ('"T": 1.8', '"T": 1e999', "line 9: 1e999 is not a finite"),
        ('"T": 1.8', '"T": ' + "9" * 100_000, "line 9: .*20 digits"),
        ('"T": 1.8', '"T": ' + "[" * 100_000, "line 9: .*nested deeper"),
        ('"T": 1.8', '"T": ' + "[" * 50 + "]" * 50, "'bath'.*T: .*nested deeper"),
        ('"T": 1.8', '"T": 1,8', "line 9, column"),
        ('"T": 1.8', '"T": 1.8 // cold', "line 9, .*no comments"),
        ('"T": 1.8', '"T": "1.8"', r"components\[4\].*T must be a number"),
        ('"T": 1.8', '"T": -1.8', "'bath'.*T must be positive"),
        ('"T": 1.8', '"T": "' + "x" * 100_000 + '"', "T must be a number"),
        ('"depth"', '"dept"', "'bath'.*'dept' is unknown.*'depth'"),
        ('"length": 0.004, ', "", "'orifice' needs length"),
        ('"Orifice"', '"Orifise"', "no class 'Orifise'. Did you mean 'Orifice'"),
        ('"Orifice"', '"Copper"', "Copper is no component"),
        ('"Pulse"', '"Duct"', "heat_flux: Duct is no signal"),
        ('"user_class": "Chain"', '"user_class": "k"', "'k' is no class"),
        ('"name": "second"', '"name": "first"', "same name"),
        ('"bath.port"', '"bat.port"', r"junctions\[3\].*Did you mean 'bath'"),
        ('"bath.port"', '"bath.port_a"', "no port 'port_a'. It has: port"),
        ('"bath.port"', '"heater.port"', "'heater.port' is listed twice"),
        ('"pos": [0, 1.5]', '"pos": [0]', "'pos' must be two numbers"),
        ('{"shared": 0}', '{"shared": -1}', r"no shared\[-1\]"),
        ('"W/m^2"', '"K"', "heat_flux needs the dimension"),
        ('"W/m^2"', '"m**9**9**9"', "not a plain unit"),
        ('"W/m^2"', '"m^99⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹"', "not a plain unit"),
        ('"points"', '"dots"', "mapped: .*KeyError"),
    ],
    ids=lambda text: text[:30],
)
def test_the_cause_and_the_place_are_named(read, old, new, message):
    assert old in TEXT
    with pytest.raises(cn.FileError, match=message) as caught:
        read(TEXT.replace(old, new))
    assert "net.json" in str(caught.value) and len(str(caught.value)) < 1500


@pytest.mark.parametrize(("text", "message"), [(" \n", "empty"), (TEXT[:900], "cut off"), ("[]", "no saved")])
def test_files_that_hold_no_network(read, text, message):
    with pytest.raises(cn.FileError, match=message):
        read(text)


def test_an_oversized_file_is_refused(tmp_path):
    with open(tmp_path / "big.json", "wb") as file:
        file.truncate(network_file.MAX_BYTES + 1)
    with pytest.raises(cn.FileError, match="limit of 100,000,000 bytes"):
        load(tmp_path / "big.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_resaved_on_windows_opens(read, encoding):
    assert read(TEXT.replace("\n", "\r\n").encode(encoding))["Wärme"].power(0) == 5.25


def test_whole_numbers_may_have_a_point(read):
    net = read(json.dumps(json.loads(TEXT, parse_int=float), sort_keys=True, indent="\t"))
    assert repr(net["chain"].links) == "3" and net["left"].power(8) == 1


@pytest.mark.parametrize("key", ["class", "user_class", "function", "user_function"])
@pytest.mark.parametrize("name", ["planted", "planted.Thing", "planted:Thing", "by_name", "__import__"])
def test_nothing_that_a_file_names_is_imported(read, tmp_path, monkeypatch, key, name):
    (tmp_path / "planted.py").write_text("class Thing: pass")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(cn.FileError, match=name):
        read(TEXT.replace('"user_function": "k"', f'"{key}": "{name}"'))
    assert "planted" not in sys.modules


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node[:12]):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


ODD = [None, True, 0, -1, 10**19, 1e308, 5e-324, "", ".", "a.b", "\ud800", "\0", "Sum", "Duct", [], [[]], {}]
ODD += [{"shared": 0}, {"list": 1}, {"class": "Sum"}, {"class": []}, {"user_function": "k"}, {"dict": {}}]


def with_damaged_structure(rng):
    document = json.loads(TEXT)
    for _ in range(rng.randint(1, 2)):
        (node, key), (other, other_key) = rng.choices(list(places(document)), k=2)
        action = rng.random()
        if action < 0.2:
            del node[key]
        else:
            node[key] = json.loads(json.dumps(rng.choice(ODD) if action < 0.7 else other[other_key]))
    return json.dumps(document).encode()


def with_damaged_bytes(rng):
    data = bytearray(TEXT.encode())
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data))
        pieces = [b"", rng.randbytes(1), b"NaN", b"e999", b"9" * 30, *(bytes([c]) for c in b'{}[]",:\\-.09')]
        data[start : start + rng.choice([0, 1, 1, 20])] = rng.choice(pieces)
    return bytes(data)


@pytest.mark.parametrize("damage", [with_damaged_structure, with_damaged_bytes])
@pytest.mark.parametrize("count", [500, pytest.param(15_000, marks=pytest.mark.slow)])
def test_only_our_own_errors_come_out(read, tmp_path, damage, count):
    rng, opened = random.Random(count), 0
    for _ in range(count):
        try:
            net = read(damage(rng))
        except cn.FileError:
            continue
        opened += 1
        ours = cn.Network(*(part for part in net if type(part) not in (Holder, Chain, HeatSource)))
        save(ours, tmp_path / "again.json")
        assert list(map(vars, load(tmp_path / "again.json", CLASSES))) == list(map(vars, ours))
    assert 0 < opened < count / 2
