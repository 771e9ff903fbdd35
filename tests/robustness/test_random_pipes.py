"""Seeded random pipes: two descriptions of the same hardware give one answer."""

import math
import random

import numpy as np
import pytest
from expected import OUTSIDE_FLOWS, expects
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import Inlet, Outlet, Pipe
from cryonet.fluids import Cryogen

pytestmark = expects(OUTSIDE_FLOWS)
QUICK, ALL = 4, 40
SEEDS = seeds(ALL, range(QUICK))
# The fluid, and the ranges of its pressure and temperature.
STATES = [
    ("Helium", (3e5, 2e6), (4.3, 7)),
    ("Helium", (3e5, 2e7), (20, 250)),
    ("ParaHydrogen", (1.5e6, 5e6), (20, 35)),
    ("Nitrogen", (4e6, 8e6), (70, 110)),
]


class RandomPipe:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.fluid, pressures, temperatures = STATES[seed % len(STATES)]
        self.p, self.T = rng.uniform(*pressures), rng.uniform(*temperatures)
        self.length, self.slope = 10 ** rng.uniform(0, 1.7), rng.choice([0, rng.uniform(-90, 90)])
        diameter, self.velocity, fluid = rng.uniform(0.004, 0.02), rng.uniform(0.3, 3), Cryogen(self.fluid)
        self.flow = self.velocity * fluid.density(self.p, self.T) * math.pi / 4 * diameter**2
        power = rng.uniform(0.05, 0.3) * self.T * self.flow * fluid.specific_heat(self.p, self.T)
        self.loads = [power / self.length * rng.uniform(0, 2) for _ in "ab"]
        friction = rng.choice(["churchill", 0.03])
        self.options = {"diameter": diameter, "friction": friction, "inertia": rng.random() < 0.5}

    def piece(self, name, start, stop, signal=1):
        """The stretch between two shares of the length, which runs backward if `stop` is the smaller."""
        length = abs(stop - start) * self.length
        load = cn.Profile([0, length], np.interp([start, stop], [0, 1], self.loads)) * signal
        slope = self.slope if stop > start else -self.slope
        return Pipe(name, length=length, inclination=slope, heat_load=load, **self.options)

    def between_ends(self, entrance, exit):
        inlet = Inlet("inlet", fluid=self.fluid, T=self.T, mass_flow=self.flow)
        return cn.Network().connect(inlet.port, entrance).connect(exit, Outlet("outlet", p=self.p).port)

    def forward(self, signal=1):
        pipe = self.piece("pipe", 0, 1, signal)
        return self.between_ends(pipe.port_a, pipe.port_b)

    def turned(self, signal=1):
        pipe = self.piece("pipe", 1, 0, signal)
        return self.between_ends(pipe.port_b, pipe.port_a)

    def cut(self, signal=1):
        first, second = self.piece("first", 0, 0.3, signal), self.piece("second", 1, 0.3, signal)
        return self.between_ends(first.port_a, second.port_a).connect(first.port_b, second.port_b)

    def answers(self, result):
        return np.array([result["inlet.port.p"] - self.p, result["outlet.T_fluid"] - self.T])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pipe_may_be_turned_or_cut_and_a_slow_ramp_ends_in_its_steady_state(seed):
    pipe = RandomPipe(seed)
    expected = pipe.answers(cn.steady(pipe.forward()))
    assert pipe.answers(cn.steady(pipe.turned())) == approx(expected, rel=1e-4)
    assert pipe.answers(cn.steady(pipe.cut())) == approx(expected, rel=5e-3)
    transit = pipe.length / pipe.velocity
    run = cn.simulate(pipe.turned(cn.Ramp(1, duration=3 * transit)), 10 * transit, rtol=1e-5)
    assert pipe.answers(run)[:, -1] == approx(expected, rel=5e-3)
    assert run.energy.error < 1e-4
