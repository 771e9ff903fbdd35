"""Baths, and the passages through which He II carries heat."""

from .baths import Bath, Volume
from .ducts import Duct
from .heated_duct import HeatedDuct
from .lambda_plate import LambdaPlate
from .mouth import Mouth
from .orifice import Orifice
from .passage import Passage
from .pores import Pores

__all__ = ["Bath", "Duct", "HeatedDuct", "LambdaPlate", "Mouth", "Orifice", "Passage", "Pores", "Volume"]
