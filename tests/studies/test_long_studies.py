"""A long study shows progress, stops at Ctrl-C, and keeps only the output that was asked for."""

import _thread
import os
import stat
import threading
import time
import tracemalloc

import pytest

import cryonet as cn
from cryonet import progress


class Pendulum(cn.Component):
    """It needs steps in proportion to the time."""

    x = cn.Variable("m", start=1.0)
    v = cn.Variable("m/s", start=0.0)

    def equations(self):
        yield cn.Eq(cn.der(self.x), self.v)
        yield cn.Eq(cn.der(self.v), -self.x)


def swing(t_end):
    return cn.simulate(cn.Network(Pendulum("pendulum")), t_end, t_eval=[t_end])


@pytest.fixture
def writing_to(monkeypatch):
    """Shortens the wait, and lets standard error pass for a file of some kind."""
    monkeypatch.setattr(progress, "QUIET_TIME", 0.01)
    monkeypatch.setattr(progress.Progress, "_next_line", 0.0)
    monkeypatch.setattr(os, "environ", {})
    return lambda mode: monkeypatch.setattr(
        progress, "_is_stream", lambda *kinds: any(k(mode) for k in kinds)
    )


def work(show=None):
    with progress.Progress("Run", show):
        progress.report(0.5, "t = 1 s")
        time.sleep(0.3)


def test_a_terminal_gets_a_bar(writing_to, capsys):
    writing_to(stat.S_IFCHR)
    work()
    assert "\rRun" in capsys.readouterr().err


def test_a_pipe_gets_one_plain_line_for_several_studies(writing_to, capsys):
    writing_to(stat.S_IFIFO)
    work()
    work()
    assert capsys.readouterr().err.splitlines() == ["Run: 50%, t = 1 s, 0 s elapsed"]


def test_a_log_file_gets_nothing(writing_to, capsys):
    writing_to(stat.S_IFREG)
    work()
    assert capsys.readouterr().err == ""


def test_ctrl_c_stops_a_run(ctrl_c_works):
    swing(1)  # So that the interrupt meets the loop, and not its compilation.
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            swing(1e6)
    finally:
        timer.cancel()


def test_memory_does_not_grow_with_the_steps(monkeypatch):
    def peak_memory(t_end):
        tracemalloc.start()
        try:
            swing(t_end)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setenv("CRYONET_BACKEND", "numpy")
    swing(1)
    assert peak_memory(100) < 1.5 * peak_memory(10)
