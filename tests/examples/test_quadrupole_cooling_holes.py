import math

from cryonet.fluids import HeliumII


def test_holes_serve_best_where_the_losses_are(run_example):
    limits = run_example("quadrupole_cooling_holes")
    holes_alone = 200 * math.pi / 4 * 0.002**2 * (HeliumII().conduction_to_lambda(1.9) / 0.06) ** (1 / 3)
    assert limits["near half"] < limits["far half"] < holes_alone
    assert limits["near half"] < limits["all along"] < holes_alone
