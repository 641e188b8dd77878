"""Folders that are searched, and folders and files that are written."""

import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PIL import Image

from vqembed import VqeError
from vqembed.firmware import folder
from vqembed.sets.globbing import matching_files
from vqembed.sets.inputs import walk

OLD, NEW, NEWER = ({"a.c": text, "b.c": text, f"{text}.c": text} for text in ("old", "new", "newer"))


def make(root, *names, **links):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("L", (1, 1)).save(root / name)
    for name, target in links.items():
        try:
            (root / name).symlink_to(target, target_is_directory=True)
        except OSError:
            pytest.skip("this account may not make links")


def found(pattern, root):
    return [path.relative_to(root).as_posix() for path in matching_files(pattern, root)]


def contents(root):
    return {path.name: path.read_text() for path in root.iterdir() if path.name != folder.MANIFEST}


def test_the_order_does_not_depend_on_how_the_system_compares_paths(tmp_path, monkeypatch):
    names = ["B.png", "a/x.png", "a1.png", "c.png"]
    make(tmp_path, *names)
    monkeypatch.setattr(type(tmp_path), "__lt__", lambda one, other: str(one).lower() < str(other).lower())
    assert [path.relative_to(tmp_path).as_posix() for path in walk(tmp_path, print)] == names
    assert found("**/*.png", tmp_path) == found("**", tmp_path) == names


@pytest.mark.parametrize(
    ("links", "more"),
    [
        ({"art/a/up": "..", "art/a/self": ".", "art/b/out": "../.."}, []),
        ({"art/a/b": "../b", "art/b/a": "../a"}, []),
        ({"art/c": "../common", "common/back": "../art"}, ["art/c/z.png"]),
        ({"art/c": "a"}, ["art/c/x.png"]),
    ],
)
def test_links_are_followed_but_not_in_a_circle(links, more, tmp_path):
    make(tmp_path, "art/a/x.png", "art/b/y.png", "art/.hidden/w.png", "common/z.png", **links)
    assert found("art/**/*.png", tmp_path) == ["art/a/x.png", "art/b/y.png", *more]


def test_commands_and_manifests_do_not_follow_a_circle(command, tmp_path):
    make(tmp_path, "art/x.png", **{f"art/{name}": "." for name in "abc"})
    Path("set.toml").write_text('[[pictures]]\nfiles = "art/**/*.png"')
    for arguments in (["art/**/*.png"], ["--manifest", "set.toml"]):
        assert len(command("export", *arguments, "--json", "-o", "out").records[0]["pictures"]) == 1


KILLED = """
import os, pathlib, sys
from vqembed.firmware import folder
replace, left = pathlib.Path.replace, iter(range(int(sys.argv[2])))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else replace(*paths)
folder.write_folder(pathlib.Path(sys.argv[1]), {NEW})
"""


@pytest.mark.toolchain
@pytest.mark.parametrize("renames", [0, 2, 4])
def test_an_export_goes_on_after_a_kill(renames, tmp_path):
    folder.write_folder(tmp_path, OLD)
    assert (
        subprocess.run([sys.executable, "-c", KILLED.format(NEW=NEW), tmp_path, str(renames)]).returncode == 9
    )
    folder.write_folder(tmp_path, NEWER)
    assert contents(tmp_path) == NEWER


def test_an_export_waits_for_another(tmp_path):
    second = threading.Thread(target=folder.write_folder, args=(tmp_path, NEW))
    with folder._locked(tmp_path):
        second.start()
        second.join(0.2)
        assert not (tmp_path / "a.c").exists()
    second.join()
    assert contents(tmp_path) == NEW


def test_a_read_only_file_is_not_replaced(command, tmp_path):
    make(tmp_path, "a.png")
    folder.write_folder(tmp_path / "out", OLD)
    Path("out/b.c").chmod(0o444)
    assert command("encode", "a.png", "-o", "out/b.c").error.endswith("b.c: it is read-only")
    with pytest.raises(VqeError, match=r"b\.c: it is read-only"):
        folder.write_folder(tmp_path / "out", NEW)
    assert contents(tmp_path / "out") == OLD


@pytest.mark.parametrize("number", ["9" * 5000, "0x" + "f" * 5000], ids=["decimal", "hexadecimal"])
def test_a_huge_number_in_a_manifest(number, command):
    Path("set.toml").write_text(f"quality = {number}")
    assert "too many digits" in command("export", "--manifest", "set.toml", "-o", "out").error


@pytest.mark.parametrize("section", [".a,b", "a,b", ",", ".bss.a"])
def test_a_section_that_would_not_assemble(section, command, tmp_path):
    make(tmp_path, "a.png")
    assert "must be a name such as" in command("export", "a.png", "--section", section, "-o", "out").error
