# Written by scripts/write_stubs.py from the components' declarations. Do not edit.

from typing import Any

from cryonet.language import Component, Terminal
from cryonet.network import Subsystem

class Bar(Component):
    """A solid of even section: a support, a strap, a shield or, with a current, a lead.

        A C(T) dT/dt = d/dx (A k(T) dT/dx) + heat_load + rho(T) I^2/A + the heat per length from its wall

    The heat between two nodes is A/dx times the integral of k between their temperatures. So a steady state
    with no current and an even `heat_load` is exact on any mesh. Otherwise the bar checks its mesh against
    the solution, and refines it where needed. It warns outside the range of its material's data.

    Arguments:
        length (m, required): The length from port_a to port_b.
        area (m^2, required): The area of the section.
        material (required): A material, or its name.
        cells (optional): A fixed number of equal cells. By default, the bar chooses its mesh.
        checks_mesh (default True): Whether it refines its mesh where needed. If not, it is as fine as
            what it touches.
        heat_load (W/m, default 0.0, may vary in time and along x): The heat per length that is put into
            it.
        current (A, default 0.0, may vary in time): The current, unless its pins are joined to a
            circuit.
        field (T, default 0.0): The magnetic field, for the material's properties.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.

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
        lagged_enthalpy (J/m^3): Only with a latent peak: it limits the step.
        T (K): The temperature at each node.
        inverse_T (1/K): 1/T. Its peak gives the lowest temperature of a run.
        curvature (W/m^3): The magnitude of d/dx (k dT/dx), by which the bar checks its mesh.
        bend: How far the conductivity integral bends over each cell, against a lower bound of its
            range.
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
    checks_mesh: Any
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
        checks_mesh: Any = True,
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
        T_typical (K, optional): If T follows a Reading: the temperature for which the liquid's laws are
            made. By default 1.8 K in helium, and the boiling point at p in other fluids.

    Ports:
        port (heat): The liquid. Its Q is the heat that the bath removes.

    Results:
        boil_off (kg/s): The heat that it removes, over the latent heat at its temperature: the liquid
            that this costs.
    """

    port: Terminal
    T: Any
    p: Any
    fluid: Any
    depth: Any
    conductivity: Any
    saturated: Any
    T_typical: Any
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
        T_typical: Any = None,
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
        voltage_squared (V^2): Its peak gives the highest voltage of a run, in either direction.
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

class CableInConduit(Subsystem):
    """Superconducting strands in a jacket, through which helium is forced from `port_a` to `port_b`.

    Its parts are the `strands` (a `Conductor`), the `helium` between them (a `Pipe`) and, if their sizes are
    given, a central `channel` (a `Pipe`) behind its `spiral` (a `PerforatedWall`), the `jacket` and the
    `insulation` (each a `Bar`). Each has one temperature over its section.

    Its own results are `x`, `T` (of the strands), `T_helium`, `T_jacket`, `T_insulation`, `p`, `velocity`,
    `voltage` and `resistance`. The strands count as straight, and share their current evenly.

    Arguments:
        overrides (default ()): Values for its parts' parameters, by path.
        length (m, required): The length between the two ends of the helium.
        strand_area (m^2, required): The section of all strands, copper ones too.
        strand_diameter (m, optional): That of one strand.
        wetted_perimeter (m, optional): That of the strands. By default 5/6 of their whole perimeter.
        copper_ratio (required): All the strands' stabiliser over the rest.
        superconductor (default NbTi(scale=1.0, fit='lhc')): A material or its name.
        rrr (optional): The RRR of a copper stabiliser. The default is 100.
        stabiliser (optional): A metal in place of copper.
        n_value (optional): The exponent of a power law. None shares linearly.
        electric_field (V/m, default 1e-05): The criterion of Ic in the power law.
        helium_area (m^2, optional): The helium between the strands.
        void_fraction (optional): Its share of the bundle. Either gives the other.
        hydraulic_diameter (m, optional): The bundle's. By default, from the perimeters that are wetted.
        friction (default 'katheder'): In the bundle: "katheder", "darcy-forchheimer", Darcy's factor,
            or a function of Re.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant for all surfaces, in place of
            convection.
        wall_exponent (default 0.0): n in the factor (T/T_wall)^n on convection.
        laminar_nusselt (default 4.36): The lowest Nusselt number.
        transient_cooling (default False): Whether heating that begins at t = 0 also passes through a
            growing boundary layer.
        inertia (default True): Whether the helium carries waves.
        inclination (degree, default 0.0): From port_a: 0 is level, 90 up and -90 down.
        channel_diameter (m, optional): The bore of a central channel.
        spiral_thickness (m, default 0.001): The steel wall of that channel.
        open_fraction (default 0.25): The open share of that wall.
        spiral_coefficient (W/(m^2*K), optional): A constant for heat from bundle to channel.
        channel_friction (optional): Darcy's factor on the bore, or a function of Re. By default, that
            of ITER's spiral.
        jacket_area (m^2, optional): The section of the jacket.
        jacket_material (default StainlessSteel()): Its material.
        jacket_perimeter (m, optional): What the helium wets of it. By default, all of a round bore.
        jacket_contact (W/(m*K), default 0.0): The conductance per length from the strands to the
            jacket.
        jacket_carries_current (default False): Whether it is in parallel with strands.
        insulation_area (m^2, optional): The section around the jacket.
        insulation_material (default G10(direction='normal')): Its material.
        insulation_contact (W/(m*K), optional): The conductance per length from the jacket. By default,
            that of half its thickness.
        current (A, optional, may vary in time): A number or a signal. Leave it out if the pins are
            joined.
        field (T, required, may vary in time and along x): A number, a signal, a `Profile` or a product.
        field_follows_current (default False): Whether the field is in proportion to the current.
            `field` is then that at the start.
        heat_load (W/m, default 0.0, may vary in time and along x): Heat into the strands, such as AC
            loss.
        jacket_heat_load (W/m, default 0.0, may vary in time and along x): Heat into the jacket, such as
            nuclear heating.
        disturbance (W, default 0.0, may vary in time): Heat into the strands over `disturbance_length`.
        disturbance_length (m, optional): The disturbed length.
        disturbance_position (m, optional): The middle of the disturbance. Without it, a study finds the
            weakest.
        cells (optional): A number of equal cells, in place of the automatic mesh.
        cell_size (m, optional): The cells at a front, in place of automatic ones.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.

    Ports:
        port_a (flow): The helium at x = 0.
        port_b (flow): The helium at x = length.
        wall (heat, along its length): The outermost solid, for a `Contact`.
        pin_a (electrical): Where the current enters, if a circuit drives it.
        pin_b (electrical): Where it leaves.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    pin_a: Terminal
    pin_b: Terminal
    overrides: Any
    length: Any
    strand_area: Any
    strand_diameter: Any
    wetted_perimeter: Any
    copper_ratio: Any
    superconductor: Any
    rrr: Any
    stabiliser: Any
    n_value: Any
    electric_field: Any
    helium_area: Any
    void_fraction: Any
    hydraulic_diameter: Any
    friction: Any
    heat_transfer_coefficient: Any
    wall_exponent: Any
    laminar_nusselt: Any
    transient_cooling: Any
    inertia: Any
    inclination: Any
    channel_diameter: Any
    spiral_thickness: Any
    open_fraction: Any
    spiral_coefficient: Any
    channel_friction: Any
    jacket_area: Any
    jacket_material: Any
    jacket_perimeter: Any
    jacket_contact: Any
    jacket_carries_current: Any
    insulation_area: Any
    insulation_material: Any
    insulation_contact: Any
    current: Any
    field: Any
    field_follows_current: Any
    heat_load: Any
    jacket_heat_load: Any
    disturbance: Any
    disturbance_length: Any
    disturbance_position: Any
    cells: Any
    cell_size: Any
    T_start: Any
    def __init__(
        self,
        name: str,
        *,
        overrides: Any = ...,
        length: Any,
        strand_area: Any,
        strand_diameter: Any = None,
        wetted_perimeter: Any = None,
        copper_ratio: Any,
        superconductor: Any = ...,
        rrr: Any = None,
        stabiliser: Any = None,
        n_value: Any = None,
        electric_field: Any = 1e-05,
        helium_area: Any = None,
        void_fraction: Any = None,
        hydraulic_diameter: Any = None,
        friction: Any = 'katheder',
        heat_transfer_coefficient: Any = None,
        wall_exponent: Any = 0.0,
        laminar_nusselt: Any = 4.36,
        transient_cooling: Any = False,
        inertia: Any = True,
        inclination: Any = 0.0,
        channel_diameter: Any = None,
        spiral_thickness: Any = 0.001,
        open_fraction: Any = 0.25,
        spiral_coefficient: Any = None,
        channel_friction: Any = None,
        jacket_area: Any = None,
        jacket_material: Any = ...,
        jacket_perimeter: Any = None,
        jacket_contact: Any = 0.0,
        jacket_carries_current: Any = False,
        insulation_area: Any = None,
        insulation_material: Any = ...,
        insulation_contact: Any = None,
        current: Any = None,
        field: Any,
        field_follows_current: Any = False,
        heat_load: Any = 0.0,
        jacket_heat_load: Any = 0.0,
        disturbance: Any = 0.0,
        disturbance_length: Any = None,
        disturbance_position: Any = None,
        cells: Any = None,
        cell_size: Any = None,
        T_start: Any = None,
    ) -> None: ...

class Capacitor(Component):
    """A store of charge: $i = C \\, dv/dt$.

    Arguments:
        capacitance (F, required): Its capacitance.
        v_start (V, optional): The voltage at the start. By default 0, unless the circuit or a
            PowerSupply sets it.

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

