"""The package installs in each usual way, and then works far from its source folder."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.toolchain

ROOT = Path(__file__).parents[2]
NOT_SOURCE = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "*.pyd", "__pycache__")


def run(*command, folder):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["CFLAGS"] = "-O0"  # The build is under test here, and not the speed of what it makes.
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the source with nothing built in it."""
    return shutil.copytree(ROOT, tmp_path_factory.mktemp("source") / "vqembed", ignore=NOT_SOURCE)


@pytest.fixture(scope="module")
def built(source, tmp_path_factory):
    """A folder with the sdist, and the wheel that was built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, source, folder=folder)
    return folder


@pytest.fixture
def wheel(built):
    return next(built.glob("*.whl"))


@pytest.fixture
def sdist(built):
    return next(built.glob("*.tar.gz"))


@pytest.fixture
def git_url(source, tmp_path, require_tools):
    require_tools("git")
    clone = shutil.copytree(source, tmp_path / "repository", ignore=NOT_SOURCE)
    shutil.copy(ROOT / ".gitignore", clone)
    settings = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for step in (("init", "-q"), ("add", "."), ("commit", "-qm", "Add all")):
        run("git", *settings, *step, folder=clone)
    return f"git+{clone.as_uri()}"


@pytest.mark.parametrize("form", ["wheel", "git_url"])  # tox installs the sdist.
def test_an_installed_package_encodes_exports_and_verifies(form, request, tmp_path, samples, require_tools):
    require_tools("cc")
    venv.create(tmp_path / "clean", symlinks=os.name != "nt")
    programs = tmp_path / "clean" / ("Scripts" if os.name == "nt" else "bin")
    pip = (sys.executable, "-m", "pip", "--python", tmp_path / "clean")
    run(*pip, "install", "--no-compile", request.getfixturevalue(form), folder=tmp_path)

    def vqembed(*arguments):
        return run(programs / "vqembed", *arguments, folder=tmp_path)

    small = (samples / "astronaut.png", "--resize", "48x48")
    vqembed("encode", *small, "-o", "photo.vqe")
    vqembed("export", "photo.vqe", "-o", "exported")
    vqembed("compare", *small, "-o", "report.html")
    assert list(tmp_path.glob("exported/**/vqe.h"))
    assert json.loads(vqembed("verify", "photo.vqe", "--target", "host", "--json"))["identical"] is True


def test_the_wheel_has_its_types_and_only_the_package(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {"vqembed/py.typed", "vqembed/_core/huffman.pyi"} <= set(names)
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"vqembed"}


def test_the_sdist_has_what_its_tests_need(sdist):
    with tarfile.open(sdist) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"tests/conftest.py", "samples/camera.png", "docs/reference/cli.md", "tox.ini", "LICENSE"} <= names
