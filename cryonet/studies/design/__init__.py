"""Comparing, sweeping, sizing and refining networks."""
