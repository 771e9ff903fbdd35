# Written by scripts/write_stubs.py from the components' declarations. Do not edit.

from typing import Any

from cryonet.language import Component, Terminal
from cryonet.network import Subsystem

class Bar(Component):
    """A solid of even section: a support, a strap, a shield or, with a current, a lead.

        A C(T) dT/dt = d/dx (A k(T) dT/dx) + heat_load + rho(T) I^2/A + the heat per length from its wall

    The heat between two nodes is A/dx times the integral of k between their temperatures. So a steady state
    with no current and an even `heat_load` is exact on any mesh. Otherwise the bar checks its mesh after a
    study, and refines it where needed. It warns outside the range of its material's data.

    Arguments:
        length (m, required): The length from port_a to port_b.
        area (m^2, required): The area of the section.
        material (required): A material, or its name.
        cells (optional): A fixed number of equal cells. By default, the bar chooses its mesh.
        heat_load (W/m, default 0.0, may vary in time and along x): The heat per length that is put into
            it.
        current (A, default 0.0, may vary in time): The current, unless its pins are joined to a
            circuit.
        field (T, default 0.0): The magnetic field, for the material's properties.
        T_start (K, optional): Where a run begins. By default, in the steady state.

    Ports:
        port_a (heat): The end at x = 0.
        port_b (heat): The end at x = length.
        wall (heat, along its length): Its side, for a Contact.
        pin_a (electrical): The electrical end at x = 0.
        pin_b (electrical): The electrical end at x = length.

    Results:
        T_node (K): The unknown behind the result T.
        Q (W): The heat towards port_b: at the ends, and between the nodes.
        resistance (ohm): The electrical resistance, with a current.
        T (K): The temperature at each node.
        inverse_T (1/K): 1/T. Its peak gives the lowest temperature of a run.
        curvature (W/m^3): The magnitude of d/dx (k dT/dx), by which the bar checks its mesh.
        voltage (V): The voltage from x = 0 to the other end.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    pin_a: Terminal
    pin_b: Terminal
    length: Any
    area: Any
    material: Any
    cells: Any
    heat_load: Any
    current: Any
    field: Any
    T_start: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        area: Any,
        material: Any,
        cells: Any = None,
        heat_load: Any = 0.0,
        current: Any = 0.0,
        field: Any = 0.0,
        T_start: Any = None,
    ) -> None: ...

class Bath(Component):
    """An endless body of liquid at `T` and `p`. Without `T`, or with `saturated=True`, its surface boils.

    Helium below the lambda line is He II. What is joined to the bath lies `depth` below its surface, unless
    it has a depth of its own. There the head of liquid, rho g depth, has raised the boiling point.

    Arguments:
        T (K, optional, may vary in time): The liquid's temperature.
        p (Pa, default 101325.0): The pressure at the surface.
        fluid (default 'Helium'): Its name in CoolProp.
        depth (m, default 0.0): How far below the surface the port lies.
        conductivity (default 'shiotsu'): The conductivity function of He II: "shiotsu", "nist",
            "van_sciver" or a function k(T).
        saturated (default False): Whether p is the vapour pressure at T.

    Ports:
        port (heat): The liquid. Its Q is the heat that the bath removes.
    """

    port: Terminal
    T: Any
    p: Any
    fluid: Any
    depth: Any
    conductivity: Any
    saturated: Any
    def __init__(
        self,
        name: str,
        *,
        T: Any = None,
        p: Any = 101325.0,
        fluid: Any = 'Helium',
        depth: Any = 0.0,
        conductivity: Any = 'shiotsu',
        saturated: Any = False,
    ) -> None: ...

class Breaker(Component):
    """A switch without an arc. An inductor's current needs another path when it opens.

    Arguments:
        is_open (required, may vary in time): It is open while this is above 0.5: a signal or a Reading.
        on_resistance (ohm, default 1e-12): Its resistance while it is closed.
        off_conductance (S, default 1e-09): Its leak while it is open.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
    """

    pin_a: Terminal
    pin_b: Terminal
    is_open: Any
    on_resistance: Any
    off_conductance: Any
    def __init__(
        self,
        name: str,
        *,
        is_open: Any,
        on_resistance: Any = 1e-12,
        off_conductance: Any = 1e-09,
    ) -> None: ...

class Capacitor(Component):
    """A store of charge: $i = C \\, dv/dt$.

    Arguments:
        capacitance (F, required): Its capacitance.
        v_start (V, optional): The voltage at the start. By default 0, unless the circuit sets it.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
        energy (J): The energy in its field.
    """

    pin_a: Terminal
    pin_b: Terminal
    capacitance: Any
    v_start: Any
    def __init__(
        self,
        name: str,
        *,
        capacitance: Any,
        v_start: Any = None,
    ) -> None: ...

class Conductor(Component):
    """A superconductor in a stabiliser, with adiabatic ends. Its `port` is its wetted surface.

    The section is round, of `diameter`, or has any `area` and `perimeter`. `copper_ratio` is the stabiliser's
    area over the superconductor's; the stabiliser is copper of `rrr` (default 100) unless another is given.
    `current` may be a signal, while `field` stays as it is. Without a bath, it rests at `T_start`.

    Arguments:
        measured_chf (W/m^2, optional)
        surface (optional)
        film_coefficient (W/(m^2*K), default 250.0)
        cells (optional)
        layers (optional)
        wetted_fraction (default 1.0)
        heat_transfer_coefficient (W/(m^2*K), optional)
        first_layer (m, optional)
        length (m, required)
        current (A, required, may vary in time)
        disturbance (W, default 0.0, may vary in time)
        disturbance_length (m, optional)
        resolved_length (m, optional)
        diameter (m, optional)
        area (m^2, optional)
        perimeter (m, optional)
        copper_ratio (required)
        superconductor (default NbTi(scale=1.0, fit='lhc'))
        rrr (optional)
        stabiliser (optional)
        field (T, required)
        insulation_thickness (m, optional)
        insulation (default Polyimide())
        T_start (K, optional)

    Ports:
        port (heat)

    Results:
        layer (K)
        layer_flux (W/m^2)
        film
        H (J/m^3)
        H_insulation (J/m^3)
        Phi (W/m)
        Q (W)
        T (K)
        T_surface (K): Outside the insulation, all of whose heat capacity lies there [ours].
        T_beside (K): The warmer of the surface and the He II beside it.
        energy (J)
        joule_heat (W): What exceeds the critical current flows in the stabiliser, and its voltage acts
            on all of it.
    """

    port: Terminal
    measured_chf: Any
    surface: Any
    film_coefficient: Any
    cells: Any
    layers: Any
    wetted_fraction: Any
    heat_transfer_coefficient: Any
    first_layer: Any
    length: Any
    current: Any
    disturbance: Any
    disturbance_length: Any
    resolved_length: Any
    diameter: Any
    area: Any
    perimeter: Any
    copper_ratio: Any
    superconductor: Any
    rrr: Any
    stabiliser: Any
    field: Any
    insulation_thickness: Any
    insulation: Any
    T_start: Any
    def __init__(
        self,
        name: str,
        *,
        measured_chf: Any = None,
        surface: Any = None,
        film_coefficient: Any = 250.0,
        cells: Any = None,
        layers: Any = None,
        wetted_fraction: Any = 1.0,
        heat_transfer_coefficient: Any = None,
        first_layer: Any = None,
        length: Any,
        current: Any,
        disturbance: Any = 0.0,
        disturbance_length: Any = None,
        resolved_length: Any = None,
        diameter: Any = None,
        area: Any = None,
        perimeter: Any = None,
        copper_ratio: Any,
        superconductor: Any = ...,
        rrr: Any = None,
        stabiliser: Any = None,
        field: Any,
        insulation_thickness: Any = None,
        insulation: Any = ...,
        T_start: Any = None,
    ) -> None: ...

class Contact(Component):
    """Passes heat between two things along their length, whatever their meshes. It stores no heat.

    Per length, the heat from side a to side b is `conductance` (Ta - Tb). Through a layer of `material`, it
    is (`perimeter`/`thickness`) times the integral of the conductivity from Tb to Ta.

    Each port joins a `wall`. Both may join the same one, and one may join a plain port. The two stretches
    must be equally long, unless both are given: then `conductance` and `perimeter` are per length of side a.

    Arguments:
        conductance (W/(m*K), optional): The conductance per length.
        perimeter (m, optional): The width of the layer.
        thickness (m, optional): The thickness of the layer.
        material (optional): The layer's material, or its name.
        reverse (default False): Whether side b runs against side a.
        span_a (optional): The stretch (start, stop) of side a that it touches, in m. By default, all of
            it.
        span_b (optional): The same for side b.
        segments (optional): The number of segments. It follows from the two meshes.
        taps_a (optional): How many nodes of side a each segment meets. It follows from the meshes.
        taps_b (optional): The same for side b.

    Ports:
        port_a (heat): Side a: a wall, or a plain port.
        port_b (heat): Side b: a wall, or a plain port.

    Results:
        q (W/m): The heat per length from side a to side b.
        Q (W): All the heat from side a to side b.
        T_a (K): The temperature of side a in each segment.
        T_b (K): The temperature of side b in each segment.
        T (K): The temperature of a layer's warmer face.
        inverse_T (1/K): 1/T of a layer's colder face. Its peak gives the lowest temperature of a run.
    """

    port_a: Terminal
    port_b: Terminal
    conductance: Any
    perimeter: Any
    thickness: Any
    material: Any
    reverse: Any
    span_a: Any
    span_b: Any
    segments: Any
    taps_a: Any
    taps_b: Any
    def __init__(
        self,
        name: str,
        *,
        conductance: Any = None,
        perimeter: Any = None,
        thickness: Any = None,
        material: Any = None,
        reverse: Any = False,
        span_a: Any = None,
        span_b: Any = None,
        segments: Any = None,
        taps_a: Any = None,
        taps_b: Any = None,
    ) -> None: ...

class Cryocooler(Component):
    """A cold head that removes the heat Q(T) of its capacity curve. It stores no heat.

    The curve passes through the points, in monotone cubic pieces. Beyond them it goes on as a straight line,
    with a warning. Below the temperature of no capacity, the head gives heat.

    Arguments:
        capacity (required): The curve, as pairs (T in K, W).

    Ports:
        port (heat): The cold head.

    Results:
        T (K): The temperature of the cold head.
        inverse_T (1/K): 1/T. Its peak gives the lowest temperature of a run.
        Q (W): The heat that it removes.
    """

    port: Terminal
    capacity: Any
    def __init__(
        self,
        name: str,
        *,
        capacity: Any,
    ) -> None: ...

class CurrentSource(Component):
    """Drives its current out of `pin_b`, and so along a chain. It is off until a run begins.

    Arguments:
        current (A, required, may vary in time): The current that it drives.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
    """

    pin_a: Terminal
    pin_b: Terminal
    current: Any
    def __init__(
        self,
        name: str,
        *,
        current: Any,
    ) -> None: ...

class Diode(Component):
    """Conducts from `pin_a` to `pin_b` above its forward voltage. Its curve is two straight lines.

    Arguments:
        forward_voltage (V, default 0.0): The voltage at which it begins to conduct.
        on_resistance (ohm, default 1e-06): Its slope while it conducts.
        off_conductance (S, default 1e-06): Its leak while it blocks.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
        position: The place along its curve: in A while it conducts, else in V.
    """

    pin_a: Terminal
    pin_b: Terminal
    forward_voltage: Any
    on_resistance: Any
    off_conductance: Any
    def __init__(
        self,
        name: str,
        *,
        forward_voltage: Any = 0.0,
        on_resistance: Any = 1e-06,
        off_conductance: Any = 1e-06,
    ) -> None: ...

class Duct(Component):
    """A straight duct of He II, which carries heat by the Gorter-Mellink law: -dPhi/dx = q^3 + m q.

    Phi is the integral of the conductivity function k dT, and q the flux through the helium's section. The
    laminar term has m = 12 k eta / ((rho s gap)^2 T), with 32 and the diameter for a round bore. It counts in
    narrow ducts only. Past the lambda point, the helium conducts as an ordinary fluid at rest.

    Arguments:
        width (m, optional): One side of a rectangular section.
        gap (m, optional): The other side of a rectangular section.
        diameter (m, optional): The diameter of a round section.
        area (m^2, optional): The area of a section of any other shape.
        cells (optional): A fixed number of cells, in place of the automatic mesh.
        length (m, required): The distance between the ports.
        heat_load (W/m, optional, may vary in time and along x): Heat that enters the helium along the
            duct.
        depth (m, optional): How far port_a lies below the surface of a saturated bath.
        inclination (degree, default 0.0): The slope from port_a, with a depth: 90 is up.

    Ports:
        port_a (heat): The end at x = 0.
        port_b (heat): The other end.
        wall (heat, along its length): The helium along the duct, for whatever lies in it.

    Results:
        helium (K): The helium at each node.
        Q (W): The heat into port_a, through each cell, and out of port_b.
        T (K): The helium's temperature at each node.
        mesh_error_a (W^3/m^6): By how much the gradient of Phi in each cell differs from that on its
            side toward port_a.
        mesh_error_b (W^3/m^6): The same, toward port_b.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    cells: Any
    length: Any
    heat_load: Any
    depth: Any
    inclination: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any = None,
        gap: Any = None,
        diameter: Any = None,
        area: Any = None,
        cells: Any = None,
        length: Any,
        heat_load: Any = None,
        depth: Any = None,
        inclination: Any = 0.0,
    ) -> None: ...

