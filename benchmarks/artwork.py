"""Icons, backgrounds and other artwork: bytes beside PNG, encoding time beside WebP, and a device's work."""

from __future__ import annotations

import io
import shutil
import struct
import subprocess
import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np
import oxipng

import vqembed
from vqembed.bitstream.container import LVGL_HEADER_SIZE
from vqembed.bitstream.header import HEADER_SIZE
from vqembed.display.distortion import Distortion
from vqembed.display.reduction import count_colors
from vqembed.firmware import verify
from vqembed.pixels import Pixels, has_alpha
from vqembed.schemes.palette import MOST_EXACT_COLORS

from .common import against, best_seconds, lz4_size, save_with_pillow, table
from .drawing import TARGET_NAMES, TARGETS, draw_all

# As shares of the PNG files' bytes: the geometric mean and the sum. Then how many files may be larger.
SIZE_LIMITS = {"`exact`": (0.70, 0.85, 12), "`auto` for RGB565": (0.43, 0.25, 2)}
SPEED_LIMITS = (30, 16)  # Instructions a pixel on the Cortex-M0: the median picture, and overall.
RAM_LIMITS = (3072, 5632)
# Of `smallest`: bytes and instructions as above, and its time as a multiple of `_plain_choice`'s.
SMALLEST_LIMITS = (0.34, 0.17, 24, 19, 10)

_PNG_CHUNK = struct.Struct(">I4s")
_PNG_SIGNATURE, _PNG_CRC, _ZLIB_FRAME = 8, 4, 6
_WIDEST, _MOST_PIXELS = 320, 102_400  # Of the pictures that a device draws here.


def report(folder: Path) -> Iterator[str]:
    paths = sorted(folder.glob("*.png"))
    if not paths:
        raise vqembed.VqeError(f"{folder} holds no PNG files")
    if not shutil.which("pngquant"):
        raise vqembed.VqeError("the artwork's part needs pngquant")
    pictures = [vqembed.read_image(path) for path in paths]
    exact = [vqembed.encode(picture, scheme="exact") for picture in pictures]
    yield _sizes(pictures, exact, [path.read_bytes() for path in paths])
    yield _encoding_time(pictures)
    yield _smallest(pictures, [path.stat().st_size for path in paths])
    drawn = [(picture, data) for picture, data in zip(pictures, exact, strict=True) if fits_a_device(picture)]
    yield _on_devices(drawn)


def fits_a_device(picture: Pixels) -> bool:
    return bool(picture.shape[1] <= _WIDEST and picture.shape[0] * picture.shape[1] <= _MOST_PIXELS)


def _sizes(pictures: Sequence[Pixels], exact: Sequence[bytes], png_files: Sequence[bytes]) -> str:
    """The rows of vqembed add one advantage at a time: the coding, the header, the panel's bits, and loss."""
    for_panel = [vqembed.encode(picture, scheme="exact", pixel_format="rgb565") for picture in pictures]
    auto = [vqembed.encode(picture, pixel_format="rgb565") for picture in pictures]
    png = np.array(list(map(len, png_files)))
    packed = np.array(list(map(_lvgl_lz4_size, pictures)))
    candidates = {
        "lossless WebP": ([len(save_with_pillow(each, "WEBP", lossless=True)) for each in pictures], png),
        "LZ4 of RGB565 and alpha": (list(packed), png),
        "`exact`, both without their headers": (
            [len(data) - HEADER_SIZE for data in exact],
            np.array(list(map(_png_content, png_files))),
        ),
        "`exact`": (list(map(len, exact)), png),
        "`exact` for RGB565": (list(map(len, for_panel)), png),
        "`auto` for RGB565": (list(map(len, auto)), png),
        "`exact` for RGB565, as a share of LZ4": (list(map(len, for_panel)), packed),
        "`auto` for RGB565, as a share of LZ4": (list(map(len, auto)), packed),
    }
    rows = []
    for name, (sizes, peer) in candidates.items():
        shares = np.array(sizes) / peer
        figures = float(np.exp(np.log(shares).mean())), sum(sizes) / peer.sum(), int((shares > 1).sum())
        limits = SIZE_LIMITS.get(name, (None,) * 3)
        cells = [
            f"{figure:{form}}" if limit is None else against(figure, limit, form)
            for figure, limit, form in zip(figures, limits, (".3f", ".3f", "d"), strict=True)
        ]
        rows.append([name, *cells])
    title = f"{len(pictures)} pictures, as a share of the PNG files' {png.sum():,} bytes:"
    sizes_table = table(title, ["", "geometric mean", "sum", "files that are larger"], rows)
    return sizes_table + _loss("auto", pictures, auto)


