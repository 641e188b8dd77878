"""Lets Pillow open and save `.vqe` files. Importing the package registers it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from PIL import Image, ImageFile

from . import codec
from .bitstream import container
from .bitstream.builtin import CodebookSource
from .errors import VqeError
from .schemes import SCHEMES

FORMAT = "VQE"

_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}
_SAVE_OPTIONS = {"scheme", "codebook"} | {option.name for each in SCHEMES.values() for option in each.options}


class UnreadableImageError(VqeError, OSError):
    """Code written for Pillow expects an OSError from a bad file."""


class VqeImageFile(ImageFile.ImageFile):
    """For a picture made with your own codebook, set `codebook` before the pixels are used."""

    format = FORMAT
    format_description = "vqembed picture"
    codebook: CodebookSource | None = None

    def _open(self) -> None:
        assert self.fp is not None
        start = self.fp.tell()
        with _as_os_error():
            facts = codec.info(self.fp.read())
        self._size = facts.width, facts.height
        self._mode = _MODES[facts.channels]
        self.info.update(scheme=facts.scheme, codebook_id=facts.codebook_id)
        self.tile = [ImageFile._Tile(FORMAT, (0, 0, *self.size), start, None)]

    def load(self) -> Any:
        self.tile = [tile._replace(args=(self.codebook,)) for tile in self.tile]
        return super().load()


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: object) -> tuple[int, int]:
        assert self.fd is not None
        with _as_os_error():
            self.set_as_raw(codec.decode(self.fd.read(), codebook=self.args[0]).tobytes())
        return -1, 0  # Finished, with no error.


def register() -> None:
    Image.register_open(FORMAT, VqeImageFile, container.has_magic)
    Image.register_decoder(FORMAT, _Decoder)
    Image.register_save(FORMAT, _save)
    Image.register_extension(FORMAT, ".vqe")
    Image.register_mime(FORMAT, "image/x-vqe")


def _save(picture: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    # As in Pillow's own writers, options that are meant for other formats are ignored.
    options = {str(name): value for name, value in picture.encoderinfo.items() if name in _SAVE_OPTIONS}
    file.write(codec.encode(picture, **options))


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except VqeError as error:
        raise UnreadableImageError(str(error)) from error