class DumpCircuit(Subsystem):
    """A magnet's supply, inductance, quench detector and dump resistor. Its conductor goes between the pins.

    The current is held until the voltage between the pins has passed `threshold`, and for `delay` after that.
    Then the supply goes off and a breaker puts the resistor in series: $L \\, dI/dt = -(R + R_{quench}) I$.

    Its results are `current`, `voltage` (across the resistor), `detection_time` (negative until then),
    `magnet_energy`, and the `dumped_energy` and `supplied_energy` so far.

    Arguments:
        overrides (default ()): Values for its parts' parameters, by path.
        current (A, required): The magnet's current before the quench.
        inductance (H, required): The whole magnet's inductance.
        resistance (ohm, required): The dump resistor.
        threshold (V, required): The resistive voltage that counts as a quench.
        delay (s, default 0.0): The time from detection to the breaker's opening.

    Ports:
        pin_a (electrical): Where the current leaves for the conductor.
        pin_b (electrical): Where it returns.
    """

    pin_a: Terminal
    pin_b: Terminal
    overrides: Any
    current: Any
    inductance: Any
    resistance: Any
    threshold: Any
    delay: Any
    def __init__(
        self,
        name: str,
        *,
        overrides: Any = ...,
        current: Any,
        inductance: Any,
        resistance: Any,
        threshold: Any,
        delay: Any = 0.0,
    ) -> None: ...

