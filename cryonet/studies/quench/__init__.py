"""The stability and the protection of a conductor."""
