"""Tanks, valves and pumps, which close a flow into a loop."""

__all__: list[str] = []
