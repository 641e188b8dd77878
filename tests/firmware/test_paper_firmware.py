"""The C decoder agrees with Python on the papers' schemes, with trained codebooks and on damaged streams."""

import subprocess
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import vqembed
from support.paper_cases import (
    KINDS,
    METHODS,
    SIZES,
    damaged,
    outcome,
    picture,
    varied,
    with_size,
)
from vqembed.bitstream import container
from vqembed.firmware import export

pytestmark = pytest.mark.toolchain

FLAGS = ["-std=c99", "-O1", "-Wall", "-Wextra", "-pedantic", "-Werror"]
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


@pytest.fixture(scope="module")
def files():
    """(file, codebook) for every method at every size, with pictures from one pixel to three units wide."""
    random, found = Random(0), []
    for method in METHODS:
        for size in SIZES:
            for kind in KINDS * 2:
                options = with_size(varied(method, random), size)
                width = random.choice([1, 4, 5, 63, 64, 65, 70, 129])
                pixels = picture(kind, random.choice([1, 4, 9, 45]), width, random.randrange(999))
                found.append((vqembed.encode(pixels, **options), options.get("codebook")))
    return found


@pytest.fixture(scope="module")
def program(files, tmp_path_factory, require_tools):
    require_tools("gcc")
    folder, by_codebook = tmp_path_factory.mktemp("papers"), defaultdict(list)
    for data, book in files:
        by_codebook[book].append(("picture", data))
    names, sources = [], {}
    for book, pictures in by_codebook.items():
        names.append(f"book{len(names)}")
        exported = export(pictures, folder / names[-1], codebook=book, name=names[-1], tables_only=True)
        sources |= {file: exported.folder / file for file in exported.files if file.endswith(".c")}
    addresses = "".join(f"&{name}_tables, " for name in names)
    (folder / "all.c").write_text(
        "".join(f'#include "{name}/{name}.h"\n' for name in names)
        + f"const vqe_tables *const all_tables[] = {{{addresses}NULL}};\n"
    )
    own = [Path(__file__).with_name("paper_decoder.c"), "all.c"]
    command = ["gcc", *FLAGS, *SANITIZE, "-Ibook0", *own, *sources.values(), "-o", "decode"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "decode"


def assert_c_agrees(program, cases):
    """Return how many of the files all decoders refuse."""
    jobs = b"".join(len(data).to_bytes(2, "big") + data for data, _ in cases)
    expected = [outcome(vqembed.decode, data, book) for data, book in cases]
    for arguments in ([], ["stream"]):
        output = subprocess.run([program, *arguments], input=jobs, stdout=subprocess.PIPE, check=True).stdout
        at = 0
        for (data, _), pixels in zip(cases, expected, strict=True):
            wanted = b"\0" if pixels is None else b"\1" + pixels
            assert output[at : at + len(wanted)] == wanted, container.unpack(data)[0]
            at += len(wanted)
        assert at == len(output)
    return expected.count(None)


def test_c_gives_the_same_pixels(program, files):
    assert assert_c_agrees(program, files) == 0


def test_c_and_python_refuse_the_same_damaged_streams_and_draw_the_others_alike(program, files):
    random = Random(1)
    cases = [(damaged(data, random), book) for data, book in files for _ in range(6)]
    assert 0.2 < assert_c_agrees(program, cases) / len(cases) < 0.9


def test_c_refuses_settings_that_the_format_does_not_define(program, files):
    cases = []
    for data, book in files[::8]:
        header, payload = container.unpack(data)
        for bit in range(16):
            changed = replace(header, settings=header.settings ^ 1 << bit)
            try:
                vqembed.info(container.pack(changed, payload))
            except vqembed.VqeError:
                cases.append((container.pack(changed, payload), book))
    assert assert_c_agrees(program, cases) == len(cases) > 500
