"""A cryogen's properties by pressure and enthalpy, as smooth tables."""