def _lvgl_lz4_size(picture: Pixels) -> int:
    """As LVGL stores a picture."""
    panel = vqembed.to_panel(picture, "rgb565a8" if has_alpha(picture) else "rgb565")
    return LVGL_HEADER_SIZE + lz4_size(panel)


def _png_content(file: bytes) -> int:
    """The bytes of a PNG's palette and pixels, without the frames of its chunks and of zlib."""
    size, at = -_ZLIB_FRAME, _PNG_SIGNATURE
    while at < len(file):
        length, kind = _PNG_CHUNK.unpack_from(file, at)
        size += length if kind in (b"PLTE", b"tRNS", b"IDAT") else 0
        at += _PNG_CHUNK.size + length + _PNG_CRC
    return size


def _loss(scheme: str, pictures: Sequence[Pixels], files: Sequence[bytes]) -> str:
    shown = [_as_shown(picture, vqembed.decode(data)) for picture, data in zip(pictures, files, strict=True)]
    lossy = [each.psnr for each in shown if each.squared_error]
    if not lossy:
        return ""
    in_msvq = sum(vqembed.info(data).scheme == "msvq" for data in files)
    return (
        f"\n`{scheme}` is lossy for {len(lossy)} of them, {in_msvq} in `msvq`. As the panel shows them "
        f"over black and white, their median PSNR is {np.median(lossy):.1f} dB, "
        f"and the lowest is {min(lossy):.1f} dB.\n"
    )


def _as_shown(picture: Pixels, decoded: Pixels) -> Distortion:
    return Distortion.as_shown(picture, decoded, "rgb565")


def _smallest(pictures: Sequence[Pixels], png_sizes: Sequence[int]) -> str:
    files, seconds = [], np.zeros(2)
    for picture in pictures:
        start = time.process_time()
        files.append(vqembed.encode(picture, scheme="smallest", pixel_format="rgb565"))
        seconds += time.process_time() - start, *best_seconds([partial(_plain_choice, picture)], repeats=1)
    pairs = list(zip(pictures, files, strict=True))
    drawn = draw_all([data for picture, data in pairs if fits_a_device(picture)], "cortex-m0")
    peer = [min(_pngquant_size(*pair), size) for pair, size in zip(pairs, png_sizes, strict=True)]

    def shares(sizes: Sequence[int]) -> tuple[float, float]:
        return float(np.exp(np.log(np.divide(sizes, png_sizes)).mean())), sum(sizes) / sum(png_sizes)

    figures = *shares(list(map(len, files))), drawn.median(), drawn.overall(), seconds[0] / seconds[1]
    cells = map(against, figures, SMALLEST_LIMITS, (".3f", ".3f", ".1f", ".1f", ".1f"))
    return table(
        "`smallest` for RGB565: bytes as a share of the PNG files', instructions a pixel on the Cortex-M0, "
        "and time to encode as a multiple of trying `exact` and `msvq`:",
        ["", "geometric mean", "sum", "instructions, median", "overall", "time"],
        [
            ["`smallest`", *cells],
            ["pngquant and oxipng, at the same PSNR", *(f"{each:.3f}" for each in shares(peer)), "", "", ""],
        ],
    ) + _loss("smallest", pictures, files)


def _plain_choice(picture: Pixels) -> None:
    """The work of `auto` in vqembed 0.2."""
    kept = vqembed.decode(vqembed.encode(picture, scheme="exact", pixel_format="rgb565"))
    if count_colors(kept) > MOST_EXACT_COLORS:
        vqembed.encode(picture, scheme="msvq", pixel_format="rgb565", tune="psnr")


