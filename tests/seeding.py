"""Seeds for random tests: a few run every time, and the rest with the slow tests."""

import pytest


def seeds(count, quick):
    return [seed if seed in quick else pytest.param(seed, marks=pytest.mark.slow) for seed in range(count)]