class ExchangerTube(Component):
    """A tube in which saturated He II at `T` evaporates. Its `wall` joins that of a duct of He II.

    Heat passes Kapitza's q = a (T_warm^n - T_cold^n) on the outer face, the metal, and the same law on the
    inner face. All three count the `wetted_fraction` of the perimeter only, which is on the safe side. The
    liquid is supplied as fast as it evaporates, and the vapour's pressure drop is left out.

    Arguments:
        cells (optional): The number of cells along it. Normally left out.
        length (m, required): That of the tube, and of the duct that it lies in.
        diameter (m, required): The inner diameter.
        thickness (m, required): That of the tube's wall.
        T (K, required, may vary in time): The temperature of the saturated He II in it.
        wetted_fraction (required, may vary along x): The share of the inner perimeter that lies under
            liquid. It may be a Profile.
        material (default Copper(rrr=100.0)): That of the tube.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        latent_heat (J/kg, default 23200.0): The default is from memory, for 1.6 to 2.1 K.

    Ports:
        wall (heat, along its length): The He II outside the tube.

    Results:
        T_outer (K): The temperature of the wetted part's outer face.
        T_inner (K): The temperature of its inner face.
        heat (W): All the heat that the liquid takes.
        evaporated_flow (kg/s): The liquid that must be supplied, and the vapour that must be pumped
            away.
    """

    wall: Terminal
    cells: Any
    length: Any
    diameter: Any
    thickness: Any
    T: Any
    wetted_fraction: Any
    material: Any
    surface: Any
    latent_heat: Any
    def __init__(
        self,
        name: str,
        *,
        cells: Any = None,
        length: Any,
        diameter: Any,
        thickness: Any,
        T: Any,
        wetted_fraction: Any,
        material: Any = ...,
        surface: Any = 'copper',
        latent_heat: Any = 23200.0,
    ) -> None: ...

