"""CoolProp's states, with one reference of enthalpy and with our own errors."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from cryonet.errors import CryonetError, PropertyError

COOLPROP_ERRORS = (ValueError, RuntimeError, IndexError, ArithmeticError)
#: The relative distance within which a state counts as lying on a boundary.
ROUND_OFF = 1e-9
#: The fields of a `State`, by CoolProp's names.
FIELDS = {"hmass": "h", "rhomass": "rho", "cpmass": "cp", "conductivity": "k", "viscosity": "mu"}
_HELIUM_GAP_DENSITIES = (55.0, 84.0)  # kg/m3
_HELIUM_GAP_T_MAX = 6.2  # K
_per_thread = threading.local()
_first_enthalpies: dict[str, float] = {}


class State(NamedTuple):
    """One phase, in SI units."""

    T: float
    rho: float
    h: float
    cp: float
    k: float
    mu: float


@cache
def coolprop() -> Any:
    """The CoolProp module, which takes seconds to import."""
    import CoolProp.CoolProp

    return CoolProp.CoolProp


@contextmanager
def property_errors(subject: str) -> Iterator[None]:
    """Turn whatever CoolProp raises into a PropertyError about `subject`."""
    try:
        yield
    except CryonetError:
        raise
    except COOLPROP_ERRORS as error:
        raise PropertyError(f"CoolProp cannot give {subject}: {error}") from error


def conductivity_of(state: Any) -> float:
    """A CoolProp state's thermal conductivity, W/(m K), mended close to helium's critical point.

    There CoolProp's critical enhancement has poles with NaN between them, up to 1.5 times the critical
    pressure. [ours] The gap is bridged along the isotherm, which leaves out the enhancement's peak.
    """
    rho, T, (thin, dense) = state.rhomass(), state.T(), _HELIUM_GAP_DENSITIES
    if not (thin < rho < dense and T < _HELIUM_GAP_T_MAX and state.name() == "Helium"):
        return state.conductivity()
    cp, probe, ends = coolprop(), shared_state("Helium", "probe"), []
    probe.specify_phase(cp.iphase_gas)
    for end in (thin, dense):
        probe.update(cp.DmassT_INPUTS, end, T)
        ends.append(probe.conductivity())
    return ends[0] + (ends[1] - ends[0]) * (rho - thin) / (dense - thin)


def _new_state(name: str) -> tuple[Any, float]:
    """A CoolProp state of the fluid, and what must be added to its enthalpies.

    A state keeps the reference of enthalpy that CoolProp had when it was made, and a program may change
    that at any time. So all states of a fluid are brought to the reference of the first.
    """
    cp = coolprop()
    state = cp.AbstractState("HEOS", name)
    state.update(cp.DmassT_INPUTS, state.rhomass_critical(), 2 * state.T_critical())
    return state, _first_enthalpies.setdefault(name, state.hmass()) - state.hmass()


def read_output(state: Any, output: str) -> float:
    if output == "hmass":
        return state.hmass() + _per_thread.offsets[id(state)]
    return conductivity_of(state) if output == "conductivity" else getattr(state, output)()


def read_state(state: Any) -> State:
    h = read_output(state, "hmass")
    return State(state.T(), state.rhomass(), h, state.cpmass(), conductivity_of(state), state.viscosity())


def one_phase_state(name: str) -> Any:
    """A shared state, in which a (rho, T) update is one evaluation of the equation of state."""
    state = shared_state(name, "one phase")
    state.specify_phase(coolprop().iphase_gas)
    return state


def move_to(name: str, p: float, T: float, rho: float) -> Any:
    """That state at (p, T) to round-off, metastable or not, by Newton's method from the density `rho`."""
    state, cp = one_phase_state(name), coolprop()
    for _ in range(50):
        state.update(cp.DmassT_INPUTS, rho, T)
        step = (p - state.p()) / state.first_partial_deriv(cp.iP, cp.iDmass, cp.iT)
        rho += min(step, 0.1 * rho)
        if abs(step) < 1e-9 * rho:
            state.update(cp.DmassT_INPUTS, rho, T)
            return state
    raise ValueError(f"no state was found at {T:.6g} K")


def shared_state(name: str, use: str = "look-up") -> Any:
    """This thread's CoolProp state of the fluid: a state is mutable, so threads cannot share one.

    Do not store it. It is freed with its thread, whereas a cached object may outlive CoolProp's module,
    whose bindings then report the state as a leak.
    """
    states = vars(_per_thread)
    if (key := f"{name} {use}") not in states:
        states[key], offset = _new_state(name)
        states.setdefault("offsets", {})[id(states[key])] = offset
    return states[key]
