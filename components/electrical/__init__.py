"""Electrical circuits."""

__all__: list[str] = []
