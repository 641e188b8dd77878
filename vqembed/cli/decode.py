"""`vqembed decode`."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import click
import numpy as np
from PIL import Image

from .. import codec
from ..animation.player import open_animation
from ..animation.preview import preview
from ..bitstream import font_format
from ..bitstream.codebook import Codebook
from ..display import panel
from ..display.inks import INKS
from ..errors import VqeError
from ..fonts import decode_font
from ..fonts.characters import in_characters, name_characters
from ..fonts.specimen import specimen
from ..pixels import Pixels, has_alpha
from ..readers.fitting import Rgb
from ..readers.images import Notify, read_image
from ..schemes.request import check_inks
from ..sets.inputs import Input, is_vqe_or_vqf
from . import outputs
from .arguments import expand, names_one_file
from .batch import run_batch
from .flags import as_usage_error, background_flag, codebook_flag, jobs_flag, reporting_flags
from .reporter import Reporter, printable

_RAW = "raw"

# For each kind of file, Pillow's name for it and the settings that lose the least.
_PICTURE_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"format": "PNG"},
    "tiff": {"format": "TIFF"},
    "webp": {"format": "WEBP", "lossless": True, "exact": True},
    "bmp": {"format": "BMP"},
    "pnm": {"format": "PPM"},
    "jpg": {"format": "JPEG", "quality": 95, "subsampling": "4:4:4"},
}
_PREVIEW_FORMATS = {"apng": "PNG", "gif": "GIF"}  # These get every frame of an animation.
_FORMATS = (*_PICTURE_FORMATS, *_PREVIEW_FORMATS, _RAW)
_FORMATS_WITH_ALPHA = ("png", "tiff", "webp", *_PREVIEW_FORMATS)
_OTHER_SUFFIXES = {"tif": "tiff", "ppm": "pnm", "pgm": "pnm", "jpeg": "jpg", "bin": _RAW}


@click.command(
    epilog="""\b