class FixedTemperature(Component):
    """A sink at the temperature `T`, which may be a signal.

    Arguments:
        T (K, required, may vary in time): The temperature.

    Ports:
        port (heat): The node that it holds.
    """

    port: Terminal
    T: Any
    def __init__(
        self,
        name: str,
        *,
        T: Any,
    ) -> None: ...

class Ground(Component):
    """Holds its node at 0 V. A circuit without one takes one of its nodes as 0 V.

    Ports:
        pin (electrical): The grounded node.
    """

    pin: Terminal
    def __init__(
        self,
        name: str,
    ) -> None: ...

class HeatSource(Component):
    """Puts `power` into its node.

    Arguments:
        power (W, required, may vary in time): The heat, which may be a signal or a Reading.

    Ports:
        port (heat): The node that it heats.
    """

    port: Terminal
    power: Any
    def __init__(
        self,
        name: str,
        *,
        power: Any,
    ) -> None: ...

class HeatedDuct(Component):
    """A duct of `width` and `gap`, one of whose wide walls has an even `heat_flux`.

    Between the wall and the stream of heat along the duct lies the equivalent length `length / 0.78`.

    Arguments:
        surface (default 'copper')
        film_coefficient (W/(m^2*K), default 250.0)
        cells (optional)
        layers (optional)
        length (m, required)
        width (m, required)
        gap (m, required)
        heat_flux (W/m^2, default 0.0, may vary in time)

    Ports:
        port_a (heat)
        port_b (heat)

    Results:
        layer (K)
        layer_flux (W/m^2)
        helium (K)
        Q (W)
        T (K)
        T_wall (K)
    """

    port_a: Terminal
    port_b: Terminal
    surface: Any
    film_coefficient: Any
    cells: Any
    layers: Any
    length: Any
    width: Any
    gap: Any
    heat_flux: Any
    def __init__(
        self,
        name: str,
        *,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        cells: Any = None,
        layers: Any = None,
        length: Any,
        width: Any,
        gap: Any,
        heat_flux: Any = 0.0,
    ) -> None: ...

class HeatedSurface(Component):
    """A plate, insulated on its back, in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law. In a `Bath` or a `Volume`
    of He II, the heat then spreads as in Shiotsu's plate correlation, which was tested on plates of 0.7 to
    10.3 mm by 20 to 40 mm. Anywhere else in He II, the plate is the end wall of the ducts at its port.

    Arguments:
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per wetted area.
        heat_capacity (J/(m^2*K), optional): Per wetted area. Without it, the wall stores no heat.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cells (optional): The number of cells of He II beside the wall. Normally left out.
        length (m, required): One side of the plate.
        width (m, required): The other side.
        angle (degree, default 0.0): 0 faces up, 90 is vertical and 180 faces down. It matters in a
            boiling pool only.

    Ports:
        port (heat): The coolant.

    Results:
        wall (K): The wall's temperature, where it is an unknown.
        helium (K): The He II beside the wall.
        Q (W): The heat flow through that He II.
        T_wall (K): The wall's temperature.
        T_coolant (K): The coolant's temperature at the wall.
        surface_flux (W/m^2): The heat flux that leaves the wall.
    """

    port: Terminal
    heat_flux: Any
    heat_capacity: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    transient_cooling: Any
    depth: Any
    cells: Any
    length: Any
    width: Any
    angle: Any
    def __init__(
        self,
        name: str,
        *,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        transient_cooling: Any = False,
        depth: Any = None,
        cells: Any = None,
        length: Any,
        width: Any,
        angle: Any = 0.0,
    ) -> None: ...

