"""The field and the inductance of circular turns on one axis, in free space.

The formulas are Maxwell's, written with Carlson's elliptic integrals, which do not cancel near the axis or
far from a turn. A turn's section is `thickness` along the radius by `width` along the axis, and carries its
current evenly. So there are no screening currents, and no iron.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import mu_0
from scipy.special import elliprd, elliprf, elliprj, xlogy

from cryonet.correlations.checks import checked
from cryonet.errors import ParameterError
from cryonet.fluids.arrays import Array, Values, as_array, float_or_array

__all__ = [
    "inductance_matrix",
    "loop_field",
    "loop_mutual_inductance",
    "solenoid_central_field",
    "turn_inductance",
    "winding_field",
]

# In sections: farther apart, the series for the geometric mean distance is good to 2e-6.
SERIES_DISTANCE = 10.0
GAUSS_POINTS = 6


def loop_field(radius: Values, current: Values, r: Values, z: Values) -> tuple[Values, Values]:
    """Br and Bz, in T, of a filament at the radius `r`, and at the height `z` above its plane.

    Args:
        radius: That of the loop, in m.
        current: In A. A positive one gives a positive Bz at the centre.
        r, z: The place, in m. It must not lie on the filament: `winding_field` gives the field there.

    >>> [round(B * 1e6, 6) for B in loop_field(0.1, 1.0, r=0.05, z=0.03)]
    [1.638712, 6.035865]
    """
    a, r, z = _size("radius", radius), _size("r", r, zero_allowed=True), _finite("z", z, "m")
    far, near = np.hypot(a + r, z), np.hypot(a - r, z)
    if not near.all():
        raise ParameterError("A filament's field is infinite on itself. winding_field takes its section.")
    complement = (near / far) ** 2
    of_cosine, of_sine = elliprd(0, complement, 1), elliprd(0, 1, complement)
    factor = mu_0 * _finite("current", current, "A") * a / (3 * np.pi * far**3)
    Br, Bz = factor * z * (of_sine - of_cosine), factor * ((a + r) * of_cosine + (a - r) * of_sine)
    return float_or_array(Br), float_or_array(Bz)


def loop_mutual_inductance(radius_a: Values, radius_b: Values, distance: Values) -> Values:
    """M = mu0 sqrt(a b) [(2/k - k) K - 2 E/k] of two filaments, in H, with k^2 = 4 a b/((a + b)^2 + z^2).

    Args:
        radius_a, radius_b: In m.
        distance: That between their planes, z, in m.

    >>> round(loop_mutual_inductance(0.1, 0.15, 0.05) * 1e9, 3)
    118.465
    """
    a, b = _size("radius_a", radius_a), _size("radius_b", radius_b)
    near = np.hypot(a - b, _finite("distance", distance, "m"))
    if not near.all():
        raise ParameterError("The two filaments are one. turn_inductance gives a turn's own inductance.")
    return float_or_array(_mutual(a, b, near))


def turn_inductance(radius: Values, width: Values, thickness: Values) -> Values:
    """L = mu0 a [ln(8 a/g) - 2] of one turn, in H, with g = 0.2235 (width + thickness).

    Args:
        radius: That of the section's middle, a, in m. It should be several times the section.
        width, thickness: The section, in m.

    >>> round(turn_inductance(0.1, 1e-3, 1e-3) * 1e9)
    690
    """
    a, g = _size("radius", radius), 0.2235 * (_size("width", width) + _size("thickness", thickness))
    if (g > a / 2).any():
        raise ParameterError("turn_inductance is for a turn whose section is small beside its radius.")
    return float_or_array(mu_0 * a * (np.log(8 * a / g) - 2))


def inductance_matrix(radii: ArrayLike, positions: ArrayLike, width: float, thickness: float) -> Array:
    """The self and mutual inductances of turns with one section, in H. Their sum is that of all in series.

    Each pair counts as two filaments at the geometric mean distance of their sections, after Maxwell. So the
    matrix is positive definite even for tapes that are far closer together than they are wide. The error is
    about (width/radius)^2/20.

    Args:
        radii, positions: The middle of each turn's section, and its place along the axis, in m. Either may
            be one number for all.
        width, thickness: The section along the axis and along the radius, in m.

    >>> radii = 0.03 + 1e-4 * (np.arange(30) + 0.5)
    >>> round(float(inductance_matrix(radii, 0.0, width=4e-3, thickness=1e-4).sum()) * 1e6, 1)
    109.9
    """
    a, z, width, thickness = _turns(radii, positions, width, thickness)
    across, along = np.abs(a[:, None] - a), np.abs(z[:, None] - z)
    overlaps = np.triu((across < 0.999 * thickness) & (along < 0.999 * width), 1)
    if overlaps.any():
        first, second = np.argwhere(overlaps)[0]
        raise ParameterError(
            f"The turns {first} and {second} overlap. The width lies along the axis, and the thickness along "
            "the radius."
        )
    return _mutual(a[:, None], a, _geometric_mean_distance(across, along, thickness, width))


def winding_field(
    radii: ArrayLike,
    positions: ArrayLike,
    width: float,
    thickness: float,
    *,
    current: ArrayLike,
    r: Values,
    z: Values,
) -> tuple[Values, Values]:
    """Br and Bz, in T, of turns with one section, at any place: also within the winding.

    Each turn is integrated over its width in closed form, and over its thickness by Gauss's rule.

    Args:
        radii, positions, width, thickness: As for `inductance_matrix`.
        current: In A: one for all turns, or one for each.
        r, z: The places, in m.

    >>> radii = 0.03 + 1e-4 * (np.arange(30) + 0.5)
    >>> round(winding_field(radii, 0.0, 4e-3, 1e-4, current=1000.0, r=0.0, z=0.0)[1], 4)
    0.5976
    """
    a, middle, width, thickness = _turns(radii, positions, width, thickness)
    currents = _finite("current", current, "A")
    if currents.shape not in ((), a.shape):
        raise ParameterError(f"current must be one number, or one for each of the {a.size} turns.")
    r, z = np.broadcast_arrays(_size("r", r, zero_allowed=True), _finite("z", z, "m"))
    nodes, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    field = np.zeros((2, *r.shape))
    for place in np.ndindex(r.shape):
        # Bz jumps across each sheet of current, so a turn in which the place lies is divided there.
        cut = np.where(np.abs(r[place] - a) < 0.499 * thickness, r[place], a)
        for face in (a - thickness / 2, a + thickness / 2):
            sheets = (face + cut) / 2 + (face - cut) / 2 * nodes[:, None]
            shares = np.abs(face - cut) / (2 * thickness) * weights[:, None] * currents
            per_ampere = _sheet_field(sheets, width, r[place], z[place] - middle)
            field[:, *place] += (shares * per_ampere).sum(axis=(1, 2))
    return float_or_array(field[0]), float_or_array(field[1])


def solenoid_central_field(
    inner_radius: Values, outer_radius: Values, length: Values, current_density: Values
) -> Values:
    """B = mu0 J b ln[(a2 + sqrt(a2^2 + b^2))/(a1 + sqrt(a1^2 + b^2))], in T, where the length is 2 b.

    Args:
        inner_radius, outer_radius, length: Those of the winding, in m.
        current_density: The mean over the winding's section, J, in A/m^2.

    >>> round(solenoid_central_field(0.05, 0.1, 0.2, 1e8), 3)
    5.029
    """
    inner, outer = _size("inner_radius", inner_radius, zero_allowed=True), _size("outer_radius", outer_radius)
    if (outer <= inner).any():
        raise ParameterError("outer_radius must be more than inner_radius.")
    b, J = _size("length", length) / 2, _finite("current_density", current_density, "A/m^2")
    return float_or_array(mu_0 * J * b * (np.arcsinh(outer / b) - np.arcsinh(inner / b)))


def _mutual(a: Values, b: Values, near: Values) -> Array:
    """Of two filaments whose least distance is `near`, after Landen's transformation."""
    far = np.sqrt(near**2 + 4 * a * b)
    return (
        16 / 3 * mu_0 * (a * b) ** 2 / (near + far) ** 3 * elliprd(0, 4 * near * far / (near + far) ** 2, 1)
    )


