"""The stepping loop, in the subset of Python that numba compiles.

It works on `Struct`s, so a run that scipy integrates can use the same functions without compiling them.
"""
