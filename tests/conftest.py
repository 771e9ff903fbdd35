import atexit
import os


def pytest_unconfigure(config):
    """As a worker exits, CoolProp may list its live objects as leaks. All results are sent by then."""
    if hasattr(config, "workerinput"):
        atexit.register(os.dup2, os.open(os.devnull, os.O_WRONLY), 2)
