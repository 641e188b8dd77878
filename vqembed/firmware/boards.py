"""Building a C program for a target and running it, on the host or under QEMU.

The program has an `int main(void)` and talks through firmware_ref/boards/board.h:

    target = find_target("cortex-m0")
    objects = compile_sources(target, [Path("main.c")], folder, ["-O2"])
    outcome = run(target, link(target, objects, folder))
    outcome.report["instructions"], outcome.output
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import VqeError
from .sources import FIRMWARE_REF

BOARDS = FIRMWARE_REF / "boards"

_MEGABYTE = 1 << 20
_TOOL_SECONDS = 600
_XTENSA_START = 0x60000000
_BARE_QEMU = (
    *("-display", "none", "-monitor", "none", "-serial", "none"),
    *("-semihosting-config", "enable=on,target=native", "-icount", "shift=0", "-kernel"),
)


@dataclass(frozen=True)
class Memory:
    flash_start: int
    flash_size: int
    ram_start: int
    ram_size: int


@dataclass(frozen=True)
class Target:
    name: str
    tool_prefix: str  # Of gcc, nm and size.
    compiler_package: str  # Debian's.
    flags: tuple[str, ...] = ()
    emulator: tuple[str, ...] = ()  # The command, up to the program's name.
    emulator_package: str = ""
    board_source: str = "hosted.c"
    memory: Memory | None = None  # None under an operating system, where instructions are not counted.

    @property
    def compiler(self) -> list[str]:
        own = [f"{self.tool_prefix}gcc"] if self.tool_prefix else shlex.split(os.environ.get("CC") or "cc")
        return [*own, *self.flags]


def _cortex_m(cpu: str, tick_halves: int, machine: Sequence[str], memory: Memory) -> Target:
    return Target(
        cpu,
        "arm-none-eabi-",
        "gcc-arm-none-eabi",
        (f"-mcpu={cpu}", "-mthumb", f"-DBOARD_TICK_HALVES={tick_halves}"),
        ("qemu-system-arm", "-M", *machine, *_BARE_QEMU),
        "qemu-system-arm",
        "cortex_m.c",
        memory,
    )


_ROOM = 64 * _MEGABYTE
TARGETS = {
    target.name: target
    for target in (
        Target("host", "", "gcc"),
        # This board traps unaligned access, as the real processor does.
        _cortex_m(
            "cortex-m0",
            125,
            (
                "microbit",
                "-global",
                f"nrf51-soc.flash-size={_ROOM}",
                "-global",
                f"nrf51-soc.sram-size={_ROOM}",
            ),
            Memory(0, _ROOM, 0x20000000, _ROOM),
        ),
        _cortex_m("cortex-m3", 80, ("mps2-an385",), Memory(0, 4 * _MEGABYTE, 0x21000000, 16 * _MEGABYTE)),
        _cortex_m("cortex-m4", 80, ("mps2-an386",), Memory(0, 4 * _MEGABYTE, 0x21000000, 16 * _MEGABYTE)),
        _cortex_m(
            "cortex-m33", 100, ("mps2-an505",), Memory(0x10000000, 4 * _MEGABYTE, 0x80000000, 16 * _MEGABYTE)
        ),
        Target(
            "rv32",
            "riscv64-unknown-elf-",
            "gcc-riscv64-unknown-elf",
            ("-march=rv32imac", "-mabi=ilp32"),
            ("qemu-system-riscv32", "-M", "virt", "-m", "256M", "-bios", "none", *_BARE_QEMU),
            "qemu-system-misc",
            "riscv.c",
            Memory(0x80000000, _ROOM, 0x80000000 + _ROOM, _ROOM),
        ),
        # The ESP8266's core, which stands in for the ESP32's. That adds loops and register windows.
        Target(
            "xtensa",
            "xtensa-lx106-elf-",
            "gcc-xtensa-lx106",
            ("-mlongcalls", "-mtext-section-literals"),
            (
                *("qemu-system-xtensa", "-M", "sim", "-cpu", "lx106", "-m", "128M"),
                *("-device", f"loader,addr={_XTENSA_START:#x},cpu-num=0", *_BARE_QEMU),
            ),
            "qemu-system-misc",
            "xtensa.c",
            Memory(_XTENSA_START, _ROOM, _XTENSA_START + _ROOM, _ROOM),
        ),
        # Big-endian.
        Target(
            "powerpc",
            "powerpc-linux-gnu-",
            "gcc-powerpc-linux-gnu libc6-dev-powerpc-cross",
            ("-static",),
            ("qemu-ppc",),
            "qemu-user",
        ),
    )
}


@dataclass(frozen=True)
class Outcome:
    report: dict[str, int]  # From board_report.
    output: bytes  # From board_write.


@dataclass(frozen=True)
class Footprint:
    """What some code takes when it is linked alone, with the helpers that it needs."""

    code_bytes: int
    constant_bytes: int
    variable_bytes: int
    symbols: frozenset[str]


def find_target(name: str) -> Target:
    """Return the target, after checking that its tools are installed."""
    if not isinstance(name, str) or name not in TARGETS:
        raise VqeError(f"unknown target {name!r}: choose from {', '.join(TARGETS)}")
    target = TARGETS[name]
    needed = {target.compiler[0]: target.compiler_package}
    if target.emulator:
        needed[target.emulator[0]] = target.emulator_package
    missing = {tool: package for tool, package in needed.items() if not shutil.which(tool)}
    if missing:
        advice = f": apt install {' '.join(missing.values())}" if shutil.which("apt") else ""
        raise VqeError(f"target {name} needs {' and '.join(missing)} on the PATH{advice}")
    return target


def compile_sources(
    target: Target, sources: Iterable[Path], folder: Path, flags: Sequence[str]
) -> list[Path]:
    """Compile into `folder`, and return the objects. The sources must have different names."""
    paths = [source.resolve() for source in sources]
    freestanding = ["-ffreestanding"] if target.memory else []
    common = [*freestanding, "-ffunction-sections", "-fdata-sections", f"-I{BOARDS}"]
    call([*target.compiler, *common, *flags, "-c", *paths], folder)
    return [folder.resolve() / f"{source.stem}.o" for source in paths]


def link(target: Target, objects: Sequence[Path], folder: Path, libraries: Sequence[str] = ()) -> Path:
    """Link with the board's code, and return the program.

    A bare board has no C library but memcpy and memset, unless `libraries` names one, as in ["-lc"].
    """
    program = folder.resolve() / "program.elf"
    board: list[str | Path] = ["-O2", BOARDS / target.board_source, BOARDS / "stack.c"]
    if target.memory:
        board += [
            BOARDS / "bare.c",
            *([] if libraries else [BOARDS / "memory.c"]),
            *_bare_flags(target.memory),
        ]
    try:
        call([*target.compiler, *board, *objects, *libraries, *_helpers(target), "-o", program], folder)
    except VqeError as error:
        if target.memory and re.search("will not fit in region|region .* overflowed", str(error)):
            flash, ram = target.memory.flash_size // _MEGABYTE, target.memory.ram_size // _MEGABYTE
            raise VqeError(
                f"too large for the emulated {target.name}, which has {flash} MB of flash and {ram} MB of RAM"
            ) from error
        raise
    return program


def run(target: Target, program: Path, *, seconds: float = 60, emulator_flags: Sequence[str] = ()) -> Outcome:
    """Run a program in its folder. It must end with status 0 within the time."""
    output = program.with_name("output.bin")
    output.unlink(missing_ok=True)
    printed = call(
        [*target.emulator[:1], *emulator_flags, *target.emulator[1:], program], program.parent, seconds
    )
    report = {
        name: int(value, 16) for name, value in re.findall(r"^(\w+)=([0-9a-f]+)\r?$", printed, re.MULTILINE)
    }
    return Outcome(report, output.read_bytes() if output.exists() else b"")


def undefined_symbols(target: Target, object_file: Path) -> list[str]:
    listing = call([f"{target.tool_prefix}nm", "-u", object_file], object_file.parent)
    return [line.split()[-1] for line in listing.splitlines() if line]


def measure(target: Target, objects: Sequence[Path], roots: Sequence[str], folder: Path) -> Footprint:
    """Link only what the symbols in `roots` reach. The linker must be GNU's, or take its flags."""
    alone = folder.resolve() / "alone.elf"
    kept = [f"-Wl,-e,{roots[0]}", *(f"-Wl,-u,{root}" for root in roots)]
    layout = _bare_flags(target.memory) if target.memory else ["-static", *_FREESTANDING]
    call(
        [*target.compiler, "-O2", *layout, *kept, BOARDS / "memory.c", *objects, "-lgcc", "-o", alone], folder
    )
    table = call([f"{target.tool_prefix}size", "-A", alone], folder)
    sizes = {name: int(size) for name, size in re.findall(r"^(\.\S+) +(\d+)", table, re.MULTILINE)}
    listing = call([f"{target.tool_prefix}nm", alone], folder)
    return Footprint(
        code_bytes=sizes.get(".text", 0),
        constant_bytes=sum(sizes.get(name, 0) for name in (".rodata", ".data.rel.ro", ".ARM.exidx")),
        variable_bytes=sizes.get(".data", 0) + sizes.get(".bss", 0),
        symbols=frozenset(line.split()[-1] for line in listing.splitlines() if line),
    )


def call(command: Sequence[str | Path], folder: Path, seconds: float = _TOOL_SECONDS) -> str:
    """Run a tool, and return all that it printed."""
    tool = Path(command[0]).name
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, "LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise VqeError(f"{tool} did not finish within {seconds:.0f} seconds") from None
    except OSError as error:
        raise VqeError(f"cannot run {tool}: {error.strerror}") from error
    if done.returncode != 0:
        lines = done.stdout.splitlines()
        causes = [line for line in lines if re.search("error|undefined|region", line)] or lines[-3:]
        raise VqeError(f"{tool} failed with status {done.returncode}: {'; '.join(causes[:5])}")
    return done.stdout


# Without the last flag, GCC would turn the loop in memset into a call to memset.
_FREESTANDING = ("-nostdlib", "-ffreestanding", "-ffunction-sections", "-Wl,--gc-sections", "-fno-builtin")


def _bare_flags(memory: Memory) -> list[str]:
    places = [f"-Wl,--defsym=BOARD_{name.upper()}={value}" for name, value in vars(memory).items()]
    return [*_FREESTANDING, *places, f"-T{BOARDS / 'bare.ld'}"]


def _helpers(target: Target) -> list[str]:
    return ["-lgcc"] if target.memory else []
