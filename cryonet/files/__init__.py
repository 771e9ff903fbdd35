"""Networks as JSON, measured load histories, and tables as CSV."""

from cryonet.files.export import write_csv
from cryonet.files.fmu import export_fmu
from cryonet.files.load_history import read_load_history
from cryonet.files.network_file import load, save

__all__ = ["export_fmu", "load", "read_load_history", "save", "write_csv"]
