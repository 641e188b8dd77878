"""The decoder under the compilers and flags that SDKs use, with interrupts firing. See
docs/guides/sdks.md.
"""

import random
import re
from dataclasses import dataclass

import pytest

import vqembed
from support import animation_streams, harness
from support.harness import STRICT, Driver, Job, encoded, find_busy_target, find_target, random_job
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards, export, verifying

pytestmark = pytest.mark.toolchain

VARIANTS = [name for name in harness.variants() if name.startswith(("msvq", "exact"))]
KEEPS_R9 = "-ffixed-r9 -DBOARD_KEEPS_R9"
CLANG = "clang --target=arm-none-eabi -fshort-enums"
RISCV_CLANG = "clang --target=riscv32-unknown-elf"

# The board, what the export is for, the flags of the decoder, and those of the board too.
BUILDS = {
    "debug": ("cortex-m0", "speed", "-O0 -fstack-protector-all -finstrument-functions", ""),
    "link-time": ("cortex-m0", "speed", "-O2 -flto", KEEPS_R9),
    "execute-only": (
        "cortex-m3",
        "speed",
        "-Og -mpure-code -fno-omit-frame-pointer",
        "-mno-unaligned-access",
    ),
    "position-independent": (
        "cortex-m4",
        "speed",
        "-Os -fpic -msingle-pic-base -mno-pic-data-is-text-relative",
        f"{KEEPS_R9} -mfloat-abi=hard -mfpu=fpv4-sp-d16",
    ),
    "canaries": ("cortex-m4", "speed", "-Os -fstack-protector-all", ""),
    "portable": ("cortex-m4", "size", "-O1 -DVQE_PORTABLE", ""),
    "cortex-m23": ("cortex-m33", "size", "-Os -mcpu=cortex-m23 -fstack-protector-strong", ""),
    "clang-m0": ("cortex-m0", "size", f"{CLANG} -Oz", ""),
    "clang-m33": ("cortex-m33", "speed", f"{CLANG} -O1 -mfloat-abi=soft -fstack-protector-all", KEEPS_R9),
}


@dataclass(frozen=True)
class ClangTarget(boards.Target):
    @property
    def compiler(self):
        return [*(RISCV_CLANG if self.name == "rv32" else CLANG).split(), *self.flags]


@pytest.fixture(scope="module")
def files():
    return {name: encoded(name, 70, 35)[0] for name in VARIANTS} | {
        "film": animation_streams.encoded("mixed")
    }


@pytest.fixture(scope="module")
def cases():
    """Each kernel on its straight path, and then options at random."""
    chance, pictures = random.Random(0), [encoded(name, 70, 35) for name in VARIANTS]
    plain = [
        (Job(file, name, "frame", dither, blend=dither), pixels)
        for file, pixels in pictures
        for name in ("gray8", "rgb565", "rgb565-be", "rgb888", "rgb666", "argb8888")
        for dither in (False, True)
    ]
    return plain + [random_job(*picture, chance) for picture in pictures for _ in range(4)]


def listing(tool, driver):
    """What a tool says of the decoder's objects."""
    return boards.call([*tool.split(), *sorted(driver.folder.glob("vqe*.o"))], driver.folder)


@pytest.mark.parametrize("name", BUILDS)
def test_the_decoder_draws_the_same_and_calls_no_library(name, files, cases, tmp_path, require_tools):
    board, optimize, flags, board_flags = BUILDS[name]
    target = compiling = find_busy_target(board, require_tools, *board_flags.split())
    if flags.startswith(CLANG):
        require_tools("clang")
        compiling, flags = ClangTarget(**vars(target)), flags.removeprefix(CLANG)
    driver = Driver(compiling, tmp_path, flags.split(), optimize, files)
    driver.target = target  # GCC links.
    driver.check(cases)

    if "-flto" not in flags:
        symbols = listing("arm-none-eabi-nm", driver)
        assert ("T vqe_arm_exact_decode_row" in symbols) == ("-DVQE_PORTABLE" not in flags)
        needed = set(re.findall(r" U (\w+)", symbols))
        assert {
            each for each in needed if not re.search("^vqe_|stack_chk|cyg_|thumb1_case|_OFFSET_|unwind", each)
        } == set()
    if "-mpure-code" in flags:
        assert not re.search(r"\[pc\b|\t\.(word|short)", listing("arm-none-eabi-objdump -d", driver))