def _sheet_field(a: Array, width: float, r: float, z: Array) -> Array:
    """Br and Bz of cylindrical sheets that carry 1 A each, from the terms of their two edges."""
    field = np.zeros((2, *a.shape))
    for sign, height in ((1, z + width / 2), (-1, z - width / 2)):
        far, near = np.hypot(a + r, height), np.hypot(a - r, height)
        complement, ratio = (near / far) ** 2, (a - r) / (a + r)
        first_kind = elliprf(0, complement, 1)
        third_kind = first_kind + (1 - ratio**2) / 3 * elliprj(0, complement, 1, ratio**2)
        field[0] -= sign * (_mutual(a, r, near) / r if r else 0.0)
        field[1] += sign * mu_0 * height / far * (first_kind + ratio * third_kind)
    return field / (2 * np.pi * width)


def _geometric_mean_distance(x: Array, y: Array, side_x: float, side_y: float) -> Array:
    """Between two equal rectangles whose middles lie `x` and `y` apart."""
    distance = np.hypot(x, y)
    is_near, logarithm = distance < SERIES_DISTANCE * max(side_x, side_y), np.empty_like(distance)
    d, far_x, far_y = distance[~is_near], x[~is_near], y[~is_near]
    logarithm[~is_near] = np.log(d) + (side_y**2 - side_x**2) * (far_x**2 - far_y**2) / (12 * d**4)
    second_difference = ((-1, 1.0), (0, -2.0), (1, 1.0))
    terms = (
        one * other * _fourfold_integral(x[is_near] + i * side_x, y[is_near] + j * side_y)
        for i, one in second_difference
        for j, other in second_difference
    )
    logarithm[is_near] = sum(terms) / (side_x * side_y) ** 2
    return np.exp(logarithm)


