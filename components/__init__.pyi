from cryonet.signatures import *
