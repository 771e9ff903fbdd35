"""Parameters adjusted to measurements."""
