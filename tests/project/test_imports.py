"""No imports form a circle, and the reference model stands without the compiled core."""

import ast
import graphlib
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import vqembed
from vqembed import conformance
from vqembed.schemes import SCHEMES

PACKAGE = Path(vqembed.__file__).parent

# These packages import a module for each scheme or kind of codebook by its name.
BY_NAME = ("reference", "bitstream.tables", "training", "firmware.schemes")

WITHOUT_CORE = """
import hashlib, sys
import numpy as np
import vqembed.reference
from vqembed import conformance

for vector in conformance.vectors():
    if vector.is_valid:
        pixels = vqembed.reference.decode(vector.data, codebook=vector.load_codebook())
        print(hashlib.sha256(pixels.tobytes()).hexdigest())
assert vqembed.reference.encode(np.zeros((4, 4), np.uint8), scheme="mrvq")
assert not [name for name in sys.modules if name.startswith("vqembed._core.")]
"""


def import_graph():
    """Return what each module imports, inside functions and for type checking too."""
    files = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        files[".".join(parts).removesuffix(".__init__")] = path, ".".join(parts[:-1])
    graph = {name: set() for name in files}
    for name, (path, package) in files.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                members = [f"{source}.{alias.name}" for alias in node.names]
                graph[name] |= {member if member in files else source for member in members}
    names = {*SCHEMES, *(scheme.codebook_kind for scheme in SCHEMES.values())}
    for package in BY_NAME:
        graph[f"vqembed.{package}"] |= {f"vqembed.{package}.{name}" for name in names} & files.keys()
    return graph


def test_no_imports_form_a_circle():
    graph = import_graph()
    assert "vqembed.bitstream.header" in graph["vqembed.bitstream.container"]
    graphlib.TopologicalSorter(graph).prepare()

    graph["vqembed.bitstream.header"].add("vqembed.bitstream.container")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(graph).prepare()


def test_the_reference_model_works_where_nothing_is_compiled(tmp_path, samples):
    shutil.copytree(PACKAGE, tmp_path / "vqembed", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    done = subprocess.run([sys.executable, "-c", WITHOUT_CORE], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == [vector.sha256 for vector in conformance.vectors() if vector.is_valid]

    command = [
        sys.executable,
        "-m",
        "vqembed",
        "encode",
        samples / "camera.png",
        "--resize",
        "8x8",
        "-o",
        "out",
    ]
    (line,) = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr.splitlines()
    assert line.startswith("vqembed: error: vqembed's compiled core cannot be loaded")


def test_no_test_imports_another():
    files = list(Path(__file__).parents[1].rglob("*.py"))
    pattern = re.compile(r"^\s*(?:from|import) (?:[\w.]*\.)?(?:test_|conftest)", re.MULTILINE)
    assert pattern.search("from firmware.test_export import build") and len(files) > 40
    assert [path.name for path in files if pattern.search(path.read_text("utf-8"))] == []
