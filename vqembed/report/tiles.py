"""Measures each picture of a set beside raw pixels, PNG and JPEG, and makes what a contact sheet shows."""

from __future__ import annotations

import bisect
import itertools
import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from PIL import Image

from .. import codec, metrics
from ..animation.player import open_animation, play
from ..animation.preview import preview as animated_file
from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..display.panel import as_shown
from ..firmware.exporting import raw_size
from ..firmware.needs import open_picture
from ..pixels import Pixels
from ..sets.encoded_set import EncodedEntry
from . import peers

HIGHEST_JPEG_QUALITY = 90
MOST_IMAGE_BYTES = 3 << 20  # In one page.

_PREVIEW_SIZE = (160, 160)
_MOST_PREVIEW_FRAMES = 100
_LONGEST_PREVIEW_FRAME = 60_000  # In milliseconds. WebP has a limit for each frame and for their sum.


@dataclass(frozen=True)
class Tile:
    name: str
    width: int
    height: int
    scheme: str
    psnr: float | None  # As in `EncodedEntry`.
    sizes: dict[str, int]  # The bytes in vqembed and raw, and in PNG and JPEG or for an animation in GIF.
    shown: bytes  # A PNG file of the picture as the panel shows it, or its preview.
    original: bytes | None  # Likewise before encoding, if that differs.
    preview: bytes  # A small, lossy picture.
    frames: int = 1

    @property
    def is_preview(self) -> bool:
        return self.shown is self.preview

    @property
    def image_bytes(self) -> int:
        return len(self.shown) + len(self.original or b"")


def measure_tile(file: EncodedEntry, codebook: Codebook | None) -> Tile:
    header, tables = open_picture(file.data, codebook)
    if header.is_animation:
        return _measure_animation(file, header, tables)
    decoded = codec.decode(file.data, codebook=tables)
    source, seen = file.request.pixels if file.request else decoded, _on_panel(decoded, file)
    is_lossy = file.psnr not in (None, math.inf)
    png = peers.smallest_png(_on_panel(source, file) if is_lossy else seen)
    sizes = {
        "vqembed": len(file.data),
        "raw": _raw_bytes(header, file),
        "PNG": len(png),
        "JPEG": _jpeg_bytes(source, decoded if is_lossy else None),
    }
    shown, original = (peers.png(seen), png) if is_lossy else (png, None)
    preview = peers.saved(_thumbnail(seen), "WEBP", quality=80, method=0)
    return Tile(
        file.entry.label,
        header.width,
        header.height,
        file.scheme,
        file.psnr,
        sizes,
        shown,
        original,
        preview,
    )


def _measure_animation(file: EncodedEntry, header: Header, codebook: Codebook | None) -> Tile:
    """The sheet plays it for ever. It has no original, since two animations would not stay in step."""
    _, contents, codebooks = open_animation(file.data, codebook)
    durations = contents.durations

    def seen() -> Iterator[Pixels]:
        return (_on_panel(frame, file) for frame in play(header, contents, codebooks))

    sources = (_on_panel(frame, file) for frame in file.request.frames) if file.request else seen()
    gifs = [animated_file(sources, durations, 0, "GIF"), *_given_gif(file, header)]
    sizes = {
        "vqembed": len(file.data),
        "raw": _raw_bytes(header, file) * len(durations),
        "GIF": min(map(len, gifs)),
    }
    shown, preview = animated_file(seen(), durations, 0, "PNG"), _moving_thumbnail(seen(), durations)
    size = header.width, header.height
    return Tile(
        file.entry.label, *size, header.scheme, file.psnr, sizes, shown, None, preview, len(durations)
    )


def _moving_thumbnail(frames: Iterator[Pixels], durations: Sequence[int]) -> bytes:
    step = -(-len(durations) // _MOST_PREVIEW_FRAMES)
    first, *later = (_thumbnail(frame.copy()) for frame in itertools.islice(frames, 0, None, step))
    times = [
        min(sum(durations[at : at + step]), _LONGEST_PREVIEW_FRAME) for at in range(0, len(durations), step)
    ]
    timing = {"save_all": True, "append_images": later, "duration": times}
    return peers.saved(first, "WEBP", quality=80, method=0, **timing)


def _given_gif(file: EncodedEntry, header: Header) -> list[bytes]:
    """The user's own file may be packed better than Pillow's."""
    first, *later = file.entry.input.files
    data = b"" if later else first.read_bytes()
    return (
        [data] if data[:3] == b"GIF" and data[6:10] == struct.pack("<2H", header.width, header.height) else []
    )


def _on_panel(pixels: Pixels, file: EncodedEntry) -> Pixels:
    """Dithering leaves what was dithered before as it is."""
    options = file.entry.encoding.options
    panel = options.get("pixel_format")
    return (
        as_shown(pixels, panel, dither=bool(options.get("dither")), inks=options.get("inks"))
        if panel
        else pixels
    )


def _raw_bytes(header: Header, file: EncodedEntry) -> int:
    return raw_size(header, file.entry.encoding.options.get("pixel_format"))


def _thumbnail(pixels: Pixels) -> Image.Image:
    small = Image.fromarray(pixels)
    small.thumbnail(_PREVIEW_SIZE)
    return small


def within_page_limit(tiles: Sequence[Tile]) -> list[Tile]:
    """Until the page is light enough, leave out the heaviest originals, and then show only previews."""
    result = list(tiles)
    excess = sum(tile.image_bytes for tile in tiles) - MOST_IMAGE_BYTES
    for lighten in (_without_original, _as_preview):
        for place, tile in sorted(enumerate(result), key=lambda pair: -pair[1].image_bytes):
            if excess > 0:
                result[place] = lighten(tile)
                excess -= tile.image_bytes - result[place].image_bytes
    return result


def _without_original(tile: Tile) -> Tile:
    return replace(tile, original=None)


def _as_preview(tile: Tile) -> Tile:
    return replace(tile, shown=min(tile.shown, tile.preview, key=len))


def _jpeg_bytes(source: Pixels, decoded: Pixels | None) -> int:
    """Return the size of the smallest JPEG file that is as true as `decoded`, or has the highest quality."""
    opaque = peers.over_white(source)
    if decoded is None:
        return len(peers.jpeg(opaque, peers.jpeg_chromas(opaque)[0], HIGHEST_JPEG_QUALITY))
    wanted = metrics.psnr(*peers.alike(opaque, peers.over_white(decoded)))

    def smallest(chroma: str) -> int:
        def psnr_at(quality: int) -> float:
            return metrics.psnr(opaque, peers.jpeg_pixels(peers.jpeg(opaque, chroma, quality)))

        quality = 1 + bisect.bisect_left(range(1, HIGHEST_JPEG_QUALITY), wanted, key=psnr_at)
        return len(peers.jpeg(opaque, chroma, quality))

    return min(map(smallest, peers.jpeg_chromas(opaque)))
