"""Batches, outputs, pipes, the terminal and signals."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX names, links, terminals and signals")
VQEMBED = (sys.executable, "-m", "vqembed")


@pytest.fixture
def make(tmp_path, camera):
    """Write small PNG files, each with other pixels."""

    def write(*names):
        for number, name in enumerate(names):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            Image.fromarray(camera[100:124, 200 + number : 232]).save(tmp_path / name, "PNG")

    return write


@pytest.fixture
def importable(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(vqembed.__file__).parent.parent))


def files_in(folder):
    paths = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_a_folder_gives_its_pictures_and_keeps_its_layout(command, make):
    make("in/a.png", "in/B.JPG", "in/größe 写真.png", "in/sub/a.png", "in/odd.dat", "in/.hidden.png")
    Path("in/notes.txt").write_text("no picture")
    assert command("encode", "in", "-o", "out").status == 0
    assert set(files_in("out")) == {"a.vqe", "B.vqe", "größe 写真.vqe", "sub/a.vqe", "odd.vqe"}
    assert files_in("out")["sub/a.vqe"] == vqembed.encode("in/sub/a.png")
    assert command("decode", "out", "-o", "back").status == 0
    assert set(files_in("back")) == {name.replace(".vqe", ".png") for name in files_in("out")}


def test_patterns_are_expanded_and_each_file_is_taken_once(command, make):
    make("in/a.png", "in/sub/b.png", "in/c.bmp", "x[1].png", "x1.png")
    records = command("encode", "in/**/*.png", "./in/a.png", "x[1].png", "-o", "out", "--json").records
    assert [Path(record["output"]).as_posix() for record in records] == [
        "out/a.vqe",
        "out/sub/b.vqe",
        "out/x[1].vqe",
    ]


def test_without_an_output_each_file_goes_beside_its_input(command, make):
    make("in/a.b.png")
    command("encode", "in/a.b.png")
    assert set(files_in("in")) == {"a.b.png", "a.b.vqe"}


def test_a_batch_of_one_still_goes_into_a_folder(command, make):
    make("in/a.png")
    command("encode", "in", "-o", "out")
    assert set(files_in("out")) == {"a.vqe"}


def test_bad_inputs_are_reported_and_the_rest_go_on(command, make):
    make("a.png", "c.png")
    Path("b.png").write_bytes(Path("a.png").read_bytes()[:80])
    Path("empty").mkdir()
    outcome = command(
        "encode", "a.png", "b.png", "gone.png", "*.gif", "empty", "c.png", "-o", "out", "--json"
    )
    assert outcome.status == 1
    assert set(files_in("out")) == {"a.vqe", "c.vqe"}
    failed = {record["input"] for record in outcome.records if "error" in record}
    assert failed == {"b.png", "gone.png", "*.gif", "empty"}
    assert len(outcome.stderr.splitlines()) == 4
    assert all(outcome.stderr.count(name) == 1 for name in failed)


def test_a_subfolder_that_cannot_be_listed_stops_nothing_else(command, make, monkeypatch):
    make("in/locked/a.png", "in/z.png")
    list_folder = Path.iterdir

    def unless_locked(folder):  # Permissions would not stop root.
        if folder.name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied", str(folder))
        return list_folder(folder)

    monkeypatch.setattr(Path, "iterdir", unless_locked)
    assert command("encode", "in", "-o", "out").error.endswith("locked: Permission denied")
    assert set(files_in("out")) == {"z.vqe"}


def test_files_and_messages_do_not_depend_on_the_number_of_jobs(command, make):
    make(*(f"in/{number}.png" for number in range(9)))
    one = command("encode", "in", "-o", "one", "--jobs", 1)
    many = command("encode", "in", "-o", "many", "--jobs", 4)
    assert len(files_in("one")) == 9
    assert files_in("one") == files_in("many")
    assert one.stdout.replace("> one", "> many") == many.stdout


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("encode a.png a.jpg -o out", "a.png and a.jpg would both be written to"),
        ("encode a.png sub/A.png -o out", "would both be written"),
        ("encode a.png b.png -o one.vqe", "need a folder"),
        ("encode a.png b.png -o -", "takes one file"),
        ("encode a.png -o - --json", "both need standard output"),
        ("encode a.png -o sub/../a.png", "would replace the input a.png"),
        ("encode a.png -o missing/../a.png", "would replace the input a.png"),
        ("encode png.vqe", "would replace the input"),
        ("encode -o a.png b.png", "the name of a picture"),
        ("encode a.png -o b.png/out.vqe", "cannot make the folder b.png"),
        ("decode a.png -o a.png", "would replace the input"),
        ("train a.png -o a.png", "would replace the input"),
        ("train a.png -o sub", "names a folder"),
        ("compare -o a.png b.png", "the name of a picture"),
    ],
)
def test_no_output_is_shared_or_replaces_an_input(line, named, command, make):
    make("a.png", "a.jpg", "b.png", "sub/A.png", "png.vqe")
    before = files_in(".")
    assert named in command(*line.split()).error
    assert files_in(".") == before


def test_the_codebook_is_an_input_too(command, make):
    make("a.png")
    vqembed.train("a.png", scheme="vq", size=16).save("own.vqb")
    outcome = command("encode", "a.png", "--scheme", "vq", "--codebook", "own.vqb", "-o", "own.vqb")
    assert "would replace the input own.vqb" in outcome.error


@posix_only
def test_a_link_to_an_input_is_not_written_through(command, make):
    make("a.png")
    Path("a.vqe").symlink_to("a.png")
    assert "would replace the input" in command("encode", "a.png").error


@posix_only
def test_a_name_cannot_break_the_line_or_steer_the_terminal(command, make):
    make("two\nlines\x1b[31m.png")
    assert command("encode", ".").stdout.startswith(r"two\nlines\x1b[31m.png -> ")
    assert r"gone\n\udcff.png" in command("encode", "gone\n\udcff.png").error


def test_standard_streams_carry_the_bytes_and_nothing_else(command, make):
    make("a.png")
    data = command("encode", "-", stdin=Path("a.png").read_bytes()).data
    assert data == vqembed.encode("a.png")
    assert command("encode", "a.png", "-o", "/dev/stdout").data == data
    picture = command("decode", "-", "-o", "-", stdin=data).data
    assert np.array_equal(vqembed.read_image(io.BytesIO(picture)), vqembed.decode(data))
    assert "standard input: the file is truncated" in command("info", "-", stdin=data[:-1]).error


@posix_only
def test_a_reader_that_leaves_early_causes_no_noise(make, tmp_path, importable):
    make("a.png")
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*VQEMBED, "encode", "a.png", "-o", "-"], cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


@posix_only
def test_closed_standard_streams_do_no_harm(make, tmp_path, importable):
    make("a.png")
    subprocess.run(
        ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *VQEMBED, "encode", "a.png"], cwd=tmp_path, check=True
    )
    assert (tmp_path / "a.vqe").read_bytes() == vqembed.encode(tmp_path / "a.png")


def test_a_pipe_is_not_read_without_end(command, monkeypatch):
    monkeypatch.setattr("vqembed.cli.arguments._MAX_PIPED_BYTES", 1000)
    assert "at most 1,000 bytes" in command("info", "-", stdin=bytes(1001)).error


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("line", "label"),
    [("encode . -o out", "Encoding"), ("train . --scheme vq --size 16 -o own.vqb", "Training")],
)
def test_a_terminal_shows_progress_unless_told_to_be_quiet(line, label, command, make, monkeypatch):
    make("a.png", "b.png")
    assert command(*line.split()).stderr == ""
    monkeypatch.setenv("TERM", "xterm")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", Terminal())
        command(*line.split(), "--quiet")
        assert sys.stderr.getvalue() == ""
        command(*line.split())
        assert label in sys.stderr.getvalue()


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_batch_and_leaves_only_whole_files(number, make, tmp_path, importable):
    make("first.png", "second.png")
    # The second picture's encoding outlasts the test, so only a command that does not wait for it can pass.
    script = """if True:
        import signal, threading, vqembed.cli
        from vqembed.schemes.request import StillRequest
        signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs start with it ignored.
        encode = StillRequest.encode
        def encode_once(*arguments, **options):
            StillRequest.encode = lambda *arguments, **options: threading.Event().wait(120)
            return encode(*arguments, **options)
        StillRequest.encode = encode_once
        vqembed.cli.main()
    """
    line = [sys.executable, "-c", script, "encode", "first.png", "second.png", "-o", "out", "--jobs", "1"]
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().startswith(b"first.png")
            process.send_signal(number)
            assert process.communicate(timeout=60)[1] == b"vqembed: error: interrupted\n"
        finally:
            process.kill()
    assert process.returncode == -number
    assert files_in(tmp_path / "out") == {"first.vqe": vqembed.encode(tmp_path / "first.png")}


@posix_only
@pytest.mark.parametrize(
    ("start", "is_quiet"),
    [(["-m", "vqembed"], True), (["bin/vqembed"], True), (["-c", "import vqembed"], False)],
)
def test_ctrl_c_while_loading_is_quiet_for_the_command_only(start, is_quiet, tmp_path, importable):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/vqembed").write_text("from vqembed.cli import main; main()")
    (tmp_path / "numpy.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    done = subprocess.run(
        [sys.executable, *start],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ["PYTHONPATH"]])},
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # Background jobs ignore it.
    )
    assert done.returncode == -signal.SIGINT
    assert done.stderr == b"" if is_quiet else b"KeyboardInterrupt" in done.stderr
