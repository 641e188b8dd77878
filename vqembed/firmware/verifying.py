"""`verify`: the C decoder on a target against the Python one, with its costs there."""

from __future__ import annotations

import io
import struct
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO

import numpy as np

from .. import codec
from ..bitstream import animation_format, builtin, container
from ..bitstream.builtin import CodebookSource
from ..bitstream.header import Alpha
from ..display.panel import PixelFormat, find_format, from_panel, to_panel
from ..errors import VqeError
from ..options import Option
from ..pixels import Pixels
from . import boards
from .boards import Footprint, Target
from .exporting import export
from .needs import open_picture
from .options import OPTIMIZE

PIECES = Option("pieces", str, "How the program takes the picture.", "units", ("units", "strips", "frame"))

_PIECE_FIELDS = struct.Struct(">4H")
_WARNINGS = ("-std=c99", "-Wall", "-Wextra")
# A desktop compiler's defaults that firmware does not have.
_PLAIN_HOST = ("-fno-stack-protector", "-fno-asynchronous-unwind-tables")
_BACKGROUND_BYTE = 0x55
_DITHER = Option("dither", bool, "Use ordered dithering.")
_BLEND = Option("blend", bool, "Blend over what the buffer holds.")
_LEAST_PIXELS_PER_SECOND = 20_000


@dataclass(frozen=True)
class Verification:
    """Counts are executed instructions under QEMU, not cycles. A target with an operating system has none."""

    target: str
    pixel_format: str
    optimize: str
    pieces: str
    width: int
    height: int
    identical: bool
    different_pixels: int
    instructions: int | None  # From vqe_open to the last piece.
    instructions_per_pixel: float | None  # In an animation, for each pixel of the canvas and each frame.
    flash_bytes: int | None  # Code and tables, without the picture. None if the host's linker cannot tell.
    code_bytes: int | None
    table_bytes: int | None
    ram_bytes: int  # The sum of the next four.
    state_bytes: int
    work_bytes: int
    output_bytes: int
    stack_bytes: int
    frames: int = 1


@dataclass(frozen=True)
class Choices:
    pixel_format: PixelFormat
    optimize: str = "speed"
    pieces: str = "units"
    dither: bool = False
    blend: bool = False


@dataclass(frozen=True)
class Build:
    """The program of firmware_ref/boards/verify.c, around one picture."""

    program: Path
    footprint: Footprint | None  # Of the decoder and its tables.


def verify(
    data: codec.Data,
    target: str = "host",
    *,
    codebook: CodebookSource | None = None,
    pixel_format: str | None = None,
    optimize: str = "speed",
    pieces: str = "units",
    dither: bool = False,
    blend: bool = False,
) -> Verification:
    """Export a `.vqe` file, build it for a target, run it there and compare every frame with Python's.

    `pixel_format` defaults to argb8888 for a picture with alpha, else rgb565 for colour and gray8 for gray.
    `blend` draws over a buffer that holds a fixed byte.
    """
    optimize, pieces = OPTIMIZE.check(optimize), PIECES.check(pieces)
    dither, blend = _DITHER.check(dither), _BLEND.check(blend)
    header, tables = open_picture(data, None if codebook is None else builtin.as_codebook(codebook))
    chosen = find_format(default_format(data) if pixel_format is None else pixel_format)
    board = boards.find_target(target)
    width, height, frames = header.width, header.height, codec.info(data).frames
    if blend and pieces == "frame" and header.is_animation and header.alpha is Alpha.CODED:
        raise VqeError(
            "blending into a frame buffer would pile up an animation's frames: take units or strips"
        )
    under = bytes([_BACKGROUND_BYTE]) * chosen.size(width, height) if blend else None

    def as_shown(pixels: Pixels) -> Pixels:
        # The C decoder does not dither to inks.
        frame = to_panel(pixels, chosen.name, dither=dither and not chosen.inks, blend_over=under)
        return from_panel(frame, chosen.name, width, height)

    expected = map(as_shown, codec.each_frame(data, codebook=tables))
    first = next(expected)

    with tempfile.TemporaryDirectory(prefix="vqembed-") as folder:
        built = build(data, board, Path(folder), tables, Choices(chosen, optimize, pieces, dither, blend))
        outcome = boards.run(
            board, built.program, seconds=60 + width * height * frames / _LEAST_PIXELS_PER_SECOND
        )
    report, footprint = outcome.report, built.footprint
    if report["error"]:
        raise VqeError(f"the C decoder on {target} refused the picture with status -{report['error']}")

    if header.is_animation:
        durations = animation_format.unpack(*container.unpack(data)).durations
        different = count_different_in_frames(outcome.output, chain([first], expected), durations, chosen)
    else:
        different = count_different(outcome.output, first, chosen)
    instructions = report["instructions"] if board.memory else None
    return Verification(
        target=target,
        pixel_format=chosen.name,
        optimize=optimize,
        pieces=pieces,
        width=width,
        height=height,
        identical=different == 0,
        different_pixels=different,
        instructions=instructions,
        instructions_per_pixel=None if instructions is None else instructions / (width * height * frames),
        flash_bytes=footprint.code_bytes + footprint.constant_bytes if footprint else None,
        code_bytes=footprint.code_bytes if footprint else None,
        table_bytes=footprint.constant_bytes if footprint else None,
        ram_bytes=sum(report[part] for part in ("state", "work", "output", "stack")),
        state_bytes=report["state"],
        work_bytes=report["work"],
        output_bytes=report["output"],
        stack_bytes=report["stack"],
        frames=frames,
    )