class Channel(Component):
    """The base of a pipe: cells of fluid along a flow, with the laws and the limits of their walls.

    A subclass states the balances that give `h`, `p`, `m_flow` and the flows at the two ports. For the heat
    that each cell gains, its equations take `heat = yield from self.heat_from_walls()`.

    Arguments:
        length (m, required): The length along the flow.
        diameter (m, optional): The bore; a conductor in it takes its own area.
        area (m^2, optional): The fluid's own section, in place of diameter.
        hydraulic_diameter (m, optional): For friction and convection.
        inclination (degree, default 0.0): From port_a: 0 is level, 90 up and -90 down.
        cells (optional): A number of equal cells, in place of the mesh that it would choose.
        heat_load (W/m, default 0.0, may vary in time and along x): Heat into the fluid: a number, a
            signal or a Profile.
        perimeter (m, optional): That of wall; by default a conductor's, or else its own.
        outer_perimeter (m, optional): The same for outer_wall.
        inner_perimeter (m, optional): The same for inner_wall.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant in place of convection and boiling.
        wall_exponent (optional): n in the factor (T/T_wall)^n on convection; 0 for none.
        laminar_nusselt (default 4.36): The lowest Nusselt number.
        transient_cooling (default False): Whether heating that begins at t = 0 also passes through a
            growing boundary layer.
        measured_chf (W/m^2, optional): A critical heat flux in place of the correlation's.
        T_rewetting (K, optional): Below it, liquid wets the wall. By default, the critical one.

    Ports:
        port_a (flow): The end at x = 0.
        port_b (flow): The end at x = length.
        wall (heat, along its length): The wetted surface, along the length.
        outer_wall (heat, along its length): A second wetted surface, such as a jacket.
        inner_wall (heat, along its length): A third, such as a central channel's tube.

    Results:
        h (J/kg): The enthalpy at port_a, in each cell, and at port_b.
        p (Pa): The pressure on each face, at x_face.
        m_flow (kg/s): The mass flow toward port_b, on each face.
        wet_share: Of a wall without storage.
        outer_wet_share: Of outer_wall.
        inner_wet_share: Of inner_wall.
        is_chilled: After a warm start, 0 until liquid has wetted all of it.
        T (K): The fluid's temperature in each cell.
        p_cell (Pa): The pressure in each cell, at x.
        velocity (m/s): The velocity toward port_b in each cell.
        T_wall (K): The temperature of the heated surface.
        quality: The share of vapour by mass; negative where the liquid is subcooled. Only where it can
            boil.
        q_dnb (W/m^2): The flux of departure from nucleate boiling, at the flow and the inlet state that
            it has.
        chf_ratio: In each cell, the flux of a wetted wall over the critical one. DNB is at 1.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    outer_wall: Terminal
    inner_wall: Terminal
    length: Any
    diameter: Any
    area: Any
    hydraulic_diameter: Any
    inclination: Any
    cells: Any
    heat_load: Any
    perimeter: Any
    outer_perimeter: Any
    inner_perimeter: Any
    heat_transfer_coefficient: Any
    wall_exponent: Any
    laminar_nusselt: Any
    transient_cooling: Any
    measured_chf: Any
    T_rewetting: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        diameter: Any = None,
        area: Any = None,
        hydraulic_diameter: Any = None,
        inclination: Any = 0.0,
        cells: Any = None,
        heat_load: Any = 0.0,
        perimeter: Any = None,
        outer_perimeter: Any = None,
        inner_perimeter: Any = None,
        heat_transfer_coefficient: Any = None,
        wall_exponent: Any = None,
        laminar_nusselt: Any = 4.36,
        transient_cooling: Any = False,
        measured_chf: Any = None,
        T_rewetting: Any = None,
    ) -> None: ...

class Conductor(Component):
    """A superconductor in a stabiliser, with one temperature over its section A.

        A dH/dt = d/dx (k A dT/dx) + E I + loads - P_wetted q

    The enthalpy H and the conductivity k are means over the section. The electric field E is that of the
    current which the superconductor leaves to the normal metal: all that exceeds Ic(T, B) or, with an
    `n_value`, as much as makes E = `electric_field` (I_s/Ic)^n. The flux q follows the coolant's own law.

    It has no current redistribution between strands, no AC loss and no self-field.

    Arguments:
        length (m, required): The length.
        current (A, optional, may vary in time): A number or a signal. Leave it out if the pins are
            joined.
        disturbance (W, default 0.0, may vary in time): Heat that is spread evenly over
            `disturbance_length`.
        disturbance_length (m, optional): The disturbed length.
        resolved_length (m, optional): The stretch around the disturbance that has fine cells.
        cells (optional): A number of equal cells, in place of the automatic mesh.
        diameter (m, optional): The diameter of a round wire.
        area (m^2, optional): The section of any other shape.
        perimeter (m, optional): The perimeter that goes with `area`.
        copper_ratio (required): The stabiliser's area over the superconductor's.
        superconductor (default NbTi(scale=1.0, fit='lhc')): A material or its name.
        rrr (optional): The RRR of a copper stabiliser. The default is 100.
        stabiliser (optional): A metal in place of copper.
        jacket_area (m^2, optional): The section of a further metal that shares the current.
        jacket_material (optional): That metal.
        field (T, required, may vary in time and along x): A number, a signal, a `Profile` or a product.
        field_follows_current (default False): Whether the field is in proportion to the current.
            `field` is then that at the start.
        n_value (optional): The exponent of a power law. None shares linearly.
        electric_field (V/m, default 1e-05): The criterion of Ic in the power law.
        heat_load (W/m, default 0.0, may vary in time and along x): Heat into the metal, such as AC loss
            or beam loss.
        disturbance_position (m, optional): The middle of the disturbance. Without it, a study finds the
            weakest.
        heater_width (m, optional): With this, the disturbance arises in a glued heater of this width.
        glue_thickness (m, optional): The glue between heater and metal.
        glue (default Stycast()): Its material.
        T_start (K, optional): Its temperature as a run begins. Without a coolant, also that of every
            other study.
        wetted_fraction (default 1.0): The wetted share of the perimeter.
        insulation_thickness (m, optional): A coat on the wetted part, or all around a dry conductor.
        insulation (default Polyimide()): Its material.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant in place of the coolant's own law.
        surface (optional): The Kapitza surface: a name or (a, n). By default "copper", or "kapton" if
            coated.
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
        angle (degree, optional): In a pool: makes the wetted face flat. 0 faces up, 90 is vertical and
            180 faces down. Without it, it is a level wire.
        gap (m, optional): The distance to a facing wall that is heated alike. In a pool it makes a
            vertical channel, whose critical heat flux is the lower of two laws from memory, and never
            above the pool's.
        channel_length (m, optional): With a gap: the channel's height, if not `length`.
        channel_chf (W/m^2, optional): With a gap: its critical heat flux, in place of the laws'.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cell_size (m, optional): The cells at a front, in place of automatic ones.
        layers (optional): The cells of He II across each node, in place of the automatic number.
        first_layer (m, optional): The depth of the first cell of He II.

    Ports:
        wall (heat, along its length): The metal, for a `Contact` with a neighbour.
        port (heat, along its length): The wetted surface.
        end_a (heat): The end at x = 0. If it is not joined, it is adiabatic.
        end_b (heat): The other end.
        pin_a (electrical): Where the current enters, if a circuit drives it.
        pin_b (electrical): Where it leaves.
        jacket (heat, along its length): For the `wall` of a `Bar` that is the jacket, if that has a
            temperature of its own.

    Results:
        H (J/m^3): The enthalpy, which is zero at rest.
        Q (W): The heat that is conducted along it.
        T (K): The metal's temperature.
        T_surface (K): The temperature outside the insulation.
        T_beside (K): The warmest of the surface, the coolant beside it and a heater.
        H_insulation (J/m^3): The insulation's enthalpy at its outer face.
        Phi (W/m): The integral of the conductivity, from the temperature at rest.
        energy (J): The heat that each node's metal has gained.
        transport_current (A): The current, whether it is given or comes through the pins.
        B (T): The magnetic field.
        critical_current (A): At each node's temperature and field.
        metal_share: The share of the current that flows in the normal metal.
        electric_field_along (V/m): The voltage per length at each node.
        resistance (ohm): The voltage over the current.
        voltage (V): The resistive voltage over the whole length.
        joule_heat (W): The electrical power at each node, with the jacket's share.
        heater_heat (W): What passes from the heater's glue into the metal.
        front_step: The change in `metal_share` across each cell, which shows where a front is.
        front_in_coarse_cell: Above 1 where a front is near cells that are too wide. A higher current
            steepens fronts.
        current_magnitude (A): The magnitude of a current that only the network knows.
    """

    wall: Terminal
    port: Terminal
    end_a: Terminal
    end_b: Terminal
    pin_a: Terminal
    pin_b: Terminal
    jacket: Terminal
    length: Any
    current: Any
    disturbance: Any
    disturbance_length: Any
    resolved_length: Any
    cells: Any
    diameter: Any
    area: Any
    perimeter: Any
    copper_ratio: Any
    superconductor: Any
    rrr: Any
    stabiliser: Any
    jacket_area: Any
    jacket_material: Any
    field: Any
    field_follows_current: Any
    n_value: Any
    electric_field: Any
    heat_load: Any
    disturbance_position: Any
    heater_width: Any
    glue_thickness: Any
    glue: Any
    T_start: Any
    wetted_fraction: Any
    insulation_thickness: Any
    insulation: Any
    heat_transfer_coefficient: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    minimum_film_constant: Any
    angle: Any
    gap: Any
    channel_length: Any
    channel_chf: Any
    transient_cooling: Any
    depth: Any
    cell_size: Any
    layers: Any
    first_layer: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        current: Any = None,
        disturbance: Any = 0.0,
        disturbance_length: Any = None,
        resolved_length: Any = None,
        cells: Any = None,
        diameter: Any = None,
        area: Any = None,
        perimeter: Any = None,
        copper_ratio: Any,
        superconductor: Any = ...,
        rrr: Any = None,
        stabiliser: Any = None,
        jacket_area: Any = None,
        jacket_material: Any = None,
        field: Any,
        field_follows_current: Any = False,
        n_value: Any = None,
        electric_field: Any = 1e-05,
        heat_load: Any = 0.0,
        disturbance_position: Any = None,
        heater_width: Any = None,
        glue_thickness: Any = None,
        glue: Any = ...,
        T_start: Any = None,
        wetted_fraction: Any = 1.0,
        insulation_thickness: Any = None,
        insulation: Any = ...,
        heat_transfer_coefficient: Any = None,
        surface: Any = None,
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        minimum_film_constant: Any = 0.16,
        angle: Any = None,
        gap: Any = None,
        channel_length: Any = None,
        channel_chf: Any = None,
        transient_cooling: Any = False,
        depth: Any = None,
        cell_size: Any = None,
        layers: Any = None,
        first_layer: Any = None,
    ) -> None: ...

class Contact(Component):
    """Passes heat between two things along their length, whatever their meshes. It stores no heat.

    Per length, the heat from side a to side b is `conductance` (Ta - Tb). Through a layer of `material`, it
    is (`perimeter`/`thickness`) times the integral of the conductivity from Tb to Ta.

    Each port joins a `wall`. Both may join the same one, and one may join a plain port. The two stretches
    must be equally long, unless both are given: then `conductance` and `perimeter` are per length of side a.

    Arguments:
        reverse (default False): Whether side b runs against side a.
        span_a (optional): The stretch (start, stop) of side a that it touches, in m. By default, all of
            it.
        span_b (optional): The same for side b.
        segments (optional): The number of segments. It follows from the two meshes.
        taps_a (optional): How many nodes of side a each segment meets. It follows from the meshes.
        taps_b (optional): The same for side b.
        conductance (W/(m*K), optional): The conductance per length.
        perimeter (m, optional): The width of the layer.
        thickness (m, optional): The thickness of the layer.
        material (optional): The layer's material, or its name.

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
    reverse: Any
    span_a: Any
    span_b: Any
    segments: Any
    taps_a: Any
    taps_b: Any
    conductance: Any
    perimeter: Any
    thickness: Any
    material: Any
    def __init__(
        self,
        name: str,
        *,
        reverse: Any = False,
        span_a: Any = None,
        span_b: Any = None,
        segments: Any = None,
        taps_a: Any = None,
        taps_b: Any = None,
        conductance: Any = None,
        perimeter: Any = None,
        thickness: Any = None,
        material: Any = None,
    ) -> None: ...

