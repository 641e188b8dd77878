"""`encode`, `decode` and `info`: the steps that all schemes share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import animation_format, auto, builtin, container
from .animation import playing
from .builtin import CodebookSource
from .codebook import Codebook
from .container import Alpha, Color, Header
from .errors import VqeError
from .images import ImageSource, read_image
from .options import Option, resolve
from .pixels import Pixels, to_gray
from .reduction import without_unshown_color
from .schemes import DEFAULT_SCHEME, SCHEMES, Scheme, find_scheme
from .schemes.common_options import PIXEL_FORMAT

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


class Request:
    """The checked arguments of `encode`, so that a picture can be encoded at several rates."""

    def __init__(
        self,
        image: ImageSource,
        *,
        scheme: str | None = None,
        codebook: CodebookSource | None = None,
        **options: Any,
    ) -> None:
        name = scheme_name(scheme, options.get("pixel_format"))
        self.choice: auto.Choice | None = None
        if name == auto.NAME:
            self.options = resolve(auto.OPTIONS, options, "scheme auto")
            given = None if codebook is None else builtin.as_codebook(codebook)
            auto.check_codebook(given)
            self.pixels = _read(image, self.options["pixel_format"])
            self.choice = auto.Choice(auto.StillCandidates(self.pixels, given, self.options), self.options)
        else:
            self._scheme, self.pixels, self._tables, self.options = prepare_encoding(
                image, name, codebook, options
            )

    def encode(self, **rate: Any) -> bytes:
        """`rate` may give `quality` or `max_bytes` where the options do not."""
        if self.choice:
            return self.choice.encode(**rate)
        return container.pack(*self._scheme.encode(self.pixels, self._tables, **self.options | rate))


def encode(
    image: ImageSource,
    *,
    scheme: str | None = None,
    codebook: CodebookSource | None = None,
    **options: Any,
) -> bytes:
    """Return the `.vqe` file for a uint8 array, a PIL image or a path.

    `exact` is lossless, `msvq` is lossy, and `auto` chooses between them. The scheme is `auto` if
    `pixel_format` names a panel, and otherwise `msvq`. Those two take one of `quality` (1 to 100),
    `max_bytes` and `psnr`. The papers' schemes store gray only. docs/python.md lists every option.
    """
    return Request(image, scheme=scheme, codebook=codebook, **options).encode()


def decode(data: Data, *, codebook: CodebookSource | None = None, check_crc: bool = True) -> Pixels:
    """Return the pixels of a `.vqe` file, or an animation's first frame.

    A picture made with your own codebook needs it here too.
    """
    if is_animation(data):
        return next(playing.play(*playing.open_animation(data, codebook, check_crc)))
    header, payload, tables = prepare_decoding(data, codebook, check_crc)
    return find_scheme(header.scheme).decode(header, payload, tables)


def each_frame(data: Data, *, codebook: CodebookSource | None = None) -> Iterator[Pixels]:
    """Yield a picture, or the frames of an animation. Each is valid only until the next."""
    if is_animation(data):
        yield from playing.play(*playing.open_animation(data, codebook))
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


def scheme_name(scheme: str | None, pixel_format: object) -> str:
    """Without a pixel format the default stays `msvq`, which decoders of every release read."""
    if scheme is None:
        return DEFAULT_SCHEME if pixel_format is None else auto.NAME
    names = [auto.NAME, *SCHEMES]
    if not isinstance(scheme, str) or scheme not in names:
        raise VqeError(f"unknown scheme {scheme!r}: choose from {', '.join(names)}")
    return scheme


def options_of(scheme: str) -> tuple[Option, ...]:
    return auto.OPTIONS if scheme == auto.NAME else find_scheme(scheme).options


def is_gray_only(scheme: str) -> bool:
    return scheme != auto.NAME and find_scheme(scheme).gray_only


def prepare_encoding(
    image: ImageSource, scheme: str, codebook: CodebookSource | None, options: dict[str, Any]
) -> tuple[Scheme, Pixels, Codebook | None, dict[str, Any]]:
    """Check an encoder's arguments, the cheap ones first."""
    chosen = find_scheme(scheme)
    # Every scheme takes a pixel format, though not all of them can make use of it.
    pixel_format = (
        None if options.get("pixel_format") is None else PIXEL_FORMAT.check(options["pixel_format"])
    )
    if not any(option.name == PIXEL_FORMAT.name for option in chosen.options):
        options = {**options, "pixel_format": None}
    checked = resolve(chosen.options, options, f"scheme {scheme}")
    if chosen.codebook_kind is None and codebook is not None:
        raise VqeError(f"scheme {scheme} takes no codebook: it trains one on each picture")
    tables = builtin.for_encoding(chosen.codebook_kind, codebook) if chosen.codebook_kind else None
    pixels = _read(image, pixel_format)
    return chosen, to_gray(pixels) if chosen.gray_only else pixels, tables, checked


def _read(image: ImageSource, pixel_format: str | None) -> Pixels:
    pixels = read_image(image)
    container.check_size(pixels.shape[1], pixels.shape[0])
    return pixels if pixel_format is None else without_unshown_color(pixels, pixel_format)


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
