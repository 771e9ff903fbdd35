"""Networks as JSON, and tables as CSV."""

from cryonet.files.export import write_csv
from cryonet.files.network_file import load, save

__all__ = ["load", "save", "write_csv"]