class Cryocooler(Component):
    """A cold head that removes the heat Q(T) of its capacity curve. It stores no heat.

    The curve passes through the points, in monotone cubic pieces. Beyond them it goes on as a straight line,
    with a warning. Below the temperature of no capacity, the head gives heat.

    Arguments:
        is_on (default 1.0, may vary in time): It runs while this is above 0.5: a number, a signal or a
            Reading.
        capacity (required): The curve, as pairs (T in K, W).

    Ports:
        port (heat): The cold head.

    Results:
        T (K): The temperature of the cold head.
        inverse_T (1/K): 1/T while it is on, or else 0. Its peak gives the lowest temperature at which
            it worked.
        working_T (K): T while it is on, or else 0.
        Q (W): The heat that it removes.
    """

    port: Terminal
    is_on: Any
    capacity: Any
    def __init__(
        self,
        name: str,
        *,
        is_on: Any = 1.0,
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
        voltage_squared (V^2): Its peak gives the highest voltage of a run, in either direction.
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
    narrow ducts whose shape is given. Past the lambda point, the helium conducts as a fluid at rest.

    Arguments:
        width (m, optional): One side of a rectangular section.
        gap (m, optional): The other side of a rectangular section.
        diameter (m, optional): The diameter of a round section.
        area (m^2, optional): The area of a section of any other shape.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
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
        error_at_a: The error in Phi of the cell at port_a, over what is allowed at a source of heat.
        error_at_b: The same at port_b.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    T_start: Any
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
        T_start: Any = None,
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
        latent_heat (J/kg, default 23200.0): The default is within 2 % from 1.6 to 2.1 K.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.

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
    T_start: Any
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
        T_start: Any = None,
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
    """A level duct of He II, one of whose wide walls has an even `heat_flux`.

    Along the duct, -dPhi/dx = q^3. Between the wall and that stream of heat lies the equivalent length
    `length / 0.78`, after Tatsumoto's correlation, which was tested on gaps of 0.2 to 2 times the length.

    Arguments:
        width (m, required): That of the heated wall.
        gap (m, required): The distance from it to the opposite wall.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
        cells (optional): A fixed number of cells, in place of the automatic mesh.
        length (m, required): The heated length, from port to port.
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per area of the wall.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        layers (optional): The number of cells of He II across the gap. Normally left out.

    Ports:
        port_a (heat): The end at x = 0.
        port_b (heat): The other end.
        wall (heat, along its length): The helium along the duct, for whatever else lies in it.

    Results:
        helium (K): The helium at each node.
        Q (W): The heat into port_a, through each cell, and out of port_b.
        T (K): The helium's temperature at each node.
        mesh_error_a (W^3/m^6): By how much the gradient of Phi in each cell differs from that on its
            side toward port_a.
        mesh_error_b (W^3/m^6): The same, toward port_b.
        error_at_a: The error in Phi of the cell at port_a, over what is allowed at a source of heat.
        error_at_b: The same at port_b.
        T_wall (K): The heated wall's temperature at each node.
        surface_flux (W/m^2): The heat flux that leaves the wall.
        flux_beyond_layers: Above 1 where the flux is too high for the cells of helium at the wall.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    width: Any
    gap: Any
    T_start: Any
    cells: Any
    length: Any
    heat_flux: Any
    surface: Any
    film_coefficient: Any
    depth: Any
    layers: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any,
        gap: Any,
        T_start: Any = None,
        cells: Any = None,
        length: Any,
        heat_flux: Any = 0.0,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        depth: Any = None,
        layers: Any = None,
    ) -> None: ...

class HeatedSurface(Component):
    """A plate, insulated on its back, in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law. In a `Bath` or a `Volume`
    of He II, the heat then spreads as in Shiotsu's plate correlation, which was tested on plates of 0.7 to
    10.3 mm by 20 to 40 mm. Anywhere else in He II, the plate is the end wall of the ducts at its port.

    Arguments:
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per wetted area.
        heat_capacity (J/(m^2*K), optional): Per wetted area. Without it, the wall stores no heat.
        T_start (K, optional): With a heat_capacity: the wall's temperature as a run begins.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cells (optional): The number of cells of He II beside the wall. Normally left out.
        length (m, required): One side of the plate. With a gap, the one that rises.
        width (m, required): The other side.
        angle (degree, default 0.0): 0 faces up, 90 is vertical and 180 faces down. It matters in a
            boiling pool only.
        gap (m, optional): The distance to a facing wall that is heated alike. In a pool it makes a
            vertical channel, whose critical heat flux is the lower of two laws from memory, and never
            above the pool's.
        channel_length (m, optional): With a gap: the channel's height, if not `length`.
        channel_chf (W/m^2, optional): With a gap: its critical heat flux, in place of the laws'.

    Ports:
        port (heat): The coolant.

    Results:
        wall (K): The wall's temperature, where it is an unknown.
        helium (K): The He II beside the wall.
        Q (W): The heat flow through that He II.
        T_wall (K): The wall's temperature.
        T_coolant (K): The coolant's temperature at the wall.
        surface_flux (W/m^2): The heat flux that leaves the wall.
        flux_beyond_layers: Above 1 if the flux is too high for the cells of coolant at the wall.
    """

    port: Terminal
    heat_flux: Any
    heat_capacity: Any
    T_start: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    minimum_film_constant: Any
    transient_cooling: Any
    depth: Any
    cells: Any
    length: Any
    width: Any
    angle: Any
    gap: Any
    channel_length: Any
    channel_chf: Any
    def __init__(
        self,
        name: str,
        *,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
        T_start: Any = None,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        minimum_film_constant: Any = 0.16,
        transient_cooling: Any = False,
        depth: Any = None,
        cells: Any = None,
        length: Any,
        width: Any,
        angle: Any = 0.0,
        gap: Any = None,
        channel_length: Any = None,
        channel_chf: Any = None,
    ) -> None: ...

class HeatedWire(Component):
    """A level round wire in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law, and the heat then spreads
    as in Shiotsu's wire correlation, which was tested on diameters of 0.08 to 0.7 mm.

    Arguments:
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per wetted area.
        heat_capacity (J/(m^2*K), optional): Per wetted area. Without it, the wall stores no heat.
        T_start (K, optional): With a heat_capacity: the wall's temperature as a run begins.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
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
        flux_beyond_layers: Above 1 if the flux is too high for the cells of coolant at the wall.
    """

    port: Terminal
    heat_flux: Any
    heat_capacity: Any
    T_start: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    minimum_film_constant: Any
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
        T_start: Any = None,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        minimum_film_constant: Any = 0.16,
        transient_cooling: Any = False,
        depth: Any = None,
        cells: Any = None,
        diameter: Any,
        length: Any,
    ) -> None: ...

class Heater(Component):
    """The base of walls with an even `heat_flux`: C dT/dt = heat_flux - q(T), with the coolant's law q.

    A subclass defines `heated_area()`, and `shape()`, which returns the geometry's arguments of `Surface`.

    Arguments:
        heat_flux (W/m^2, default 0.0, may vary in time): The heat that is put in, per wetted area.
        heat_capacity (J/(m^2*K), optional): Per wetted area. Without it, the wall stores no heat.
        T_start (K, optional): With a heat_capacity: the wall's temperature as a run begins.
        surface (default 'copper'): The Kapitza law in He II: "copper", "kapton", or (a, n) in q = a
            (T_wall^n - T^n).
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cells (optional): The number of cells of He II beside the wall. Normally left out.

    Ports:
        port (heat): The coolant.

    Results:
        wall (K): The wall's temperature, where it is an unknown.
        helium (K): The He II beside the wall.
        Q (W): The heat flow through that He II.
        T_wall (K): The wall's temperature.
        T_coolant (K): The coolant's temperature at the wall.
        surface_flux (W/m^2): The heat flux that leaves the wall.
        flux_beyond_layers: Above 1 if the flux is too high for the cells of coolant at the wall.
    """

    port: Terminal
    heat_flux: Any
    heat_capacity: Any
    T_start: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    minimum_film_constant: Any
    transient_cooling: Any
    depth: Any
    cells: Any
    def __init__(
        self,
        name: str,
        *,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
        T_start: Any = None,
        surface: Any = 'copper',
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        minimum_film_constant: Any = 0.16,
        transient_cooling: Any = False,
        depth: Any = None,
        cells: Any = None,
    ) -> None: ...

class InStream(Component):
    """The base of components with flow ports. Their `setup` returns `self.stream(site).settings`.
    """

    def __init__(
        self,
        name: str,
    ) -> None: ...

class Inductor(Component):
    """A coil without resistance: $v = L \\, di/dt$.

    Arguments:
        inductance (H, required): Its inductance.
        i_start (A, optional): The current at the start. By default 0, unless the circuit or a
            PowerSupply sets it.

    Ports:
        pin_a (electrical): Where a positive current enters.
        pin_b (electrical): Where it leaves.
        magnetic (magnetic): A MutualInductance joins it by itself.

    Results:
        voltage (V): The potential of `pin_a`, less that of `pin_b`.
        current (A): The current through it, from `pin_a` to `pin_b`.
        power (W): The electrical power that it takes. That of a source is negative.
        energy (J): The energy in its own field.
    """

    pin_a: Terminal
    pin_b: Terminal
    magnetic: Terminal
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
        fluid (default 'ParaHydrogen'): A CoolProp name, or a `Cryogen`.
        velocity (m/s, optional, may vary in time): The mean velocity in the channels joined here.
        mass_flow (kg/s, optional, may vary in time): The flow that it feeds; a negative one is drawn
            out.
        p (Pa, optional, may vary in time): The pressure that it holds.
        subcooling (K, optional, may vary in time): Below the boiling point.
        T (K, optional, may vary in time): The temperature of what it feeds.
        gas (default False): Whether it may feed vapour.

    Ports:
        port (flow): Where it joins the network.

    Results:
        T_fluid (K): The temperature of the fluid that passes, once it has come to rest at the port's
            pressure.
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
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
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
        error_at_a: The error in Phi of the cell at port_a, over what is allowed at a source of heat.
        error_at_b: The same at port_b.
    """

    port_a: Terminal
    port_b: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    T_start: Any
    cells: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any = None,
        gap: Any = None,
        diameter: Any = None,
        area: Any = None,
        T_start: Any = None,
        cells: Any = None,
    ) -> None: ...

