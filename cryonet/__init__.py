"""An equation-based network simulator for the cooling of superconducting magnets."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)
