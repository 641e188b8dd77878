"""Exported folders under real compilers and build systems, and the examples."""

import graphlib
import io
import itertools
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import vqembed
from support import harness
from support.harness import HERE, ROOT, STRICT, encoded, find_target
from vqembed.firmware import boards, export
from vqembed.firmware.sources import FIRMWARE_REF

pytestmark = pytest.mark.toolchain

AWKWARD_NAMES = [
    "1",
    "a-b",
    "a_b",
    "new",
    "größe",
    "日本",
    "",
    "tables",
    "x",
    "x_work_size",
    '*/ " ??/\\',
    "\n#error",
]
FIRST_UNIT = (
    '#include "pictures.h"\n#include "pictures_tables.h"\nint main(void) { return pictures_1[0] != 86; }\n'
)
SECOND_UNIT = '#include "pictures.h"\nconst vqe_tables *tables(void) { return &pictures_tables; }\n'


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """A folder with every scheme, and pictures whose names are not fit for C."""
    folder = tmp_path_factory.mktemp("everything")
    files = [(name, encoded(name, 21, 18)[0]) for name in harness.variants()]
    export([*((name, files[0][1]) for name in AWKWARD_NAMES), *files], folder, section=".external")
    (folder / "first.c").write_text(FIRST_UNIT)
    (folder / "second.c").write_text(SECOND_UNIT)
    return folder


@pytest.mark.parametrize(
    "compiler", ["gcc -std=c99", "clang -std=c99", "g++ -x c++ -std=c++20", "clang++ -x c++ -std=c++11"]
)
def test_an_export_builds_without_warnings_and_links_from_two_units(
    compiler, everything, tmp_path, require_tools
):
    require_tools(compiler.split()[0])
    boards.call([*compiler.split(), *STRICT, *sorted(everything.glob("*.c")), "-o", "program"], tmp_path)
    assert subprocess.call([tmp_path / "program"]) == 0


@pytest.mark.parametrize("compiler", ["gcc -std=c99", "arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -O1 -x c++"])
def test_all_c_files_of_an_export_compile_as_one_unit(compiler, everything, tmp_path, require_tools):
    require_tools(compiler.split()[0])
    names = [path.name for path in sorted(everything.glob("vqe*.c"), reverse=True)]
    (tmp_path / "all.c").write_text("".join(f'#include "{name}"\n' for name in [*names, "pictures.c"]))
    assert boards.call([*compiler.split(), *STRICT, f"-I{everything}", "-c", "all.c"], tmp_path) == ""


def test_the_core_compiles_cleanly_whatever_the_configuration_leaves_out(everything, tmp_path, require_tools):
    require_tools("clang")
    for small, color, alpha, *kinds in itertools.product((0, 1), repeat=6):
        names = ("SMALL", "COLOR", "ALPHA", "RESTARTS", "EFFECTS", "PLANAR", "INDEXED", "RGB")
        flags = [
            f"-DVQE_{name}={value}"
            for name, value in zip(names, (small, color, alpha, alpha, small, *kinds), strict=True)
        ]
        if any(kinds) and color <= kinds[0]:
            assert (
                boards.call(["clang", *STRICT, *flags, "-fsyntax-only", everything / "vqe.c"], tmp_path) == ""
            )


def test_two_exports_share_a_decoder_or_the_linker_says_why_not(tmp_path, require_tools):
    require_tools("gcc", "ar")
    for name, variant in (("gray", "msvq"), ("blocks", "vq"), ("color", "msvq-420")):
        export({"a": encoded(variant, 21, 18)[0]}, tmp_path / name, name=name, optimize="size")
        boards.call(["gcc", "-fdata-sections", "-c", *(tmp_path / name).glob("*.c")], tmp_path / name)
        boards.call(["ar", "rcs", f"../{name}.a", *(tmp_path / name).glob("*.o")], tmp_path / name)

    def link(second, *inputs):
        (tmp_path / "main.c").write_text(
            f'#include "gray/gray.h"\n#include "{second}/{second}.h"\n'
            "int main(void) { vqe_decoder decoder;\n"
            "return vqe_open(&decoder, &gray_tables, gray_a, sizeof gray_a) |\n"
            f"vqe_open(&decoder, &{second}_tables, {second}_a, sizeof {second}_a); }}\n"
        )
        command = ["gcc", "-Wl,--gc-sections", "main.c", "gray.a", *inputs]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stderr

    assert link("blocks", "blocks.a") == ""
    assert subprocess.call([tmp_path / "a.out"]) == 0
    assert "put_all_pictures_in_one_export" in link("color", "color.a")
    assert "must_be_the_same_in_all_exports" in link("color", "color/color.o")


def offences(target, sources, folder):
    """Return what these files have that freestanding firmware cannot."""
    objects = boards.compile_sources(target, sources, folder, ["-Os", *STRICT])
    boards.call([*target.compiler, "-nostdlib", "-r", *objects, "-o", "all.o"], folder)
    listing = boards.call([f"{target.tool_prefix}nm", "all.o"], folder)
    symbols = [line.split()[-2:] for line in listing.splitlines()]
    # The compiler's own helpers for `switch` are harmless.
    found = {f"needs {name}" for kind, name in symbols if kind == "U" and "thumb1_case" not in name}
    found |= {f"variable {name}" for kind, name in symbols if kind.lower() in "bcd"}

    # Optimization can turn recursion into a loop. The graph has the direct calls.
    boards.compile_sources(target, sources, folder, ["-O0", "-fcallgraph-info", *STRICT])
    callees = graphlib.TopologicalSorter()
    for graph in folder.glob("*.ci"):
        for caller, callee in re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', graph.read_text()):
            callees.add(caller, callee)
    try:
        callees.prepare()
    except graphlib.CycleError:
        found.add("recursion")
    return found