class MutualInductance(Component):
    """Couples inductors: each gains the voltage M di/dt from the current of each other one. It has no pins.

    M is positive if currents from `pin_a` to `pin_b` add their fluxes. Each `Inductor` keeps its own
    inductance, so the diagonal of a matrix either repeats those or is zero. An inductor may be named by
    several such parts. Add it to the network with `add`.

    Arguments:
        inductors (required): The names of two or more inductors.
        inductance (H, required): The mutual inductance: a number for two inductors, or else a matrix.

    Ports:
        magnetic (magnetic): It joins the inductors by itself.

    Results:
        energy (J): What the coupling adds to the inductors' own energies. It may be negative.
    """

    magnetic: Terminal
    inductors: Any
    inductance: Any
    def __init__(
        self,
        name: str,
        *,
        inductors: Any,
        inductance: Any,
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
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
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
        error_at_a: The error in Phi of the cell at port_a, over what is allowed at a source of heat.
        error_at_b: The same at port_b.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    T_start: Any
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
        T_start: Any = None,
        cells: Any = None,
        length: Any,
        heat_load: Any = None,
        depth: Any = None,
        inclination: Any = 0.0,
        refinement: Any = None,
    ) -> None: ...

class Outlet(Component):
    """A reservoir at the pressure `p`. What flows back from it is at `T`, or else as the inlet's fluid.

    Arguments:
        p (Pa, required, may vary in time): The pressure that it holds.
        T (K, optional, may vary in time): The temperature of what flows back.

    Ports:
        port (flow): Where it joins the network.

    Results:
        T_fluid (K): The temperature of the fluid that passes, once it has come to rest at the port's
            pressure.
    """

    port: Terminal
    p: Any
    T: Any
    def __init__(
        self,
        name: str,
        *,
        p: Any,
        T: Any = None,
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

class Passage(Component):
    """A row of He II cells between two ports. A free port is a closed end.

    Each cell gives half its volume to the node at either end, so storage sums where passages meet.

    Arguments:
        width (m, optional): One side of a rectangular section.
        gap (m, optional): The other side of a rectangular section.
        diameter (m, optional): The diameter of a round section.
        area (m^2, optional): The area of a section of any other shape.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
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
        error_at_a: The error in Phi of the cell at port_a, over what is allowed at a source of heat.
        error_at_b: The same at port_b.
    """

    port_a: Terminal
    port_b: Terminal
    width: Any
    gap: Any
    diameter: Any
    area: Any
    T_start: Any
    cells: Any
    def __init__(
        self,
        name: str,
        *,
        width: Any = None,
        gap: Any = None,
        diameter: Any = None,
        area: Any = None,
        T_start: Any = None,
        cells: Any = None,
    ) -> None: ...

class PerforatedWall(Component):
    """Joins the `side` of one `Pipe` to that of another, as the spiral of a cable's central channel does.

    Per length, with the open share s of the perimeter P, and the channels' heat transfer coefficients h:

        mass flow = s P (p_a - p_b) / slip_velocity
        heat      = P (s U + (1 - s) / (1/U + thickness/k)) (T_a - T_b),    1/U = 1/h_a + 1/h_b

    The flow takes its enthalpy with it. An opening's own law goes as the root of the pressure difference,
    which is infinitely steep at zero. This linear one leaves the two pressures as nearly equal.
    The wall stores no heat, and the flow through it carries no momentum.

    Arguments:
        cells (optional): A number of equal cells. By default it takes those of the channels.
        length (m, required): That of the two pipes.
        perimeter (m, required): The wall's mean perimeter.
        open_fraction (required): The open share of the perimeter.
        thickness (m, default 0.0): The thickness of the closed part.
        material (default StainlessSteel()): Its material.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant from fluid to fluid, over all the
            wall.
        slip_velocity (m/s, default 10.0): The pressure difference over the mass flux in an opening.

    Ports:
        port_a (sideways flow, along its length): For the `side` of one pipe.
        port_b (sideways flow, along its length): For the `side` of the other.

    Results:
        m_flow (kg/(m*s)): The mass flow per length, from side a to side b.
        q (W/m): The heat per length from side a to side b, that flow's aside.
    """

    port_a: Terminal
    port_b: Terminal
    cells: Any
    length: Any
    perimeter: Any
    open_fraction: Any
    thickness: Any
    material: Any
    heat_transfer_coefficient: Any
    slip_velocity: Any
    def __init__(
        self,
        name: str,
        *,
        cells: Any = None,
        length: Any,
        perimeter: Any,
        open_fraction: Any,
        thickness: Any = 0.0,
        material: Any = ...,
        heat_transfer_coefficient: Any = None,
        slip_velocity: Any = 10.0,
    ) -> None: ...

class Pipe(Component):
    """A channel of any section and inclination, for a liquid, a gas, a supercritical fluid or a boiling one.

    For the mass flux G = rho u, the height z and the heat q' per length, it solves

        d(rho)/dt + dG/dx = 0
        dG/dt + d(G u + p)/dx = -f G|G| / (2 D rho) - rho g dz/dx
        d(rho H - p)/dt + d(G H)/dx = q'/A,    H = h + u^2/2 + g z

    Without `inertia` it leaves out dG/dt, and so pressure waves. Two phases are a homogeneous mixture in
    equilibrium. A wall convects, boils or condenses. Its limits are departure from nucleate boiling (DNB) and
    dryout. An outlet may choke.

    Arguments:
        length (m, required): The length along the flow.
        diameter (m, optional): The bore; a conductor in it takes its own area.
        area (m^2, optional): The fluid's own section, in place of diameter.
        hydraulic_diameter (m, optional): For friction and convection.
        inclination (degree, default 0.0): From port_a: 0 is level, 90 up and -90 down.
        cells (optional): A number of equal cells, in place of the mesh that it would choose.
        heat_load (W/m, default 0.0, may vary in time and along x): Heat into the fluid: a number, a
            signal or a Profile.
        perimeter (m, optional): That of wall; by default a conductor's, or else its own.
        outer_perimeter (m, optional): The same for outer_wall.
        inner_perimeter (m, optional): The same for inner_wall.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant in place of convection and boiling.
        wall_exponent (optional): n in the factor (T/T_wall)^n on convection; 0 for none.
        laminar_nusselt (default 4.36): The lowest Nusselt number.
        transient_cooling (default False): Whether heating that begins at t = 0 also passes through a
            growing boundary layer.
        measured_chf (W/m^2, optional): A critical heat flux in place of the correlation's.
        T_rewetting (K, optional): Below it, liquid wets the wall. By default, the critical one.
        roughness (m, default 0.0): The wall's roughness, for Churchill's friction.
        friction (default 'churchill'): Darcy's factor: a number, a function of Re, pairs of (Re, f),
            "churchill", "katheder" or "darcy-forchheimer".
        void_fraction (optional): The fluid's share of a bundle of strands.
        inertia (default False): Whether it carries waves.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.

    Ports:
        port_a (flow): The end at x = 0.
        port_b (flow): The end at x = length.
        wall (heat, along its length): The wetted surface, along the length.
        outer_wall (heat, along its length): A second wetted surface, such as a jacket.
        inner_wall (heat, along its length): A third, such as a central channel's tube.
        side (sideways flow, along its length): The fluid in each cell, for flow through a porous wall.

    Results:
        h (J/kg): The enthalpy at port_a, in each cell, and at port_b.
        p (Pa): The pressure on each face, at x_face.
        m_flow (kg/s): The mass flow toward port_b, on each face.
        wet_share: Of a wall without storage.
        outer_wet_share: Of outer_wall.
        inner_wet_share: Of inner_wall.
        is_chilled: After a warm start, 0 until liquid has wetted all of it.
        T (K): The fluid's temperature in each cell.
        p_cell (Pa): The pressure in each cell, at x.
        velocity (m/s): The velocity toward port_b in each cell.
        T_wall (K): The temperature of the heated surface.
        quality: The share of vapour by mass; negative where the liquid is subcooled. Only where it can
            boil.
        q_dnb (W/m^2): The flux of departure from nucleate boiling, at the flow and the inlet state that
            it has.
        chf_ratio: In each cell, the flux of a wetted wall over the critical one. DNB is at 1.
        total_h (J/kg): The same with kinetic and potential energy.
        H_flow (W): The energy that this flow carries.
        density (kg/m^3): In a transient, that of each cell.
        energy_density (J/m^3): Counted from the stream's state.
        counterflow (W/m^2): The flux in He II.
        h_face (J/kg): The enthalpy that crosses each face.
        resisting (Pa/m): Friction, and a steady weight.
        v_face (m^3/kg): The specific volume that crosses.
        acceleration_drop (Pa): Over each cell.
        momentum (kg/s): Per length, around each face.
        p_centre (Pa): The pressure in each cell.
        push_a (Pa): On each face, from the side of port_a.
        push_b (Pa): On each face, from the side of port_b.
        net_push (Pa/m): What accelerates the fluid there.
        momentum_flux (Pa): G^2 / density on each face, without inertia.
        charge (kg): The mass of fluid that it holds.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    outer_wall: Terminal
    inner_wall: Terminal
    side: Terminal
    length: Any
    diameter: Any
    area: Any
    hydraulic_diameter: Any
    inclination: Any
    cells: Any
    heat_load: Any
    perimeter: Any
    outer_perimeter: Any
    inner_perimeter: Any
    heat_transfer_coefficient: Any
    wall_exponent: Any
    laminar_nusselt: Any
    transient_cooling: Any
    measured_chf: Any
    T_rewetting: Any
    roughness: Any
    friction: Any
    void_fraction: Any
    inertia: Any
    T_start: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        diameter: Any = None,
        area: Any = None,
        hydraulic_diameter: Any = None,
        inclination: Any = 0.0,
        cells: Any = None,
        heat_load: Any = 0.0,
        perimeter: Any = None,
        outer_perimeter: Any = None,
        inner_perimeter: Any = None,
        heat_transfer_coefficient: Any = None,
        wall_exponent: Any = None,
        laminar_nusselt: Any = 4.36,
        transient_cooling: Any = False,
        measured_chf: Any = None,
        T_rewetting: Any = None,
        roughness: Any = 0.0,
        friction: Any = 'churchill',
        void_fraction: Any = None,
        inertia: Any = False,
        T_start: Any = None,
    ) -> None: ...

class Pores(Component):
    """Joins He II to He II along their length, as a `Contact` joins solids: porous insulation, or many holes.

    Each pore is a `Duct` of the length `path`: -dPhi/dx = j^3 + m j, where j = q/`area` is the flux in it.
    The laminar term m needs the pores' `gap` or `diameter`, and is left out without them. Past the lambda
    point, the helium conducts as a fluid at rest. The pores store no heat, and their solid conducts none.

    Each port joins the `wall` of a `Duct`, and one may join a plain port, such as a bath's. The two stretches
    must be equally long, unless both are given: then `area` is per length of side a.

    Arguments:
        reverse (default False): Whether side b runs against side a.
        span_a (optional): The stretch (start, stop) of side a that it touches, in m. By default, all of
            it.
        span_b (optional): The same for side b.
        segments (optional): The number of segments. It follows from the two meshes.
        taps_a (optional): How many nodes of side a each segment meets. It follows from the meshes.
        taps_b (optional): The same for side b.
        area (m^2/m, required): The open section for each metre of length.
        path (m, required): The length of a pore, along its turns.
        gap (m, optional): The gap of pores that are slits.
        diameter (m, optional): The diameter of pores that are round.

    Ports:
        port_a (heat): Side a: a wall, or a plain port.
        port_b (heat): Side b: a wall, or a plain port.

    Results:
        q (W/m): The heat per length from side a to side b.
        Q (W): All the heat from side a to side b.
        T_a (K): The temperature of side a in each segment.
        T_b (K): The temperature of side b in each segment.
    """

    port_a: Terminal
    port_b: Terminal
    reverse: Any
    span_a: Any
    span_b: Any
    segments: Any
    taps_a: Any
    taps_b: Any
    area: Any
    path: Any
    gap: Any
    diameter: Any
    def __init__(
        self,
        name: str,
        *,
        reverse: Any = False,
        span_a: Any = None,
        span_b: Any = None,
        segments: Any = None,
        taps_a: Any = None,
        taps_b: Any = None,
        area: Any,
        path: Any,
        gap: Any = None,
        diameter: Any = None,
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

class Pump(Component):
    """Drives a given `mass_flow`, a given `pressure_rise`, or what its `curve` gives, toward `port_b`.

    Its work heats the fluid: $h_2 = h_1 + (h(p_2, s_1) - h_1) / \\eta$. Where the pressure falls across it,
    or the flow runs backward, it does no work and acts as a throttle.

    Arguments:
        mass_flow (kg/s, optional, may vary in time): The flow that it drives.
        pressure_rise (Pa, optional, may vary in time): The rise that it holds.
        curve (optional): Pairs of (kg/s, Pa) on its characteristic.
        efficiency (default 1.0): The isentropic efficiency.

    Ports:
        port_a (flow): Where a positive flow enters.
        port_b (flow): Where it leaves.

    Results:
        m_flow (kg/s): The flow from `port_a` to `port_b`.
        rise (Pa): The pressure at `port_b`, less that at `port_a`.
        power (W): The work that it puts into the fluid.
    """

    port_a: Terminal
    port_b: Terminal
    mass_flow: Any
    pressure_rise: Any
    curve: Any
    efficiency: Any
    def __init__(
        self,
        name: str,
        *,
        mass_flow: Any = None,
        pressure_rise: Any = None,
        curve: Any = None,
        efficiency: Any = 1.0,
    ) -> None: ...

class QuenchHeater(Subsystem):
    """A strip that heats a conductor through its insulation. Its `wall` joins the conductor's.

    From the conductor outward lie the `wrap`, the `insulation`, the strip and its `backing`, all in perfect
    contact. Each layer is a few `Bar`s with `Contact`s between them, so that it delays and stores the heat.
    Give the strip's `power`, or the `capacitance` and `voltage` of a capacitor that discharges through it.

    Its results are the strip's temperature `T`, the heat `Q` into the conductor, and a capacitor's `current`.

    Arguments:
        overrides (default ()): Values for its parts' parameters, by path.
        length (m, required): The length of conductor that the strip covers.
        position (m, default 0.0): Where along the conductor the strip begins.
        width (m, required): The width over which it lies on this conductor.
        thickness (m, default 2.5e-05): That of the strip.
        material (default StainlessSteel()): That of the strip.
        insulation_thickness (m, required): The heater's own insulation.
        insulation (default Polyimide()): Its material.
        wrap_thickness (m, optional): The conductor's insulation under that.
        wrap (default G10(direction='normal')): Its material.
        backing_thickness (m, optional): What covers the strip's other face.
        backing (default Polyimide()): Its material.
        power (W, optional, may vary in time): The heat in the strip: a signal or a Reading.
        capacitance (F, optional): A capacitor, in place of power.
        voltage (V, optional): The voltage to which it is charged.
        series_resistance (ohm, default 0.0): The rest of the capacitor's circuit.
        is_fired (default 1.0, may vary in time): The capacitor discharges while this is above 0.5: a
            signal or a Reading.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
        slices (default 6): The nodes through each layer.

    Ports:
        wall (heat): For the `wall` of a conductor.
        back (heat): The outer face, for a `Contact`. If it is not joined, it is adiabatic.
    """

    wall: Terminal
    back: Terminal
    overrides: Any
    length: Any
    position: Any
    width: Any
    thickness: Any
    material: Any
    insulation_thickness: Any
    insulation: Any
    wrap_thickness: Any
    wrap: Any
    backing_thickness: Any
    backing: Any
    power: Any
    capacitance: Any
    voltage: Any
    series_resistance: Any
    is_fired: Any
    T_start: Any
    slices: Any
    def __init__(
        self,
        name: str,
        *,
        overrides: Any = ...,
        length: Any,
        position: Any = 0.0,
        width: Any,
        thickness: Any = 2.5e-05,
        material: Any = ...,
        insulation_thickness: Any,
        insulation: Any = ...,
        wrap_thickness: Any = None,
        wrap: Any = ...,
        backing_thickness: Any = None,
        backing: Any = ...,
        power: Any = None,
        capacitance: Any = None,
        voltage: Any = None,
        series_resistance: Any = 0.0,
        is_fired: Any = 1.0,
        T_start: Any = None,
        slices: Any = 6,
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

class ReliefValve(Component):
    """Opens at `set_pressure`, closes at `reseat_pressure`, and passes no flow backward.

    The flow is $K_d A G$, where G is the highest value of $\\rho \\sqrt{2 (h_0 - h)}$ on the real fluid's
    isentrope down to the back pressure. So it chokes, also in two phases. If `port_b` is left free, it vents
    to the atmosphere. All pressures are absolute.

    Arguments:
        diameter (m, required): That of its throat.
        set_pressure (Pa, required): The pressure at port_a at which it opens.
        reseat_pressure (Pa, optional): That at which it closes. By default 90 % of the set pressure.
        discharge_coefficient (default 0.975): K_d. The default is API 520's, read at second hand.
        stroke_time (s, default 0.001): The time constant of opening and closing.

    Ports:
        port_a (flow): The side that it protects.
        port_b (flow): The vent.

    Results:
        is_open: 1 from the set pressure down to the reseat pressure.
        lift: The share of the throat that is open.
        vented (kg): The mass that it has passed since a run began.
        m_flow (kg/s): The flow that it vents.
    """

    port_a: Terminal
    port_b: Terminal
    diameter: Any
    set_pressure: Any
    reseat_pressure: Any
    discharge_coefficient: Any
    stroke_time: Any
    def __init__(
        self,
        name: str,
        *,
        diameter: Any,
        set_pressure: Any,
        reseat_pressure: Any = None,
        discharge_coefficient: Any = 0.975,
        stroke_time: Any = 0.001,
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

    The drop is K v G|G|/2 at constant enthalpy, with the specific volume v upstream. The default K is that
    of a sharp-edged hole, whose discharge coefficient is 0.61. It does not choke, and warns where it would.

    Arguments:
        diameter (m, required): The bore.
        loss_coefficient (default 2.7): K, in velocity heads in the bore.

    Ports:
        port_a (flow): One side.
        port_b (flow): The other side.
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

class Tank(Component):
    """A rigid vessel of fluid in equilibrium: $dM/dt = \\sum \\dot m$ and $d(M e)/dt = \\sum \\dot m h + Q$.

    A run begins at `p_start`, and either at `T_start` or saturated, with the share `fill` of liquid. It
    boils, condenses and pressurises, and may run dry or fill up. **A real tank stratifies, and its pressure
    rises faster**: give that factor as `stratification`.

    In a steady state, a tank in a sealed loop has the pressure at which the loop holds its charge:
    `loop_charge`, or else the mass with which a run would begin. An open tank stays at its `fill`, unless a
    controller reads its level.

    Arguments:
        volume (m^3, required): The volume of the fluid.
        fluid (required): Its name in CoolProp.
        p_start (Pa, required): The pressure as a run begins.
        T_start (K, optional): The temperature as a run begins, of one phase.
        height (m, optional): From bottom to top. Without it there is no level and no head.
        power (W, default 0.0, may vary in time): Heat into the fluid.
        stratification (optional): In a run: the rise above p_start, over that of well-mixed fluid.
        loop_charge (kg, optional): For a steady state: the mass in the whole sealed loop.
        fill (optional): The liquid's share of the volume. Given in place of T_start, a run begins
            saturated at p_start.

    Ports:
        port (flow): An opening that draws the mixture of liquid and vapour.
        top (flow): An opening that draws vapour, as long as there is any.
        bottom (flow): An opening that draws liquid, as long as there is any.
        coolant (heat): The liquid at the bottom. It takes whatever the port of a Bath takes.

    Results:
        p (Pa): The pressure, at the surface of the liquid.
        h (J/kg): The mean enthalpy.
        density (kg/m^3): The mean density.
        energy_density (J/m^3): Counted from the stream's enthalpy.
        p_mixed (Pa): With stratification: the pressure after mixing.
        kept_charge (kg): In a steady state: the mass that its sealed loop must hold.
        T (K): The temperature. With stratification, that of the bulk of the liquid.
        charge (kg): The mass of fluid in it.
        fill (optional): The liquid's share of the volume. Given in place of T_start, a run begins
            saturated at p_start.
        level (m): The height of the liquid's surface above the bottom, for a section that is the same
            throughout.
        heat (W): The heat into the fluid: its power, and what comes in at the coolant port.
    """

    port: Terminal
    top: Terminal
    bottom: Terminal
    coolant: Terminal
    volume: Any
    fluid: Any
    p_start: Any
    T_start: Any
    height: Any
    power: Any
    stratification: Any
    loop_charge: Any
    fill: Any
    def __init__(
        self,
        name: str,
        *,
        volume: Any,
        fluid: Any,
        p_start: Any,
        T_start: Any = None,
        height: Any = None,
        power: Any = 0.0,
        stratification: Any = None,
        loop_charge: Any = None,
        fill: Any = None,
    ) -> None: ...

class Tape(Component):
    """A `Conductor` that is a flat stack of layers, such as a REBCO tape, with a power law.

    All layers have one temperature, and the metals carry current in parallel. The default layers are typical
    of a commercial tape. The built-in REBCO fit is of one maker's tape, so scale it to a measured critical
    current with `REBCO().scaled_to(...)`, for the area `width * superconductor_thickness`.

    Arguments:
        length (m, required): The length.
        current (A, optional, may vary in time): A number or a signal. Leave it out if the pins are
            joined.
        disturbance (W, default 0.0, may vary in time): Heat that is spread evenly over
            `disturbance_length`.
        disturbance_length (m, optional): The disturbed length.
        resolved_length (m, optional): The stretch around the disturbance that has fine cells.
        cells (optional): A number of equal cells, in place of the automatic mesh.
        superconductor (default REBCO(scale=1.0, angle=0.0, debye_temperature=400.0)): A material or its
            name.
        rrr (optional): The RRR of the copper. The default, for plating, is 30.
        stabiliser (optional): A metal in place of copper.
        jacket_area (m^2, optional): The section of a further metal that shares the current.
        jacket_material (optional): That metal.
        field (T, required, may vary in time and along x): A number, a signal, a `Profile` or a product.
        field_follows_current (default False): Whether the field is in proportion to the current.
            `field` is then that at the start.
        n_value (default 30.0): The exponent of the power law.
        electric_field (V/m, default 0.0001): The criterion of Ic.
        heat_load (W/m, default 0.0, may vary in time and along x): Heat into the metal, such as AC loss
            or beam loss.
        disturbance_position (m, optional): The middle of the disturbance. Without it, a study finds the
            weakest.
        heater_width (m, optional): With this, the disturbance arises in a glued heater of this width.
        glue_thickness (m, optional): The glue between heater and metal.
        glue (default Stycast()): Its material.
        T_start (K, optional): Its temperature as a run begins. Without a coolant, also that of every
            other study.
        wetted_fraction (default 1.0): The wetted share of the perimeter.
        insulation_thickness (m, optional): A coat on the wetted part, or all around a dry conductor.
        insulation (default Polyimide()): Its material.
        heat_transfer_coefficient (W/(m^2*K), optional): A constant in place of the coolant's own law.
        surface (optional): The Kapitza surface: a name or (a, n). By default "copper", or "kapton" if
            coated.
        film_coefficient (W/(m^2*K), default 250.0): The heat transfer coefficient under a film in He
            II.
        measured_chf (W/m^2, optional): In a pool: the critical heat flux, facing up and saturated, in
            place of Zuber's.
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
        angle (degree, optional): In a pool: makes the wetted face flat. 0 faces up, 90 is vertical and
            180 faces down. Without it, it is a level wire.
        gap (m, optional): The distance to a facing wall that is heated alike. In a pool it makes a
            vertical channel, whose critical heat flux is the lower of two laws from memory, and never
            above the pool's.
        channel_length (m, optional): With a gap: the channel's height, if not `length`.
        channel_chf (W/m^2, optional): With a gap: its critical heat flux, in place of the laws'.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        depth (m, optional): How far it lies below the surface of a bath of He II, in place of the
            bath's depth.
        cell_size (m, optional): The cells at a front, in place of automatic ones.
        layers (optional): The cells of He II across each node, in place of the automatic number.
        first_layer (m, optional): The depth of the first cell of He II.
        width (m, required): The width of the tape.
        superconductor_thickness (m, default 1e-06): That of the superconductor.
        copper_thickness (m, default 4e-05): That of the stabiliser, on both faces together.
        silver_thickness (m, default 2e-06): That of the silver.
        substrate_thickness (m, default 5e-05): That of the substrate.
        substrate (default Hastelloy()): Its material.
        field_angle (degree, optional): From the tape's normal. The default is the material's own.

    Ports:
        wall (heat, along its length): The metal, for a `Contact` with a neighbour.
        port (heat, along its length): The wetted surface.
        end_a (heat): The end at x = 0. If it is not joined, it is adiabatic.
        end_b (heat): The other end.
        pin_a (electrical): Where the current enters, if a circuit drives it.
        pin_b (electrical): Where it leaves.
        jacket (heat, along its length): For the `wall` of a `Bar` that is the jacket, if that has a
            temperature of its own.

    Results:
        H (J/m^3): The enthalpy, which is zero at rest.
        Q (W): The heat that is conducted along it.
        T (K): The metal's temperature.
        T_surface (K): The temperature outside the insulation.
        T_beside (K): The warmest of the surface, the coolant beside it and a heater.
        H_insulation (J/m^3): The insulation's enthalpy at its outer face.
        Phi (W/m): The integral of the conductivity, from the temperature at rest.
        energy (J): The heat that each node's metal has gained.
        transport_current (A): The current, whether it is given or comes through the pins.
        B (T): The magnetic field.
        critical_current (A): At each node's temperature and field.
        metal_share: The share of the current that flows in the normal metal.
        electric_field_along (V/m): The voltage per length at each node.
        resistance (ohm): The voltage over the current.
        voltage (V): The resistive voltage over the whole length.
        joule_heat (W): The electrical power at each node, with the jacket's share.
        heater_heat (W): What passes from the heater's glue into the metal.
        front_step: The change in `metal_share` across each cell, which shows where a front is.
        front_in_coarse_cell: Above 1 where a front is near cells that are too wide. A higher current
            steepens fronts.
        current_magnitude (A): The magnitude of a current that only the network knows.
    """

    wall: Terminal
    port: Terminal
    end_a: Terminal
    end_b: Terminal
    pin_a: Terminal
    pin_b: Terminal
    jacket: Terminal
    length: Any
    current: Any
    disturbance: Any
    disturbance_length: Any
    resolved_length: Any
    cells: Any
    superconductor: Any
    rrr: Any
    stabiliser: Any
    jacket_area: Any
    jacket_material: Any
    field: Any
    field_follows_current: Any
    n_value: Any
    electric_field: Any
    heat_load: Any
    disturbance_position: Any
    heater_width: Any
    glue_thickness: Any
    glue: Any
    T_start: Any
    wetted_fraction: Any
    insulation_thickness: Any
    insulation: Any
    heat_transfer_coefficient: Any
    surface: Any
    film_coefficient: Any
    measured_chf: Any
    minimum_film_constant: Any
    angle: Any
    gap: Any
    channel_length: Any
    channel_chf: Any
    transient_cooling: Any
    depth: Any
    cell_size: Any
    layers: Any
    first_layer: Any
    width: Any
    superconductor_thickness: Any
    copper_thickness: Any
    silver_thickness: Any
    substrate_thickness: Any
    substrate: Any
    field_angle: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        current: Any = None,
        disturbance: Any = 0.0,
        disturbance_length: Any = None,
        resolved_length: Any = None,
        cells: Any = None,
        superconductor: Any = ...,
        rrr: Any = None,
        stabiliser: Any = None,
        jacket_area: Any = None,
        jacket_material: Any = None,
        field: Any,
        field_follows_current: Any = False,
        n_value: Any = 30.0,
        electric_field: Any = 0.0001,
        heat_load: Any = 0.0,
        disturbance_position: Any = None,
        heater_width: Any = None,
        glue_thickness: Any = None,
        glue: Any = ...,
        T_start: Any = None,
        wetted_fraction: Any = 1.0,
        insulation_thickness: Any = None,
        insulation: Any = ...,
        heat_transfer_coefficient: Any = None,
        surface: Any = None,
        film_coefficient: Any = 250.0,
        measured_chf: Any = None,
        minimum_film_constant: Any = 0.16,
        angle: Any = None,
        gap: Any = None,
        channel_length: Any = None,
        channel_chf: Any = None,
        transient_cooling: Any = False,
        depth: Any = None,
        cell_size: Any = None,
        layers: Any = None,
        first_layer: Any = None,
        width: Any,
        superconductor_thickness: Any = 1e-06,
        copper_thickness: Any = 4e-05,
        silver_thickness: Any = 2e-06,
        substrate_thickness: Any = 5e-05,
        substrate: Any = ...,
        field_angle: Any = None,
    ) -> None: ...

class ThermalConductor(Component):
    """Q = conductance (Ta - Tb). With a signal or a Reading for its conductance, it is a heat switch.

    Arguments:
        conductance (W/K, required, may vary in time): The heat per kelvin of difference. It may be a
            signal.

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
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
        mass (kg, optional): The mass, in place of capacity.
        material (optional): A material, or its name.

    Ports:
        port (heat): The body.

    Results:
        lagged_enthalpy (J/m^3): Only with a latent peak: it limits the step.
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

class TwoPin(Component):
    """A current passes from `pin_a` to `pin_b`. A subclass gives the `law` between it and the voltage.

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
    def __init__(
        self,
        name: str,
    ) -> None: ...

class TwoStageCryocooler(Component):
    """Two cold heads, whose temperatures both depend on both loads, as a maker's capacity map shows.

    The temperatures are linear in the loads between the points, which need not lie on a grid. Beyond them
    the map is extrapolated, with a warning. A cool-down needs points up to room temperature.

    Arguments:
        is_on (default 1.0, may vary in time): It runs while this is above 0.5: a number, a signal or a
            Reading.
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
    is_on: Any
    points: Any
    def __init__(
        self,
        name: str,
        *,
        is_on: Any = 1.0,
        points: Any,
    ) -> None: ...

class UpflowChannel(Component):
    """A vertical round `Pipe`, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire on its axis or, without one, on its wall. `wall` takes a conductor in the wire's
    place. Each cell holds the state that leaves it (first order), which is on the safe side for the limits.

    Its limits are dryout and DNB. For hydrogen that is by Matsumoto et al. (2017), who tested 400 to
    1100 kPa, 0.5 to 15 m/s and up to 8 K of subcooling. Other fluids take Katto and Ohno's correlation.

    Arguments:
        length (m, required): The length along the flow.
        diameter (m, required): The bore.
        cells (optional): A number of equal cells, in place of the mesh that it would choose.
        measured_chf (W/m^2, optional): A critical heat flux in place of the correlation's.
        T_rewetting (K, optional): Below it, liquid wets the wall. By default, the critical one.
        roughness (m, default 0.0): The wall's roughness, for Churchill's friction.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
        wire_diameter (m, optional): That of a heated wire on the axis.
        heat_flux (W/m^2, default 0.0, may vary in time): The load on the wire or, without one, on the
            wall.
        heat_capacity (J/(m^2*K), optional): That of the heated surface.

    Ports:
        port_a (flow): The end at x = 0.
        port_b (flow): The end at x = length.
        wall (heat, along its length): The wetted surface, along the length.

    Results:
        h (J/kg): The enthalpy at port_a, in each cell, and at port_b.
        p (Pa): The pressure on each face, at x_face.
        m_flow (kg/s): The mass flow toward port_b, on each face.
        wet_share: Of a wall without storage.
        outer_wet_share: Of outer_wall.
        inner_wet_share: Of inner_wall.
        is_chilled: After a warm start, 0 until liquid has wetted all of it.
        T (K): The fluid's temperature in each cell.
        p_cell (Pa): The pressure in each cell, at x.
        velocity (m/s): The velocity toward port_b in each cell.
        T_wall (K): The temperature of the heated surface.
        quality: The share of vapour by mass; negative where the liquid is subcooled. Only where it can
            boil.
        q_dnb (W/m^2): The flux of departure from nucleate boiling, at the flow and the inlet state that
            it has.
        chf_ratio: In each cell, the flux of a wetted wall over the critical one. DNB is at 1.
        total_h (J/kg): The same with kinetic and potential energy.
        H_flow (W): The energy that this flow carries.
        density (kg/m^3): In a transient, that of each cell.
        energy_density (J/m^3): Counted from the stream's state.
        counterflow (W/m^2): The flux in He II.
        h_face (J/kg): The enthalpy that crosses each face.
        resisting (Pa/m): Friction, and a steady weight.
        v_face (m^3/kg): The specific volume that crosses.
        acceleration_drop (Pa): Over each cell.
        momentum (kg/s): Per length, around each face.
        p_centre (Pa): The pressure in each cell.
        push_a (Pa): On each face, from the side of port_a.
        push_b (Pa): On each face, from the side of port_b.
        net_push (Pa/m): What accelerates the fluid there.
        momentum_flux (Pa): G^2 / density on each face, without inertia.
        charge (kg): The mass of fluid that it holds.
        surface (K): That surface, if it stores heat.
        heading: 1 while the flow at the bottom runs upward, and -1 while it runs downward.
    """

    port_a: Terminal
    port_b: Terminal
    wall: Terminal
    length: Any
    diameter: Any
    cells: Any
    measured_chf: Any
    T_rewetting: Any
    roughness: Any
    T_start: Any
    wire_diameter: Any
    heat_flux: Any
    heat_capacity: Any
    def __init__(
        self,
        name: str,
        *,
        length: Any,
        diameter: Any,
        cells: Any = None,
        measured_chf: Any = None,
        T_rewetting: Any = None,
        roughness: Any = 0.0,
        T_start: Any = None,
        wire_diameter: Any = None,
        heat_flux: Any = 0.0,
        heat_capacity: Any = None,
    ) -> None: ...

class Valve(Component):
    """A throttle at constant enthalpy, by IEC 60534, which was read at second hand.

    The flow is $(K_v/3600) Y \\sqrt{999.1 \\rho_1 \\Delta p / 10^5}$. In a liquid Y is 1, and the drop that
    counts ends at $F_L^2 (p_1 - F_F p_{sat})$, where the flow flashes. In a gas or a mixture
    $Y = 1 - x / (3 F x_T)$, and $x = \\Delta p / p_1$ ends at $F x_T$, where the flow chokes. There
    $F = \\gamma / 1.4$, with the real fluid's isentropic exponent.

    Arguments:
        kv (m^3/h, required): The flow of water at a drop of 1 bar, when fully open.
        opening (default 1.0, may vary in time): The share of kv that is open.
        recovery_factor (default 0.9): F_L. The default is that of the library fluids.
        choking_ratio (default 0.7): x_T. The default is that of the library fluids.

    Ports:
        port_a (flow): Where a positive flow enters.
        port_b (flow): Where it leaves.

    Results:
        m_flow (kg/s): The flow from `port_a` to `port_b`.
        flux (kg/(m^2*s)): The flow over the area that kv stands for.
    """

    port_a: Terminal
    port_b: Terminal
    kv: Any
    opening: Any
    recovery_factor: Any
    choking_ratio: Any
    def __init__(
        self,
        name: str,
        *,
        kv: Any,
        opening: Any = 1.0,
        recovery_factor: Any = 0.9,
        choking_ratio: Any = 0.7,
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
    """Well-mixed helium at a constant pressure: volume dH/dt = Q. It may start above the lambda point.

    Joined to a bath, it holds that bath's helium. On its own it needs `T_start`, and takes `p` and
    `conductivity` as a bath does.

    Arguments:
        volume (m^3, required): The volume of the helium.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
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
        minimum_film_constant (default 0.16): In a pool: the constant in the minimum film flux. The
            formula also exists with 0.09.
        transient_cooling (default False): Whether to add what helium takes in the first millisecond. A
            TransientCooling sets its constants, whose defaults were not checked against the original
            papers.
        T_start (K, optional): Its temperature as a run begins. By default, that of the steady state.
        cells (optional): The number of cells through the thickness. Normally left out.

    Ports:
        port_a (heat): The coolant at the face x = 0.
        port_b (heat): The coolant at the other face.

    Results:
        T_node (K): The unknown behind the result T.
        q (W/m^2): The heat flux toward face b, around each node.
        T (K): The solid's temperature, from face a to face b.
        flux_a (W/m^2): The heat flux that leaves face a.
        flux_b (W/m^2): The heat flux that leaves face b.
        flux_beyond_layers_a: Above 1 if the flux is too high for the cells of coolant at face a.
        flux_beyond_layers_b: The same at face b.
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
    minimum_film_constant: Any
    transient_cooling: Any
    T_start: Any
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
        minimum_film_constant: Any = 0.16,
        transient_cooling: Any = False,
        T_start: Any = None,
        cells: Any = None,
    ) -> None: ...
