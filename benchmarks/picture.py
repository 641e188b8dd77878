"""Draw part of `astronaut` beside JPEG at the same file size.

python -m benchmarks.picture docs/reference/beside-jpeg.png
"""

from __future__ import annotations

import click
from PIL import Image, ImageDraw, ImageFont

import vqembed
from vqembed.metrics import psnr

from .common import SAMPLES, jpeg_near, open_with_pillow

JPEG_BYTES = 10_000
CROP = (150, 40, 310, 200)
ZOOM, GAP, CAPTION = 2, 8, 28


@click.command(help=__doc__)
@click.argument("output")
def main(output: str) -> None:
    photo = vqembed.read_image(SAMPLES / "astronaut.png")
    jpeg = jpeg_near(photo, lambda data: len(data) - JPEG_BYTES)
    ours = vqembed.encode(photo, max_bytes=len(jpeg))
    versions = {"JPEG": (jpeg, open_with_pillow(jpeg, photo)), "vqembed": (ours, vqembed.decode(ours))}

    side = ZOOM * (CROP[2] - CROP[0])
    sheet = Image.new("RGB", (2 * side + GAP, side + CAPTION), "white")
    for number, (name, (data, pixels)) in enumerate(versions.items()):
        left = number * (side + GAP)
        sheet.paste(
            Image.fromarray(pixels).crop(CROP).resize((side, side), Image.Resampling.NEAREST), (left, 0)
        )
        caption = f"{name}: {len(data):,} bytes, {psnr(photo, pixels):.1f} dB"
        ImageDraw.Draw(sheet).text((left + 4, side + 4), caption, "black", ImageFont.load_default(16))
    sheet.save(output, optimize=True)


if __name__ == "__main__":
    main()
