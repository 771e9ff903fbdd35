"""Coupled inductors, against closed forms and the conservation of flux and energy."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    CurrentSource,
    DumpCircuit,
    Inductor,
    MutualInductance,
    PowerSupply,
    Resistor,
    VoltageSource,
)


def loops(matrix, resistances, currents):
    """Each coil across a resistor of its own, with no ground."""
    net = cn.Network()
    for k, (resistance, current) in enumerate(zip(resistances, currents, strict=True)):
        coil = Inductor(f"coil{k}", inductance=matrix[k][k], i_start=current)
        net.chain(coil, Resistor(f"r{k}", resistance=resistance), coil)
    return net


def coupled(net, matrix):
    return net.add(
        MutualInductance("m", inductors=[f"coil{k}" for k in range(len(matrix))], inductance=matrix)
    )


@pytest.mark.parametrize("mutual", [1.2, -1.2])
def test_coils_in_series_add_twice_their_mutual_inductance(mutual):
    source = VoltageSource("source", voltage=-10)
    net = cn.Network().chain(source, Inductor("a", inductance=1), Inductor("b", inductance=4), source)
    run = cn.simulate(net.add(MutualInductance("m", inductors=["a", "b"], inductance=mutual)), 2)
    assert run["b.current"][-1] == approx(20 / (5 + 2 * mutual))
    assert run["m.energy"][-1] == approx(mutual * run["b.current"][-1] ** 2)
    assert run.energy.error < 1e-4


def test_a_shorted_coil_keeps_its_flux():
    magnet, ring = Inductor("magnet", inductance=2, i_start=100), Inductor("ring", inductance=0.5)
    net = cn.Network().chain(magnet, Resistor("dump", resistance=1), magnet).connect(ring.pin_a, ring.pin_b)
    run = cn.simulate(net.add(MutualInductance("m", inductors=[magnet, ring], inductance=0.8)), 20)
    assert 0.5 * run["ring.current"] + 0.8 * run["magnet.current"] == approx(80, rel=1e-6)
    assert run["magnet.current"] == approx(100 * np.exp(-run.t / (2 - 0.8**2 / 0.5)), abs=0.01)
    assert run.energy.removed == approx(2 * 100**2 / 2 - 0.5 * 160**2 / 2, rel=1e-4)


def test_a_ramp_induces_its_voltage_in_an_open_coil():
    source = CurrentSource("source", current=cn.Table([0, 2], [0, 6]))
    net = cn.Network().chain(source, Inductor("a", inductance=1), source)
    net.add(Inductor("b", inductance=1), MutualInductance("m", inductors=["a", "b"], inductance=0.5))
    assert cn.simulate(net, 1)["b.voltage"][-1] == approx(1.5, rel=1e-4)


@pytest.mark.parametrize("seed", seeds(10, quick=[0, 1]))
def test_many_coils_follow_the_matrix_exponential(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, 14))
    root = rng.normal(size=(count, count + 2))
    matrix, resistances, currents = root @ root.T, rng.uniform(0.5, 5, count), rng.normal(size=count) * 100
    net = loops(matrix, resistances, currents)
    if seed % 2:
        for j, k in zip(*np.triu_indices(count, 1), strict=True):
            net.add(
                MutualInductance(f"m{j} {k}", inductors=[f"coil{k}", f"coil{j}"], inductance=matrix[j, k])
            )
    else:
        coupled(net, matrix)
    run = cn.simulate(net, 1)
    expected = expm(-np.linalg.solve(matrix, np.diag(resistances))) @ currents
    assert [run[f"coil{k}.current"][-1] for k in range(count)] == approx(expected, abs=0.01)
    lost = (currents @ matrix @ currents - expected @ matrix @ expected) / 2
    assert (run.energy.removed, run.energy.stored) == approx((lost, -lost), rel=1e-3)


def test_it_names_a_coil_in_a_subsystem_and_has_no_effect_in_a_steady_state():
    dump = DumpCircuit("dump", current=100, inductance=1, resistance=1, threshold=1)
    net = loops([[1.0]], [1.0], [None]).chain(dump.pin_a, Resistor("joint", resistance=1e-6), dump.pin_b)
    net.add(MutualInductance("m", inductors=["dump.coil", "coil0"], inductance=0.5))
    state = cn.steady(net)
    assert (state["dump.current"], state["coil0.current"]) == approx((100, 0))
    assert cn.simulate(net, 1)["coil0.current"] == approx(0, abs=1e-6)


def test_within_a_subsystem_it_couples_that_one_s_coils():
    class Transformer(cn.Subsystem):
        ratio = cn.Parameter()

        def assemble(self, net):
            supply, secondary = PowerSupply("supply", setpoint=cn.Step(2)), Inductor("b", inductance=1)
            net.chain(supply, Inductor("a", inductance=1), supply).connect(secondary.pin_a, secondary.pin_b)
            net.add(MutualInductance("m", inductors=["a", "b"], inductance=self.ratio))

    run = cn.simulate(cn.Network(Transformer("one", ratio=0.5), Transformer("two", ratio=0.25)), 1)
    assert (run["one.b.current"][-1], run["two.b.current"][-1]) == approx((-1, -0.5))


def test_a_sweep_takes_numbers_and_matrices():
    net = coupled(loops(np.eye(2), [1, 1], [3, 2]), np.eye(2))
    values = [0.5, [[0, 0.25], [0.25, 0]], np.array([[1, -0.5], [-0.5, 1]])]
    table = cn.sweep(net, {"m.inductance": values}, lambda net: cn.simulate(net, 1e-6)["m.energy"][0])
    assert list(table["value"]) == approx([3, 1.5, -3])


@pytest.mark.parametrize(
    ("inductors", "inductance", "cause"),
    [
        (["coil0", "coil1"], 1.5, r"not positive definite.*'coil0' and 'coil1'.*coefficient.* 1\.5"),
        (["coil0", "coil1"], -1, "not positive definite"),
        (["coil0", "coil1", "coil2"], 1.6 * np.eye(3) - 0.6, "not positive definite: currents mainly in"),
        (["coil0", "coil7"], 0.5, "'coil7' in its inductors, which is no component. Did you mean"),
        (["coil0", "r0"], 0.5, "Resistor 'r0' in its inductors, but that has no magnetic port"),
        (["coil0", "coil0"], 0.5, "'coil0' is named twice"),
        (["coil0"], 0.5, "two or more"),
        ("coil0", 0.5, "two or more"),
        (["coil0", "coil1", "coil2"], 0.5, "3 by 3 matrix"),
        (["coil0", "coil1"], [0.5, 0.5], "square matrix"),
        (["coil0", "coil1"], [[0, np.nan], [np.nan, 0]], "finite"),
        (["coil0", "coil1"], [[0, 0.5], [0.4, 0]], "symmetric"),
        (
            ["coil0", "coil1"],
            [[1, 0.5], [0.5, 2]],
            "2 H on its diagonal for 'coil1', whose inductance is 1 H",
        ),
    ],
)
def test_bad_couplings_are_refused(inductors, inductance, cause):
    with pytest.raises(cn.CryonetError, match=f"MutualInductance 'm'.*{cause}"):
        mutual = MutualInductance("m", inductors=inductors, inductance=inductance)
        cn.simulate(loops(np.eye(3), [1] * 3, [1] * 3).add(mutual), 1)


@pytest.mark.parametrize(("last", "cause"), [("coil2", "not positive definite"), ("coil1", "twice")])
def test_pairs_are_checked_together(last, cause):
    net = loops(np.eye(3), [1] * 3, [1] * 3)
    for number, pair in enumerate([("coil0", "coil1"), ("coil1", "coil2"), ("coil0", last)]):
        net.add(MutualInductance(f"m{number}", inductors=pair, inductance=-0.6))
    with pytest.raises(cn.ModelError, match=cause):
        cn.steady(net)
