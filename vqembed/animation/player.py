"""`decode_animation`: an animation's patches, drawn one after another on its canvas."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core import exact as exact_core
from .._core import msvq as msvq_core
from ..bitstream import animation_format, builtin, container
from ..bitstream.animation_format import Coding, Contents, Memory, Patch
from ..bitstream.builtin import CodebookSource
from ..bitstream.codebook import Codebook
from ..bitstream.exact_format import LEVELS
from ..bitstream.header import Alpha, Color, Header
from ..bitstream.msvq_format import UNIT
from ..errors import VqeError
from ..pixels import Pixels, with_channels
from ..schemes import msvq
from ..schemes.exact import draft
from .changes import Mask, pixels_of

_NO_HOLE = -1


@dataclass(frozen=True)
class Animation:
    frames: list[Pixels]
    durations: list[int]  # In milliseconds.
    loops: int  # How often it plays, or 0 for ever.


def decode_animation(
    data: bytes | bytearray | memoryview, *, codebook: CodebookSource | None = None, check_crc: bool = True
) -> Animation:
    """Return the whole frames of a `.vqe` file that `encode_animation` made."""
    header, contents, codebooks = open_animation(data, codebook, check_crc)
    frames = [frame.copy() for frame in play(header, contents, codebooks)]
    return Animation(frames, contents.durations, contents.loops)


def open_animation(
    data: bytes | bytearray | memoryview, codebook: CodebookSource | None, check_crc: bool = True
) -> tuple[Header, Contents, dict[str, Codebook]]:
    """Check a file and find its tables, by scheme. `codebook` serves where it is the one that is named."""
    header, payload = container.unpack(data, check_crc=check_crc)
    if not header.is_animation:
        raise VqeError("this is a still picture and no animation: read it with decode")
    contents = animation_format.unpack(header, payload)
    given = None if codebook is None else builtin.as_codebook(codebook)
    codebooks = {}
    for kind, tables_id in contents.codebook_ids.items():
        is_for_it = given is not None and given.kind == kind
        is_built_in = builtin.find(kind, tables_id) is not None
        codebooks[kind] = builtin.for_decoding(
            kind, tables_id, given if is_for_it and not is_built_in else None
        )
    return header, contents, codebooks


def play(header: Header, contents: Contents, codebooks: Mapping[str, Codebook]) -> Iterator[Pixels]:
    """Yield each frame. It is the same array every time, and changes as the next is drawn."""
    canvas = np.empty((header.height, header.width, header.channels), np.uint8)
    memory = Memory(header)
    for frame in contents.frames:
        for patch in frame.patches:
            if not patch.coding.is_exact:
                memory.check_msvq(patch)
                draw_msvq(canvas, header, patch, codebooks["msvq"])
                continue
            if patch.coding is not Coding.SAME_PREAMBLE:
                decoder, hole = _read_preamble(header, patch, codebooks["exact"], memory), patch.hole_color
            else:
                decoder.continue_with(patch.data)
            pixels = np.ascontiguousarray(canvas[patch.area])
            decoder.read_segment(pixels, memory.for_exact(patch), hole if patch.has_holes else _NO_HOLE)
            decoder.finish()
            canvas[patch.area] = pixels
        yield canvas[..., 0] if header.channels == 1 else canvas


def draw_msvq(canvas: Pixels, header: Header, patch: Patch, codebook: Codebook) -> None:
    own = patch.msvq_header(header)
    pixels = np.empty((patch.height, patch.width, own.channels), np.uint8)
    units = (-(-patch.height // UNIT), -(-patch.width // UNIT))
    quarters = np.empty(units, np.uint8) if patch.has_holes else None
    subsampled, has_alpha = own.color is Color.CHROMA_420, own.alpha is Alpha.CODED
    msvq_core.decode_segment(msvq.core_tables(codebook), patch.data, subsampled, has_alpha, pixels, quarters)
    shows = True if quarters is None else _shown_pixels(quarters, pixels.shape)[..., np.newaxis]
    np.copyto(canvas[patch.area], with_channels(pixels, header.channels), where=shows)


def _shown_pixels(quarters: NDArray[np.uint8], shape: tuple[int, ...]) -> Mask:
    by_unit = (quarters[..., np.newaxis, np.newaxis] & np.array([[8, 4], [2, 1]])).astype(bool)
    cells = by_unit.swapaxes(1, 2).reshape(2 * len(quarters), -1)
    return pixels_of(cells, shape)


def _read_preamble(header: Header, patch: Patch, codebook: Codebook, memory: Memory) -> exact_core.Decoder:
    is_direct = patch.coding is Coding.DIRECT_PREAMBLE
    has_color, has_alpha = header.color is not Color.GRAY, header.alpha is Alpha.CODED
    tables = draft.core_tables(codebook)
    decoder = exact_core.Decoder(tables, patch.data, LEVELS, is_direct, has_color, has_alpha)
    memory.take_preamble(decoder.preamble_bytes, is_direct, decoder.index_bits)
    return decoder
