"""The loops that numba compiles. Importing a module of this package imports numba, so do it on first use.

The loops are the same for every network, so they are compiled once per installation, and not once per model.
"""
