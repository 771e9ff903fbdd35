"""Cables that are assembled from the other parts."""

__all__: list[str] = []
