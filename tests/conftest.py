"""What all tests share: sample pictures, a way to run the command, and the rule for missing tools."""

import io
import json
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from PIL import Image

from vqembed import cli

SAMPLES = Path(__file__).parent.parent / "samples"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def require_tools():
    """`require_tools("clang", "cmake")` skips the test without those programs. Under CI it fails instead."""

    def require(*programs):
        missing = [program for program in programs if shutil.which(program) is None]
        if missing:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"not installed: {', '.join(missing)}")

    return require


@pytest.fixture(scope="session")
def samples():
    """The folder of astronaut.png and camera.png."""
    return SAMPLES


@pytest.fixture(scope="session")
def astronaut():
    """512×512 RGB, read-only."""
    with Image.open(SAMPLES / "astronaut.png") as picture:
        return np.asarray(picture)


@pytest.fixture(scope="session")
def camera():
    """512×512 gray, read-only."""
    with Image.open(SAMPLES / "camera.png") as picture:
        return np.asarray(picture)


@dataclass
class Outcome:
    status: int
    data: bytes  # Standard output.
    stderr: str

    @property
    def stdout(self):
        return self.data.decode()

    @property
    def records(self):
        """What --json printed."""
        return [json.loads(line) for line in self.stdout.splitlines()]

    @property
    def error(self):
        """The one line of a command that failed."""
        assert self.status != 0
        (line,) = [line for line in self.stderr.splitlines() if not line.startswith("vqembed: note: ")]
        assert line.startswith("vqembed: error: ")
        return line


@pytest.fixture
def command(tmp_path, monkeypatch, capsysbinary):
    """`command("info", path, stdin=b"")` runs `vqembed` in this process, from `tmp_path`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = cli.run([str(argument) for argument in arguments])
        captured = capsysbinary.readouterr()
        return Outcome(status, captured.out, captured.err.decode())

    return run
