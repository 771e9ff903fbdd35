import math

import pytest


@pytest.mark.slow
def test_the_transient_limit_falls_toward_the_steady_one(run_example):
    first, steady, times = run_example("lhc_cable_limit")
    assert 1.3 * first < steady < min(times)
    assert all(map(math.isfinite, times.values()))
    assert list(times.values()) == sorted(times.values(), reverse=True)