def default_format(data: codec.Data) -> str:
    facts = codec.info(data)
    return "argb8888" if facts.has_alpha else "gray8" if facts.color == "gray" else "rgb565"


def build(
    data: codec.Data,
    target: Target,
    folder: Path,
    codebook: CodebookSource | None,
    choices: Choices,
    extra_flags: Sequence[str] = (),
) -> Build:
    """Export and build in `folder`: with -O2 for speed, and with -Os for size."""
    exported = export({"subject": data}, folder / "export", codebook=codebook, optimize=choices.optimize)
    flags = [
        "-Os" if choices.optimize == "size" else "-O2",
        *_WARNINGS,
        *(() if target.memory else _PLAIN_HOST),
        f"-I{exported.folder.resolve()}",
        f"-DVERIFY_FORMAT={choices.pixel_format.c_name}",
        f"-DVERIFY_OUTPUT=BY_{choices.pieces.upper()}",
        f"-DVERIFY_DITHER={choices.dither:d}",
        f"-DVERIFY_BLEND={choices.blend:d}",
        f"-DVERIFY_BACKGROUND={_BACKGROUND_BYTE}",
        *extra_flags,
    ]
    sources = [exported.folder / name for name in exported.files if name.endswith(".c")]
    main, *decoder = boards.compile_sources(target, [boards.BOARDS / "verify.c", *sources], folder, flags)
    program = boards.link(target, [main, *decoder], folder)
    try:
        return Build(program, _footprint(target, main, decoder, folder))
    except VqeError:
        if target.tool_prefix:
            raise
        return Build(program, None)  # The host's linker may not be GNU's.


def count_different(output: bytes, expected: Pixels, pixel_format: PixelFormat) -> int:
    """Count the pixels that the pieces in `output` got wrong, or did not cover exactly once."""
    times_right = np.zeros(expected.shape[:2], np.uint8)
    is_spoilt = np.zeros(expected.shape[:2], bool)
    for place, found in _read_pieces(io.BytesIO(output), pixel_format):
        if found.shape != expected[place].shape:
            is_spoilt[place] = True
            continue
        is_right = np.atleast_3d(found == expected[place]).all(axis=2)
        times_right[place] += is_right
        is_spoilt[place] |= ~is_right
    return int(np.count_nonzero(is_spoilt | (times_right != 1)))


def count_different_in_frames(
    output: bytes, frames: Iterable[Pixels], durations: Sequence[int], pixel_format: PixelFormat
) -> int:
    """Draw the pieces as a panel would, and count all wrong pixels. A wrong delay spoils its frame."""
    file = io.BytesIO(output)
    panel, different = None, 0
    for expected, duration in zip(frames, durations, strict=True):
        panel = ~expected if panel is None else panel
        is_spoilt = np.zeros(expected.shape[:2], bool)
        for place, found in _read_pieces(file, pixel_format):
            if found.shape == panel[place].shape:
                panel[place] = found
            else:
                is_spoilt[:] = True
        is_spoilt |= file.read(4) != duration.to_bytes(4, "big")
        different += int(np.count_nonzero(is_spoilt | np.atleast_3d(panel != expected).any(axis=2)))
    return different


def _read_pieces(file: IO[bytes], pixel_format: PixelFormat) -> Iterator[tuple[tuple[slice, slice], Pixels]]:
    """An empty piece ends an animation's frame."""
    while any(fields := file.read(_PIECE_FIELDS.size)):
        x, y, width, height = _PIECE_FIELDS.unpack(fields)
        found = from_panel(file.read(pixel_format.size(width, height)), pixel_format.name, width, height)
        yield (slice(y, y + height), slice(x, x + width)), found


def _footprint(target: Target, main: Path, decoder: list[Path], folder: Path) -> Footprint:
    used = boards.undefined_symbols(target, main)
    roots = [name for name in used if name.startswith("vqe_") or name == "pictures_tables"]
    return boards.measure(target, decoder, ["vqe_open", *roots], folder)
