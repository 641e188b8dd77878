"""The host's SIMD kernels on processors and compilers other than this one's."""

from pathlib import Path

import pytest

from support.harness import ROOT
from vqembed.firmware import boards

pytestmark = pytest.mark.toolchain

CORE = ROOT / "vqembed/_core"
FLAGS = ["-O3", "-Wall", "-Wextra", "-Werror", "-Wno-unused-function", f"-I{CORE}"]
SAME_BYTES = "0 of 33000 differ\n"


def run_twins(compiler, emulator, folder):
    boards.call([*compiler, *FLAGS, Path(__file__).with_name("simd_twins.c"), "-o", "twins"], folder)
    return boards.call([*emulator, folder / "twins"], folder)


@pytest.mark.parametrize("compiler", ["aarch64-linux-gnu-gcc", "clang --target=aarch64-linux-gnu"])
def test_neon_gives_the_bytes_of_portable_c(compiler, tmp_path, require_tools, monkeypatch):
    require_tools("aarch64-linux-gnu-gcc", compiler.split()[0], "qemu-aarch64")
    monkeypatch.delenv("VQEMBED_PORTABLE", raising=False)
    assert run_twins([*compiler.split(), "-static"], ["qemu-aarch64"], tmp_path) == SAME_BYTES


def test_this_processor_gives_the_same_bytes(tmp_path, require_tools):
    require_tools("cc")
    if (printed := run_twins(["cc"], [], tmp_path)) == "no SIMD\n":
        pytest.skip("this processor has neither AVX2 nor NEON")
    assert printed == SAME_BYTES


def test_the_x86_paths_compile_in_the_dialect_of_msvc(tmp_path, require_tools):
    """Clang stands in for MSVC, with what the headers need of its C library."""
    require_tools("clang")
    (tmp_path / "stdlib.h").write_text("char *getenv(const char *); int abs(int);")
    (tmp_path / "string.h").write_text(
        "void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);"
    )
    includes = "".join(f'#include "{name}.h"\n' for name in ("msvq_kernels", "search_kernels", "color"))
    (tmp_path / "all.c").write_text(
        f"{includes}int f(void) {{ return choose_kernels()->render == render_avx2 && has_extension(0, 0); }}"
    )
    as_msvc = ["clang", "--target=x86_64-pc-windows-msvc", "-ffreestanding", "-mavx512bw", "-mxsave", "-I."]
    assert boards.call([*as_msvc, *FLAGS, "-c", "all.c"], tmp_path) == ""
