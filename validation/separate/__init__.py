"""Small solvers that recompute the "separate solver" references.

They use numpy, scipy and CoolProp. From cryonet they take the properties of He II and of solids, and nothing
else: no component, correlation, mesh or solver.
"""
