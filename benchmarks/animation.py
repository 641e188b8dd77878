"""Animations for an RGB565 panel: bytes beside the GIF files, and a device's work and memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import vqembed
from vqembed.firmware import Verification, verify

from .common import against, table

SIZE_LIMITS = {"exact": 0.75, "auto": 0.5}  # The geometric mean of the shares of the GIF files' bytes.
SPEED_LIMIT = 11  # The median of the instructions for each pixel of the canvas and each frame.
RAM_LIMIT = 6144

_WIDEST = 320  # That the limit on RAM holds for.


def report(folder: Path) -> Iterator[str]:
    paths = sorted(folder.glob("*.gif"))
    if not paths:
        raise vqembed.VqeError(f"{folder} holds no GIF files")
    gif_bytes = np.array([path.stat().st_size for path in paths])
    rows = []
    for scheme, size_limit in SIZE_LIMITS.items():
        files = [vqembed.encode_animation(path, scheme=scheme, pixel_format="rgb565") for path in paths]
        sizes = np.array([len(data) for data in files])
        played = [_play(data) for data in files]
        speeds = [each.instructions_per_pixel or 0 for each in played]
        yield _by_file(scheme, paths, sizes / gif_bytes, played)
        rows.append(
            [
                f"`{scheme}`",
                against(float(np.exp(np.log(sizes / gif_bytes).mean())), size_limit, ".3f"),
                f"{sizes.sum() / gif_bytes.sum():.3f}",
                against(float(np.median(speeds)), SPEED_LIMIT, ".1f"),
                f"{min(speeds):.1f} to {max(speeds):.1f}",
                against(max(each.ram_bytes for each in played if each.width <= _WIDEST), RAM_LIMIT, ","),
                f"{max(each.flash_bytes or 0 for each in played):,}",
            ]
        )
    rows.append(["AnimatedGIF 2.2.3 (quoted)", 1, 1, 16.6, "6.1 to 34.3", "24 KB", "7 KB"])
    headings = ["", "bytes, geometric mean", "sum", "instructions, median", "range", "most RAM", "most flash"]
    yield table(f"{len(paths)} animations, with no frame buffer, on the Cortex-M0:", headings, rows)


def _play(data: bytes) -> Verification:
    found = verify(data, "cortex-m0", pixel_format="rgb565", blend=vqembed.info(data).has_alpha)
    if not found.identical:
        raise vqembed.VqeError("the C decoder gave other pixels on cortex-m0")
    return found


def _by_file(
    scheme: str, paths: Sequence[Path], shares: NDArray[np.float64], played: Sequence[Verification]
) -> str:
    rows = [
        [
            path.stem,
            f"{each.frames} × {each.width}×{each.height}",
            f"{share:.3f}",
            f"{each.instructions_per_pixel:.1f}",
            f"{each.ram_bytes:,}",
        ]
        for path, share, each in zip(paths, shares, played, strict=True)
    ]
    return table(
        f"Each file with `{scheme}`:", ["", "frames", "share of the GIF", "instructions", "RAM"], rows
    )
