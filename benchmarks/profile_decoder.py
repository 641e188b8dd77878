"""Print where the C decoder's instructions go, by function or by source line.

    python -m benchmarks.profile_decoder photo.vqe --target cortex-m0
    python -m benchmarks.profile_decoder photo.vqe --lines 40 --assembly vqe_next_unit

QEMU logs every block that it translates and every time that it runs one. Together they give the exact
count of each instruction.
"""

from __future__ import annotations

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

import vqembed
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards, verifying
from vqembed.firmware.options import OPTIMIZE

BARE_TARGETS = [name for name, target in boards.TARGETS.items() if target.memory]


def count_instructions(log: Iterable[str]) -> Counter[int]:
    """Return how often each address ran, up to the end of the program's counted pass."""
    blocks: dict[int, list[int]] = {}
    runs: Counter[str] = Counter()
    block: list[int] = []
    lines = iter(log)
    for line in lines:
        if line.startswith("Trace"):
            if line.endswith("board_stop_count\n"):
                break
            runs[line] += 1
        elif line.startswith("IN:"):
            block = []
        elif line.startswith("0x"):
            block.append(int(line[: line.index(":")], 16))
            # A block is cut short when a timer is due. The whole one is what usually runs.
            if len(block) > len(blocks.get(block[0], ())):
                blocks[block[0]] = block
    for _ in lines:
        pass  # The emulator must be able to finish.
    counts: Counter[int] = Counter()
    for line, times in runs.items():
        for address in blocks[int(line.split("/")[1], 16)]:
            counts[address] += times
    return counts


def trace(target: boards.Target, program: Path) -> Counter[int]:
    pipe = program.with_name("trace")  # The log of a large picture would take gigabytes.
    os.mkfifo(pipe)
    flags = ["-d", "in_asm,exec,nochain", "-D", str(pipe)]
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(boards.run, target, program, seconds=3600, emulator_flags=flags)
        with pipe.open() as log:
            counts = count_instructions(log)
        running.result()
    return counts


def disassemble(target: boards.Target, program: Path) -> Iterable[tuple[int, str, str, str]]:
    """Yield each instruction's address, function, source line and text."""
    command = [f"{target.tool_prefix}objdump", "-dl", "--no-show-raw-insn", str(program)]
    function = place = ""
    for line in boards.call(command, program.parent).splitlines():
        if match := re.fullmatch(r"[0-9a-f]+ <(.+)>:", line):
            function = match[1]
        elif match := re.match(r"/.*/([^/]+:\d+)", line):
            place = match[1]
        elif match := re.fullmatch(r" *([0-9a-f]+):\t(.*)", line):
            yield int(match[1], 16), function, place, match[2]


def print_sizes(target: boards.Target, program: Path) -> None:
    command = [f"{target.tool_prefix}nm", "--size-sort", "--reverse-sort", "--radix=d", str(program)]
    print("\n   bytes  symbol")
    for line in boards.call(command, program.parent).splitlines():
        size, _, name = line.split()
        print(f"{int(size):8}  {name}")


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--target", "target_name", type=click.Choice(BARE_TARGETS), default="cortex-m0")
@click.option("--pixel-format", type=click.Choice(list(PIXEL_FORMATS)))
@click.option("--optimize", type=click.Choice(OPTIMIZE.choices), default=OPTIMIZE.default)
@click.option("--pieces", type=click.Choice(verifying.PIECES.choices), default=verifying.PIECES.default)
@click.option("--dither", is_flag=True)
@click.option("--blend", is_flag=True)
@click.option("--codebook", type=click.Path(exists=True, dir_okay=False))
@click.option("--lines", default=0, metavar="N", help="Also print the N dearest source lines.")
@click.option("--assembly", multiple=True, metavar="FUNCTION", help="Also print it with counts.")
@click.option("--sizes", is_flag=True, help="Also print the bytes of each function and table.")
def main(
    file: Path,
    target_name: str,
    pixel_format: str | None,
    optimize: str,
    pieces: str,
    dither: bool,
    blend: bool,
    codebook: str | None,
    lines: int,
    assembly: tuple[str, ...],
    sizes: bool,
) -> None:
    data = file.read_bytes()
    facts = vqembed.info(data)
    pixels = facts.width * facts.height
    target = boards.find_target(target_name)
    chosen = PIXEL_FORMATS[pixel_format or verifying.default_format(data)]
    choices = verifying.Choices(chosen, optimize, pieces, dither, blend)
    with tempfile.TemporaryDirectory() as folder:
        program = verifying.build(
            data, target, Path(folder), codebook, choices, ["-g", "-DVERIFY_COUNT_ONLY"]
        ).program
        counts = trace(target, program)
        by_function: Counter[str] = Counter()
        by_line: Counter[str] = Counter()
        for address, function, place, text in disassemble(target, program):
            by_function[function] += counts[address]
            by_line[f"{place} in {function}"] += counts[address]
            if function in assembly:
                print(f"{counts[address]:8}  {address:6x}  {text.expandtabs():48.48}  {place}")

        for title, ranking in (("function", by_function.most_common()), ("line", by_line.most_common(lines))):
            if ranking:
                print(f"\n   total  per pixel  {title}")
            for name, count in ranking:
                if count * 2000 > pixels:
                    print(f"{count:8}  {count / pixels:9.3f}  {name}")
        print(f"{counts.total():8}  {counts.total() / pixels:9.3f}  all")
        if sizes:
            print_sizes(target, program.with_name("alone.elf"))


if __name__ == "__main__":
    main()
