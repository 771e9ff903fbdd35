"""Sparse LU factorisations."""
