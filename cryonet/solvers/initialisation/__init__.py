"""Consistent initialisation: the state from which a transient begins."""
