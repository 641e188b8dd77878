"""`verify`, and the boards under it."""

import os
import re
import struct

import numpy as np
import pytest

import vqembed
from support import harness
from support.harness import encoded, find_target
from vqembed import VqeError
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards, verify, verifying

# Two instructions a round, then a frame of 400 bytes.
KNOWN_WORK = """
#include "board.h"
__attribute__((noinline)) static int deep(void) { volatile char bytes[400]; bytes[0] = 0; return bytes[0]; }
int main(void) {
    uint32_t left = ROUNDS, stack;
    board_start_count();
#ifdef __arm__
    __asm__ volatile(".syntax unified\\n1: subs %0, #1\\nbne 1b" : "+l"(left) : : "cc");
#else
    __asm__ volatile("1: addi %0, %0, -1\\nbnez %0, 1b" : "+r"(left));
#endif
    board_report("instructions", board_stop_count());
    board_paint_stack();
    left = (uint32_t)deep();
    stack = board_stack_used();
    board_report("stack", stack);
    return (int)left;
}
"""


def run_program(target, text, folder, *flags):
    (folder / "main.c").write_text(text)
    objects = boards.compile_sources(target, [folder / "main.c"], folder, ["-O2", *flags])
    return boards.run(target, boards.link(target, objects, folder))


@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("name", "rounds"),
    [
        ("cortex-m4", 350 * 10**6),
        *((name, 10**6) for name in ("cortex-m0", "cortex-m3", "cortex-m33", "rv32", "xtensa")),
    ],
)
def test_boards_count_known_work_even_past_the_wrap_of_their_timer(name, rounds, tmp_path, require_tools):
    report = run_program(find_target(name, require_tools), KNOWN_WORK, tmp_path, f"-DROUNDS={rounds}").report
    assert report["instructions"] == pytest.approx(2 * rounds, abs=150)
    assert 400 <= report["stack"] <= 416


@pytest.mark.toolchain
@pytest.mark.parametrize("name", ["cortex-m0", "xtensa"])
def test_an_unaligned_load_is_reported(name, tmp_path, require_tools):
    program = "int words[2]; char *volatile at = (char *)words + 1; int main(void) { return *(int *)at; }"
    with pytest.raises(VqeError, match="the processor faulted"):
        run_program(find_target(name, require_tools), program, tmp_path)


@pytest.mark.toolchain
def test_a_program_too_large_for_its_board_is_refused_by_name(tmp_path, require_tools):
    program = "volatile char frame[20 << 20]; int main(void) { return frame[0]; }"
    with pytest.raises(VqeError, match="too large for the emulated cortex-m4"):
        run_program(find_target("cortex-m4", require_tools), program, tmp_path)


@pytest.mark.toolchain
def test_features_that_a_program_does_not_call_are_not_linked(tmp_path, require_tools):
    choices = verifying.Choices(PIXEL_FORMATS["gray8"], "size")
    built = verifying.build(
        encoded("vq", 21, 18)[0], find_target("cortex-m0", require_tools), tmp_path, None, choices
    )
    names = " ".join(built.footprint.symbols)
    assert "vqe_next_unit" in names
    assert not re.search("565|888|span|dither|blend|stream|crc|window|strip|msvq|soc", names)
    assert built.footprint.variable_bytes == 0


@pytest.mark.toolchain
@pytest.mark.parametrize("pixel_format", ["rgb565", "rgb565a8", "argb8888"])
def test_without_effects_a_palette_needs_no_general_way(pixel_format, samples, tmp_path, require_tools):
    target, picture = find_target("cortex-m4", require_tools), vqembed.read_image(samples / "ui/sun.png")
    data, chosen = vqembed.encode(picture, scheme="exact"), PIXEL_FORMATS[pixel_format]
    built = verifying.build(data, target, tmp_path, None, verifying.Choices(chosen), ["-DVQE_EFFECTS=0"])
    assert not re.search(r"\b(pack|unpack|mix)_|span|blend", " ".join(built.footprint.symbols))
    shown = vqembed.from_panel(vqembed.to_panel(picture, pixel_format), pixel_format, *picture.shape[1::-1])
    assert verifying.count_different(boards.run(target, built.program).output, shown, chosen) == 0


@pytest.mark.toolchain
def test_a_wrong_pixel_fails_the_command(command, tmp_path, monkeypatch, require_tools):
    find_target("host", require_tools)
    codebook = vqembed.train([harness.photo(64, 64)], scheme="vq", size=16)
    codebook.save(tmp_path / "own.vqb")
    file = vqembed.encode(harness.photo(70, 21), scheme="vq", codebook=codebook)
    (tmp_path / "a.vqe").write_bytes(file)
    expected = vqembed.decode(file, codebook=codebook).copy()
    expected[20, 69] ^= 0x80
    monkeypatch.setattr(vqembed.codec, "decode", lambda data, codebook: expected)
    flags = ["--codebook", "own.vqb", "--pieces", "frame", "--pixel-format", "gray4", "--dither"]
    outcome = command("verify", "a.vqe", *flags)
    assert outcome.error == "vqembed: error: a.vqe: 1 of 1,470 pixels differ on host"
    assert "DIFFERENT" in outcome.stdout


def test_pixels_that_are_missing_repeated_or_misplaced_count_as_different():
    def piece(x, width):
        return struct.pack(">4H", x, 0, width, 2) + bytes(2 * width)

    def count(*pieces):
        return verifying.count_different(b"".join(pieces), np.zeros((2, 5), np.uint8), PIXEL_FORMATS["gray8"])

    assert count(piece(0, 3), piece(3, 2)) == 0
    assert count() == 10
    assert count(piece(0, 3)) == 4
    assert count(piece(0, 3), piece(2, 3)) == 2
    assert count(piece(0, 3), piece(3, 3)) == 4


@pytest.mark.parametrize(
    ("target", "packages"),
    [
        ("cortex-m0", "gcc-arm-none-eabi qemu-system-arm"),
        ("rv32", "gcc-riscv64-unknown-elf qemu-system-misc"),
    ],
)
def test_a_missing_tool_is_named_with_its_package(target, packages, command, tmp_path, monkeypatch):
    (tmp_path / "a.vqe").write_bytes(encoded("vq", 21, 18)[0])
    monkeypatch.setenv("PATH", str(tmp_path))
    assert command("verify", "a.vqe", "--target", target).error.endswith("on the PATH")
    (tmp_path / ("apt.exe" if os.name == "nt" else "apt")).touch(0o755)
    assert command("verify", "a.vqe", "--target", target).error.endswith(f"apt install {packages}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"target": "z80"}, "unknown target"),
        ({"pixel_format": "cmyk"}, "unknown pixel format"),
        ({"optimize": "both"}, "optimize must be"),
        ({"pieces": "rows"}, "pieces must be"),
        ({"data": b"VQE"}, "truncated"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_built(arguments, cause):
    with pytest.raises(VqeError, match=cause):
        verify(**{"data": encoded("vq", 21, 18)[0], **arguments})
