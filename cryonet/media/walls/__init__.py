"""The laws by which a wall gives heat to a still coolant."""

__all__: list[str] = []