class HeatedWire(Component):
    """A level round wire in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law, and the heat then spreads
    as in Shiotsu's wire correlation, which was tested on diameters of 0.08 to 0.7 mm.

    Arguments:
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per wetted area.
        heat_capacity (J/(m^2*K), optional): Per wetted area. Without it, the wall stores no heat.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cells (optional): The number of cells of He II beside the wall. Normally left out.
        diameter (m, required): That of the wire.
        length (m, required): The heated length.

    Ports:
        port (heat): The coolant.

    Results:
        wall (K): The wall's temperature, where it is an unknown.
        helium (K): The He II beside the wall.
        Q (W): The heat flow through that He II.
        T_wall (K): The wall's temperature.
        T_coolant (K): The coolant's temperature at the wall.
        surface_flux (W/m^2): The heat flux that leaves the wall.
    """

    port: Terminal
    heat_flux: Any
    heat_capacity: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    transient_cooling: Any
    depth: Any
    cells: Any
    diameter: Any
    length: Any
    def __init__(
        self,
        name: str,
        *,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        transient_cooling: Any = False,
        depth: Any = None,
        cells: Any = None,
        diameter: Any,
        length: Any,
    ) -> None: ...

class Inductor(Component):
    """A coil without resistance: $v = L \\, di/dt$.

    Arguments:
        inductance (H, required): Its inductance.
        i_start (A, optional): The current at the start. By default 0, unless the circuit sets it.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
        energy (J): The energy in its field.
    """

    pin_a: Terminal
    pin_b: Terminal
    inductance: Any
    i_start: Any
    def __init__(
        self,
        name: str,
        *,
        inductance: Any,
        i_start: Any = None,
    ) -> None: ...

class Inlet(Component):
    """A source of liquid with a given `velocity`, `mass_flow` or `p`, and a given `subcooling` or `T`.

    Each may be a signal. The velocity is that in the channels joined here, and the subcooling is below the
    boiling point at the inlet's own pressure; without either it or `T`, the liquid is saturated. A vapour
    is refused unless `gas` is true.

    Arguments:
        fluid (default 'ParaHydrogen')
        velocity (m/s, optional, may vary in time)
        mass_flow (kg/s, optional, may vary in time)
        p (Pa, optional, may vary in time)
        subcooling (K, optional, may vary in time)
        T (K, optional, may vary in time)
        gas (default False)

    Ports:
        port (flow)

    Results:
        T_fluid (K)
    """

    port: Terminal
    fluid: Any
    velocity: Any
    mass_flow: Any
    p: Any
    subcooling: Any
    T: Any
    gas: Any
    def __init__(
        self,
        name: str,
        *,
        fluid: Any = 'ParaHydrogen',
        velocity: Any = None,
        mass_flow: Any = None,
        p: Any = None,
        subcooling: Any = None,
        T: Any = None,
        gas: Any = False,
    ) -> None: ...

class Integrator(Component):
    """The integral of its input since the start, such as the energy of a power. It is 0 in a steady state.

    Arguments:
        input (required, may vary in time): What it integrates: a Reading or a signal.

    Results:
        output: The integral.
    """

    input: Any
    def __init__(
        self,
        name: str,
        *,
        input: Any,
    ) -> None: ...

class LambdaPlate(Component):
    """A plate with He I above and He II below. It stores no heat.

    Heat passes through the solid, (area / thickness) times the integral of k dT, and through the He II in its
    leaks, leak_area ((Phi_lambda - Phi_b) / thickness)^(1/3). The top of a leak is taken to be at the lambda
    point, and the faces at the temperatures of the liquids, so the heat is an upper bound.

    Arguments:
        area (m^2, required): The area of the plate.
        thickness (m, required): Its thickness, and the length of its leaks.
        material (default 'G10'): What it is made of.
        leak_area (m^2, default 0.0): The section of all gaps at seals and holes.

    Ports:
        port_a (heat): The upper face, in He I.
        port_b (heat): The lower face, in He II.

    Results:
        Q_solid (W): The heat through the solid.
        Q_leak (W): The heat through the leaks.
    """

    port_a: Terminal
    port_b: Terminal
    area: Any
    thickness: Any
    material: Any
    leak_area: Any
    def __init__(
        self,
        name: str,
        *,
        area: Any,
        thickness: Any,
        material: Any = 'G10',
        leak_area: Any = 0.0,
    ) -> None: ...

class Mouth(Component):
    """The spreading of heat where a duct opens into a bath, taken as that from a plate of the duct's section.

    Its equivalent length is w d / (0.78 (w + d)), from Shiotsu et al., "Critical Heat Flux on a Flat Plate in
    Subcooled He II at Atmospheric Pressure", within 10 %. Any other section counts as a square.

    Arguments:
        width (m, optional): One side of a rectangular section.
        gap (m, optional): The other side of a rectangular section.
        diameter (m, optional): The diameter of a round section.
        area (m^2, optional): The area of a section of any other shape.
        cells (optional): A fixed number of cells, in place of the automatic mesh.

    Ports:
        port_a (heat): The end at x = 0.
        port_b (heat): The other end.

    Results:
        helium (K): The helium at each node.
        Q (W): The heat into port_a, through each cell, and out of port_b.
        T (K): The helium's temperature at each node.
        mesh_error_a (W^3/m^6): By how much the gradient of Phi in each cell differs from that on its
            side toward port_a.
        mesh_error_b (W^3/m^6): The same, toward port_b.
    """

    port_a: Terminal
    port_b: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    cells: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any = None,
        gap: Any = None,
        diameter: Any = None,
        area: Any = None,
        cells: Any = None,
    ) -> None: ...

