import numpy as np
from pytest import approx

from cryonet.language.curve import Curve2D

X, Y = np.linspace(0, 2, 41) ** 1.5, np.linspace(1, 3, 30)
POINTS = np.random.default_rng(0).uniform([-1, 0], [4, 4], (200, 2)).T


def test_a_bilinear_surface_is_exact_within_its_grid_and_beyond():
    x, y = POINTS
    results = Curve2D(X, Y, 1 + np.outer(X - 1, 2 * Y + 1))(x, y)
    assert np.array(results) == approx(np.array([1 + (x - 1) * (2 * y + 1), 2 * y + 1, 2 * (x - 1)]))


def test_a_smooth_surface_is_followed_and_its_slopes_are_those_of_its_values():
    surface, (x, y) = Curve2D(X, Y, np.exp(-X[:, None] / Y)), POINTS
    value, by_x, by_y = surface(x, y)
    inside = (x > 0) & (x < X[-1]) & (y > 1) & (y < 3)
    assert value[inside] == approx(np.exp(-x / y)[inside], rel=1e-4)
    assert by_x == approx((surface(x + 1e-6, y)[0] - surface(x - 1e-6, y)[0]) / 2e-6, abs=1e-6)
    assert by_y == approx((surface(x, y + 1e-6)[0] - surface(x, y - 1e-6)[0]) / 2e-6, abs=1e-6)
