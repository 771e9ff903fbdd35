"""Fixtures that tests in several folders share."""

import signal

import pytest


@pytest.fixture
def ctrl_c_works():
    """A shell starts its background jobs deaf to Ctrl-C, and Python leaves them so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