class Orifice(Component):
    """A short duct whose length is increased by the spreading around it: (w / 0.78) tanh(5 (1/r - 1)).

    r is its section over that of the ducts on its wider side, which it reads from the network. w is its
    diameter, or that side of a slit which narrows the ducts. The form is Tatsumoto's, restored from Konishi
    et al., "Effect of Orifice Location on Heat Transfer in a Duct Filled With Pressurized He II". It was
    tested on slits with r of 0.09 and 0.5, within 15 %. For a round hole it equals a `Mouth` on either side.

    Arguments:
        width (m, optional): One side of a rectangular section.
        gap (m, optional): The other side of a rectangular section.
        diameter (m, optional): The diameter of a round section.
        area (m^2, optional): The area of a section of any other shape.
        cells (optional): A fixed number of cells, in place of the automatic mesh.
        length (m, required): The distance between the ports.
        heat_load (W/m, optional, may vary in time and along x): Heat that enters the helium along the
            duct.
        depth (m, optional): How far port_a lies below the surface of a saturated bath.
        inclination (degree, default 0.0): The slope from port_a, with a depth: 90 is up.
        refinement (optional): A 2-D solution that takes the correlation's place. refine() sets it.

    Ports:
        port_a (heat): The end at x = 0.
        port_b (heat): The other end.
        wall (heat, along its length): The helium along the duct, for whatever lies in it.

    Results:
        helium (K): The helium at each node.
        Q (W): The heat into port_a, through each cell, and out of port_b.
        T (K): The helium's temperature at each node.
        mesh_error_a (W^3/m^6): By how much the gradient of Phi in each cell differs from that on its
            side toward port_a.
        mesh_error_b (W^3/m^6): The same, toward port_b.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    cells: Any
    length: Any
    heat_load: Any
    depth: Any
    inclination: Any
    refinement: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any = None,
        gap: Any = None,
        diameter: Any = None,
        area: Any = None,
        cells: Any = None,
        length: Any,
        heat_load: Any = None,
        depth: Any = None,
        inclination: Any = 0.0,
        refinement: Any = None,
    ) -> None: ...

class Outlet(Component):
    """A reservoir at the pressure `p`, which may be a signal. What flows back from it is as the inlet's.

    Arguments:
        p (Pa, required, may vary in time)

    Ports:
        port (flow)

    Results:
        T_fluid (K)
    """

    port: Terminal
    p: Any
    def __init__(
        self,
        name: str,
        *,
        p: Any,
    ) -> None: ...

class PID(Component):
    """The controller $u = k_p e + k_i \\int e \\, dt - k_d \\, dy/dt$, where $e$ = setpoint - input $y$.

    The output stays within its limits. Meanwhile the integral follows the limit with the time constant
    $k_p / k_i$, so it does not wind up. The derivative is filtered over $k_d / (10 k_p)$.

    Arguments:
        input (required, may vary in time): What it measures: a Reading, in SI units.
        setpoint (required, may vary in time): The value that the input should have.
        kp (required): The proportional gain. All gains are negative for a cooler.
        ki (default 0.0): The integral gain, per second.
        kd (default 0.0): The derivative gain, times a second.
        output_min (optional): The lowest output.
        output_max (optional): The highest output.
        integral_start (default 0.0): The integral term at the start.

    Results:
        output: The output.
        integral: The integral term.
        filtered: The input after the derivative's filter.
        has_started: Whether the filter has been set to the first input.
    """

    input: Any
    setpoint: Any
    kp: Any
    ki: Any
    kd: Any
    output_min: Any
    output_max: Any
    integral_start: Any
    def __init__(
        self,
        name: str,
        *,
        input: Any,
        setpoint: Any,
        kp: Any,
        ki: Any = 0.0,
        kd: Any = 0.0,
        output_min: Any = None,
        output_max: Any = None,
        integral_start: Any = 0.0,
    ) -> None: ...

class Pipe(Component):
    """An unheated round pipe. From `port_a` it rises by `inclination`: 0 is level, 90 up and -90 down.

    Arguments:
        length (m, required)
        diameter (m, required)
        roughness (m, default 0.0)
        cells (optional)
        inclination (degree, default 0.0)

    Ports:
        port_a (flow)
        port_b (flow)

    Results:
        h (J/kg)
        p (Pa)
        m_flow (kg/s)
        H_flow (W)
        density (kg/m^3)
        resisting (Pa/m)
        momentum_flux (Pa)
        T (K)
    """

    port_a: Terminal
    port_b: Terminal
    length: Any
    diameter: Any
    roughness: Any
    cells: Any
    inclination: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        diameter: Any,
        roughness: Any = 0.0,
        cells: Any = None,
        inclination: Any = 0.0,
    ) -> None: ...

class PowerSupply(Component):
    """A magnet's supply. While it is on it regulates the current out of `pin_b`, also before a run.

    When it is off it has no voltage, and lets the magnet's current pass.

    Arguments:
        setpoint (A, required, may vary in time): The current that it regulates to.
        is_on (default 1.0, may vary in time): 1 or 0: a number, a signal or a Reading.
        response_time (s, default 0.001): How long the current lags the setpoint.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
    """

    pin_a: Terminal
    pin_b: Terminal
    setpoint: Any
    is_on: Any
    response_time: Any
    def __init__(
        self,
        name: str,
        *,
        setpoint: Any,
        is_on: Any = 1.0,
        response_time: Any = 0.001,
    ) -> None: ...

class Radiation(Component):
    """Thermal radiation between two grey surfaces: Q = sigma emissivity area (Ta^4 - Tb^4).

    For an inner surface a inside b, 1/emissivity = 1/e_a + (A_a/A_b)(1/e_b - 1), and `area` is A_a.

    Arguments:
        area (m^2, required): The area that the emissivity refers to.
        emissivity (required): The effective emissivity of the pair.

    Ports:
        port_a (heat): One surface.
        port_b (heat): The other surface.
    """

    port_a: Terminal
    port_b: Terminal
    area: Any
    emissivity: Any
    def __init__(
        self,
        name: str,
        *,
        area: Any,
        emissivity: Any,
    ) -> None: ...

class Resistor(Component):
    """Ohm's law, $v = R i$. Its heat goes to `heat_port` if that is joined, or else leaves the network.

    Arguments:
        resistance (ohm, required, may vary in time): Its resistance.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.
        heat_port (heat): Takes its heat.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
    """

    pin_a: Terminal
    pin_b: Terminal
    heat_port: Terminal
    resistance: Any
    def __init__(
        self,
        name: str,
        *,
        resistance: Any,
    ) -> None: ...

class Restriction(Component):
    """A local loss of `loss_coefficient` velocity heads, reckoned in a bore of `diameter`.

    The default is that of a sharp-edged hole, whose discharge coefficient is 0.61.

    Arguments:
        diameter (m, required)
        loss_coefficient (default 2.7)

    Ports:
        port_a (flow)
        port_b (flow)
    """

    port_a: Terminal
    port_b: Terminal
    diameter: Any
    loss_coefficient: Any
    def __init__(
        self,
        name: str,
        *,
        diameter: Any,
        loss_coefficient: Any = 2.7,
    ) -> None: ...

class ThermalConductor(Component):
    """A constant conductance: Q = conductance (Ta - Tb).

    Arguments:
        conductance (W/K, required): The heat per kelvin of difference.

    Ports:
        port_a (heat): One end.
        port_b (heat): The other end.
    """

    port_a: Terminal
    port_b: Terminal
    conductance: Any
    def __init__(
        self,
        name: str,
        *,
        conductance: Any,
    ) -> None: ...

class ThermalMass(Component):
    """A body at one temperature: C dT/dt = Q.

    C is a constant `capacity`, or `mass` times the specific heat of `material` at T, in zero field.

    Arguments:
        capacity (J/K, optional): A constant heat capacity.
        T_start (K, optional): Where a run begins. By default, in the steady state.
        mass (kg, optional): The mass, in place of capacity.
        material (optional): A material, or its name.

    Ports:
        port (heat): The body.

    Results:
        T (K): Its temperature.
        inverse_T (1/K): 1/T, for a material. Its peak gives the lowest temperature of a run.
    """

    port: Terminal
    capacity: Any
    T_start: Any
    mass: Any
    material: Any
    def __init__(
        self,
        name: str,
        *,
        capacity: Any = None,
        T_start: Any = None,
        mass: Any = None,
        material: Any = None,
    ) -> None: ...

class Thermostat(Component):
    """Switches on when its input falls below a band around the setpoint, and off when it rises above it.

    Arguments:
        input (required, may vary in time): What it measures: a Reading, in SI units.
        setpoint (required, may vary in time): The middle of the band.
        hysteresis (required): The whole width of the band.

    Results:
        output: 1 while it is on, and otherwise 0. Within the band it starts off.
    """

    input: Any
    setpoint: Any
    hysteresis: Any
    def __init__(
        self,
        name: str,
        *,
        input: Any,
        setpoint: Any,
        hysteresis: Any,
    ) -> None: ...

class Trigger(Component):
    """Trips once, `delay` after its input first rises above the threshold, even if it has fallen again.

    Arguments:
        input (required, may vary in time): What it measures: a Reading, in SI units.
        threshold (required, may vary in time): The level that it detects.
        delay (s, default 0.0): The time from detection to tripping.

    Results:
        is_detected: 1 once the threshold has been passed.
        detection_time (s): When that happened. Until then it is -1.
        output: 1 once it has tripped.
    """

    input: Any
    threshold: Any
    delay: Any
    def __init__(
        self,
        name: str,
        *,
        input: Any,
        threshold: Any,
        delay: Any = 0.0,
    ) -> None: ...

class TwoStageCryocooler(Component):
    """Two cold heads, whose temperatures both depend on both loads, as a maker's capacity map shows.

    The temperatures are linear in the loads between the points, which need not lie on a grid. Beyond them
    the map is extrapolated, with a warning. A cool-down needs points up to room temperature.

    Arguments:
        points (required): The map, as rows (Q1, Q2, T1, T2): the loads in W and the temperatures in K.

    Ports:
        port_a (heat): The first stage, which is the warmer.
        port_b (heat): The second stage.

    Results:
        T1 (K): The temperature of the first stage.
        T2 (K): The temperature of the second stage.
        Q1 (W): The heat that the first stage removes.
        Q2 (W): The heat that the second stage removes.
        extrapolation: How far the loads lie outside the map, as a share of its range. It is zero on the
            map.
    """

    port_a: Terminal
    port_b: Terminal
    points: Any
    def __init__(
        self,
        name: str,
        *,
        points: Any,
    ) -> None: ...

class UpflowChannel(Component):
    """A vertical round channel, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire of `wire_diameter` on its axis or, without one, on its wall. That surface has
    `heat_capacity` per area if any is given. `wall` takes a conductor in the wire's place.

    Arguments:
        length (m, required)
        diameter (m, required)
        roughness (m, default 0.0)
        cells (optional)
        wire_diameter (m, optional)
        heat_flux (W/m^2, default 0.0, may vary in time)
        heat_capacity (J/(m^2*K), optional)

    Ports:
        port_a (flow)
        port_b (flow)
        wall (heat)

    Results:
        h (J/kg)
        p (Pa)
        m_flow (kg/s)
        H_flow (W)
        density (kg/m^3)
        resisting (Pa/m)
        momentum_flux (Pa)
        T (K)
        surface (K)
        crisis_flux (W/m^2)
        heading
        q_dnb (W/m^2): The flux of DNB, at the flow and the inlet state that the channel has.
        T_wall (K)
        quality: The share of vapour by mass; negative where the liquid is subcooled.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    length: Any
    diameter: Any
    roughness: Any
    cells: Any
    wire_diameter: Any
    heat_flux: Any
    heat_capacity: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        diameter: Any,
        roughness: Any = 0.0,
        cells: Any = None,
        wire_diameter: Any = None,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
    ) -> None: ...

