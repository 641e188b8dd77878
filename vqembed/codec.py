"""`encode`, `decode` and `info`: the steps that all schemes share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .animation import player
from .bitstream import animation_format, builtin, container
from .bitstream.builtin import CodebookSource
from .bitstream.codebook import Codebook
from .bitstream.header import Alpha, Color, Header
from .errors import VqeError
from .pixels import Pixels
from .readers.images import ImageSource
from .schemes import find_scheme
from .schemes.request import StillRequest, encode_and_warn

Data = bytes | bytearray | memoryview

_COLOR_NAMES = {Color.GRAY: "gray", Color.CHROMA_420: "4:2:0", Color.CHROMA_444: "4:4:4"}


@dataclass(frozen=True)
class Info:
    """What a `.vqe` file says of itself."""

    width: int
    height: int
    channels: int
    color: str  # "gray", "4:2:0" or "4:4:4"
    has_alpha: bool
    scheme: str
    settings: dict[str, Any]
    codebook_id: int | None  # None when the codebook travels in the file.
    version: int
    file_bytes: int
    bits_per_pixel: float  # In an animation, for each pixel of each frame.
    frames: int = 1


def encode(
    image: ImageSource,
    *,
    scheme: str | None = None,
    codebook: CodebookSource | None = None,
    **options: Any,
) -> bytes:
    """Return the `.vqe` file for a uint8 array, a PIL image or a path.

    `exact` is lossless. `palette` loses a little of artwork, and `msvq` of photos. `auto` chooses with care,
    and `smallest` by size. The scheme is `auto` if `pixel_format` names a panel, and otherwise `msvq`. All
    but `exact` take one of `quality` (1 to 100), `max_bytes` and `psnr`. The papers' schemes store gray
    only. docs/reference/python.md lists every option.
    """
    return encode_and_warn(StillRequest(image, scheme=scheme, codebook=codebook, **options))


def decode(data: Data, *, codebook: CodebookSource | None = None, check_crc: bool = True) -> Pixels:
    """Return the pixels of a `.vqe` file, or an animation's first frame.

    A picture made with your own codebook needs it here too.
    """
    if is_animation(data):
        return next(player.play(*player.open_animation(data, codebook, check_crc)))
    header, payload, tables = prepare_decoding(data, codebook, check_crc)
    return find_scheme(header.scheme).decode(header, payload, tables)


def each_frame(data: Data, *, codebook: CodebookSource | None = None) -> Iterator[Pixels]:
    """Yield a picture, or the frames of an animation. Each is valid only until the next."""
    if is_animation(data):
        yield from player.play(*player.open_animation(data, codebook))
    else:
        yield decode(data, codebook=codebook)


def info(data: Data) -> Info:
    """Check a `.vqe` file's header and CRC, and describe it. This needs no codebook."""
    header, payload = container.unpack(data)
    codebook_id: int | None
    if header.is_animation:
        contents = animation_format.unpack(header, payload)
        frames, codebook_id = len(contents.frames), next(iter(contents.codebook_ids.values()))
        settings = {
            "schemes": list(contents.codebook_ids),
            "duration": sum(contents.durations),
            "loops": contents.loops,
        }
    else:
        scheme = find_scheme(header.scheme)
        frames, codebook_id = 1, header.tables_id if scheme.codebook_kind else None
        settings = scheme.read_settings(header)
    file_bytes = memoryview(data).nbytes
    return Info(
        width=header.width,
        height=header.height,
        channels=header.channels,
        color=_COLOR_NAMES[header.color],
        has_alpha=header.alpha is not Alpha.NONE,
        scheme=header.scheme,
        settings=settings,
        codebook_id=codebook_id,
        version=container.VERSION,
        file_bytes=file_bytes,
        bits_per_pixel=8 * file_bytes / (header.width * header.height * frames),
        frames=frames,
    )


def is_animation(data: Data) -> bool:
    return container.unpack(data, check_crc=False)[0].is_animation


def prepare_decoding(
    data: Data, codebook: CodebookSource | None, check_crc: bool = True
) -> tuple[Header, bytes, Codebook | None]:
    """Check a still picture's file and find its tables."""
    header, payload = container.unpack(data, check_crc=check_crc)
    scheme = find_scheme(header.scheme)
    scheme.read_settings(header)
    if scheme.codebook_kind is not None:
        return header, payload, builtin.for_decoding(scheme.codebook_kind, header.tables_id, codebook)
    if header.tables_id != 0:
        raise VqeError(f"the file is damaged: scheme {header.scheme} cannot name a codebook")
    return header, payload, None
