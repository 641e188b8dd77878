"""The Arm assembly: each kernel against its portable twin, and the rules of vqe_arm.h."""

import re

import pytest

from support import harness, msvq_streams
from support.harness import HERE, STRICT, find_busy_target
from vqembed.bitstream import font_format
from vqembed.firmware import boards
from vqembed.firmware.ctext import byte_array
from vqembed.firmware.sources import FIRMWARE_REF, public_header

pytestmark = pytest.mark.toolchain

MOST_STACK = 700  # With the frames of the checking code and of an interrupt.


@pytest.mark.parametrize(
    ("name", "make_codebook"),
    [
        ("cortex-m0", msvq_streams.built_in),
        ("cortex-m3", msvq_streams.harsh_codebook),
        ("cortex-m4", msvq_streams.built_in),
        ("cortex-m33", msvq_streams.harsh_codebook),
    ],
)
def test_each_kernel_does_what_its_twin_does_and_keeps_its_callers_state(
    name, make_codebook, tmp_path, require_tools
):
    target = find_busy_target(name, require_tools, "-ffixed-r9", "-DBOARD_KEEPS_R9", "-mno-unaligned-access")
    codebook = make_codebook()
    files = {"any": msvq_streams.random_file(0, codebook), "other": harness.encoded("exact", 5, 3)[0]}
    sources = harness.export_everything(tmp_path / "export", "speed", files, codebook)
    flags = ["-O1", *STRICT, f"-I{tmp_path / 'export'}", f"-I{FIRMWARE_REF / 'src'}"]
    tables = byte_array("static const uint8_t font_tables", font_format.builtin_tables(4))
    (tmp_path / "export/font_tables.h").write_text(f"{tables}\n")
    (tmp_path / "export/vqe_font.h").write_text(public_header("vqe_font.h"))
    checker = boards.compile_sources(target, [HERE / "checkasm.c", HERE / "checkasm_call.S"], tmp_path, flags)
    decoder = boards.compile_sources(target, sources, tmp_path, ["-O0", "-DVQE_PORTABLE"])
    report = boards.run(target, boards.link(target, [*checker, *decoder], tmp_path)).report

    listing = boards.call(["arm-none-eabi-objdump", "-d", checker[0]], tmp_path)
    sections = re.findall(r"section \.text\.(vqe_arm_\w+):\n(.*?)(?=Disassembly|\Z)", listing, re.DOTALL)
    kernels = dict(sections)
    declared = {
        kernel
        for header in (FIRMWARE_REF / "src/arch/arm").glob("*.[ch]")
        for kernel in re.findall(r'"    vqe_(?!second_entry)\w+ (vqe_arm_\w+)', header.read_text())
    }
    assert set(kernels) == declared
    assert {kernel: report.get(kernel) for kernel in kernels} == dict.fromkeys(kernels, 0)
    assert (report["spoilt"], report["spoils_r8"], report["spoils_stack"]) == (0, 1 << 8, 1)
    assert 400 < report["most_stack"] <= MOST_STACK
    assert 0 < report["damaged_percent"] < 75
    assert report["whole_exact_percent"] > 40
    for kernel, code in kernels.items():
        assert not re.search(r"\b(r9|sb)\b|\[pc\b|\.(word|short)", code), kernel
