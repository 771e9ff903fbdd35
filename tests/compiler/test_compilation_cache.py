"""The cache of compiled loops is used where it can be, and never needed."""

import importlib
import subprocess
import sys

import numba
import pytest

from cryonet.native.jit import compiled

SOURCE = "def twice(x):\n    return 2 * x\n"


@pytest.fixture
def twice(tmp_path, monkeypatch):
    (tmp_path / "own_loops.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    yield importlib.import_module("own_loops").twice
    del sys.modules["own_loops"]


@pytest.mark.parametrize(
    ("pattern", "damaged"), [("*.nbi", lambda data: b"corrupt\ncache\n"), ("*.nbc", lambda data: data[:40])]
)
def test_the_cache_is_read_and_is_repaired_once_if_it_is_damaged(twice, tmp_path, pattern, damaged):
    compile_again = compiled.__wrapped__
    assert not compile_again(twice, "f8(f8)").stats.cache_hits
    assert compile_again(twice, "f8(f8)").stats.cache_hits
    for path in tmp_path.rglob(pattern):
        path.write_bytes(damaged(path.read_bytes()))
    assert compile_again(twice, "f8(f8)")(1.5) == 3
    assert compile_again(twice, "f8(f8)").stats.cache_hits


def test_without_a_folder_to_write_to(twice, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError("Read-only file system")

    monkeypatch.setattr("os.makedirs", refuse)
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit("f8(f8)", cache=True)(twice)
    assert compiled(twice, "f8(f8)")(1.5) == 3


@pytest.mark.slow
def test_processes_that_compile_at_once_share_a_cache(twice, tmp_path):
    code = "from cryonet.native.jit import compiled; from own_loops import twice; compiled(twice, {!r})"
    signatures = {"f8(f8)": 1.5, "c16(c16)": 1.5j, "i8(i8)": 3}
    processes = [subprocess.Popen([sys.executable, "-c", code.format(s)], cwd=tmp_path) for s in signatures]
    assert [process.wait() for process in processes] == [0, 0, 0]
    for signature, x in signatures.items():
        assert compiled(twice, signature)(x) == 2 * x
