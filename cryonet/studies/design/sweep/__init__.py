"""A study repeated over a grid of parameters."""