@pytest.mark.parametrize("flags", ["-Os -flto -msave-restore", "clang -O1 -march=rv32im -fPIC"])
def test_the_risc_v_kernel_draws_the_same(flags, tmp_path, require_tools):
    target = compiling = find_target("rv32", require_tools)
    if flags.startswith("clang"):
        require_tools("clang")
        compiling = ClangTarget(**vars(target))
    pictures = {name: encoded(name, 70, 35) for name in VARIANTS if name.startswith("msvq")}
    files = {name: file for name, (file, _) in pictures.items()}
    driver = Driver(compiling, tmp_path, flags.removeprefix("clang").split(), "speed", files)
    driver.target = target
    driver.check([(Job(file, "rgb565", "frame"), pixels) for file, pixels in pictures.values()])
    assert "vqe_riscv_msvq_decode_planes" in boards.call([f"{target.tool_prefix}nm", "program.elf"], tmp_path)


def test_a_debug_build_needs_little_stack_and_flash(tmp_path, require_tools):
    target, file = find_target("cortex-m0", require_tools), encoded("msvq-420", 70, 35)[0]
    built = verifying.build(file, target, tmp_path, None, verifying.Choices(PIXEL_FORMATS["rgb565"]), ["-O0"])
    assert boards.run(target, built.program).report["stack"] < 1000
    assert built.footprint.code_bytes < 18_000


@pytest.mark.parametrize(
    ("name", "scheme", "level", "hottest"),
    [
        ("xtensa", "msvq", "-Og", "msvq_decode_planes"),
        ("cortex-m4", "msvq", "-Os", "vqe_arm_msvq_decode_planes"),
        ("rv32", "exact", "-Os", "exact_decode_row"),
    ],
)
def test_the_busiest_code_keeps_its_speed_and_can_lie_in_ram(
    name, scheme, level, hottest, tmp_path, require_tools
):
    target, choices = find_target(name, require_tools), verifying.Choices(PIXEL_FORMATS["rgb565"])
    file = vqembed.encode(harness.photo(96, 96), scheme=scheme)
    outcomes = []
    for folder, flags in {"plain": [], "moved": [level, '-DVQE_RAM_SECTION=".ramfunc"']}.items():
        built = verifying.build(file, target, tmp_path / folder, None, choices, flags)
        outcomes.append(boards.run(target, built.program))
        assert not built.footprint.symbols & {"memcpy", "memset"}
    plain, moved = outcomes
    assert moved.output == plain.output
    assert moved.report["instructions"] < 1.15 * plain.report["instructions"]
    listed = map(str.split, boards.call([f"{target.tool_prefix}nm", built.program], tmp_path).splitlines())
    in_ram = {symbol for address, _, symbol in listed if int(address, 16) >= target.memory.ram_start}
    assert hottest in in_ram and any("_code_" in symbol for symbol in in_ram)
    assert not in_ram & {"vqe_open", "pictures_subject"}


def test_branch_target_checks_get_portable_c(files, tmp_path, require_tools):
    require_tools("clang")
    export(files, tmp_path)
    command = [
        *CLANG.split(),
        "-march=armv8.1-m.main",
        "-ffreestanding",
        *STRICT,
        "-E",
        *tmp_path.glob("vqe*.c"),
    ]
    assert "vqe_begin_kernel" in boards.call(command, tmp_path)
    for checks in ("bti", "pac-ret"):
        assert "vqe_begin_kernel" not in boards.call([*command, f"-mbranch-protection={checks}"], tmp_path)


@pytest.mark.parametrize("processor", ["avr", "msp430"])
def test_a_compiler_with_a_short_int_is_told_why_it_will_not_do(processor, files, tmp_path, require_tools):
    require_tools("clang")
    export(files, tmp_path)
    with pytest.raises(vqembed.VqeError, match="needs an int of at least 32 bits"):
        boards.call(["clang", f"--target={processor}", "-ffreestanding", "-fsyntax-only", "vqe.c"], tmp_path)
