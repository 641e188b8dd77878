"""The assembly: each kernel against its portable twin, and the rules of vqe_assembly.h."""

import re

import pytest

from support import harness, msvq_streams
from support.harness import HERE, STRICT, find_busy_target, find_target
from vqembed.bitstream import font_format
from vqembed.firmware import boards
from vqembed.firmware.ctext import byte_array
from vqembed.firmware.sources import FIRMWARE_REF, public_header

pytestmark = pytest.mark.toolchain

MOST_STACK = 700  # With the frames of the checking code and of an interrupt.


def checked_kernels(target, arch, codebook, folder):
    """Run an architecture's checks, and return their report and each kernel's listing."""
    files = {"any": msvq_streams.random_file(0, codebook), "other": harness.encoded("exact", 5, 3)[0]}
    sources = harness.export_everything(folder / "export", "speed", files, codebook)
    flags = ["-O1", *STRICT, f"-I{folder / 'export'}", f"-I{FIRMWARE_REF / 'src'}"]
    tables = byte_array("static const uint8_t font_tables", font_format.builtin_tables(4))
    (folder / "export/font_tables.h").write_text(f"{tables}\n")
    (folder / "export/vqe_font.h").write_text(public_header("vqe_font.h"))
    checks = [HERE / f"checkasm_{arch}.c", HERE / f"checkasm_{arch}_call.S"]
    checker = boards.compile_sources(target, checks, folder, flags)
    decoder = boards.compile_sources(target, sources, folder, ["-O0", "-DVQE_PORTABLE"])
    report = boards.run(target, boards.link(target, [*checker, *decoder], folder)).report

    listing = boards.call([f"{target.tool_prefix}objdump", "-d", checker[0]], folder)
    kernels = dict(
        re.findall(rf"section \.text\.(vqe_{arch}_\w+):\n(.*?)(?=Disassembly|\Z)", listing, re.DOTALL)
    )
    assert {kernel: report.get(kernel) for kernel in kernels} == dict.fromkeys(kernels, 0)
    assert (report["spoilt"], report["spoils_register"], report["spoils_stack"]) == (0, 1 << 8, 1)
    assert 400 < report["most_stack"] <= MOST_STACK
    assert 0 < report["damaged_percent"] < 75
    return report, kernels


@pytest.mark.parametrize(
    ("name", "make_codebook"),
    [
        ("cortex-m0", msvq_streams.built_in),
        ("cortex-m3", msvq_streams.harsh_codebook),
        ("cortex-m4", msvq_streams.built_in),
        ("cortex-m33", msvq_streams.harsh_codebook),
    ],
)
def test_each_arm_kernel_does_what_its_twin_does_and_keeps_its_callers_state(
    name, make_codebook, tmp_path, require_tools
):
    target = find_busy_target(name, require_tools, "-ffixed-r9", "-DBOARD_KEEPS_R9", "-mno-unaligned-access")
    report, kernels = checked_kernels(target, "arm", make_codebook(), tmp_path)
    declared = {
        kernel
        for header in (FIRMWARE_REF / "src/arch/arm").glob("*.[ch]")
        for kernel in re.findall(r'"    vqe_(?!second_entry)\w+ (vqe_arm_\w+)', header.read_text())
    }
    assert set(kernels) == declared
    assert report["whole_exact_percent"] > 40
    for kernel, code in kernels.items():
        assert not re.search(r"\b(r9|sb)\b|\[pc\b|\.(word|short)", code), kernel


def test_the_risc_v_kernel_does_the_same(tmp_path, require_tools):
    _, kernels = checked_kernels(
        find_target("rv32", require_tools), "riscv", msvq_streams.harsh_codebook(), tmp_path
    )
    assert list(kernels) == ["vqe_riscv_msvq_decode_planes"]
    assert not re.search(r"\b(gp|tp|auipc)\b|\.(word|short)", kernels["vqe_riscv_msvq_decode_planes"])
