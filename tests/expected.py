"""Any ValidityWarning fails a test, unless the test names it."""

import pytest

# Of a material's data, and of the sizes on which a correlation was tested.
OUTSIDE_DATA, OUTSIDE_SIZES = "but is used at", "correlation was tested only on"
# What the file with every released component gives, since it tries the ends of several ranges.
OF_THE_RELEASED_FILE = OUTSIDE_DATA, OUTSIDE_SIZES, "confirmed in zero field only"
OUTSIDE_FLOWS = r"for (Matsumoto's DNB correlation|Katto and Ohno's CHF correlation|Dittus-Boelter), "
FAST_OUTCOME = "decided in a millisecond or less"


def expects(*patterns):
    """A mark that lets the warnings pass in which one of these regular expressions is found."""
    return pytest.mark.filterwarnings(f"ignore:.*({'|'.join(patterns)}):cryonet.ValidityWarning")