Examples:
  vqembed decode photo.vqe -o decoded.png
  vqembed decode photo.vqe --pixel-format gray2 --dither -o preview.png
  vqembed decode photo.vqe --pixel-format rgb565-be -o frame.raw
  vqembed decode spinner.vqe -o preview.apng
  vqembed decode title.vqf --text "Hello" -o specimen.png"""
)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("-o", "--output", required=True, metavar="OUT", help="A file, a folder or '-'.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS),
    metavar="NAME",
    help=f"The kind of file to write. [{', '.join(_FORMATS)}; default: by the extension of OUT, "
    "or else png, or raw with --pixel-format]",
)
@click.option(
    "--pixel-format",
    type=click.Choice(list(panel.PIXEL_FORMATS)),
    metavar="NAME",
    help="A display's format. A raw file gets the bytes that the C decoder writes, and a picture shows how "
    f"they look. [{', '.join(panel.PIXEL_FORMATS)}]",
)
@click.option("--dither", is_flag=True, help="Dither to the pixel format: ordered, or for inks by diffusion.")
@click.option("--diffuse", is_flag=True, help="Dither to the pixel format by error diffusion.")
@click.option("--inks", metavar="COLORS", help=INKS.help)
@click.option("--text", metavar="TEXT", help="For a font: the text to draw. [default: every glyph]")
@background_flag
@codebook_flag
@jobs_flag
@reporting_flags
def decode(
    files: tuple[str, ...],
    output: str,
    file_format: str | None,
    pixel_format: str | None,
    dither: bool,
    diffuse: bool,
    inks: str | None,
    text: str | None,
    background: Rgb | None,
    codebook: Codebook | None,
    jobs: int,
    reporter: Reporter,
) -> None:
    """Turn .vqe files into pictures, or into a display's raw pixels.

    FILE is a file, a folder, a pattern, or '-' for standard input. Of an animation, apng and gif get every
    frame, and the other formats get the first. A .vqf font gives a specimen.
    """
    if (dither or diffuse) and pixel_format is None:
        raise click.UsageError(f"--{'dither' if dither else 'diffuse'} needs --pixel-format")
    with as_usage_error():
        check_inks({"pixel_format": pixel_format, "inks": inks})
    one_file = names_one_file(files)
    chosen = file_format or _format_of(output, one_file) or (_RAW if pixel_format else "png")
    inputs = expand(files, is_vqe_or_vqf, reporter)
    if text is not None and not any(font_format.has_magic(item.start()) for item in inputs):
        raise click.UsageError("--text is for fonts, and no input is one")
    targets = outputs.plan(inputs, output, f".{chosen}", reporter, one_file=one_file)

    def shown(frame: Pixels, notify: Notify) -> Pixels:
        """Return a frame as the file is to hold it. For a raw file in a pixel format, that is its bytes."""
        frame = read_image(frame, background=background)
        if pixel_format is None:
            return frame
        lacks_alpha = not panel.find_format(pixel_format).has_alpha and _is_see_through(frame)
        if lacks_alpha and chosen in _FORMATS_WITH_ALPHA:
            notify(f"{pixel_format} has no transparency, which the picture keeps; --background blends it")
            return panel.as_shown(frame, pixel_format, dither=dither, diffuse=diffuse, inks=inks)
        if lacks_alpha:
            notify(f"{pixel_format} drops the transparency; --background blends it")
            # What lies under clear pixels would look like damage.
            frame = frame if chosen == _RAW else read_image(frame, background="black")
        packed = panel.to_panel(frame, pixel_format, dither=dither, diffuse=diffuse, inks=inks)
        if chosen == _RAW:
            return np.frombuffer(packed, np.uint8)
        return panel.from_panel(packed, pixel_format, frame.shape[1], frame.shape[0], inks=inks)

    def work(item: Input) -> tuple[bytes, int, int]:
        data = item.read_bytes()
        notices: dict[str, None] = {}  # Every frame may give the same one.
        if font_format.has_magic(data):
            drawn = _specimen(data, text, notices.setdefault)
            (height, width), count, decoded = drawn.shape, 1, iter([drawn])
        else:
            facts, decoded = codec.info(data), codec.each_frame(data, codebook=codebook)
            width, height, count = facts.width, facts.height, facts.frames
        frames = (shown(frame, notices.setdefault) for frame in decoded)
        if chosen in _PREVIEW_FORMATS:
            file = preview(frames, *_timing(data, codebook), _PREVIEW_FORMATS[chosen], notices.setdefault)
        else:
            file = _file_for(next(frames), chosen)
            if count > 1:
                notices[f"this is the first of {count} frames; an .apng or .gif file gets them all"] = None
        for notice in notices:
            reporter.notice(f"{item.name}: {notice}")
        return file, width, height

    def finish(item: Input, result: tuple[bytes, int, int]) -> None:
        data, width, height = result
        outputs.write(targets[item], data)
        reporter.result(
            printable(f"{item.name} -> {targets[item]}: {width}x{height}, {len(data):,} bytes"),
            {"input": item.name, "output": targets[item], "width": width, "height": height},
        )

    run_batch(inputs, work, finish, label="Decoding", jobs=jobs, reporter=reporter)
    reporter.stop_if_failed()


def _specimen(data: bytes, text: str | None, notify: Notify) -> Pixels:
    font = decode_font(data)
    if missing := in_characters(text or "") - font.glyphs.keys():
        notify(f"the font lacks {name_characters(missing)}")
    return specimen(font, text)


def _format_of(output: str, one_file: bool) -> str | None:
    suffix = "" if outputs.names_folder(output) else Path(output).suffix.lower()[1:]
    name = _OTHER_SUFFIXES.get(suffix, suffix)
    if name in _FORMATS:
        return name
    if name and one_file:
        raise click.UsageError(f"cannot write .{suffix} files: choose from {', '.join(_FORMATS)}")
    return None


def _timing(data: bytes, codebook: Codebook | None) -> tuple[list[int], int]:
    """Return the frames' durations, and the loops."""
    if font_format.has_magic(data) or not codec.is_animation(data):
        return [0], 1
    _, contents, _ = open_animation(data, codebook)
    return contents.durations, contents.loops


def _file_for(pixels: Pixels, file_format: str) -> bytes:
    if file_format == _RAW:
        return pixels.tobytes()

    if file_format not in _FORMATS_WITH_ALPHA:
        if _is_see_through(pixels):
            raise VqeError(f"{file_format} cannot store transparency: write png, or give --background")
        pixels = read_image(pixels, background="white")  # This drops a channel that is wholly opaque.
    file = io.BytesIO()
    try:
        Image.fromarray(pixels).save(file, **_PICTURE_FORMATS[file_format])
    except ValueError as error:  # WebP, for one, has a lower limit on the size.
        raise VqeError(f"cannot write {file_format}: {error}") from error
    return file.getvalue()


def _is_see_through(pixels: Pixels) -> bool:
    return has_alpha(pixels) and bool(pixels[..., -1].min() < 255)