def _pngquant_size(picture: Pixels, ours: bytes) -> int:
    """Take the fewest colours with no more error than our file's, or else all those that the panel shows."""
    allowed, source = _as_shown(picture, vqembed.decode(ours)).squared_error, save_with_pillow(picture, "PNG")

    @cache
    def quantized(colors: int) -> bytes:
        command = ["pngquant", "--nofs", str(colors), "-"]
        return subprocess.run(command, input=source, capture_output=True, check=True).stdout

    def is_enough(colors: int) -> bool:
        return _as_shown(picture, vqembed.read_image(io.BytesIO(quantized(colors)))).squared_error <= allowed

    if is_enough(256):
        file = quantized(bisect_left(range(256), True, lo=2, key=is_enough))
    else:
        kept = vqembed.decode(vqembed.encode(picture, scheme="exact", pixel_format="rgb565", effort=1))
        file = save_with_pillow(kept, "PNG")
    return len(oxipng.optimize_from_memory(file, strip=oxipng.StripChunks.safe()))


def _encoding_time(pictures: Sequence[Pixels]) -> str:
    seconds = np.array(
        [
            best_seconds(
                [
                    partial(vqembed.encode, each, scheme="exact"),
                    partial(save_with_pillow, each, "WEBP", lossless=True),
                ],
                repeats=3,
            )
            for each in pictures
        ]
    )
    ours, webp = seconds.T
    row = [against(webp.sum() / ours.sum(), 1, ".2f", at_least=True), f"{np.median(webp / ours):.2f}"]
    return table(
        "Speed of encoding `exact`, as a multiple of lossless WebP's:", ["all", "median picture"], [row]
    )


def _on_devices(drawn: Sequence[tuple[Pixels, bytes]]) -> str:
    files = [data for _, data in drawn]
    is_few = np.array([count_colors(picture) <= 256 for picture, _ in drawn])
    rows = []
    for target, name in zip(TARGETS, TARGET_NAMES, strict=True):
        found = draw_all(files, target)
        few, many = found.only(is_few), found.only(~is_few)
        cells = [
            against(figure, limit, ".1f") if target == "cortex-m0" else f"{figure:.1f}"
            for figure, limit in zip((few.median(), few.overall()), SPEED_LIMITS, strict=True)
        ]
        others = f"{many.median():.1f} / {many.overall():.1f}" if len(many.pixels) else ""
        rows.append([f"`exact` on the {name}", " / ".join(cells), others, f"{found.flash_bytes:,}"])
    rows.append(["PNGdec 1.1.6 on the Cortex-M0 (quoted)", "90 / 49", "158 / 116", "25 KB"])
    rows.append(["LZ4 on the Cortex-M0, unpacking only (quoted)", "31 / 24", "38 / 33", "1.1 KB"])
    title = (
        f"`exact`, blended into RGB565, in instructions a pixel (median picture / overall). "
        f"{is_few.sum()} pictures have up to 256 colours, and {(~is_few).sum()} more:"
    )
    return table(title, ["", "up to 256 colours", "more colours", "flash"], rows) + "\n" + _memory()


def _memory() -> str:
    """Made-up pictures, 320 wide, that ask for all the memory that the encoder allows."""
    chance = np.random.default_rng(0)
    palette = chance.integers(1, 256, (256, 4), np.uint8)
    tiles = palette[np.tile(chance.permutation(640).reshape(2, 320) % 256, (24, 1))]
    walk = np.cumsum(chance.integers(0, 3, (120, 320, 4)) * chance.integers(0, 30, (120, 1, 4)), axis=1)
    used = [
        verify(
            vqembed.encode(picture, scheme="exact"), "cortex-m0", pixel_format="rgb565", blend=True
        ).ram_bytes
        for picture in (tiles, walk.astype(np.uint8))
    ]
    cells = [against(figure, limit, ",") for figure, limit in zip(used, RAM_LIMITS, strict=True)]
    title = "RAM on the Cortex-M0 for a picture 320 wide, with the stack and a row of output:"
    return table(title, ["256 colours, built-in codes", "direct, own codes"], [cells])