class VoltageSource(Component):
    """Holds `pin_a` above `pin_b` by its voltage. Like a heat load, it is off until a run begins.

    Arguments:
        voltage (V, required, may vary in time): The voltage that it holds.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.

    Results:
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
    """

    pin_a: Terminal
    pin_b: Terminal
    voltage: Any
    def __init__(
        self,
        name: str,
        *,
        voltage: Any,
    ) -> None: ...

class Volume(Component):
    """Closed, well-mixed He II: volume dH/dt = Q.

    Joined to a bath, it holds that bath's helium. On its own it needs `T_start`, and takes `p` and
    `conductivity` as a bath does.

    Arguments:
        volume (m^3, required): The volume of the helium.
        T_start (K, optional): Its temperature when a run begins.
        p (Pa, default 101325.0): Its pressure, if there is no bath.
        conductivity (default 'shiotsu'): The conductivity function of He II: "shiotsu", "nist",
            "van_sciver" or a function k(T).
        depth (m, optional): How far its top lies below the surface of a saturated bath.

    Ports:
        port (heat): The helium.

    Results:
        T (K): The helium's temperature.
    """

    port: Terminal
    volume: Any
    T_start: Any
    p: Any
    conductivity: Any
    depth: Any
    def __init__(
        self,
        name: str,
        *,
        volume: Any,
        T_start: Any = None,
        p: Any = 101325.0,
        conductivity: Any = 'shiotsu',
        depth: Any = None,
    ) -> None: ...

