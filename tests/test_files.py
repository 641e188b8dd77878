import errno
import os
from pathlib import Path

import pytest

from vqembed import VqeError, files

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and pipes")


@pytest.mark.parametrize(
    ("mishap", "raised"), [(OSError(errno.ENOSPC, "No space left"), VqeError), (KeyboardInterrupt(), None)]
)
def test_a_write_that_stops_halfway_leaves_the_old_file_and_nothing_else(
    mishap, raised, tmp_path, monkeypatch
):
    def write_half(path, data):
        path.write_text("ha")
        raise mishap

    (tmp_path / "out").write_bytes(b"old")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(raised or type(mishap)):
        files.write_atomically(tmp_path / "out", b"half")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"out": b"old"}


@posix_only
def test_replacing_a_file_keeps_its_mode_and_links_to_it(tmp_path):
    (tmp_path / "real").touch(0o640)
    (tmp_path / "link").symlink_to("real")
    files.write_atomically(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640


@posix_only
def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        files.write_atomically(tmp_path / "pipe", b"data")
        assert reader.read() == b"data"


def test_errors_name_the_file(tmp_path):
    with pytest.raises(VqeError, match=r"cannot read .*missing: No such file"):
        files.read_bytes(tmp_path / "missing")
    with pytest.raises(VqeError, match=r"cannot write .*out: No such file"):
        files.write_atomically(tmp_path / "missing" / "out", b"")


def test_natural_order_counts_and_ignores_case():
    names = ["2.png", "10.png", "a/2.png", "a1.png", "frame02.png", "frame2.png", "Frame10.png"]
    assert sorted(reversed(names), key=files.natural_key) == names
