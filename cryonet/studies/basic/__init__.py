"""Steady states, transients and their limits."""