class Wall(Component):
    """A flat solid wall between two coolants. Each face has its own coolant's law and limit.

    Through the solid, q = (integral of k dT)/thickness in a steady state, and a transient stores heat through
    its depth. A face that is joined only to dry parts has their temperature, and a free one is insulated.
    For the spreading of heat into open He II, each face is taken to be square.

    Arguments:
        area (m^2, required): That of each face.
        thickness (m, required): The distance between the faces.
        material (required): A material, or its name.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        angle (degree, default 90.0): That of face a in a pool: 0 faces up, 90 is vertical and 180 faces
            down.
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        cells (optional): The number of cells through the thickness. Normally left out.

    Ports:
        port_a (heat): The coolant at the face x = 0.
        port_b (heat): The coolant at the other face.

    Results:
        H (J/m^3): The solid's enthalpy.
        q (W/m^2): The heat flux toward face b, around each node.
        T (K): The solid's temperature, from face a to face b.
        flux_a (W/m^2): The heat flux that leaves face a.
        flux_b (W/m^2): The heat flux that leaves face b.
    """

    port_a: Terminal
    port_b: Terminal
    area: Any
    thickness: Any
    material: Any
    surface: Any
    angle: Any
    film_coefficient: Any
    measured_chf: Any
    transient_cooling: Any
    cells: Any
    def __init__(
        self,
        name: str,
        *,
        area: Any,
        thickness: Any,
        material: Any,
        surface: Any = 'copper',
        angle: Any = 90.0,
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        transient_cooling: Any = False,
        cells: Any = None,
    ) -> None: ...