def _fourfold_integral(x: Array, y: Array) -> Array:
    """ln sqrt(x^2 + y^2), integrated twice by x and twice by y."""
    x, y = np.abs(x), np.abs(y)
    angles = x**3 * y * np.arctan2(y, x) + x * y**3 * np.arctan2(x, y)
    return (xlogy(6 * x**2 * y**2 - x**4 - y**4, x**2 + y**2) - 25 * x**2 * y**2) / 48 + angles / 6


def _turns(
    radii: ArrayLike, positions: ArrayLike, width: float, thickness: float
) -> tuple[Array, Array, float, float]:
    a, z = np.atleast_1d(_size("radii", radii), _finite("positions", positions, "m"))
    sides = _size("width", width), _size("thickness", thickness)
    if a.ndim > 1 or z.ndim > 1 or len({a.size, z.size} - {1}) > 1 or not (a.size and z.size):
        raise ParameterError("radii and positions must each be one number, or one for each turn.")
    if sides[0].ndim or sides[1].ndim:
        raise ParameterError("width and thickness must each be one number: all turns have one section.")
    if a.min() < sides[1] / 2:
        raise ParameterError(f"A turn of radius {a.min():g} m cannot be {sides[1]:g} m thick.")
    a, z = np.broadcast_arrays(a, z)
    return a, z, float(sides[0]), float(sides[1])


def _finite(name: str, value: Values, unit: str) -> Array:
    array = as_array(value, name, unit)
    if not np.isfinite(array).all():
        raise ParameterError(f"{name} must be finite.")
    return array


def _size(name: str, value: Values, *, zero_allowed: bool = False) -> Array:
    return checked(name, as_array(value, name, "m"), zero_allowed=zero_allowed)
