import os
import stat

import pytest

import cryonet as cn
from cryonet.files.atomic import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions, links and pipes")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "file").write_bytes(b"old")
    return tmp_path / "file"


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError(28, "No space"), cn.FileError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_leaves_the_old_file_and_no_other(old, monkeypatch, step, failure, raised):
    def fail(*_):
        raise failure

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


@posix_only
def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(old):
    new = old.with_name("new")
    write_atomically(new, b"new")
    assert new.stat().st_mode == old.stat().st_mode
    old.chmod(0o640)
    write_atomically(old, b"new")
    assert stat.S_IMODE(old.stat().st_mode) == 0o640 and old.read_bytes() == b"new"


@posix_only
def test_a_link_is_followed_and_a_pipe_is_left_alone(old):
    link, pipe = old.with_name("link"), old.with_name("pipe")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink() and old.read_bytes() == b"new"
    os.mkfifo(pipe)
    with pytest.raises(cn.FileError, match="pipe"):
        write_atomically(pipe, b"new")
    assert pipe.is_fifo()


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # chmod would not stop a test run as root.
    with pytest.raises(cn.FileError, match="read-only"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize("name", ["missing/file", "file/file", ".", "a\0b"])
def test_impossible_paths(old, name):
    with pytest.raises(cn.FileError):
        write_atomically(old.parent / name, b"new")
    assert list(old.parent.iterdir()) == [old]
