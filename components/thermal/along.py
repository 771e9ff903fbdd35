"""A check of what is joined to the side of a long solid."""

from collections.abc import Iterator

from cryonet.network import Site


def lumped_wall_notes(site: Site) -> Iterator[str]:
    """A plain port meets all the nodes of a wall at once, and so makes them one."""
    for neighbour in site.neighbours("wall"):
        if not (neighbour.port.axes or neighbour.port.nodes):
            yield (
                f"{neighbour.component} is joined straight to its wall, which holds its whole length at one "
                "temperature. Put a Contact between them or, for heat along it, give it a heat_load."
            )
            return
