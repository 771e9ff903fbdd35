"""Numerical methods for compiled systems, built on scipy's. Nothing here is public."""
