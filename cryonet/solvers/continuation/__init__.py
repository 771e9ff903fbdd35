"""Steady states and their limits, by numerical continuation in the load."""
