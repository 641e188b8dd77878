"""Writes a set of pictures as a contact sheet: the totals, and a tile for each picture."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from ..bitstream.header import ANIMATION
from .markup import figure, table
from .tiles import HIGHEST_JPEG_QUALITY, Tile, within_page_limit

# What other decoders take on a Cortex-M0, from docs/reference/benchmarks.md.
_PEER_DECODERS = {"raw": ("none", 0), "PNG": ("PNGdec", 25_000), "JPEG": ("TJpgDec", 3_700)}
_GIF_DECODER = ("AnimatedGIF", 7_000)


@dataclass(frozen=True)
class Sheet:
    tiles: Sequence[Tile]
    panels: Sequence[str]  # The pixel formats.
    decoder_bytes: int
    optimize: str
    heap_bytes: tuple[int, int] = (0, 0)  # For the most demanding picture: in strips, and whole.

    def total(self, kind: str) -> int:
        """Beside PNG or JPEG pictures, animations count as GIF files."""
        return sum(tile.sizes[kind if kind in tile.sizes else "GIF"] for tile in self.tiles)

    @property
    def decoders(self) -> dict[str, tuple[str, int]]:
        """For each format, a few words on the decoders that the set needs, and their flash."""
        found = {"vqembed": (f"built for {self.optimize}", self.decoder_bytes)}
        for kind, own in _PEER_DECODERS.items():
            needed = dict(own if kind in tile.sizes else _GIF_DECODER for tile in self.tiles)
            found[kind] = " and ".join(needed), sum(needed.values())
        return found

    @property
    def flash(self) -> dict[str, int]:
        """The pictures and their decoder, in each format."""
        return {kind: self.total(kind) + size for kind, (_, size) in self.decoders.items()}


def render(sheet: Sheet, *, has_details: bool) -> str:
    """With details, each name is a link to its picture's section."""
    tiles = within_page_limit(sheet.tiles)
    previews = sum(tile.is_preview for tile in tiles)
    panels = f", as {' and '.join(sheet.panels)} shows them" if sheet.panels else ""
    lightened = ""
    if tiles != list(sheet.tiles):
        only_previews = f", and {previews} pictures are only previews" if previews else ""
        lightened = f" To keep this page small, the largest originals are left out{only_previews}."
    return (
        f'<h2 class="first">{len(tiles)} picture{"s" * (len(tiles) > 1)}{panels}</h2>\n{_totals(sheet)}\n'
        f'<p class="note">Click a picture to enlarge it.{lightened} '
        '<label><input type="checkbox" id="by-size"> Largest files first</label></p>\n<div class="sheet">\n'
        + "\n".join(_tile(tile, number if has_details else None) for number, tile in enumerate(tiles))
        + "\n</div>"
    )


def _totals(sheet: Sheet) -> str:
    flash = sheet.flash
    schemes = [tile.scheme for tile in sheet.tiles]
    counts = ", ".join(f"{schemes.count(name)} in {name}" for name in sorted(set(schemes)))
    contents = {
        "vqembed": counts,
        "raw": "uncompressed, with a byte for alpha where it is needed",
        "PNG": "lossless" + (", of the colours that the panel shows" if sheet.panels else ""),
        "JPEG": f"of the same PSNR, up to quality {HIGHEST_JPEG_QUALITY}; no transparency",
    }
    if ANIMATION in schemes:
        contents |= {kind: f"{contents[kind]}; GIF for animations" for kind in ("PNG", "JPEG")}
    rows = [
        f'<tr><th>{kind}</th><td class="text">{contents[kind]}</td><td>{sheet.total(kind):,}</td>'
        f'<td>{size - sheet.total(kind):,}</td><td class="text note">{sheet.decoders[kind][0]}</td>'
        f'<td><b>{size:,}</b></td><td class="bar"><i class="{kind}" '
        f'style="width: {size / max(flash.values()):.1%}"></i></td></tr>'
        for kind, size in flash.items()
    ]
    head = (
        '<tr><th>format</th><th class="text">files</th><th>pictures, bytes</th><th>decoder</th><th></th>'
        "<th>flash in all</th><th></th></tr>"
    )
    return table(head, rows) + (
        '<p class="note">The decoders\' sizes are estimates for a Cortex-M. A picture needs up to '
        "{:,} bytes of RAM in strips, and {:,} whole.</p>".format(*sheet.heap_bytes)
    )


def _tile(tile: Tile, number: int | None) -> str:
    size, name = (tile.width, tile.height), escape(tile.name)
    fidelity = (
        "as given" if tile.psnr is None else "lossless" if tile.psnr == math.inf else f"{tile.psnr:.1f} dB"
    )
    original = figure(size, tile.original, "original", "") if tile.original else ""
    caption = f"{tile.sizes['vqembed']:,} bytes, {fidelity}" + (", preview" if tile.is_preview else "")
    title = name if number is None else f'<a href="#picture-{number}">{name}</a>'
    others = "".join(
        f"<dt>{kind}</dt><dd>{count:,}</dd>" for kind, count in tile.sizes.items() if kind != "vqembed"
    )
    if tile.frames > 1:
        others += f"<dt>frames</dt><dd>{tile.frames:,}</dd>"
    return (
        f'<div class="version tile" data-name="{name}" style="--rank: {-tile.sizes["vqembed"]}">'
        f'<div class="pair">{original}{figure(size, tile.shown, tile.scheme, caption)}</div>'
        f'<h4 title="{name}">{title}</h4><p>{tile.width}×{tile.height}, {fidelity}'
        f"{', preview' if tile.is_preview else ''}</p>"
        f"<dl><dt><b>{tile.scheme}</b></dt><dd><b>{tile.sizes['vqembed']:,}</b></dd>{others}</dl></div>"
    )