def test_the_decoder_has_no_float_heap_division_library_call_recursion_or_variable(
    everything, tmp_path, require_tools
):
    sources = sorted(everything.glob("vqe*.c"))
    target = find_target("cortex-m0", require_tools)
    assert offences(target, [*sources, everything / "pictures.c"], tmp_path) == set()

    symbols = boards.call(["arm-none-eabi-objdump", "-t", "pictures.o"], tmp_path)
    assert re.search(r"O \.external\t\w+ pictures_1\n", symbols)
    assert re.search(r"O \.rodata\S*\t\w+ pictures_tables\n", symbols)


def test_each_of_those_would_be_noticed(tmp_path, require_tools):
    (tmp_path / "bad.c").write_text(
        "void *malloc(unsigned); int count; int ping(int n);\n"
        "static int pong(int n) { return ping(n / count) + !malloc(1); }\n"
        "int ping(int n) { return n ? pong((int)((float)n * 0.3f)) : 0; }\n"
    )
    found = offences(find_target("cortex-m0", require_tools), [tmp_path / "bad.c"], tmp_path)
    assert {
        "needs malloc",
        "needs __aeabi_idiv",
        "needs __aeabi_fmul",
        "variable count",
        "recursion",
    } <= found


def test_the_calls_keep_the_rules_of_the_header(tmp_path, require_tools):
    target = find_target("host", require_tools)
    export({"a": encoded("msvq", 70, 35)[0], "b": encoded("vq", 70, 35)[0]}, tmp_path, optimize="size")
    flags = ["-std=c99", *harness.SANITIZE, "-I."]
    boards.call([*target.compiler, *flags, HERE / "calls.c", *tmp_path.glob("*.c"), "-o", "calls"], tmp_path)
    assert boards.run(target, tmp_path / "calls").report == {"failures": 0}


def test_tables_refuse_to_compile_with_another_configuration(everything, tmp_path, require_tools):
    require_tools("gcc")
    with pytest.raises(vqembed.VqeError, match="export again"):
        boards.call(["gcc", "-DVQE_SMALL=1", "-fsyntax-only", everything / "pictures.c"], tmp_path)


def test_a_short_seeded_fuzzing_run_finds_nothing(tmp_path, require_tools):
    require_tools("clang")
    printed = boards.call(
        [sys.executable, HERE.parent / "fuzz_c.py", tmp_path, "--optimize", "size", "-seed=1", "-runs=2000"],
        tmp_path,
    )
    assert "Done 2000 runs" in printed


def build_with_cmake(source, folder, *definitions):
    if definitions:
        boards.call(
            ["cmake", "-S", source, "-B", folder, f"-DCMAKE_C_FLAGS={' '.join(STRICT)}", *definitions], ROOT
        )
    return boards.call(["cmake", "--build", folder], ROOT)


def picture_from(program, stdin=b""):
    printed = subprocess.run([program], input=stdin, capture_output=True, check=True).stdout
    return vqembed.read_image(Image.open(io.BytesIO(printed)))


def shown(pixels, name, **options):
    return vqembed.from_panel(vqembed.to_panel(pixels, name, **options), name, *pixels.shape[1::-1])


def test_cmake_converts_pictures_at_build_time_and_the_examples_draw_them(
    tmp_path, monkeypatch, require_tools
):
    require_tools("cmake", "make", "cc")
    monkeypatch.setenv("PYTHONPATH", str(FIRMWARE_REF.parent if ROOT in FIRMWARE_REF.parents else ""))
    source, folder = tmp_path / "my photo.png", tmp_path / "build folder"
    Image.fromarray(harness.photo(200, 240, channels=3)).save(source)
    command = f"-DVQEMBED_COMMAND={sys.executable};-m;vqembed"
    assert "Flash: " in build_with_cmake(FIRMWARE_REF / "examples", folder, command, f"-DPICTURE={source}")
    file = vqembed.encode(source)
    pixels = vqembed.decode(file)

    panel = np.zeros((240, 320, 3), np.uint8)
    panel[:, 60:260] = shown(pixels, "rgb565")
    assert np.array_equal(picture_from(folder / "spi_panel"), panel)
    paper = np.full((160, 296), 255, np.uint8)
    paper[:, 27:227] = shown(pixels, "gray1", dither=True)[10:170]
    assert np.array_equal(picture_from(folder / "epaper"), paper)
    assert np.array_equal(picture_from(folder / "stream_file", file), pixels)
    cut = subprocess.run([folder / "stream_file"], input=file[:-1], capture_output=True, check=False)
    assert (cut.returncode, cut.stderr) == (1, b"truncated file\n")

    assert "Flash: " not in build_with_cmake(None, folder)
    Image.new("L", (320, 240), 255).save(source)
    build_with_cmake(None, folder)
    assert picture_from(folder / "spi_panel").min() == 255
