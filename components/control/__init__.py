"""Controllers, which read a variable and give an output for a load to follow."""

__all__: list[str] = []
