"""Time integration of the differential-algebraic equations, with their events."""
