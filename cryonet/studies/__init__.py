"""The questions that can be asked of a network. They are exported by `cryonet` itself."""
