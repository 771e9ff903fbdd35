# Lets editors find the library in a checkout, where it lies beside this package.
from cryonet.signatures import *
